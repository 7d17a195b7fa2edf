//! A labelled transition system, written out. The edges of all states lie end to end, in order.
//!
//! A state's edges are added once, when it is, so finding them is two look-ups.

use crate::id::{Id, id};

/// A label, and the state that it leads to.
pub type Successor = (LabelId, State);

#[derive(Clone, Debug, Default)]
pub struct Lts {
    /// Where the edges of each state end.
    ends: Vec<usize>,
    edges: Vec<Successor>,
}

impl Lts {
    /// Adds the next state.
    pub fn push(&mut self, edges: impl IntoIterator<Item = Successor>) {
        self.edges.extend(edges);
        self.ends.push(self.edges.len());
    }

    /// Adds states without moves, up to this number.
    pub fn pad(&mut self, states: usize) {
        self.ends.resize(states.max(self.len()), self.edges.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        (0..self.len()).map(State::new)
    }

    pub fn edges(&self, state: State) -> &[Successor] {
        let start = state.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start..self.ends[state.index()]]
    }

    pub fn triples(&self) -> impl Iterator<Item = (State, LabelId, State)> {
        self.states()
            .flat_map(|from| self.edges(from).iter().map(move |&(label, to)| (from, label, to)))
    }

    pub fn from_triples(states: usize, mut triples: Vec<(State, LabelId, State)>) -> Self {
        triples.sort_unstable();
        triples.dedup();
        let mut lts = Self::default();
        for group in triples.chunk_by(|one, other| one.0 == other.0) {
            lts.pad(group[0].0.index());
            lts.push(group.iter().map(|&(_, label, to)| (label, to)));
        }
        lts.pad(states);
        lts
    }

    /// One state for each class. Classes are numbered from 0 without gaps.
    pub fn quotient(&self, class: &[State]) -> Self {
        let triples =
            self.triples().map(|(from, label, to)| (class[from.index()], label, class[to.index()]));
        Self::from_triples(class.iter().max().map_or(0, |last| last.index() + 1), triples.collect())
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
