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

    /// It makes the instances of open inputs that the new pairs need.
    pub fn offer(&mut self, net: &mut Unfolding, prefix: Node) {
        if !self.listed.insert(listing(net, prefix, net.port(prefix))) {
            return;
        }
        self.prefix_count += 1;
        if net.has_open_inputs {
            self.listed
                .extend(net.family_port(prefix).map(|port| listing(net, prefix, Some(port))));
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

    /// Whether `prefix` can be performed, alone or with one of the others.
    pub fn can_perform(&self, net: &Unfolding, prefix: Node) -> bool {
        performing(&self.listed, net, prefix).next().is_some()
    }
}

type PortEntry = (Option<Port>, Thread, Node);

fn listing(net: &Unfolding, prefix: Node, port: Option<Port>) -> PortEntry {
    (port, net[prefix].thread, prefix)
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
    net.restriction_spares(prefix).into_iter().chain(synchronisations)
}

/// Those of `others` that wait on a port opposite to one of `prefix`. A thread cannot be its own
/// partner, and leaping over it keeps long chains and sums linear.
fn opposite(
    others: &BTreeSet<PortEntry>,
    net: &Unfolding,
    prefix: Node,
) -> impl Iterator<Item = Node> {
    let (thread, mut further) = (net[prefix].thread, net.family_port(prefix));
    let start = |port: Port| {
        (
            Some(port.opposite()),
            others.range((Some(port.opposite()), Thread::new(0), Node::new(0))..),
        )
    };
    let mut search = net.port(prefix).map(start);
    std::iter::from_fn(move || {
        loop {
            let (port, entries) = search.as_mut()?;
            match entries.next().filter(|entry| entry.0 == *port) {
                Some(&(_, own, other)) if own != thread => return Some(other),
                Some(_) => {
                    *entries =
                        others.range((Excluded((*port, thread, Node::new(usize::MAX))), Unbounded))
                }
                None => search = further.take().map(start),
            }
        }
    })
}
