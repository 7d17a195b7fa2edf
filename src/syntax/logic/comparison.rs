//! What a formula says of the state itself: `at Wait(1)`, or `count(p) + count(q) == 2`.
//!
//! It is an expression as a model has them, in which each `count(...)` is a variable.

use std::fmt::{self, Display};

use crate::base::source::Span;
use crate::syntax::term::value::{applied, in_quotes};
use crate::syntax::term::{Expression, ValueVariable, Values, word};

/// The `Crit(_)` of `count(Crit(_))`: a constant of a process, or a place of a net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counted {
    pub name: String,
    /// Here `_` is any value.
    pub arguments: Values,
    pub at: Span,
}

impl Counted {
    /// Its name with its arguments.
    pub fn spelled(&self) -> String {
        if self.arguments.is_empty() {
            self.name.clone()
        } else {
            applied(&self.name, self.arguments.iter())
        }
    }

    /// What stands for its count in an expression.
    pub fn variable(&self) -> ValueVariable {
        ValueVariable { name: format!("count({self})").into(), at: self.at }
    }
}

/// A place can have any name, so it may need quotes.
impl Display for Counted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_word = self.name.starts_with(word::is_in_name)
            && self.name.chars().all(|c| word::is_in_name(c) || "'-".contains(c))
            && !["and", "or", "implies", "until"].contains(&self.name.as_str());
        f.write_str(&if is_word { self.spelled() } else { in_quotes(&self.spelled()) })
    }
}

#[derive(Clone, Debug)]
pub enum CountTest {
    /// Its count is at least 1.
    At(Counted),
    /// A test, and all that is counted in it.
    Test(Expression, Vec<Counted>),
}

impl CountTest {
    pub fn counted(&self) -> &[Counted] {
        match self {
            Self::At(counted) => std::slice::from_ref(counted),
            Self::Test(_, counted) => counted,
        }
    }
}

impl Display for CountTest {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::At(counted) => write!(f, "at {counted}"),
            Self::Test(test, _) => test.fmt(f),
        }
    }
}
