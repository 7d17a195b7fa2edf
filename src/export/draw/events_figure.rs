//! An event structure as a figure, with time running down.
//!
//! An arrow is a bundle, and where it has several causes they meet in a dot. Dotted lines join
//! events that are in conflict to a `#`. An event prevents the undo of exactly those that are in
//! its bundles, so prevention is a red bar at the tail of each arrow.

use super::figure::{
    Align, Figure, Ink, MARGIN, Primitive, RADIUS, frame, label, spot, text, width,
};
use super::graph::{Arrowhead, Graph, GraphArc, Shape};
use super::layout::Bundling;
use super::legend::{Convention, Legend};
use super::net::Shown;
use super::parts::{bar, bundle_dot, conflict_sign};
use super::scale::{COLUMN, across, arc, columns, rows};
use super::typeset::Atom;
use crate::analysis::events::{Bundle, EventStructure};
use crate::base::id::IndexMap;
use crate::base::limit::Limit;
use crate::export::Referent;

/// What stands between the rows of events.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meeting {
    Bundle,
    Conflict,
}

impl Figure {
    pub fn of_events(structure: &EventStructure, prevention: Shown) -> Result<Self, Limit> {
        let EventStructure { run, events, relations, .. } = structure;
        Limit::EventFigure
            .check(events.len() + relations.bundles.len() + relations.rivals.len())?;
        let names = Vec::from_iter(events.iter().zip(structure.ranks()).map(|(&event, rank)| {
            let rank = rank.map(|rank| Atom::Subscript(rank.to_string()));
            Vec::from_iter(label(run, event).into_iter().chain(rank))
        }));
        let (graph, junctions) = graph(structure, &names);
        let layout = graph.layout(Bundling::Apart, 3)?;
        let rows =
            Vec::from_iter(rows(&layout, 0.0).into_iter().map(|y| MARGIN + RADIUS + 0.8 * y));
        let centre = |node: usize| spot(across(layout.middle[node]), rows[layout.layer[node]]);
        let junction = |node: usize| Some(junctions[node.checked_sub(events.len())?]);

        let mut figure = Self::default();
        let mut has_bars = false;
        for (link, path) in graph.links.iter().zip(&layout.paths) {
            let ink = if junction(link.upper) == Some(Meeting::Conflict) {
                Ink::Beyond
            } else {
                Ink::Plain
            };
            // A link that closes a cycle has been turned round, and is drawn from its tail even so.
            let head =
                if path.link.upper == link.upper { Arrowhead::Lower } else { Arrowhead::Upper };
            let (from, segments) = arc(&layout, &rows, path, head);
            let [control, ..] = segments[0];
            // No link joins two junctions. One between two events is a part of the later.
            let event = if link.lower < events.len() { link.lower } else { link.upper };
            let referent = Referent::Transition(events[event]);
            let line = match link.head {
                Arrowhead::Neither => Primitive::Curve { from, segments, ink },
                _ => Primitive::Arrow { from, segments, ink },
            };
            figure.add(referent, [line]);
            if prevention == Shown::Yes
                && events.get(link.upper).is_some_and(|&cause| run.net().is_reversible(cause))
            {
                figure.add(referent, [bar(from, control)]);
                has_bars = true;
            }
        }
        for (node, name) in names.into_iter().enumerate() {
            let Shape { left, right, .. } = layout.shapes[node];
            let at = spot(centre(node).x + COLUMN * f64::from(right - left) / 2.0, centre(node).y);
            let half = spot(COLUMN * f64::from(left + right) / 2.0, RADIUS);
            let parts = [frame(at, half, 3.0, Ink::Plain), text(at.x, at.y, Align::Centre, name)];
            figure.add(Referent::Transition(events[node]), parts);
        }
        for (&junction, at) in junctions.iter().zip((events.len()..).map(centre)) {
            figure.add_scenery(match junction {
                Meeting::Bundle => vec![bundle_dot(at)],
                Meeting::Conflict => conflict_sign(at),
            });
        }
        let used = Vec::from_iter(layout.layer.iter().map(|&row| rows[row]));
        let [top, bottom] =
            [f64::min, f64::max].map(|pick| used.iter().copied().reduce(pick).unwrap_or(0.0));
        figure.shift(spot(0.0, MARGIN + RADIUS - top));
        figure.size = spot(across(layout.width()) + MARGIN, bottom - top + 2.0 * (MARGIN + RADIUS));
        let conventions = Convention::used([
            (Convention::Cause, !relations.bundles.is_empty()),
            (Convention::Bundle, junctions.contains(&Meeting::Bundle)),
            (Convention::Conflict, junctions.contains(&Meeting::Conflict)),
            (Convention::Prevention, has_bars),
        ]);
        Ok(figure.with_legend(&Legend { conventions, ..Legend::default() }))
    }
}

/// The events, and after them a node for each junction.
fn graph(structure: &EventStructure, names: &[Vec<Atom>]) -> (Graph, Vec<Meeting>) {
    let shape =
        |name: &Vec<Atom>| Shape::transition(columns((width(name) + 8.0).max(2.0 * RADIUS)));
    let mut graph = Graph { shapes: names.iter().map(shape).collect(), links: Vec::new() };
    let mut junctions = Vec::new();
    let mut add = |graph: &mut Graph, junction| {
        junctions.push(junction);
        graph.shapes.push(Shape::label(1, 1));
        graph.shapes.len() - 1
    };
    let link = |upper, lower, head| GraphArc { upper, lower, head };
    // Bundles with the same causes share their dot.
    let mut dots = IndexMap::default();
    for Bundle { event, causes } in &structure.relations.bundles {
        let from = match causes[..] {
            [only] => only,
            _ => *dots.entry(causes).or_insert_with(|| {
                let dot = add(&mut graph, Meeting::Bundle);
                graph
                    .links
                    .extend(causes.iter().map(|&cause| link(cause, dot, Arrowhead::Neither)));
                dot
            }),
        };
        graph.links.push(link(from, *event, Arrowhead::Lower));
    }
    // A conflict needs no sign if a larger one includes it. Each set is held against each other.
    let rivals = &structure.relations.rivals;
    let is_within = |few: &Vec<usize>, many: &Vec<usize>| {
        few.len() < many.len() && few.iter().all(|event| many.binary_search(event).is_ok())
    };
    for conflict in rivals.iter().filter(|few| !rivals.iter().any(|many| is_within(few, many))) {
        let sign = add(&mut graph, Meeting::Conflict);
        graph.links.extend(conflict.iter().map(|&event| link(sign, event, Arrowhead::Neither)));
    }
    (graph, junctions)
}
