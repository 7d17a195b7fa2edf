//! A state as it was written: a term with keys or memories in it.
//!
//! Nothing here says that a run reaches it. `rccs::ancestor` finds that out.

use rustc_hash::FxHashMap;

use crate::base::id::{Table, id};
use crate::base::source::Span;
use crate::syntax::term::{Action, KeyName, Memories, Memory, Scope, TermId, ValueVariable};

id!(PartId);

/// A term, and the part of the state that it is, if it has a key or a memory inside.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// The term with its keys and memories erased.
    pub term: TermId,
    pub past: Option<PartId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    Prefix(Action, Option<KeyName>, Part),
    Sum(Vec<Part>),
    Par(Part, Part),
    Scope(Scope, Part),
    New(Box<[ValueVariable]>, Part),
    /// The summand of an open input that has happened, and that input.
    Received(Part, TermId),
    /// m ▷ P
    Monitored(Memory, Part),
}

impl Form {
    pub fn parts(&self) -> Vec<Part> {
        match self {
            Self::Prefix(.., inner)
            | Self::Scope(_, inner)
            | Self::New(_, inner)
            | Self::Received(inner, _)
            | Self::Monitored(_, inner) => {
                vec![*inner]
            }
            Self::Sum(summands) => summands.clone(),
            Self::Par(left, right) => vec![*left, *right],
        }
    }
}

/// The forms and memories that the parts of a written state refer to.
#[derive(Clone, Debug, Default)]
pub struct Past {
    pub forms: Table<PartId, Form>,
    pub memories: Memories,
    /// The keys that stand after each key's `after`.
    pub openers: FxHashMap<KeyName, Vec<KeyName>>,
}
