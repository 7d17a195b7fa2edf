//! Carries a term from one copy of a model's terms to another.
//!
//! The copies agree on all that was read from the text. Only with values do they grow apart.

use rustc_hash::FxHashMap;

use super::channels::Channel;
use super::terms::{Scope, SetSpelling, Term, TermId, Terms};

impl Terms {
    /// The term that `other`, another copy of this model, calls `root`. Each copy numbers the
    /// instances as it meets them.
    pub fn adopt(&mut self, other: &Self, root: TermId) -> TermId {
        let (mut made, mut pending) =
            (FxHashMap::default(), Vec::from_iter(self.has_values().then_some(root)));
        while let Some(&term) = pending.last() {
            let before = pending.len();
            pending.extend(other[term].operands().filter(|operand| !made.contains_key(operand)));
            if pending.len() > before {
                continue;
            }
            let own = match other[term].clone().with_operands(|operand| made[&operand]) {
                Term::Prefix(action, then) => {
                    Term::Prefix(action.map(|own| self.adopt_channel(other, own)), then)
                }
                Term::Scope(scope, inner) => Term::Scope(self.adopt_scope(other, scope), inner),
                Term::Constant(constant) => Term::Constant(
                    other.constants[constant]
                        .call
                        .as_deref()
                        .map_or(constant, |call| self.call(call.clone())),
                ),
                same => same,
            };
            made.insert(term, self.intern(own));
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
        let Scope::Restriction(set) = scope else { return scope };
        let (true, SetSpelling::Listed(members)) = (self.has_values(), &other.sets[set]) else {
            return scope;
        };
        let members = members.iter().map(|&own| self.adopt_channel(other, own)).collect();
        Scope::Restriction(self.set(SetSpelling::Listed(members)))
    }

    pub fn adopt_channel(&mut self, other: &Self, channel: Channel) -> Channel {
        other
            .channels
            .message(channel)
            .map_or(channel, |message| self.channels.add(message.clone()))
    }
}
