//! Milner's translation of values into pure CCS (*Communication and Concurrency*, section 2.8),
//! made only as far as it is reached.
//!
//! `A(3)` is a constant of its own, whose body is made when its head is first asked for. An input
//! with a variable stands for a sum with a summand for each value, and a summand is made when its
//! value comes. Equal instances are one term, so a process that comes back to a value comes back to
//! a state.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::channels::{Argument, Channel, Message, Template, Usage};
use super::expression::{Environment, Expression, Function, Instruction, ValueVariable};
use super::terms::{
    Action, Call, Constant, Definition, Parameter, Scope, SetSpelling, Term, TermId, Terms, Test,
};
use super::value::{Value, Values, applied};
use crate::base::halt::{Halt, Mistake, ValueError};
use crate::base::id::closure;
use crate::base::limit::Limit;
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

    /// Makes what a term without variables needs in order to have a head, or says what is wrong
    /// with it.
    pub fn prepare(&mut self, term: TermId) -> Result<(), (Mistake, Span)> {
        match &self[term] {
            Term::If(condition, ..) => {
                let text = quoted(&format!("when ({})", condition.test.value()?));
                Err((
                    Mistake::WrongType { text, wanted: "a condition is `true` or `false`" },
                    condition.at,
                ))
            }
            &Term::Constant(constant) if self.constants[constant].body.is_none() => {
                self.instantiate(constant)
            }
            &Term::Prefix(action, _) => {
                action.channel().map_or(Ok(()), |channel| self.prepare_channel(channel))?;
                if self.open_input(action).is_some_and(|own| own.usage == Usage::Input) {
                    let others = self.input_as(term, Usage::Others);
                    let others = self.add(self[others].clone());
                    self.rests.insert(term, others);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// A call outside the range of a parameter has no move.
    fn instantiate(&mut self, constant: Constant) -> Result<(), (Mistake, Span)> {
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
    fn prepare_channel(&mut self, channel: Channel) -> Result<(), (Mistake, Span)> {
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

    /// `root` with values for some of its variables. It costs the size of the text, down to its
    /// calls.
    fn substitute(&mut self, root: TermId, environment: Environment) -> TermId {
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

fn is_within(value: &Value, [first, last]: [i64; 2]) -> bool {
    matches!(value, Value::Integer(number) if (first..=last).contains(number))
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
