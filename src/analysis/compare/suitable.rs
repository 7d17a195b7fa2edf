//! Which relations can be asked of two processes.
//!
//! `fr` is about undoing, and would no longer imply `hp` if some action could not be undone. The graph
//! of transactions has no history at all. The other relations do not depend on what is irreversible.
//! Where a label shows a fresh channel, only the two early bisimilarities are decided.

use super::effort::FEW_STATES;
use crate::analysis::space::StateGraph;
use crate::base::search::Budget;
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
    #[error(
        "`{}` is not decided for a process that shows the outside a private channel, or takes a new channel \
         from it. Compare by `strong` or `weak`", .0.name()
    )]
    Channels(Relation),
}

impl Unsuitable {
    pub fn check(relation: Relation, runs: [&Run; 2]) -> Result<(), Self> {
        if relation.sees_history() && runs.iter().any(|run| run.backtracks()) {
            Err(Self::Backtracking(relation))
        } else if relation == Relation::Fr && runs.iter().any(|run| run.has_irreversible_actions())
        {
            Err(Self::Irreversible)
        } else if !relation.is_early() && runs.into_iter().any(shows_fresh) {
            Err(Self::Channels(relation))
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
            Self::Channels(_) => {
                "a `compare` without `by` decides only `weak` and `strong` here, because a process shows the outside a private channel, or takes a new channel from it"
            }
            Self::Backtracking(_) => {
                "a `compare` without `by` leaves out `hp` and `fr` here. They compare histories, but a process that backtracks has no history"
            }
        }
    }
}

/// Whether a label of `run` shows a fresh channel, in its past or in the states near it. If one shows only
/// far away, the comparison itself ends there, without a verdict.
pub fn shows_fresh(run: &Run) -> bool {
    let is_near = || {
        let mut graph = StateGraph::within(run.clone(), FEW_STATES, &Budget::default()).ok()?;
        // Whatever ends it early, the labels so far are the model's.
        let _ = graph.explore(FEW_STATES, &mut |_| Ok(()));
        graph.fresh_label().map(drop)
    };
    run.game().passes_channels()
        && (run.actions().any(|done| run.net().shows_fresh(done)) || is_near().is_some())
}
