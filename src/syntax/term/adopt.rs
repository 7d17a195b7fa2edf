//! Carries a term from one copy of a model's terms to another.
//!
//! The copies agree on all that was read from the text. Only with values do they grow apart.

use rustc_hash::FxHashMap;

use super::channels::Channel;
use super::terms::{Call, Scope, SetId, SetSpelling, Term, TermId, Terms};

impl Terms {
    /// The term that `other`, another copy of this model, calls `root`. Each copy numbers the
    /// instances as it meets them. It costs the size of the term, down to its calls.
    pub fn adopt(&mut self, other: &Self, root: TermId) -> TermId {
        let mut made = FxHashMap::default();
        let mut pending = if self.has_values() { vec![root] } else { Vec::new() };
        while let Some(&term) = pending.last() {
            let before = pending.len();
            pending.extend(other[term].operands().filter(|operand| !made.contains_key(operand)));
            if pending.len() > before {
                continue;
            }
            let copy = match other[term].clone().with_operands(|operand| made[&operand]) {
                Term::Prefix(action, then) => {
                    Term::Prefix(action.map(|channel| self.adopt_channel(other, channel)), then)
                }
                Term::Scope(scope, inner) => Term::Scope(self.adopt_scope(other, scope), inner),
                Term::Constant(constant) => match &other.constants[constant].call {
                    Some(call) => Term::Constant(self.call(Call::clone(call))),
                    None => Term::Constant(constant),
                },
                same => same,
            };
            made.insert(term, self.intern(copy));
            pending.pop();
        }
        let adopted = made.get(&root).copied().unwrap_or(root);
        if other.has_head(root) {
            // It has none of the errors here that it had not there.
            let _ = self.reach(adopted);
        }
        adopted
    }

    pub fn adopt_scope(&mut self, other: &Self, scope: Scope) -> Scope {
        if !self.has_values() {
            return scope;
        }
        let Scope::Restriction(set) = scope else { return scope };
        Scope::Restriction(self.adopt_set(other, set))
    }

    pub fn adopt_channel(&mut self, other: &Self, channel: Channel) -> Channel {
        let Some(message) = other.channels.message(channel) else {
            // An input from outside may have made a channel of a name that was only a value so far.
            return if other.passes_channels() {
                self.channels.intern(&other.channels[channel])
            } else {
                channel
            };
        };
        let family = other.channels.family(channel);
        let moved = if family == channel {
            None
        } else {
            other.channels.moved(channel, self.adopt_channel(other, family))
        };
        self.channels.add(moved.unwrap_or_else(|| message.clone()))
    }

    pub fn adopt_set(&mut self, other: &Self, set: SetId) -> SetId {
        let SetSpelling::Listed(members) = &other.sets[set] else { return set };
        let members = members.iter().map(|&member| self.adopt_channel(other, member)).collect();
        self.set(SetSpelling::Listed(members))
    }
}
