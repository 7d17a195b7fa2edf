//! The configurations of the event structure are the executions of the net.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::search::Bound;
use crate::engine::Run;
use crate::net::{Direction, Move, Transition};
use crate::testing::{self, PlainNet, finite_term, plain_net, seeded, skip};

type Configuration = BTreeSet<usize>;

fn structure(text: &str, depth: Option<usize>) -> EventStructure {
    EventStructure::of(&testing::open(text), depth, &mut |_| Ok(())).unwrap()
}

/// Each configuration with what it can undo, by the definitions alone. `None` if they are many.
fn configurations(structure: &EventStructure) -> Option<BTreeMap<Configuration, Configuration>> {
    let (conflicts, prevents) = (structure.relations.conflicts().ok()?, structure.prevents());
    let (mut found, mut all) = (IndexSet::from_iter([Configuration::new()]), BTreeMap::new());
    while let Some(done) = found.get_index(all.len()).cloned() {
        for event in (0..structure.events.len()).filter(|event| !done.contains(event)) {
            let is_free = done
                .iter()
                .all(|&other| !conflicts.contains(&[other.min(event), other.max(event)]));
            let mut bundles =
                structure.relations.bundles.iter().filter(|bundle| bundle.event == event);
            if is_free
                && bundles.all(|bundle| bundle.causes.iter().any(|cause| done.contains(cause)))
            {
                found.insert(done.iter().copied().chain([event]).collect());
            }
        }
        let is_unprevented =
            |&event: &usize| done.iter().all(|&other| !prevents.contains(&[other, event]));
        all.insert(done.clone(), done.iter().copied().filter(is_unprevented).collect());
        if found.len() > 1_500 {
            return None;
        }
    }
    Some(all)
}

/// The same by firing, in a marking whose net has the ids of the structure.
fn executions(structure: &EventStructure) -> BTreeMap<Configuration, Configuration> {
    let number =
        |wanted: &Transition| structure.events.iter().position(|event| event == wanted).unwrap();
    let (mut game, mut all) = (structure.run.copy_of_game(), BTreeMap::new());
    let mut pending = vec![Vec::<Move>::new()];
    while let Some(way) = pending.pop() {
        let done = Configuration::from_iter(way.iter().map(|step| number(&step.transition)));
        let (forward, back) = game
            .peek(&way, |game| (game.forward(), game.enabled(Direction::Reverse).clone()))
            .unwrap();
        if all.insert(done, back.iter().map(number).collect()).is_none() {
            pending.extend(
                forward.into_iter().map(|next| [&way[..], &[Move::forward(next)]].concat()),
            );
        }
    }
    all
}

/// The labels that can be done in a row, up to so many, with the file's transitions as labels.
fn traces(run: &Run, most: usize) -> BTreeSet<Vec<String>> {
    let (mut game, mut all) = (run.copy_of_game(), BTreeSet::new());
    let mut pending = vec![Vec::<Move>::new()];
    while let Some(way) = pending.pop() {
        let name = |step: &Move| game.net().full_name(step.transition)[..2].to_owned();
        all.insert(way.iter().map(name).collect());
        if way.len() < most {
            let forward = game.peek(&way, |game| game.forward()).unwrap().into_iter();
            pending.extend(forward.map(|next| [&way[..], &[Move::forward(next)]].concat()));
        }
    }
    all
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_configurations_of_a_term_are_its_executions(text in finite_term()) {
        let structure = structure(&text, None);
        let Some(expected) = configurations(&structure) else { return skip("too many configurations") };
        let happening = BTreeSet::from_iter(expected.keys().flatten());
        prop_assert_eq!(happening.len(), structure.events.len());
        prop_assert_eq!(executions(&structure), expected);
    }

    #[test]
    fn those_of_a_net_are_the_executions_of_its_unfolding(net in plain_net()) {
        let run = testing::open(&net.pnml());
        let depth = if run.game().can_repeat() { Some(3) } else { None };
        let small = |depth| {
            EventStructure::of(&run, depth, &mut |_| Ok(()))
                .ok()
                .filter(|structure| structure.events.len() < 30)
        };
        let Some(structure) =
            small(Some(1)).and_then(|_| small(Some(2))).and_then(|_| small(depth))
        else {
            return skip("too large an unfolding");
        };
        let Some(expected) = configurations(&structure) else { return skip("too many configurations") };
        prop_assert_eq!(executions(&structure), expected);
        // Three steps never go deeper than three causes in a row.
        let (mut plain, mut pending) = (BTreeSet::new(), vec![(Vec::new(), net.initial.clone())]);
        while let Some((trace, tokens)) = pending.pop() {
            for transition in 0..net.arcs.len() {
                if trace.len() < 3 && let Some(next) = net.fire(&tokens, transition) {
                    pending.push(([&trace[..], &[format!("t{transition}")]].concat(), next));
                }
            }
            plain.insert(trace);
        }
        prop_assert_eq!(traces(&structure.run, 3), plain);
    }
}

#[test]
fn a_transition_that_can_never_fire_is_no_event() {
    // Only the i-th a can meet the i-th 'a.
    let (left, right) = ("a.".repeat(40), "'a.".repeat(40));
    assert_eq!(structure(&format!("({left}0 | {right}0)\\a"), None).events.len(), 40);
    // Each waits for the other.
    assert_eq!(structure("(a.'b | b.'a)\\{a,b}", None).events, []);
    // Both branches of one choice would be needed.
    assert_eq!(structure("(('a + 'b) | a.b.c)\\{a,b}", None).events.len(), 1);
}

#[test]
fn a_broken_invariant_is_an_error_and_no_cut() {
    let broken = || Bound::from(Halt::internal_for_test());
    let found = EventStructure::of(&testing::open("a.b"), None, &mut |_| Err(broken()));
    assert_eq!(found.err(), Some(broken()));
    assert_eq!(
        at_usual_depth(|depth| if depth == 3 { Err(broken()) } else { Ok(()) }),
        Err(broken())
    );
}

#[test]
fn a_wide_term_needs_no_search_of_its_markings() {
    let threads = Vec::from_iter((0..200).map(|pair| format!("a{pair}.b | 'a{pair}")));
    assert_eq!(structure(&threads.join(" | "), None).events.len(), 800);
}

#[test]
fn two_tokens_let_any_two_of_three_transitions_fire() {
    let net = PlainNet { initial: vec![2], arcs: vec![[vec![1], vec![0]]; 3] };
    let all = configurations(&structure(&net.pnml(), None)).unwrap();
    assert_eq!((all.len(), all.keys().map(BTreeSet::len).max()), (16, Some(2)));
}
