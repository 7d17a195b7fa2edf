//! The same transition in another unfolding of a model that passes channels.
//!
//! Its names will not do for that: each unfolding numbers its fresh channels as it meets them.

use rustc_hash::FxHashMap;

use super::element::{Node, Transition};
use super::instances::Way;
use super::unfolding::{Operator, Unfolding};
use crate::base::id::closure;
use crate::syntax::term::Value;

impl Unfolding {
    /// What `other` calls `transition`. A node is made from earlier nodes only, so those that it needs
    /// are made here in their order.
    pub fn adopt(&mut self, other: &Self, transition: Transition) -> Option<Transition> {
        let mut needed = closure(transition.prefixes(), |node| other.sources(node));
        needed.sort_unstable();
        let mut own = FxHashMap::default();
        for node in needed {
            own.insert(node, self.counterpart(other, node, &own)?);
        }
        Some(match transition {
            Transition::Solo(prefix) => Transition::Solo(own[&prefix]),
            Transition::Sync(left, right) => Transition::Sync(own[&left], own[&right]),
        })
    }

    /// The nodes that `node` is made from.
    fn sources(&self, node: Node) -> Vec<Node> {
        let Some(input) = self[node].input else { return Vec::from_iter(self[node].parent) };
        let mut sources = vec![input];
        match self.way(Transition::Solo(node)) {
            Some(way) => {
                sources.extend(
                    way.values.iter().filter_map(|value| Some(self.fresh.position(value)?.0)),
                );
                sources.extend(&way.openers);
            }
            None => sources.extend(self.first_partner(node)),
        }
        sources
    }

    /// `own` has the counterparts of the sources of `node`.
    fn counterpart(
        &mut self,
        other: &Self,
        node: Node,
        own: &FxHashMap<Node, Node>,
    ) -> Option<Node> {
        let Some(input) = other[node].input.map(|input| own[&input]) else {
            let Some(parent) = other[node].parent.map(|parent| own[&parent]) else {
                return Some(self.root());
            };
            return match self[parent].kind {
                Operator::Prefix(_) => self.unfold(parent).ok(),
                _ => self.children(parent).nth(other[node].position as usize),
            };
        };
        if let Some(way) = other.way(Transition::Solo(node)) {
            let value = |value: &Value| match (other.fresh.position(value), value) {
                (Some((maker, variable)), Value::Fresh(channel)) => {
                    self.fresh.at((own[&maker], variable), &channel.written, &mut self.terms)
                }
                _ => value.clone(),
            };
            let openers = way.openers.iter().map(|opener| own[opener]).collect();
            let way = Way { values: way.values.iter().map(value).collect(), openers };
            return self.alone(input, &way).map(Transition::first);
        }
        let Some(partner) = other.first_partner(node).map(|partner| own[&partner]) else {
            return self.instance(input, other.values(node)?);
        };
        self.introduce(input, partner);
        self.facing(input, partner)
    }
}
