//! All transitions among a changing set of prefixes.
//!
//! The set of transitions is always exactly what the prefixes can do, alone or in pairs.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use super::channels::Port;
use super::element::{Node, Transition};
use super::unfolding::{Thread, Unfolding};
use crate::base::id::{Id, IndexSet};

/// Prefixes are indexed by channel, so adding or removing one costs only as much as it has
/// possible partners.
#[derive(Clone, Debug, Default)]
pub struct Offers {
    /// Each prefix under each of its ports.
    listed: BTreeSet<PortEntry>,
    prefix_count: usize,
    transitions: IndexSet<Transition>,
}

impl Offers {
    pub fn prefix_count(&self) -> usize {
        self.prefix_count
    }

    pub fn transitions(&self) -> &IndexSet<Transition> {
        &self.transitions
    }

    /// To change their order, and nothing else.
    pub fn transitions_mut(&mut self) -> &mut IndexSet<Transition> {
        &mut self.transitions
    }

    /// It makes the instances of open inputs that the new pairs need.
    pub fn offer(&mut self, net: &mut Unfolding, prefix: Node) {
        if !self.listed.insert(listing(net, prefix, net.port(prefix))) {
            return;
        }
        self.prefix_count += 1;
        if net.has_open_inputs {
            if let Some(port) = net.family_port(prefix) {
                self.listed.insert(listing(net, prefix, Some(port)));
            }
            for other in Vec::from_iter(opposite(&self.listed, net, prefix)) {
                net.introduce(prefix, other);
            }
        }
        self.transitions.extend(performing(&self.listed, net, prefix));
    }

    pub fn withdraw(&mut self, net: &Unfolding, prefix: Node) {
        if !self.listed.remove(&listing(net, prefix, net.port(prefix))) {
            return;
        }
        self.prefix_count -= 1;
        if let Some(port) = net.family_port(prefix) {
            self.listed.remove(&listing(net, prefix, Some(port)));
        }
        for transition in performing(&self.listed, net, prefix) {
            self.transitions.swap_remove(&transition);
        }
    }

    /// Says whether an offered `prefix` that needs an opener has one. It starts without.
    pub fn allow_alone(&mut self, prefix: Node, has_opener: bool) {
        if has_opener {
            self.transitions.insert(Transition::Solo(prefix));
        } else {
            self.transitions.swap_remove(&Transition::Solo(prefix));
        }
    }

    /// Whether `prefix` can be performed, alone or with one of the others.
    pub fn can_perform(&self, net: &Unfolding, prefix: Node) -> bool {
        performing(&self.listed, net, prefix).next().is_some()
            || self.transitions.contains(&Transition::Solo(prefix))
    }
}

/// Ordered so that the prefixes on one port stand together, and among them those of one thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PortEntry {
    port: Option<Port>,
    thread: Thread,
    prefix: Node,
}

fn listing(net: &Unfolding, prefix: Node, port: Option<Port>) -> PortEntry {
    PortEntry { port, thread: net[prefix].thread, prefix }
}

/// The transitions that perform `prefix`: alone, and with each of `others` on an opposite port.
fn performing(
    others: &BTreeSet<PortEntry>,
    net: &Unfolding,
    prefix: Node,
) -> impl Iterator<Item = Transition> {
    let candidates = opposite(others, net, prefix);
    let synchronisations =
        candidates.filter_map(move |other| net.parallel_synchronisation(prefix, other));
    let alone = net
        .restriction_spares(prefix)
        .filter(|_| !net.terms.passes_channels() || net.needed(prefix, &[]).is_empty());
    alone.into_iter().chain(synchronisations)
}

/// Those of `others` that wait on a port opposite to one of `prefix`. A thread cannot be its own
/// partner, and leaping over it keeps long chains and sums linear.
fn opposite(
    others: &BTreeSet<PortEntry>,
    net: &Unfolding,
    prefix: Node,
) -> impl Iterator<Item = Node> {
    let thread = net[prefix].thread;
    let search_opposite = |port: Port| {
        let port = Some(port.opposite());
        (port, others.range(PortEntry { port, thread: Thread::new(0), prefix: Node::new(0) }..))
    };
    let mut search = net.port(prefix).map(search_opposite);
    let mut second_port = net.family_port(prefix);
    std::iter::from_fn(move || {
        loop {
            let (port, entries) = search.as_mut()?;
            match entries.next().filter(|entry| entry.port == *port) {
                Some(entry) if entry.thread != thread => return Some(entry.prefix),
                Some(&entry) => {
                    let last_of_thread = PortEntry { prefix: Node::new(usize::MAX), ..entry };
                    *entries = others.range((Excluded(last_of_thread), Unbounded));
                }
                None => search = second_port.take().map(search_opposite),
            }
        }
    })
}
