//! All transitions among a changing set of prefixes.
//!
//! The set of transitions is always exactly what the prefixes can do, alone or in pairs.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Included};

use super::channels::Port;
use super::element::{Node, Transition};
use super::unfolding::{Thread, Unfolding};
use crate::id::{Id, IndexSet};

/// Prefixes are indexed by channel, so adding or removing one costs only as much as it has
/// possible partners.
#[derive(Clone, Debug, Default)]
pub struct Offers {
    prefixes: BTreeSet<(Option<Port>, Thread, Node)>,
    transitions: IndexSet<Transition>,
}

impl Offers {
    pub fn prefix_count(&self) -> usize {
        self.prefixes.len()
    }

    pub fn transitions(&self) -> &IndexSet<Transition> {
        &self.transitions
    }

    pub fn offer(&mut self, net: &Unfolding, prefix: Node) {
        if self.prefixes.insert(entry(net, prefix)) {
            self.transitions.extend(performing(&self.prefixes, net, prefix));
        }
    }

    pub fn withdraw(&mut self, net: &Unfolding, prefix: Node) {
        if self.prefixes.remove(&entry(net, prefix)) {
            for transition in performing(&self.prefixes, net, prefix) {
                self.transitions.swap_remove(&transition);
            }
        }
    }

    /// Whether `prefix` can be performed, alone or with one of the others.
    pub fn can_perform(&self, net: &Unfolding, prefix: Node) -> bool {
        performing(&self.prefixes, net, prefix).next().is_some()
    }
}

fn entry(net: &Unfolding, prefix: Node) -> (Option<Port>, Thread, Node) {
    (net.port(prefix), net[prefix].thread, prefix)
}

/// The transitions that perform `prefix`: alone, and with each of `others` on the opposite port.
fn performing(
    others: &BTreeSet<(Option<Port>, Thread, Node)>,
    net: &Unfolding,
    prefix: Node,
) -> impl Iterator<Item = Transition> {
    let (port, thread, _) = entry(net, prefix);
    let opposite = port.map(Port::opposite);
    // A thread cannot be its own partner, and skipping it keeps long chains and sums linear.
    let candidates = opposite.into_iter().map(Some).flat_map(move |port| {
        let (first, last) = (Node::new(0), Node::new(usize::MAX));
        let before = (port, Thread::new(0), first)..(port, thread, first);
        let after =
            (Excluded((port, thread, last)), Included((port, Thread::new(usize::MAX), last)));
        others.range(before).chain(others.range(after))
    });
    let synchronisations =
        candidates.filter_map(move |&(.., other)| net.parallel_synchronisation(prefix, other));
    net.restriction_spares(prefix).into_iter().chain(synchronisations)
}
