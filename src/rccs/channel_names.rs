//! The channels of a written state: from the names in its text to the fresh channels of its net.
//!
//! In a state, a `new` that has been reached binds its names everywhere, since its channels may have
//! been sent out of its brackets. A received name that is neither such a one nor free came from outside.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::net::{Node, Operator, Transition, Unfolding, Way};
use crate::syntax::term::{Action, Instruction, Serial, Term, TermId, Terms, Value};

pub struct ChannelNames {
    /// The names that the ancestor has as channels, and that the outside may send.
    own: BTreeSet<Arc<str>>,
    fresh: FxHashMap<Arc<str>, Value>,
    /// In a keyed term, a private channel is a variable inside the brackets of its `new`.
    variables: FxHashMap<Span, Value>,
}

/// With whom an action has happened.
pub enum Company<'a> {
    /// A node where its partner stands.
    Partner(Node),
    /// Alone, after these openers.
    Openers(&'a [Node]),
}

impl ChannelNames {
    pub fn of(net: &Unfolding) -> Self {
        let mut own = BTreeSet::new();
        if net.terms.passes_channels() {
            own = net.terms.own_channels(net.process());
        }
        Self { own, fresh: FxHashMap::default(), variables: FxHashMap::default() }
    }

    /// Gives the channels of the `new` at `node` the names that the text has for them.
    pub fn enter(
        &mut self,
        net: &Unfolding,
        node: Node,
        names: impl Iterator<Item = (Arc<str>, Option<Span>)>,
    ) {
        let Operator::New(made) = net[node].kind else { return };
        let made = net.terms.made_channels(made);
        for ((name, variable), channel) in names.zip(made) {
            self.variables.extend(variable.map(|at| (at, channel.clone())));
            if !self.own.contains(&name) {
                self.fresh.insert(name, channel);
            }
        }
    }

    /// `term`, with the channels that its names stand for.
    pub fn resolved(&self, terms: &mut Terms, term: TermId) -> TermId {
        if !terms.passes_channels() {
            return term;
        }
        terms.rewrite(term, &|old| {
            let channel = match old {
                Instruction::Value(Value::Channel(name)) => self.fresh.get(name),
                Instruction::Variable(variable) => self.variables.get(&variable.at),
                _ => None,
            };
            channel.cloned().map(Instruction::Value)
        })
    }

    fn action(&self, terms: &mut Terms, written: Action) -> Action {
        let prefix = terms.intern(Term::Prefix(written, terms.nil()));
        let resolved = self.resolved(terms, prefix);
        if let Term::Prefix(action, _) = terms[resolved] { action } else { written }
    }

    /// What `prefix` is, where the text says that it has performed `written` in this company.
    pub fn performed(
        &mut self,
        net: &mut Unfolding,
        prefix: Node,
        written: Action,
        company: Company,
    ) -> Option<Node> {
        let action = self.action(&mut net.terms, written);
        let values =
            net.terms.values(action).filter(|_| net.is_open(prefix)).cloned().unwrap_or_default();
        let performed = match company {
            Company::Partner(partner) => net.beside(prefix, &values, partner)?,
            Company::Openers(openers) if net.has_ways(prefix) => {
                let new = |value: &Value| match value {
                    Value::Channel(name) if !self.own.contains(name) => {
                        let first = values.iter().position(|other| other == value).unwrap_or(0);
                        Value::fresh(name, Serial::StandIn(first as u32))
                    }
                    _ => value.clone(),
                };
                let way =
                    Way { values: values.iter().map(new).collect(), openers: openers.to_vec() };
                let instance = net.alone(prefix, &way).map(Transition::first)?;
                let taken = net.values(instance).into_iter().flat_map(|taken| taken.iter());
                for (name, channel) in
                    way.values.iter().zip(taken).filter(|(name, _)| name.stand_in().is_some())
                {
                    self.fresh.insert(name.to_string().into(), channel.clone());
                }
                instance
            }
            Company::Openers([]) if net.is_open(prefix) => net.instance(prefix, &values)?,
            Company::Openers([]) => prefix,
            Company::Openers(_) => return None,
        };
        (net.action(performed) == self.action(&mut net.terms, written)).then_some(performed)
    }
}
