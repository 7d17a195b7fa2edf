//! What the engine finds out about steps that have not been taken, and what that costs in memory.

use super::transition;
use crate::engine::{Event, Footprint, Ready, Run};
use crate::net::{Extent, Transition};
use crate::testing::{PlainNet, after, open, take, tokens};

fn labels(run: &Run, transitions: impl IntoIterator<Item = Transition>) -> String {
    let labels = transitions.into_iter().map(|transition| run.net().label(transition).to_string());
    Vec::from_iter(labels).join(" ")
}

#[test]
fn what_is_near_grows_both_ways_until_it_has_its_arcs() {
    // Each of these transitions has three arcs.
    for (arcs, expected) in
        [(6, "c d"), (7, "c d b"), (9, "c d b"), (12, "c d b e"), (99, "c d b e f a g")]
    {
        let mut run = after("a.b.c.d.e.f.g", "a; b; c");
        let (before, enabled) = (tokens(&run), run.enabled());
        let near = run.near(None, &enabled, arcs);
        assert_eq!(labels(&run, near), expected, "{arcs}");
        assert_eq!(tokens(&run), before);
    }
}

#[test]
fn what_is_near_leaves_out_more_arcs_than_anyone_could_follow() {
    let near_count = |model: &str| {
        let mut run = open(model);
        let enabled = run.enabled();
        run.near(None, &enabled, 0).len()
    };
    let threads = |count| vec!["b"; count].join(" | ");
    // The limit is 240 arcs. With its own place and its key place, `a` has two more than threads.
    assert_eq!(near_count(&threads(100)), 81);
    assert_eq!([238, 239].map(|count| near_count(&format!("a.({})", threads(count)))), [1, 0]);
}

#[test]
fn with_values_the_net_has_what_some_run_fires() {
    let part = |steps, extent| {
        let mut run = after("get(x:0..1).'put(x).end", steps);
        let subnet = run.game_mut().subnet(extent).unwrap();
        let fired = labels(&run, subnet.flows.iter().map(|flow| flow.transition));
        (fired, subnet.frontier.len(), subnet.is_cut)
    };
    let whole = "get(0) get(1) 'put(0) end 'put(1) end";
    assert_eq!(part("get(1)", Extent::Whole), (whole.to_owned(), 0, false));
    assert_eq!(part("", Extent::Depth(1)), ("get(0) get(1)".to_owned(), 2, true));
    assert_eq!(part("get(1)", Extent::Ahead(1)), ("get(1) 'put(1)".to_owned(), 1, true));
}

#[test]
fn a_recursive_model_is_finite_if_its_values_end_the_recursion() {
    assert!(open("C(n) = if n < 3 then 'put(n).C(n + 1); get(x:0..1).C(x)").game().is_finite());
    assert!(!open("A = get(x:0..0).A; A").game().is_finite());
}

#[test]
fn the_values_of_two_inputs_add_up() {
    assert_eq!(open("a(x:0..1000) | b(x:0..1000)").every_move().unwrap().len(), 2_002);
}

#[test]
fn an_event_names_an_input_by_its_rank_and_its_value() {
    let mut run = open("a | get(x:0..2)");
    let event = Event::Input { rank: 0, choice: 2 }.shifted(1);
    let found = Ready::of(run.game()).transition(run.game_mut(), event);
    assert_eq!(found, Some(transition(&mut run, "get(2)")));
}

#[test]
fn a_footprint_counts_only_what_the_net_gains_and_each_gain_alike() {
    let cycle = PlainNet { initial: vec![1], arcs: vec![[vec![1], vec![1]]] }.pnml();
    for model in ["A = a.A; A", &cycle] {
        let mut run = after(model, "a; a");
        let mut footprint = Footprint::since(run.game());
        assert_eq!(footprint.bytes(run.game()), 0);
        let mut after_a_step = || {
            take(&mut run, "a");
            footprint.bytes(run.game())
        };
        let first = after_a_step();
        assert!((100..1_000).contains(&first), "{first}");
        assert_eq!([after_a_step(), after_a_step()], [2 * first, 3 * first]);
    }
}

#[test]
fn an_event_that_takes_more_batches_has_a_larger_footprint() {
    let bytes = |places| {
        let arcs = vec![[vec![1; places], vec![1; places]]];
        let mut run = open(&PlainNet { initial: vec![1; places], arcs }.pnml());
        let mut footprint = Footprint::since(run.game());
        take(&mut run, "a; a");
        footprint.bytes(run.game())
    };
    assert!(bytes(1) < bytes(2));
}
