//! A net as a figure, with each node where its author drew it.
//!
//! The picture is enlarged until no two nodes touch. An arc is straight, unless it must bend to
//! pass a node or its opposite. A place's name goes on the side that its arcs leave most free.

use std::f64::consts::{PI, TAU};

use super::figure::{
    Align, FONT, Figure, Ink, MARGIN, Primitive, RADIUS, Spot, frame, place_half, spot, text,
    weight, width,
};
use super::graph::GraphArc;
use super::net::{Element, Sketch};
use super::placed::{aligned, usual_distance};
use super::typeset::Atom;
use crate::engine::Run;
use crate::export::Referent;

/// The usual distance between neighbours, in points, and how far it may grow for the closest two.
const SPACING: f64 = 46.0;
const MOST_GROWTH: f64 = 2.5;

/// Each arc is held against each node.
const MOST_NODES: usize = 1_000;

struct Body {
    centre: Spot,
    /// Half its width, unless it is a circle.
    half: Option<f64>,
}

impl Body {
    /// How far its outline lies from its centre, in the direction of `angle`.
    fn reach(&self, angle: f64) -> f64 {
        let of_box = |half: f64| (half / angle.cos().abs()).min(RADIUS / angle.sin().abs());
        self.half.map_or(RADIUS, of_box)
    }

    /// The point of its outline that faces `other`.
    fn facing(&self, other: Spot) -> Spot {
        let angle = bearing(self.centre, other);
        along(self.centre, angle, self.reach(angle) + 0.7)
    }

    fn is_near(&self, at: Spot) -> bool {
        let distance = (at.x - self.centre.x).hypot(at.y - self.centre.y);
        distance < self.reach(bearing(self.centre, at)) + 4.0
    }
}

fn bearing(from: Spot, to: Spot) -> f64 {
    (to.y - from.y).atan2(to.x - from.x)
}

fn along(from: Spot, angle: f64, length: f64) -> Spot {
    spot(from.x + length * angle.cos(), from.y + length * angle.sin())
}

fn between(from: Spot, to: Spot, share: f64) -> Spot {
    spot(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y))
}

/// A point of the quadratic Bézier curve with these three controls.
fn on_curve([from, pull, to]: [Spot; 3], share: f64) -> Spot {
    between(between(from, pull, share), between(pull, to, share), share)
}

impl Figure {
    /// `None` if the file has no positions, or some lie too close together to be of use.
    pub fn as_drawn(run: &Run, sketch: &Sketch, captions: &[Vec<Atom>]) -> Option<Self> {
        let width = |node: usize| width(&captions[node]);
        let half = |node| match sketch.elements[node] {
            Element::Transition(_) => Some((width(node) / 2.0 + 3.0).max(RADIUS)),
            Element::Place(place) => {
                let half = place_half(run.game().tokens(place));
                (half > RADIUS).then_some(half)
            }
        };
        let bodies = bodies(sketch, Vec::from_iter((0..captions.len()).map(half)))?;
        let links = &sketch.graph.links;
        let curves = Vec::from_iter(links.iter().map(|&link| curve(&bodies, links, link)));
        let referent = |node: usize| Referent::from(sketch.elements[node]);
        let transition = |link: &GraphArc| match sketch.elements[link.upper] {
            Element::Transition(_) => referent(link.upper),
            Element::Place(_) => referent(link.lower),
        };
        let mut figure = Self::default();
        for (link, &[from, pull, to]) in links.iter().zip(&curves) {
            let controls = [between(from, pull, 2.0 / 3.0), between(to, pull, 2.0 / 3.0), to];
            let arc = Primitive::Arrow { from, segments: vec![controls], ink: Ink::Plain };
            figure.add(transition(link), [arc]);
        }
        for ((link, &curve), &tokens) in links.iter().zip(&curves).zip(&sketch.weights) {
            figure.add(transition(link), weight(on_curve(curve, 0.5), tokens));
        }
        // Points that the page must hold.
        let mut extent = Vec::from_iter(curves.iter().map(|&curve| on_curve(curve, 0.5)));
        for (node, (&Body { centre, half }, name)) in bodies.iter().zip(captions).enumerate() {
            let at = match sketch.elements[node] {
                Element::Place(place) => {
                    figure.add_places(&[place], centre, run.game().tokens(place), Ink::Plain);
                    name_spot(&bodies, &curves, node, width(node))
                }
                Element::Transition(_) => {
                    let half = spot(half.unwrap_or(RADIUS), RADIUS);
                    figure.add(referent(node), [frame(centre, half, 0.0, Ink::Plain)]);
                    centre
                }
            };
            figure.add(referent(node), [text(at.x, at.y, Align::Centre, name.clone())]);
            for (middle, half) in [(centre, half.unwrap_or(RADIUS)), (at, width(node) / 2.0)] {
                extent.extend(
                    [-1.0, 1.0].map(|side| spot(middle.x + side * half, middle.y + side * RADIUS)),
                );
            }
        }
        let corner = |pick: fn(f64, f64) -> f64| {
            extent
                .iter()
                .copied()
                .reduce(|one, other| spot(pick(one.x, other.x), pick(one.y, other.y)))
        };
        let (first, last) = (corner(f64::min)?, corner(f64::max)?);
        figure.shift(spot(MARGIN - first.x, MARGIN - first.y));
        figure.size = spot(last.x - first.x + 2.0 * MARGIN, last.y - first.y + 2.0 * MARGIN);
        Some(figure)
    }
}

/// The nodes, at the least scale that leaves room for an arrow between any two. Each pair is
/// looked at once.
fn bodies(sketch: &Sketch, halves: Vec<Option<f64>>) -> Option<Vec<Body>> {
    let drawn_at = sketch.drawn_at.as_ref().filter(|positions| positions.len() <= MOST_NODES)?;
    let unit = usual_distance(drawn_at);
    let xs = aligned(&Vec::from_iter(drawn_at.iter().map(|at| at.x / unit)), 0.1);
    let ys = aligned(&Vec::from_iter(drawn_at.iter().map(|at| at.y / unit)), 0.1);
    let mut scale = SPACING;
    for one in 0..halves.len() {
        for other in 0..one {
            let sideways =
                halves[one].unwrap_or(RADIUS) + halves[other].unwrap_or(RADIUS) + 2.0 * RADIUS;
            let across = sideways / (xs[one] - xs[other]).abs();
            scale = scale.max(across.min(3.0 * RADIUS / (ys[one] - ys[other]).abs()));
        }
    }
    let body =
        |node: usize| Body { centre: spot(scale * xs[node], scale * ys[node]), half: halves[node] };
    (scale <= MOST_GROWTH * SPACING).then(|| (0..halves.len()).map(body).collect())
}

/// The controls of an arc: the least bend that passes all other nodes, or else the first.
fn curve(bodies: &[Body], links: &[GraphArc], link: GraphArc) -> [Spot; 3] {
    let (from, to) = (&bodies[link.upper], &bodies[link.lower]);
    let has_opposite =
        links.iter().any(|other| (other.lower, other.upper) == (link.upper, link.lower));
    let bent = |by: f64| {
        let sideways = bearing(from.centre, to.centre) - PI / 2.0;
        let pull =
            along(between(from.facing(to.centre), to.facing(from.centre), 0.5), sideways, by);
        [from.facing(pull), pull, to.facing(pull)]
    };
    let is_clear = |&curve: &[Spot; 3]| {
        let mut others = bodies.iter().enumerate().filter(|&(node, _)| !link.touches(node));
        others.all(|(_, body)| {
            (1..32).all(|part| !body.is_near(on_curve(curve, f64::from(part) / 32.0)))
        })
    };
    // Two opposite arcs each bend to their own left.
    let bends: &[f64] = if has_opposite {
        &[12.0, 30.0, 50.0, 75.0]
    } else {
        &[0.0, 20.0, -20.0, 35.0, -35.0, 50.0, -50.0, 75.0, -75.0]
    };
    bends.iter().map(|&by| bent(by)).find(is_clear).unwrap_or(bent(bends[0]))
}

/// The middle of a place's name: on the first of eight sides that no arc and no node comes near,
/// or else on the freest.
fn name_spot(bodies: &[Body], curves: &[[Spot; 3]], place: usize, width: f64) -> Spot {
    let centre = bodies[place].centre;
    let half = spot(width / 2.0 + 2.0, 0.6 * FONT);
    // Clockwise from the right: above, below, right, left, and then the corners.
    let sides = [6, 2, 0, 4, 7, 5, 1, 3].map(|eighths| {
        let (sin, cos) = (f64::from(eighths) * TAU / 8.0).sin_cos();
        let sign = |part: f64| if part.abs() < 0.1 { 0.0 } else { part.signum() };
        spot(
            centre.x + bodies[place].half.unwrap_or(RADIUS) * cos + sign(cos) * half.x,
            centre.y + RADIUS * sin + sign(sin) * half.y,
        )
    });
    let clashes = |at: &Spot| {
        let is_within = |other: Spot, more: Spot| {
            (other.x - at.x).abs() < half.x + more.x && (other.y - at.y).abs() < half.y + more.y
        };
        let points = curves
            .iter()
            .flat_map(|&curve| (0..=32).map(move |part| on_curve(curve, f64::from(part) / 32.0)));
        let others = bodies.iter().enumerate().filter(|&(node, _)| node != place);
        let hit = others
            .filter(|(_, body)| is_within(body.centre, spot(body.half.unwrap_or(RADIUS), RADIUS)));
        points.filter(|&point| is_within(point, spot(1.0, 1.0))).count() + 20 * hit.count()
    };
    sides.into_iter().min_by_key(clashes).unwrap_or(centre)
}
