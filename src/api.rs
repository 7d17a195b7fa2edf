//! The library's public face: one run that is driven by steps, and the searches from it.
//!
//! Each search is that of the command by its name. All that is public here keeps working in every
//! later release.

use crate::analysis::compare::{Sides, Unsuitable, compare_by};
use crate::analysis::space::{Deadlock, Exploration, MOST_STATES, MOST_WAYS};
use crate::base::halt::Halt;
use crate::base::limit::Limit;
use crate::base::search::{Bound, Bounds};
use crate::base::source::Source;
use crate::engine::{Placeholder, Refusal, Run, Step};
use crate::export::{Enabled, explanation, first_steps, reason, state};
use crate::read::typed_formula;
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::{History, Notation};
use crate::work::inquiry::{Inquiry, Response};
use crate::work::setup::{OpenError, Setup};

/// A process at some marking of its reversible net. Names and terms are in ASCII notation.
#[derive(Clone)]
pub struct Simulator(Run);

/// Why a model was not opened, a step not taken or a question not answered. It prints as the
/// command line reports it.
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
    /// The formula cannot be read, the question does not suit the process, or that has a placeholder.
    Question,
    /// A search came to a step that cannot be taken, such as a division by zero or one past a limit.
    Search,
    /// A fault in this library, and not in the model. Please report it.
    Internal,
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
        match &self.0 {
            Cause::Search(Bound::Halt(Halt::Internal(_))) => ErrorKind::Internal,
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
        let opened = setup.open().map_err(Cause::Model)?;
        Ok(Self(opened.run))
    }

    fn closed(&self) -> Result<&Run, Cause> {
        self.0.closed().map_err(Cause::Placeholder)
    }

    /// Takes steps such as `"a; tau(b); undo a"`, up to the first that is refused.
    pub fn step(&mut self, steps: &str) -> Result<(), Error> {
        for step in Step::all(steps) {
            self.0.take(step).map_err(Cause::Step)?;
        }
        Ok(())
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

/// How far a search may go. The default is the command line's.
///
/// Whatever these say, a search also has an allowance of work that is worth some seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    states: Option<usize>,
    depth: Option<usize>,
}

impl Limits {
    /// Stops after so many states of one process, as `--max-states` does.
    #[must_use]
    pub fn states(self, most: usize) -> Self {
        Self { states: Some(most), ..self }
    }

    /// Where undoing or history counts, looks at so many actions done, as `--depth` does.
    #[must_use]
    pub fn depth(self, most: usize) -> Self {
        Self { depth: Some(most), ..self }
    }

    /// `usual_states` is the command's own default.
    fn bounds(self, usual_states: usize) -> Bounds {
        Bounds {
            states: self.states.unwrap_or(usual_states),
            depth: self.depth,
            ..Bounds::default()
        }
    }
}

/// What [`explore`] found. A state is a process without its history.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateSpace {
    /// The number of states.
    pub states: usize,
    /// The number of transitions between them.
    pub transitions: usize,
    /// How many states have a prefix left, and no move.
    pub deadlocks: usize,
    /// How many have no prefix left.
    pub terminated: usize,
    /// If not, a bound was met, and the numbers count what was found before that.
    pub complete: bool,
    /// The nearest deadlocks, up to a hundred.
    pub ways: Vec<Deadlock>,
}

/// What [`check`] or [`compare`] decided.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// `None` if a bound was met before there was a verdict.
    pub holds: Option<bool>,
    /// For a formula: a shortest way to the state that settles it, as [`Simulator::step`] takes it.
    pub steps: Option<String>,
    /// The evidence or the bound, for a person to read. Its wording may change.
    pub reason: String,
}

/// Counts the states ahead, and finds the deadlocks.
pub fn explore(from: &Simulator, limits: Limits) -> Result<StateSpace, Error> {
    let run = from.closed()?;
    let mut found = Exploration::of(run, History::Forgotten).map_err(Cause::Search)?;
    let outcome = found.run(limits.states.unwrap_or(MOST_STATES), None, &mut |_| Ok(()));
    if let Err(Bound::Halt(halt)) = outcome {
        return Err(Cause::Search(found.traced(run, halt).into()).into());
    }
    Ok(StateSpace {
        ways: found.deadlock_ways(run, MOST_WAYS).map_err(Cause::Search)?,
        states: found.census.states,
        transitions: found.census.transitions,
        deadlocks: found.census.deadlocks.len(),
        terminated: found.census.terminated,
        complete: outcome.is_ok(),
    })
}

/// Decides a formula, such as `always not deadlock` or `<a><b><undo a>tt`.
pub fn check(at: &Simulator, formula: &str, limits: Limits) -> Result<Decision, Error> {
    let question = typed_formula(&Source::new("formula", formula));
    let question = question.map_err(|error| Cause::Question(error.to_string()))?;
    let bounds = limits.bounds(MOST_STATES);
    let mut inquiry = Inquiry::new(Setup::default(), Some((at.closed()?.clone(), None)));
    let response = inquiry.respond(&question, bounds, &mut Vec::new(), &mut |_| Ok(()));
    let response = response.map_err(Cause::Question)?;
    let reason = explanation(&question, &response, Notation::Ascii).join("\n");
    decision(&response, reason)
}

/// Decides whether two processes are related. Under [`Relation::Hp`] and [`Relation::Fr`], what each
/// has done counts too.
pub fn compare(
    p: &Simulator,
    q: &Simulator,
    by: Relation,
    limits: Limits,
) -> Result<Decision, Error> {
    let bounds = limits.bounds(Bounds::default().states);
    let runs: [Run; 2] = [p.closed()?.clone(), q.closed()?.clone()];
    Unsuitable::check(by, runs.each_ref()).map_err(|why| Cause::Question(why.to_string()))?;
    let mut sides = Sides::of(runs, bounds).map_err(Cause::Search)?;
    let verdict = compare_by(&mut sides, by, Symmetry::Equivalence, bounds, &mut |_| Ok(()));
    let reason = reason(&verdict, ["P", "Q"], Notation::Ascii);
    decision(&Response::Compared(verdict), reason)
}

/// A step that cannot be taken is an error in the model, and no mere bound.
fn decision(response: &Response, reason: String) -> Result<Decision, Error> {
    match response.bound() {
        Some(halt @ Bound::Halt(_)) => Err(Cause::Search(halt).into()),
        _ => Ok(Decision { holds: response.holds(), steps: first_steps(response), reason }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::compare::Verdict;

    #[test]
    fn an_internal_error_has_a_kind_of_its_own() {
        let response = Response::Compared(Verdict::Unknown(Halt::internal_for_test().into()));
        let error = decision(&response, String::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert_eq!(error.to_string(), Halt::internal_for_test().to_string());
    }
}
