//! What the marks of a figure stand for.

use proptest::prelude::*;
use serde_json::json;

use super::{Detail, Diagram, Figure, Ink, Mark, Primitive, RowOrder, Shown, spot};
use crate::analysis::events::EventStructure;
use crate::analysis::space::Exploration;
use crate::base::search::{Lts, Minimisation, Quotient};
use crate::engine::{Naming, Run};
use crate::export::{Explored, FigureFormat, Referent, StateLabels, figure, usual_subnet};
use crate::net::Subnet;
use crate::syntax::term::History;
use crate::testing::{after, finite_term, model, open, plain_net, seeded, wandered};

/// The marks of `figure` stand for all of `wanted`, and for nothing else.
fn assert_stands_for(figure: &Figure, wanted: impl IntoIterator<Item = Referent>) {
    let wanted = Vec::from_iter(wanted);
    let found = Vec::from_iter(figure.marks.iter().filter_map(|mark| mark.referent));
    for referent in &wanted {
        assert!(found.contains(referent), "no mark stands for {referent:?}");
    }
    for referent in &found {
        assert!(wanted.contains(referent), "{referent:?} is not in the picture");
    }
}

fn elements(subnet: &Subnet) -> impl Iterator<Item = Referent> {
    let places = subnet.places.values().map(|&place| Referent::Place(place));
    places.chain(subnet.flows.iter().map(|flow| Referent::Transition(flow.transition)))
}

/// Each mark of a net is a part of something: a circle of a place, and an arc of a transition.
fn check_net(mut run: Run, detail: Detail) {
    let (subnet, _) = usual_subnet(&mut run).unwrap();
    let figure = Figure::of_net(&run, &subnet, detail).unwrap();
    assert_stands_for(&figure, elements(&subnet));
    for mark in &figure.marks {
        match (&mark.primitive, mark.referent.unwrap()) {
            (Primitive::Circle { .. }, referent) => assert!(matches!(referent, Referent::Place(_))),
            (Primitive::Arrow { .. }, referent) => {
                assert!(matches!(referent, Referent::Transition(_)))
            }
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn each_place_and_transition_of_a_term_has_marks(term in finite_term(), seed: u64) {
        for naming in [Naming::Exact, Naming::Components] {
            check_net(wandered(&term, seed, 3), Detail { naming, ..Detail::ALL });
        }
    }

    #[test]
    fn each_action_among_the_causes_has_marks(term in finite_term(), seed: u64) {
        let run = wandered(&term, seed, 6);
        let diagram = Diagram::of(&run, &run.actions().collect(), &[], RowOrder::Packed);
        let actions = Vec::from_iter(run.actions().map(Referent::Transition));
        for naming in [Naming::Exact, Naming::Components] {
            assert_stands_for(&Figure::of_causes(&run, &diagram, naming), actions.clone());
        }
    }

    #[test]
    fn each_state_has_marks_in_every_kind_of_state_graph(text in model()) {
        let run = open(&text);
        for (history, labels) in [(History::Forgotten, StateLabels::Numbers), (History::Kept, StateLabels::Terms)] {
            let (mut found, mut whole) = (Exploration::of(&run, history).unwrap(), Lts::default());
            let is_whole = found.run(25, Some(&mut whole), &mut |_| Ok(())).is_ok();
            whole.pad(found.census.states);
            let minimal = Quotient::of(&whole, Minimisation::Weak, &mut |_| Ok(())).unwrap();
            for quotient in [None, is_whole.then_some(&minimal)] {
                let count = quotient.map_or(whole.len(), |quotient| quotient.lts.len());
                let mut graph = Explored { run: &run, found: &mut found, history, whole: &whole, quotient, labels: Some(labels) };
                let drawn = graph.figure().unwrap();
                // Each step has one label, on a patch of paper.
                let is_label = |mark: &&Mark| matches!(mark.primitive, Primitive::Box { ink: Ink::Paper, .. });
                let steps = (0..drawn.marks.iter().filter(is_label).count()).map(Referent::Step);
                assert_stands_for(&drawn, (0..count).map(Referent::State).chain(steps));
                prop_assert!(!figure(&drawn, FigureFormat::Svg).unwrap().contains("NaN"));
            }
        }
    }

    #[test]
    fn each_place_and_transition_of_a_file_has_marks(net in plain_net()) {
        // Reversing transitions have no positions, so with them the net is set in rows.
        for reverses in [Shown::No, Shown::Yes] {
            check_net(open(&net.pnml()), Detail { reverses, ..Detail::ALL });
        }
    }
}

#[test]
fn an_arc_stands_for_the_transition_that_it_touches() {
    let mut run = after("a.b | 'a", "a");
    let (subnet, _) = usual_subnet(&mut run).unwrap();
    let figure = Figure::of_net(&run, &subnet, Detail { reverses: Shown::No, ..Detail::ALL });
    let marks = figure.unwrap().marks;
    for flow in &subnet.flows {
        let referent = Some(Referent::Transition(flow.transition));
        let parts = marks.iter().filter(|mark| mark.referent == referent);
        let arcs = parts.filter(|mark| matches!(mark.primitive, Primitive::Arrow { .. }));
        assert_eq!(arcs.count(), flow.pre.len() + flow.post.len());
    }
}

#[test]
fn each_event_of_a_structure_has_marks() {
    let structure = EventStructure::of(&open("a.(b + c) | 'a"), None, &mut |_| Ok(())).unwrap();
    let events = structure.events.iter().map(|&event| Referent::Transition(event));
    assert_stands_for(&Figure::of_events(&structure, Shown::Yes).unwrap(), events);
}

#[test]
fn each_state_and_step_of_a_chart_has_marks() {
    let (run, history) = (open("a | b"), History::Forgotten);
    let mut found = Exploration::of(&run, history).unwrap();
    let mut lts = Lts::default();
    found.run(100, Some(&mut lts), &mut |_| Ok(())).unwrap();
    let mut graph = Explored {
        run: &run,
        found: &mut found,
        history,
        whole: &lts,
        quotient: None,
        labels: None,
    };
    let figure = graph.figure().unwrap();
    assert_stands_for(&figure, (0..4).map(Referent::State).chain((0..4).map(Referent::Step)));
}

#[test]
fn a_mark_is_one_flat_object_in_json() {
    let (mut figure, ink) = (Figure::default(), Ink::Key);
    figure
        .add(Referent::State(3), [Primitive::Circle { centre: spot(1.0, 2.0), radius: 8.0, ink }]);
    let circle = json!({
        "kind": "circle", "centre": {"x": 1.0, "y": 2.0}, "radius": 8.0, "ink": "key",
        "referent": Referent::State(3),
    });
    assert_eq!(json!(figure), json!({"size": {"x": 0.0, "y": 0.0}, "marks": [circle]}));
}
