//! The signs that stand both in a figure and in its legend.

use super::figure::{Align, FONT, Ink, Primitive, RADIUS, Spot, frame, spot, text, tipped};
use super::typeset::Atom;

/// The length of the arrow that points at the initial state.
pub const ENTRY: f64 = 14.0;

/// How far a deadlock's second outline lies outside its first.
pub const RING: f64 = 2.0;

pub fn straight_arrow(from: Spot, to: Spot, ink: Ink) -> Primitive {
    Primitive::Arrow { from, segments: vec![[from, to, to]], ink }
}

pub fn state_outline(centre: Spot, half: Spot, ink: Ink) -> Primitive {
    frame(centre, half, half.y.min(RADIUS), ink)
}

/// A second outline, as a deadlock has. It is drawn before the first.
pub fn ring(centre: Spot, half: Spot, ink: Ink) -> Primitive {
    frame(centre, spot(half.x + RING, half.y + RING), half.y.min(RADIUS) + RING, ink)
}

/// The arrow from nowhere that marks the initial state, up to `tip`.
pub fn entry(tip: Spot) -> Primitive {
    straight_arrow(spot(tip.x - ENTRY, tip.y), tip, Ink::Plain)
}

pub fn bundle_dot(centre: Spot) -> Primitive {
    Primitive::Circle { centre, radius: 1.8, ink: Ink::Token }
}

pub fn conflict_sign(at: Spot) -> Vec<Primitive> {
    let room = frame(at, spot(0.4 * FONT, 0.5 * FONT), 0.0, Ink::Paper);
    vec![room, text(at.x, at.y, Align::Centre, vec![Atom::Sign('#')])]
}

/// A bar across the start of a line that goes from `from` towards `other`.
pub fn bar(from: Spot, other: Spot) -> Primitive {
    let (sin, cos) = (other.y - from.y).atan2(other.x - from.x).sin_cos();
    let [from, to] = [-3.5, 3.5]
        .map(|side| spot(from.x + 4.0 * cos - side * sin, from.y + 4.0 * sin + side * cos));
    Primitive::Line { from, to, ink: Ink::Reverse }
}

/// An inhibitor arc: where an arrow has its head, it has a circle.
pub fn inhibitor(from: Spot, segments: &[[Spot; 3]]) -> Vec<Primitive> {
    let Some((segments, [tip, _, notch, _])) = tipped(from, segments) else { return Vec::new() };
    let (centre, ink) = (spot(tip.x.midpoint(notch.x), tip.y.midpoint(notch.y)), Ink::Reverse);
    vec![Primitive::Curve { from, segments, ink }, Primitive::Circle { centre, radius: 2.7, ink }]
}
