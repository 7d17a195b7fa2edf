//! A state graph as a figure, with time running down.
//!
//! A step is a smooth curve through its label, and its undo edge a red one beside that. A chart
//! knows only the label of a step, so only the marks of states have referents.

use super::chart::{ChartStep, Prospect, StateChart};
use super::figure::{
    Align, FONT, Figure, Ink, MARGIN, Primitive, RADIUS, Spot, frame, spot, text, width,
};
use super::graph::Shape;
use super::layout::Bundling;
use super::net::Shown;
use super::scale::{across, columns, course, rows};
use super::typeset::{Caption, verbatim};
use crate::base::limit::Limit;
use crate::export::Referent;

impl Figure {
    pub fn of_states(chart: &StateChart) -> Result<Self, Limit> {
        let count = chart.states.len();
        Limit::StateFigure.check(count + chart.steps.len())?;
        let half = |caption: &Caption, padding: f64| width(&caption.atoms) / 2.0 + padding;
        let halves =
            Vec::from_iter(chart.states.iter().map(|state| half(&state.caption, 6.0).max(RADIUS)));
        let states = chart.states.iter().zip(&halves).map(|(state, &half)| {
            // The word "deadlock" needs room too.
            let least = if state.prospect == Prospect::Deadlock { 2.0 * FONT } else { 0.0 };
            let half = columns(half.max(least));
            Shape::place(half, half)
        });
        let labels = chart.steps.iter().map(|step| columns(half(&step.label, 6.0)));
        let shapes = states.chain(labels.map(|half| Shape::label(half, half))).collect();
        let layout = chart.graph(shapes).layout(Bundling::Apart, 3)?;
        // A row of labels needs less height than a row of transitions.
        let rows =
            Vec::from_iter(rows(&layout, 0.0).into_iter().map(|y| MARGIN + RADIUS + 0.75 * y));
        let centre = |node: usize| spot(across(layout.middle[node]), rows[layout.layer[node]]);

        let mut figure = Self::default();
        let mut paths = layout.paths.iter();
        for step in &chart.steps {
            // The links come step by step: to the label and on from it, or for a loop only to it.
            let legs =
                Vec::from_iter(paths.by_ref().take(if step.from == step.to { 1 } else { 2 }));
            let mut points =
                Vec::from_iter(legs.iter().flat_map(|leg| course(&layout, &rows, leg)));
            points.dedup();
            if legs.first().is_some_and(|leg| leg.link.upper != step.from) {
                points.reverse();
            }
            figure.add_scenery(arrows(step, &points, [halves[step.from], halves[step.to]]));
        }
        for (step, node) in chart.steps.iter().zip(count..) {
            let (at, half) = (centre(node), half(&step.label, 1.5));
            figure.add_scenery([
                frame(at, spot(half, 0.55 * FONT), 0.0, Ink::Paper),
                text(at.x, at.y, Align::Centre, step.label.atoms.clone()),
            ]);
        }
        for (node, state) in chart.states.iter().enumerate() {
            let (referent, at) = (Referent::State(node), centre(node));
            let ink = if node == chart.here { Ink::Key } else { Ink::Plain };
            figure.add(referent, [frame(at, spot(halves[node], RADIUS), RADIUS, ink)]);
            if state.prospect == Prospect::Deadlock {
                let below = at.y + 1.8 * RADIUS;
                figure.add(referent, [text(at.x, below, Align::Centre, verbatim("deadlock"))]);
            } else if state.prospect == Prospect::GoesOn {
                let [from, to] = [1.3, 2.6].map(|radii| spot(at.x, at.y + radii * RADIUS));
                figure.add(referent, [Primitive::Line { from, to, ink: Ink::Beyond }]);
            }
            figure.add(referent, [text(at.x, at.y, Align::Centre, state.caption.atoms.clone())]);
        }
        let height = rows.last().map_or(0.0, |last| last + 2.0 * RADIUS) + MARGIN;
        figure.size = spot(across(layout.width()) + MARGIN, height);
        Ok(figure)
    }
}

/// The arrow of a step through `points`, and that of its undo. They start and end on the outlines
/// of states that are twice `halves` wide.
fn arrows(step: &ChartStep, points: &[Spot], halves: [f64; 2]) -> Vec<Primitive> {
    let ink = if step.is_taken { Ink::Key } else { Ink::Plain };
    let [first, second, ..] = points[..] else { return Vec::new() };
    let mut points = points.to_vec();
    if step.from == step.to {
        // A loop goes out on one side of its label, and back on the other.
        let along = tangents(&points)[0];
        let near = spot(0.3 * first.x + 0.7 * second.x, 0.3 * first.y + 0.7 * second.y);
        let side = |by: f64| spot(near.x - by * along.y, near.y + by * along.x);
        points = vec![first, side(8.0), second, side(-8.0), first];
    }
    let last = points.len() - 1;
    points[0] = outline(points[0], halves[0], points[1]);
    points[last] = outline(points[last], halves[1], points[last - 1]);
    if step.undo == Shown::No {
        return vec![curve(&points, ink)];
    }
    let back = Vec::from_iter(points.iter().rev().copied());
    vec![curve(&beside(&points), ink), curve(&beside(&back), Ink::Reverse)]
}

/// Where an arc leaves the state at `centre` for `other`. Arcs fan out along its top or bottom.
fn outline(centre: Spot, half: f64, other: Spot) -> Spot {
    let (across, down) = (other.x - centre.x, other.y - centre.y);
    let anchor = (0.3 * across).clamp(RADIUS - half, half - RADIUS);
    let angle = 0.8 * (across - anchor).atan2(down.abs());
    let reach = RADIUS + 1.0;
    spot(centre.x + anchor + reach * angle.sin(), centre.y + down.signum() * reach * angle.cos())
}

/// The direction at each point: from the one before it to the one after.
fn tangents(points: &[Spot]) -> Vec<Spot> {
    let tangent = |index: usize| {
        let (before, after) =
            (points[index.saturating_sub(1)], points[(index + 1).min(points.len() - 1)]);
        let length = (after.x - before.x).hypot(after.y - before.y).max(0.01);
        spot((after.x - before.x) / length, (after.y - before.y) / length)
    };
    (0..points.len()).map(tangent).collect()
}

/// The same way, a little to its right.
fn beside(points: &[Spot]) -> Vec<Spot> {
    let moved = |(at, along): (&Spot, Spot)| spot(at.x - 2.5 * along.y, at.y + 2.5 * along.x);
    points.iter().zip(tangents(points)).map(moved).collect()
}

/// A smooth arrow through all `points`, in the manner of Catmull and Rom (1974).
fn curve(points: &[Spot], ink: Ink) -> Primitive {
    let tangents = tangents(points);
    let segments = points.windows(2).zip(tangents.windows(2)).map(|(ends, along)| {
        let reach = (ends[1].x - ends[0].x).hypot(ends[1].y - ends[0].y) / 3.0;
        let control = |end: usize, reach: f64| {
            spot(ends[end].x + reach * along[end].x, ends[end].y + reach * along[end].y)
        };
        [control(0, reach), control(1, -reach), ends[1]]
    });
    Primitive::Arrow { from: points[0], segments: segments.collect(), ink }
}
