//! Weak bisimilarity as strong bisimilarity of the system whose steps are τ* a τ* and τ*.
//!
//! That system can be quadratic in size. If it is large, τ-cycles and inert τ-steps go first.

use crate::id::{Id, IndexSet};
use crate::search::{Bound, Fuel, LabelId, Lts, Rows, State, Successor, Watch};

/// The saturated system, and the state in it of each of the given ones.
pub fn saturated(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    match saturate(lts, Fuel::new(2_000_000), watch) {
        Err(Bound::Work) => {}
        direct => return Ok((direct?, lts.states().collect())),
    }
    let (small, class) = reduced(lts, watch)?;
    Ok((saturate(&small, Fuel::new(200_000_000), watch)?, class))
}

/// A smaller system that is weakly bisimilar.
pub fn reduced(lts: &Lts, watch: Watch) -> Result<(Lts, Vec<State>), Bound> {
    let cycles = tau_cycles(lts);
    let acyclic = lts.quotient(&cycles);
    let class = match branching(&acyclic, watch) {
        Err(Bound::Work) => acyclic.states().collect(),
        class => class?,
    };
    Ok((acyclic.quotient(&class), cycles.into_iter().map(|cycle| class[cycle.index()]).collect()))
}

/// Every weak step of a state, with the step before it on a shortest way there.
pub fn steps(lts: &Lts, state: State) -> (IndexSet<Successor>, Vec<(usize, LabelId)>) {
    let (mut reached, mut before) =
        (IndexSet::from_iter([(LabelId::TAU, state)]), vec![(0, LabelId::TAU)]);
    let mut next = 0;
    while let Some(&(so_far, from)) = reached.get_index(next) {
        for &(letter, to) in lts.edges(from) {
            if (letter == LabelId::TAU || so_far == LabelId::TAU)
                && reached.insert((so_far.max(letter), to))
            {
                before.push((next, letter));
            }
        }
        next += 1;
    }
    (reached, before)
}

fn saturate(lts: &Lts, mut fuel: Fuel, watch: Watch) -> Result<Lts, Bound> {
    let mut saturated = Lts::default();
    for state in lts.states() {
        watch(lts.len())?;
        let (reached, _) = steps(lts, state);
        fuel.burn(reached.iter().map(|&(_, to)| 4 + lts.edges(to).len()).sum())?;
        saturated.push(reached);
    }
    Ok(saturated)
}

/// The strongly connected components under τ, by Kosaraju. A τ never leads to a later one.
fn tau_cycles(lts: &Lts) -> Vec<State> {
    let silent = || lts.triples().filter(|triple| triple.1 == LabelId::TAU);
    let back =
        Lts::from_triples(lts.len(), silent().map(|(from, tau, to)| (to, tau, from)).collect());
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
                pending.extend(
                    lts.edges(state)
                        .iter()
                        .filter(|edge| edge.0 == LabelId::TAU)
                        .map(|edge| edge.1),
                );
            }
        }
        count += usize::from(is_new);
    }
    component.into_iter().flatten().collect()
}

/// Branching bisimilarity, which is finer than weak: a state inherits the signature of those that
/// it reaches by a τ within its block.
fn branching(lts: &Lts, watch: Watch) -> Result<Vec<State>, Bound> {
    let mut fuel = Fuel::new(200 * (lts.edge_count() + lts.len()));
    let (mut block, mut count) = (vec![0_u32; lts.len()], 1);
    loop {
        let (mut signatures, mut next) = (Rows::<u64>::default(), Vec::with_capacity(lts.len()));
        for state in lts.states() {
            watch(lts.len())?;
            let (own, mut signature) = (block[state.index()], Vec::new());
            for &(letter, to) in lts.edges(state) {
                if letter != LabelId::TAU || block[to.index()] != own {
                    signature.push(u64::from(letter.0) << 32 | u64::from(block[to.index()]));
                } else if let Some(&inherited) = next.get(to.index()) {
                    signature.extend(&signatures.get(inherited)[1..]);
                }
            }
            fuel.burn(1 + signature.len())?;
            signature.sort_unstable();
            signature.dedup();
            signature.insert(0, u64::from(own));
            next.push(signatures.intern(&signature)?);
        }
        block = next;
        if std::mem::replace(&mut count, signatures.len()) == signatures.len() {
            return Ok(block.into_iter().map(|block| State::new(block as usize)).collect());
        }
    }
}
