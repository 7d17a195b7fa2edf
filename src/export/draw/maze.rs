//! Arcs between nodes that stand anywhere in a grid of cells: maze routing (Lee, 1961), by A*.
//!
//! Each arc in turn takes the cheapest way that is left, the shortest arcs first. The arcs into
//! one place form a bus, and so do those out of it. A bus may branch; others cross it straight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Class, GraphArc, Shape};
use super::route::{Point, Wire};

/// Up, right, down and left. The opposite of a way is two further on.
const WAYS: [(i32, i32); 4] = [(0, -1), (1, 0), (0, 1), (-1, 0)];

const BEND: u32 = 7;
const CROSSING: u32 = 14;
/// For a line that runs along a node which is none of its ends.
const GRAZING: u32 = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Use {
    #[default]
    Free,
    Node,
    /// The ways in which it leaves the cell, one bit for each.
    Line {
        bus: usize,
        ways: u8,
    },
    /// Another arc of the bus may end in the same head.
    Head {
        bus: usize,
    },
    /// Two lines cross here.
    Full,
}

/// A cell beside a node, the way out of the node into it, and what it costs to use.
type Port = (Point, usize, u32);

pub struct Maze<'a> {
    nodes: &'a [(Shape, Point)],
    size: Point,
    cells: Vec<Use>,
    /// The node that each cell lies beside.
    beside: Vec<Option<usize>>,
}

fn step(at: Point, way: usize) -> Point {
    at.plus(WAYS[way % 4].0, WAYS[way % 4].1)
}

/// A row is twice as high as a column is wide.
fn distance(one: Point, other: Point) -> u32 {
    one.x.abs_diff(other.x) + 2 * one.y.abs_diff(other.y)
}

impl<'a> Maze<'a> {
    pub fn new(nodes: &'a [(Shape, Point)], size: Point) -> Self {
        let count = (size.x * size.y) as usize;
        let mut maze =
            Self { nodes, size, cells: vec![Use::Free; count], beside: vec![None; count] };
        for (node, &(shape, middle)) in nodes.iter().enumerate() {
            for at in (-shape.left..=shape.right).map(|by| middle.plus(by, 0)) {
                maze.index(at).into_iter().for_each(|cell| maze.cells[cell] = Use::Node);
                for way in 0..4 {
                    maze.index(step(at, way))
                        .into_iter()
                        .for_each(|cell| maze.beside[cell] = Some(node));
                }
            }
        }
        maze
    }

    /// A wire for each link, from its upper end to its lower. `None` if one finds no way.
    pub fn route(mut self, links: &[GraphArc]) -> Option<Vec<Wire>> {
        let mut order = Vec::from_iter(0..links.len());
        order.sort_by_key(|&own| {
            distance(self.nodes[links[own].upper].1, self.nodes[links[own].lower].1)
        });
        let mut wires = vec![None; links.len()];
        for index in order {
            let link = links[index];
            let is_output = self.nodes[link.lower].0.class == Class::Place;
            let place = if is_output { link.lower } else { link.upper };
            let bus = 2 * place + usize::from(is_output);
            let corners = self.search(link, bus)?;
            self.lay(&corners, bus);
            wires[index] = Some(Wire { link, place, bus, corners });
        }
        wires.into_iter().collect()
    }

    fn index(&self, at: Point) -> Option<usize> {
        let is_inside = (0..self.size.x).contains(&at.x) && (0..self.size.y).contains(&at.y);
        is_inside.then(|| (at.y * self.size.x + at.x) as usize)
    }

    /// A place's circle is at its middle, and its name to the right of that.
    fn ports(&self, node: usize) -> Vec<Port> {
        let (Shape { class, left, right }, middle) = self.nodes[node];
        let (reach, far_side) = match class {
            Class::Place => (-left..=left, 4),
            _ => (1 - left..=right - 1, 0),
        };
        let aside =
            |by: i32| if class == Class::Place { 6 * by.unsigned_abs() } else { by.unsigned_abs() };
        let upright = reach.flat_map(|by| {
            [(middle.plus(by, -1), 0, aside(by)), (middle.plus(by, 1), 2, aside(by))]
        });
        upright
            .chain([(middle.plus(-left - 1, 0), 3, 0), (middle.plus(right + 1, 0), 1, far_side)])
            .collect()
    }

    /// What it costs `bus` to enter a cell going `way`, and whether it may turn there.
    fn entry(&self, cell: usize, way: usize, bus: usize, link: GraphArc) -> Option<(u32, bool)> {
        let length = if way.is_multiple_of(2) { 2 } else { 1 };
        let across = if way.is_multiple_of(2) { 0b1010 } else { 0b0101 };
        let grazing =
            self.beside[cell].map_or(0, |node| if link.touches(node) { 2 } else { GRAZING });
        match self.cells[cell] {
            Use::Free => Some((length + grazing, true)),
            Use::Line { bus: owner, .. } if owner == bus => Some((length, true)),
            Use::Line { ways, .. } if ways == across => Some((length + CROSSING, false)),
            _ => None,
        }
    }

    /// The cells of the cheapest way, with one of each node at its ends. A state is a cell and the
    /// way in which it was entered. The last step goes straight on into the arrowhead.
    fn search(&self, link: GraphArc, bus: usize) -> Option<Vec<Point>> {
        let goals = self.ports(link.lower);
        let (first, last) = Point::bounds(goals.iter().map(|port| port.0))?;
        let estimate = |at: Point| {
            distance(at, Point::new(at.x.clamp(first.x, last.x), at.y.clamp(first.y, last.y)))
        };
        let point = |state: usize| {
            Point::new((state / 4) as i32 % self.size.x, (state / 4) as i32 / self.size.x)
        };
        // The state before each that is settled. A first state is its own.
        let mut before = vec![None; 4 * self.cells.len()];
        // An estimate, the cost so far, whether that is the end, a state, and the one before it.
        let mut open = BinaryHeap::new();
        let offer = |open: &mut BinaryHeap<_>,
                     at: Point,
                     way: usize,
                     cost: u32,
                     from: Option<usize>| {
            let Some(cell) = self.index(at) else { return };
            let (state, from) = (4 * cell + way, from.unwrap_or(4 * cell + way));
            let is_straight = from % 4 == way;
            let goal = goals.iter().find(|port| port.0 == at && port.1 == (way + 2) % 4);
            let is_shared = self.cells[cell] == Use::Head { bus } && bus % 2 == 1;
            if let Some(port) = goal.filter(|_| is_shared || self.cells[cell] == Use::Free) {
                let total = cost + port.2 + if is_straight { 1 } else { 3 };
                open.push(Reverse((total, total, true, state, from)));
            }
            if let Some((more, _)) = self.entry(cell, way, bus, link) {
                open.push(Reverse((cost + more + estimate(at), cost + more, false, state, from)));
            }
        };
        self.ports(link.upper)
            .into_iter()
            .for_each(|(at, way, cost)| offer(&mut open, at, way, cost, None));
        while let Some(Reverse((_, cost, is_end, state, from))) = open.pop() {
            if is_end {
                let earlier = |&own: &usize| before[own].filter(|&other| other != own);
                let mut states = vec![state];
                states.extend(std::iter::successors((from != state).then_some(from), earlier));
                let start = states.last().map(|&own| step(point(own), own % 4 + 2));
                let cells = states.iter().rev().map(|&own| point(own));
                return Some(
                    start.into_iter().chain(cells).chain([step(point(state), state % 4)]).collect(),
                );
            } else if before[state].is_some() {
                continue;
            }
            before[state] = Some(from);
            let may_turn = self.entry(state / 4, state % 4, bus, link).is_some_and(|entry| entry.1);
            for turn in [0, 1, 3].into_iter().take(if may_turn { 3 } else { 1 }) {
                let (way, bend) = ((state + turn) % 4, if turn == 0 { 0 } else { BEND });
                offer(&mut open, step(point(state), way), way, cost + bend, Some(state));
            }
        }
        None
    }

    fn lay(&mut self, cells: &[Point], bus: usize) {
        for (run, left) in cells.windows(3).zip((1..cells.len() - 1).rev()) {
            let Some(cell) = self.index(run[1]) else { continue };
            let towards =
                |other| (0..4).find(|&way| step(run[1], way) == other).map_or(0, |way| 1 << way);
            let own = towards(run[0]) | towards(run[2]);
            self.cells[cell] = match self.cells[cell] {
                _ if left == 1 => Use::Head { bus },
                Use::Line { bus: owner, ways } if owner == bus => {
                    Use::Line { bus, ways: ways | own }
                }
                Use::Free => Use::Line { bus, ways: own },
                _ => Use::Full,
            };
        }
    }
}
