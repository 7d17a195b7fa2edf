//! The summands of an open input, each made when its value comes.
//!
//! By Milner's translation, `get(x).P` is a sum with a summand for each value. The places of a
//! guarded sum are marked and taken together, so here they are one: that of the input's own node.
//! A summand, `get(2).P{2/x}`, is an *instance*: a further node that stands where the input does,
//! takes the input's place, and has a continuation of its own.
//!
//! Where channels are opened, any prefix may have instances: one for each set of channels that its
//! past has opened, and each choice of openers. See `opening.rs`.

use std::sync::Arc;

use super::channel_sets::ChannelSet;
use super::element::{Node, Transition};
use super::instances::Distinctive;
use super::unfolding::Unfolding;
use crate::base::halt::Halt;
use crate::syntax::term::{TermId, Values};

impl Unfolding {
    /// Whether `node` is an input that binds a variable.
    #[inline]
    pub fn is_open(&self, node: Node) -> bool {
        self.has_open_inputs && self.terms.open_input(self.action(node)).is_some()
    }

    /// The open input, or the prefix with ways, that `transition` is. It stands for a transition for each
    /// value or way, and cannot fire itself.
    pub fn as_open(&self, transition: Transition) -> Option<Node> {
        let Transition::Solo(prefix) = transition else { return None };
        (self.is_open(prefix) || self.has_ways(prefix)).then_some(prefix)
    }

    /// The node that the term has for `node`: of an instance its input, and else itself.
    pub fn base(&self, node: Node) -> Node {
        self[node].input.unwrap_or(node)
    }

    /// What stands for `transition` among those that are enabled forward.
    pub fn listed(&self, transition: Transition) -> Transition {
        match transition {
            Transition::Solo(prefix) if self.may_fire_alone(prefix) => {
                Transition::Solo(self.base(prefix))
            }
            _ => transition,
        }
    }

    /// An instance that was made for a partner may have a past that its prefix alone has not.
    fn may_fire_alone(&self, prefix: Node) -> bool {
        let base = self.base(prefix);
        self.way(Transition::Solo(prefix)).is_some()
            || (self[prefix].opened == self[base].opened && !self.has_ways(base))
    }

    /// The values that a prefix sends or takes.
    pub fn values(&self, prefix: Node) -> Option<&Values> {
        self.terms.values(self.action(prefix))
    }

    /// The instance of `input` for `values`, if it takes those.
    pub fn instance(&mut self, input: Node, values: &Values) -> Option<Node> {
        if !self.is_open(input) {
            return None;
        }
        self.instance_after(input, values, self[input].opened, &[])
    }

    /// The same for any prefix, with the channels that its past has `opened`, and the `openers` that it reads.
    pub(super) fn instance_after(
        &mut self,
        prefix: Node,
        values: &Values,
        opened: ChannelSet,
        openers: &[Node],
    ) -> Option<Node> {
        let key =
            Distinctive { prefix, values: Arc::clone(values), opened, openers: openers.to_vec() };
        if let Some(&known) = self.instances.all.get(&key) {
            return Some(known);
        }
        let written = self[prefix].written;
        let instance = if self.is_open(prefix) {
            let summand = self.terms.accept(written, values)?;
            self.add_instance(prefix, summand, opened)
        } else if opened == self[prefix].opened {
            prefix
        } else {
            if !self.has_ways(prefix) {
                self.add_variant(prefix);
            }
            self.add_instance(prefix, written, opened)
        };
        self.add_variant(instance);
        self.instances.all.insert(key, instance);
        Some(instance)
    }

    fn add_variant(&mut self, node: Node) {
        let (base, action) = (self.base(node), self.action(node));
        if self.terms.passes_channels()
            && self.instances.variants.entry((base, action)).or_default().insert(node)
        {
            self.instances.used.entry(base).or_default().push(node);
        }
    }

    /// Among the instances of one prefix that have the same action: which this is, counted from 1.
    pub fn variant(&self, node: Node) -> usize {
        let alike = self.instances.variants.get(&(self.base(node), self.action(node)));
        1 + alike.and_then(|alike| alike.get_index_of(&node)).unwrap_or(0)
    }

    /// The instances that `prefix` has so far, in a model that passes channels.
    pub(super) fn variants(&self, prefix: Node) -> &[Node] {
        self.instances.used.get(&prefix).map_or(&[], Vec::as_slice)
    }

    pub(super) fn first_partner(&self, instance: Node) -> Option<Node> {
        self.instances.partners.get(&instance).copied()
    }

    /// The transition of an open input that takes the value with this number, from 0.
    pub fn receiving(&mut self, input: Node, choice: usize) -> Option<Transition> {
        let choices = self.terms.choices(self.action(input)).ok()?;
        if choice >= choices.len() {
            return None;
        }
        let values = choices.get(choice);
        self.instance(input, &values).map(Transition::Solo)
    }

    /// The inverse of [`Self::receiving`].
    pub fn choice_of(&self, transition: Transition) -> Option<usize> {
        let Transition::Solo(instance) = transition else { return None };
        if self.way(transition).is_some() {
            return None;
        }
        let choices = self.terms.choices(self.action(self[instance].input?)).ok()?;
        Some(choices.position(self.values(instance)?))
    }

    /// How many transitions `transition` stands for, unless it has ways. Only a marking can count those.
    pub fn choice_count(&self, transition: Transition) -> Result<usize, Halt> {
        let Some(input) = self.as_open(transition) else { return Ok(1) };
        Ok(self.terms.choices(self.action(input))?.len())
    }

    /// Makes the instances that two prefixes need to be partners. Each then has the past of both.
    pub fn introduce(&mut self, one: Node, other: Node) {
        let (input, output) = if self.is_open(one) { (one, other) } else { (other, one) };
        let values = self.values(output).cloned().unwrap_or_default();
        if !self.terms.passes_channels() {
            self.instance(input, &values);
            return;
        }
        if self.is_open(input) && !self.terms.takes(self.action(input), &values) {
            return;
        }
        for (prefix, partner) in [(input, output), (output, input)] {
            if let Some(instance) = self.beside(prefix, &values, partner)
                && instance != prefix
            {
                self.instances.facing.insert((prefix, partner), instance);
                self.instances.partners.entry(instance).or_insert(partner);
            }
        }
    }

    /// What `prefix` is in a synchronisation with a thread that stands at `partner`.
    pub fn beside(&mut self, prefix: Node, values: &Values, partner: Node) -> Option<Node> {
        let opened = self.joined(self[prefix].opened, partner);
        let values = if self.is_open(prefix) { Arc::clone(values) } else { Values::default() };
        self.instance_after(prefix, &values, opened, &[])
    }

    /// What meets `partner` at `prefix`: itself, or the instance that has been made for that.
    #[inline]
    pub fn facing(&self, prefix: Node, partner: Node) -> Option<Node> {
        if self.terms.passes_channels()
            && let Some(&instance) = self.instances.facing.get(&(prefix, self.base(partner)))
        {
            return Some(instance);
        }
        if !self.is_open(prefix) {
            return Some(prefix);
        }
        let (values, opened) = (Arc::clone(self.values(partner)?), self[prefix].opened);
        self.instances
            .all
            .get(&Distinctive { prefix, values, opened, openers: Vec::new() })
            .copied()
    }

    /// Of an open input or an instance: the rest of its sum, `get(other x).P`.
    pub fn others(&self, prefix: Node) -> Option<TermId> {
        let input = self.base(prefix);
        if !self.is_open(input) {
            return None;
        }
        self.terms.others(self[input].written)
    }
}
