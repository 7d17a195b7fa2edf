//! A layout in rows and columns, turned into the points of a figure.

use super::figure::{Ink, MARGIN, Primitive, RADIUS, Spot, spot};
use super::graph::{Arrowhead, Class};
use super::layout::{ArcPath, Layout};

pub const COLUMN: f64 = 4.0;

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
