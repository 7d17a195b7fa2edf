//! The transactions that are possible where a run stands, as moves of its own net.

use super::exploration::space_of;
use super::tour::transitions;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Budget, State};
use crate::engine::{Ready, Run};
use crate::net::{Move, Transition};
use crate::syntax::term::History;

/// At most so many, and one for each edge of the graph of transactions. Each starts with the undos that
/// it needs. An action that is done stays done, if the transaction has it with the same causes.
pub fn possible_transactions(
    run: &mut Run,
    most: usize,
    work: usize,
) -> Result<Vec<Vec<Move>>, Bound> {
    let mut space = space_of(run, History::Forgotten, &Budget::default())?;
    // The list is made only if so little work finds it.
    space.budget().grant(work);
    space.successors(State::new(0), &mut Vec::new())?;
    let mut paths = space.paths(State::new(0), &|_| true)?;
    let mut edges = IndexSet::default();
    paths.retain(|path| edges.insert((path.edge.label, path.edge.target)));
    paths.sort_by_cached_key(|path| space.label(path.edge.label));
    let (retreat, mut all) = (run.retreat(), Vec::new());
    for path in paths.into_iter().take(most) {
        let steps = run
            .game_mut()
            .peek(&retreat, |game| transitions(&path.events, &Ready::of(game), game))??;
        let mut kept = IndexSet::default();
        for &step in &steps {
            let stays =
                |cause: &Transition| run.pinned_by(*cause).is_some() || kept.contains(cause);
            if run.key(step).is_some() && run.game().causes(step).iter().all(stays) {
                kept.insert(step);
            }
        }
        let moves = retreat.iter().copied().chain(steps.into_iter().map(Move::forward));
        all.push(moves.filter(|step| !kept.contains(&step.transition)).collect());
    }
    Ok(all)
}
