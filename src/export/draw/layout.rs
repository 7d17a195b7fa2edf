//! A graph of places and transitions, set in rows and columns.
//!
//! It follows the layered method of Sugiyama, Tagawa and Toda (1981): rows, then a slot wherever
//! an arc passes a row, then the order within rows, then columns. It uses no randomness, so one
//! graph always gets one picture.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Class, Graph, GraphArc, Shape};
use super::layers::layers;
use super::order::{Slot, columns, untangle};
use crate::base::limit::Limit;

/// Whether the arcs of one place travel together through the rows that they pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bundling {
    ByPlace,
    Apart,
}

/// The way of a link, from the top.
#[derive(Clone, Debug)]
pub struct ArcPath {
    pub link: GraphArc,
    /// The end of `link` that is a place.
    pub place: usize,
    /// Its column in each row, from that of `link.upper` to that of `link.lower`.
    pub columns: Vec<i32>,
}

#[derive(Clone, Debug)]
pub struct Layout {
    /// Transitions have grown to hold their arcs.
    pub shapes: Vec<Shape>,
    /// The row of each node.
    pub layer: Vec<usize>,
    /// The column of each node.
    pub middle: Vec<i32>,
    /// One for each link, in the same order.
    pub paths: Vec<ArcPath>,
}

impl Graph {
    /// Keeps the nodes of a row `gap` columns apart. Time and memory grow with the rows that all
    /// arcs pass, which is under a limit.
    pub fn layout(&self, bundling: Bundling, gap: i32) -> Result<Layout, Limit> {
        let layer = layers(self);
        let upright = |&link: &GraphArc| {
            if layer[link.upper] < layer[link.lower] { link } else { link.flipped() }
        };
        let links = Vec::from_iter(self.links.iter().map(upright));
        Limit::Drawing
            .check(links.iter().map(|link| layer[link.lower] - layer[link.upper]).sum())?;
        // The links at the top of each node, and those at its bottom.
        let mut ports = vec![[Vec::new(), Vec::new()]; self.shapes.len()];
        for (index, link) in links.iter().enumerate() {
            ports[link.lower][0].push(index);
            ports[link.upper][1].push(index);
        }
        // A transition grows until each arc on its busier side has two columns.
        let mut shapes = self.shapes.clone();
        for (shape, [top, bottom]) in shapes.iter_mut().zip(&ports) {
            let more = 2 * top.len().max(bottom.len()) as i32 - shape.left - shape.right;
            if shape.class == Class::Transition && more > 0 {
                (shape.left, shape.right) = (shape.left + more / 2, shape.right + more - more / 2);
            }
        }
        let slot =
            |&Shape { left, right, .. }| Slot { left, right, weight: 1.0, ..Slot::default() };
        let mut slots = Vec::from_iter(shapes.iter().map(slot));
        let mut rows = vec![Vec::new(); layer.iter().max().map_or(0, |last| last + 1)];
        for (node, &row) in layer.iter().enumerate() {
            rows[row].push(node);
        }
        // The slot in which each bundle passes each row, and the pairs of slots that an arc joins.
        let mut passes = FxHashMap::default();
        let mut joined = FxHashSet::default();
        let place = |link: &GraphArc| {
            if shapes[link.upper].class == Class::Place { link.upper } else { link.lower }
        };
        // A link that passes rows gets a slot in each, so that every arc joins neighbouring rows.
        let mut chains = Vec::with_capacity(links.len());
        for (index, link) in links.iter().enumerate() {
            let bundle = if bundling == Bundling::ByPlace { place(link) } else { index };
            let between = (layer[link.upper] + 1..layer[link.lower]).map(|row| {
                *passes.entry((bundle, row)).or_insert_with(|| {
                    rows[row].push(slots.len());
                    slots.push(Slot { weight: 3.0, ..Slot::default() });
                    slots.len() - 1
                })
            });
            let chain = Vec::from_iter([link.upper].into_iter().chain(between).chain([link.lower]));
            for (&upper, &lower) in chain.iter().zip(&chain[1..]) {
                if joined.insert((upper, lower)) {
                    slots[upper].below.push(lower);
                    slots[lower].above.push(upper);
                }
            }
            chains.push(chain);
        }
        untangle(&slots, &mut rows);
        let relaxing = if bundling == Bundling::Apart { 4 } else { 0 };
        let mut middle = columns(&slots, &rows, gap, relaxing);

        let path = |(&link, chain): (&GraphArc, Vec<usize>)| ArcPath {
            link,
            place: place(&link),
            columns: chain.into_iter().map(|slot| middle[slot]).collect(),
        };
        let mut paths = Vec::from_iter(links.iter().zip(chains).map(path));
        for (node, [top, bottom]) in ports.into_iter().enumerate() {
            if let Shape { class: Class::Transition, left, right } = shapes[node] {
                let span = (middle[node] - left + 1, middle[node] + right - 1);
                spread(&mut paths, top, span, |count| (count - 1, count - 2));
                spread(&mut paths, bottom, span, |_| (0, 1));
            }
        }
        middle.truncate(shapes.len());
        Ok(Layout { shapes, layer, middle, paths })
    }
}

/// Gives each arc on one side of a transition its own column, as near as can be to where it goes.
/// `ends` picks, among the columns of a path, the transition's and the one next to it.
fn spread(
    paths: &mut [ArcPath],
    mut arcs: Vec<usize>,
    (mut first, last): (i32, i32),
    ends: impl Fn(usize) -> (usize, usize),
) {
    arcs.sort_by_key(|&arc| {
        let columns = &paths[arc].columns;
        let (_, next) = ends(columns.len());
        columns[next]
    });
    // Each leaves two columns for each that comes later.
    for (later, &arc) in (0..arcs.len() as i32).rev().zip(&arcs) {
        let columns = &mut paths[arc].columns;
        let (port, next) = ends(columns.len());
        columns[port] = columns[next].min(last - 2 * later).max(first);
        first = columns[port] + 2;
    }
}

impl Layout {
    pub fn layer_count(&self) -> usize {
        self.layer.iter().max().map_or(0, |last| last + 1)
    }

    pub fn width(&self) -> i32 {
        let nodes =
            self.shapes.iter().zip(&self.middle).map(|(shape, middle)| middle + shape.right);
        let arcs = self.paths.iter().flat_map(|path| path.columns.iter().copied());
        nodes.chain(arcs).max().map_or(0, |last| last + 1)
    }
}
