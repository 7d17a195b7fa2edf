//! The nets of small terms, worked out from the paper's five constructions (section 4.1).

use super::{
    Extent, Net, Operator, Place, Purpose, Spelling, Subnet, Termination, Transition, Unfolding,
};
use crate::base::limit::Limit;
use crate::testing::{after, open, setup};

fn net_of(term: &str) -> (Unfolding, Subnet) {
    let mut run = open(term);
    let subnet = run.game_mut().subnet(Extent::Whole).unwrap();
    (run.term().unwrap().net.clone(), subnet)
}

/// A place by the action of its prefix, or `0`. A choice place is `a#b`, and a key place `key`.
fn called(net: &Unfolding, place: Place) -> String {
    let action = |prefix| net.label_of(net.action(prefix));
    match place {
        Place::Process(node) if net[node].kind == Operator::Nil => "0".to_owned(),
        Place::Process(prefix) => action(prefix).to_string(),
        Place::Choice(left, right) => format!("{}#{}", action(left), action(right)),
        Place::Key(_) => "key".to_owned(),
    }
}

fn all_called(net: &Unfolding, places: impl Iterator<Item = Place>) -> String {
    Vec::from_iter(places.map(|place| called(net, place))).join(" ")
}

/// The initial marking, and then each transition with its arcs, sorted.
fn encoded(term: &str) -> Vec<String> {
    let (net, subnet) = net_of(term);
    let with_arcs = |transition| {
        let preset = all_called(&net, net.preset(transition));
        let postset = all_called(&net, net.postset(transition));
        format!("{}: {preset} -> {postset}", net.label(transition))
    };
    let mut lines = Vec::from_iter(subnet.flows.iter().map(|flow| with_arcs(flow.transition)));
    lines.sort();
    lines.insert(0, all_called(&net, net.initial_marking(net.root())));
    lines
}

#[test]
fn nil_is_one_marked_place() {
    assert_eq!(encoded("0"), ["0"]);
}

#[test]
fn a_prefix_marks_what_follows_it_and_its_key_place() {
    assert_eq!(encoded("a.(b | c)"), ["a", "a: a -> b c key", "b: b -> 0 key", "c: c -> 0 key"]);
}

#[test]
fn a_synchronisation_has_the_arcs_of_both_partners_and_one_key_place() {
    assert_eq!(
        encoded("a.b | 'a"),
        ["a 'a", "'a: 'a -> 0 key", "a: a -> b key", "b: b -> 0 key", "tau(a): a 'a -> b 0 key"]
    );
}

#[test]
fn a_summand_takes_the_places_of_the_others_and_is_no_partner_for_them() {
    assert_eq!(encoded("a + 'a"), ["a 'a", "'a: 'a a -> 0 key", "a: a 'a -> 0 key"]);
}

#[test]
fn a_general_sum_has_a_place_for_each_two_rivals() {
    assert_eq!(
        encoded("(a | b) + c"),
        ["a b c a#c b#c", "a: a a#c -> 0 key", "b: b b#c -> 0 key", "c: c a#c b#c -> 0 key"]
    );
}

#[test]
fn a_restriction_leaves_only_the_synchronisation_inside_it() {
    assert_eq!(encoded("(a | 'a)\\a | a"), ["a 'a a", "a: a -> 0 key", "tau(a): a 'a -> 0 0 key"]);
}

#[test]
fn a_key_place_says_that_it_is_one() {
    let (net, subnet) = net_of("a");
    let purposes = net.postset(subnet.flows[0].transition).map(|place| net.purpose(place));
    assert_eq!(Vec::from_iter(purposes), [Purpose::Own, Purpose::Key]);
}

#[test]
fn only_a_restricted_prefix_can_be_left_waiting() {
    let (net, _) = net_of("((a + b) | c | 0)\\a");
    let places = Box::new(net.initial_marking(net.root()));
    let Termination::NoneWaiting(waiting) = net.termination(places) else { panic!() };
    let presets = waiting.into_iter().map(|preset| all_called(&net, preset.into_iter()));
    assert_eq!(Vec::from_iter(presets), ["a b"]);
}

#[test]
fn the_estimate_for_names_counts_their_paths_and_is_never_too_high() {
    let (net, subnet) = net_of("first.second.third");
    let places = || subnet.places.iter().map(|(_, &place)| place);
    let spelled: usize = places().map(|place| net.place_name(place, Spelling::Exact).len()).sum();
    let estimate = net.name_bytes(&mut places());
    assert!("firstsecondthird".len() < estimate && estimate <= spelled, "{estimate} of {spelled}");
}

#[test]
fn an_instance_takes_the_place_of_its_input_and_spans_only_itself() {
    let mut net = open("get(x:0..2) | b").term().unwrap().net.clone();
    let input = net.first_prefixes(net.root()).next().unwrap();
    let Some(Transition::Solo(instance)) = net.receiving(input, 1) else { panic!() };
    assert_eq!(Vec::from_iter(net.preset(Transition::Solo(instance))), [Place::Process(input)]);
    assert_eq!(Vec::from_iter(net.span(instance)), [instance]);
}

#[test]
fn scopes_hold_no_place_and_still_count_towards_the_limit() {
    // Each doubling has twice the nodes, from 500.
    let doubled = |times: usize| {
        let doublings = (0..times).map(|level| format!("P{} = P{level} | P{level}; ", level + 1));
        format!("P0 = 0{}; {} P{times}", "\\a".repeat(499), String::from_iter(doublings))
    };
    // The limit is on each region, and not on all that has been unfolded.
    assert_eq!(after(&format!("{} | b.c", doubled(12)), "b").done().len(), 1);
    assert_eq!(setup(&doubled(13)).open().err().unwrap().cause(), Limit::NetSize.to_string());
}
