//! Why a step that is enabled cannot be taken: it would pass a limit, a value is wrong or missing,
//! or Unravel has found a fault in itself.
//!
//! In the first two cases the run is as it was.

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
    #[error("this input needs a value")]
    NoValue,
    /// Made by [`broken`].
    #[error(transparent)]
    Internal(Arc<InternalError>),
}

/// A broken invariant. Nothing that the user does to the model or to a bound is the cure for it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "internal error: this is a fault in Unravel {}, and not in your model. This should always be \
     true, but is false here: {invariant}. Please report this error, with your model and the \
     command that you used",
    env!("CARGO_PKG_VERSION")
)]
pub struct InternalError {
    pub invariant: &'static str,
}

/// The error for an `invariant` that has turned out false, which is worded as a clause that follows
/// "that". A debug build stops right here, so that no test can overlook it.
#[cold]
#[track_caller]
pub fn broken(invariant: &'static str) -> Halt {
    debug_assert!(false, "broken invariant: {invariant}");
    Halt::Internal(Arc::new(InternalError { invariant }))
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
    /// What [`broken`] gives in a release build.
    #[cfg(test)]
    pub fn internal_for_test() -> Self {
        Self::Internal(Arc::new(InternalError { invariant: "two and two are four" }))
    }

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
            "\n{} steps lead to this error. The last ones are: {}",
            Grouped(count),
            steps[count - 10..].join("; ")
        ),
    }
}

impl Mistake {
    /// Whether a limit of ours was reached, so that the model may be right.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Limit(..))
    }
}

/// Each holds the text to blame, with its values put in.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("division by zero in {0}")]
    DivisionByZero(String),
    #[error("{0} overflows: the result is too large for a 64-bit integer")]
    Overflow(String),
    #[error("a value has the wrong type in {text}: {wanted}")]
    WrongType { text: String, wanted: &'static str },
    #[error(
        "{0} could receive infinitely many values from outside. Restrict its channel, or give \
         its variable a range, such as `x:0..3` or `x:chan`"
    )]
    Unranged(String),
    #[error(
        "the channel {0} is sent across a restriction or a relabelling of its name. These act only on \
         written names. To send a private channel, make it with `new`, as in `(new x) 'a(x)`"
    )]
    Crossing(String),
    #[error(
        "a step on {0} is relabelled to tau, but carries a channel that is not free. Nobody would see who \
         learns that channel. To hide the step, make {0} private with `new`"
    )]
    Hidden(String),
    #[error("unguarded recursion: {0} calls itself and never reaches an action")]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_internal_error_takes_the_blame_and_names_its_invariant() {
        let message = Halt::internal_for_test().to_string();
        for part in ["a fault in Unravel", "not in your model", "two and two are four", "report"] {
            assert!(message.contains(part), "{message}");
        }
    }

    #[test]
    #[cfg_attr(debug_assertions, should_panic = "broken invariant: two and two are four")]
    fn only_a_debug_build_stops_at_a_broken_invariant() {
        assert_eq!(broken("two and two are four"), Halt::internal_for_test());
    }
}
