//! A subnet as a graph to lay out.
//!
//! Places keep the order of the term, so the picture reads from left to right as the term does.

use super::graph::{Arrowhead, Graph, GraphArc, Shape};
use crate::base::id::{Id, IndexMap, IndexSet};
use crate::engine::{Naming, Run};
use crate::net::{Coordinates, Direction, Move, Place, PlaceId, Places, Subnet, TestArc, weighted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    Yes,
    No,
}

impl Shown {
    pub fn toggled(self) -> Self {
        if self == Self::Yes { Self::No } else { Self::Yes }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    pub key_places: Shown,
    pub reverses: Shown,
    /// By components, the places of one sum are one node, which the first of them stands for.
    pub naming: Naming,
}

impl Detail {
    /// Key places and reversing transitions, under exact names.
    pub const ALL: Self =
        Self { key_places: Shown::Yes, reverses: Shown::Yes, naming: Naming::Exact };

    /// The places that are drawn as one node with `place`.
    pub fn twins(self, run: &Run, place: Place) -> Places<'_> {
        match run.term() {
            Some(marking) if self.naming == Naming::Components => marking.net.twins(place),
            _ => Box::new(std::iter::once(place)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Place(Place),
    Transition(Move),
}

/// The nodes of `graph` are `elements`, in the same order.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub elements: IndexSet<Element>,
    pub graph: Graph,
    /// Of each link.
    pub weights: Vec<usize>,
    /// The links that move no token, by their positions.
    pub tests: IndexMap<usize, TestArc>,
    /// Where each node was drawn, if this is the whole of a net that is shown as its author drew
    /// it.
    pub drawn_at: Option<Vec<Coordinates>>,
    is_cut: bool,
    /// Of each node.
    joined: Vec<Joined>,
}

/// On which sides of a node some arc is drawn.
#[derive(Clone, Copy, Debug, Default)]
struct Joined {
    above: bool,
    below: bool,
}

impl Sketch {
    pub fn of(
        run: &Run,
        subnet: &Subnet,
        detail: Detail,
        shape: impl FnMut(Element) -> Shape,
    ) -> Self {
        // Without its key place, a read arc or an inhibitor arc would be lost.
        let tested = subnet.flows.iter().flat_map(|flow| {
            flow.reads
                .iter()
                .chain(flow.inhibitors.iter().filter(|_| detail.reverses == Shown::Yes))
        });
        let tested = IndexSet::from_iter(tested.map(|&id| subnet.places[id]));
        let is_shown = |place: &Place| {
            detail.key_places == Shown::Yes
                || !matches!(place, Place::Key(_))
                || tested.contains(place)
        };
        let drawn_as = |place: Place| detail.twins(run, place).next().unwrap_or(place);
        let mut places =
            Vec::from_iter(subnet.places.values().copied().filter(is_shown).map(drawn_as));
        if let Some(marking) = run.term() {
            places.sort_by(|one, other| marking.net.order(one.node(), other.node()));
        }
        let mut elements = IndexSet::from_iter(places.into_iter().map(Element::Place));
        // The node of each place of the subnet, unless it is hidden.
        let nodes = Vec::from_iter(
            subnet
                .places
                .iter()
                .map(|(_, &place)| elements.get_index_of(&Element::Place(drawn_as(place)))),
        );
        // The nodes on one side of a transition, each with the weight of its arc.
        let side = |places: &[PlaceId]| {
            let arcs = weighted(places);
            IndexMap::from_iter(arcs.filter_map(|(id, weight)| Some((nodes[id.index()]?, weight))))
        };
        let mut links = Vec::new();
        let (mut weights, mut tests) = (Vec::new(), IndexMap::default());
        for flow in &subnet.flows {
            let mut draw = |direction, head| {
                let step = Move { transition: flow.transition, direction };
                let (transition, _) = elements.insert_full(Element::Transition(step));
                let (pre, post) = (side(&flow.pre), side(&flow.post));
                let link = |upper, lower| GraphArc { upper, lower, head };
                links.extend(pre.keys().map(|&place| link(place, transition)));
                links.extend(post.keys().map(|&place| link(transition, place)));
                weights.extend(pre.into_values().chain(post.into_values()));
                let (tested, kind) = flow.tests(direction);
                for place in side(tested).into_keys() {
                    tests.insert(links.len(), kind);
                    weights.push(1);
                    links.push(match kind {
                        TestArc::Read => {
                            GraphArc { upper: place, lower: transition, head: Arrowhead::Neither }
                        }
                        TestArc::Inhibitor => link(transition, place),
                    });
                }
            };
            draw(Direction::Forward, Arrowhead::Lower);
            // A reverse stands between the same places, and its arcs point up.
            if detail.reverses == Shown::Yes && run.has_reverse(flow.transition) {
                draw(Direction::Reverse, Arrowhead::Upper);
            }
        }
        let mut joined = vec![Joined::default(); elements.len()];
        for link in &links {
            joined[link.lower].above = true;
            joined[link.upper].below = true;
        }
        let graph = Graph { shapes: elements.iter().copied().map(shape).collect(), links };
        let drawn_at = if subnet.is_cut { None } else { positions(run, &elements) };
        Self { elements, graph, weights, tests, drawn_at, is_cut: subnet.is_cut, joined }
    }

    /// The ways in which the net goes on from a node with nothing of that drawn: -1 up, 1 down.
    pub fn goes_on(&self, run: &Run, node: usize) -> Vec<i32> {
        let mut ways = Vec::new();
        if self.is_cut
            && let Element::Place(place) = self.elements[node]
        {
            if !self.joined[node].above && run.net().has_producers(place) {
                ways.push(-1);
            }
            if !self.joined[node].below && run.net().may_be_taken(place) {
                ways.push(1);
            }
        }
        ways
    }
}

/// Where the author drew each of `elements`, if the file says so for all. An unravel net is always
/// set in rows.
fn positions(run: &Run, elements: &IndexSet<Element>) -> Option<Vec<Coordinates>> {
    if !run.game().can_repeat() {
        return None;
    }
    let net = &run.game().drawn()?.net;
    let position = |&element: &Element| match element {
        Element::Place(place) => net.around(place).at,
        Element::Transition(Move { direction: Direction::Reverse, .. }) => None,
        Element::Transition(step) => net.drawn(step.transition).at,
    };
    let positions: Vec<_> = elements.iter().map(position).collect::<Option<_>>()?;
    // A program that has no picture may write the same position for all.
    let distinct = IndexSet::from_iter(positions.iter().map(|at| (at.x.to_bits(), at.y.to_bits())));
    (2 * distinct.len() > positions.len()).then_some(positions)
}
