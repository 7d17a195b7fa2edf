//! Why a step that is enabled cannot be taken: it would pass a limit, or a value is wrong or
//! missing.
//!
//! Either way the run is as it was.

use std::ops::Range;
use std::sync::Arc;

use crate::base::limit::Limit;
use crate::base::text::Grouped;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Value(#[from] Arc<ValueError>),
    /// An open input stands for a transition for each of its values, and is none itself.
    #[error("it needs a value")]
    NoValue,
}

/// What is wrong in a model with values, found only when a run gets there.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{mistake}, at {place}{}", way(.steps))]
pub struct ValueError {
    pub mistake: Mistake,
    /// A file with a line and a column.
    pub place: String,
    /// That line and that column, both from 1.
    pub position: Option<(usize, usize)>,
    /// The bytes to blame, among the texts that the model was read from.
    pub bytes: Range<usize>,
    /// The steps that lead there, as a script has them, once they have been looked for.
    pub steps: Vec<String>,
}

impl Halt {
    /// The same error, with the steps that lead to it.
    pub fn after(self, steps: Vec<String>) -> Self {
        let Self::Value(error) = self else { return self };
        Self::Value(ValueError { steps, ..ValueError::clone(&error) }.into())
    }
}

fn way(steps: &[String]) -> String {
    const MOST: usize = 200;
    match steps.len() {
        0 => String::new(),
        1..=MOST => format!("\nThese steps lead there: {}", steps.join("; ")),
        count => format!(
            "\n{} steps lead there, of which the last are: {}",
            Grouped(count),
            steps[count - 10..].join("; ")
        ),
    }
}

/// Each holds the text to blame, with its values put in.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("division by zero in {0}")]
    DivisionByZero(String),
    #[error("{0} overflows: integers have 64 bits")]
    Overflow(String),
    #[error("a value has the wrong type in {text}: {wanted}")]
    WrongType { text: String, wanted: &'static str },
    #[error(
        "{0} could fire alone, with any value: restrict its channel, or give it a range such as `x:0..3`"
    )]
    Unranged(String),
    #[error("{0} never reaches an action")]
    Unguarded(String),
    /// It is an error only for the search that looks for one. See `Terms::stops`.
    #[error("{0}")]
    OutsideRange(String),
    #[error("in {0}, {1}")]
    Limit(String, Limit),
}

/// Lets `?` turn a [`Limit`] into an error that has a variant `Halt`.
macro_rules! from_limit {
    ($error:ty) => {
        impl From<$crate::base::limit::Limit> for $error {
            fn from(limit: $crate::base::limit::Limit) -> Self {
                Self::Halt(limit.into())
            }
        }
    };
}
pub(crate) use from_limit;
