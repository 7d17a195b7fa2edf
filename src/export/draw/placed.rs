//! A net in cells, with each node as near as can be to where its author drew it.
//!
//! The author's coordinates are scaled to the room, and a node that would touch another moves to
//! the nearest free cells. `maze` then finds a way for each arc.

use super::graph::{Graph, Shape};
use super::maze::Maze;
use super::route::{Plan, Point};
use crate::net::Coordinates;

/// Past so many nodes, routing would take longer than a frame.
const MOST_NODES: usize = 120;

impl Graph {
    /// `None` if the nodes or the arcs do not fit in `room`. Every link must have its head at the
    /// lower end.
    pub fn plan_at(&self, drawn_at: &[Coordinates], room: Point) -> Option<Plan> {
        if self.shapes.len() > MOST_NODES {
            return None;
        }
        let widest = self.shapes.iter().map(|shape| shape.left + shape.right + 1).max()?;
        let unit = usual_distance(drawn_at);
        let left = self.shapes.iter().map(|shape| shape.left).max()?;
        let right = self.shapes.iter().map(|shape| shape.right).max()?;
        // The first try leaves a border for the arcs that go round.
        [Point::new(2, 1), Point::new(0, 0)].into_iter().find_map(|border| {
            let across = (border.x + left, room.x - 1 - border.x - right);
            let xs = scaled(drawn_at.iter().map(|at| at.x), unit, widest + 5, across);
            let down = (border.y, room.y - 1 - border.y);
            let ys = scaled(drawn_at.iter().map(|at| at.y), unit, 4, down);
            let wishes = xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y));
            let nodes = settle(&self.shapes, wishes, room)?;
            let wires = Maze::new(&nodes, room).route(&self.links)?;
            Some(Plan { nodes, wires, size: room }.trimmed())
        })
    }
}

/// The median distance from a node to its nearest neighbour, in quadratic time.
pub fn usual_distance(positions: &[Coordinates]) -> f64 {
    let nearest = |one: &Coordinates| {
        let distances = positions.iter().map(|other| (one.x - other.x).hypot(one.y - other.y));
        distances.filter(|&distance| distance > 0.0).min_by(f64::total_cmp)
    };
    let mut distances = Vec::from_iter(positions.iter().filter_map(nearest));
    distances.sort_by(f64::total_cmp);
    distances.get(distances.len() / 2).copied().unwrap_or(1.0)
}

/// Values that a hand meant to be equal, made so: each takes the mean of those that are within
/// `tolerance` of the least among them.
pub fn aligned(values: &[f64], tolerance: f64) -> Vec<f64> {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_by(|&one, &other| values[one].total_cmp(&values[other]));
    let mut aligned = values.to_vec();
    let mut rest = &order[..];
    while let Some(&least) = rest.first() {
        let count = rest.partition_point(|&index| values[index] <= values[least] + tolerance);
        let (near, later) = rest.split_at(count.max(1));
        let mean = near.iter().map(|&index| values[index]).sum::<f64>() / near.len() as f64;
        for &index in near {
            aligned[index] = mean;
        }
        rest = later;
    }
    aligned
}

/// One axis in cells, centred between `first` and `last`. `unit` becomes `step` cells, or fewer if
/// that is too wide.
fn scaled(
    values: impl Iterator<Item = f64>,
    unit: f64,
    step: i32,
    (first, last): (i32, i32),
) -> Vec<i32> {
    let values = aligned(&Vec::from_iter(values), unit / 3.0);
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    let room = f64::from((last - first).max(0));
    let factor = (f64::from(step) / unit).min(room / (most - least).max(f64::EPSILON));
    let start = first + ((room - factor * (most - least)) / 2.0) as i32;
    values.into_iter().map(|value| start + (factor * (value - least)).round() as i32).collect()
}

/// Puts each node on the free cells nearest to its wish. A row counts as three columns. Between
/// two nodes there is always room for an arrow.
fn settle(
    shapes: &[Shape],
    wishes: impl Iterator<Item = Point>,
    room: Point,
) -> Option<Vec<(Shape, Point)>> {
    let mut shifts =
        Vec::from_iter((-4..=4).flat_map(|y| (-16..=16).map(move |x| Point::new(x, y))));
    shifts.sort_by_key(|by| by.x * by.x + 9 * by.y * by.y);
    let mut nodes = Vec::<(Shape, Point)>::new();
    for (&shape, wish) in shapes.iter().zip(wishes) {
        let is_free = |at: &Point| {
            let is_apart = |&(other, there): &(Shape, Point)| {
                let gap = ((there.x - other.left) - (at.x + shape.right))
                    .max((at.x - shape.left) - (there.x + other.right));
                match at.y.abs_diff(there.y) {
                    0 => gap > 3,
                    1 => gap > 1,
                    _ => true,
                }
            };
            (shape.left..room.x - shape.right).contains(&at.x)
                && (0..room.y).contains(&at.y)
                && nodes.iter().all(is_apart)
        };
        let at = shifts.iter().map(|by| wish.plus(by.x, by.y)).find(is_free)?;
        nodes.push((shape, at));
    }
    Some(nodes)
}

impl Plan {
    /// Without the empty rows and columns around it.
    fn trimmed(mut self) -> Self {
        let ends = (0..self.nodes.len()).flat_map(|node| self.cells(node));
        let corners = self.wires.iter().flat_map(|wire| wire.corners.iter().copied());
        let Some((first, last)) = Point::bounds(ends.chain(corners)) else { return self };
        let corners = self.wires.iter_mut().flat_map(|wire| &mut wire.corners);
        for at in self.nodes.iter_mut().map(|(_, middle)| middle).chain(corners) {
            *at = at.plus(-first.x, -first.y);
        }
        Self { size: last.plus(1 - first.x, 1 - first.y), ..self }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::export::draw::{Detail, Element, Sketch};
    use crate::net::Extent;
    use crate::testing::{open, plain_net, seeded, skip};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn an_arc_joins_its_nodes_and_shares_no_stretch_with_another_bus(net in plain_net()) {
            let mut run = open(&net.pnml());
            let subnet = run.game_mut().subnet(Extent::Whole).unwrap();
            let sketch = Sketch::of(&run, &subnet, Detail::ALL, |element| match element {
                Element::Place(_) => Shape::place(1, 5),
                Element::Transition(_) => Shape::transition(6),
            });
            let Some(drawn_at) = &sketch.drawn_at else { return skip("it is set in rows") };
            let Some(plan) = sketch.graph.plan_at(drawn_at, Point::new(76, 18)) else {
                return skip("it does not fit");
            };
            let node_at = |at: Point| {
                (0..plan.nodes.len()).find(|&node| {
                    let [start, end] = plan.cells(node);
                    at.y == start.y && (start.x..=end.x).contains(&at.x)
                })
            };
            let mut stretches = FxHashMap::default();
            for wire in &plan.wires {
                let ends = [wire.corners[0], wire.corners[wire.corners.len() - 1]].map(node_at);
                prop_assert_eq!(ends, [Some(wire.link.upper), Some(wire.link.lower)]);
                prop_assert!(wire.cells().into_iter().all(|at| node_at(at).is_none()));
                for pair in wire.corners.windows(2) {
                    let stretch = Point::bounds(pair.iter().copied());
                    prop_assert_eq!(*stretches.entry(stretch).or_insert(wire.bus), wire.bus);
                }
            }
        }
    }
}
