//! Which values the prefixes of a process might ever carry.
//!
//! It is read off the text, so it holds on an infinite model too. It errs only one way: a label
//! that is said to fit no prefix can never happen.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::channels::{Argument, Channel, Family};
use super::expression::{Expression, Function, Instruction, ValueVariable};
use super::range::Range;
use super::terms::{Action, Constant, Term, TermId, Terms};
use super::value::Value;
use crate::base::id::{IndexSet, closure};

/// The prefixes and the calls that a process leads to, as they are written.
pub struct Prefixes<'a> {
    terms: &'a Terms,
    actions: IndexSet<Action>,
    /// The channels that some relabelling turns into each.
    sources: FxHashMap<Channel, Vec<Channel>>,
    /// Of each variable that has a range: that range, if its bounds are known.
    ranges: FxHashMap<&'a ValueVariable, Option<&'a Range>>,
    /// What the calls pass for each parameter.
    passed: FxHashMap<&'a ValueVariable, Vec<&'a Expression>>,
}

impl<'a> Prefixes<'a> {
    /// It takes time linear in the text.
    pub fn of(terms: &'a Terms, process: TermId) -> Self {
        let mut prefixes = Self {
            terms,
            actions: IndexSet::default(),
            sources: FxHashMap::default(),
            ranges: FxHashMap::default(),
            passed: FxHashMap::default(),
        };
        for term in terms.reachable([process]) {
            match terms[term] {
                Term::Prefix(action, _) => prefixes.add_action(action),
                Term::Constant(constant) => prefixes.add_call(constant),
                _ => {}
            }
        }
        for (&old, images) in &terms.renamed {
            for &new in images {
                prefixes.sources.entry(new).or_default().push(old);
            }
        }
        prefixes
    }

    fn add_action(&mut self, action: Action) {
        self.actions.insert(action);
        let Some(input) = self.terms.open_input(action) else { return };
        for (variable, range) in input.binders() {
            let Some(range) = range else { continue };
            // A state may hold an input twice: as it is written, and with values for its bounds.
            let fixed = range.size().map(|_| range);
            let known = self.ranges.entry(variable).or_insert(fixed);
            if *known != fixed {
                *known = None;
            }
        }
    }

    fn add_call(&mut self, constant: Constant) {
        let Some(call) = &self.terms.constants[constant].call else { return };
        let parameters = &self.terms.constants[call.family].parameters;
        for (parameter, argument) in parameters.iter().zip(&call.arguments) {
            self.passed.entry(&parameter.variable).or_default().push(argument);
            if parameter.range.is_some() {
                self.ranges.insert(&parameter.variable, parameter.range.as_ref());
            }
        }
    }

    /// Those that might show as an action on the channel `name`, in this direction.
    pub fn on(&self, name: &str, is_output: bool) -> Vec<Action> {
        let channels = &self.terms.channels;
        let origins =
            closure(channels.find(name), |new| self.sources.get(&new).cloned().unwrap_or_default());
        // A relabelling may turn the direction.
        let is_renamed =
            channels.find(name).is_some_and(|channel| self.sources.contains_key(&channel));
        let may_show = |&action: &Action| {
            let Some(channel) = action.channel() else { return false };
            let is_parameter = channels
                .template(channel)
                .is_some_and(|template| matches!(template.family, Family::Parameter(_)));
            (origins.contains(&channels.family(channel)) || (is_parameter && !origins.is_empty()))
                && (is_renamed || matches!(action, Action::Out(_)) == is_output)
        };
        self.actions.iter().copied().filter(may_show).collect()
    }

    /// Whether `action` might carry these values. `None` stands for any one.
    pub fn may_carry(&self, action: Action, values: &[Option<&Value>]) -> bool {
        let template = action.channel().and_then(|channel| self.terms.channels.template(channel));
        let Some(template) = template else {
            let carried = self.terms.values(action).map_or(&[][..], |carried| carried);
            return carried.len() == values.len()
                && carried
                    .iter()
                    .zip(values)
                    .all(|(value, wanted)| wanted.is_none_or(|wanted| wanted == value));
        };
        template.arguments.len() == values.len()
            && template.arguments.iter().zip(values).all(|(argument, wanted)| {
                match (argument, wanted) {
                    (_, None) => true,
                    (Argument::Exactly(expression), Some(value)) => self.may_be(expression, value),
                    (Argument::Binder(variable, _), Some(value)) => self.may_hold(variable, value),
                }
            })
    }

    fn may_be(&self, expression: &Expression, value: &Value) -> bool {
        match expression.as_variable() {
            Some(variable) => self.may_hold(variable, value),
            None => may_yield(expression, value),
        }
    }

    /// A parameter holds only what calls pass for it, directly or through other parameters.
    fn may_hold(&self, variable: &ValueVariable, value: &Value) -> bool {
        let allows = |variable: &ValueVariable| match self.ranges.get(variable) {
            None => true,
            Some(Some(range)) => range.contains(value),
            Some(None) => matches!(value, Value::Integer(_)),
        };
        let givers = |variable| {
            let passed = self.passed.get(variable).into_iter().flatten();
            passed
                .filter_map(|argument| argument.as_variable())
                .filter(|giver| allows(giver))
                .collect()
        };
        let is_source = |variable| match self.passed.get(variable) {
            None => true,
            Some(passed) => passed
                .iter()
                .any(|argument| argument.as_variable().is_none() && may_yield(argument, value)),
        };
        allows(variable) && closure([variable], givers).into_iter().any(is_source)
    }
}

/// For an expression that is no lone variable. An operator is known only by the type of its result.
fn may_yield(expression: &Expression, value: &Value) -> bool {
    use Function::{Join, Minus, Modulo, Negate, Number, Plus, Quotient, Remainder, Times};
    let code = match expression {
        Expression::Value(known) => return known == value,
        Expression::Code(code) => code,
    };
    let sample = match code.last() {
        Some(Instruction::Apply(
            Negate | Times | Quotient | Remainder | Modulo | Plus | Minus,
            _,
        )) => Value::Integer(0),
        Some(Instruction::Apply(Join, _)) => Value::Text("".into()),
        Some(Instruction::Apply(function, _)) if *function != Number => Value::Boolean(true),
        _ => return true,
    };
    discriminant(&sample) == discriminant(value)
}
