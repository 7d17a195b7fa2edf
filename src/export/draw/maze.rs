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

/// A cell beside a node, where an arc may start or end.
#[derive(Clone, Copy)]
struct Doorway {
    at: Point,
    /// Out of the node.
    way: usize,
    cost: u32,
}

/// An entry of the search's queue. The fields are in the order in which entries are compared.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The cost so far, and the least that the rest can cost.
    estimate: u32,
    cost: u32,
    /// Whether the arrowhead is in this cell.
    is_end: bool,
    /// `4 * cell + way`: a cell, and the way in which it is entered.
    state: usize,
    /// The state before. A first state is its own.
    from: usize,
}

pub struct Maze<'a> {
    nodes: &'a [(Shape, Point)],
    size: Point,
    cells: Vec<Use>,
    /// The node that each cell lies beside.
    beside: Vec<Option<usize>>,
}

fn step(at: Point, way: usize) -> Point {
    let (across, down) = WAYS[way % 4];
    at.plus(across, down)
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
                if let Some(cell) = maze.index(at) {
                    maze.cells[cell] = Use::Node;
                }
                for way in 0..4 {
                    if let Some(cell) = maze.index(step(at, way)) {
                        maze.beside[cell] = Some(node);
                    }
                }
            }
        }
        maze
    }

    /// A wire for each link, from its upper end to its lower. `None` if one finds no way.
    pub fn route(mut self, links: &[GraphArc]) -> Option<Vec<Wire>> {
        let mut order = Vec::from_iter(0..links.len());
        order.sort_by_key(|&index| {
            let ((_, from), (_, to)) =
                (self.nodes[links[index].upper], self.nodes[links[index].lower]);
            distance(from, to)
        });
        let mut wires = vec![None; links.len()];
        for index in order {
            let link = links[index];
            let (target, _) = self.nodes[link.lower];
            // The bus into a place is odd, and the one out of it even.
            let (place, bus) = if target.class == Class::Place {
                (link.lower, 2 * link.lower + 1)
            } else {
                (link.upper, 2 * link.upper)
            };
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
    fn doorways(&self, node: usize) -> Vec<Doorway> {
        let (Shape { class, left, right }, middle) = self.nodes[node];
        let (reach, far_side) = match class {
            Class::Place => (-left..=left, 4),
            _ => (1 - left..=right - 1, 0),
        };
        let aside =
            |by: i32| if class == Class::Place { 6 * by.unsigned_abs() } else { by.unsigned_abs() };
        let doorway =
            |across, down, way, cost| Doorway { at: middle.plus(across, down), way, cost };
        let upright =
            reach.flat_map(|by| [doorway(by, -1, 0, aside(by)), doorway(by, 1, 2, aside(by))]);
        upright.chain([doorway(-left - 1, 0, 3, 0), doorway(right + 1, 0, 1, far_side)]).collect()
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

    /// The cells of the cheapest way, with one of each node at its ends. The last step goes straight
    /// on into the arrowhead. Each state is settled at most once, so n cells cost n log n.
    fn search(&self, link: GraphArc, bus: usize) -> Option<Vec<Point>> {
        let goals = self.doorways(link.lower);
        let (first, last) = Point::bounds(goals.iter().map(|doorway| doorway.at))?;
        let to_goal = |at: Point| {
            distance(at, Point::new(at.x.clamp(first.x, last.x), at.y.clamp(first.y, last.y)))
        };
        // The state before each that is settled.
        let mut before = vec![None; 4 * self.cells.len()];
        let mut open = BinaryHeap::new();
        let offer = |open: &mut BinaryHeap<_>,
                     at: Point,
                     way: usize,
                     cost: u32,
                     from: Option<usize>| {
            let Some(cell) = self.index(at) else { return };
            let state = 4 * cell + way;
            let from = from.unwrap_or(state);
            let is_shared = self.cells[cell] == Use::Head { bus } && bus % 2 == 1;
            if (is_shared || self.cells[cell] == Use::Free)
                && let Some(goal) =
                    goals.iter().find(|doorway| doorway.at == at && doorway.way == (way + 2) % 4)
            {
                let is_straight = from % 4 == way;
                let cost = cost + goal.cost + if is_straight { 1 } else { 3 };
                open.push(Reverse(Candidate { estimate: cost, cost, is_end: true, state, from }));
            }
            if let Some((more, _)) = self.entry(cell, way, bus, link) {
                let cost = cost + more;
                let estimate = cost + to_goal(at);
                open.push(Reverse(Candidate { estimate, cost, is_end: false, state, from }));
            }
        };
        for doorway in self.doorways(link.upper) {
            offer(&mut open, doorway.at, doorway.way, doorway.cost, None);
        }
        while let Some(Reverse(Candidate { cost, is_end, state, from, .. })) = open.pop() {
            if is_end {
                return Some(self.way_to(state, from, &before));
            }
            if before[state].is_some() {
                continue;
            }
            before[state] = Some(from);
            let may_turn = matches!(self.entry(state / 4, state % 4, bus, link), Some((_, true)));
            let turns: &[usize] = if may_turn { &[0, 1, 3] } else { &[0] };
            for &turn in turns {
                let way = (state + turn) % 4;
                let cost = if turn == 0 { cost } else { cost + BEND };
                offer(&mut open, step(self.point(state), way), way, cost, Some(state));
            }
        }
        None
    }

    /// The cell of a state of the search.
    fn point(&self, state: usize) -> Point {
        let cell = (state / 4) as i32;
        Point::new(cell % self.size.x, cell / self.size.x)
    }

    /// The cells that lead through `from` to the arrowhead at `end`, with a node's at each end.
    fn way_to(&self, end: usize, from: usize, before: &[Option<usize>]) -> Vec<Point> {
        let mut cells = vec![step(self.point(end), end % 4), self.point(end)];
        let (mut state, mut earlier) = (end, from);
        while earlier != state {
            state = earlier;
            cells.push(self.point(state));
            earlier = before[state].unwrap_or(state);
        }
        cells.push(step(self.point(state), state % 4 + 2));
        cells.reverse();
        cells
    }

    /// Takes the cells between the first and the last for `bus`.
    fn lay(&mut self, cells: &[Point], bus: usize) {
        let head = cells.len() - 2;
        for index in 1..=head {
            let Some(cell) = self.index(cells[index]) else { continue };
            let towards = |other| {
                (0..4).find(|&way| step(cells[index], way) == other).map_or(0, |way| 1 << way)
            };
            let ways = towards(cells[index - 1]) | towards(cells[index + 1]);
            self.cells[cell] = match self.cells[cell] {
                _ if index == head => Use::Head { bus },
                Use::Line { bus: owner, ways: laid } if owner == bus => {
                    Use::Line { bus, ways: laid | ways }
                }
                Use::Free => Use::Line { bus, ways },
                _ => Use::Full,
            };
        }
    }
}
