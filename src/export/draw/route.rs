//! Arcs through a grid of cells.
//!
//! Between two rows, the arcs of one place form one *bus*, with a horizontal track to itself. So
//! a line that branches always belongs to one place, and lines of different places only cross.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Arrowhead, Graph, GraphArc, Shape};
use super::layout::{Bundling, Layout};
use crate::base::id::IndexSet;
use crate::base::limit::Limit;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub fn plus(self, across: i32, down: i32) -> Self {
        Self::new(self.x + across, self.y + down)
    }

    /// The top left and the bottom right of the smallest box around these.
    pub fn bounds(points: impl IntoIterator<Item = Self>) -> Option<(Self, Self)> {
        let (xs, ys): (Vec<_>, Vec<_>) = points.into_iter().map(|at| (at.x, at.y)).unzip();
        let first = Self::new(*xs.iter().min()?, *ys.iter().min()?);
        Some((first, Self::new(*xs.iter().max()?, *ys.iter().max()?)))
    }
}

#[derive(Clone, Debug)]
pub struct Wire {
    pub link: GraphArc,
    pub place: usize,
    /// Wires of one bus join where they meet. Any others only cross.
    pub bus: usize,
    /// Its corners, from the cell of the upper node to that of the lower.
    pub corners: Vec<Point>,
}

impl Wire {
    /// Its cells between the two nodes, from the upper.
    pub fn cells(&self) -> Vec<Point> {
        let mut cells = Vec::from_iter(self.corners.first().copied());
        for &corner in &self.corners {
            while let Some(&last) = cells.last().filter(|&&last| last != corner) {
                cells.push(last.plus((corner.x - last.x).signum(), (corner.y - last.y).signum()));
            }
        }
        cells.pop();
        cells.into_iter().skip(1).collect()
    }

    /// The cell of its arrowhead, and the step from there into the node.
    pub fn head(&self) -> Option<(Point, Point)> {
        let (tip, before) = match self.link.head {
            Arrowhead::Neither => return None,
            Arrowhead::Upper => {
                let tip = self.corners.first()?;
                (tip, self.corners.iter().find(|&other| other != tip)?)
            }
            Arrowhead::Lower => {
                let tip = self.corners.last()?;
                (tip, self.corners.iter().rfind(|&other| other != tip)?)
            }
        };
        let way = Point::new((tip.x - before.x).signum(), (tip.y - before.y).signum());
        Some((tip.plus(-way.x, -way.y), way))
    }
}

/// Where everything of a graph lies in the grid.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Each node's shape, and its middle.
    pub nodes: Vec<(Shape, Point)>,
    pub wires: Vec<Wire>,
    pub size: Point,
}

impl Plan {
    /// In how many cells the lines of two places cross.
    pub fn crossings(&self) -> usize {
        let mut owners = FxHashMap::default();
        let mut crossed = FxHashSet::default();
        for wire in &self.wires {
            let cells = wire.cells().into_iter();
            crossed.extend(cells.filter(|&at| *owners.entry(at).or_insert(wire.bus) != wire.bus));
        }
        crossed.len()
    }

    /// Where to write each weight above 1, with the number of its wire. It goes on a straight
    /// stretch of the wire's own, as near to the transition as can be, or else beside its end.
    pub fn labels(&self, weights: &[usize]) -> Vec<(usize, Point)> {
        let heavy = Vec::from_iter((0..weights.len()).filter(|&wire| weights[wire] > 1));
        if heavy.is_empty() {
            return Vec::new();
        }
        // How many things are in each cell. A weight may cover only its own wire, where that is straight.
        let mut users = FxHashMap::<Point, usize>::default();
        let nodes = (0..self.nodes.len()).map(|node| self.cells(node));
        let covered =
            nodes.flat_map(|[start, end]| (start.x..=end.x).map(move |x| Point { x, ..start }));
        let heads = self.wires.iter().filter_map(Wire::head).map(|(cell, _)| cell);
        let corners = self.wires.iter().flat_map(|wire| {
            let cells = wire.cells();
            let bends = cells.windows(3).filter(|run| run[0].x != run[2].x && run[0].y != run[2].y);
            Vec::from_iter(bends.map(|run| run[1]))
        });
        for at in self.wires.iter().flat_map(Wire::cells).chain(covered).chain(heads).chain(corners)
        {
            *users.entry(at).or_default() += 1;
        }
        let place = |index: usize| {
            let wire = &self.wires[index];
            let width = weights[index].to_string().len() as i32;
            let mut cells = wire.cells();
            if wire.link.upper == wire.place {
                cells.reverse();
            }
            let is_free = |at: &Point| {
                (0..width).map(|right| at.plus(right, 0)).all(|cell| {
                    users.get(&cell).is_none_or(|&count| count == 1 && cells.contains(&cell))
                })
            };
            let end = cells.first().copied().unwrap_or_default();
            let beside = [end.plus(1, 0), end.plus(-width, 0), end.plus(0, -1), end.plus(0, 1)];
            let on_it = cells.iter().copied().skip(1).take(6).chain([end]);
            let at = on_it.chain(beside).find(is_free).unwrap_or(beside[0]);
            users.extend((0..width).map(|right| (at.plus(right, 0), 2)));
            (index, at)
        };
        heavy.into_iter().map(place).collect()
    }

    /// The first and the last cell of a node.
    pub fn cells(&self, node: usize) -> [Point; 2] {
        let (shape, middle) = self.nodes[node];
        [middle.plus(-shape.left, 0), middle.plus(shape.right, 0)]
    }
}

/// The columns at which one bus enters a gap from above, and leaves it below.
#[derive(Clone, Debug, Default)]
struct Bus {
    top: Vec<i32>,
    bottom: Vec<i32>,
    track: Option<usize>,
    detour: Option<Detour>,
}

/// Where a bus is cut in two: its upper half goes down at `column`, to the bus `rest`.
#[derive(Clone, Copy, Debug)]
struct Detour {
    column: i32,
    rest: usize,
}

impl Bus {
    /// Its first column and its last.
    fn span(&self) -> (i32, i32) {
        let pins = || self.top.iter().chain(&self.bottom).copied();
        (pins().min().unwrap_or(0), pins().max().unwrap_or(0))
    }
}

/// What lies between two rows of nodes.
#[derive(Clone, Debug, Default)]
struct Gap {
    /// The place of each bus. The lower halves of cut buses come after these.
    places: IndexSet<usize>,
    buses: Vec<Bus>,
    /// How many rows the arrowheads need at its top, and at its bottom: 0 or 1.
    top_heads: usize,
    bottom_heads: usize,
    tracks: usize,
}

impl Graph {
    /// Nodes stand further apart if the picture still fits in `room` columns.
    pub fn plan(&self, room: usize) -> Result<Plan, Limit> {
        let mut layout = self.layout(Bundling::ByPlace, 1)?;
        let fits = |layout: &Layout| layout.width() as usize <= room;
        if fits(&layout) {
            for gap in [2, 4] {
                let wider = self.layout(Bundling::ByPlace, gap)?;
                if fits(&wider) {
                    layout = wider;
                }
            }
        }
        Ok(Plan::of(&layout))
    }
}

impl Plan {
    /// Routes the arcs of a layout whose arcs are bundled by place.
    pub fn of(layout: &Layout) -> Self {
        let mut gaps = vec![Gap::default(); layout.layer_count()];
        for path in &layout.paths {
            let first = layout.layer[path.link.upper];
            for (gap, pins) in gaps[first..].iter_mut().zip(path.columns.windows(2)) {
                let (bus, _) = gap.places.insert_full(path.place);
                gap.buses.resize(gap.places.len(), Bus::default());
                gap.buses[bus].top.push(pins[0]);
                gap.buses[bus].bottom.push(pins[1]);
            }
            match path.link.head {
                Arrowhead::Neither => {}
                Arrowhead::Upper => gaps[first].top_heads = 1,
                Arrowhead::Lower => gaps[layout.layer[path.link.lower] - 1].bottom_heads = 1,
            }
        }
        let mut rows = vec![0];
        let mut y = 0;
        for gap in &mut gaps {
            gap.lay_tracks();
            y += 1 + (gap.top_heads + gap.tracks + gap.bottom_heads).max(1) as i32;
            rows.push(y);
        }
        let wires = layout.paths.iter().map(|path| {
            let first = layout.layer[path.link.upper];
            let mut corners = vec![Point { x: path.columns[0], y: rows[first] }];
            for (layer, pins) in (first..).zip(path.columns.windows(2)) {
                let gap = &gaps[layer];
                let (mut x, mut next) = (pins[0], gap.places.get_index_of(&path.place));
                while let Some(bus) = next.map(|bus| &gap.buses[bus]) {
                    let to = bus.detour.map_or(pins[1], |detour| detour.column);
                    let y = rows[layer] + 1 + (gap.top_heads + bus.track.unwrap_or(0)) as i32;
                    corners.extend([Point { x, y }, Point { x: to, y }]);
                    (x, next) = (to, bus.detour.map(|detour| detour.rest));
                }
                corners.push(Point { x, y: rows[layer + 1] });
            }
            Wire { link: path.link, place: path.place, bus: path.place, corners }
        });
        let wires = Vec::from_iter(wires);
        let middles =
            layout.middle.iter().zip(&layout.layer).map(|(&x, &layer)| Point { x, y: rows[layer] });
        let nodes = Vec::from_iter(layout.shapes.iter().copied().zip(middles));
        let corners = wires.iter().flat_map(|wire| &wire.corners);
        let size = Point {
            x: corners.map(|corner| corner.x + 1).fold(layout.width(), i32::max),
            y: nodes.iter().map(|(_, at)| at.y + 1).max().unwrap_or(0),
        };
        Self { nodes, wires, size }
    }

    /// The same picture with time running to the right. Its nodes must be points. Each is then as
    /// many columns wide as `widths` says, from its middle on, and every row gets `stretch` more.
    pub fn turned(mut self, widths: &[i32], stretch: i32) -> Self {
        // What each row of nodes needs beyond the one column that it turns into.
        let mut extra = vec![0; self.size.y as usize + 1];
        for (&(_, at), width) in self.nodes.iter().zip(widths) {
            extra[at.y as usize] = extra[at.y as usize].max(width - 1);
        }
        let mut starts = Vec::new();
        let mut x = 0;
        for extra in extra {
            starts.push(x);
            x += 1 + stretch + extra;
        }
        let turn = |at: &mut Point| *at = Point::new(starts[at.y as usize], at.x);
        for ((shape, at), width) in self.nodes.iter_mut().zip(widths) {
            shape.right = width - 1;
            turn(at);
        }
        self.wires.iter_mut().flat_map(|wire| &mut wire.corners).for_each(turn);
        turn(&mut self.size);
        self
    }
}

impl Gap {
    /// Gives each bus that bends the first track that is free along its span: the constrained
    /// left-edge algorithm of channel routing (Hashimoto and Stevens, 1971).
    ///
    /// A bus that leaves at a column must lie below the one that enters there, or their vertical
    /// lines would overlap. A straight bus has its column to itself, so nothing waits for it. If
    /// all that are left wait for each other, one is cut in two by a detour (a dogleg) at an unused
    /// column. Its upper half then waits for nothing, so the next pass lays it. The passes are thus
    /// linear in the buses, and the whole is cubic at worst, in the buses between two rows.
    fn lay_tracks(&mut self) {
        // The bus that enters at each column, and the columns that are in use.
        let mut entering = FxHashMap::default();
        let mut pins = FxHashSet::default();
        for (index, bus) in self.buses.iter().enumerate() {
            entering.extend(bus.top.iter().map(|&column| (column, index)));
            pins.extend(bus.top.iter().chain(&bus.bottom).copied());
        }
        let is_straight = |bus: &Bus| {
            let (left, right) = bus.span();
            left == right
        };
        let mut waiting =
            Vec::from_iter((0..self.buses.len()).filter(|&bus| !is_straight(&self.buses[bus])));
        // Buses that run the same way nest without crossing if the foremost is on top.
        waiting.sort_by_cached_key(|&bus| {
            let Bus { top, bottom, .. } = &self.buses[bus];
            // Each arc has a pin on both sides, so the sums say which way the bus runs on average.
            let [from, to] =
                [top, bottom].map(|pins| pins.iter().map(|&x| i64::from(x)).sum::<i64>());
            let (left, right) = self.buses[bus].span();
            if from < to { (1, -right, -left) } else { (0, left, right) }
        });
        // The spans that are taken on each track.
        let mut tracks: Vec<Vec<(i32, i32)>> = Vec::new();
        while let Some(&blocked) = waiting.first() {
            let before = waiting.len();
            waiting.retain(|&index| {
                let above =
                    self.buses[index].bottom.iter().filter_map(|column| entering.get(column));
                let mut above =
                    above.filter(|&&other| other != index).map(|&other| self.buses[other].track);
                let Some(first) = above.try_fold(0, |first, track| Some(first.max(track? + 1)))
                else {
                    return true;
                };
                let (left, right) = self.buses[index].span();
                let is_free = |taken: &Vec<(i32, i32)>| {
                    taken.iter().all(|&(from, to)| to < left || right < from)
                };
                let track = (first..tracks.len())
                    .find(|&track| is_free(&tracks[track]))
                    .unwrap_or(tracks.len());
                tracks.resize(tracks.len().max(track + 1), Vec::new());
                tracks[track].push((left, right));
                self.buses[index].track = Some(track);
                false
            });
            if waiting.len() == before {
                // The lower halves of cut buses come after the places' own, and are not cut again.
                let blocked =
                    waiting.iter().copied().find(|&bus| bus < self.places.len()).unwrap_or(blocked);
                let (left, right) = self.buses[blocked].span();
                let middle = (left + right) / 2;
                let mut near = (0..).flat_map(|away| [middle + away, middle - away]);
                let column = near.find(|&column| column >= 0 && pins.insert(column)).unwrap_or(0);
                let bottom = std::mem::replace(&mut self.buses[blocked].bottom, vec![column]);
                entering.insert(column, blocked);
                self.buses[blocked].detour = Some(Detour { column, rest: self.buses.len() });
                waiting.push(self.buses.len());
                self.buses.push(Bus { top: vec![column], bottom, ..Bus::default() });
            }
        }
        self.tracks = tracks.len();
    }
}
