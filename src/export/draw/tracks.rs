//! The curves of the steps in the figure of a state graph.
//!
//! The layout gives a step one column in each row that it passes. Here its bends are evened out,
//! and its ends get places of their own on the outlines of its states.

use std::f64::consts::FRAC_PI_2;

use super::chart::{ChartStep, StateChart};
use super::figure::{Ink, Primitive, RADIUS, Spot, spot};
use super::layout::Layout;
use super::net::Shown;
use super::scale::course;

/// Where a state is drawn, and how far its outline is from there.
#[derive(Clone, Copy)]
pub struct StateBox {
    pub centre: Spot,
    pub half: Spot,
    /// How far from the outline an arrow ends.
    pub clearance: f64,
}

/// The points that a step passes, from its source to its target, and which of them has the label.
pub struct Track {
    pub points: Vec<Spot>,
    pub label: usize,
}

/// How far apart the ends of two steps should be, for each arrowhead to be seen.
pub fn gap_of_ends(chart: &StateChart) -> f64 {
    if chart.steps.iter().any(|step| step.undo == Shown::Yes) { 15.0 } else { 8.0 }
}

/// The track of each step, from the middle of one state to that of the other.
pub fn tracks(chart: &StateChart, layout: &Layout, rows: &[f64], growth: &[f64]) -> Vec<Track> {
    let mut paths = layout.paths.iter();
    let mut tracks = Vec::new();
    for step in &chart.steps {
        // The links come step by step: to the label and on from it, or for a loop only to it.
        let Some(first) = paths.next() else { break };
        let mut points = course(layout, rows, first);
        let mut label = points.len() - 1;
        if step.from == step.to {
            // A loop goes out on one side of its label, and back on the other.
            let (state, far) = (points[0], points[label]);
            let along = tangents(&points)[0];
            let near = spot(far.x - 8.0 * along.x, far.y - 8.0 * along.y);
            let [out, back] =
                [8.0, -8.0].map(|by| spot(near.x - by * along.y, near.y + by * along.x));
            tracks.push(Track { points: vec![state, out, far, back, state], label: 2 });
            continue;
        }
        let Some(second) = paths.next() else { break };
        points.extend(&course(layout, rows, second)[1..]);
        straighten(&mut points);
        // Beside tall states it keeps its column from their top to their bottom.
        let top = layout.layer[first.link.upper];
        for index in (1..points.len() - 1).rev() {
            let (Spot { x, y }, more) = (points[index], growth[top + index]);
            if more > 0.0 {
                points.splice(index..=index, [spot(x, y - more), spot(x, y + more)]);
                label += usize::from(index < label);
            }
        }
        if first.link.upper != step.from {
            points.reverse();
            label = points.len() - 1 - label;
        }
        tracks.push(Track { points, label });
    }
    tracks
}

/// Evens out the bends of a track. No point moves by more than the gap to its neighbours allows.
fn straighten(points: &mut [Spot]) {
    const PLAY: f64 = 5.0;
    let given = points.to_vec();
    for _ in 0..4 {
        for index in 1..points.len() - 1 {
            let (before, after) = (points[index - 1], points[index + 1]);
            let share = (given[index].y - before.y) / (after.y - before.y);
            let in_line = before.x + share * (after.x - before.x);
            points[index].x = in_line.clamp(given[index].x - PLAY, given[index].x + PLAY);
        }
    }
}

/// Moves the ends of the tracks to the outlines of their states. They fan out along the top and the
/// bottom, far enough apart for each arrowhead to be seen.
pub fn attach(chart: &StateChart, boxes: &[StateBox], tracks: &mut [Track]) {
    // At the top and the bottom of each state: where each end would like to be, its track and its
    // point.
    let mut ends = vec![[Vec::new(), Vec::new()]; boxes.len()];
    for (index, (step, Track { points, .. })) in chart.steps.iter().zip(&*tracks).enumerate() {
        let last = points.len() - 1;
        for (state, end, next) in [(step.from, 0, points[1]), (step.to, last, points[last - 1])] {
            let is_below = next.y > boxes[state].centre.y;
            ends[state][usize::from(is_below)].push((boxes[state].facing(next), index, end));
        }
    }
    let gap = gap_of_ends(chart);
    for (state, sides) in boxes.iter().zip(ends) {
        for (mut ends, down) in sides.into_iter().zip([-1.0, 1.0]) {
            ends.sort_by(|(one, ..), (other, ..)| one.total_cmp(other));
            let wishes = Vec::from_iter(ends.iter().map(|&(wish, ..)| wish));
            let places = spread(&wishes, gap, state.reach());
            for ((_, track, end), along) in ends.into_iter().zip(places) {
                tracks[track].points[end] = state.on_outline(along, down);
            }
        }
    }
    for (step, track) in chart.steps.iter().zip(tracks) {
        track.clear_rows(boxes[step.from], boxes[step.to]);
    }
}

impl Track {
    /// An end that goes far sideways first leaves the row of its state. Otherwise it would graze
    /// the states beside that.
    fn clear_rows(&mut self, source: StateBox, target: StateBox) {
        let waypoint = |state: StateBox, end: Spot, next: Spot| {
            let (across, down) = (next.x - end.x, next.y - end.y);
            let y = state.centre.y + down.signum() * (state.half.y + RADIUS);
            let is_shallow = across.abs() > 2.5 * down.abs() && down.abs() > 2.5 * RADIUS;
            is_shallow.then_some(spot(end.x + across.signum() * 2.0 * RADIUS, y))
        };
        let last = self.points.len() - 1;
        if let Some(point) = waypoint(target, self.points[last], self.points[last - 1]) {
            self.points.insert(last, point);
        }
        if let Some(point) = waypoint(source, self.points[0], self.points[1]) {
            self.points.insert(1, point);
            self.label += 1;
        }
    }
}

/// Positions near the ascending `wishes`, within `reach` of 0, and `gap` apart if there is room.
/// Each is half way between being pushed right by those before it, and left by those after it.
fn spread(wishes: &[f64], gap: f64, reach: f64) -> Vec<f64> {
    let count = wishes.len();
    let gap = gap.min(2.0 * reach / count.saturating_sub(1).max(1) as f64);
    let (mut right, mut left) = (wishes.to_vec(), wishes.to_vec());
    for index in 1..count {
        right[index] = right[index].max(right[index - 1] + gap);
        left[count - 1 - index] = left[count - 1 - index].min(left[count - index] - gap);
    }
    let place = |index: usize| {
        let (least, most) = (index as f64 * gap - reach, reach - (count - 1 - index) as f64 * gap);
        right[index].midpoint(left[index]).max(least).min(most)
    };
    (0..count).map(place).collect()
}

/// A place on the top or the bottom of a state is given by its distance from the middle, along the
/// outline.
impl StateBox {
    /// Half the length of the straight part.
    fn flat(self) -> f64 {
        self.half.x - RADIUS
    }

    fn reach(self) -> f64 {
        self.flat() + 0.85 * FRAC_PI_2 * RADIUS
    }

    /// The place that looks towards `other`.
    fn facing(self, other: Spot) -> f64 {
        let across = other.x - self.centre.x;
        let down = (other.y - self.centre.y).abs() - (self.half.y - RADIUS);
        let anchor = (0.5 * across).max(-self.flat()).min(self.flat());
        anchor + 0.8 * RADIUS * (across - anchor).atan2(down)
    }

    /// `down` is 1 for the bottom, and -1 for the top.
    fn on_outline(self, along: f64, down: f64) -> Spot {
        let anchor = along.max(-self.flat()).min(self.flat());
        let (sin, cos) = ((along - anchor) / RADIUS).sin_cos();
        let radius = RADIUS + self.clearance;
        let drop = self.half.y - RADIUS + radius * cos;
        spot(self.centre.x + anchor + radius * sin, self.centre.y + down * drop)
    }
}

/// The arrow of a step through `points`, and that of its undo.
pub fn arrows(step: &ChartStep, points: &[Spot]) -> Vec<Primitive> {
    let ink = if step.is_taken { Ink::Key } else { Ink::Plain };
    if step.undo == Shown::No {
        return vec![curve(points, ink)];
    }
    let back = Vec::from_iter(points.iter().rev().copied());
    vec![curve(&beside(points), ink), curve(&beside(&back), Ink::Undo)]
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
    let moved = |(at, along): (&Spot, Spot)| spot(at.x - 3.0 * along.y, at.y + 3.0 * along.x);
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
