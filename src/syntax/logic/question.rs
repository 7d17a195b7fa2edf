//! A question about the processes of a model, as a file holds it or a user types it.
//!
//! One that cannot be read is still a question, so that the others keep their places and the model
//! still opens.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::formula::Formula;
use super::relation::{Relation, Symmetry};
use crate::base::source::{Diagnostic, Source};
use crate::base::text::{Named, one_line, quoted, when};

#[derive(Clone, Debug)]
pub enum Query {
    /// Without a process, it is about the model's own.
    Check(Option<Source>, Formula),
    Compare([Source; 2], Relation, Symmetry),
    Unsupported(Foreign),
    Unreadable(Diagnostic),
}

impl Query {
    /// The processes that it names.
    pub fn processes(&self) -> &[Source] {
        match self {
            Self::Check(process, _) => process.as_slice(),
            Self::Compare(sides, ..) => sides,
            Self::Unsupported(_) | Self::Unreadable(_) => &[],
        }
    }

    /// Whether the word `backtracking` stands before one of its processes.
    pub fn backtracks(&self) -> bool {
        self.processes().iter().any(|process| backtracked(&process.text).is_some())
    }
}

/// The `Table` of `backtracking Table`. A question keeps that word with the text of its process.
pub fn backtracked(process: &str) -> Option<&str> {
    let rest =
        process.trim_start().strip_prefix("backtracking")?.strip_prefix([' ', '\t'])?.trim_start();
    rest.starts_with(|c: char| c.is_alphanumeric() || "(%'".contains(c)).then_some(rest)
}

/// What another tool asks, and we do not. It prints as the reason why there is no verdict.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Foreign {
    #[error("Unravel cannot answer questions of the kind {}.", quoted(.0))]
    Named(String),
    #[error("This question is about time, and Unravel does not support timed CCS.")]
    Timed,
}

/// A text that many questions share. Two are equal if they are that very text, which costs nothing
/// to find out.
#[derive(Clone, Debug)]
pub struct Definitions(pub Arc<Source>);

impl PartialEq for Definitions {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Definitions {}

impl Hash for Definitions {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

#[derive(Clone, Debug)]
pub struct Question {
    /// On one line, with its processes.
    pub text: String,
    pub query: Query,
    pub comment: Option<String>,
    /// The verdict that the file records, which may be stale.
    pub recorded: Option<bool>,
    /// The file of properties that it stands in, if its processes may use that file's definitions.
    pub definitions: Option<Definitions>,
    /// Where that file, or else the model, ends for it, if a later part defines something anew.
    pub model_end: Option<usize>,
    /// Whether it is one of the relations of a `compare` that names none.
    pub is_by_default: bool,
}

impl Question {
    /// A `check` or a `compare`, with that word before it.
    pub fn as_statement(&self) -> String {
        let word = if matches!(self.query, Query::Check(..)) { "check" } else { "compare" };
        format!("{word} {}", self.text)
    }

    pub fn new(text: &str, query: Query) -> Self {
        Self {
            text: one_line(text),
            query,
            comment: None,
            recorded: None,
            definitions: None,
            model_end: None,
            is_by_default: false,
        }
    }

    /// `text` is what the formula is known by.
    pub fn check(
        process: Option<Source>,
        text: &str,
        formula: Result<Formula, Diagnostic>,
    ) -> Self {
        let formula_text = text.trim().trim_end_matches(';');
        let text = match &process {
            Some(process) => format!("{}: {formula_text}", process.text.trim()),
            None => formula_text.to_owned(),
        };
        let query = match formula {
            Ok(formula) => Query::Check(process, formula),
            Err(error) => Query::Unreadable(error),
        };
        Self::new(&text, query)
    }

    pub fn compare(sides: [Source; 2], relation: Relation, symmetry: Symmetry) -> Self {
        let [left, right] = sides.each_ref().map(|side| side.text.trim());
        let preorder = when(symmetry == Symmetry::Preorder, " preorder");
        let text = format!("{left}, {right} by {}{preorder}", relation.name());
        Self::new(&text, Query::Compare(sides, relation, symmetry))
    }
}
