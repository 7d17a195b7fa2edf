//! Who has opened which channel at a marking, and who depends on that. `net/opening.rs` has the rules.
//!
//! In the net these are read arcs and inhibitor arcs. The tables here keep a step from searching for them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IndexMap, IndexSet};
use crate::net::{Node, Transition, Unfolding};
use crate::syntax::term::Channel;

#[derive(Clone, Debug, Default)]
pub struct Openers {
    /// The done openers of each channel that has any.
    done: IndexMap<Channel, IndexSet<Node>>,
    /// The done actions that read each opener's key place.
    readers: FxHashMap<Node, IndexSet<Node>>,
    /// The ready prefixes that need an opener, under each channel that they need.
    waiting: BTreeSet<(Channel, Node)>,
}

impl Openers {
    pub fn opened(&self) -> impl ExactSizeIterator<Item = Channel> {
        self.done.keys().copied()
    }

    /// In constant time, for any position below the number of opened channels.
    pub fn opened_at(&self, position: usize) -> Option<Channel> {
        self.done.get_index(position).map(|(&channel, _)| channel)
    }

    pub fn of(&self, channel: Channel) -> impl Iterator<Item = Node> {
        self.done.get(&channel).into_iter().flatten().copied()
    }

    pub fn is_opened(&self, channel: Channel) -> bool {
        self.done.contains_key(&channel)
    }

    pub fn readers(&self, opener: Node) -> impl Iterator<Item = Node> {
        self.readers.get(&opener).into_iter().flatten().copied()
    }

    /// Notes that `transition` is now done, or no longer. It adds to `touched` the ready prefixes that
    /// have got their first opener, or lost their last.
    pub fn record(
        &mut self,
        net: &Unfolding,
        transition: Transition,
        is_done: bool,
        touched: &mut Vec<Node>,
    ) {
        let update = |set: &mut IndexSet<Node>| {
            if is_done {
                set.insert(transition.first())
            } else {
                set.swap_remove(&transition.first())
            }
        };
        for &opener in net.openers(transition) {
            update(self.readers.entry(opener).or_default());
        }
        for &channel in net.opens(transition) {
            let openers = self.done.entry(channel).or_default();
            let was_opened = !openers.is_empty();
            update(openers);
            if openers.is_empty() {
                self.done.swap_remove(&channel);
            }
            if was_opened != self.is_opened(channel) {
                let all = (channel, Node::new(0))..=(channel, Node::new(usize::MAX));
                touched.extend(self.waiting.range(all).map(|&(_, prefix)| prefix));
            }
        }
    }

    /// Notes whether `prefix` is ready. If it needs an opener, this says whether it can fire alone now.
    pub fn wait(&mut self, net: &Unfolding, prefix: Node, is_ready: bool) -> Option<bool> {
        let needed = net.needed(prefix, &[]);
        if needed.is_empty() || net.seen(prefix).is_none() {
            return None;
        }
        for &channel in &needed {
            if is_ready {
                self.waiting.insert((channel, prefix));
            } else {
                self.waiting.remove(&(channel, prefix));
            }
        }
        Some(is_ready && needed.into_iter().all(|channel| self.is_opened(channel)))
    }
}
