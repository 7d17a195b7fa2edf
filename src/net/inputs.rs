//! The summands of an open input, each made when its value comes.
//!
//! By Milner's translation, `get(x).P` is a sum with a summand for each value. The places of a
//! guarded sum are marked and taken together, so here they are one: that of the input's own node.
//! A summand, `get(2).P{2/x}`, is an *instance*: a further node that stands where the input does,
//! takes the input's place, and has a continuation of its own.

use std::sync::Arc;

use super::element::{Node, Transition};
use super::unfolding::Unfolding;
use crate::base::halt::Halt;
use crate::syntax::term::{TermId, Values};

impl Unfolding {
    /// Whether `node` is an input that binds a variable.
    #[inline]
    pub fn is_open(&self, node: Node) -> bool {
        self.has_open_inputs && self.terms.open_input(self.action(node)).is_some()
    }

    /// The open input that `transition` is. It stands for a transition for each value of its
    /// range, and cannot fire itself.
    pub fn as_open(&self, transition: Transition) -> Option<Node> {
        let Transition::Solo(prefix) = transition else { return None };
        self.is_open(prefix).then_some(prefix)
    }

    /// The node that the term has for `node`: of an instance its input, and else itself.
    pub fn base(&self, node: Node) -> Node {
        self[node].input.unwrap_or(node)
    }

    /// What stands for `transition` among those that are enabled forward.
    pub fn listed(&self, transition: Transition) -> Transition {
        match transition {
            Transition::Solo(prefix) => Transition::Solo(self.base(prefix)),
            Transition::Sync(..) => transition,
        }
    }

    /// The values that a prefix sends or takes.
    pub fn values(&self, prefix: Node) -> Option<&Values> {
        self.terms.values(self.action(prefix))
    }

    /// The instance of `input` for `values`, if it takes those.
    pub fn instance(&mut self, input: Node, values: &Values) -> Option<Node> {
        let key = (input, Arc::clone(values));
        if let Some(&known) = self.instances.get(&key) {
            return Some(known);
        }
        let summand = self.terms.accept(self[input].written, values)?;
        let instance = self.add_instance(input, summand);
        self.instances.insert(key, instance);
        Some(instance)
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
        let choices = self.terms.choices(self.action(self[instance].input?)).ok()?;
        Some(choices.position(self.values(instance)?))
    }

    /// How many transitions `transition` stands for.
    pub fn choice_count(&self, transition: Transition) -> Result<usize, Halt> {
        let Some(input) = self.as_open(transition) else { return Ok(1) };
        Ok(self.terms.choices(self.action(input))?.len())
    }

    /// Makes the instance that two prefixes need to be partners, if one is open.
    pub fn introduce(&mut self, one: Node, other: Node) {
        let (input, output) = if self.is_open(one) { (one, other) } else { (other, one) };
        if self.is_open(input)
            && let Some(values) = self.values(output).cloned()
        {
            self.instance(input, &values);
        }
    }

    /// What meets `partner` at `prefix`: itself, or if it is open, the instance that has been made
    /// for the partner's values.
    #[inline]
    pub fn facing(&self, prefix: Node, partner: Node) -> Option<Node> {
        if !self.is_open(prefix) {
            return Some(prefix);
        }
        self.instances.get(&(prefix, Arc::clone(self.values(partner)?))).copied()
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
