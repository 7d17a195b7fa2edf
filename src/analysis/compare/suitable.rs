//! Which relations can be asked of two processes.
//!
//! `fr` is about undoing, and would no longer imply `hp` if some action could not be undone. The graph
//! of transactions has no history at all. The other relations do not depend on what is irreversible.

use crate::base::text::Named;
use crate::engine::Run;
use crate::syntax::logic::Relation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unsuitable {
    #[error(
        "`fr` must be able to undo every action, but a channel is irreversible. Compare by `hp`, or make the channel reversible"
    )]
    Irreversible,
    #[error("`{}` compares the histories of two processes, but a process that backtracks has no history. Compare by `weak` or `strong`", .0.name())]
    Backtracking(Relation),
}

impl Unsuitable {
    pub fn check(relation: Relation, runs: [&Run; 2]) -> Result<(), Self> {
        if relation.sees_history() && runs.iter().any(|run| run.backtracks()) {
            Err(Self::Backtracking(relation))
        } else if relation == Relation::Fr && runs.iter().any(|run| run.has_irreversible_actions())
        {
            Err(Self::Irreversible)
        } else {
            Ok(())
        }
    }

    /// For a comparison that names no relation.
    pub fn note(self) -> &'static str {
        match self {
            Self::Irreversible => {
                "a `compare` without `by` leaves out `fr` here. `fr` must be able to undo every action, but a channel is irreversible"
            }
            Self::Backtracking(_) => {
                "a `compare` without `by` leaves out `hp` and `fr` here. They compare histories, but a process that backtracks has no history"
            }
        }
    }
}
