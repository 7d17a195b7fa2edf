//! A net as a file gives it: forward transitions only, and not yet known to be an unravel net.
//!
//! An arc names a place by its position in the list.

use crate::base::source::{Fault, Span};

/// Places, each once and with a number above 0: a marking, or the weights of some arcs.
pub type Multiset<P> = Vec<(P, u32)>;

/// Adds up the numbers of each place, and puts the places in order.
pub fn multiset<P: Copy + Ord>(mut items: Vec<(P, u32)>) -> Multiset<P> {
    items.sort_unstable();
    let add_up = |same: &[(P, u32)]| {
        let (place, _) = same[0];
        (place, same.iter().fold(0, |sum, &(_, count)| count.saturating_add(sum)))
    };
    let sums = items.chunk_by(|(one, _), (other, _)| one == other).map(add_up);
    sums.filter(|&(_, count)| count > 0).collect()
}

/// Where its author drew a place or a transition, in the editor's units, from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinates {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Debug, Default)]
pub struct PetriNet {
    pub places: Vec<DrawnPlace>,
    /// The `id` of each, if the net comes from a file.
    pub place_ids: Vec<String>,
    pub transitions: Vec<DrawnTransition>,
    pub termination: Termination<usize>,
    pub notes: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct DrawnPlace {
    pub name: String,
    pub tokens: u32,
    pub purpose: Purpose,
    pub at: Option<Coordinates>,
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
    pub pre: Multiset<usize>,
    pub post: Multiset<usize>,
    pub is_reversible: bool,
    pub at: Option<Coordinates>,
    pub span: Span,
}

/// Which markings without a move are terminated. All others are deadlocks.
#[derive(Clone, Debug, Default)]
pub enum Termination<P> {
    /// Those with no token on a place that has an outgoing arc.
    #[default]
    Drained,
    /// Those that the file names.
    Final(Vec<Multiset<P>>),
    /// For the net of a process: those that leave no prefix waiting for a partner. Each list is
    /// what one restricted prefix would take, its own place first.
    NoneWaiting(Vec<Vec<P>>),
}

impl<P: Copy> Termination<P> {
    /// The same in other places. A list with a place that has no counterpart is dropped.
    pub fn map<Q>(&self, counterpart: impl Fn(P) -> Option<Q>) -> Termination<Q> {
        let list = |places: &Vec<P>| places.iter().map(|&place| counterpart(place)).collect();
        let marking = |tokens: &Multiset<P>| {
            tokens.iter().map(|&(place, count)| Some((counterpart(place)?, count))).collect()
        };
        match self {
            Self::Drained => Termination::Drained,
            Self::Final(all) => Termination::Final(all.iter().filter_map(marking).collect()),
            Self::NoneWaiting(all) => {
                Termination::NoneWaiting(all.iter().filter_map(list).collect())
            }
        }
    }
}
