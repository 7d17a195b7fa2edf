//! Reads the drawn net back from the cells, as an eye would, and holds it against the real one.

use std::collections::BTreeSet;

use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::engine::Naming;
use crate::export::draw::{Detail, Element, Shown};
use crate::net::Place;
use crate::rccs::ProofSystem;
use crate::syntax::term::{History, Notation};
use crate::testing::{model, seeded, wandered};
use crate::ui::app::views::{Depiction, Views};
use crate::ui::terminal::panel::{inner, paint_panel, room_of};
use crate::ui::terminal::targets::Targets;
use crate::work::session::Session;
use crate::work::view::View;

type Cell = (i32, i32);

const WAYS: [(Cell, &str); 4] =
    [((0, -1), "│╰╯├┤┴┼▲▼"), ((0, 1), "│╭╮├┤┬┼▲▼"), ((-1, 0), "─╮╯┤┬┴┼"), ((1, 0), "─╭╰├┬┴┼")];

/// All cells that lines join to `start`, and the cells without a line at which they end.
fn follow(start: Cell, glyph: impl Fn(Cell) -> char) -> (BTreeSet<Cell>, BTreeSet<Cell>) {
    let (mut joined, mut ends, mut pending) =
        (BTreeSet::from([start]), BTreeSet::new(), vec![start]);
    while let Some(cell) = pending.pop() {
        for (way, &((dx, dy), _)) in
            WAYS.iter().enumerate().filter(|(_, way)| way.1.contains(glyph(cell)))
        {
            let mut next = (cell.0 + dx, cell.1 + dy);
            // A level line passes under upright ones.
            while dx != 0 && glyph(next) == '│' {
                next.0 += dx;
            }
            if !WAYS[way ^ 1].1.contains(glyph(next)) {
                ends.insert(next);
            } else if joined.insert(next) {
                pending.push(next);
            }
        }
    }
    (joined, ends)
}

fn check(text: &str, seed: u64, detail: Detail) {
    let (mut session, mut views) = (Session::new(None, wandered(text, seed, 5)), Views::default());
    let (naming, notation) = (detail.naming, Notation::Unicode);
    let depiction = Depiction {
        history: History::Forgotten,
        system: ProofSystem::Rccs,
        view: View::Net,
        notation,
        detail,
        naming,
        asked: Some(naming),
        can_zoom: false,
    };
    let mut draw = |views: &mut Views, area| {
        let mut buffer = Buffer::empty(area);
        let room = room_of(inner(area));
        let (panel, _) = views.panel(&mut session, depiction, room);
        paint_panel(&panel, area, &mut buffer, &mut Targets::default());
        buffer
    };
    // An exact picture gets the room that it needs, and a close-up must fit what it gets.
    let mut area = Rect::new(0, 0, 100, 30);
    draw(&mut views, area);
    let first = views.net.last().unwrap();
    if naming == Naming::Exact || first.subnet.flows.len() == 1 {
        area = area.union(Rect::new(
            0,
            0,
            first.plan.size.x as u16 + 20,
            first.plan.size.y as u16 + 10,
        ));
    }
    let buffer = draw(&mut views, area);
    let drawing = views.net.last().unwrap();
    assert!(drawing.fits(room_of(inner(area))));
    let (origin, margin) = (views.camera.origin, drawing.margin());
    let glyph = |(x, y): Cell| {
        buffer[((x - origin.x + 2) as u16, (y - origin.y + 1 + margin) as u16)]
            .symbol()
            .chars()
            .next()
            .unwrap()
    };
    let nodes = || drawing.sketch.elements.iter().zip(&drawing.plan.nodes);
    let node_at = |(x, y): Cell| {
        let found = nodes().find(|(element, (shape, at))| match element {
            Element::Place(_) => (at.x, at.y) == (x, y),
            Element::Transition(_) => {
                at.y == y && (at.x - shape.left..=at.x + shape.right).contains(&x)
            }
        });
        *found.expect("a line ends in nothing").0
    };
    for (element, (shape, at)) in nodes() {
        let Element::Transition(step) = *element else { continue };
        let (mut takes, mut gives) = (Vec::new(), Vec::new());
        for (x, (side, inward)) in
            (at.x - shape.left..=at.x + shape.right).flat_map(|x| [(x, (-1, '▼')), (x, (1, '▲'))])
        {
            let port = (x, at.y + side);
            if !WAYS[usize::from(side < 0)].1.contains(glyph(port)) {
                continue;
            }
            let (joined, ends) = follow(port, glyph);
            let places = Vec::from_iter(ends.iter().filter_map(|&end| match node_at(end) {
                Element::Place(place) => Some((end, place)),
                Element::Transition(_) => None,
            }));
            let [((x, y), place)] = places[..] else {
                panic!("a line joins {} places", places.len())
            };
            if glyph(port) == inward {
                takes.push(place);
            } else {
                assert!(
                    [((x, y - 1), '▼'), ((x, y + 1), '▲')]
                        .iter()
                        .any(|&(cell, head)| joined.contains(&cell) && glyph(cell) == head)
                );
                gives.push(place);
            }
        }
        let net = session.run.net();
        for (drawn, real) in [(takes, net.takes(step)), (gives, net.gives(step))] {
            let twins = |place| detail.twins(&session.run, place);
            let mut drawn = Vec::from_iter(drawn.into_iter().flat_map(twins));
            let mut real = Vec::from_iter(real.filter(|place| {
                detail.key_places == Shown::Yes || !matches!(place, Place::Key(_))
            }));
            drawn.sort();
            real.sort();
            assert_eq!(drawn, real);
        }
    }
}

#[test]
fn arcs_that_close_a_cycle_can_be_read() {
    check("a.b | 'b.'a", 0, Detail::ALL);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_drawn_arcs_are_the_flow_relation(text in model(), seed: u64, keys: bool, reverses: bool) {
        let shown = |is_shown| if is_shown { Shown::Yes } else { Shown::No };
        for naming in [Naming::Exact, Naming::Components] {
            check(&text, seed, Detail { key_places: shown(keys), reverses: shown(reverses), naming });
        }
    }
}
