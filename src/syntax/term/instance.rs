//! Milner's translation of values into pure CCS (*Communication and Concurrency*, section 2.8),
//! made only as far as it is reached.
//!
//! `A(3)` is a constant of its own, whose body is made when its head is first asked for. Equal
//! instances are one term, so a process that comes back to a value comes back to a state. `input`
//! has the other half of the translation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::channels::{Argument, Channel, Message};
use super::expression::{Environment, Expression, Function, Instruction};
use super::terms::{
    Action, Call, Constant, Definition, Parameter, Scope, SetSpelling, Term, TermId, Terms, Test,
};
use super::value::{Value, Values, applied};
use crate::base::halt::{Halt, Mistake, ValueError};
use crate::base::id::closure;
use crate::base::source::{Diagnostic, Span};
use crate::base::text::{quoted, when};

impl Terms {
    /// The error that a run meets at this place of the model.
    pub fn mistake(&self, (mistake, at): (Mistake, Span)) -> Halt {
        let located = self.texts.as_ref().map(|texts| texts.locate(at.fault("")));
        Halt::Value(Arc::new(ValueError {
            mistake,
            place: located.as_ref().map(Diagnostic::place).unwrap_or_default(),
            position: located.and_then(|located| located.position()),
            bytes: at.start..at.end,
            steps: Vec::new(),
        }))
    }

    /// The constant `family(arguments)`.
    pub fn call(&mut self, call: Call) -> Constant {
        if let Some(&known) = self.calls.get(&call) {
            return known;
        }
        let (family, call) = (&self.constants[call.family], Arc::new(call));
        let (name, at) = (applied(&family.name, &call.arguments), family.at);
        let constant = self.constants.push(Definition {
            name,
            at,
            call: Some(Arc::clone(&call)),
            ..Definition::default()
        });
        self.calls.insert(call, constant);
        constant
    }

    /// The constant that `constant` is a call of, or else itself.
    pub fn family(&self, constant: Constant) -> Constant {
        self.constants[constant].call.as_ref().map_or(constant, |call| call.family)
    }

    /// At most so many of the arguments of a call.
    pub fn first_arguments(&self, constant: Constant, count: usize) -> &[Expression] {
        let all = self.constants[constant].call.as_ref().map_or(&[][..], |call| &call.arguments);
        &all[..count.min(all.len())]
    }

    /// The name of a call with only those.
    pub fn abridged(&self, constant: Constant, count: usize) -> String {
        let name = &self.constants[self.family(constant)].name;
        match self.first_arguments(constant, count) {
            [] => name.clone(),
            arguments => applied(name, arguments),
        }
    }

    /// `if test then one else other`. A test that is worked out leaves no trace.
    pub fn conditional(&mut self, condition: Test, [one, other]: [TermId; 2]) -> TermId {
        match condition.test {
            Expression::Value(Value::Boolean(holds)) => {
                if holds {
                    one
                } else {
                    other
                }
            }
            _ => self.intern(Term::If(condition.into(), one, other)),
        }
    }

    /// A call outside the range of a parameter has no move.
    pub(super) fn instantiate(&mut self, constant: Constant) -> Result<(), (Mistake, Span)> {
        let Definition { call: Some(call), name, .. } = &self.constants[constant] else {
            return Ok(());
        };
        let (call, family) = (Arc::clone(call), &self.constants[call.family]);
        let (parameters, body) =
            (Arc::clone(&family.parameters), family.body.unwrap_or(self.nil()));
        let (mut environment, mut exceeded) = (Vec::new(), None);
        for (parameter, argument) in parameters.iter().zip(&call.arguments) {
            let value = argument.value()?;
            if parameter.is_channel && !matches!(value, Value::Channel(_)) {
                let wanted = "this parameter stands for a channel";
                return Err((
                    Mistake::WrongType { text: quoted(name), wanted },
                    parameter.variable.at,
                ));
            }
            if parameter.range.is_some_and(|range| !is_within(value, range)) {
                exceeded.get_or_insert((parameter, value));
            }
            environment.push((&parameter.variable, value));
        }
        if let Some((parameter, value)) = exceeded
            && self.stops.here.is_none()
        {
            let note = self.outside_range(name, parameter, value);
            if self.stops.are_errors {
                return Err((Mistake::OutsideRange(note), parameter.variable.at));
            }
            self.stops.anywhere.get_or_init(|| note.clone());
            self.stops.here = Some(note);
        }
        self.constants[constant].body =
            Some(if exceeded.is_none() { self.substitute(body, &environment) } else { self.nil() });
        Ok(())
    }

    /// The note on `call`, which gives `parameter` a `value` outside its range.
    fn outside_range(&self, call: &str, parameter: &Parameter, value: &Value) -> String {
        let [first, last] = parameter.range.unwrap_or_default();
        let range = quoted(&format!("{}:{first}..{last}", parameter.variable.name));
        let has_remainder = |argument: &Expression| {
            matches!(argument, Expression::Code(code)
                if code.iter().any(|step| matches!(step, Instruction::Apply(Function::Remainder, _))))
        };
        let is_by_sign = matches!(value, Value::Integer(..0))
            && self.calls.keys().any(|call| call.arguments.iter().any(has_remainder));
        let sign = "; `%` keeps the sign of its left side, so `-1 % 3` is -1: to count down round a ring, write `(n - 1 + 3) % 3`";
        format!(
            "{} is outside its range, {range}, so it stops, as `0` does{}",
            quoted(call),
            when(is_by_sign, sign)
        )
    }

    /// Checks the arguments of an action, and makes each channel that relabellings can turn it
    /// into. So [`Terms::through`] need make none.
    pub(super) fn prepare_channel(&mut self, channel: Channel) -> Result<(), (Mistake, Span)> {
        if let Some(template) = self.channels.template(channel) {
            let wrong = |wanted| {
                (Mistake::WrongType { text: quoted(&self.channels[channel]), wanted }, template.at)
            };
            for argument in &template.arguments {
                match argument {
                    Argument::Exactly(one) if matches!(one.value()?, Value::Channel(_)) => {
                        return Err(wrong("a channel cannot be sent"));
                    }
                    Argument::Binder(_, Some([first, last])) => {
                        let (Value::Integer(_), Value::Integer(_)) =
                            (first.value()?, last.value()?)
                        else {
                            return Err(wrong("a range has integers as bounds"));
                        };
                    }
                    _ => {}
                }
            }
        }
        if self.channels.message(channel).is_some() && !self.renamed.is_empty() {
            let images = |family| self.renamed.get(&family).cloned().unwrap_or_default();
            for family in closure([self.channels.family(channel)], images) {
                self.channels.moved(channel, family).map(|message| self.channels.add(message));
            }
        }
        Ok(())
    }

    /// The names of the channels that may carry values.
    pub fn carriers(&self) -> Vec<&str> {
        let families = Vec::from_iter(self.channels.families_with_values());
        if families.iter().any(|&own| self.channels.message(own).is_some()) {
            // A parameter may stand for any of them.
            return self.channels.names().collect();
        }
        let images = |family| self.renamed.get(&family).cloned().unwrap_or_default();
        closure(families, images).into_iter().map(|own| &self.channels[own]).collect()
    }

    /// `action`, with `values` in place of its arguments.
    pub fn carrying(&mut self, action: Action, values: &Values) -> Action {
        action.map(|channel| {
            let carrier = self
                .channels
                .add(Message::Values(self.channels.family(channel), Arc::clone(values)));
            // Only a template can be wrong.
            let _ = self.prepare_channel(carrier);
            carrier
        })
    }

    /// `root` with values for some of its variables. It costs the size of the text, down to its
    /// calls.
    pub(super) fn substitute(&mut self, root: TermId, environment: Environment) -> TermId {
        let channel = |terms: &mut Self, channel: Channel| match terms.channels.template(channel) {
            Some(template) => {
                terms.channels.of_template(template.with(environment, &terms.channels))
            }
            None => channel,
        };
        let (mut made, mut pending) = (FxHashMap::default(), vec![root]);
        while let Some(&term) = pending.last() {
            let mut written = self[term].clone();
            if let Term::If(condition, one, other) = &mut written {
                condition.test = condition.test.with(environment);
                // The branch that is not taken is not made.
                if let Expression::Value(Value::Boolean(holds)) = condition.test {
                    (*one, *other) = if holds { (*one, *one) } else { (*other, *other) };
                }
            }
            let before = pending.len();
            pending.extend(written.operands().filter(|operand| !made.contains_key(operand)));
            if pending.len() > before {
                continue;
            }
            let new = match written.with_operands(|operand| made[&operand]) {
                Term::If(condition, one, other) => self.conditional(*condition, [one, other]),
                Term::Prefix(action, then) => {
                    let action = action.map(|own| channel(self, own));
                    self.intern(Term::Prefix(action, then))
                }
                Term::Constant(constant) => {
                    let call = self.constants[constant].call.as_ref().map(|call| Call {
                        family: call.family,
                        arguments: call.arguments.iter().map(|own| own.with(environment)).collect(),
                    });
                    let constant = call.map_or(constant, |call| self.call(call));
                    self.intern(Term::Constant(constant))
                }
                Term::Scope(Scope::Restriction(set), inner)
                    if self
                        .members(set)
                        .iter()
                        .any(|&own| self.channels.template(own).is_some()) =>
                {
                    let members = self
                        .members(set)
                        .clone()
                        .into_iter()
                        .map(|own| channel(self, own))
                        .collect();
                    let set = self.set(SetSpelling::Listed(members));
                    self.intern(Term::Scope(Scope::Restriction(set), inner))
                }
                other => self.intern(other),
            };
            made.insert(term, new);
            pending.pop();
        }
        made[&root]
    }
}

pub fn is_within(value: &Value, [first, last]: [i64; 2]) -> bool {
    matches!(value, Value::Integer(number) if (first..=last).contains(number))
}
