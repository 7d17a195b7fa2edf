//! Small nets from files, with answers that can be worked out on paper.

use super::obstacles::{refused, why_not};
use super::{forward, reverse, transition};
use crate::base::id::IndexSet;
use crate::engine::{ModelKind, Operation, Ready, Run, UnfoldedMarking};
use crate::net::{Direction, KeyPlaces, Label, Move, Place, Transition};
use crate::syntax::term::Notation;
use crate::testing::{after, open, reversed, take};

/// A net in PNML, from its initial tokens and its transitions: `a: p p -> q`. A place is written
/// once for each token, and places are numbered as they first appear.
fn net(initial: &str, transitions: &[&str]) -> String {
    let count = |side: &str, place| side.split_whitespace().filter(|&other| other == place).count();
    let mut places = IndexSet::from_iter(initial.split_whitespace());
    let mut rest = String::new();
    for transition in transitions {
        let (name, arcs) = transition.split_once(':').unwrap();
        let (pre, post) = arcs.split_once("->").unwrap();
        rest += &format!("<transition id='{name}'/>");
        for place in IndexSet::from_iter(pre.split_whitespace().chain(post.split_whitespace())) {
            places.insert(place);
            let arcs = [(place, name, count(pre, place)), (name, place, count(post, place))];
            for (from, to, weight) in arcs.into_iter().filter(|&(_, _, weight)| weight > 0) {
                rest += &format!("<arc source='{from}' target='{to}' weight='{weight}'/>");
            }
        }
    }
    let place = |name| format!("<place id='{name}' initialMarking='{}'/>", count(initial, name));
    format!(
        "<pnml><net id='n'>{}{rest}</net></pnml>",
        String::from_iter(places.into_iter().map(place))
    )
}

/// An unravel net, in which `c` follows `a`, and `b` and `d` stand apart.
fn unravel_net() -> String {
    net("p q r", &["a: p -> s", "b: q ->", "c: s ->", "d: r ->"])
}

/// It is run as its unfolding: three tokens pass `a`, and then `b`.
fn pipeline() -> String {
    net("p p p", &["a: p -> q", "b: q -> r"])
}

fn unfolded(run: &Run) -> &UnfoldedMarking {
    let ModelKind::Unfolded(marking) = run.game().kind() else { panic!("it is not unfolded") };
    marking
}

fn keys(run: &Run) -> Vec<u32> {
    run.done().map(|(key, _)| key.0).collect()
}

#[test]
fn an_unravel_net_reads_causes_off_its_arcs() {
    let mut run = after(&unravel_net(), "a; b; c");
    assert!(!run.game().can_repeat() && run.game().is_finite());
    let [a, c] = ["a", "c"].map(|label| transition(&mut run, label));
    assert_eq!((run.game().causes(c), run.game().consequences(a)), (vec![a], vec![c]));
    assert_eq!(
        refused(&mut run, Operation::Fire(Move::reverse(a))),
        "undo c [3] first, because it depends on this action"
    );
    take(&mut run, "rollback a");
    assert_eq!(keys(&run), [2]);
}

#[test]
fn a_long_chain_in_an_unravel_net_is_rolled_back_whole() {
    let chain = Vec::from_iter((0..1_010).map(|at| format!("t{at}: p{at} -> p{}", at + 1)));
    let mut run = open(&net("p0", &Vec::from_iter(chain.iter().map(String::as_str))));
    while let Some(&next) = run.game().forward().first() {
        run.perform(Operation::Fire(Move::forward(next))).unwrap();
    }
    assert_eq!(run.future(Transition::numbered(0)).len(), chain.len());
}

#[test]
fn moves_are_listed_in_the_order_of_the_file() {
    assert_eq!(forward(&after(&unravel_net(), "a")), ["b", "c", "d"]);
    let run = after(&pipeline(), "a; a");
    let mut transitions = run.game().forward();
    transitions.reverse();
    run.sort(Direction::Forward, &mut transitions);
    let takes =
        transitions.into_iter().map(|event| run.words(Notation::Ascii).tokens(event).unwrap());
    assert_eq!(Vec::from_iter(takes), ["p", "q from a [1]", "q from a [2]"]);
    assert_eq!(run.names_for(&run.enabled()), ["a", "b@1", "b@2", "a@1", "a@2"]);
}

#[test]
fn an_irreversible_transition_fires_and_pins_its_cause() {
    let mut run = reversed(&unravel_net(), &["c"], KeyPlaces::Kept);
    take(&mut run, "a; b; c");
    assert_eq!(reverse(&run), ["b"]);
    let [a, c] = ["a", "c"].map(|label| transition(&mut run, label));
    assert_eq!(
        refused(&mut run, Operation::Rollback(a)),
        "it is a cause of c [3], which is irreversible"
    );
    assert_eq!([a, c].map(|done| run.has_reverse(done)), [true, false]);
}

#[test]
fn a_refusal_names_the_place_that_lacks_tokens() {
    assert_eq!(why_not(&mut open(&unravel_net()), "c"), "the place `s` has no token");
    let mut run = open(&net("p p q", &["a: p p q q ->", "b: p -> p"]));
    assert_eq!(why_not(&mut run, "a"), "the place `q` has too few tokens");
}

#[test]
fn an_event_fires_once_and_only_with_the_very_tokens_that_it_takes() {
    let mut run = after(&pipeline(), "a; a; b@1");
    let [first, _, taker] = Vec::from_iter(run.actions())[..] else { panic!() };
    let fire = |event| Operation::Fire(Move::forward(event));
    assert_eq!(refused(&mut run, fire(first)), "it is already done, as a [1]");
    take(&mut run, "rollback [1]");
    // The place has a token, but of another maker.
    assert_eq!(run.game().tokens(Place::numbered(1)), 1);
    refused(&mut run, fire(taker));
}

#[test]
fn the_ways_of_a_move_are_its_enabled_events() {
    let run = after(&pipeline(), "a; a; a; b@1");
    let [a, b] = [0, 1].map(Transition::numbered);
    let moves = [Move::forward(a), Move::forward(b), Move::reverse(a), Move::reverse(b)];
    assert_eq!(moves.map(|step| unfolded(&run).ways(step, 9).len()), [0, 2, 2, 1]);
    assert_eq!(unfolded(&run).ways(Move::forward(b), 1).len(), 1);
    assert!(!run.has_reverse(a));
}

#[test]
fn exactly_as_many_ways_as_are_listed_are_no_crowd() {
    let model = net("", &["a: -> p", "b: -> q", "c: p q ->"]);
    let mut run = open(&model);
    let fire = |run: &mut Run, number, times| {
        for _ in 0..times {
            let event = unfolded(run).ways(Move::forward(Transition::numbered(number)), 1)[0];
            run.perform(Operation::Fire(Move::forward(event))).unwrap();
        }
    };
    fire(&mut run, 0, 25);
    fire(&mut run, 1, UnfoldedMarking::MOST_WAYS / 25);
    assert_eq!(run.words(Notation::Ascii).crowding(), None);
    fire(&mut run, 0, 1);
    assert_eq!(run.game().crowded(), [Transition::numbered(2)]);
    assert!(
        run.words(Notation::Ascii)
            .crowding()
            .unwrap()
            .starts_with("c can take tokens in too many ways.")
    );
}

/// What a seed gives depends on the draws, so they must stay as they are.
#[test]
fn a_random_event_draws_its_transition_and_then_the_age_of_its_tokens() {
    let run = after(&pipeline(), "a; a; a");
    for (draws, token) in [
        (&[(0, 1), (0, 3)][..], "q from a [1]"),
        (&[(0, 1), (1, 3), (1, 2)], "q from a [2]"),
        (&[(0, 1), (2, 3), (0, 2)], "q from a [3]"),
    ] {
        let mut draws = draws.iter();
        let mut below = |bound| {
            let &(drawn, expected_bound) = draws.next().unwrap();
            assert_eq!(bound, expected_bound);
            drawn
        };
        let event = run.game().any(Direction::Forward, &mut below).unwrap();
        assert_eq!(run.words(Notation::Ascii).tokens(event).unwrap(), token);
    }
}

#[test]
fn an_event_is_found_again_in_another_copy_of_its_net() {
    let run = after(&pipeline(), "a; a; b@2");
    let mut other = after(&pipeline(), "a; b; undo; undo");
    for event in run.actions() {
        let same = other.game_mut().adopt(run.game(), event).unwrap();
        other.perform(Operation::Fire(Move::forward(same))).unwrap();
    }
    let last = other.actions().next_back().unwrap();
    assert_eq!(other.words(Notation::Ascii).tokens(last).unwrap(), "q from a [2]");
    assert_eq!(other.game_mut().find("b"), Some(Transition::numbered(1)));
}

#[test]
fn each_way_to_fire_has_a_name_that_a_search_can_follow() {
    let mut run = after(&pipeline(), "a; a");
    let (ready, enabled) = (Ready::of(run.game()), run.game().forward());
    let events = ready.events(run.game(), &enabled);
    let found = events.into_iter().map(|event| ready.transition(run.game_mut(), event).unwrap());
    assert_eq!(Vec::from_iter(found), enabled);
}

#[test]
fn an_unfolding_is_finite_if_the_tokens_run_out() {
    assert!(open(&pipeline()).game().is_finite());
    assert!(!open(&net("p", &["a: p -> p"])).game().is_finite());
}

#[test]
fn without_keys_tokens_have_no_makers_and_an_undo_takes_the_latest_firing() {
    let mut run = reversed(&pipeline(), &[], KeyPlaces::Dropped);
    assert!(run.game().is_without_history() && !open(&pipeline()).game().is_without_history());
    let undo_a = Move::reverse(Transition::numbered(0));
    assert_eq!(unfolded(&run).ways(undo_a, 1), []);
    take(&mut run, "a; a; undo a");
    assert_eq!(keys(&run), [1]);
    let counts =
        |place| Vec::from_iter(run.game().batches(Place::numbered(place)).map(|batch| batch.count));
    assert_eq!([0, 1, 2].map(counts), [vec![2], vec![1], vec![]]);
    take(&mut run, "undo a");
    assert_eq!((keys(&run), reverse(&run)), (vec![], vec![]));
}

#[test]
fn without_keys_a_token_lets_one_undo_what_never_fired() {
    let mut run = reversed(&net("q q", &["a: p -> q"]), &[], KeyPlaces::Dropped);
    take(&mut run, "undo a");
    assert_eq!([0, 1].map(|place| run.game().tokens(Place::numbered(place))), [1, 1]);
}

#[test]
fn a_stuck_net_says_how_many_tokens_wait() {
    for (initial, words) in
        [("p", "no step is possible from p"), ("p p", "the tokens in p cannot move")]
    {
        let run = open(&net(initial, &["a: p q ->"]));
        let said = run.words(Notation::Ascii).standstill(&run.standstill().unwrap());
        assert_eq!(said, format!("Deadlock: {words}."));
    }
}

#[test]
fn a_label_that_looks_like_an_output_fits_only_as_it_is_written() {
    let pattern = open(&unravel_net()).pattern("'a");
    assert!(pattern.fits(Label::In("'a")));
    assert!(!pattern.fits(Label::In("a")));
}
