//! What becomes of the name of a channel that is passed to a definition.
//!
//! No name is ever renamed, so a restriction there captures it, as it does the names of constants.
//! That is valid, and draws a note. A variable of that name is refused, since the instance would
//! not read back. Where channels are passed, that variable gets a prime instead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::variables::{Passed, Variables};
use crate::base::id::{IndexMap, closure};
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::syntax::term::{Constant, Scope, Term, Terms};

/// A definition, and the position of one of its parameters.
type Slot = (Constant, usize);

/// The names that the text of one definition restricts, and those that its inputs and indices bind.
#[derive(Default)]
struct BoundNames<'a> {
    restricted: FxHashSet<&'a str>,
    received: FxHashSet<&'a str>,
}

impl Draft {
    /// Follows each channel's name through the calls that pass it on.
    pub fn check_captures(&mut self) -> Result<(), Fault> {
        /// Each name is followed by itself, which is quadratic at worst.
        const MOST_FOLLOWED: usize = 1_000_000;
        let terms = &self.terms;
        let ChannelFlow { given, passed_on } = ChannelFlow::of(terms, &self.variables);
        let reached = given.iter().flat_map(|(&(name, first), &at)| {
            let slots = closure([first], |slot| passed_on.get(&slot).cloned().unwrap_or_default());
            slots.into_iter().map(move |(constant, _)| (name, at, constant))
        });
        let mut bound = FxHashMap::default();
        let mut note = None;
        for (name, at, constant) in reached.take(MOST_FOLLOWED) {
            let names = bound.entry(constant).or_insert_with(|| bound_names(terms, constant));
            let arrives = |then: &str| {
                let definition = quoted(&terms.constants[constant].name);
                at.fault(format!("the channel {} is passed to {definition}, {then}", quoted(name)))
            };
            if names.received.contains(name) && !terms.passes_channels() {
                return Err(arrives("which has a variable with the same name")
                    .help("rename the channel or the variable"));
            }
            if names.restricted.contains(name) && note.is_none() {
                let help = "to keep the two channels apart, rename one, or give each an index, as \
                            in `link(n)`";
                note = Some(
                    arrives(
                        "which restricts the same name, so the passed channel is restricted too",
                    )
                    .help(help),
                );
            }
        }
        self.notes.extend(note);
        Ok(())
    }
}

/// What the calls of a file do with names.
#[derive(Default)]
struct ChannelFlow<'a> {
    /// Each name that is written for a parameter, and where that first happens.
    given: IndexMap<(&'a str, Slot), Span>,
    /// The parameters that each parameter is passed on to.
    passed_on: FxHashMap<Slot, Vec<Slot>>,
}

impl<'a> ChannelFlow<'a> {
    fn of(terms: &Terms, variables: &'a Variables) -> Self {
        let mut slots = FxHashMap::default();
        for constant in terms.constants.ids() {
            for (position, parameter) in terms.constants[constant].parameters.iter().enumerate() {
                slots.insert(&parameter.variable, (constant, position));
            }
        }
        let mut calls = Vec::from_iter(&variables.calls);
        calls.sort_unstable_by_key(|&(&start, _)| start);
        let mut flow = Self::default();
        for (_, call) in calls {
            for (position, argument) in call.arguments.iter().enumerate() {
                let to = (call.family, position);
                match argument {
                    Some(Passed::Variable(variable)) => {
                        if let Some(&from) = slots.get(variable) {
                            flow.passed_on.entry(from).or_default().push(to);
                        }
                    }
                    Some(Passed::Free(name, at)) => {
                        flow.given.entry((name, to)).or_insert(*at);
                    }
                    None => {}
                }
            }
        }
        flow
    }
}

fn bound_names(terms: &Terms, constant: Constant) -> BoundNames<'_> {
    let mut names = BoundNames::default();
    for term in closure(terms.constants[constant].body, |term| terms[term].operands().collect()) {
        match terms[term] {
            Term::Scope(Scope::Restriction(set), _) => {
                let plain =
                    terms.members(set).iter().filter(|&&member| terms.channels.is_plain(member));
                names.restricted.extend(plain.map(|&channel| &terms.channels[channel]));
            }
            Term::Prefix(action, _) => {
                if let Some(input) = terms.open_input(action) {
                    names.received.extend(input.binders().map(|(variable, _)| &*variable.name));
                }
            }
            Term::Indexed(ref indexing, _) => _ = names.received.insert(&indexing.variable.name),
            _ => {}
        }
    }
    names
}
