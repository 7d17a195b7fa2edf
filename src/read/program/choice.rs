//! Which process of a file is meant: the one that the user names, or else the one it is about.

use rustc_hash::FxHashSet;

use super::{Model, Program};
use crate::base::source::{Diagnostic, Source, Span};
use crate::base::text::{listed, nearest, quoted};
use crate::read::draft::{Draft, Symbol};
use crate::read::state::{Part, Past};
use crate::read::syntax::Syntax;
use crate::syntax::term::value::{applied, split_label};
use crate::syntax::term::{Constant, Definition, Parameter, Term, Value};

#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    #[error(transparent)]
    Invalid(#[from] Diagnostic),
    #[error("{0} contains no process; write a term such as `a.b | 'a.c`, or a definition")]
    Empty(String),
    #[error(
    "{file} has several processes; choose one with -p: {}{}",
    listed(.candidates, 40),
    .flaw.as_ref().map(|flaw| format!("\nand {flaw}")).unwrap_or_default()
)]
    Several {
        file: String,
        candidates: Vec<String>,
        /// A misspelt use leaves a definition unused, and so a candidate.
        flaw: Option<Diagnostic>,
    },
    #[error(
        "{0} has parameters, so it needs values to start. Write a call such as {1} at the end of \
         the file, or after -p"
    )]
    NoValues(String, String),
    #[error("{file} defines no process {}; {hint}", quoted(.name))]
    Unknown { file: String, name: String, hint: String },
}

impl Program {
    /// The definitions that no other uses; of a mutually recursive group, the first. It takes time
    /// linear in the text.
    pub fn candidates(&self) -> Vec<&str> {
        // A search from each definition in turn starts once in every such group, at its first
        // member. The other starts are those that a later one reaches, so a second pass, backwards,
        // drops them.
        let starts = self.search_starts(self.constants());
        let mut unused = self.search_starts(starts.into_iter().rev());
        // One that takes values is a candidate only so that the refusal can say that.
        let can_start =
            |&constant: &Constant| self.draft.terms.constants[constant].parameters.is_empty();
        if unused.iter().any(can_start) {
            unused.retain(can_start);
        }
        unused.into_iter().rev().map(|constant| self.name(constant)).collect()
    }

    /// Those of `constants` that none before them leads to.
    fn search_starts(&self, constants: impl Iterator<Item = Constant>) -> Vec<Constant> {
        let mut starts = Vec::new();
        let mut reached = FxHashSet::default();
        for constant in constants {
            let symbol = Symbol::Constant(constant);
            if !reached.contains(&symbol) {
                starts.push(constant);
                self.follow_uses(&[(symbol, Span::default())], &mut reached);
            }
        }
        starts
    }

    /// The model of the process called `name`; without one, of the process that the file is about.
    pub fn model(&self, name: Option<&str>) -> Result<Model, ModelError> {
        match (name, &self.draft.bare) {
            (Some(call), _) if call.ends_with([')', ']']) && self.draft.variables.is_used => {
                self.model_of_call(call)
            }
            (Some(name), _) => self.model_of_definition(name),
            (None, Some((start, statement))) => {
                let Draft { terms, past, .. } = &self.draft;
                let model = Model {
                    terms: terms.clone(),
                    start: *start,
                    past: past.clone(),
                    backtracks: self.draft.backtracks,
                    undefined: None,
                };
                Ok(self.check(model, &statement.uses)?)
            }
            (None, None) => match self.candidates()[..] {
                [] => Err(ModelError::Empty(self.file_name())),
                [only] => self.model_of_definition(only),
                ref several => Err(ModelError::Several {
                    file: self.file_name(),
                    candidates: several.iter().map(|&name| name.to_owned()).collect(),
                    flaw: self.flaw(),
                }),
            },
        }
    }

    fn file_name(&self) -> String {
        self.texts.model.name.clone()
    }

    fn model_of_call(&self, call: &str) -> Result<Model, ModelError> {
        // A call is printed in round brackets, in any syntax.
        let call = match split_label(call) {
            (name, Some(inside)) if self.draft.syntax == Syntax::Pseuco => {
                format!("{name}[{inside}]")
            }
            _ => call.to_owned(),
        };
        self.with_term(Source::new("-p", &call), None)?.model(None)
    }

    fn model_of_definition(&self, name: &str) -> Result<Model, ModelError> {
        let Some(constant) = self.constants().find(|&constant| self.name(constant) == name) else {
            let names = || self.constants().map(|constant| self.name(constant));
            let hint = match nearest(name, names()) {
                Some(near) => format!("did you mean {}?", quoted(near)),
                None if names().next().is_none() => "it has no definitions".to_owned(),
                None => format!("it has {}", listed(names(), 12)),
            };
            return Err(ModelError::Unknown {
                file: self.file_name(),
                name: name.to_owned(),
                hint,
            });
        };
        let Definition { at: span, ref parameters, .. } = self.draft.terms.constants[constant];
        if !parameters.is_empty() {
            let least = |parameter: &Parameter| {
                parameter.range.as_ref().and_then(|range| range.get(0)).unwrap_or(Value::Integer(0))
            };
            let mut call = applied(name, parameters.iter().map(least));
            if self.draft.syntax == Syntax::Pseuco {
                call = call.replace('(', "[").replace(')', "]");
            }
            return Err(ModelError::NoValues(quoted(name), quoted(&call)));
        }
        let mut terms = self.draft.terms.clone();
        let start = Part { term: terms.intern(Term::Constant(constant)), past: None, span };
        let model =
            Model { terms, start, past: Past::default(), backtracks: false, undefined: None };
        Ok(self.check(model, &[(Symbol::Constant(constant), span)])?)
    }
}
