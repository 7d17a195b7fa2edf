//! What becomes of the name of a channel that is passed to a definition.
//!
//! No name is ever renamed, so a restriction there captures it, as it does the names of constants.
//! That is valid, and draws a note. A variable of that name is refused, since the instance would
//! not read back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::variables::Passed;
use crate::base::id::{IndexMap, closure};
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::syntax::term::{Constant, Scope, Term, Terms};

/// A definition, and the position of one of its parameters.
type Slot = (Constant, usize);

/// The names that the text of one definition restricts, and those that its inputs bind.
#[derive(Default)]
struct BoundNames<'a> {
    restricted: FxHashSet<&'a str>,
    received: FxHashSet<&'a str>,
}

impl Draft {
    pub fn check_captures(&mut self) -> Result<(), Fault> {
        /// Each name is followed by itself, which is quadratic at worst.
        const MOST_FOLLOWED: usize = 1_000_000;
        let (terms, mut slots) = (&self.terms, FxHashMap::default());
        for constant in terms.constants.ids() {
            let parameters = terms.constants[constant].parameters.iter().enumerate();
            slots.extend(parameters.map(|(position, own)| (&own.variable, (constant, position))));
        }
        let mut calls = Vec::from_iter(&self.variables.calls);
        calls.sort_unstable_by_key(|&(&start, _)| start);
        let mut passed_on = FxHashMap::<Slot, Vec<Slot>>::default();
        let mut given = IndexMap::<(&str, Slot), Span>::default();
        for (_, call) in calls {
            for (position, argument) in call.arguments.iter().enumerate() {
                let to = (call.family, position);
                match argument {
                    Some(Passed::Variable(own)) => slots
                        .get(own)
                        .iter()
                        .for_each(|&&from| passed_on.entry(from).or_default().push(to)),
                    Some(Passed::Free(name, at)) => drop(given.entry((name, to)).or_insert(*at)),
                    None => {}
                }
            }
        }
        let reached = given.iter().flat_map(|(&(name, slot), &at)| {
            let all = closure([slot], |own| passed_on.get(&own).cloned().unwrap_or_default());
            all.into_iter().map(move |(constant, _)| (name, at, constant))
        });
        let (mut bound, mut note) = (FxHashMap::default(), None);
        for (name, at, constant) in reached.take(MOST_FOLLOWED) {
            let names = bound.entry(constant).or_insert_with(|| bound_names(terms, constant));
            let arrives = |then: &str| {
                let definition = quoted(&terms.constants[constant].name);
                at.fault(format!("the channel {} comes to {definition}, {then}", quoted(name)))
            };
            if names.received.contains(name) {
                return Err(
                    arrives("which has a variable of that name").help("rename one of the two")
                );
            } else if names.restricted.contains(name) && note.is_none() {
                let help = "a restriction makes no new name; tell the copies apart by a value, as in `link(n)`";
                note = Some(arrives("whose own restriction then captures it").help(help));
            }
        }
        self.notes.extend(note);
        Ok(())
    }
}

fn bound_names(terms: &Terms, constant: Constant) -> BoundNames<'_> {
    let mut names = BoundNames::default();
    for term in closure(terms.constants[constant].body, |own| terms[own].operands().collect()) {
        match terms[term] {
            Term::Scope(Scope::Restriction(set), _) => {
                let plain =
                    terms.members(set).iter().filter(|&&own| terms.channels.message(own).is_none());
                names.restricted.extend(plain.map(|&own| &terms.channels[own]));
            }
            Term::Prefix(action, _) => {
                let binders = terms.open_input(action).into_iter().flat_map(|own| own.binders());
                names.received.extend(binders.map(|own| &*own.0.name));
            }
            _ => {}
        }
    }
    names
}
