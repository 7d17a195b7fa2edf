//! The relations that are printed as proofs, read back and held against the definitions.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::analysis::compare::{Sides, compare};
use crate::analysis::space::{Exploration, StateGraph, StateText};
use crate::base::id::Id;
use crate::base::search::{Bounds, State};
use crate::engine::{Operation, Run};
use crate::net::{Move, Transition};
use crate::syntax::logic::{Relation, Symmetry};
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
    for (pair, side) in runs.iter().flat_map(|pair| sides.clone().map(move |side| (pair, side))) {
        for step in forward(&pair[side]) {
            let reached = state(&after(&pair[side], step), &pair[side]);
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
                targets.iter().any(|own| pairs.contains(own)) || targets.iter().any(is_respelled)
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
        crate::analysis::compare::proof(&mut sides, relation, both, bounds, &mut |_| Ok(()))
            .ok()?
            .remove(0)
            .pairs,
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
