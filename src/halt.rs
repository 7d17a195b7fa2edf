//! Why a step that is enabled cannot be taken: it would pass a limit, or reach an error in a value.
//!
//! Either way the run is as it was.

use std::sync::Arc;

use crate::limit::Limit;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Value(#[from] Arc<ValueError>),
}

/// What is wrong in a model with values, found only when a run gets there.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{mistake}, at {place}")]
pub struct ValueError {
    pub mistake: Mistake,
    /// A file with a line and a column.
    pub place: String,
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
    #[error("in {0}, {1}")]
    Limit(String, Limit),
}

/// Lets `?` turn a [`Limit`] into an error that has a variant `Halt`.
macro_rules! from_limit {
    ($error:ty) => {
        impl From<$crate::limit::Limit> for $error {
            fn from(limit: $crate::limit::Limit) -> Self {
                Self::Halt(limit.into())
            }
        }
    };
}
pub(crate) use from_limit;
