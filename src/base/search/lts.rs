//! A labelled transition system, written out as far as it is known.
//!
//! A state's edges are added once and lie end to end, so finding them is two look-ups.

use std::num::NonZeroU32;

use super::adjacency::strong_components;
use super::bound::Bound;
use super::budget::{Budget, Lease};
use crate::base::id::{Id, id, make_room};

/// A label, and the state that it leads to.
pub type Successor = (LabelId, State);

#[derive(Debug, Default)]
pub struct Lts {
    /// Where the edges of each state start and end, if they are known. The end is counted from 1,
    /// so that "unknown" takes no room of its own.
    spans: Vec<Option<(u32, NonZeroU32)>>,
    edges: Vec<Successor>,
    lease: Lease,
}

impl Lts {
    /// An empty one. All that is made from it is charged to the same budget.
    pub fn within(budget: &Budget) -> Self {
        Self { spans: Vec::new(), edges: Vec::new(), lease: budget.lease() }
    }

    pub fn budget(&self) -> &Budget {
        self.lease.budget()
    }

    /// Its nominal size.
    pub fn bytes(&self) -> usize {
        8 * (self.spans.len() + self.edges.len())
    }

    pub fn copy(&self) -> Result<Self, Bound> {
        let lease = self.budget().reserve(self.bytes())?;
        Ok(Self { spans: self.spans.clone(), edges: self.edges.clone(), lease })
    }

    /// Adds the next state.
    pub fn push(&mut self, edges: impl ExactSizeIterator<Item = Successor>) -> Result<(), Bound> {
        self.set(State::new(self.len()), edges)
    }

    /// Gives a state its edges.
    pub fn set(
        &mut self,
        state: State,
        edges: impl ExactSizeIterator<Item = Successor>,
    ) -> Result<(), Bound> {
        u32::try_from(self.edges.len() + edges.len() + 1).map_err(|_| Bound::Memory)?;
        self.lease.cover(self.bytes() + 8 * edges.len())?;
        let start = self.edges.len() as u32;
        make_room(&mut self.edges, edges.len());
        self.edges.extend(edges);
        self.pad(state.index() + 1);
        self.spans[state.index()] =
            Some((start, NonZeroU32::MIN.saturating_add(self.edges.len() as u32)));
        Ok(())
    }

    pub fn is_known(&self, state: State) -> bool {
        self.spans.get(state.index()).is_some_and(Option::is_some)
    }

    /// Adds the states of `other` after these. `relabel` gives the number that each of its labels
    /// has here.
    pub fn append(&mut self, mut other: Self, relabel: impl Fn(LabelId) -> LabelId) {
        let (states, edges) = (self.len(), self.edges.len() as u32);
        for (label, to) in &mut other.edges {
            *label = relabel(*label);
            *to = State::new(states + to.index());
        }
        for (start, end) in other.spans.iter_mut().flatten() {
            *start += edges;
            *end = end.saturating_add(edges);
        }
        if states == 0 {
            *self = other;
        } else {
            self.lease.absorb(other.lease);
            make_room(&mut self.spans, other.spans.len());
            self.spans.extend(other.spans);
            // Piece by piece from the end, so that the edges are never all there twice.
            other.edges.reverse();
            while !other.edges.is_empty() {
                let kept = other.edges.len().saturating_sub(1 << 18);
                make_room(&mut self.edges, other.edges.len() - kept);
                self.edges.extend(other.edges.drain(kept..).rev());
                other.edges.shrink_to_fit();
            }
        }
    }

    /// How many steps from `start` the nearest state is whose edges are not known, if there is one.
    pub fn known_depth(&self, start: State) -> Option<u32> {
        let mut seen = vec![false; self.len()];
        seen[start.index()] = true;
        let (mut level, mut depth) = (vec![start], 0);
        while !level.is_empty() {
            if level.iter().any(|&state| !self.is_known(state)) {
                return Some(depth);
            }
            let mut next = Vec::new();
            for to in level.into_iter().flat_map(|state| self.targets(state)) {
                if !seen[to.index()] {
                    seen[to.index()] = true;
                    next.push(to);
                }
            }
            level = next;
            depth += 1;
        }
        None
    }

    /// Adds states whose edges are not known, up to this number. They count as having none.
    pub fn pad(&mut self, states: usize) {
        let new = states.saturating_sub(self.len());
        make_room(&mut self.spans, new);
        self.spans.resize(self.len() + new, None);
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        (0..self.len()).map(State::new)
    }

    pub fn edges(&self, state: State) -> &[Successor] {
        let span = self.spans[state.index()];
        span.map_or(&[], |(start, end)| &self.edges[start as usize..end.get() as usize - 1])
    }

    pub fn targets(&self, state: State) -> impl Iterator<Item = State> {
        self.edges(state).iter().map(|&(_, to)| to)
    }

    /// The states that one step with this label leads to.
    pub fn after(&self, state: State, wanted: LabelId) -> impl Iterator<Item = State> {
        self.edges(state).iter().filter(move |&&(label, _)| label == wanted).map(|&(_, to)| to)
    }

    /// Whether the edges of every state are known.
    pub fn is_whole(&self) -> bool {
        self.spans.iter().all(Option::is_some)
    }

    pub fn is_acyclic(&self) -> bool {
        let component = strong_components(self.len(), |from| self.targets(from));
        self.triples().all(|(from, _, to)| component[from] != component[to])
    }

    pub fn has_tau(&self) -> bool {
        self.edges.iter().any(|&(label, _)| label == LabelId::TAU)
    }

    pub fn triples(&self) -> impl Iterator<Item = (State, LabelId, State)> {
        self.states()
            .flat_map(|from| self.edges(from).iter().map(move |&(label, to)| (from, label, to)))
    }

    pub fn from_triples(
        states: usize,
        mut triples: Vec<(State, LabelId, State)>,
        budget: &Budget,
    ) -> Result<Self, Bound> {
        triples.sort_unstable();
        triples.dedup();
        let mut lts = Self::within(budget);
        for group in triples.chunk_by(|(from, ..), (next, ..)| from == next) {
            let (from, ..) = group[0];
            lts.pad(from.index());
            lts.push(group.iter().map(|&(_, label, to)| (label, to)))?;
        }
        lts.pad(states);
        Ok(lts)
    }

    /// One state for each class. Classes are numbered from 0 without gaps.
    pub fn quotient(&self, class: &[State]) -> Result<Self, Bound> {
        let _lease = self.budget().reserve(12 * self.edges.len())?;
        let mut triples = Vec::with_capacity(self.edges.len());
        triples.extend(
            self.triples().map(|(from, label, to)| (class[from.index()], label, class[to.index()])),
        );
        let classes = class.iter().max().map_or(0, |last| last.index() + 1);
        Self::from_triples(classes, triples, self.budget())
    }
}

id!(
    /// States are numbered as they are found, from the one that the space was made at.
    State
);

/// A label, numbered within one space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

impl LabelId {
    pub const TAU: Self = Self(0);

    /// This label and a number as one word, which sorts by the label first.
    pub fn with(self, number: usize) -> u64 {
        u64::from(self.0) << 32 | number as u64
    }
}
