//! What a task asks of a run.
//!
//! A condition only looks at the run, and never changes it.

use crate::engine::{Operation, Run, Standstill, Step};
use crate::net::{Direction, Move, Transition};
use crate::source::Fault;
use crate::store::Field;
use crate::text::quoted;

/// Actions and steps are written as in scripts.
#[derive(Clone, Debug)]
pub enum Condition {
    /// Exactly these actions are done.
    Done(Vec<String>),
    Has(String),
    Lacks(String),
    Can(String),
    Cannot(String),
    /// The step that was just taken.
    Last(String),
    Stuck,
    Finished,
    /// What was just undone had never happened.
    Impossible,
}

impl Condition {
    pub fn all(field: &Field) -> Result<Vec<Self>, Fault> {
        let text = field.text();
        let parts = text.split([';', '\n']).map(str::trim).filter(|part| !part.is_empty());
        parts
            .map(|part| {
                Self::read(part).ok_or_else(|| {
                    field.span.fault(format!("{} is no condition", quoted(part))).help(
                        "write `done A, B`, `done nothing`, `has A`, `lacks A`, `can STEP`, \
                     `cannot STEP`, `last STEP`, `stuck`, `finished` or `impossible`",
                    )
                })
            })
            .collect()
    }

    fn read(text: &str) -> Option<Self> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim().to_owned();
        Some(match (word, rest.as_str()) {
            ("stuck", "") => Self::Stuck,
            ("finished", "") => Self::Finished,
            ("impossible", "") => Self::Impossible,
            (_, "") => return None,
            ("done", "nothing") => Self::Done(Vec::new()),
            ("done", _) => Self::Done(split_actions(&rest)),
            ("has", _) => Self::Has(rest),
            ("lacks", _) => Self::Lacks(rest),
            ("can", _) => Self::Can(rest),
            ("cannot", _) => Self::Cannot(rest),
            ("last", _) => Self::Last(rest),
            _ => return None,
        })
    }

    /// The actions and steps that it names.
    pub fn steps(&self) -> &[String] {
        match self {
            Self::Done(actions) => actions,
            Self::Has(step)
            | Self::Lacks(step)
            | Self::Can(step)
            | Self::Cannot(step)
            | Self::Last(step) => std::slice::from_ref(step),
            Self::Stuck | Self::Finished | Self::Impossible => &[],
        }
    }

    /// `had_happened` says whether the transition of `last` was done before it.
    pub fn holds(&self, run: &Run, last: Operation, had_happened: bool) -> bool {
        let is = |action: &str, done: Transition| {
            describes(action, run, Operation::Fire(Move::forward(done)))
        };
        let has = |action: &str| run.actions().any(|done| is(action, done));
        let can = |step: &str| {
            let rollbacks = run.actions().filter(|&done| run.pinned_by(done).is_none());
            let moves = run.enabled().into_iter().map(Operation::Fire);
            moves
                .chain(rollbacks.map(Operation::Rollback))
                .any(|operation| describes(step, run, operation))
        };
        match self {
            Self::Done(actions) if actions.len() != run.done().len() => false,
            Self::Done(actions) => {
                let mut left = Vec::from_iter(run.actions());
                actions.iter().all(|action| {
                    let found = left.iter().position(|&done| is(action, done));
                    found.map(|found| left.swap_remove(found)).is_some()
                })
            }
            Self::Has(action) => has(action),
            Self::Lacks(action) => !has(action),
            Self::Can(step) => can(step),
            Self::Cannot(step) => !can(step),
            Self::Last(step) => describes(step, run, last),
            Self::Stuck => matches!(run.standstill(), Some(Standstill::Stuck(_))),
            Self::Finished => run.standstill() == Some(Standstill::Finished),
            Self::Impossible => {
                !had_happened
                    && matches!(last, Operation::Fire(Move { direction: Direction::Reverse, .. }))
            }
        }
    }
}

pub fn describes(step: &str, run: &Run, operation: Operation) -> bool {
    Step::all(step).any(|step| step.describes(run, operation))
}

/// Full names hold commas of their own. The most specific come first, to have the first pick.
fn split_actions(list: &str) -> Vec<String> {
    let mut depth = 0;
    let actions = list.split(|c| {
        depth += i32::from(matches!(c, '{' | '[')) - i32::from(matches!(c, '}' | ']'));
        c == ',' && depth == 0
    });
    let mut actions = Vec::from_iter(actions.map(|action| action.trim().to_owned()));
    actions.sort_by_key(|action| std::cmp::Reverse(action.len()));
    actions
}
