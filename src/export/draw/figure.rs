//! A picture as marks on a page, in points from its top left. SVG and TikZ each only spell it.
//!
//! All geometry is decided in this folder, so every format shows the same picture.

use serde::Serialize;

use super::net::Element;
use super::typeset::{self, Atom, formula, verbatim};
use crate::engine::{Run, Words};
use crate::export::Referent;
use crate::net::{Place, Transition};
use crate::syntax::term::{Notation, clipped};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Spot {
    pub x: f64,
    pub y: f64,
}

/// The paper's colours: key places blue, reversing transitions red.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ink {
    Plain,
    Key,
    Reverse,
    /// Red and dashed: an undo in a state graph.
    Undo,
    Token,
    /// Dotted: what goes on beyond the picture.
    Beyond,
    Lane,
    /// What can fire, in a picture of the screen.
    Forward,
    /// The page, to clear a label's room.
    Paper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Align {
    Left,
    Centre,
}

/// An arrow is made of cubic Bézier segments, each two controls and an end, and has its head at the
/// last. A text stands on its baseline.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Primitive {
    Circle {
        centre: Spot,
        radius: f64,
        ink: Ink,
    },
    Box {
        corner: Spot,
        size: Spot,
        rounding: f64,
        ink: Ink,
    },
    Line {
        from: Spot,
        to: Spot,
        ink: Ink,
    },
    Arrow {
        from: Spot,
        segments: Vec<[Spot; 3]>,
        ink: Ink,
    },
    /// The same without a head.
    Curve {
        from: Spot,
        segments: Vec<[Spot; 3]>,
        ink: Ink,
    },
    Text {
        at: Spot,
        align: Align,
        atoms: Vec<Atom>,
    },
    /// A word from the screen, each character in a cell of its own.
    Cells {
        at: Spot,
        text: String,
        ink: Ink,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Mark {
    #[serde(flatten)]
    pub primitive: Primitive,
    /// What it is a part of: as its outline, its name or its tokens. An arc is a part of its
    /// transition.
    pub referent: Option<Referent>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Figure {
    pub size: Spot,
    /// Each covers those before it.
    pub marks: Vec<Mark>,
}

/// The size of letters.
pub const FONT: f64 = 10.0;
/// The size of a cell of the screen.
pub const CELL: Spot = Spot { x: 6.0, y: 12.0 };
/// That of a place. A transition is twice as high.
pub const RADIUS: f64 = 8.0;
pub const MARGIN: f64 = 8.0;

pub fn spot(x: f64, y: f64) -> Spot {
    Spot { x, y }
}

/// How many points wide `atoms` are set.
pub fn width(atoms: &[Atom]) -> f64 {
    FONT * typeset::width(atoms)
}

/// A text whose letters have their middle at the height `middle`.
pub fn text(x: f64, middle: f64, align: Align, atoms: Vec<Atom>) -> Primitive {
    Primitive::Text { at: spot(x, middle + 0.3 * FONT), align, atoms }
}

/// A box around `centre`.
pub fn frame(centre: Spot, half: Spot, rounding: f64, ink: Ink) -> Primitive {
    let corner = spot(centre.x - half.x, centre.y - half.y);
    Primitive::Box { corner, size: spot(2.0 * half.x, 2.0 * half.y), rounding, ink }
}

/// The weight of an arc, written over it. A weight of 1 goes without saying.
pub fn weight(at: Spot, weight: usize) -> Vec<Primitive> {
    if weight == 1 {
        return Vec::new();
    }
    let digits = verbatim(&weight.to_string());
    let half = spot(width(&digits) / 2.0 + 1.0, 0.45 * FONT);
    vec![frame(at, half, 0.0, Ink::Paper), text(at.x, at.y, Align::Centre, digits)]
}

impl From<Primitive> for Mark {
    fn from(primitive: Primitive) -> Self {
        Self { primitive, referent: None }
    }
}

impl From<Element> for Referent {
    /// A transition and its reverse have one referent, and differ in their ink.
    fn from(element: Element) -> Self {
        match element {
            Element::Place(place) => Self::Place(place),
            Element::Transition(step) => Self::Transition(step.transition),
        }
    }
}

impl Primitive {
    fn shift(&mut self, by: Spot) {
        let shift = |at: &mut Spot| *at = spot(at.x + by.x, at.y + by.y);
        match self {
            Self::Circle { centre: at, .. }
            | Self::Box { corner: at, .. }
            | Self::Text { at, .. }
            | Self::Cells { at, .. } => shift(at),
            Self::Line { from, to, .. } => [from, to].into_iter().for_each(shift),
            Self::Arrow { from, segments, .. } | Self::Curve { from, segments, .. } => {
                segments.iter_mut().flatten().chain([from]).for_each(shift)
            }
        }
    }
}

/// An arrow as a line and the corners of its head. The line ends inside the head, so that the tip
/// is sharp, and the head follows the curve for its whole length.
pub fn tipped(from: Spot, segments: &[[Spot; 3]]) -> Option<(Vec<[Spot; 3]>, [Spot; 4])> {
    const NOTCH: f64 = 5.4;
    let (&[out, into, tip], earlier) = segments.split_last()?;
    let start = earlier.last().map_or(from, |&[.., end]| end);
    // The last segment up to the parameter t, by de Casteljau's construction.
    let up_to = |t: f64| {
        let mix = |a: Spot, b: Spot| spot(a.x + t * (b.x - a.x), a.y + t * (b.y - a.y));
        let (first, middle) = (mix(start, out), mix(out, into));
        let second = mix(first, middle);
        [first, second, mix(second, mix(middle, mix(into, tip)))]
    };
    let (mut low, mut high) = (0.0_f64, 1.0);
    for _ in 0..12 {
        let [.., end] = up_to(low.midpoint(high));
        if (end.x - tip.x).hypot(end.y - tip.y) > NOTCH - 0.5 {
            low = low.midpoint(high);
        } else {
            high = low.midpoint(high);
        }
    }
    let last @ [.., end] = up_to(low);
    // Each corner, by its angle to the line and its distance behind the tip.
    let head = [(0.0, 0.0), (0.38, 7.6), (0.0, NOTCH), (-0.38, 7.6)].map(|(turn, length)| {
        let angle = (end.y - tip.y).atan2(end.x - tip.x) + turn;
        spot(tip.x + length * angle.cos(), tip.y + length * angle.sin())
    });
    Some(([earlier, &[last]].concat(), head))
}

pub fn token(centre: Spot) -> Primitive {
    Primitive::Circle { centre, radius: 3.0, ink: Ink::Token }
}

/// Only names that come from a term follow our notation.
pub fn label(run: &Run, transition: Transition) -> Vec<Atom> {
    let label = clipped(run.net().label(transition).spelled(Notation::Ascii), Some(Words::LONGEST));
    if run.game().has_ccs_labels() { formula(&label) } else { verbatim(&label.to_string()) }
}

impl Figure {
    /// Draws parts of `referent`.
    pub(super) fn add(&mut self, referent: Referent, parts: impl IntoIterator<Item = Primitive>) {
        let mark = |primitive| Mark { primitive, referent: Some(referent) };
        self.marks.extend(parts.into_iter().map(mark));
    }

    /// Draws what is a part of no place, transition or state.
    pub(super) fn add_scenery(&mut self, parts: impl IntoIterator<Item = Primitive>) {
        self.marks.extend(parts.into_iter().map(Mark::from));
    }

    pub(super) fn shift(&mut self, by: Spot) {
        for mark in &mut self.marks {
            mark.primitive.shift(by);
        }
    }

    /// Draws `places` side by side around `centre`, each with so many tokens. Several have one
    /// outline around them, at which their arcs meet.
    pub(super) fn add_places(&mut self, places: &[Place], centre: Spot, tokens: u32, ink: Ink) {
        let half = spot(places.len() as f64 * RADIUS, RADIUS);
        let mut radius = RADIUS;
        if let [first, _, ..] = *places {
            self.add(Referent::Place(first), [frame(centre, half, RADIUS, ink)]);
            radius -= 2.0;
        }
        for (index, &place) in places.iter().enumerate() {
            let referent = Referent::Place(place);
            let centre = spot(centre.x - half.x + (2 * index + 1) as f64 * RADIUS, centre.y);
            self.add(referent, [Primitive::Circle { centre, radius, ink }]);
            match tokens {
                0 => {}
                1 => self.add(referent, [token(centre)]),
                many => {
                    let half = spot(place_half(many), RADIUS);
                    if half.x > RADIUS {
                        self.add(referent, [frame(centre, half, RADIUS, ink)]);
                    }
                    let number = verbatim(&many.to_string());
                    self.add(referent, [text(centre.x, centre.y, Align::Centre, number)]);
                }
            }
        }
    }
}

/// Half the width of a place. A long number gets one that is drawn out to hold it.
pub fn place_half(tokens: u32) -> f64 {
    RADIUS.max(width(&verbatim(&tokens.to_string())) / 2.0 + 2.0)
}
