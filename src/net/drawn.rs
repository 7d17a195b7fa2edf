//! A net as a file gives it: forward transitions only, and not yet known to be an unravel net.
//!
//! Each arc has the weight 1, and names a place by its position in the list.

use crate::source::{Fault, Span};

#[derive(Clone, Debug, Default)]
pub struct PetriNet {
    pub places: Vec<DrawnPlace>,
    pub transitions: Vec<DrawnTransition>,
    pub termination: Termination<usize>,
    pub notes: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct DrawnPlace {
    pub name: String,
    pub tokens: u32,
    pub purpose: Purpose,
    pub span: Span,
}

/// Why a place is in a net. Only the author's own places make up a state without history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Own,
    /// We added it, to record that its transition has fired.
    Key,
    /// We added it, because its transition had no output.
    End,
}

#[derive(Clone, Debug)]
pub struct DrawnTransition {
    /// What scripts call it: its `id`.
    pub name: String,
    /// What people call it: its `<name>`, unless another has the same.
    pub title: String,
    pub label: String,
    pub pre: Vec<usize>,
    pub post: Vec<usize>,
    pub is_reversible: bool,
    pub span: Span,
}

/// Which markings without a move are terminated. All others are deadlocks.
#[derive(Clone, Debug, Default)]
pub enum Termination<P> {
    /// Those with no token on a place that has an outgoing arc.
    #[default]
    Drained,
    /// Those that the file names. Each lists a place once for each token on it.
    Final(Vec<Vec<P>>),
    /// For the net of a process: those that leave no prefix waiting for a partner. Each list is
    /// what one restricted prefix would take, its own place first.
    NoneWaiting(Vec<Vec<P>>),
}

impl<P: Copy> Termination<P> {
    /// The same in other places. A list with a place that has no counterpart is dropped.
    pub fn map<Q>(&self, counterpart: impl Fn(P) -> Option<Q>) -> Termination<Q> {
        let map = |lists: &[Vec<P>]| {
            let list = |places: &Vec<P>| places.iter().map(|&place| counterpart(place)).collect();
            lists.iter().filter_map(list).collect()
        };
        match self {
            Self::Drained => Termination::Drained,
            Self::Final(markings) => Termination::Final(map(markings)),
            Self::NoneWaiting(prefixes) => Termination::NoneWaiting(map(prefixes)),
        }
    }
}
