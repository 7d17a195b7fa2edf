//! Whether a model passes channels, and which of its variables are no channels.
//!
//! It does if it has `new` or `chan`, an output in angle brackets, or a channel that is sent, or if it
//! uses a received variable as a channel. A model without any of these is read as it always was.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::channel_uses::FreeName;
use super::draft::Draft;
use super::substring::Substring;
use super::syntax::Syntax;
use super::variables::Passed;
use crate::base::id::{IndexSet, closure};
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::syntax::term::{
    Expression, Function, Instruction, Scope, Term, Value, ValueVariable, word,
};

/// What stands on one side of an operator, by the position of its instruction if it is only one.
type Operand = Option<usize>;

impl Draft {
    /// Whether this syntax has channels as values.
    pub fn may_pass_channels(&self) -> bool {
        matches!(self.syntax, Syntax::Ccs | Syntax::Pifra)
    }

    /// What an action carries. A name that nothing binds is a free channel.
    pub fn carried_value(&mut self, written: Substring) -> Result<Expression, Fault> {
        let Some(name) = written.as_name().filter(|_| self.may_pass_channels()) else {
            return self.expression(written);
        };
        self.variables.is_used = true;
        let meaning = self.variables.meaning(&name, written.span(), &self.terms.declarations);
        Ok(Expression::of([match meaning {
            Ok(Instruction::Variable(variable)) => {
                self.channel_uses.sent.insert(variable.clone());
                self.variables.values.insert(variable.clone());
                Instruction::Variable(variable)
            }
            Ok(declared) => declared,
            // The model may declare it. That shows when this text is read again, after the model.
            Err(_) if self.lacks_model => Instruction::Value(Value::Integer(0)),
            Err(fault) => {
                let channel = self.free_channel(&name, written.span(), fault)?;
                self.channel_uses.is_certain = true;
                Instruction::Value(channel)
            }
        }]))
    }

    /// One side of `[x=y]`: a name or a literal.
    pub fn compared_value(&mut self, written: Substring) -> Result<Instruction, Fault> {
        let Some(name) = written.as_name() else {
            let value = self.expression(written)?.value().cloned();
            return value.map(Instruction::Value).map_err(|(mistake, at)| at.fault(mistake));
        };
        self.variables.meaning(&name, written.span(), &self.terms.declarations).or_else(|fault| {
            let channel = if self.lacks_model {
                Value::Integer(0)
            } else {
                self.free_channel(&name, written.span(), fault)?
            };
            // This form is the π-calculus's, so a name that nothing binds is a channel.
            self.channel_uses.is_certain |= channel.is_channel();
            Ok(Instruction::Value(channel))
        })
    }

    /// The channel that an unbound `name` is. One in upper case is more likely a `const` that is missing.
    pub fn free_channel(&mut self, name: &str, at: Span, fault: Fault) -> Result<Value, Fault> {
        let is_known = self.terms.channels.find(name).is_some();
        let is_action = name.starts_with(char::is_lowercase) && !word::is_tau(name);
        if !self.may_pass_channels() || !(is_known || is_action) {
            return Err(fault);
        }
        let near = self.variables.nearest(name);
        self.channel_uses.free.push(FreeName { name: name.to_owned(), at, fault, near });
        let channel = self.channel(name);
        Ok(Value::Channel(self.terms.channels[channel].into()))
    }

    /// Notes what `code` does with each variable. The channels among the names from `first_free` on may
    /// only be compared with a variable or a channel.
    pub fn note_uses(&mut self, code: &[Instruction], first_free: usize) -> Result<(), Fault> {
        let (mut operands, mut computed) = (Vec::<Operand>::new(), Vec::new());
        let is_name = |operand: Operand| {
            operand.is_some_and(|at| {
                matches!(code[at], Instruction::Variable(_) | Instruction::Value(Value::Channel(_)))
            })
        };
        for (position, instruction) in code.iter().enumerate() {
            let &Instruction::Apply(function, _) = instruction else {
                operands.push(Some(position));
                continue;
            };
            let taken = operands.split_off(operands.len().saturating_sub(function.arity()));
            operands.push(None);
            if !matches!(function, Function::Equal | Function::Unequal)
                || !taken.iter().all(|&operand| is_name(operand))
            {
                computed.extend(taken.into_iter().flatten());
            } else if let [Some(one), Some(other)] = taken[..]
                && let (Instruction::Variable(one), Instruction::Variable(other)) =
                    (&code[one], &code[other])
            {
                self.channel_uses.compared.push([one.clone(), other.clone()]);
            }
        }
        for position in computed.into_iter().chain(operands.into_iter().flatten()) {
            match &code[position] {
                Instruction::Variable(variable) => {
                    _ = self.channel_uses.computed.insert(variable.clone())
                }
                Instruction::Value(Value::Channel(name)) => {
                    let mut free = self.channel_uses.free.drain(first_free..);
                    return free
                        .find(|free| free.name == **name)
                        .map_or(Ok(()), |free| Err(free.fault));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Decides it, once the whole text has been read. It gives the variables that must hold no channel.
    pub fn settle_passing(&mut self) -> Result<FxHashSet<ValueVariable>, Fault> {
        if let Some(at) = self.channel_uses.unanswered.first() {
            let help = "write the received value first, and then `other` for the remaining values: \
                        `a(1)[1].0 + a(other x:0..3).0`";
            return Err(at
                .fault("this input has a key, so it must show the value that it received")
                .help(help));
        }
        let used_as_channel = self.variables.used_as_channels(&self.terms);
        let sent = self.variables.passed_on_to(&self.channel_uses.sent, &self.terms);
        let is_sent_on = self.variables.given(&self.terms).any(|(parameter, passed)| {
            matches!(passed, Passed::Free(..)) && sent.contains(parameter)
        });
        let uses = &self.channel_uses;
        let others = self.names_of_channels();
        let is_compared = uses.free.iter().any(|free| others.contains(free.name.as_str()));
        let passes = self.may_pass_channels()
            && (uses.is_certain
                || is_sent_on
                || (is_compared && !uses.received.is_empty())
                || uses.received.iter().any(|variable| used_as_channel.contains(variable))
                || self.terms.passes_channels());
        let unknown = Vec::from_iter(
            uses.free.iter().filter(|free| !others.contains(free.name.as_str())).cloned(),
        );
        // One that does not may still be compared with one that does.
        let scopes = self.note_scopes();
        if !passes {
            let values = self.variables.passed_on_to(&self.variables.values, &self.terms);
            return unknown.into_iter().next().map_or(Ok(values), |free| Err(free.fault));
        }
        scopes?;
        // Where variables hold only other values, a name that nothing binds is more likely a slip.
        let is_suspect = used_as_channel.is_empty()
            && self.channel_uses.news.is_empty()
            && !self.variables.all.is_empty();
        let note = unknown.iter().find_map(|FreeName { name, at, near, .. }| {
            let help = match near {
                Some(near) => format!("did you mean the variable {}?", quoted(near)),
                None if self.variables.indices.contains(name.as_str()) => {
                    "`par` and `sum` bind their index only in the next term. Use brackets for more"
                        .to_owned()
                }
                None if is_suspect => {
                    format!("if you mean a channel, declare it: `chan {};`", head(name, 40))
                }
                None => return None,
            };
            Some(
                at.fault(format!("nothing binds {}, so it is a free channel", quoted(name)))
                    .help(help),
            )
        });
        self.notes.extend(note);
        self.terms.declarations.channels.get_or_insert_default();
        self.notes.extend(self.uncaptured_name());
        Ok(self.computed_variables())
    }

    /// The variables that are used as a number, a string or a boolean, or are passed or compared to one.
    pub fn computed_variables(&self) -> FxHashSet<ValueVariable> {
        let mut alike = FxHashMap::<&ValueVariable, Vec<&ValueVariable>>::default();
        for (parameter, passed) in self.variables.given(&self.terms) {
            if let Passed::Variable(variable) = passed {
                alike.entry(parameter).or_default().push(variable);
            }
        }
        for [one, other] in &self.channel_uses.compared {
            alike.entry(one).or_default().push(other);
            alike.entry(other).or_default().push(one);
        }
        closure(&self.channel_uses.computed, |variable| {
            alike.get(variable).cloned().unwrap_or_default()
        })
        .into_iter()
        .cloned()
        .collect()
    }

    /// The names that something acts on, passes to a call or declares as a channel.
    fn names_of_channels(&self) -> IndexSet<&str> {
        let acted_on = self.actions.keys().filter_map(|action| action.channel());
        let plain = acted_on.filter(|&channel| self.terms.channels.is_plain(channel));
        let passed = self.variables.passed_channels().map(|(name, _)| name);
        let declared = self.terms.declarations.channels.iter().flatten().map(|name| &**name);
        plain.map(|channel| &self.terms.channels[channel]).chain(passed).chain(declared).collect()
    }

    /// Keeps where each channel is first restricted or renamed. A variable cannot be restricted.
    fn note_scopes(&mut self) -> Result<(), Fault> {
        for &(scope, at) in &self.channel_uses.scopes {
            let named = match scope {
                Scope::Restriction(set) => Vec::from_iter(self.terms.members(set).iter().copied()),
                Scope::Relabelling(id) => {
                    self.terms.renamings(id).iter().map(|&(old, _)| old).collect()
                }
            };
            for channel in named {
                if !self.terms.channels.is_plain(channel) {
                    let fault = at.fault("`\\` works only on a free name, but this name is bound by `new`, an input or a definition");
                    return Err(fault.help("to make a private channel, write `(new x) P`"));
                }
                let name = Arc::from(&self.terms.channels[channel]);
                self.terms.declarations.scoped.entry(name).or_insert(at);
            }
        }
        Ok(())
    }

    /// The note on a `new` that stands around a constant which uses the same name freely.
    fn uncaptured_name(&self) -> Option<Fault> {
        /// Each `new` is looked at by itself, which is quadratic at worst.
        const MOST: usize = 100;
        let is_free_somewhere =
            |variable: &&ValueVariable| self.terms.channels.find(&variable.name).is_some();
        let candidates = self.channel_uses.news.iter().flat_map(|&new| {
            self.terms
                .private_variables(new)
                .iter()
                .filter(is_free_somewhere)
                .map(move |variable| (new, variable))
        });
        candidates.take(MOST).find_map(|(new, variable)| {
            let inside = closure([new], |term| self.terms[term].operands().collect());
            let constant = inside.into_iter().find_map(|term| {
                let Term::Constant(constant) = self.terms[term] else { return None };
                self.terms
                    .free_channels(term)
                    .contains(&variable.name)
                    .then(|| self.terms.family(constant))
            })?;
            let (name, channel) =
                (head(&self.terms.constants[constant].name, 40), head(&variable.name, 40));
            let note = format!(
                "`{name}` uses a free channel `{channel}`, which is not this private `{channel}`"
            );
            Some(variable.at.fault(note).help(format!(
                "to give `{name}` the private channel, pass it as an argument: `{name}({channel})`"
            )))
        })
    }
}
