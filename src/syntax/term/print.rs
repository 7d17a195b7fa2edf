//! Actions, scopes and written terms in our notation.
//!
//! What is printed here reads back as the same term.

use super::channels::Channel;
use super::expression::Expression;
use super::notation::{Notation, Print, Typeface, printed};
use super::terms::{
    Action, Constant, Definition, Parameter, Renaming, Scope, SetSpelling, Term, TermId, Terms,
};
use super::tokens::{Binding, Syntactic, print_tokens, tokens};
use super::value::{Value, applied};
use super::word::is_number;
use crate::base::id::IndexSet;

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
                Term::Indexed(_, body) => Syntactic::If(term, body, None),
            });
            print_tokens(tokens, out, |out, term| match self.terms[term] {
                Term::Prefix(action, _) => self.action(action).print(out),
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
        let mut constants = IndexSet::default();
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
        let irreversible = self.irreversible(&reachable, actions);
        let mut definitions =
            Vec::from_iter(enums.chain(irreversible).chain(sets).chain(constants));
        self.declare_odd_channels(&mut definitions);
        definitions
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
