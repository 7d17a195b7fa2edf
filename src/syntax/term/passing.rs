//! Channels as values (Milner, Parrow and Walker, "A calculus of mobile processes", 1992).
//!
//! `(new x) P` is *entered* by putting a fresh channel for `x`, as an input puts a value for its
//! variable. Fresh channels differ from all others, so no scope ever moves. Only for the eye does a
//! variable get a prime, where it has the name of a channel under it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::channels::{Argument, Message};
use super::expression::{Expression, Instruction, Replacement, ValueVariable};
use super::fresh::Serial;
use super::terms::{Action, SetId, Term, TermId, Terms};
use super::value::Value;
use crate::base::halt::{Halt, Mistake};
use crate::base::id::{IndexSet, closure};
use crate::base::text::quoted;

impl Terms {
    /// The variables of `term`, if it is a `new`.
    pub fn private_variables(&self, term: TermId) -> &[ValueVariable] {
        if let Term::New(variables, _) = &self[term] { variables } else { &[] }
    }

    /// The channels that a `new` has made, as values.
    pub fn made_channels(&self, made: SetId) -> Vec<Value> {
        self.members(made).iter().filter_map(|&channel| self.channels.as_value(channel)).collect()
    }

    /// What follows the `new` at the top of `term`, with `channels` for its variables.
    pub fn enter(&mut self, term: TermId, channels: &[Value]) -> TermId {
        let Term::New(variables, body) = self[term].clone() else { return term };
        self.substitute(body, &Vec::from_iter(variables.iter().zip(channels)))
    }

    /// The same with stand-ins that `term` does not hold yet. Any such channels give it the same shape.
    pub(super) fn sample(&mut self, term: TermId) -> TermId {
        let held = IndexSet::from_iter(self.channels_in(term).iter().filter_map(Value::stand_in));
        let unused = (0..).filter(|number| !held.contains(number));
        let stand_in = |(variable, number): (&ValueVariable, u32)| {
            Value::fresh(&variable.name, Serial::StandIn(number))
        };
        let channels =
            Vec::from_iter(self.private_variables(term).iter().zip(unused).map(stand_in));
        self.enter(term, &channels)
    }

    /// The inverse of [`Self::enter`]: a `new` around `body` that binds `channels`.
    pub fn privatise(&mut self, channels: &[Value], body: TermId) -> TermId {
        let variable = |channel: &Value| self.names.add_unwritten(channel.to_string().into());
        let variables = Vec::from_iter(channels.iter().map(variable));
        let body = self.rewrite(body, &|old| {
            let Instruction::Value(value) = old else { return None };
            let position = channels.iter().position(|channel| channel == value)?;
            Some(Instruction::Variable(variables[position].clone()))
        });
        self.names.private.extend(variables.iter().map(|variable| Arc::clone(&variable.name)));
        self.intern(Term::New(variables.into(), body))
    }

    /// `root` with other channels for some of its own. Distinct channels must stay distinct. The
    /// primes are those that the new names need, whatever the old ones needed.
    pub fn with_channels(&mut self, root: TermId, new: &dyn Fn(&Value) -> Option<Value>) -> TermId {
        let names = std::mem::take(&mut self.names);
        let renamed = self.rewrite(root, &|old| match old {
            Instruction::Value(value) => new(value).map(Instruction::Value),
            Instruction::Variable(variable) => Some(Instruction::Variable(ValueVariable {
                name: Arc::clone(names.written(variable)),
                at: variable.at,
            })),
            Instruction::Apply(..) => None,
        });
        self.names = names;
        self.with_primes(renamed)
    }

    pub fn rewrite(
        &mut self,
        root: TermId,
        new: &dyn Fn(&Instruction) -> Option<Instruction>,
    ) -> TermId {
        self.replace(root, Replacement::Any(new), &mut 0)
    }

    /// The channel of `action` without its values, and then the channels among those.
    pub fn channels_of(&self, action: Action) -> Vec<Value> {
        let Some(channel) = action.channel() else { return Vec::new() };
        let mut found = Vec::from_iter(self.channels.as_value(self.channels.family(channel)));
        match self.channels.message(channel) {
            Some(Message::Values(_, values)) => found.extend(values.iter().cloned()),
            Some(Message::Template(template)) => {
                for argument in &template.arguments {
                    if let Argument::Exactly(expression) = argument {
                        found.extend(expression.values().cloned());
                    }
                }
            }
            None | Some(Message::Fresh(_)) => {}
        }
        found.retain(Value::is_channel);
        found
    }

    /// The channels that the top of `term` mentions, without its operands.
    pub(super) fn channels_at(&self, term: TermId) -> Vec<Value> {
        let written: Vec<&Value> = match &self[term] {
            &Term::Prefix(action, _) => return self.channels_of(action),
            Term::If(condition, ..) => condition.test.values().collect(),
            &Term::Constant(call) => {
                self.first_arguments(call, usize::MAX).iter().flat_map(Expression::values).collect()
            }
            _ => Vec::new(),
        };
        written.into_iter().filter(|value| value.is_channel()).cloned().collect()
    }

    /// The channels in the text of `root`, down to its calls, from left to right. A renaming keeps
    /// that order.
    pub fn channels_in(&self, root: TermId) -> IndexSet<Value> {
        let (mut found, mut seen, mut pending) =
            (IndexSet::default(), IndexSet::default(), vec![root]);
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                found.extend(self.channels_at(term));
                pending.extend(self[term].operands().rev());
            }
        }
        found
    }

    /// The names of the channels in `root` and in the definitions that it uses, restricted or not.
    pub fn mentioned_channels(&self, root: TermId) -> BTreeSet<Arc<str>> {
        let all = self.reachable([root]).into_iter().flat_map(|term| self.channels_at(term));
        all.filter_map(|value| if let Value::Channel(name) = value { Some(name) } else { None })
            .collect()
    }

    /// The variables that the top of `term` binds.
    fn bound_at(&self, term: TermId) -> Vec<&ValueVariable> {
        match &self[term] {
            &Term::Prefix(action, _) => {
                let binders = self.open_input(action).into_iter().flat_map(|input| input.binders());
                binders.map(|(variable, _)| variable).collect()
            }
            Term::New(variables, _) => variables.iter().collect(),
            Term::Indexed(indexing, _) => vec![&indexing.variable],
            _ => Vec::new(),
        }
    }

    /// Whether `term` is the `!a(x).P` inside its own head, and `replacement` is for that head's `x`.
    pub(super) fn binds_again(&self, term: TermId, replacement: Replacement) -> bool {
        let (&Term::Replicated(prefix), Replacement::Variables(given)) = (&self[term], replacement)
        else {
            return false;
        };
        self.bound_at(prefix)
            .iter()
            .any(|bound| given.iter().any(|(variable, _)| variable.at == bound.at))
    }

    /// `root`, where each variable that would seem to capture a channel has a prime: with `b` for `y`,
    /// `a(b).'y` becomes `a(b').'b`.
    pub(super) fn with_primes(&mut self, root: TermId) -> TermId {
        let spelled =
            |term| IndexSet::from_iter(self.channels_in(term).iter().map(Value::to_string));
        let all = spelled(root);
        if !all.iter().any(|name| self.names.has_name(name) || name.ends_with('\'')) {
            return root;
        }
        let mut primed = FxHashMap::default();
        let mut chosen = IndexSet::<String>::default();
        for term in closure([root], |term| self[term].operands().collect()) {
            for variable in self.bound_at(term) {
                let captures = |body| spelled(body).contains(&*variable.name);
                if all.contains(&*variable.name) && self[term].operands().any(captures) {
                    let mut name = format!("{}'", variable.name);
                    while all.contains(&name)
                        || self.names.has_name(&name)
                        || chosen.contains(&name)
                    {
                        name.push('\'');
                    }
                    primed.entry(variable.at).or_insert_with(|| Arc::<str>::from(name.as_str()));
                    chosen.insert(name);
                }
            }
        }
        if primed.is_empty() {
            return root;
        }
        self.rewrite(root, &|old| {
            let &Instruction::Variable(ValueVariable { at, .. }) = old else { return None };
            Some(Instruction::Variable(ValueVariable { name: Arc::clone(primed.get(&at)?), at }))
        })
    }

    /// The error for `action`, if it carries a fresh channel, fires alone, and is relabelled to τ.
    pub fn hiding(&self, action: Action) -> Halt {
        let name =
            action.channel().map_or("", |channel| &self.channels[self.channels.family(channel)]);
        let at = self.declarations.scoped.get(name).copied().unwrap_or_default();
        self.mistake((Mistake::Hidden(quoted(name)), at))
    }

    /// The error for a step that sends the channel `name` across a restriction or a relabelling of it.
    pub fn crossing(&self, name: &str) -> Halt {
        let at = self.declarations.scoped.get(name).copied().unwrap_or_default();
        self.mistake((Mistake::Crossing(quoted(name)), at))
    }
}
