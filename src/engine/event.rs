//! Names for the enabled transitions that hold in any copy of a net, however far it is unfolded.
//!
//! A search numbers its own states and knows no ids of the run's net. An event lets the run follow
//! the way that it found, without trying each transition.

use rustc_hash::FxHashMap;

use super::marking::Marking;
use crate::id::Id;
use crate::net::{Node, Transition};

/// A transition that is enabled forward: the ranks of its prefixes among those that are ready, in
/// the term's order. In a file's net, the number of the transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Solo(u32),
    Sync(u32, u32),
}

impl Event {
    /// The same event, with `before` more prefixes ready to its left.
    pub fn shifted(self, before: u32) -> Self {
        match self {
            Self::Solo(rank) => Self::Solo(rank + before),
            Self::Sync(one, other) => Self::Sync(one + before, other + before),
        }
    }

    /// The synchronisation of two events that each perform one prefix.
    pub fn with(self, partner: Self) -> Self {
        let [Self::Solo(one) | Self::Sync(one, _), Self::Solo(other) | Self::Sync(other, _)] =
            [self, partner];
        Self::Sync(one.min(other), one.max(other))
    }
}

/// The ready prefixes of a marking, in the term's order.
///
/// Reading them from a marking visits every thread, the finished ones too. Following a way of n
/// steps would then take quadratic time, so the list is brought up to date instead.
pub struct Ready(Vec<Node>);

impl Ready {
    pub fn of(game: &dyn Marking) -> Self {
        Self(game.process().into_iter().flat_map(|marking| marking.ready()).collect())
    }

    pub fn transition(&self, game: &dyn Marking, event: Event) -> Option<Transition> {
        let prefix = |rank: u32| self.0.get(rank as usize).copied();
        match (game.process(), event) {
            (Some(_), Event::Solo(rank)) => prefix(rank).map(Transition::Solo),
            (Some(marking), Event::Sync(one, other)) => {
                marking.net.parallel_synchronisation(prefix(one)?, prefix(other)?)
            }
            (None, Event::Solo(number)) => Some(Transition::numbered(number as usize)),
            (None, Event::Sync(..)) => None,
        }
    }

    /// The event of each enabled transition.
    pub fn events(&self) -> impl Fn(Transition) -> Event + use<> {
        let ranks: FxHashMap<Node, u32> = self.0.iter().copied().zip(0..).collect();
        let rank = move |prefix: Node| ranks.get(&prefix).copied().unwrap_or(prefix.index() as u32);
        move |transition| match transition {
            Transition::Solo(prefix) => Event::Solo(rank(prefix)),
            Transition::Sync(left, right) => Event::Sync(rank(left), rank(right)),
        }
    }

    /// Catches up with one step forward: each performed prefix gives way to what it uncovered.
    pub fn advance(&mut self, game: &dyn Marking) {
        let Some(marking) = game.process() else { return };
        let uncovered = |prefix: Node| {
            let continuation =
                marking.net[prefix].continuation.filter(|_| marking.performer(prefix).is_some());
            continuation.into_iter().flat_map(|region| marking.net.first_prefixes(region))
        };
        let candidates = self.0.iter().flat_map(|&prefix| uncovered(prefix).chain([prefix]));
        self.0 = candidates.filter(|&prefix| marking.is_ready(prefix)).collect();
    }
}
