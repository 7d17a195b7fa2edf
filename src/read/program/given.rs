//! Definitions that later texts can use and add to, but never change: those of an exercise.
//!
//! Each text is read after the ones before it, in our own syntax. So nothing that it contains can
//! change how those were read.

use super::Program;
use crate::base::id::{IndexSet, closure};
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::base::text::quoted;
use crate::read::draft::{Draft, Symbol};
use crate::read::syntax::Syntax;
use crate::syntax::term::value::outside_strings;
use crate::syntax::term::{Constant, Notation, Term, word};

#[derive(Clone, Debug)]
pub struct Given {
    pub program: Program,
    /// The same definitions as one text, to show and to step.
    pub text: String,
}

#[derive(Debug)]
pub enum GivenError {
    /// The text defines a given name in another way.
    Changed(Diagnostic),
    Invalid(Diagnostic),
}

impl From<GivenError> for Diagnostic {
    fn from((GivenError::Changed(error) | GivenError::Invalid(error)): GivenError) -> Self {
        error
    }
}

/// What some of the latest definitions are made of.
#[derive(Debug, Default)]
pub struct Ingredients {
    /// The earlier constants that they call.
    pub given: IndexSet<String>,
    /// One of their actions, if they have a prefix.
    pub prefix: Option<String>,
}

impl Default for Given {
    fn default() -> Self {
        let mut draft = Draft::default();
        draft.is_given_fixed = true;
        draft.tau_channel = word::free_tau(&[]);
        let texts = Texts::of(Source::default());
        Self { program: Program { texts: texts.into(), project: None, draft }, text: String::new() }
    }
}

impl Given {
    /// These definitions and those of `more`, which may say one of these again, word for word.
    pub fn with(&self, more: Source) -> Result<Self, GivenError> {
        let mut text = more.text.clone();
        let mut program = self.program.followed_by(more).map_err(GivenError::Invalid)?;
        if let Err(error) = program.read(Syntax::Ccs) {
            let is_changed = program.draft.changed.is_some();
            return Err(if is_changed {
                GivenError::Changed(error)
            } else {
                GivenError::Invalid(error)
            });
        }
        let (start, _) = program.texts.last();
        let mut left_out = program.draft.repeated.clone();
        left_out.extend(program.main_process());
        for span in left_out {
            let bytes = span.start.saturating_sub(start)..span.end.saturating_sub(start);
            if text.get(bytes.clone()).is_some() {
                text.replace_range(bytes.clone(), &" ".repeat(bytes.len()));
            }
        }
        let is_code = |line: &&str| line.contains(|c: char| !c.is_whitespace() && c != ';');
        let lines = Vec::from_iter(text.lines().filter(is_code));
        let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
        let margin = lines.iter().map(indent).min().unwrap_or(0);
        let lines = lines.iter().map(|line| format!("{}\n", line[margin..].trim_end()));
        Ok(Self { program, text: self.text.clone() + &String::from_iter(lines) })
    }

    /// These definitions, with `term` as the process. The term may define nothing.
    pub fn with_process(&self, term: Source) -> Result<Program, Diagnostic> {
        if let Some((at, _)) = outside_strings(&term.text).find(|&(_, sign)| sign == ';') {
            return Err(
                term.locate(Span::at(at).fault("only one process can stand here, without `;`"))
            );
        }
        let program = self.program.with_term(term.clone(), Some(Syntax::Ccs))?;
        if program.draft.definitions.len() > program.draft.given
            || !program.draft.repeated.is_empty()
        {
            return Err(
                term.locate(Span::at(0).fault("a process must stand here, and not a definition"))
            );
        }
        Ok(program)
    }

    /// A model by itself, which runs `term`.
    pub fn model_text(&self, term: &str) -> String {
        let is_closed = self.text.is_empty() || self.text.ends_with(";\n");
        format!("{}{}{term}", self.text, if is_closed { "" } else { ";\n" })
    }

    /// Refuses the latest text, which came after `earlier`, if it changes what a later text means.
    /// Once `_` is a value, it is no longer a wildcard in a formula. A declared name is no longer a
    /// variable, and an irreversible channel is so for every process.
    pub fn check_harmless(&self, earlier: &Self) -> Result<(), Diagnostic> {
        if self.program.draft.terms.has_padding && !earlier.program.draft.terms.has_padding {
            let (_, last) = self.program.texts.last();
            return Err(last.locate(Fault::general("`_` cannot be a value here")));
        }
        let (before, now) = (earlier.program.declarations(), self.program.declarations());
        let values = now.values.values().skip(before.values.len()).map(|&(_, at)| at);
        let irreversible = now.irreversible.values().skip(before.irreversible.len()).copied();
        if let Some(at) = values.chain(irreversible).next() {
            let fault = at
                .fault("an answer cannot declare a `const`, an `enum` or an irreversible channel");
            return Err(self.program.locate(fault.help("use only those that the question gives")));
        }
        self.check_upper_case()
    }

    /// Refuses the latest text if it names a constant in lower case. In a term that is read after it,
    /// that name would no longer be an action.
    pub fn check_upper_case(&self) -> Result<(), Diagnostic> {
        let Draft { terms, definitions, given, .. } = &self.program.draft;
        for constant in definitions.keys().skip(*given).filter_map(|symbol| symbol.as_constant()) {
            let definition = &terms.constants[constant];
            if !definition.name.starts_with(char::is_uppercase) {
                let name = quoted(&definition.name);
                let fault =
                    definition.at.fault(format!("the name {name} must start in upper case"));
                return Err(self.program.locate(fault));
            }
        }
        Ok(())
    }

    /// Whether `names` are defined, with all that they use, and their recursion is guarded.
    pub fn check(&self, names: &[String]) -> Result<(), Diagnostic> {
        if let Some(name) = names.iter().find(|name| !self.program.defines(name)) {
            let (_, last) = self.program.texts.last();
            let message = format!("{} is not defined. Write `{name} = ...;`", quoted(name));
            return Err(last.locate(Fault::general(message)));
        }
        let symbols = self.constants(names).map(Symbol::Constant);
        self.program.flaw_below(symbols).map_or(Ok(()), Err)
    }

    /// What `names` are made of, down to the constants that the texts before the latest define.
    pub fn ingredients(&self, names: &[String]) -> Ingredients {
        let draft @ Draft { terms, .. } = &self.program.draft;
        let given = |term| {
            let family = terms.family(terms.as_constant(term)?);
            draft.is_given(Symbol::Constant(family)).then_some(family)
        };
        let bodies = self.constants(names).filter_map(|constant| terms.constants[constant].body);
        let parts = |term| match given(term) {
            Some(_) => Vec::new(),
            None => terms.parts(term).collect(),
        };
        let mut found = Ingredients::default();
        for term in closure(bodies, parts) {
            found.given.extend(given(term).map(|constant| terms.constants[constant].name.clone()));
            if let Term::Prefix(action, _) = terms[term] {
                let print = terms.print(Notation::Ascii);
                found.prefix.get_or_insert_with(|| print.action(action).to_string());
            }
        }
        found
    }

    fn constants(&self, names: &[String]) -> impl Iterator<Item = Constant> {
        names.iter().filter_map(|name| self.program.draft.defined_constant(name))
    }
}
