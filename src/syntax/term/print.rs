//! Actions, scopes and written terms in our notation.
//!
//! What is printed here reads back as the same term.

use std::fmt::Display;

use super::channels::Channel;
use super::declarations::Declarations;
use super::expression::Expression;
use super::notation::{Notation, Print, Typeface, as_binder, printed};
use super::range::Range;
use super::terms::{
    Action, Constant, Definition, Parameter, Renaming, Scope, SetId, SetSpelling, Term, TermId,
    Terms,
};
use super::tokens::{Binding, Syntactic, print_tokens, tokens};
use super::value::{Value, applied};
use super::word::is_number;
use crate::base::id::IndexSet;
use crate::base::text::when;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub terms: &'a Terms,
    pub notation: Notation,
}

impl Terms {
    pub fn print(&self, notation: Notation) -> Printer<'_> {
        Printer { terms: self, notation }
    }
}

impl Printer<'_> {
    pub fn action(self, action: Action) -> impl Print {
        printed(move |out| {
            let Some(channel) = action.channel() else {
                return out.put(Typeface::Name, self.notation.pick("tau", "τ"));
            };
            let name = &self.terms.channels[channel];
            match action {
                Action::Out(_) => out.put(Typeface::Bar, "'")?,
                Action::Plain(_)
                    if !self.terms.never_sent.contains(&self.terms.channels.family(channel)) =>
                {
                    return out.put(Typeface::Name, &format!("%{name}"));
                }
                _ => {}
            }
            out.name(name)
        })
    }

    /// An action as a prefix. An input that takes only the channel `b` is `a(=b)`, since `a(b)` would
    /// bind a variable.
    pub fn prefix(self, action: Action) -> impl Print {
        printed(move |out| match (action, self.terms.values(action)) {
            (Action::In(_) | Action::Plain(_), Some(values))
                if values.iter().any(Value::is_channel) =>
            {
                self.action(self.terms.bare(action)).print(out)?;
                let exactly = |value: &Value| format!("{}{value}", when(value.is_channel(), "="));
                out.signs(&applied("", values.iter().map(exactly)))
            }
            _ => self.action(action).print(out),
        })
    }

    /// `new x,y`, or `νx,y`.
    pub fn private(self, names: impl Iterator<Item = impl Display> + Clone) -> impl Print {
        printed(move |out| {
            out.put(Typeface::Symbol('ν'), self.notation.pick("new ", "ν"))?;
            names.clone().enumerate().try_for_each(|(position, name)| {
                out.signs(when(position > 0, ","))?;
                out.put(Typeface::Name, &name.to_string())
            })
        })
    }

    /// The same for the channels that a `new` has made.
    pub fn made(self, channels: SetId) -> impl Print {
        self.private(
            self.terms.members(channels).iter().map(|&channel| &self.terms.channels[channel]),
        )
    }

    pub fn term(self, term: TermId) -> impl Print {
        self.operand(term, Binding::Sum)
    }

    /// `term`, bracketed unless it binds at least as tightly as `place` asks.
    pub fn operand(self, term: TermId, place: Binding) -> impl Print {
        printed(move |out| {
            // The atom of a node is the node itself: what it has beside its operands.
            let tokens = tokens(term, place, |term, _| match self.terms[term] {
                Term::Nil | Term::Constant(_) => Syntactic::Atom(term, Binding::Scope),
                Term::Prefix(_, then) => Syntactic::Prefix(term, then),
                Term::Sum(ref summands) => Syntactic::Sum(Box::new(summands.iter().copied())),
                Term::Par(left, right) => Syntactic::Par(left, right),
                Term::Scope(_, inner) => Syntactic::scoped(inner, term),
                Term::If(_, then, otherwise) if otherwise == self.terms.nil() => {
                    Syntactic::If(term, then, None)
                }
                Term::If(_, then, otherwise) => Syntactic::If(term, then, Some(otherwise)),
                Term::Indexed(_, body) | Term::New(_, body) | Term::Replicated(body) => {
                    Syntactic::If(term, body, None)
                }
            });
            print_tokens(tokens, out, |out, term| match self.terms[term] {
                Term::Prefix(action, _) => self.prefix(action).print(out),
                Term::New(ref variables, _) => {
                    as_binder(self.private(variables.iter().map(|variable| &variable.name)))
                        .print(out)
                }
                Term::Replicated(_) => out.signs("!"),
                Term::Scope(scope, _) => self.scope(scope).print(out),
                Term::Constant(constant) => out.name(&self.terms.constants[constant].name),
                Term::If(ref condition, _, otherwise) if otherwise == self.terms.nil() => {
                    out.put(Typeface::Name, &format!("when ({}) ", condition.test))
                }
                Term::If(ref condition, ..) => {
                    out.put(Typeface::Name, &format!("if {} then ", condition.test))
                }
                Term::Indexed(ref indexing, _) => out.put(Typeface::Name, &format!("{indexing} ")),
                _ => out.put(Typeface::Name, "0"),
            })
        })
    }

    /// A scope as it was written: `\L`, `\a`, `\{a,b}`, `[b/a]`.
    pub fn scope(self, scope: Scope) -> impl Print {
        printed(move |out| {
            let Scope::Restriction(set) = scope else {
                return self.scope_in_full(scope).print(out);
            };
            let members = self.terms.members(set);
            let only = (members.len() == 1).then(|| &self.terms.channels[members[0]]);
            // After a backslash, a name in upper case is a set and one in lower case a channel.
            let name = match (&self.terms.sets[set], only) {
                (SetSpelling::Named(name), _) if name.starts_with(char::is_uppercase) => name,
                (_, Some(name)) if !name.starts_with(char::is_uppercase) => name,
                _ => return self.scope_in_full(scope).print(out),
            };
            out.signs("\\")?;
            out.put(Typeface::Name, name)
        })
    }

    /// A scope with its set spelled out: `\{a}`, `[b/a]`.
    pub fn scope_in_full(self, scope: Scope) -> impl Print {
        printed(move |out| match scope {
            Scope::Restriction(set) => {
                out.signs("\\")?;
                self.set(self.terms.members(set).iter()).print(out)
            }
            Scope::Relabelling(id) => self.renamings(self.terms.renamings(id)).print(out),
        })
    }

    pub fn set<'c>(self, members: impl Iterator<Item = &'c Channel> + Clone) -> impl Print {
        printed(move |out| {
            out.signs("{")?;
            for (position, &channel) in members.clone().enumerate() {
                out.signs(if position == 0 { "" } else { "," })?;
                out.put(Typeface::Name, &self.terms.channels[channel])?;
            }
            out.signs("}")
        })
    }

    pub fn renamings(self, renamings: &[Renaming]) -> impl Print {
        printed(move |out| {
            out.signs("[")?;
            for (position, &(old, new)) in renamings.iter().enumerate() {
                out.signs(if position == 0 { "" } else { "," })?;
                self.action(new).print(out)?;
                out.signs("/")?;
                out.put(Typeface::Name, &self.terms.channels[old])?;
            }
            out.signs("]")
        })
    }

    /// The declarations, sets and constants that make `roots`, `scopes` and the actions of a past
    /// a model by themselves, one definition an item.
    pub fn definitions(
        self,
        roots: impl IntoIterator<Item = TermId>,
        scopes: impl IntoIterator<Item = Scope>,
        actions: impl IntoIterator<Item = Action>,
    ) -> Vec<String> {
        let mut scopes: IndexSet<Scope> = scopes.into_iter().collect();
        let (actions, mut constants) = (Vec::from_iter(actions), IndexSet::default());
        let reachable = self.terms.reachable(roots);
        for &term in &reachable {
            match self.terms[term] {
                Term::Scope(scope, _) => {
                    scopes.insert(scope);
                }
                Term::Constant(constant) => {
                    constants.insert(self.terms.family(constant));
                }
                _ => {}
            }
        }
        let sets = scopes.into_iter().filter_map(|scope| self.set_definition(scope));
        let constants = constants.into_iter().filter_map(|constant| self.definition(constant));
        let enums = self.terms.declarations.enum_statements();
        let irreversible = self.irreversible(&reachable, actions.iter().copied());
        let channels = self.declared_channels(&reachable, &actions);
        let mut definitions =
            Vec::from_iter(enums.chain(channels).chain(irreversible).chain(sets).chain(constants));
        self.declare_odd_channels(&mut definitions);
        definitions
    }

    /// `chan a, b;`, for the channels that the outside may send and that `terms` would not show. Or for one
    /// that they do, if nothing else says that an input without a range takes channels.
    fn declared_channels(self, terms: &IndexSet<TermId>, past: &[Action]) -> Option<String> {
        let Declarations { channels, outside, .. } = &self.terms.declarations;
        let mut declared = channels.as_ref()?.clone();
        let actions = terms.iter().filter_map(|&term| match self.terms[term] {
            Term::Prefix(action, _) => Some(action),
            _ => None,
        });
        let actions = actions.chain(past.iter().copied());
        if actions.clone().any(|action| self.terms.takes_channels(action)) {
            let mentioned = terms.iter().flat_map(|&term| self.terms.channels_at(term));
            let mentioned =
                mentioned.chain(past.iter().flat_map(|&action| self.terms.channels_of(action)));
            let mentioned = IndexSet::from_iter(mentioned);
            declared.extend(
                outside
                    .iter()
                    .filter(|&name| !mentioned.contains(&Value::Channel(name.clone())))
                    .cloned(),
            );
            let shows_it = |action: Action| {
                let family = self.terms.bare(action).channel();
                let mut ranges =
                    self.terms.open_input(action).into_iter().flat_map(|input| input.binders());
                family.is_some_and(|family| self.terms.channels.as_value(family).is_none())
                    || ranges.any(|(_, range)| matches!(range, Some(Range::Channels)))
            };
            let has_new = terms.iter().any(|&term| matches!(self.terms[term], Term::New(..)));
            if declared.is_empty() && !has_new && !actions.clone().any(shows_it) {
                declared.extend(outside.first().cloned());
            }
        }
        let declared = Vec::from_iter(declared.iter().map(|name| &**name));
        (!declared.is_empty()).then(|| format!("chan {};", declared.join(", ")))
    }

    /// `irreversible a, b;`, for those of the model's irreversible channels that `terms` or
    /// `actions` mention.
    fn irreversible(
        self,
        terms: &IndexSet<TermId>,
        actions: impl IntoIterator<Item = Action>,
    ) -> Option<String> {
        let declared = &self.terms.declarations.irreversible;
        if declared.is_empty() {
            return None;
        }
        let (mut actions, mut mentioned) = (Vec::from_iter(actions), IndexSet::default());
        for &term in terms {
            match self.terms[term] {
                Term::Prefix(action, _) => actions.push(action),
                Term::New(ref variables, _) => {
                    mentioned.extend(variables.iter().map(|variable| &*variable.name))
                }
                Term::Constant(call) => {
                    for argument in self.terms.first_arguments(call, usize::MAX) {
                        if let Expression::Value(Value::Channel(name)) = argument {
                            mentioned.insert(name.as_ref());
                        }
                    }
                }
                _ => {}
            }
        }
        for action in actions {
            let channel = self.terms.bare(action).channel();
            if channel.is_none_or(|channel| self.terms.channels.is_plain(channel)) {
                mentioned.insert(channel.map_or("tau", |channel| &self.terms.channels[channel]));
            }
        }
        let names = Vec::from_iter(
            declared.keys().map(String::as_str).filter(|name| mentioned.contains(name)),
        );
        (!names.is_empty()).then(|| format!("irreversible {};", names.join(", ")))
    }

    /// `set L = {a};`, if `scope` is printed by the name of its set.
    fn set_definition(self, scope: Scope) -> Option<String> {
        let Scope::Restriction(set) = scope else { return None };
        let SetSpelling::Named(name) = &self.terms.sets[set] else { return None };
        let members = self.set(self.terms.members(set).iter());
        name.starts_with(char::is_uppercase).then(|| format!("set {name} = {members};"))
    }

    /// `A(n:0..3) = P;`. A placeholder has none.
    fn definition(self, constant: Constant) -> Option<String> {
        let Definition { name, body, parameters, .. } = &self.terms.constants[constant];
        let keyword = if name.starts_with(char::is_uppercase) { "" } else { "process " };
        let parameter = |Parameter { variable, range, .. }: &Parameter| match range {
            Some(range) => format!("{}:{range}", variable.name),
            None => variable.name.to_string(),
        };
        let head = if parameters.is_empty() {
            name.clone()
        } else {
            applied(name, parameters.iter().map(parameter))
        };
        Some(format!("{keyword}{head} = {};", self.term((*body)?)))
    }

    /// Adds what our syntax must be told before it reads other tools' names as channels.
    fn declare_odd_channels(self, definitions: &mut Vec<String>) {
        // A number is read as a channel only once a set has declared it.
        let numbers = self.terms.channels.iter().filter(|(_, name)| is_number(name));
        let numbers = IndexSet::from_iter(numbers.map(|(channel, _)| channel));
        if !numbers.is_empty() {
            let mut lead = "set Numbers".to_owned();
            while definitions.iter().any(|definition| definition.starts_with(&lead)) {
                lead.push('_');
            }
            definitions.insert(0, format!("{lead} = {};", self.set(numbers.iter())));
        }
        let names = self.terms.channels.names();
        let capitals = Vec::from_iter(names.filter(|name| name.starts_with(char::is_uppercase)));
        if !capitals.is_empty() {
            definitions.insert(0, format!("action {};", capitals.join(", ")));
        }
        // Without any definition, a term that holds `a!` would be taken for pseuCo.
        if !definitions.iter().any(|definition| definition.contains('='))
            && let Some(name) = self.terms.channels.names().find(|name| name.contains(['!', '?']))
        {
            definitions.push(format!("set Names = {{{name}}};"));
        }
    }
}
