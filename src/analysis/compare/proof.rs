//! The bisimulation or the simulation that proves a relation: the positions of a defender's
//! strategy.
//!
//! Each challenge gets one answer that does not lose, and one that stays inside the relation if
//! there is one. So the relation is small, though not always the smallest.

use super::arena::Arena;
use super::causal::{CausalArena, Horizon};
use super::effort::FEW_STATES;
use super::forward::solved_arena;
use super::past::matched_pasts;
use super::sides::{Coverage, Sides};
use crate::analysis::space::StateText;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds, Watch};
use crate::base::text::Grouped;
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::Side;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unproved {
    #[error("it has more than {} pairs, or {} MiB", Grouped(MOST_PAIRS), MOST_BYTES >> 20)]
    TooLarge,
    #[error("a net that comes from no term has no terms to write it in")]
    NoTerms,
    #[error("only those of strong, weak, hp, fr and the simulations are")]
    NoRelation,
    #[error("its pairs hold all that is done, so on recursive terms there are infinitely many")]
    Infinite,
    #[error(transparent)]
    Bound(#[from] Bound),
}

impl Unproved {
    pub fn is_internal(&self) -> bool {
        matches!(self, Self::Bound(bound) if bound.is_internal())
    }
}

/// A relation that holds, and the pairs that prove it, each with P's term first.
#[derive(Clone, Debug)]
pub struct Proved {
    pub relation: Relation,
    /// Of a simulation, the side that is simulated.
    pub attacker: Option<Side>,
    pub pairs: Vec<[StateText; 2]>,
}

const MOST_PAIRS: usize = 10_000;
const MOST_BYTES: usize = 16 << 20;

/// The relation must hold. The first pair is that of the two sides. An equivalence by simulation
/// has a proof for each direction.
pub fn proof(
    sides: &mut Sides,
    relation: Relation,
    symmetry: Symmetry,
    bounds: impl Into<Bounds>,
    watch: Watch,
) -> Result<Vec<Proved>, Unproved> {
    let bounds = bounds.into();
    let attackers: &[_] = match symmetry {
        _ if !relation.is_playable() => return Err(Unproved::NoRelation),
        _ if !relation.is_simulation() => &[None],
        Symmetry::Preorder => &[Some(Side::Left)],
        Symmetry::Equivalence => &Side::BOTH.map(Some),
    };
    let prove = |&attacker: &Option<Side>| {
        let pairs = if !relation.sees_history() {
            strategy(&mut solved_arena(&mut *sides, relation, attacker, bounds, watch)?, watch)?
        } else if must_end(sides, watch)? {
            let past = matched_pasts(sides.runs()).unwrap_or_default();
            let horizon = Horizon::Depth(usize::MAX);
            strategy(&mut CausalArena::new(sides, past, relation, horizon, bounds.work)?, watch)?
        } else {
            return Err(Unproved::Infinite);
        };
        Ok(Proved { relation, attacker, pairs })
    };
    attackers.iter().map(prove).collect()
}

/// Whether every play is known to end.
fn must_end(sides: &mut Sides, watch: Watch) -> Result<bool, Bound> {
    if sides.runs().iter().any(|run| run.game().is_finite()) {
        return Ok(true);
    }
    Ok(sides.explore(FEW_STATES, watch)? == Coverage::Whole && sides.graphs[0].lts.is_acyclic())
}

/// The positions that a defender needs, breadth first. `texts` has those whose challenges have all
/// been answered within `pairs`, so when it has caught up they are a bisimulation.
fn strategy<A: Arena>(arena: &mut A, watch: Watch) -> Result<Vec<[StateText; 2]>, Unproved> {
    let mut pairs = IndexSet::from_iter([arena.start()]);
    let mut texts = Vec::new();
    let mut bytes = 0;
    arena.winning(arena.start(), watch)?;
    if let Some(bound) = arena.doubt() {
        return Err(bound.into());
    }
    while let Some(&at) = pairs.get_index(texts.len()) {
        let pair = arena.terms(at).ok_or(Unproved::NoTerms)?;
        bytes += pair
            .iter()
            .flat_map(|text| text.definitions.iter().chain([&text.term]))
            .map(String::len)
            .sum::<usize>();
        texts.push(pair);
        for challenge in arena.challenges(at)? {
            let answers =
                Vec::from_iter(arena.answers(at, challenge)?.into_iter().map(|(_, next)| next));
            let known = answers.iter().find(|&next| pairs.contains(next));
            if let Some(&next) = known.or_else(|| answers.iter().find(|&&next| arena.is_held(next)))
            {
                pairs.insert(next);
                continue;
            }
            // Without a doubt, an answer that is not known to lose does not.
            let answer = arena.best_answer(at, challenge, watch)?;
            if let Some(bound) = arena.doubt() {
                return Err(bound.into());
            }
            pairs.extend(answer.map(|(_, next)| next));
        }
        if pairs.len() > MOST_PAIRS || bytes > MOST_BYTES {
            return Err(Unproved::TooLarge);
        }
        watch(pairs.len())?;
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::analysis::compare::compare;
    use crate::analysis::space::{Exploration, StateGraph};
    use crate::base::id::Id;
    use crate::base::search::State;
    use crate::engine::{Operation, Run};
    use crate::net::{Move, Transition};
    use crate::syntax::term::History;
    use crate::testing::{self, finite_term, model, seeded};

    fn read(text: &StateText) -> Run {
        testing::open(&format!("{} {}", text.definitions.join(" "), text.term))
    }

    fn after(run: &Run, step: Move) -> Run {
        let mut next = run.clone();
        next.perform(Operation::Fire(step)).unwrap();
        next
    }

    fn label(run: &Run, step: Move) -> String {
        run.net().label(step.transition).observed().to_string()
    }

    fn forward(run: &Run) -> Vec<Move> {
        run.game().forward().into_iter().map(Move::forward).collect()
    }

    /// The state that a run is in, without its history.
    fn state(run: &Run, like: &Run) -> StateText {
        let mut space = Exploration::of(like, History::Forgotten).unwrap().space;
        let state = space.locate(run.game()).unwrap();
        space.text(state).unwrap()
    }

    /// A state may be spelled by a constant or by its body. Two equal steps to it count once.
    fn is_one_state(one: &StateText, other: &StateText) -> bool {
        let definitions = BTreeSet::from_iter(one.definitions.iter().chain(&other.definitions));
        let both = StateText {
            definitions: definitions.into_iter().cloned().collect(),
            term: format!("a.({}) + a.({})", one.term, other.term),
        };
        let mut graph = StateGraph::of(read(&both), 3).unwrap();
        graph.expand(State::new(0)).unwrap();
        graph.lts.edges(State::new(0)).len() == 1
    }

    /// The states after `wanted`, and under `weak` with any τ around it. A finite term has few.
    fn answers(run: &Run, wanted: &str, relation: Relation) -> Vec<Run> {
        let mut found =
            Vec::from_iter((relation == Relation::Weak && wanted == "tau").then(|| run.clone()));
        for step in forward(run) {
            let (next, own) = (after(run, step), label(run, step));
            match relation {
                Relation::Weak if own == "tau" => found.extend(answers(&next, wanted, relation)),
                Relation::Weak if own == wanted => found.extend(answers(&next, "tau", relation)),
                _ => found.extend((own == wanted).then_some(next)),
            }
        }
        found
    }

    /// Reads each pair back, and checks Milner's definition by firing in the nets.
    fn check_forward(pairs: &[[StateText; 2]], relation: Relation) {
        let runs = Vec::from_iter(pairs.iter().map(|pair| pair.each_ref().map(read)));
        let (sides, relation) = match relation {
            Relation::Sim => (0..1, Relation::Strong),
            Relation::WeakSim => (0..1, Relation::Weak),
            _ => (0..2, relation),
        };
        for (pair, side) in runs.iter().flat_map(|pair| sides.clone().map(move |side| (pair, side)))
        {
            for step in forward(&pair[side]) {
                let reached = state(&after(&pair[side], step), &pair[side]);
                let answers = answers(&pair[1 - side], &label(&pair[side], step), relation);
                let targets = Vec::from_iter(answers.iter().map(|answer| {
                    let mut both = [reached.clone(), state(answer, &pair[1 - side])];
                    both.rotate_left(side);
                    both
                }));
                let is_respelled = |[p, q]: &[StateText; 2]| {
                    pairs
                        .iter()
                        .any(|[left, right]| is_one_state(left, p) && is_one_state(right, q))
                };
                assert!(
                    targets.iter().any(|own| pairs.contains(own))
                        || targets.iter().any(is_respelled)
                );
            }
        }
    }

    /// Which actions share a key. That determines both markings.
    fn position([left, right]: &[Run; 2]) -> BTreeSet<[String; 2]> {
        let namesake = |done: Transition| {
            right.actions().find(|&other| right.key_name(other) == left.key_name(done))
        };
        let pairs = left.actions().map(|done| {
            [left.net().full_name(done), right.net().full_name(namesake(done).unwrap())]
        });
        pairs.collect()
    }

    /// The same for Phillips and Ulidowski's definition: a move is answered under the same key.
    fn check_forward_reverse(pairs: &[[StateText; 2]]) {
        let runs = Vec::from_iter(pairs.iter().map(|pair| pair.each_ref().map(read)));
        let related = BTreeSet::from_iter(runs.iter().map(position));
        for (pair, side) in runs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
            let (own, other) = (&pair[side], &pair[1 - side]);
            let mark = |run: &Run, step: Move| {
                (step.direction, label(run, step), run.key_name(step.transition))
            };
            for step in own.enabled() {
                let mut answers = other
                    .enabled()
                    .into_iter()
                    .filter(|&answer| mark(other, answer) == mark(own, step));
                assert!(answers.any(|answer| {
                    let mut both = [after(own, step), after(other, answer)];
                    both.rotate_left(side);
                    related.contains(&position(&both))
                }));
            }
        }
    }

    fn proof(left: &str, right: &str, relation: Relation) -> Option<Vec<[StateText; 2]>> {
        let bounds = Bounds { states: 60, ..Bounds::GAME };
        let (mut sides, both) =
            (Sides::of([left, right].map(testing::open), bounds).unwrap(), Symmetry::Equivalence);
        compare(&mut sides, &[relation], both, bounds, &mut |_| Ok(()))[0]
            .1
            .holds()
            .filter(|&holds| holds)?;
        Some(
            super::proof(&mut sides, relation, both, bounds, &mut |_| Ok(())).ok()?.remove(0).pairs,
        )
    }

    #[test]
    fn the_relations_of_known_laws_are_bisimulations() {
        check_forward(&proof("a | b", "a.b + b.a", Relation::Strong).unwrap(), Relation::Strong);
        check_forward(&proof("(a.c | 'c.b)\\c", "a.b", Relation::Weak).unwrap(), Relation::Weak);
        check_forward(
            &proof("A = a.a.A; A", "B = a.B; B | B", Relation::Strong).unwrap(),
            Relation::Strong,
        );
        check_forward_reverse(&proof("a | (b + b)", "b | a", Relation::Fr).unwrap());
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn every_relation_is_a_bisimulation(term in finite_term(), looping in model()) {
            let twice = format!("({term}) + ({term})");
            if let Some(pairs) = proof(&term, &format!("tau.({twice})"), Relation::Weak).filter(|pairs| pairs.len() < 20) {
                check_forward(&pairs, Relation::Weak);
            }
            if let Some(pairs) = proof(&term, &format!("tau.({twice}) + tau"), Relation::WeakSim).filter(|pairs| pairs.len() < 20) {
                check_forward(&pairs, Relation::WeakSim);
            }
            if let Some(pairs) = proof(&format!("a.({term}) + a"), &format!("a.({twice})"), Relation::Sim) {
                check_forward(&pairs, Relation::Sim);
            }
            if let Some(pairs) = proof(&looping, &looping, Relation::Strong) {
                check_forward(&pairs, Relation::Strong);
            }
            let is_small = proof(&term, &term, Relation::Strong).is_some_and(|pairs| pairs.len() < 12);
            if let Some(pairs) = is_small.then(|| proof(&term, &twice, Relation::Fr)).flatten() {
                check_forward_reverse(&pairs);
            }
        }
    }
}
