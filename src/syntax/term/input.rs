//! Inputs that bind a variable, such as `get(x).P`. We call them *open*.
//!
//! By Milner's translation one stands for a sum, with a summand for each value. That sum may be
//! infinite, so a summand is made only when its value comes.

use std::sync::Arc;

use super::channels::{Argument, Template, Usage};
use super::expression::ValueVariable;
use super::fresh::Serial;
use super::range::Range;
use super::terms::{Action, Term, TermId, Terms};
use super::value::{Value, Values};
use crate::base::halt::{Halt, Mistake};
use crate::base::limit::Limit;
use crate::base::text::quoted;

impl Terms {
    /// The arguments of `action`, if it is an *open input*: one that binds a variable.
    pub fn open_input(&self, action: Action) -> Option<&Arc<Template>> {
        self.channels.template(action.channel()?).filter(|template| template.is_open())
    }

    /// The summand that the open input `input` has for `values`, if it takes those.
    pub fn accept(&mut self, input: TermId, values: &Values) -> Option<TermId> {
        let Term::Prefix(action, then) = self[self.head(input)] else { return None };
        let template = Arc::clone(self.open_input(action)?);
        let environment = bindings(&template, values)?;
        let taken = self.carrying(action, values);
        let then = self.substitute(then, &environment);
        Some(self.add(Term::Prefix(taken, then)))
    }

    /// Whether `action` is an open input that takes `values`.
    pub fn takes(&self, action: Action, values: &[Value]) -> bool {
        self.open_input(action).is_some_and(|template| bindings(template, values).is_some())
    }

    /// What is left of an open input beside one of its summands. Finding the head of the input has
    /// made it.
    pub fn others(&self, input: TermId) -> Option<TermId> {
        self.rests.get(&self.head(input)).copied()
    }

    /// The same input, written as a whole or as what is left of it beside one of its summands.
    pub fn input_as(&mut self, input: TermId, usage: Usage) -> TermId {
        let Term::Prefix(action, then) = self[self.head(input)] else { return input };
        let Some(template) = self.open_input(action) else { return input };
        let channel = self.channels.of_template(Template { usage, ..Template::clone(template) });
        self.intern(Term::Prefix(action.map(|_| channel), then))
    }

    /// Whether `term` is what is left of an input.
    pub fn is_others(&self, term: TermId) -> bool {
        let Term::Prefix(action, _) = self[term] else { return false };
        self.open_input(action).is_some_and(|input| input.usage == Usage::Others)
    }

    /// The values that an open input can take alone.
    pub fn choices(&self, action: Action) -> Result<Domain, Halt> {
        let Some(template) = self.open_input(action) else { return Ok(Domain::default()) };
        let text = || quoted(action.channel().map_or("", |channel| &self.channels[channel]));
        let choices = Domain::of(template, self)
            .ok_or_else(|| self.mistake((Mistake::Unranged(text()), template.at)))?;
        Limit::Range
            .check(choices.len())
            .map_err(|limit| self.mistake((Mistake::Limit(text(), limit), template.at)))?;
        Ok(choices)
    }

    /// Whether `action` is an open input that would take a channel from outside.
    pub fn takes_channels(&self, action: Action) -> bool {
        let mut binders = self.open_input(action).into_iter().flat_map(|input| input.binders());
        binders.any(|(variable, range)| self.takes_a_channel(variable, range.as_ref()))
    }

    fn takes_a_channel(&self, variable: &ValueVariable, range: Option<&Range>) -> bool {
        match range {
            Some(range) => *range == Range::Channels,
            None => self.passes_channels() && !self.names.computed.contains(&variable.at),
        }
    }

    /// Whether `action` is an open input with a range that holds no value, and so the empty sum.
    pub fn is_empty_input(&self, action: Action) -> bool {
        let Some(input) = self.open_input(action) else { return false };
        input.binders().any(|(_, range)| range.as_ref().and_then(Range::size) == Some(0))
    }
}

/// What the variables of an open input stand for, if it takes `values`.
fn bindings<'a>(
    template: &'a Template,
    values: &'a [Value],
) -> Option<Vec<(&'a ValueVariable, &'a Value)>> {
    if template.arguments.len() != values.len() {
        return None;
    }
    let mut environment = Vec::new();
    for (argument, value) in template.arguments.iter().zip(values) {
        let is_taken = match argument {
            Argument::Exactly(expression) => expression.value().ok()? == value,
            Argument::Binder(variable, range) => {
                environment.push((variable, value));
                *value != Value::Nothing && range.as_ref().is_none_or(|range| range.contains(value))
            }
        };
        if !is_taken {
            return None;
        }
    }
    Some(environment)
}

/// The tuples of values that an input with ranges takes, numbered in ascending order. Each
/// argument is one digit of that number, and the last changes fastest.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    arguments: Vec<Digit>,
}

/// The values of one argument.
#[derive(Clone, Debug)]
enum Digit {
    One(Value),
    Any {
        range: Range,
        size: usize,
    },
    /// Any channel, for the variable with this name. Only [`Domain::all`] knows these.
    Channel(Arc<str>),
}

impl Digit {
    fn size(&self) -> usize {
        match *self {
            Self::One(_) | Self::Channel(_) => 1,
            Self::Any { size, .. } => size,
        }
    }
}

impl Domain {
    fn of(template: &Template, terms: &Terms) -> Option<Self> {
        let digit = |argument: &Argument| match argument {
            Argument::Exactly(expression) => Some(Digit::One(expression.value().ok()?.clone())),
            Argument::Binder(variable, range)
                if terms.takes_a_channel(variable, range.as_ref()) =>
            {
                Some(Digit::Channel(Arc::clone(terms.names.written(variable))))
            }
            Argument::Binder(_, range) => {
                let range = range.clone()?;
                Some(Digit::Any { size: range.size()?, range })
            }
        };
        Some(Self { arguments: template.arguments.iter().map(digit).collect::<Option<_>>()? })
    }

    pub fn len(&self) -> usize {
        self.arguments.iter().fold(1, |product, digit| product.saturating_mul(digit.size()))
    }

    pub fn get(&self, mut number: usize) -> Values {
        let mut values = Vec::with_capacity(self.arguments.len());
        for digit in self.arguments.iter().rev() {
            let size = digit.size().max(1);
            values.extend(match digit {
                Digit::One(only) => Some(only.clone()),
                Digit::Channel(name) => Some(Value::fresh(name, Serial::StandIn(0))),
                Digit::Any { range, .. } => range.get(number % size),
            });
            number /= size;
        }
        values.reverse();
        values.into()
    }

    /// All tuples, if the outside knows the channels `known`. The variables are filled from left to
    /// right. Each may also take a new channel, or a new one that an earlier variable took. A new channel
    /// is a stand-in, whose number is `first_new` plus the position of its first variable.
    pub fn all(&self, known: &[Value], first_new: u32) -> Result<Vec<Vec<Value>>, Limit> {
        let mut tuples = vec![Vec::new()];
        for (digit, new) in self.arguments.iter().zip(first_new..) {
            let mut longer = Vec::new();
            for tuple in tuples {
                let options = match digit {
                    Digit::One(only) => vec![only.clone()],
                    Digit::Any { range, .. } => range.values().collect(),
                    Digit::Channel(name) => {
                        let earlier = tuple.iter().zip(first_new..);
                        let earlier = earlier
                            .filter(|&(value, own): &(&Value, u32)| value.stand_in() == Some(own));
                        let others = known.iter().chain(earlier.map(|(value, _)| value)).cloned();
                        [Value::fresh(name, Serial::StandIn(new))]
                            .into_iter()
                            .chain(others)
                            .collect()
                    }
                };
                Limit::Range.check(longer.len() + options.len())?;
                longer.extend(options.into_iter().map(|value| [&tuple[..], &[value]].concat()));
            }
            tuples = longer;
        }
        Ok(tuples)
    }

    /// The number of `values`, which are among them.
    pub fn position(&self, values: &[Value]) -> usize {
        let mut position = 0;
        for (digit, value) in self.arguments.iter().zip(values) {
            if let Digit::Any { range, size } = digit {
                position = position * size + range.position(value).unwrap_or(0);
            }
        }
        position
    }
}
