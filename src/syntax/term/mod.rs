//! The terms of CCS and the memories of RCCS, and how they are printed.
//!
//! A term is an id into [`Terms`], which stores each once. Nothing here knows a net or a file.
//!
//! - `terms` and `memory` are the paper's two grammars.
//! - `head` finds what a term stands for. An operator that no reader can translate away goes there.
//! - `value`, `expression`, `range`, `declarations` and `channels` add values. `instance`, `input`
//!   and `indexed` translate them away.
//! - `fresh`, `binders` and `passing` make channels values.
//! - `same`, `finite`, `sort` and `prefixes` say what the text alone shows of a process.
//! - `print`, `tokens` and `notation` print, and `word` gives each name its one spelling.

mod adopt;
mod binders;
mod calls_of;
mod channels;
mod declarations;
mod expression;
mod finite;
mod footprint;
mod fresh;
mod head;
mod indexed;
mod indexing;
mod input;
mod instance;
mod memory;
mod notation;
mod passing;
mod prefixes;
mod print;
mod range;
mod same;
mod sort;
mod terms;
mod tokens;
pub mod value;
pub mod word;

pub use binders::BoundVariables;
pub use channels::{Argument, Channel, Family, Template, Usage};
pub use declarations::Declarations;
pub use expression::{Expression, Function, Instruction, ValueVariable};
pub use footprint::Instances;
pub use fresh::Serial;
pub use head::Unguarded;
pub use indexing::{Composition, Indexing};
pub use input::Domain;
pub use memory::{Choice, Entry, History, KeyName, Memories, Memory};
pub use notation::{Notation, Print, Printout, Sink, Typeface, as_binder, clipped, printed};
pub use prefixes::Prefixes;
pub use print::Printer;
pub use range::{Enumeration, Range};
pub use sort::Sort;
pub use terms::{
    Action, Call, Constant, Definition, Parameter, Scope, SetId, SetSpelling, Side, Term, TermId,
    Terms, Test,
};
pub use tokens::{BAR, Binding, PLUS, Syntactic, Token, print_tokens, tokens};
pub use value::{Matching, Value, Values};
pub use word::{Word, is_number};
