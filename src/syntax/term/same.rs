//! Whether two terms stand for the same infinite tree, however each is written.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::expression::{Instruction, ValueVariable};
use super::fresh::Serial;
use super::notation::Notation;
use super::terms::{Term, TermId, Terms};
use super::value::Value;
use crate::base::id::IndexSet;

#[derive(Clone, Copy)]
enum VariableNaming {
    ByPosition,
    /// Without the primes that keep it from capturing a channel.
    AsWritten,
}

impl Terms {
    /// Whether two terms unfold to the same tree. It is coinductive: a pair that has been met is
    /// assumed to be the same. There are finitely many pairs, so it ends, and at worst it is
    /// quadratic.
    pub fn same(&self, one: TermId, other: TermId) -> bool {
        if one == other {
            return true;
        }
        let mut assumed = FxHashSet::default();
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            if !self.starts_alike((one, other), &mut assumed, &mut pending) {
                return false;
            }
        }
        true
    }

    /// The same for terms that may not have been reached yet. Instances can differ for ever without
    /// showing it, so it says no once it has made many more than both terms have parts.
    pub fn same_when_reached(&mut self, one: TermId, other: TermId) -> bool {
        let most = 10_000 + 4 * self.len();
        let mut assumed = FxHashSet::default();
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            if one != other {
                let _ = self.reach(one).and(self.reach(other));
                let heads = (self.head(one), self.head(other));
                if let Some(is_alike) = self.binds_alike(heads, &mut assumed, &mut pending) {
                    if is_alike && self.len() <= most {
                        continue;
                    }
                    return false;
                }
            }
            if self.len() > most || !self.starts_alike((one, other), &mut assumed, &mut pending) {
                return false;
            }
        }
        true
    }

    /// The same as `starts_alike`, for heads that bind channels. There the names of the variables do not
    /// count, since a printed state may have changed them. `None` for any other heads.
    fn binds_alike(
        &mut self,
        (one, other): (TermId, TermId),
        assumed: &mut FxHashSet<(TermId, TermId)>,
        pending: &mut Vec<(TermId, TermId)>,
    ) -> Option<bool> {
        match (&self[one], &self[other]) {
            (Term::New(these, _), Term::New(those, _)) if these.len() == those.len() => {
                let count = these.len();
                let held = &self.channels_in(one) | &self.channels_in(other);
                let unused = (0..).map(|number| {
                    Value::fresh(&format!("#{number}").into(), Serial::StandIn(number))
                });
                let channels =
                    Vec::from_iter(unused.filter(|channel| !held.contains(channel)).take(count));
                if assumed.insert((one, other)) {
                    pending.push((self.enter(one, &channels), self.enter(other, &channels)));
                }
                Some(true)
            }
            (&Term::Prefix(action, _), _)
                if self.passes_channels() && self.open_input(action).is_some() =>
            {
                // In the head of `!a(x).P` one variable is bound twice. Written out, it is two of one name.
                let mut text = |term, naming| self.with_names(term, naming);
                let namings = [VariableNaming::ByPosition, VariableNaming::AsWritten];
                Some(namings.into_iter().any(|naming| text(one, naming) == text(other, naming)))
            }
            _ => None,
        }
    }

    /// The text of `term`, with other names for its variables.
    fn with_names(&mut self, term: TermId, naming: VariableNaming) -> String {
        let met = RefCell::new(IndexSet::default());
        let renamed = self.rewrite(term, &|old| {
            let &Instruction::Variable(ValueVariable { ref name, at }) = old else { return None };
            let name = match naming {
                VariableNaming::ByPosition => format!("${}", met.borrow_mut().insert_full(at).0),
                VariableNaming::AsWritten => format!("${}", name.trim_end_matches('\'')),
            };
            Some(Instruction::Variable(ValueVariable { name: name.into(), at }))
        });
        self.print(Notation::Ascii).term(renamed).to_string()
    }

    /// Whether two heads have the same operator. The pairs of their operands go on `pending`.
    fn starts_alike(
        &self,
        (one, other): (TermId, TermId),
        assumed: &mut FxHashSet<(TermId, TermId)>,
        pending: &mut Vec<(TermId, TermId)>,
    ) -> bool {
        let (one, other) = (self.head(one), self.head(other));
        if one == other || !assumed.insert((one, other)) {
            return true;
        }
        let text = |term| self.print(Notation::Ascii).term(term).to_string();
        match (&self[one], &self[other]) {
            // A variable belongs to one place of the text, so what has one is compared as it
            // prints.
            (Term::Prefix(a, _), _)
                if a.channel().is_some_and(|channel| self.channels.template(channel).is_some()) =>
            {
                return text(one) == text(other);
            }
            (Term::If(..) | Term::Indexed(..) | Term::New(..) | Term::Constant(_), _) => {
                return text(one) == text(other);
            }
            (Term::Prefix(a, p), Term::Prefix(b, q)) if a == b => pending.push((*p, *q)),
            (Term::Par(p, q), Term::Par(r, s)) => pending.extend([(*p, *r), (*q, *s)]),
            (Term::Scope(f, p), Term::Scope(g, q)) if self.same_scope(*f, *g) => {
                pending.push((*p, *q))
            }
            (Term::Sum(_), Term::Sum(_)) => {
                let (these, those) = (self.summands(one), self.summands(other));
                if these.len() != those.len() {
                    return false;
                }
                pending.extend(these.into_iter().zip(those));
            }
            _ => return false,
        }
        true
    }
}
