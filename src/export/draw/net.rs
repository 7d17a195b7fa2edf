//! A subnet as a graph to lay out.
//!
//! Places keep the order of the term, so the picture reads from left to right as the term does.

use super::graph::{Arrowhead, Graph, GraphArc, Shape};
use crate::base::id::{Id, IndexMap, IndexSet};
use crate::engine::{Naming, Run};
use crate::net::{Coordinates, Direction, Move, Place, PlaceId, Places, Subnet, weighted};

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
        match run.process().filter(|_| self.naming == Naming::Components) {
            Some(marking) => marking.net.twins(place),
            None => Box::new(std::iter::once(place)),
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
    /// Where each node was drawn, if this is the whole of a net that is shown as its author drew
    /// it.
    pub drawn_at: Option<Vec<Coordinates>>,
    is_cut: bool,
    /// For each node, whether an arc reaches it from above, and whether one leaves it below.
    joined: Vec<[bool; 2]>,
}

impl Sketch {
    pub fn of(
        run: &Run,
        subnet: &Subnet,
        detail: Detail,
        shape: impl FnMut(Element) -> Shape,
    ) -> Self {
        let is_shown =
            |place: &Place| detail.key_places == Shown::Yes || !matches!(place, Place::Key(_));
        let drawn_as = |place: Place| detail.twins(run, place).next().unwrap_or(place);
        let mut places =
            Vec::from_iter(subnet.places.values().copied().filter(is_shown).map(drawn_as));
        if let Some(marking) = run.process() {
            places.sort_by(|one, other| marking.net.order(one.node(), other.node()));
        }
        let mut elements = IndexSet::from_iter(places.into_iter().map(Element::Place));
        let nodes = Vec::from_iter(
            subnet
                .places
                .iter()
                .map(|(_, &place)| elements.get_index_of(&Element::Place(drawn_as(place)))),
        );
        let (mut links, mut weights) = (Vec::new(), Vec::new());
        for flow in &subnet.flows {
            let is_reversed = detail.reverses == Shown::Yes && run.has_reverse(flow.transition);
            let reverse = is_reversed.then_some((Direction::Reverse, Arrowhead::Upper));
            for (direction, head) in
                [(Direction::Forward, Arrowhead::Lower)].into_iter().chain(reverse)
            {
                let step = Move { transition: flow.transition, direction };
                let (own, _) = elements.insert_full(Element::Transition(step));
                let ends = |places: &[PlaceId]| {
                    let arcs = weighted(places);
                    IndexMap::from_iter(
                        arcs.filter_map(|(id, many)| Some((nodes[id.index()]?, many))),
                    )
                };
                let (pre, post) = (ends(&flow.pre), ends(&flow.post));
                let link = |upper, lower| GraphArc { upper, lower, head };
                links.extend(pre.keys().map(|&place| link(place, own)));
                links.extend(post.keys().map(|&place| link(own, place)));
                weights.extend(pre.into_values().chain(post.into_values()));
            }
        }
        let mut joined = vec![[false; 2]; elements.len()];
        for link in &links {
            (joined[link.lower][0], joined[link.upper][1]) = (true, true);
        }
        let graph = Graph { shapes: elements.iter().copied().map(shape).collect(), links };
        let drawn = run.unfolded().filter(|_| !subnet.is_cut).map(|marking| &marking.folded.net);
        let drawn_at = drawn.and_then(|net| {
            let at = |&element: &Element| match element {
                Element::Place(place) => net.around(place).at,
                Element::Transition(Move { direction: Direction::Reverse, .. }) => None,
                Element::Transition(step) => net.drawn(step.transition).at,
            };
            let all: Vec<_> = elements.iter().map(at).collect::<Option<_>>()?;
            // A program that has no picture may write the same position for all.
            let spots = IndexSet::from_iter(all.iter().map(|at| (at.x.to_bits(), at.y.to_bits())));
            (2 * spots.len() > all.len()).then_some(all)
        });
        Self { elements, graph, weights, drawn_at, is_cut: subnet.is_cut, joined }
    }

    /// The ways in which the net goes on from a node with nothing of that drawn: -1 up, 1 down.
    pub fn goes_on(&self, run: &Run, node: usize) -> Vec<i32> {
        let (true, Element::Place(place)) = (self.is_cut, self.elements[node]) else {
            return Vec::new();
        };
        let [above, below] = self.joined[node];
        let up = (!above && run.net().has_producers(place)).then_some(-1);
        up.into_iter().chain((!below && run.net().may_be_taken(place)).then_some(1)).collect()
    }
}
