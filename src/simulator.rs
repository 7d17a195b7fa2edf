//! The library's public face: one run, driven by steps as scripts write them.
//!
//! All that is public here keeps working in every later release.

use crate::base::limit::Limit;
use crate::base::search::Bound;
use crate::base::source::Source;
use crate::engine::{Placeholder, Refusal, Run, Step};
use crate::export::{Enabled, state};
use crate::setup::{OpenError, Setup};

/// A process at some marking of its reversible net. Names and terms are in ASCII notation.
#[derive(Clone)]
pub struct Simulator(Run);

/// Why a model was not opened, a step not taken or a question not answered. It prints as the command line reports it.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is no model, or it is too large to start.
    Model,
    /// A step is not enabled, or fits several transitions.
    Step,
    /// The answer would be too large to spell out.
    Output,
    /// The formula cannot be read, or the process has a placeholder, so that no answer would be sure.
    Question,
    /// A search came to a step that cannot be taken, such as a division by zero or one past a limit.
    Search,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error(transparent)]
    Model(OpenError),
    #[error(transparent)]
    Step(Refusal),
    #[error(transparent)]
    Output(Limit),
    #[error("{0}")]
    Question(String),
    #[error(transparent)]
    Placeholder(Placeholder),
    #[error(transparent)]
    Search(Bound),
}

impl Error {
    /// What went wrong, for a program to tell cases apart.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::Model(_) => ErrorKind::Model,
            Cause::Step(_) => ErrorKind::Step,
            Cause::Output(_) => ErrorKind::Output,
            Cause::Question(_) | Cause::Placeholder(_) => ErrorKind::Question,
            Cause::Search(_) => ErrorKind::Search,
        }
    }

    fn output(limit: Limit) -> Self {
        Self(Cause::Output(limit))
    }
}

#[doc(hidden)]
impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl Simulator {
    /// Opens the text of a model. `process` picks a definition, where there are several.
    pub fn open(model: &str, process: Option<&str>) -> Result<Self, Error> {
        let setup = Setup {
            process: process.map(str::to_owned),
            ..Setup::new(Source::new("model", model))
        };
        setup.open().map(|opened| Self(opened.run)).map_err(|error| Error(Cause::Model(error)))
    }

    pub(crate) fn closed(&self) -> Result<&Run, Cause> {
        self.0.closed().map_err(Cause::Placeholder)
    }

    /// Takes steps such as `"a; tau(b); undo a"`, up to the first that is refused.
    pub fn step(&mut self, steps: &str) -> Result<(), Error> {
        Step::all(steps)
            .try_for_each(|step| self.0.take(step))
            .map_err(|error| Error(Cause::Step(error)))
    }

    /// Forward transitions in the term's order, then reverse ones, latest first.
    pub fn enabled(&self) -> Result<Vec<Enabled>, Error> {
        state::check_size(&self.0).and_then(|()| state::enabled(&self.0)).map_err(Error::output)
    }

    /// The names of the marked places.
    pub fn marking(&self) -> Result<Vec<String>, Error> {
        state::check_size(&self.0).and_then(|()| state::marking(&self.0)).map_err(Error::output)
    }

    /// The state as a keyed term of CCSK; `None` for a net that comes from no term.
    pub fn process(&self) -> Result<Option<String>, Error> {
        state::keyed_term(&self.0).map_err(Error::output)
    }

    /// The state as a term of RCCS; `None` for a net that comes from no term.
    pub fn rccs(&self) -> Result<Option<String>, Error> {
        state::rccs_term(&self.0).map_err(Error::output)
    }
}
