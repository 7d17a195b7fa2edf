//! Milner's translation of values into pure CCS (*Communication and Concurrency*, section 2.8),
//! made only as far as it is reached.
//!
//! `A(3)` is a constant of its own, whose body is made when its head is first asked for. Equal
//! instances are one term, so a process that comes back to a value comes back to a state. `input`
//! has the other half of the translation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::channels::{Argument, Channel, Family, Message, Usage};
use super::expression::{Environment, Expression, Function, Instruction, Replacement};
use super::range::Range;
use super::terms::{
    Action, Call, Constant, Definition, Parameter, Scope, SetId, SetSpelling, Term, TermId, Terms,
    Test,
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
        let family = &self.constants[call.family];
        let name = applied(&family.name, &call.arguments);
        let call = Arc::new(call);
        let definition = Definition {
            name,
            at: family.at,
            call: Some(Arc::clone(&call)),
            ..Definition::default()
        };
        let constant = self.constants.push(definition);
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

    /// A condition with its two branches. A test that is worked out leaves no trace.
    pub fn conditional(&mut self, condition: Test, [then, otherwise]: [TermId; 2]) -> TermId {
        match condition.test {
            Expression::Value(Value::Boolean(true)) => then,
            Expression::Value(Value::Boolean(false)) => otherwise,
            _ => self.intern(Term::If(condition.into(), then, otherwise)),
        }
    }

    /// Gives a call its body. One outside the range of a parameter has no move.
    pub(super) fn instantiate(&mut self, constant: Constant) -> Result<(), (Mistake, Span)> {
        let Definition { call: Some(call), name, .. } = &self.constants[constant] else {
            return Ok(());
        };
        let call = Arc::clone(call);
        let family = &self.constants[call.family];
        let parameters = Arc::clone(&family.parameters);
        let body = family.body.unwrap_or(self.nil());
        let mut environment = Vec::new();
        let mut exceeded = None;
        for (parameter, argument) in parameters.iter().zip(&call.arguments) {
            let value = argument.value()?;
            if parameter.is_channel && !value.is_channel() {
                let wanted =
                    "this parameter is used as a channel, so its argument must be a channel";
                return Err((
                    Mistake::WrongType { text: quoted(name), wanted },
                    parameter.variable.at,
                ));
            }
            if let Some(range) = parameter.range.as_ref().filter(|range| !range.contains(value)) {
                exceeded.get_or_insert((parameter, range, value));
            }
            environment.push((&parameter.variable, value));
        }
        if let Some((parameter, range, value)) = exceeded
            && self.stops.here.is_none()
        {
            let note = self.outside_range(name, parameter, range, value);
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
    fn outside_range(
        &self,
        call: &str,
        parameter: &Parameter,
        range: &Range,
        value: &Value,
    ) -> String {
        let range = quoted(&format!("{}:{range}", parameter.variable.name));
        let has_remainder = |argument: &Expression| {
            matches!(argument, Expression::Code(code)
                if code.iter().any(|step| matches!(step, Instruction::Apply(Function::Remainder, _))))
        };
        let is_by_sign = matches!(value, Value::Integer(..0))
            && self.calls.keys().any(|call| call.arguments.iter().any(has_remainder));
        let sign =
            ". Note that `-1 % 3` is -1, and not 2; to count down modulo 3, write `(n - 1) mod 3`";
        format!(
            "{} is outside its range, {range}, so it behaves like `0`{}",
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
            if matches!(template.family, Family::Parameter(_)) {
                return Err(wrong(
                    "this variable is used as a channel, so it must receive a channel",
                ));
            }
            for argument in &template.arguments {
                match argument {
                    Argument::Exactly(expression)
                        if expression.value()?.is_channel() && self.channels.are_never_values =>
                    {
                        return Err(wrong("a channel cannot be sent"));
                    }
                    Argument::Binder(_, Some(Range::Channels)) => {}
                    Argument::Binder(_, Some(range)) => _ = range.checked_size(template.at)?,
                    _ => {}
                }
            }
        }
        if !self.channels.is_plain(channel) && !self.renamed.is_empty() {
            for family in closure([self.channels.family(channel)], |family| self.images_of(family))
            {
                if let Some(message) = self.channels.moved(channel, family) {
                    self.channels.add(message);
                }
            }
        }
        Ok(())
    }

    /// The families that some relabelling turns `family` into.
    fn images_of(&self, family: Channel) -> Vec<Channel> {
        self.renamed.get(&family).cloned().unwrap_or_default()
    }

    /// The names of the channels that may carry values.
    pub fn carriers(&self) -> Vec<&str> {
        let families = Vec::from_iter(self.channels.families_with_values());
        if families.iter().any(|&family| !self.channels.is_plain(family)) {
            // A parameter may stand for any of them.
            return self.channels.names().collect();
        }
        let carriers = closure(families, |family| self.images_of(family));
        carriers.into_iter().map(|family| &self.channels[family]).collect()
    }

    /// `action`, with `values` in place of its arguments.
    pub fn carrying(&mut self, action: Action, values: &Values) -> Action {
        action.map(|channel| {
            let family = self.channels.family(channel);
            let carrier = self.channels.add(Message::Values(family, Arc::clone(values)));
            // Only a template can be wrong.
            let _ = self.prepare_channel(carrier);
            carrier
        })
    }

    /// `root` with values for some of its variables. It costs the size of the text, down to its
    /// calls. A term stays on the stack until all its operands are in `made`.
    pub(super) fn substitute(&mut self, root: TermId, environment: Environment) -> TermId {
        let instance = self.replace(root, Replacement::Variables(environment), &mut 0);
        let may_be_captured =
            self.passes_channels() && environment.iter().any(|(_, value)| value.is_channel());
        if may_be_captured { self.with_primes(instance) } else { instance }
    }

    /// The same for any replacement. It adds the terms that it visits to `copied`: see [`Self::indexed`].
    pub(super) fn replace(
        &mut self,
        root: TermId,
        replacement: Replacement,
        copied: &mut usize,
    ) -> TermId {
        let mut made = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.binds_again(term, replacement) {
                made.insert(term, term);
                pending.pop();
                continue;
            }
            let mut written = self[term].clone();
            if let Term::If(condition, then, otherwise) = &mut written {
                condition.test = condition.test.replaced(replacement);
                // The branch that is not taken is not made.
                match condition.test {
                    Expression::Value(Value::Boolean(true)) => *otherwise = *then,
                    Expression::Value(Value::Boolean(false)) => *then = *otherwise,
                    _ => {}
                }
            }
            let before = pending.len();
            pending.extend(written.operands().filter(|operand| !made.contains_key(operand)));
            if pending.len() > before {
                continue;
            }
            let operator = written.with_operands(|operand| made[&operand]);
            let instance = match operator {
                Term::Indexed(mut indexing, body) => {
                    indexing.range = indexing.range.replaced(replacement);
                    indexing.variable = replacement.binder(&indexing.variable);
                    self.indexed(*indexing, body, copied)
                }
                other => self.replace_in_operator(other, replacement),
            };
            made.insert(term, instance);
            *copied += 1;
            pending.pop();
        }
        made[&root]
    }

    /// The same for the top of a term whose operands and test have their values already.
    fn replace_in_operator(&mut self, operator: Term, replacement: Replacement) -> TermId {
        let term = match operator {
            Term::If(condition, then, otherwise) => {
                return self.conditional(*condition, [then, otherwise]);
            }
            Term::Prefix(action, then) => {
                let usage =
                    if matches!(action, Action::Out(_)) { Usage::Output } else { Usage::Input };
                Term::Prefix(
                    action.map(|channel| self.channels.replaced(channel, usage, replacement)),
                    then,
                )
            }
            Term::New(variables, body) => Term::New(
                variables.iter().map(|variable| replacement.binder(variable)).collect(),
                body,
            ),
            Term::Constant(constant) => match &self.constants[constant].call {
                Some(call) => {
                    let arguments =
                        call.arguments.iter().map(|argument| argument.replaced(replacement));
                    let call = Call { family: call.family, arguments: arguments.collect() };
                    Term::Constant(self.call(call))
                }
                None => Term::Constant(constant),
            },
            Term::Scope(Scope::Restriction(set), inner) if self.has_parameter(set) => {
                let written = self.members(set).clone().into_iter();
                let members = written
                    .map(|member| self.channels.replaced(member, Usage::Output, replacement))
                    .collect();
                Term::Scope(Scope::Restriction(self.set(SetSpelling::Listed(members))), inner)
            }
            unchanged => unchanged,
        };
        self.intern(term)
    }

    fn has_parameter(&self, set: SetId) -> bool {
        self.members(set).iter().any(|&member| self.channels.template(member).is_some())
    }
}
