//! The bytes that the net of a marking has gained, as it is unfolded on demand.

use super::marking::{Marking, ModelKind};
use crate::base::search::{boxed, hashed, indexed};
use crate::net::Unfolding;
use crate::syntax::term::Instances;

/// A node with its status and its share of a thread.
const NODE: usize = 110;
/// With values, most nodes also bring a channel to be followed through the scopes.
const NODE_WITH_VALUES: usize = NODE + hashed(24) + 60;
/// An event of a file's net with its state, and each batch of tokens that it takes.
const EVENT: usize = indexed(40) + 48 + 2 * boxed(16);
const BATCH: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Footprint {
    instances: Instances,
    /// How many nodes, or events, there were at first.
    nodes: usize,
    /// How many events have been counted, and the batches that those take.
    events: usize,
    batches: usize,
}

impl Footprint {
    /// Counts what the net of `game` gets from now on.
    pub fn since(game: &dyn Marking) -> Self {
        match game.kind() {
            ModelKind::Term(marking) => Self::since_unfolding(&marking.net),
            ModelKind::Unfolded(marking) => {
                let events = marking.net.event_count();
                Self { nodes: events, events, ..Self::default() }
            }
            ModelKind::UnravelNet(_) => Self::default(),
        }
    }

    pub fn since_unfolding(net: &Unfolding) -> Self {
        Self { instances: Instances::since(&net.terms), nodes: net.len(), ..Self::default() }
    }

    pub fn bytes(&mut self, game: &dyn Marking) -> usize {
        match game.kind() {
            ModelKind::Term(marking) => self.bytes_of_unfolding(&marking.net),
            ModelKind::Unfolded(marking) => {
                self.batches += marking.net.batches_taken_from(self.events);
                self.events = marking.net.event_count();
                EVENT * (self.events - self.nodes) + BATCH * self.batches
            }
            ModelKind::UnravelNet(_) => 0,
        }
    }

    pub fn bytes_of_unfolding(&mut self, net: &Unfolding) -> usize {
        let node = if net.terms.has_values() { NODE_WITH_VALUES } else { NODE };
        node * (net.len() - self.nodes) + self.instances.bytes(&net.terms) + net.channel_bytes()
    }
}
