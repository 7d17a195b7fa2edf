//! The commands of the two Concurrency Workbenches that define a prop or ask a question.
//!
//! They are read in the order of the file, since each sees the props and sets before it.

use pest::Parser;

use super::advice::explain;
use super::build::FormulaAssembler;
use super::data::FormulaScope;
use super::grammar::{FormulaGrammar, Pair, Rule};
use super::macros::{Macros, Prop};
use super::tokens::{Dialect, FormulaToken, labels, tokenise};
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::read::comment;
use crate::read::pairs::{incomplete, part, parts, span, spelling};
use crate::syntax::logic::Formula;

/// What a command asks. Its agents and its formula stand at these places of the file.
pub enum WorkbenchAsk {
    Check { agent: Span, written: Span, formula: Result<Formula, Fault> },
    Agents([Span; 2]),
}

pub struct WorkbenchReader<'a> {
    text: &'a str,
    macros: Macros,
}

impl<'a> WorkbenchReader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, macros: Macros::default() }
    }

    fn parse(&self, rule: Rule, start: usize, dialect: Dialect) -> Result<Vec<Pair<'a>>, Fault> {
        let rest = &self.text[start..];
        let found = FormulaGrammar::parse(rule, rest);
        found.map(Vec::from_iter).map_err(|error| explain(&error, rest, dialect).shifted(start))
    }

    /// Takes note of the `prop` or the `set` at `start`, if it defines `name`.
    pub fn define(&mut self, name: &str, start: usize) {
        let read = self.parse(Rule::edinburgh, start, Dialect::Edinburgh);
        let prop = read.and_then(|found| match &found[..] {
            [head, body, ..] if head.as_rule() == Rule::macro_head => Ok(Some(Prop {
                parameters: parameters(head, start)?,
                body: tokenise(body.clone(), Dialect::Edinburgh, start)?,
            })),
            [set, ..] => {
                let members = labels(
                    &part(set, Rule::labels)?,
                    Dialect::Edinburgh,
                    &mut FormulaScope::of_workbench(),
                )?;
                self.macros.sets.insert(name.to_owned(), members.listed().to_vec());
                Ok(None)
            }
            [] => Ok(None),
        });
        if self.text[start..].starts_with("prop")
            && let Some(prop) = prop.transpose()
        {
            self.macros.props.insert(name.to_owned(), prop);
        }
    }

    pub fn clear(&mut self) {
        self.macros = Macros::default();
    }

    /// Reads the `checkprop`, or the command with two agents, at `start`.
    pub fn ask(&self, start: usize) -> Result<WorkbenchAsk, Fault> {
        let found = self.parse(Rule::edinburgh, start, Dialect::Edinburgh)?;
        let command = found.first().ok_or_else(|| incomplete(Span::at(start)))?;
        let agents =
            Vec::from_iter(parts(command, Rule::agent).map(|agent| span(&agent).shifted(start)));

        match (&agents[..], parts(command, Rule::cwb_body).next()) {
            (&[agent], Some(body)) => {
                let written = self.without_last_bracket(span(&body).shifted(start))?;
                let formula = tokenise(body, Dialect::Edinburgh, start).and_then(|mut tokens| {
                    tokens.pop();
                    let mut tokens = self.macros.expand(tokens)?;
                    self.macros.resolve_lists(&mut tokens)?;
                    built(tokens)
                });
                Ok(WorkbenchAsk::Check { agent, written, formula })
            }
            (&[left, right], _)
                if !matches!(
                    spelling(&part(command, Rule::label)?).as_ref(),
                    "checkprop" | "cp"
                ) =>
            {
                Ok(WorkbenchAsk::Agents([left, self.without_last_bracket(right)?]))
            }
            // What `checkprop` refuses may still pass for two agents, so it is asked by itself.
            _ => Err(self
                .parse(Rule::checkprop, start, Dialect::Edinburgh)
                .err()
                .unwrap_or_else(|| incomplete(Span::at(start)).help("a command ends in `;`"))),
        }
    }

    /// The last part of a command holds the command's own closing bracket.
    fn without_last_bracket(&self, at: Span) -> Result<Span, Fault> {
        let code = comment::blank_any(&self.text[at.start..at.end]);
        match code.trim_end().strip_suffix(')') {
            Some(inside) => Ok(Span { end: at.start + inside.len(), ..at }),
            None => {
                Err(Span::at(at.end).fault("a `)` is missing here: an earlier `(` is never closed"))
            }
        }
    }

    /// Reads CWB-NC's `prop name = F` at `start`, which both defines and asks.
    pub fn nc_prop(
        &mut self,
        name: &str,
        start: usize,
        tau_channel: &str,
    ) -> Result<Formula, Fault> {
        let dialect = Dialect::CwbNc(tau_channel);
        let body = self.parse(Rule::nc_prop, start, dialect).and_then(|found| {
            let body = found.into_iter().find(|pair| pair.as_rule() == Rule::nc_body);
            tokenise(body.ok_or_else(|| incomplete(Span::at(start)))?, dialect, start)
        });
        let prop = body.clone().map(|body| Prop { parameters: Vec::new(), body });
        self.macros.props.insert(name.to_owned(), prop);
        built(self.macros.expand(body?)?)
    }
}

/// Those of the prop whose head was found `offset` bytes into its file.
fn parameters(head: &Pair, offset: usize) -> Result<Vec<String>, Fault> {
    let mut names = IndexSet::default();
    for written in parts(head, Rule::label) {
        if !names.insert(spelling(&written).into_owned()) {
            let message = format!("two parameters are called {}", quoted(written.as_str()));
            return Err(span(&written).shifted(offset).fault(message));
        }
    }
    Ok(Vec::from_iter(names))
}

fn built(tokens: Vec<FormulaToken>) -> Result<Formula, Fault> {
    let mut builder = FormulaAssembler::default();
    let root = builder.expression(tokens)?;
    builder.finish(root)
}
