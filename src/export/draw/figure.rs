//! A picture as marks on a page, in points from its top left. SVG and TikZ each only spell it.
//!
//! All geometry is decided here, so the two formats show the same picture.

use serde::Serialize;

use super::causes::Diagram;
use super::graph::{Arrowhead, Class, Shape};
use super::layout::{ArcPath, Bundling, Layout};
use super::net::{Detail, Element, Sketch};
use super::typeset::{self, Atom, formula, verbatim};
use crate::base::limit::Limit;
use crate::engine::{Components, Naming, Run, Words};
use crate::export::Referent;
use crate::net::{Direction, Move, Place, Spelling, Subnet, Transition};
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

pub const FONT: f64 = 10.0;
/// The size of a cell of the screen.
pub const CELL: Spot = Spot { x: 6.0, y: 12.0 };
pub const COLUMN: f64 = 4.0;
pub const RADIUS: f64 = 8.0;
pub const MARGIN: f64 = 8.0;

pub fn spot(x: f64, y: f64) -> Spot {
    Spot { x, y }
}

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
    let atoms = verbatim(&weight.to_string());
    let room =
        frame(at, spot(FONT * typeset::width(&atoms) / 2.0 + 1.0, 0.45 * FONT), 0.0, Ink::Paper);
    if weight == 1 { Vec::new() } else { vec![room, text(at.x, at.y, Align::Centre, atoms)] }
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

fn token(centre: Spot) -> Primitive {
    Primitive::Circle { centre, radius: 3.0, ink: Ink::Token }
}

/// Only names that come from a term follow our notation.
pub fn label(run: &Run, transition: Transition) -> Vec<Atom> {
    let label = clipped(run.net().label(transition).spelled(Notation::Ascii), Some(Words::LONGEST));
    if run.process().is_some() { formula(&label) } else { verbatim(&label.to_string()) }
}

fn caption(run: &Run, components: Option<&Components>, element: Element) -> Vec<Atom> {
    let spelling = Spelling::Within(44, Notation::Ascii);
    if let (Some(components), Some(marking), Element::Place(place)) =
        (components, run.process(), element)
    {
        return match place {
            Place::Key(own) => run.key(own).map_or(Vec::new(), |key| {
                [
                    vec![Atom::Sign('[')],
                    verbatim(&run.name_of(key).to_string()),
                    vec![Atom::Sign(']')],
                ]
                .concat()
            }),
            _ => formula(&components.state(&marking.net, place, Notation::Ascii)),
        };
    }
    match (element, run.process()) {
        (Element::Place(place), Some(marking)) => {
            formula(&marking.net.names(spelling).place(place))
        }
        (Element::Place(place), None) => verbatim(&run.net().place_name(place, spelling)),
        (Element::Transition(step), _) => label(run, step.transition),
    }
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

    pub fn of_net(run: &Run, subnet: &Subnet, detail: Detail) -> Result<Self, Limit> {
        Limit::Figure.check(subnet.size())?;
        let columns = |points: f64| (points / COLUMN).ceil() as i32;
        let components =
            (detail.naming == Naming::Components).then(|| Components::of(run.process()));
        let caption = |run, element| caption(run, components.as_ref(), element);
        let twins = |place| detail.twins(run, place).count() as f64;
        let sketch = Sketch::of(run, subnet, detail, |element| {
            let width = FONT * typeset::width(&caption(run, element));
            let half = columns((width / 2.0 + 3.0).max(RADIUS));
            match element {
                Element::Place(place) => {
                    let reach = twins(place) * RADIUS;
                    Shape::place(columns(reach), columns(reach + 3.0 + width))
                }
                Element::Transition(_) => Shape::transition(2 * half),
            }
        });
        let captions = Vec::from_iter(sketch.elements.iter().map(|&element| caption(run, element)));
        if let Some(figure) = Self::as_drawn(run, &sketch, &captions) {
            return Ok(figure);
        }
        let layout = sketch.graph.layout(Bundling::Apart, 2)?;
        let lead = if subnet.is_cut { 2.0 * RADIUS } else { 0.0 };
        let rows = rows(&layout, MARGIN + RADIUS + lead);
        let ink = |node: usize| match sketch.elements[node] {
            Element::Place(Place::Key(_)) => Ink::Key,
            Element::Transition(Move { direction: Direction::Reverse, .. }) => Ink::Reverse,
            _ => Ink::Plain,
        };
        let transition = |path: &ArcPath| path.link.other(path.place);
        let referent = |node: usize| Referent::from(sketch.elements[node]);
        let mut figure = Self::default();
        for path in &layout.paths {
            let arc = arrow(&layout, &rows, path, path.link.head, ink(transition(path)));
            figure.add(referent(transition(path)), [arc]);
        }
        for (path, &many) in layout.paths.iter().zip(&sketch.weights) {
            // Half way between the transition and the next row.
            let first = if path.link.upper == path.place { path.columns.len() - 2 } else { 0 };
            let (row, columns) = (layout.layer[path.link.upper] + first, &path.columns[first..]);
            let x = across(columns[0]).midpoint(across(columns[1]));
            let y = rows[row].midpoint(rows[row + 1]);
            figure.add(referent(transition(path)), weight(spot(x, y), many));
        }
        for (node, (&element, name)) in sketch.elements.iter().zip(captions).enumerate() {
            let (centre, ink) =
                (spot(across(layout.middle[node]), rows[layout.layer[node]]), ink(node));

            let Element::Place(place) = element else {
                let Shape { left, right, .. } = layout.shapes[node];
                let size = spot(COLUMN * f64::from(left + right), 2.0 * RADIUS);
                let corner = spot(centre.x - COLUMN * f64::from(left), centre.y - RADIUS);
                let name = text(corner.x + size.x / 2.0, centre.y, Align::Centre, name);
                figure.add(
                    referent(node),
                    [Primitive::Box { corner, size, rounding: 0.0, ink }, name],
                );
                continue;
            };
            let reach = twins(place) * RADIUS;
            let places = Vec::from_iter(detail.twins(run, place));
            figure.add_places(&places, centre, run.game().tokens(place), ink);
            figure.add(referent(node), [text(centre.x + reach + 3.0, centre.y, Align::Left, name)]);
            for way in sketch.goes_on(run, node).into_iter().map(f64::from) {
                let [from, to] =
                    [1.3, 3.0].map(|radii| spot(centre.x, centre.y + way * radii * RADIUS));
                figure.add(referent(node), [Primitive::Line { from, to, ink: Ink::Beyond }]);
            }
        }
        let height = rows.last().map_or(0.0, |last| last + RADIUS + lead) + MARGIN;
        figure.size = spot(across(layout.width()) + MARGIN, height);
        Ok(figure)
    }

    pub fn of_causes(run: &Run, diagram: &Diagram) -> Self {
        const ROW: f64 = 24.0;
        let names = Vec::from_iter(
            diagram.lanes.iter().map(|lane| formula(&lane.name(run, Notation::Ascii))),
        );
        let labels =
            Vec::from_iter(diagram.events.iter().map(|event| label(run, event.transition)));
        let widths = names.iter().chain(&labels).map(|atoms| FONT * typeset::width(atoms));
        let widest = widths.fold(FONT, f64::max);
        let x = |lane: usize| MARGIN + widest / 2.0 + 4.0 + lane as f64 * (widest + 18.0);
        let y = |row: usize| MARGIN + ROW * (row as f64 + 1.5);
        let line = |from, to, ink| Primitive::Line { from, to, ink };
        let mut figure = Self::default();
        for ((index, lane), name) in diagram.lanes.iter().enumerate().zip(names) {
            let start = if lane.origin.is_some() { y(lane.rows.0) } else { MARGIN + 1.6 * FONT };
            let top = spot(x(index), start);
            figure.add_scenery([line(top, spot(x(index), y(lane.rows.1)), Ink::Lane)]);
            if let Some((_, parent)) = lane.origin {
                figure.add_scenery([line(spot(x(parent), top.y), top, Ink::Lane)]);
            }
            figure.add_scenery([text(x(index), top.y - FONT, Align::Centre, name)]);
        }
        for index in diagram.in_order() {
            let (event, label) = (&diagram.events[index], labels[index].clone());
            let dots = Vec::from_iter(event.lanes.iter().map(|&lane| spot(x(lane), y(event.row))));
            let (Some(&first), Some(&last)) = (dots.first(), dots.last()) else { continue };
            let referent = Referent::Transition(event.transition);
            if first != last {
                figure.add(referent, [line(first, last, Ink::Key)]);
            }
            figure.add(referent, dots.into_iter().map(token));
            let raised = if first == last { 0.0 } else { 0.7 * FONT };
            figure.add(referent, [text(first.x + 7.0, first.y - raised, Align::Left, label)]);
        }
        figure.size = spot(x(diagram.lanes.len().max(1)), y(diagram.rows) - ROW / 2.0);
        figure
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
    RADIUS.max(FONT * typeset::width(&verbatim(&tokens.to_string())) / 2.0 + 2.0)
}

pub fn across(column: i32) -> f64 {
    MARGIN + COLUMN * f64::from(column)
}

/// The middle of each row. Where arcs reach far sideways they get more height.
pub fn rows(layout: &Layout, first: f64) -> Vec<f64> {
    let mut reach = vec![0; layout.layer_count()];
    for path in &layout.paths {
        for (reach, pair) in
            reach[layout.layer[path.link.upper]..].iter_mut().zip(path.columns.windows(2))
        {
            *reach = pair[0].abs_diff(pair[1]).max(*reach);
        }
    }
    let pitch = |reach: u32| (38.0 + 0.16 * COLUMN * f64::from(reach)).min(110.0);
    let pitches = reach.into_iter().map(pitch);
    pitches.scan(first, |y, pitch| Some(std::mem::replace(y, *y + pitch))).collect()
}

/// An arc is as straight as it can be, but leaves a node steeply enough to pass under the labels.
pub fn arrow(
    layout: &Layout,
    rows: &[f64],
    path: &ArcPath,
    head: Arrowhead,
    ink: Ink,
) -> Primitive {
    let centres = path.columns.iter().zip(&rows[layout.layer[path.link.upper]..]);
    let mut centres = Vec::from_iter(centres.map(|(&column, &y)| spot(across(column), y)));
    let mut ends = [path.link.upper, path.link.lower].map(|node| Some(layout.shapes[node].class));
    if head == Arrowhead::Upper {
        centres.reverse();
        ends.reverse();
    }
    // Where it leaves the row of `centre` on its way to `other`, and the control point for that.
    let leave = |centre: Spot, other: Spot, behind: Option<&Spot>, node: Option<Class>| {
        let (way, height) = ((other.y - centre.y).signum(), (other.y - centre.y).abs());
        let most = if node.is_some() { 1.1 } else { 0.6 };
        // Where it only passes through a row, it keeps one direction on both sides.
        let reach = behind.map_or(other.x - centre.x, |behind| (other.x - behind.x) / 2.0);
        let angle = most * reach.atan2(height - RADIUS).tanh();
        let along = |from: Spot, length: f64| {
            spot(from.x + length * angle.sin(), from.y + way * length * angle.cos())
        };
        let start = match node {
            Some(Class::Place) => along(centre, RADIUS + 0.5),
            Some(Class::Transition) => spot(centre.x, centre.y + way * (RADIUS + 0.5)),
            Some(Class::Label) | None => centre,
        };
        (start, along(start, 0.45 * (height - RADIUS)))
    };
    let last = centres.len() - 2;
    let segments = centres.windows(2).enumerate().map(|(index, pair)| {
        let (_, out) =
            leave(pair[0], pair[1], centres[..index].last(), ends[0].filter(|_| index == 0));
        let (end, into) =
            leave(pair[1], pair[0], centres.get(index + 2), ends[1].filter(|_| index == last));
        [out, into, end]
    });
    let (from, _) = leave(centres[0], centres[1], None, ends[0]);
    Primitive::Arrow { from, segments: segments.collect(), ink }
}
