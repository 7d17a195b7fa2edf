//! Terms as text. What is printed here reads back as the same term.

use std::fmt::{self, Display, Write};

use super::notation::Notation;
use super::terms::{Action, Channel, Scope, SetSpelling, Term, TermId, Terms};
use super::word::is_number;
use crate::id::IndexSet;
use crate::text::display;

/// How tightly an operator binds, loosest first. A term is bracketed where it stands in a place
/// that asks for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sum,
    Par,
    Prefix,
    Scope,
}

impl Binding {
    /// A parallel inside a sum needs no brackets, but readers and other tools disagree on that.
    pub const SUMMAND: Self = Self::Prefix;
    pub const LEFT: Self = Self::Prefix;
    pub const RIGHT: Self = Self::Par;

    pub fn of(term: &Term) -> Self {
        match term {
            Term::Sum(_) => Self::Sum,
            Term::Par(..) => Self::Par,
            Term::Prefix(..) => Self::Prefix,
            Term::Nil | Term::Constant(_) | Term::Scope(..) => Self::Scope,
        }
    }
}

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
    pub fn action(self, action: Action) -> impl Display {
        display(move |f| match action {
            Action::Tau => f.write_str(self.notation.pick("tau", "τ")),
            Action::Plain(channel) if !self.terms.never_sent.contains(&channel) => {
                write!(f, "%{}", self.terms.channels[channel])
            }
            Action::In(channel) | Action::Plain(channel) => {
                f.write_str(&self.terms.channels[channel])
            }
            Action::Out(channel) => write!(f, "'{}", self.terms.channels[channel]),
        })
    }

    pub fn term(self, term: TermId) -> impl Display {
        self.operand(term, Binding::Sum)
    }

    /// `term`, bracketed unless it binds at least as tightly as `place` asks.
    pub fn operand(self, term: TermId, place: Binding) -> impl Display {
        display(move |f| self.write(f, term, place))
    }

    /// A scope as it was written: `\L`, `\a`, `\{a,b}`, `[b/a]`.
    pub fn scope(self, scope: Scope) -> impl Display {
        display(move |f| {
            let Scope::Restriction(set) = scope else { return self.scope_in_full(scope).fmt(f) };
            let members = self.terms.members(set);
            match (&self.terms.sets[set], members.first()) {
                // After a backslash, a name in upper case is a set and one in lower case a channel.
                (SetSpelling::Named(name), _) if name.starts_with(char::is_uppercase) => {
                    write!(f, "\\{name}")
                }
                (_, Some(&only))
                    if members.len() == 1
                        && !self.terms.channels[only].starts_with(char::is_uppercase) =>
                {
                    write!(f, "\\{}", self.terms.channels[only])
                }
                _ => self.scope_in_full(scope).fmt(f),
            }
        })
    }

    /// A scope with its set spelled out: `\{a}`, `[b/a]`.
    pub fn scope_in_full(self, scope: Scope) -> impl Display {
        display(move |f| match scope {
            Scope::Restriction(set) => write!(f, "\\{}", self.channels(self.terms.members(set))),
            Scope::Relabelling(relabelling) => {
                f.write_char('[')?;
                for (position, &(old, new)) in self.terms.renamings(relabelling).iter().enumerate()
                {
                    let lead = if position == 0 { "" } else { "," };
                    write!(f, "{lead}{}/{}", self.action(new), self.terms.channels[old])?;
                }
                f.write_char(']')
            }
        })
    }

    /// The sets and constants that make `roots` and `scopes` a model by themselves, one
    /// definition an item.
    pub fn definitions(
        self,
        roots: impl IntoIterator<Item = TermId>,
        scopes: impl IntoIterator<Item = Scope>,
    ) -> Vec<String> {
        let mut scopes: IndexSet<Scope> = scopes.into_iter().collect();
        let mut constants = Vec::new();
        for term in self.terms.reachable(roots) {
            match self.terms[term] {
                Term::Scope(scope, _) => drop(scopes.insert(scope)),
                Term::Constant(constant) => constants.push(&self.terms.constants[constant]),
                _ => {}
            }
        }
        let sets = scopes.into_iter().filter_map(|scope| {
            let Scope::Restriction(set) = scope else { return None };
            let SetSpelling::Named(name) = &self.terms.sets[set] else { return None };
            let members = self.channels(self.terms.members(set));
            name.starts_with(char::is_uppercase).then(|| format!("set {name} = {members};"))
        });
        let constants = constants.into_iter().filter_map(|definition| {
            let keyword =
                if definition.name.starts_with(char::is_uppercase) { "" } else { "process " };
            Some(format!("{keyword}{} = {};", definition.name, self.term(definition.body?)))
        });
        let mut definitions = Vec::from_iter(sets.chain(constants));
        // A number is read as a channel only once a set has declared it.
        let numbers = self.terms.channels.iter().filter(|(_, name)| is_number(name));
        let numbers = IndexSet::from_iter(numbers.map(|(channel, _)| channel));
        if !numbers.is_empty() {
            let mut lead = "set Numbers".to_owned();
            while definitions.iter().any(|definition| definition.starts_with(&lead)) {
                lead.push('_');
            }
            definitions.insert(0, format!("{lead} = {};", self.channels(&numbers)));
        }
        let names = self.terms.channels.iter().map(|(_, name)| name.as_str());
        let capitals = Vec::from_iter(names.filter(|name| name.starts_with(char::is_uppercase)));
        if !capitals.is_empty() {
            definitions.insert(0, format!("action {};", capitals.join(", ")));
        }
        // Without any definition, a term that holds `a!` would be taken for pseuCo.
        let marked = self.terms.channels.iter().find(|(_, name)| name.contains(['!', '?']));
        let has_none = !definitions.iter().any(|definition| definition.contains('='));
        if let (true, Some((_, name))) = (has_none, marked) {
            definitions.push(format!("set Names = {{{name}}};"));
        }
        definitions
    }

    fn channels(self, channels: &IndexSet<Channel>) -> String {
        let names: Vec<&str> = channels.iter().map(|&c| self.terms.channels[c].as_str()).collect();
        format!("{{{}}}", names.join(","))
    }

    fn write(self, f: &mut fmt::Formatter, term: TermId, place: Binding) -> fmt::Result {
        enum Next<'a> {
            Term(TermId, Binding),
            Summands(&'a [TermId]),
            Text(&'static str),
            Scope(Scope),
        }
        let mut pending = vec![Next::Term(term, place)];
        while let Some(next) = pending.pop() {
            let (term, place) = match next {
                Next::Term(term, place) => (&self.terms[term], place),
                Next::Summands([]) => continue,
                Next::Summands([first, others @ ..]) => {
                    if !others.is_empty() {
                        pending.extend([Next::Summands(others), Next::Text(" + ")]);
                    }
                    (&self.terms[*first], Binding::SUMMAND)
                }
                Next::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
                Next::Scope(scope) => {
                    self.scope(scope).fmt(f)?;
                    continue;
                }
            };
            if Binding::of(term) < place {
                f.write_char('(')?;
                pending.push(Next::Text(")"));
            }
            match term {
                Term::Nil => f.write_char('0')?,
                Term::Constant(constant) => f.write_str(&self.terms.constants[*constant].name)?,
                Term::Prefix(action, then) => {
                    write!(f, "{}.", self.action(*action))?;
                    pending.push(Next::Term(*then, Binding::Prefix));
                }
                Term::Sum(summands) => pending.push(Next::Summands(summands)),
                Term::Par(left, right) => pending.extend([
                    Next::Term(*right, Binding::RIGHT),
                    Next::Text(" | "),
                    Next::Term(*left, Binding::LEFT),
                ]),
                Term::Scope(scope, inner) => {
                    pending.extend([Next::Scope(*scope), Next::Term(*inner, Binding::Scope)]);
                }
            }
        }
        Ok(())
    }
}
