//! Weak bisimilarity, as strong bisimilarity of the *saturated* system, whose steps are τ* a τ*
//! and τ* (Milner's ⇒; the reduction is Kanellakis and Smolka's).
//!
//! That system can be quadratic in size. If it is large, τ-cycles and inert τ-steps go first.

use crate::id::{Id, IndexSet};
use crate::search::{
    Bisimilarity, Bound, Budget, LabelId, Lts, Partition, Search, State, Successor, Watch,
};

/// The saturated system, and the state in it of each of the given ones.
pub fn saturated(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    match saturate(lts, Budget::of(2_000_000), watch) {
        Err(Bound::Work) => {}
        direct => return Ok((direct?, lts.states().collect())),
    }
    let (small, class) = reduced(lts, watch)?;
    Ok((saturate(&small, Budget::of(200_000_000), watch)?, class))
}

/// A smaller system that is weakly bisimilar: the states on a τ-cycle are, and so are branching
/// bisimilar ones.
pub fn reduced(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    let cycles = tau_cycles(lts);
    let acyclic = lts.quotient(&cycles);
    let class = match Partition::of(&acyclic, Bisimilarity::Branching, watch) {
        Err(Bound::Work) => acyclic.states().collect(),
        partition => partition?.classes(),
    };
    Ok((acyclic.quotient(&class), cycles.into_iter().map(|cycle| class[cycle.index()]).collect()))
}

/// Every weak step of a state, the idle one first, and the single steps that each is made of.
/// It is a search of pairs: the one visible label so far, or τ, and the state.
pub fn steps(lts: &Lts, state: State) -> (IndexSet<Successor>, Search<LabelId>) {
    let (mut reached, mut search) =
        (IndexSet::from_iter([(LabelId::TAU, state)]), Search::default());
    while let Some(pair) = search.pop() {
        let (so_far, from) = reached[pair.index()];
        for &(label, to) in lts.edges(from) {
            let seen = if so_far == LabelId::TAU { label } else { so_far };
            if (label == LabelId::TAU || so_far == LabelId::TAU) && reached.insert((seen, to)) {
                search.reach(reached.len(), pair, label);
            }
        }
    }
    (reached, search)
}

fn saturate(lts: &Lts, mut budget: Budget, watch: Watch) -> Result<Lts, Bound> {
    let mut saturated = Lts::default();
    for state in lts.states() {
        watch(lts.len())?;
        let (reached, _) = steps(lts, state);
        budget.spend(reached.iter().map(|&(_, to)| 4 + lts.edges(to).len()).sum())?;
        saturated.push(reached);
    }
    Ok(saturated)
}

/// The strongly connected components under τ, by Kosaraju's two searches: one of the reversed
/// edges, then one of the edges from the state that finished last. A τ never leads to a later one.
fn tau_cycles(lts: &Lts) -> Vec<State> {
    let back = lts.reversed(|label| label == LabelId::TAU);
    let (mut finished, mut seen) = (Vec::new(), vec![false; lts.len()]);
    let mut pending = Vec::from_iter(lts.states().map(|state| (state, false)));
    while let Some((state, is_left)) = pending.pop() {
        if is_left {
            finished.push(state);
        } else if !std::mem::replace(&mut seen[state.index()], true) {
            pending.push((state, true));
            pending.extend(back.edges(state).iter().map(|&(_, source)| (source, false)));
        }
    }
    let (mut component, mut count) = (vec![None; lts.len()], 0);
    for root in finished.into_iter().rev() {
        let (mut pending, is_new) = (vec![root], component[root.index()].is_none());
        while let Some(state) = pending.pop() {
            if component[state.index()].is_none() {
                component[state.index()] = Some(State::new(count));
                let silent = lts.edges(state).iter().filter(|(label, _)| *label == LabelId::TAU);
                pending.extend(silent.map(|&(_, target)| target));
            }
        }
        count += usize::from(is_new);
    }
    component.into_iter().flatten().collect()
}
