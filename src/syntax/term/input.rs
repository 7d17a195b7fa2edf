//! Inputs that bind a variable, such as `get(x).P`. We call them *open*.
//!
//! By Milner's translation one stands for a sum, with a summand for each value. That sum may be
//! infinite, so a summand is made only when its value comes.

use std::sync::Arc;

use super::channels::{Argument, Template, Usage};
use super::expression::{Expression, ValueVariable};
use super::instance::is_within;
use super::terms::{Action, Term, TermId, Terms};
use super::value::{Value, Values};
use crate::base::halt::{Halt, Mistake};
use crate::base::limit::Limit;
use crate::base::text::quoted;

impl Terms {
    /// The arguments of `action`, if it is an *open input*: one that binds a variable.
    pub fn open_input(&self, action: Action) -> Option<&Arc<Template>> {
        self.channels.template(action.channel()?).filter(|own| own.binders().next().is_some())
    }

    /// The summand that the open input `input` has for `values`, if it takes those.
    pub fn accept(&mut self, input: TermId, values: &Values) -> Option<TermId> {
        let Term::Prefix(action, then) = self[self.head(input)] else { return None };
        let template = Arc::clone(self.open_input(action)?);
        let environment = bindings(&template, values)?;
        let (taken, then) = (self.carrying(action, values), self.substitute(then, &environment));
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
        let Some(template) =
            self.open_input(action).map(|own| Template { usage, ..Template::clone(own) })
        else {
            return input;
        };
        let channel = self.channels.of_template(template);
        self.intern(Term::Prefix(action.map(|_| channel), then))
    }

    /// Whether `term` is what is left of an input.
    pub fn is_others(&self, term: TermId) -> bool {
        let Term::Prefix(action, _) = self[term] else { return false };
        self.open_input(action).is_some_and(|own| own.usage == Usage::Others)
    }

    /// The values that an open input can take alone.
    pub fn choices(&self, action: Action) -> Result<Domain, Halt> {
        let Some(template) = self.open_input(action) else { return Ok(Domain::default()) };
        let text = || quoted(action.channel().map_or("", |channel| &self.channels[channel]));
        let choices = Domain::of(template)
            .ok_or_else(|| self.mistake((Mistake::Unranged(text()), template.at)))?;
        Limit::Range
            .check(choices.len())
            .map_err(|limit| self.mistake((Mistake::Limit(text(), limit), template.at)))?;
        Ok(choices)
    }

    /// Whether `action` is an open input with a range that holds no value, and so the empty sum.
    pub fn is_empty_input(&self, action: Action) -> bool {
        let is_empty =
            |range: &[Expression; 2]| bounds(range).is_some_and(|[first, last]| first > last);
        self.open_input(action)
            .is_some_and(|own| own.binders().any(|(_, range)| range.as_ref().is_some_and(is_empty)))
    }
}

/// What the variables of an open input stand for, if it takes `values`.
fn bindings<'a>(
    template: &'a Template,
    values: &'a [Value],
) -> Option<Vec<(&'a ValueVariable, &'a Value)>> {
    let mut environment = Vec::new();
    for (argument, value) in template.arguments.iter().zip(values) {
        let is_taken = match argument {
            Argument::Exactly(one) => one.value().ok()? == value,
            Argument::Binder(variable, range) => {
                environment.push((variable, value));
                let is_in = |range| bounds(range).is_some_and(|own| is_within(value, own));
                *value != Value::Nothing && range.as_ref().is_none_or(is_in)
            }
        };
        is_taken.then_some(())?;
    }
    (template.arguments.len() == values.len()).then_some(environment)
}

pub fn bounds(range: &[Expression; 2]) -> Option<[i64; 2]> {
    let [Expression::Value(Value::Integer(first)), Expression::Value(Value::Integer(last))] = range
    else {
        return None;
    };
    Some([*first, *last])
}

/// The tuples of values that an input with ranges takes, numbered in ascending order.
#[derive(Clone, Debug, Default)]
pub struct Domain(
    /// For each argument its least value, and how many it has.
    Vec<(Value, usize)>,
);

impl Domain {
    fn of(template: &Template) -> Option<Self> {
        let argument = |argument: &Argument| match argument {
            Argument::Exactly(one) => Some((one.value().ok()?.clone(), 1)),
            Argument::Binder(_, range) => {
                let [first, last] = bounds(range.as_ref()?)?;
                let count = (i128::from(last) - i128::from(first) + 1).max(0);
                Some((Value::Integer(first), usize::try_from(count).unwrap_or(usize::MAX)))
            }
        };
        template.arguments.iter().map(argument).collect::<Option<_>>().map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.iter().fold(1, |product, own| product.saturating_mul(own.1))
    }

    pub fn get(&self, mut number: usize) -> Values {
        let mut values = Vec::from_iter(self.0.iter().rev().map(|(least, count)| {
            let offset = number % count.max(&1);
            number /= count.max(&1);
            if let Value::Integer(least) = least {
                Value::Integer(least + offset as i64)
            } else {
                least.clone()
            }
        }));
        values.reverse();
        values.into()
    }

    /// The number of `values`, which are among them.
    pub fn position(&self, values: &[Value]) -> usize {
        self.0.iter().zip(values).fold(0, |before, ((least, count), value)| match (least, value) {
            (Value::Integer(least), Value::Integer(number)) => {
                before * count + number.abs_diff(*least) as usize
            }
            _ => before,
        })
    }
}
