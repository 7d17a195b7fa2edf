//! The relations that are printed as proofs, read back and held against the definitions.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::on_runs::fired;
use crate::analysis::compare::proof::{Unproved, proof};
use crate::analysis::compare::{Sides, Verdict, compare_by};
use crate::analysis::space::{Exploration, StateGraph, StateText};
use crate::base::id::Id;
use crate::base::search::{Bound, Bounds, State};
use crate::engine::Run;
use crate::net::{Move, Transition};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::History;
use crate::testing::{self, finite_term, model, seeded, skip};

fn read(text: &StateText) -> Run {
    testing::open(&format!("{} {}", text.definitions.join(" "), text.term))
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
    let mut found = Vec::new();
    if relation == Relation::Weak && wanted == "tau" {
        found.push(run.clone());
    }
    for step in forward(run) {
        let (next, seen) = (fired(run, step), label(run, step));
        match relation {
            Relation::Weak if seen == "tau" => found.extend(answers(&next, wanted, relation)),
            Relation::Weak if seen == wanted => found.extend(answers(&next, "tau", relation)),
            _ if seen == wanted => found.push(next),
            _ => {}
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
    for (pair, side) in runs.iter().flat_map(|pair| sides.clone().map(move |side| (pair, side))) {
        for step in forward(&pair[side]) {
            let reached = state(&fired(&pair[side], step), &pair[side]);
            let answers = answers(&pair[1 - side], &label(&pair[side], step), relation);
            let targets = Vec::from_iter(answers.iter().map(|answer| {
                let mut both = [reached.clone(), state(answer, &pair[1 - side])];
                both.rotate_left(side);
                both
            }));
            let is_respelled = |[p, q]: &[StateText; 2]| {
                pairs.iter().any(|[left, right]| is_one_state(left, p) && is_one_state(right, q))
            };
            assert!(
                targets.iter().any(|target| pairs.contains(target))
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
    let pairs = left
        .actions()
        .map(|done| [left.net().full_name(done), right.net().full_name(namesake(done).unwrap())]);
    pairs.collect()
}

/// The same for Phillips and Ulidowski's definition: a move is answered under the same key.
fn check_forward_reverse(pairs: &[[StateText; 2]]) {
    let runs = Vec::from_iter(pairs.iter().map(|pair| pair.each_ref().map(read)));
    let related = BTreeSet::from_iter(runs.iter().map(position));
    for (pair, side) in runs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
        let (attacker, other) = (&pair[side], &pair[1 - side]);
        let mark = |run: &Run, step: Move| {
            (step.direction, label(run, step), run.key_name(step.transition))
        };
        for step in attacker.enabled() {
            let mut answers = other
                .enabled()
                .into_iter()
                .filter(|&answer| mark(other, answer) == mark(attacker, step));
            assert!(answers.any(|answer| {
                let mut both = [fired(attacker, step), fired(other, answer)];
                both.rotate_left(side);
                related.contains(&position(&both))
            }));
        }
    }
}

/// The proof of a relation that must hold. It is `None` only if a side has too many states.
fn proof_of_law(left: &str, right: &str, relation: Relation) -> Option<Vec<[StateText; 2]>> {
    let bounds = Bounds { states: 60, ..Bounds::GAME };
    let mut sides = Sides::of([left, right].map(testing::open), bounds).unwrap();
    let watch = &mut |_| Ok(());
    match compare_by(&mut sides, relation, Symmetry::Equivalence, bounds, watch) {
        Verdict::Equivalent(_) => {}
        Verdict::Unknown(Bound::States(_)) => return None,
        wrong => panic!("{left} and {right} are related by {relation:?}, but: {wrong:?}"),
    }
    let pairs = match proof(&mut sides, relation, Symmetry::Equivalence, bounds, watch) {
        Ok(mut proofs) => proofs.remove(0).pairs,
        Err(Unproved::Bound(Bound::States(_))) => return None,
        Err(why) => panic!("{left} and {right} get no proof of {relation:?}: {why}"),
    };
    // The empty relation is a bisimulation too, and so is one between any other states.
    for (run, text) in sides.runs().into_iter().zip(&pairs[0]) {
        // A keyed term leaves out a `0` in a sum, so it need not read back as the very same state.
        let is_start = if relation.sees_history() {
            read(text).done().len() == 0
        } else {
            is_one_state(&state(run, run), text)
        };
        assert!(is_start, "{left} and {right} start as {text:?}");
    }
    Some(pairs)
}

/// Checks the proof of a law on states, unless it has more than `most` pairs.
fn check_law(
    left: &str,
    right: &str,
    relation: Relation,
    most: usize,
) -> Result<(), TestCaseError> {
    match proof_of_law(left, right, relation) {
        Some(pairs) if pairs.len() <= most => check_forward(&pairs, relation),
        _ => return skip("too many states"),
    }
    Ok(())
}

#[test]
fn the_relations_of_known_laws_are_bisimulations() {
    for (left, right, relation) in [
        ("a | b", "a.b + b.a", Relation::Strong),
        ("(a.c | 'c.b)\\c", "a.b", Relation::Weak),
        ("A = a.a.A; A", "B = a.B; B | B", Relation::Strong),
    ] {
        check_forward(&proof_of_law(left, right, relation).unwrap(), relation);
    }
    check_forward_reverse(&proof_of_law("a | (b + b)", "b | a", Relation::Fr).unwrap());
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_proof_of_strong_is_a_bisimulation(text in model()) {
        check_law(&text, &text, Relation::Strong, usize::MAX)?;
    }

    #[test]
    fn a_proof_of_weak_is_a_weak_bisimulation(term in finite_term()) {
        check_law(&term, &format!("tau.(({term}) + ({term}))"), Relation::Weak, 19)?;
    }

    #[test]
    fn a_proof_of_sim_is_a_simulation(term in finite_term()) {
        let (left, right) = (format!("a.({term}) + a"), format!("a.(({term}) + ({term}))"));
        check_law(&left, &right, Relation::Sim, usize::MAX)?;
    }

    #[test]
    fn a_proof_of_weak_sim_is_a_weak_simulation(term in finite_term()) {
        check_law(&term, &format!("tau.(({term}) + ({term})) + tau"), Relation::WeakSim, 19)?;
    }

    #[test]
    fn a_proof_of_fr_is_a_forward_reverse_bisimulation(term in finite_term()) {
        if proof_of_law(&term, &term, Relation::Strong).is_none_or(|pairs| pairs.len() >= 12) {
            return skip("too many states");
        }
        let pairs = proof_of_law(&term, &format!("({term}) + ({term})"), Relation::Fr);
        check_forward_reverse(&pairs.unwrap());
    }
}
