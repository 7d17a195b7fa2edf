//! A step that a student has taken, with all that it fired or undid.
//!
//! Goals, bans and wrong turns all judge this, so none can be passed by another key for the same move.

use crate::engine::{Obstacle, Operation, Run, Step};
use crate::net::Direction;

pub struct TakenStep {
    /// The operation itself. A redo also counts as the firing of each action that it brings back,
    /// and a rollback as the rollback of each action that it undoes.
    counts_as: Vec<Operation>,
    /// Whether it undid an action that was not done. That needs a net without key places.
    pub is_impossible: bool,
}

impl TakenStep {
    /// Performs `operation` on `run`.
    pub fn perform(run: &mut Run, operation: Operation) -> Result<Self, Obstacle> {
        let is_impossible = matches!(operation, Operation::Fire(step)
            if step.direction == Direction::Reverse && run.key(step.transition).is_none());
        let number = run.log().len();
        run.perform(operation)?;
        let moves = run.journal().moves_of(number);
        let mut counts_as = vec![operation];
        match operation {
            Operation::Redo => counts_as.extend(moves.map(Operation::Fire)),
            Operation::Rollback(_) => {
                counts_as.extend(moves.map(|step| Operation::Rollback(step.transition)));
            }
            Operation::Fire(_) | Operation::Reset => {}
        }
        Ok(Self { counts_as, is_impossible })
    }

    /// Whether it counts as one of `steps`, which are written as in a script.
    pub fn is_among(&self, steps: &str, run: &Run) -> bool {
        self.counts_as.iter().any(|&operation| describes(steps, run, operation))
    }

    /// The first thing that it did to one action; `None` for a reset.
    pub fn on_an_action(&self) -> Option<Operation> {
        self.counts_as.iter().copied().find(|operation| operation.transition().is_some())
    }
}

/// Whether one of `steps`, which are written as in a script, means `operation`.
pub fn describes(steps: &str, run: &Run, operation: Operation) -> bool {
    Step::all(steps).any(|step| step.describes(run, operation))
}
