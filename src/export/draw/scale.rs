//! A layout in rows and columns, turned into the points of a figure.

use super::figure::{MARGIN, RADIUS, Spot, spot};
use super::graph::{Arrowhead, Class};
use super::layout::{ArcPath, Layout};

/// The width of a column.
pub const COLUMN: f64 = 4.0;

/// How many columns it takes to hold so many points.
pub fn columns(points: f64) -> i32 {
    (points / COLUMN).ceil() as i32
}

/// How far from the left edge a column lies.
pub fn across(column: i32) -> f64 {
    MARGIN + COLUMN * f64::from(column)
}

/// The middle of each row. Where arcs reach far sideways they get more height.
pub fn rows(layout: &Layout, first: f64) -> Vec<f64> {
    // Below each row, the most columns that one arc crosses.
    let mut reaches = vec![0; layout.layer_count()];
    for path in &layout.paths {
        for (row, ends) in (layout.layer[path.link.upper]..).zip(path.columns.windows(2)) {
            reaches[row] = reaches[row].max(ends[0].abs_diff(ends[1]));
        }
    }
    let mut middles = Vec::new();
    let mut y = first;
    for reach in reaches {
        middles.push(y);
        y += (38.0 + 0.16 * COLUMN * f64::from(reach)).min(110.0);
    }
    middles
}

/// Where `path` meets each of its rows, from the top.
pub fn course(layout: &Layout, rows: &[f64], path: &ArcPath) -> Vec<Spot> {
    let rows = &rows[layout.layer[path.link.upper]..];
    path.columns.iter().zip(rows).map(|(&column, &y)| spot(across(column), y)).collect()
}

/// The start of an arc, and its segments up to `head`. It is as straight as it can be, but leaves a
/// node steeply enough to pass under the labels.
pub fn arc(
    layout: &Layout,
    rows: &[f64],
    path: &ArcPath,
    head: Arrowhead,
) -> (Spot, Vec<[Spot; 3]>) {
    let mut course = course(layout, rows, path);
    let mut ends = [path.link.upper, path.link.lower].map(|node| layout.shapes[node].class);
    if head == Arrowhead::Upper {
        course.reverse();
        ends.reverse();
    }
    let last = course.len() - 1;
    let node_at = |index: usize| match index {
        0 => Some(ends[0]),
        _ if index == last => Some(ends[1]),
        _ => None,
    };
    let segments = (0..last).map(|index| {
        let (upon, next) = (course[index], course[index + 1]);
        let (_, out) = leave(upon, next, course[..index].last(), node_at(index));
        let (end, into) = leave(next, upon, course.get(index + 2), node_at(index + 1));
        [out, into, end]
    });
    let (start, _) = leave(course[0], course[1], None, node_at(0));
    (start, segments.collect())
}

/// Where an arc leaves the row of `centre` on its way to `other`, and the control point for that.
/// Either `node` stands at `centre`, or the arc only passes there, and goes on to `behind`.
fn leave(centre: Spot, other: Spot, behind: Option<&Spot>, node: Option<Class>) -> (Spot, Spot) {
    let (way, height) = ((other.y - centre.y).signum(), (other.y - centre.y).abs());
    let widest_angle = if node.is_some() { 1.1 } else { 0.6 };
    // Where it only passes through a row, it keeps one direction on both sides.
    let reach = behind.map_or(other.x - centre.x, |behind| (other.x - behind.x) / 2.0);
    let angle = widest_angle * reach.atan2(height - RADIUS).tanh();
    let along = |from: Spot, length: f64| {
        spot(from.x + length * angle.sin(), from.y + way * length * angle.cos())
    };
    let start = match node {
        Some(Class::Place) => along(centre, RADIUS + 0.5),
        Some(Class::Transition) => spot(centre.x, centre.y + way * (RADIUS + 0.5)),
        Some(Class::Label) | None => centre,
    };
    (start, along(start, 0.45 * (height - RADIUS)))
}
