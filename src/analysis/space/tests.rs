mod transactions;

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::exploration::{Census, Exploration};
use crate::analysis::verify::verify;
use crate::base::id::Id;
use crate::base::search::{Bound, Lts, State};
use crate::engine::{Ready, Standstill};
use crate::net::{Direction, Move};
use crate::syntax::term::History;
use crate::testing::{finite_term, model, open, seeded, skip, wander};

fn numbers(census: &Census) -> [usize; 4] {
    [census.states, census.transitions, census.deadlocks.len(), census.terminated]
}

/// States, transitions, deadlocks and terminated states.
fn counts(text: &str, history: History) -> [usize; 4] {
    let mut found = Exploration::of(&open(text), history).unwrap();
    found.run(500, None, &mut |_| Ok(())).unwrap();
    numbers(&found.census)
}

#[test]
fn recursion_through_parallels_and_scopes_is_finite() {
    for (text, expected) in [
        ("A = a.A", [1, 1, 0, 0]),
        ("A = a.(0 | A)", [1, 1, 0, 0]),
        ("A = a.(A\\b)", [2, 2, 0, 0]),
        ("A = a.(A[b/a])", [2, 2, 0, 0]),
        ("A = a.(A[b/a,a/b])", [2, 2, 0, 0]),
        ("A = a.((A\\b)[c/d] | 0)", [2, 2, 0, 0]),
        ("a | a", [3, 2, 0, 1]),
        ("a + a", [2, 1, 0, 1]),
        ("a.(b\\b) + c", [3, 2, 1, 1]),
        ("(a | b) + c", [4, 5, 0, 1]),
    ] {
        assert_eq!(counts(text, History::Forgotten), expected, "{text}");
    }
}

#[test]
fn a_search_that_is_stopped_goes_on_where_it_was() {
    let text = "(a.b | 'a.c | d + 'a)\\a";
    for history in [History::Forgotten, History::Kept] {
        let mut found = Exploration::of(&open(text), history).unwrap();
        while found.run(500, None, &mut |_| Err(Bound::Interrupted)).is_err() {}
        assert_eq!(numbers(&found.census), counts(text, history));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_state_has_the_moves_that_the_net_has_there(text in model(), seed: u64) {
        let mut run = open(&text);
        let mut space = Exploration::of(&run, History::Forgotten).unwrap().space;
        assert_eq!(space.locate(run.game()), Ok(State::new(0)));
        wander(&mut run, seed, 8, |run, _| {
            let (here, mut edges) = (space.locate(run.game()).unwrap(), Vec::new());
            space.budget().grant(usize::MAX);
            space.successors(here, &mut edges).unwrap();
            let ready = Ready::of(run.game());
            let by_rules = BTreeSet::from_iter(edges.into_iter().map(|edge| {
                (ready.transition(run.game_mut(), edge.event).unwrap(), space.label(edge.label), edge.target)
            }));
            let by_net = run.game().enabled(Direction::Forward).clone().into_iter().map(|transition| {
                let to = run.game_mut().peek(&[Move::forward(transition)], |game| space.locate(game)).unwrap().unwrap();
                (transition, run.net().label(transition).observed().to_string(), to)
            });
            assert_eq!(by_rules, by_net.collect());
            assert_eq!(space.is_terminated(here), run.standstill() == Some(Standstill::Finished));
        });
    }

    #[test]
    fn the_markings_are_those_of_the_token_game(text in finite_term()) {
        let report = verify(&open(&text), None, 500, &mut |_| Ok(())).unwrap();
        if report.cut.is_some() {
            return skip("too many markings");
        }
        prop_assert_eq!(&counts(&text, History::Kept)[..2], [report.markings, report.firings[0]]);
    }
}

#[test]
fn a_search_that_is_stopped_at_every_state_goes_on_to_the_same_graph() {
    let run = open("A = a.b.A + c; B = 'a.(d | 'b.B); (A | B)\\{a, b} | e.f");
    for history in [History::Forgotten, History::Kept] {
        let explore = |answer: Result<(), Bound>| {
            let (mut search, mut graph) = (Exploration::of(&run, history).unwrap(), Lts::default());
            let mut stops = 0;
            while search.run(200, Some(&mut graph), &mut |_| answer.clone())
                == Err(Bound::Interrupted)
            {
                stops += 1;
            }
            (stops, Vec::from_iter(graph.triples()))
        };
        let ((none, whole), (stops, resumed)) = (explore(Ok(())), explore(Err(Bound::Interrupted)));
        assert!(none == 0 && stops > 20, "{stops}");
        assert_eq!(whole, resumed);
    }
}
