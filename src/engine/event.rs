//! Names for the enabled transitions that hold in any copy of a net, however far it is unfolded.
//!
//! A search numbers its own states and knows no ids of the run's net. An event lets the run follow
//! the way that it found, without trying each transition.

use rustc_hash::FxHashMap;

use super::marking::{Marking, ModelKind};
use super::term_marking::TermMarking;
use crate::net::{Move, Net, Node, Transition};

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
    /// The same in a state that forgets its channels: see `TermMarking::reception`.
    Reception {
        rank: u32,
        number: u32,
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
            Self::Reception { rank, number } => Self::Reception { rank: rank + before, number },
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
pub struct Ready {
    prefixes: Vec<Node>,
}

impl Ready {
    pub fn of(game: &dyn Marking) -> Self {
        Self { prefixes: game.term().map_or_else(Vec::new, |marking| marking.ready().collect()) }
    }

    /// The transition that `event` is in the net of `game`, whose ready prefixes these are.
    pub fn transition(&self, game: &mut dyn Marking, event: Event) -> Option<Transition> {
        let prefix = |rank: u32| self.prefixes.get(rank as usize).copied();
        match event {
            // If there is a choice of openers, any will do.
            Event::Solo(rank) => game.choice(Transition::Solo(prefix(rank)?), 0),
            Event::Reception { rank, number } => {
                game.term_mut()?.reception(prefix(rank)?, number as usize)
            }
            Event::Input { rank, choice } => {
                game.choice(Transition::Solo(prefix(rank)?), choice as usize)
            }
            Event::Sync(one, other) => {
                game.term()?.net.parallel_synchronisation(prefix(one)?, prefix(other)?)
            }
            Event::Firing { number, way } => {
                let (origin, way) = (Transition::numbered(number as usize), way as usize);
                match game.kind() {
                    ModelKind::Term(_) => None,
                    ModelKind::UnravelNet(_) => Some(origin),
                    ModelKind::Unfolded(marking) => {
                        marking.ways(Move::forward(origin), way + 1).get(way).copied()
                    }
                }
            }
        }
    }

    /// The event of each of `enabled`, which are all that `game` enables, in its order.
    pub fn events(&self, game: &dyn Marking, enabled: &[Transition]) -> Vec<Event> {
        match game.kind() {
            ModelKind::Term(marking) => self.by_rank(marking, enabled),
            ModelKind::UnravelNet(_) | ModelKind::Unfolded(_) => firings(game.net(), enabled),
        }
    }

    fn by_rank(&self, marking: &TermMarking, enabled: &[Transition]) -> Vec<Event> {
        let net = &marking.net;
        let ranks: FxHashMap<Node, u32> = self.prefixes.iter().copied().zip(0..).collect();
        let rank = |prefix: Node| ranks.get(&net.base(prefix)).copied().unwrap_or(0);
        let event = |&transition: &Transition| match transition {
            Transition::Solo(prefix) => match marking.choice_of(transition) {
                Some(choice) => Event::Input { rank: rank(prefix), choice: choice as u32 },
                None => Event::Solo(rank(prefix)),
            },
            Transition::Sync(left, right) => Event::Sync(rank(left), rank(right)),
        };
        enabled.iter().map(event).collect()
    }

    /// Catches up with one step forward: each performed prefix gives way to what it uncovered.
    pub fn advance(&mut self, game: &dyn Marking) {
        let Some(marking) = game.term() else { return };
        let mut candidates = Vec::with_capacity(self.prefixes.len());
        for &prefix in &self.prefixes {
            if marking.performer(prefix).is_some()
                && let Some(region) = marking.net[marking.taken(prefix)].continuation
            {
                candidates.extend(marking.net.first_prefixes(region));
            }
            candidates.push(prefix);
        }
        candidates.retain(|&prefix| marking.is_ready(prefix));
        self.prefixes = candidates;
    }
}

/// The events of a file's net. In `enabled`, the ways of one transition stand together.
fn firings(net: &dyn Net, enabled: &[Transition]) -> Vec<Event> {
    let origins = Vec::from_iter(enabled.iter().map(|&event| net.origin(event)));
    let ways = origins.chunk_by(|one, other| one == other).flat_map(|same| same.iter().zip(0..));
    ways.map(|(origin, way)| Event::Firing { number: origin.number() as u32, way }).collect()
}
