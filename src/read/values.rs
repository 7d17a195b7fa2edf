//! What holds values, in any syntax: parameters, calls, the arguments of actions, and ranges.
//!
//! Each reader finds the substrings, and this makes terms of them.

use super::declarations::{named_range, new_variable};
use super::draft::Draft;
use super::edition::Edition;
use super::expression::expression;
use super::numerals;
use super::substring::Substring;
use super::syntax::Syntax;
use super::variables::{Passed, WrittenCall};
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::syntax::term::word;
use crate::syntax::term::{
    Action, Argument, Call, Channel, Constant, Expression, Family, Instruction, Parameter, Range,
    Template, Usage, Value, ValueVariable,
};

impl Draft {
    pub fn expression(&mut self, written: Substring) -> Result<Expression, Fault> {
        self.variables.is_used = true;
        let (edition, first_free) = (self.edition, self.channel_uses.free.len());
        let mut names = |rest: Substring, length| {
            let (name, at) = (word::name(rest.take(length).text), rest.take(length).span());
            match self.variables.meaning(&name, at, &self.terms.declarations) {
                // The model may declare it. That shows when this text is read again, after the model.
                Err(_) if self.lacks_model => Ok((Instruction::Value(Value::Integer(0)), length)),
                Err(fault) => {
                    Ok((Instruction::Value(self.free_channel(&name, at, fault)?), length))
                }
                Ok(meaning) => Ok((meaning, length)),
            }
        };
        let mut code = expression(written, &mut names, edition)?;
        self.note_uses(&code, first_free)?;
        self.terms.has_padding |= code.contains(&Instruction::Value(Value::Nothing));
        if self.has_numerals() {
            code = numerals::with_numeric_operands(code);
        }
        let read = Expression::of(code);
        self.variables.values.extend(read.variables().cloned());
        Ok(read)
    }

    /// Whether a string may stand for a number here.
    fn has_numerals(&self) -> bool {
        self.syntax == Syntax::Pseuco && self.edition == Edition::Current && self.has_strings
    }

    /// A value that is sent, matched, or held against a range.
    pub fn carried(&self, value: Expression, at: Span) -> Expression {
        if self.has_numerals() { numerals::as_number(value, at) } else { value }
    }

    /// `0..n`, or the name of a range or an enum.
    pub fn range(&mut self, written: Substring) -> Result<Range, Fault> {
        if let Some((first, last)) = written.split_once("..") {
            return Ok(Range::Integers([self.expression(first)?, self.expression(last)?]));
        }
        if written.text == "chan" && self.may_pass_channels() {
            self.channel_uses.is_certain = true;
            return Ok(Range::Channels);
        }
        match named_range(written, &self.terms.declarations) {
            // As for a name in an expression.
            Err(_) if self.lacks_model => {
                Ok(Range::Integers([0, 0].map(|bound| Expression::Value(Value::Integer(bound)))))
            }
            range => range,
        }
    }

    pub fn fixed_range(&mut self, written: Substring) -> Result<Range, Fault> {
        let range = self.range(written)?;
        match range.size() {
            Some(_) => Ok(range),
            None if range == Range::Channels => Ok(range),
            None => Err(written.span().fault("this range must have two integers as bounds")),
        }
    }

    /// `x`, or `x:R`. `None` if it is neither.
    pub fn variable<'a>(
        &self,
        written: Substring<'a>,
    ) -> Result<Option<(ValueVariable, Option<Substring<'a>>)>, Fault> {
        let (name, range) = match written.split_once(":") {
            Some((name, range)) => (name, Some(range)),
            None => (written, None),
        };
        Ok(new_variable(name, &self.terms.declarations)?.map(|variable| (variable, range)))
    }

    /// Whether `written` is the name of a `const`, or of a member of an `enum`.
    fn is_declared(&self, written: Substring) -> bool {
        written.as_name().is_some_and(|name| self.terms.declarations.value(&name).is_some())
    }

    /// Binds the parameters in `list` for the definition that follows.
    pub fn start_definition(&mut self, list: Vec<Substring>) -> Result<(), Fault> {
        self.variables.is_used = true;
        for written in list {
            let (variable, range) = self.variable(written)?.ok_or_else(|| {
                let help = "to define cases, write `A(n) = when (n == 0) P + when (n > 0) Q`";
                written
                    .span()
                    .fault("a parameter must be a name, such as `n` or `n:0..3`")
                    .help(help)
            })?;
            if self.variables.find(&variable.name).is_some() {
                return Err(variable
                    .at
                    .fault(format!("two parameters are called {}", quoted(&variable.name))));
            }
            let range = range.map(|range| self.fixed_range(range)).transpose()?;
            if range.as_ref().is_some_and(|range| *range != Range::Channels) {
                self.channel_uses.computed.insert(variable.clone());
                self.variables.values.insert(variable.clone());
            }
            self.variables.bind(&variable);
            self.variables.parameters.push(Parameter { variable, range, is_channel: false });
        }
        Ok(())
    }

    /// The constant that `family`, whose name is at `at`, is with the arguments in `list`.
    pub fn call(
        &mut self,
        family: Constant,
        at: Span,
        list: Vec<Substring>,
    ) -> Result<Constant, Fault> {
        let (mut arguments, mut passed) = (Vec::new(), Vec::new());
        self.variables.is_used = true;
        for written in list {
            let name = if self.is_declared(written) { None } else { written.as_name() };
            let name = name.map(|name| match self.variables.find(&name) {
                Some(variable) => Passed::Variable(variable.clone()),
                None => Passed::Free(name, written.span()),
            });
            let argument = match &name {
                Some(Passed::Free(name, at))
                    if word::is_tau(name) && self.syntax == Syntax::Ccs =>
                {
                    return Err(at.fault("tau is not a channel, so it cannot be an argument"));
                }
                Some(Passed::Free(name, _)) => {
                    let channel = self.channel(name);
                    Expression::Value(Value::Channel(self.terms.channels[channel].into()))
                }
                Some(Passed::Variable(variable)) => {
                    Expression::of([Instruction::Variable(variable.clone())])
                }
                None => self.expression(written)?,
            };
            let has_range = self.variables.ranged.contains(&(family, arguments.len()));
            arguments.push(if has_range {
                self.carried(argument, written.span())
            } else {
                argument
            });
            passed.push(name);
        }
        self.variables.calls.insert(at.start, WrittenCall { family, arguments: passed });
        Ok(if arguments.is_empty() {
            family
        } else {
            self.terms.call(Call { family, arguments: arguments.into() })
        })
    }

    /// One argument of an input: a variable to bind, or else the one value to take.
    pub fn received(&mut self, written: Substring) -> Result<Argument, Fault> {
        self.variables.is_used = true;
        let variable = if self.is_declared(written) { None } else { self.variable(written)? };
        Ok(match variable {
            Some((variable, range)) => {
                self.channel_uses.received.insert(variable.clone());
                Argument::Binder(variable, range.map(|range| self.input_range(range)).transpose()?)
            }
            None => {
                let value = self.carried_value(written.after("=").unwrap_or(written))?;
                Argument::Exactly(self.carried(value, written.span()))
            }
        })
    }

    /// pseuCo counts down a range such as `3..1` if the input fires alone, and takes none of its
    /// values from a partner. No range of ours does that.
    fn input_range(&mut self, written: Substring) -> Result<Range, Fault> {
        let range = self.range(written)?;
        if let Some([first, last]) = range.bounds()
            && first > last
        {
            let at = written.span();
            let help = format!("write the smaller bound first: `{last}..{first}`");
            if self.syntax == Syntax::Pseuco && self.edition == Edition::Current {
                return Err(at.fault("a range that counts down is not supported").help(help));
            }
            let note = at.fault("this range is empty, so its input can never fire");
            self.variables.empty_range.get_or_insert(note.help(help));
        }
        Ok(range)
    }

    /// The channel that `name` means here, which may be a parameter.
    pub fn channel_or_parameter(&mut self, name: &str) -> Channel {
        let Some(variable) = self.variables.as_channel(name, self.may_pass_channels()) else {
            return self.channel(name);
        };
        let at = variable.at;
        let family = Family::Parameter(variable);
        self.terms.channels.of_template(Template {
            family,
            arguments: Vec::new(),
            usage: Usage::Output,
            at,
        })
    }

    /// `action` with `arguments`.
    pub fn passing(
        &mut self,
        action: Action,
        arguments: Vec<Argument>,
        usage: Usage,
        at: Span,
    ) -> Result<Action, Fault> {
        let channel =
            action.channel().ok_or_else(|| at.fault("the silent action cannot carry values"))?;
        let family = match self.terms.channels.template(channel) {
            Some(parameter) => parameter.family.clone(),
            None => Family::Channel(channel),
        };
        if arguments.contains(&Argument::Exactly(Expression::Value(Value::Nothing))) {
            self.variables.underscores.push((usage, at));
        }
        let template = Template { family, arguments, usage, at };
        self.check_binders(action, &template)?;
        let channel = self.terms.channels.of_template(template);
        Ok(action.map(|_| channel))
    }

    /// Refuses variables that `action` cannot bind, and notes one that hides another.
    fn check_binders(&mut self, action: Action, template: &Template) -> Result<(), Fault> {
        let mut bound = Vec::from_iter(template.binders().map(|(variable, _)| variable));
        bound.sort_by_key(|variable| (&variable.name, variable.at.start));
        if let Some([_, again]) = bound.windows(2).find(|pair| pair[0].name == pair[1].name) {
            return Err(again.at.fault(format!("this input binds {} twice", quoted(&again.name))));
        }
        if let (Action::Plain(_), Some(first)) = (action, bound.first()) {
            let fault = first
                .at
                .fault("an action with `%` never synchronises, so it cannot receive a value");
            return Err(fault.help("to use the value of a variable, write `%a(=x)`"));
        }
        if let Some(again) =
            bound.iter().find(|variable| self.variables.find(&variable.name).is_some())
        {
            let name = head(&again.name, 40);
            let note = format!(
                "this input creates a new variable `{name}`. It hides the earlier variable with \
                 that name"
            );
            let help = format!(
                "to accept only the value of the earlier variable, write `={name}`, or in pseuCo \
                 `?({name})`"
            );
            self.variables.hiding.get_or_insert(again.at.fault(note).help(help));
        }
        Ok(())
    }

    /// Refuses `name` as a channel where an input has bound it.
    pub fn check_not_received(&self, name: &str, at: Span) -> Result<(), Fault> {
        let Some(variable) = self.variables.find(name) else { return Ok(()) };
        if self.may_pass_channels()
            || self.variables.parameters.iter().any(|parameter| parameter.variable == *variable)
        {
            return Ok(());
        }
        let fault =
            at.fault("this variable cannot be used as a channel, because CCS passes only values");
        Err(fault.help("if you mean a channel with the same name, rename the variable"))
    }

    /// What can be checked only when all has been read.
    pub fn check_values(&mut self, uses: Vec<(Constant, Span)>) -> Result<(), Fault> {
        let values = self.settle_passing()?;
        self.variables.all.computed =
            self.computed_variables().into_iter().map(|variable| variable.at).collect();
        self.terms.names = self.variables.all.clone();
        let acted_on = self.actions.keys().filter_map(|action| action.channel());
        let names =
            IndexSet::from_iter(acted_on.map(|channel| self.terms.channels[channel].to_owned()));
        let may_be_free = |name: &str| self.lacks_model || names.contains(name);
        self.variables.check_calls(&mut self.terms, uses, &values, may_be_free)?;
        self.check_captures()?;
        // Where channels are passed, it is usual to receive a new channel under an old name.
        self.notes.extend(self.variables.hiding.take().filter(|_| !self.terms.passes_channels()));
        self.notes.extend(self.variables.empty_range.take());
        self.notes.extend(self.unanswered_underscore());
        if let Some(at) = self.turning
            && self.terms.channels.has_open_inputs()
        {
            let message = "this relabelling turns an input into an output. That is not supported \
                 in a model that receives values, as in `get(x)`";
            return Err(at.fault(message));
        }
        Ok(())
    }

    /// In a formula `_` is any value. In a term it is a value of its own, which few models send.
    fn unanswered_underscore(&self) -> Option<Fault> {
        let first = |wanted| self.variables.underscores.iter().find(|&&(usage, _)| usage == wanted);
        if self.syntax != Syntax::Ccs || first(Usage::Output).is_some() {
            return None;
        }
        let &(_, at) = first(Usage::Input)?;
        let note = "in a process, `_` does not mean any value: this input accepts only the special \
                    value `_`";
        Some(at.fault(note).help("to accept any value, write a variable: `a(x)`"))
    }
}
