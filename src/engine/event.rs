//! Names for the enabled transitions that hold in any copy of a net, however far it is unfolded.
//!
//! A search numbers its own states and knows no ids of the run's net. An event lets the run follow
//! the way that it found, without trying each transition.

use rustc_hash::FxHashMap;

use super::marking::Marking;
use super::term_marking::TermMarking;
use crate::net::{Move, Node, Transition};

/// A transition that is enabled forward: the ranks of its prefixes among those that are ready, in
/// the term's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Solo(u32),
    Sync(u32, u32),
    /// An open input alone, and the number of the value that it takes.
    Input {
        rank: u32,
        choice: u32,
    },
    /// In a file's net: the number of the transition, and which of its ways to take tokens.
    Firing {
        number: u32,
        way: u32,
    },
}

impl Event {
    /// The same event, with `before` more prefixes ready to its left.
    pub fn shifted(self, before: u32) -> Self {
        match self {
            Self::Solo(rank) => Self::Solo(rank + before),
            Self::Sync(one, other) => Self::Sync(one + before, other + before),
            Self::Input { rank, choice } => Self::Input { rank: rank + before, choice },
            Self::Firing { .. } => self,
        }
    }

    /// The synchronisation of an output with an input.
    pub fn with(self, partner: Self) -> Self {
        match (self, partner) {
            (Self::Solo(one), Self::Solo(other) | Self::Input { rank: other, .. }) => {
                Self::Sync(one.min(other), one.max(other))
            }
            _ => self,
        }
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

    pub fn transition(&self, game: &mut dyn Marking, event: Event) -> Option<Transition> {
        let prefix = |rank: u32| self.0.get(rank as usize).copied();
        match (game.process(), event) {
            (Some(_), Event::Solo(rank)) => prefix(rank).map(Transition::Solo),
            (Some(_), Event::Input { rank, choice }) => {
                game.choice(Transition::Solo(prefix(rank)?), choice as usize)
            }
            (Some(marking), Event::Sync(one, other)) => {
                marking.net.parallel_synchronisation(prefix(one)?, prefix(other)?)
            }
            (None, Event::Firing { number, way }) => {
                let origin = Transition::numbered(number as usize);
                let Some(marking) = game.unfolded() else { return Some(origin) };
                marking.ways(Move::forward(origin), way as usize + 1).get(way as usize).copied()
            }
            _ => None,
        }
    }

    /// The event of each of `enabled`, which are all that `game` enables, in its order.
    pub fn events(&self, game: &dyn Marking, enabled: &[Transition]) -> Vec<Event> {
        let Some(TermMarking { net, .. }) = game.process() else {
            let origins = Vec::from_iter(enabled.iter().map(|&own| game.net().origin(own)));
            let ways =
                origins.chunk_by(|one, other| one == other).flat_map(|all| all.iter().zip(0..));
            return ways
                .map(|(own, way)| Event::Firing { number: own.number() as u32, way })
                .collect();
        };
        let ranks: FxHashMap<Node, u32> = self.0.iter().copied().zip(0..).collect();
        let rank = |prefix: Node| ranks.get(&net.base(prefix)).copied().unwrap_or(0);
        let event = |&transition: &Transition| match transition {
            Transition::Solo(prefix) => match net.choice_of(transition) {
                Some(choice) => Event::Input { rank: rank(prefix), choice: choice as u32 },
                None => Event::Solo(rank(prefix)),
            },
            Transition::Sync(left, right) => Event::Sync(rank(left), rank(right)),
        };
        enabled.iter().map(event).collect()
    }

    /// Catches up with one step forward: each performed prefix gives way to what it uncovered.
    pub fn advance(&mut self, game: &dyn Marking) {
        let Some(marking) = game.process() else { return };
        let uncovered = |prefix: Node| {
            let continuation = marking.net[marking.taken(prefix)]
                .continuation
                .filter(|_| marking.performer(prefix).is_some());
            continuation.into_iter().flat_map(|region| marking.net.first_prefixes(region))
        };
        let candidates = self.0.iter().flat_map(|&prefix| uncovered(prefix).chain([prefix]));
        self.0 = candidates.filter(|&prefix| marking.is_ready(prefix)).collect();
    }
}
