//! The head of a `par (i:0..2) P` or a `sum (v:Vote) P`. `indexed` writes out the copies.

use std::fmt::{self, Display};

use super::expression::ValueVariable;
use super::range::Range;
use crate::base::halt::Mistake;
use crate::base::limit::Limit;
use crate::base::source::Span;
use crate::base::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Composition {
    Par,
    Sum,
}

/// The `par (i:0..n)` before a process.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Indexing {
    pub composition: Composition,
    pub variable: ValueVariable,
    pub range: Range,
}

impl Display for Indexing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let word = if self.composition == Composition::Par { "par" } else { "sum" };
        write!(f, "{word} ({}:{})", self.variable.name, self.range)
    }
}

impl Indexing {
    /// Why one without variables has not been written out.
    pub fn mistake(&self) -> (Mistake, Span) {
        let at = self.variable.at;
        let too_large = || (Mistake::Limit(quoted(&self.to_string()), Limit::Copies), at);
        self.range.checked_size(at).err().unwrap_or_else(too_large)
    }
}
