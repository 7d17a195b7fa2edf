//! What a term is once constants are unfolded and sums flattened.
//!
//! The paper's processes are infinite regular trees, in which a constant leaves no trace. The
//! *head* of a term is the root of that tree. It exists exactly when recursion is guarded.

use rustc_hash::FxHashSet;

use super::terms::{Constant, Head, Term, TermId, Terms, Width};
use crate::id::IndexSet;

/// Constants that lead back to the first of them without passing a prefix.
#[derive(Debug)]
pub struct Unguarded(pub Vec<Constant>);

impl Terms {
    /// The term that `term` stands for: never a sum of fewer than two summands, nor a constant that
    /// is no placeholder.
    pub fn head(&self, term: TermId) -> TermId {
        self.known_head(term).map_or(term, |head| head.term)
    }

    pub fn width(&self, term: TermId) -> Width {
        self.known_head(term).map(|head| head.width).unwrap_or_default()
    }

    /// The summands of `term`, flattened through brackets and constants, without those that are
    /// `0`. A term that is no sum is its own only summand.
    pub fn summands(&self, term: TermId) -> Vec<TermId> {
        let (mut summands, mut pending) = (Vec::new(), vec![term]);
        while let Some(next) = pending.pop() {
            match &self[self.head(next)] {
                Term::Nil => {}
                Term::Sum(members) => pending.extend(members.iter().rev()),
                _ => summands.push(next),
            }
        }
        summands
    }

    /// Adds a term whose parts are already checked.
    pub fn add(&mut self, term: Term) -> TermId {
        let id = self.intern(term);
        self.heads.grow(self.len());
        self.heads[id] = Some(self.head_from_parts(id));
        id
    }

    /// Adds the sum of any number of checked terms.
    pub fn add_sum(&mut self, summands: &[TermId]) -> TermId {
        match summands {
            [] => self.add(Term::Nil),
            [only] => *only,
            _ => self.add(Term::Sum(summands.into())),
        }
    }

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
            let (one, other) = (self.head(one), self.head(other));
            if one == other || !assumed.insert((one, other)) {
                continue;
            }
            match (&self[one], &self[other]) {
                (Term::Prefix(a, p), Term::Prefix(b, q)) if a == b => pending.push((*p, *q)),
                (Term::Par(p, q), Term::Par(r, s)) => pending.extend([(*p, *r), (*q, *s)]),
                (Term::Scope(f, p), Term::Scope(g, q)) if self.same_scope(*f, *g) => {
                    pending.push((*p, *q));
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
        }
        true
    }

    /// Finds the head of every term that `roots` lead to, by a depth-first search that stops at
    /// prefixes. A term that is met on its own path is unguarded. Each term is entered once.
    pub fn settle(&mut self, roots: impl IntoIterator<Item = TermId>) -> Result<(), Unguarded> {
        enum Descent {
            Enter(TermId),
            Leave(TermId),
        }
        self.heads.grow(self.len());
        let mut visits: Vec<Descent> =
            self.reachable(roots).into_iter().rev().map(Descent::Enter).collect();
        let mut path = IndexSet::default();
        while let Some(visit) = visits.pop() {
            match visit {
                Descent::Enter(term) if self.heads[term].is_some() => {}
                Descent::Enter(term) => {
                    let (position, new) = path.insert_full(term);
                    if !new {
                        return Err(Unguarded(self.constants_among(path.iter().skip(position))));
                    }
                    visits.push(Descent::Leave(term));
                    if !matches!(self[term], Term::Prefix(..)) {
                        visits.extend(self.parts(term).rev().map(Descent::Enter));
                    }
                }
                Descent::Leave(term) => {
                    path.pop();
                    self.heads[term] = Some(self.head_from_parts(term));
                }
            }
        }
        Ok(())
    }

    fn constants_among<'a>(&self, terms: impl Iterator<Item = &'a TermId>) -> Vec<Constant> {
        terms.filter_map(|&term| self.as_constant(term)).collect()
    }

    pub fn as_constant(&self, term: TermId) -> Option<Constant> {
        match self[term] {
            Term::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    fn known_head(&self, term: TermId) -> Option<Head> {
        self.heads.get(term).copied().flatten()
    }

    fn head_from_parts(&self, term: TermId) -> Head {
        let nil = Head { term: self.nil(), width: Width { prefixes: 0, places: 1 } };
        let mut parts: Vec<Head> = match self[term] {
            Term::Prefix(..) => return Head { term, width: Width { prefixes: 1, places: 1 } },
            Term::Constant(own) if self.placeholders.contains(&own) => return Head { term, ..nil },
            _ => self.parts(term).map(|part| self.known_head(part).unwrap_or(nil)).collect(),
        };
        if !matches!(self[term], Term::Par(..) | Term::Scope(..)) {
            parts.retain(|part| part.term != nil.term);
            if parts.len() < 2 {
                return parts.pop().unwrap_or(nil);
            }
        }
        let width = parts.iter().fold(Width::default(), |sum, part| Width {
            prefixes: sum.prefixes.saturating_add(part.width.prefixes),
            places: sum.places.saturating_add(part.width.places),
        });
        Head { term, width }
    }
}
