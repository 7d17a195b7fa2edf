//! The variables of a file as it is being read, and the calls that it makes.
//!
//! A variable must be bound where it is used. What needs the whole file is checked at its end: the
//! number of arguments, and which parameters stand for channels.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::closure;
use crate::base::source::{Fault, Span};
use crate::base::text::{counted, nearest, quoted};
use crate::syntax::term::{
    BoundVariables, Constant, Declarations, Instruction, Parameter, TermId, Terms, Usage,
    ValueVariable,
};

/// An argument of a call that is one name.
#[derive(Clone, Debug)]
pub enum Passed {
    Variable(ValueVariable),
    /// No variable has this name, so it can only be a channel.
    Free(String, Span),
}

#[derive(Clone, Debug)]
pub struct WrittenCall {
    pub family: Constant,
    pub arguments: Vec<Option<Passed>>,
}

#[derive(Clone, Debug, Default)]
pub struct Variables {
    /// Whether the file has values at all.
    pub is_used: bool,
    /// The variables of each name that are bound here, the innermost last.
    scope: FxHashMap<Arc<str>, Vec<ValueVariable>>,
    /// All that have been bound.
    pub all: BoundVariables,
    /// Those of the definition that is being read.
    pub parameters: Vec<Parameter>,
    /// How many terms the file's `par` and `sum` have written out.
    pub copied: usize,
    /// By where the name of each starts.
    pub calls: FxHashMap<usize, WrittenCall>,
    /// The note on the first input whose variable hides another.
    pub hiding: Option<Fault>,
    /// The names that some `par` or `sum` has bound.
    pub indices: FxHashSet<Arc<str>>,
    /// The note on the first input whose range holds no value.
    pub empty_range: Option<Fault>,
    /// The actions that have `_` as an argument.
    pub underscores: Vec<(Usage, Span)>,
    /// For pseuCo: the definition and the position of each parameter that has a range.
    pub ranged: FxHashSet<(Constant, usize)>,
    /// The discarded summands of memories, by their text.
    pub discarded: FxHashMap<String, TermId>,
    /// The variables that an action or a restriction uses as a channel.
    channels: FxHashSet<ValueVariable>,
    /// The variables that are used as values: in an expression, or with a range.
    pub values: FxHashSet<ValueVariable>,
}

impl Variables {
    pub fn bind(&mut self, variable: &ValueVariable) {
        self.all.add(variable);
        self.scope.entry(Arc::clone(&variable.name)).or_default().push(variable.clone());
    }

    pub fn unbind(&mut self, variable: &ValueVariable) {
        let Some(of_this_name) = self.scope.get_mut(&variable.name) else { return };
        of_this_name.pop();
        if of_this_name.is_empty() {
            self.scope.remove(&variable.name);
        }
    }

    pub fn has_any_bound(&self) -> bool {
        !self.scope.is_empty()
    }

    pub fn find(&self, name: &str) -> Option<&ValueVariable> {
        self.scope.get(name)?.last()
    }

    /// The declared value, or else the variable, that `name` means at `at`.
    pub fn meaning(
        &self,
        name: &str,
        at: Span,
        declared: &Declarations,
    ) -> Result<Instruction, Fault> {
        if let Some(value) = declared.value(name) {
            return Ok(Instruction::Value(value.clone()));
        }
        self.find(name).cloned().map(Instruction::Variable).ok_or_else(|| {
            let mut names = Vec::from_iter(self.scope.keys().map(|known| &**known));
            names.sort_unstable();
            names.extend(declared.values.keys().map(String::as_str));
            match nearest(name, names) {
                Some(near) => unbound(name, at).help(format!("did you mean {}?", quoted(near))),
                None if self.indices.contains(name) => unbound(name, at).help(
                    "`par` and `sum` cover only what follows them directly. Use brackets, as in \
                     `par (i:1..3) (A(i) | B(i))`",
                ),
                None => unbound(name, at),
            }
        })
    }

    /// A variable that is bound here, and has nearly this name.
    pub fn nearest(&self, name: &str) -> Option<String> {
        let mut names = Vec::from_iter(self.scope.keys().map(|known| &**known));
        names.sort_unstable();
        nearest(name, names).map(str::to_owned)
    }

    /// The variable that a channel of this name stands for, if there is one. Only a parameter can,
    /// unless the syntax may pass channels.
    pub fn as_channel(&mut self, name: &str, may_pass: bool) -> Option<ValueVariable> {
        let variable = if may_pass {
            self.find(name)?.clone()
        } else {
            self.parameter(name)?.variable.clone()
        };
        self.channels.insert(variable.clone());
        Some(variable)
    }

    fn parameter(&mut self, name: &str) -> Option<&mut Parameter> {
        let outermost = self.scope.get(name)?.first()?;
        self.parameters.iter_mut().find(|parameter| parameter.variable == *outermost)
    }

    /// Has the parameter that is written `name` printed with `suffix`. Says whether there is one.
    pub fn rename_parameter(&mut self, name: &str, suffix: &str) -> bool {
        let Some(Parameter { variable, .. }) = self.parameter(name) else { return false };
        variable.name = format!("{name}{suffix}").into();
        let renamed = variable.clone();
        self.scope.insert(name.into(), vec![renamed]);
        true
    }

    pub fn has_channel_parameters(&self) -> bool {
        !self.channels.is_empty()
    }

    /// Ends a definition, and returns its parameters.
    pub fn take_parameters(&mut self) -> Arc<[Parameter]> {
        self.scope.clear();
        std::mem::take(&mut self.parameters).into()
    }

    /// The names that are passed to calls as channels.
    pub fn passed_channels(&self) -> impl Iterator<Item = (&str, Span)> {
        let arguments = self.calls.values().flat_map(|call| call.arguments.iter().flatten());
        arguments.filter_map(|argument| match argument {
            Passed::Free(name, at) => Some((name.as_str(), *at)),
            Passed::Variable(_) => None,
        })
    }

    /// Holds each use of a defined constant against its parameters, the first in the file first.
    /// The parameters in `values` need a value. `may_be_free` says whether a name that nothing binds may still mean something, as a channel does.
    pub fn check_calls(
        &self,
        terms: &mut Terms,
        mut uses: Vec<(Constant, Span)>,
        values: &FxHashSet<ValueVariable>,
        may_be_free: impl Fn(&str) -> bool,
    ) -> Result<(), Fault> {
        let channels = self.used_as_channels(terms);
        uses.sort_by_key(|(_, at)| at.start);
        for (constant, at) in uses {
            let definition = &mut terms.constants[constant];
            let given = self.calls.get(&at.start).map_or(&[][..], |call| &call.arguments);
            if given.len() != definition.parameters.len() {
                let name = quoted(&definition.name);
                let takes = counted(definition.parameters.len(), "value");
                return Err(
                    at.fault(format!("{name} takes {takes}, but is given {} here", given.len()))
                );
            }
            for (parameter, passed) in
                Arc::make_mut(&mut definition.parameters).iter_mut().zip(given)
            {
                parameter.is_channel = channels.contains(&parameter.variable);
                if let Some(Passed::Free(name, at)) = passed
                    && values.contains(&parameter.variable)
                    && !parameter.is_channel
                    && !may_be_free(name)
                {
                    let help = format!(
                        "the parameter {} needs a value, such as `3`, `true` or a \"string\" in \
                         double quotes",
                        quoted(&parameter.variable.name)
                    );
                    return Err(unbound(name, *at).help(help));
                }
            }
        }
        Ok(())
    }

    pub fn used_as_channels(&self, terms: &Terms) -> FxHashSet<ValueVariable> {
        self.passed_on_to(&self.channels, terms)
    }

    /// Each parameter with each name that a call gives for it.
    pub fn given<'a>(
        &'a self,
        terms: &'a Terms,
    ) -> impl Iterator<Item = (&'a ValueVariable, &'a Passed)> {
        self.calls.values().flat_map(|call| {
            let pairs = terms.constants[call.family].parameters.iter().zip(&call.arguments);
            pairs.filter_map(|(parameter, passed)| Some((&parameter.variable, passed.as_ref()?)))
        })
    }

    /// The variables in `used`, and those that calls pass on to them, directly or not.
    pub fn passed_on_to(
        &self,
        used: &FxHashSet<ValueVariable>,
        terms: &Terms,
    ) -> FxHashSet<ValueVariable> {
        let mut passed_for = FxHashMap::<&ValueVariable, Vec<&ValueVariable>>::default();
        for (parameter, passed) in self.given(terms) {
            if let Passed::Variable(variable) = passed {
                passed_for.entry(parameter).or_default().push(variable);
            }
        }
        let all = closure(used, |variable| passed_for.get(variable).cloned().unwrap_or_default());
        all.into_iter().cloned().collect()
    }
}

fn unbound(name: &str, at: Span) -> Fault {
    let help = match name {
        "not" => "negation is `!`",
        _ if name.starts_with(char::is_uppercase) => {
            "declare a constant value, as in `const N = 3;`. A `const` can use only the names that \
             are declared above it"
        }
        _ => {
            "make the variable a parameter, as in `A(x) = ...`, or receive it first, as in \
             `get(x)`. If you mean a value, declare it with `enum`, or put it in double quotes"
        }
    };
    at.fault(format!("the variable {} is not defined here", quoted(name))).help(help)
}
