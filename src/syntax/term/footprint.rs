//! The bytes that a copy of a model's terms has gained, mostly by the instances that values make.
//!
//! Terms are only ever added, so each is looked at once. A string counts in every name that spells
//! it, and once more for itself.

use super::channels::{Argument, Channel};
use super::expression::{Expression, Instruction};
use super::range::Range;
use super::terms::{Constant, Term, TermId, Terms};
use super::value::Value;
use crate::base::id::Id;
use crate::base::search::{boxed, hashed, indexed};

/// A term with its head.
const TERM: usize = indexed(24) + 16;
/// A call with its definition, and a channel with its message. Both have a name and arguments too.
const CALL: usize = 64 + boxed(24) + hashed(16);
const CHANNEL: usize = 40 + hashed(32);

#[derive(Clone, Debug, Default)]
pub struct Instances {
    /// How many of each have been counted.
    terms: usize,
    constants: usize,
    channels: usize,
    bytes: usize,
}

impl Instances {
    /// Counts what `terms` gets from now on.
    pub fn since(terms: &Terms) -> Self {
        Self { terms: terms.len(), constants: terms.constants.len(), ..Self::default() }
    }

    pub fn bytes(&mut self, terms: &Terms) -> usize {
        for term in (self.terms..terms.len()).map(TermId::new) {
            self.bytes += TERM;
            match &terms[term] {
                Term::Sum(summands) => self.bytes += boxed(4 * summands.len()),
                Term::If(condition, ..) => self.bytes += boxed(expression(&condition.test) + 16),
                Term::Prefix(action, _) if terms.has_values() => {
                    // Channels are numbered as they are made, so all below this one exist.
                    let known = action.channel().map_or(0, |channel| channel.index() + 1);
                    let new = (self.channels..known).map(Channel::new);
                    self.bytes += new.map(|new| channel(terms, new)).sum::<usize>();
                    self.channels = self.channels.max(known);
                }
                _ => {}
            }
        }
        for constant in (self.constants..terms.constants.len()).map(Constant::new) {
            let arguments = terms.first_arguments(constant, usize::MAX).iter().map(expression);
            self.bytes += CALL + string(&terms.constants[constant].name);
            self.bytes += boxed(arguments.sum());
        }
        (self.terms, self.constants) = (terms.len(), terms.constants.len());
        self.bytes
    }
}

fn channel(terms: &Terms, channel: Channel) -> usize {
    let argument = |argument: &Argument| match argument {
        Argument::Exactly(sent) => 56 + expression(sent),
        Argument::Binder(_, range) => {
            80 + range.iter().flat_map(Range::expressions).map(expression).sum::<usize>()
        }
    };
    let message = match (terms.channels.values(channel), terms.channels.template(channel)) {
        (Some(values), _) => values.iter().map(value).sum(),
        // An open input also has the rest of its sum.
        (_, Some(template)) => boxed(80) + template.arguments.iter().map(argument).sum::<usize>(),
        _ => return 0,
    };
    CHANNEL + string(&terms.channels[channel]) + boxed(message)
}

fn expression(expression: &Expression) -> usize {
    let instruction = |instruction: &Instruction| match instruction {
        Instruction::Value(constant) => 8 + value(constant),
        Instruction::Variable(_) | Instruction::Apply(..) => 32,
    };
    match expression {
        Expression::Value(constant) => value(constant),
        Expression::Code(code) => 24 + boxed(code.iter().map(instruction).sum()),
    }
}

fn value(value: &Value) -> usize {
    if let Value::Text(text) = value { 24 + string(text) } else { 24 }
}

/// A string is built in a buffer and then copied. The buffers leave gaps that no later string fits.
fn string(text: &str) -> usize {
    boxed(text.len() + text.len() / 2)
}
