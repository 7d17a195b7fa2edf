//! `par (i:0..2) P` and `sum (v:Vote) P`: one copy of P for each value.
//!
//! The copies are written out as soon as the bounds are known: when the model is read, or when a call
//! or an input gives the last value. So no semantics ever meets these operators.

use super::expression::Replacement;
use super::indexing::{Composition, Indexing};
use super::terms::{Term, TermId, Terms};
use crate::base::limit::Limit;

impl Terms {
    /// The copies of `body`, joined as `P | Q | R` or `P + Q + R` would be. `copied` counts the terms
    /// that are visited. Without known bounds, or past the limit on that count, the operator stays.
    pub fn indexed(&mut self, indexing: Indexing, body: TermId, copied: &mut usize) -> TermId {
        let Some(copies) = self.copies(&indexing, body, copied) else {
            return self.intern(Term::Indexed(indexing.into(), body));
        };
        if indexing.composition == Composition::Sum && copies.len() > 1 {
            return self.intern(Term::Sum(copies.into()));
        }
        let joined =
            copies.into_iter().rev().reduce(|right, left| self.intern(Term::Par(left, right)));
        joined.unwrap_or(self.nil())
    }

    /// It recurses through the operators that are nested in `body`, of which a reader allows few.
    fn copies(
        &mut self,
        indexing: &Indexing,
        body: TermId,
        copied: &mut usize,
    ) -> Option<Vec<TermId>> {
        Limit::Copies.check(indexing.range.size()?).ok()?;
        let copy = |value| {
            Limit::Copies.check(*copied).ok()?;
            Some(self.replace(
                body,
                Replacement::Variables(&[(&indexing.variable, &value)]),
                copied,
            ))
        };
        indexing.range.values().map(copy).collect()
    }
}
