//! The fresh channels of a net: who makes each, and how it is spelled.
//!
//! A private channel *is* the position of its `new` in the unfolded term, and a channel from outside
//! is the position of the variable that first took it. So no name is ever renamed, and a `new` that
//! is reached again after an undo makes the same channel.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::element::Node;
use crate::syntax::term::{Serial, TermId, Terms, Value};

/// A `new` or an input, and which of its variables.
pub type Position = (Node, usize);

#[derive(Clone, Debug, Default)]
pub struct FreshChannels {
    channels: FxHashMap<Position, Value>,
    positions: FxHashMap<Value, Position>,
    /// The last number that each written name has got.
    numbers: FxHashMap<Arc<str>, u32>,
    /// The spellings of the model's own channels and values, and those given out since.
    taken: FxHashSet<String>,
}

impl FreshChannels {
    pub fn new(terms: &Terms, process: TermId) -> Self {
        let mut taken = FxHashSet::default();
        if terms.passes_channels() {
            taken.extend(terms.own_channels(process).iter().map(|name| name.to_string()));
            taken.extend(terms.declarations.values.keys().cloned());
        }
        Self { taken, ..Self::default() }
    }

    /// The channel of `position`. The first time, it gets the next spelling that is not taken.
    pub fn at(&mut self, position: Position, written: &Arc<str>, terms: &mut Terms) -> Value {
        if let Some(known) = self.channels.get(&position) {
            return known.clone();
        }
        let number = self.numbers.entry(Arc::clone(written)).or_default();
        let channel = loop {
            *number += 1;
            let channel = Value::fresh(written, Serial::Made(*number));
            if self.taken.insert(channel.to_string()) {
                break channel;
            }
        };
        terms.channels.add_value(&channel);
        self.positions.insert(channel.clone(), position);
        self.channels.entry(position).or_insert(channel).clone()
    }

    pub fn find(&self, position: Position) -> Option<&Value> {
        self.channels.get(&position)
    }

    pub fn position(&self, channel: &Value) -> Option<Position> {
        self.positions.get(channel).copied()
    }

    pub fn len(&self) -> usize {
        self.channels.len()
    }

    /// Forgets the channels of the nodes from `first` on, which are given up.
    pub fn truncate(&mut self, first: Node) {
        self.channels.retain(|&(node, _), _| node < first);
        self.positions.retain(|_, &mut (node, _)| node < first);
    }
}
