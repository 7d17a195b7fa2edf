//! Who knows which channel at a marking: Milner's flow graph (*Communicating and Mobile Systems*, 1999).
//!
//! A component knows the channels in what it has left to run. The outside knows the free channels, and the
//! opened ones. A finished component knows nothing.

use super::term_marking::TermMarking;
use crate::base::id::{IndexMap, IndexSet};
use crate::net::{Node, Operator, Place, Transition};
use crate::syntax::term::{Action, Value};

/// A channel, with the restriction that hides it if there is one. Two restrictions of one name hide two
/// channels.
pub type LinkName = (Value, Option<Node>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grasp {
    Knows,
    /// It has a prefix on the channel that is ready.
    Ready,
}

#[derive(Default)]
pub struct Topology {
    /// Where each component stands, in the term's order.
    pub threads: Vec<Node>,
    /// The holders of each channel, by their positions among the parties. Free channels come first.
    pub links: IndexMap<LinkName, IndexMap<usize, Grasp>>,
    /// Whether the outside is a party. It comes after the components.
    pub has_outside: bool,
    /// How many components did not fit.
    pub left_out: usize,
}

impl Topology {
    /// Of the first `most` components. Each costs the size of the definitions that it uses.
    pub fn of(marking: &TermMarking, most: usize) -> Self {
        const FEW: usize = 6;
        let (net, terms) = (&marking.net, &marking.net.terms);
        let body = |thread: Node| terms.head(net[thread].written);
        // Among a few, a finished one keeps its place, so that the others do not move.
        let are_few = marking.threads().nth(FEW).is_none();
        let mut running =
            marking.threads().filter(|&thread| are_few || terms.width(body(thread)).prefixes > 0);
        let threads = Vec::from_iter(running.by_ref().take(most));
        let mut links = IndexMap::<LinkName, IndexMap<usize, Grasp>>::default();
        for (party, &thread) in threads.iter().enumerate() {
            let ready = net.initial_marking(thread).filter_map(|place| match place {
                Place::Process(prefix) if matches!(net[prefix].kind, Operator::Prefix(_)) => {
                    terms.channels_of(net.action(prefix)).into_iter().next()
                }
                _ => None,
            });
            let ready = IndexSet::from_iter(ready);
            let fresh = terms.channels_in(body(thread)).into_iter().filter(Value::is_fresh);
            for channel in terms.free_in(body(thread)).into_iter().map(Value::Channel).chain(fresh)
            {
                let grasp = if ready.contains(&channel) { Grasp::Ready } else { Grasp::Knows };
                links.entry(marking.link(thread, channel)).or_default().insert(party, grasp);
            }
        }
        let mut has_outside = !net.openings.free.is_empty();
        for (name, holders) in &mut links {
            if name.1.is_none() && marking.is_public(&name.0) {
                holders.insert(threads.len(), Grasp::Knows);
                has_outside = true;
            }
        }
        links.sort_by_cached_key(|(channel, scope), _| {
            (net.fresh.position(channel), channel.to_string(), *scope)
        });
        Self { threads, links, has_outside, left_out: running.count() }
    }

    /// Whether the outside does not know the link at this position.
    pub fn is_private(&self, link: usize) -> bool {
        !self.links[link].contains_key(&self.threads.len())
    }

    /// The positions of the link that `transition` uses, and then of those that it carries.
    pub fn used_by(&self, marking: &TermMarking, transition: Transition) -> Vec<usize> {
        let net = &marking.net;
        let is_output = |&prefix: &Node| matches!(net.action(prefix), Action::Out(_));
        let prefix = transition.prefixes().find(is_output).unwrap_or(transition.first());
        let channels = net.terms.channels_of(net.action(prefix)).into_iter();
        channels
            .map_while(|channel| self.links.get_index_of(&marking.link(prefix, channel)))
            .collect()
    }
}

impl TermMarking {
    /// What `channel` is at `node`: it is followed outwards through each relabelling, up to a restriction.
    fn link(&self, node: Node, channel: Value) -> LinkName {
        let (net, channels) = (&self.net, &self.net.terms.channels);
        let Some(mut seen) = channels.of_value(&channel).filter(|_| !channel.is_fresh()) else {
            return (channel, None);
        };
        let mut scopes = std::iter::successors(net[node].scope, |&scope| net[scope].scope);
        let hiding = scopes.find(|&outer| {
            let Operator::Scope(scope) = net[outer].kind else { return false };
            let outside = net.terms.through(scope, Action::In(seen)).and_then(Action::channel);
            seen = outside.unwrap_or(seen);
            outside.is_none()
        });
        (channels.as_value(seen).unwrap_or(channel), hiding)
    }
}
