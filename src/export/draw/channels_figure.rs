//! Who knows which channel as a figure: the components on a ring, and a line between those that share one.
//!
//! A component keeps its position while their number stays, so that only the links move.

use std::f64::consts::{PI, TAU};

use super::figure::{
    Align, FONT, Figure, Ink, MARGIN, Mark, Primitive, Spot, frame, spot, text, width,
};
use super::flow_graph::{FlowGraph, Party};
use super::legend::{Convention, Legend};
use super::net::Shown;
use super::typeset::{Atom, Caption, verbatim};
use crate::base::text::head;
use crate::export::Referent;

/// A box, by its centre and half of its size.
#[derive(Clone, Copy)]
struct Patch {
    centre: Spot,
    half: Spot,
}

impl Patch {
    fn meets(self, other: Self) -> bool {
        (self.centre.x - other.centre.x).abs() < self.half.x + other.half.x + 4.0
            && (self.centre.y - other.centre.y).abs() < self.half.y + other.half.y + 4.0
    }

    /// Whether the line between these points runs through it.
    fn is_crossed(self, from: Spot, to: Spot) -> bool {
        let point = |step| Self {
            centre: between(from, to, f64::from(step) / 40.0),
            half: spot(-3.0, -3.0),
        };
        (0..=40).any(|step| self.meets(point(step)))
    }
}

fn between(from: Spot, to: Spot, part: f64) -> Spot {
    spot(from.x + part * (to.x - from.x), from.y + part * (to.y - from.y))
}

/// Half the size of a box around some rows of text.
fn half_of(rows: &[Vec<Atom>], padding: Spot) -> Spot {
    let widest = rows.iter().map(|row| width(row)).fold(FONT, f64::max);
    spot(widest / 2.0 + padding.x, 0.6 * FONT * rows.len() as f64 + padding.y)
}

fn centred(rows: Vec<Vec<Atom>>, centre: Spot) -> impl Iterator<Item = Primitive> {
    let top = centre.y - 0.6 * FONT * (rows.len() as f64 - 1.0);
    let row =
        move |(row, atoms)| text(centre.x, top + 1.2 * FONT * f64::from(row), Align::Centre, atoms);
    (0..).zip(rows).map(row)
}

/// The centres of so many boxes on a ring around the origin, clockwise from the left.
fn ring(count: usize, states: Shown) -> Vec<Spot> {
    let apart = spot(if states == Shown::Yes { 190.0 } else { 125.0 }, 100.0);
    let scale = if count < 2 { 0.0 } else { (0.5 / (PI / count as f64).sin()).max(0.55) };
    let at = |party: usize| {
        let (sin, cos) = (TAU * party as f64 / count as f64).sin_cos();
        spot(-cos * scale * apart.x, -sin * scale * apart.y)
    };
    (0..count).map(at).collect()
}

/// Where the label of a link between `ends` might stand, the best first. Its lines meet there.
fn junctions(ends: &[Patch], half: Spot) -> Vec<Spot> {
    if let [Patch { centre, half: own }] = *ends {
        // A channel that one component alone knows sticks out of it, away from the others.
        let away = if centre.y > 1.0 { 1.0 } else { -1.0 };
        return [away, -away]
            .map(|way| spot(centre.x, centre.y + way * (own.y + half.y + 16.0)))
            .to_vec();
    }
    let mean = |axis: fn(&Patch) -> f64| ends.iter().map(axis).sum::<f64>() / ends.len() as f64;
    let middle = spot(mean(|end| end.centre.x), mean(|end| end.centre.y));
    let along = [0.0, 0.25, 0.45]
        .into_iter()
        .flat_map(|part| ends.iter().map(move |end| between(middle, end.centre, part)));
    let aside = [-20.0, 20.0, -40.0, 40.0, -60.0, 60.0].map(|down| spot(middle.x, middle.y + down));
    along.chain(aside).collect()
}

impl Figure {
    /// Without the `states` of the components it is narrow enough for a phone. `referent` says what the line
    /// of some links stands for.
    pub fn of_channels(
        graph: &FlowGraph,
        states: Shown,
        referent: impl Fn(&[usize]) -> Option<Referent>,
    ) -> Self {
        let rows = |Party { name, state }: &Party| {
            Vec::from_iter([verbatim(name)].into_iter().chain(
                state.iter().filter(|_| states == Shown::Yes).map(|state| state.atoms.clone()),
            ))
        };
        let captions = Vec::from_iter(graph.parties.iter().map(rows));
        let patch = |(centre, rows): (Spot, &Vec<Vec<Atom>>)| Patch {
            centre,
            half: half_of(rows, spot(7.0, 4.0)),
        };
        let mut patches =
            Vec::from_iter(ring(captions.len(), states).into_iter().zip(&captions).map(patch));
        let (mut figure, mut labels, mut lines) = (Self::default(), Vec::new(), Vec::new());
        for (holders, links) in &graph.bundles() {
            // One below the other, a few names fit between two components.
            let lines_of = links.chunks(links.len().div_ceil(3));
            let name = Vec::from_iter(lines_of.map(|some| verbatim(&head(graph.names(some), 30))));
            let half = half_of(&name, spot(3.0, 1.0));
            let ends = Vec::from_iter(holders.iter().map(|&party| patches[party]));
            let clashes = |&centre: &Spot| {
                let label = Patch { centre, half };
                let others =
                    || patches.iter().enumerate().filter(|(party, _)| !holders.contains(party));
                let crossed = others().filter(|(_, other)| {
                    ends.iter().any(|end| other.is_crossed(end.centre, centre))
                });
                let struck = lines.iter().filter(|&&(from, to)| label.is_crossed(from, to));
                4 * patches.iter().filter(|other| other.meets(label)).count()
                    + crossed.count()
                    + struck.count()
            };
            let centre = junctions(&ends, half).into_iter().min_by_key(clashes).unwrap_or_default();
            patches.push(Patch { centre, half });
            let ink = if graph.topology.is_private(links[0]) { Ink::Key } else { Ink::Plain };
            let mark = |primitive| Mark { primitive, referent: referent(links) };
            lines.extend(ends.iter().map(|end| (end.centre, centre)));
            figure.marks.extend(
                ends.iter().map(|end| mark(Primitive::Line { from: end.centre, to: centre, ink })),
            );
            labels.extend(
                [frame(centre, half, 3.0, Ink::Paper)]
                    .into_iter()
                    .chain(centred(name, centre))
                    .map(mark),
            );
        }
        figure.marks.extend(labels);
        for (party, (&Patch { centre, half }, rows)) in patches.iter().zip(captions).enumerate() {
            let ink = if party < graph.topology.threads.len() { Ink::Plain } else { Ink::Beyond };
            figure.add_scenery([Ink::Paper, ink].map(|ink| frame(centre, half, 8.0, ink)));
            figure.add_scenery(centred(rows, centre));
        }
        let reach = |side: fn(&Patch) -> f64| patches.iter().map(side).fold(0.0, f64::max) + MARGIN;
        let corner = spot(reach(|at| at.half.x - at.centre.x), reach(|at| at.half.y - at.centre.y));
        figure.shift(corner);
        figure.size = spot(
            corner.x + reach(|at| at.half.x + at.centre.x),
            corner.y + reach(|at| at.half.y + at.centre.y),
        );
        figure
    }

    /// The same for a file, where it has to explain its colours.
    pub fn of_channels_alone(graph: &FlowGraph) -> Self {
        let has = |is_private| {
            (0..graph.channels.len()).any(|link| graph.topology.is_private(link) == is_private)
        };
        let conventions =
            Convention::used([(Convention::Private, has(true)), (Convention::Public, has(false))]);
        let remarks = Vec::from_iter(graph.left_out().map(Caption::verbatim));
        Self::of_channels(graph, Shown::Yes, |_| None).with_legend(&Legend {
            conventions,
            remarks,
            ..Legend::default()
        })
    }
}
