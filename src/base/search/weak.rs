//! Weak bisimilarity, as strong bisimilarity of the *saturated* system, whose steps are τ* a τ*
//! and τ* (Milner's ⇒; the reduction is Kanellakis and Smolka's).
//!
//! That system can be quadratic in size. If it is large, τ-cycles and inert τ-steps go first.

use super::adjacency::{COMPONENT_BYTES, strong_components};
use super::bound::{Bound, Watch};
use super::breadth_first::Search;
use super::budget::Lease;
use super::lts::{LabelId, Lts, State, Successor};
use super::refine::{Bisimilarity, Partition};
use super::sizes::indexed;
use crate::base::id::{Id, IndexSet};

/// The steps that it may take to saturate a system: a few seconds' worth.
pub(super) const MOST_WORK: usize = 200_000_000;

/// The saturated system, and the state in it of each of the given ones.
pub fn saturated(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    match saturate(lts, 2_000_000, watch) {
        Err(Bound::Work(_) | Bound::Memory) => {}
        direct => return Ok((direct?, lts.states().collect())),
    }
    let (small, class) = reduced(lts, watch)?;
    Ok((saturate(&small, lts.budget().stretched(MOST_WORK), watch)?, class))
}

/// A smaller system that is weakly bisimilar: the states on a τ-cycle are, and so are branching
/// bisimilar ones.
pub fn reduced(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    quotient_without_tau_cycles(lts, |acyclic| {
        match Partition::of(acyclic, Bisimilarity::Branching, watch) {
            Err(Bound::Work(_)) => Ok(acyclic.states().collect()),
            partition => Ok(partition?.classes()),
        }
    })
}

/// Merges the states on each τ-cycle, and then those that `classes` gives one number. With the
/// system comes the state in it of each of the given ones.
pub fn quotient_without_tau_cycles(
    lts: &Lts,
    classes: impl FnOnce(&Lts) -> Result<Vec<State>, Bound>,
) -> Result<(Lts, Vec<State>), Bound> {
    let cycles = tau_cycles(lts)?;
    let acyclic = lts.quotient(&cycles)?;
    let class = classes(&acyclic)?;
    Ok((acyclic.quotient(&class)?, cycles.into_iter().map(|cycle| class[cycle.index()]).collect()))
}

/// Every weak step of a state, the idle one first, and the single steps that each is made of.
/// It is a search of pairs: the one visible label so far, or τ, and the state.
pub fn steps<Edges: IntoIterator<Item = Successor>>(
    state: State,
    mut lease: Lease,
    mut edges: impl FnMut(State) -> Result<Edges, Bound>,
) -> Result<(IndexSet<Successor>, Search<LabelId>), Bound> {
    let mut reached = IndexSet::from_iter([(LabelId::TAU, state)]);
    let mut search = Search::default();
    while let Some(pair) = search.pop() {
        // Few states have so many weak steps that those count.
        if reached.len() > 1_000 {
            lease.cover((indexed(8) + 16) * reached.len())?;
        }
        let (so_far, from) = reached[pair.index()];
        for (label, to) in edges(from)? {
            let seen = if so_far == LabelId::TAU { label } else { so_far };
            if (label == LabelId::TAU || so_far == LabelId::TAU) && reached.insert((seen, to)) {
                search.reach(reached.len(), pair, label);
            }
        }
    }
    Ok((reached, search))
}

/// Each state gets its weak steps, the idle one first.
pub(super) fn saturate(lts: &Lts, work: usize, watch: Watch) -> Result<Lts, Bound> {
    let mut budget = lts.budget().part(work);
    let mut saturated = Lts::within(lts.budget());
    for state in lts.states() {
        watch(lts.len())?;
        let edges = |from| {
            budget.spend(4 + lts.edges(from).len())?;
            Ok(lts.edges(from).iter().copied())
        };
        let (reached, _) = steps(state, lts.budget().lease(), edges)?;
        saturated.push(reached.into_iter())?;
    }
    Ok(saturated)
}

/// The strongly connected components under τ. A τ never leads to a later one.
fn tau_cycles(lts: &Lts) -> Result<Vec<State>, Bound> {
    let _lease = lts.budget().reserve(COMPONENT_BYTES * lts.len())?;
    let component = strong_components(lts.len(), |from| lts.after(from, LabelId::TAU));
    Ok(lts.states().map(|state| State::new(component[state])).collect())
}
