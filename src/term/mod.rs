//! The terms of CCS and the memories of RCCS, and how they are printed.
//!
//! A term is an id into [`Terms`], which stores each once. Nothing here knows a net or a file.

mod head;
mod memory;
mod notation;
mod print;
mod sort;
mod terms;
mod tokens;
pub mod word;

pub use head::Unguarded;
pub use memory::{Choice, Entry, History, KeyName, Memories, Memory};
pub use notation::{Notation, Print, Printout, Sink, Typeface, clipped, printed};
pub use print::Printer;
pub use sort::Sort;
pub use terms::{
    Action, Channel, Constant, Definition, Scope, SetId, SetSpelling, Side, Term, TermId, Terms,
};
pub use tokens::{BAR, Binding, PLUS, Syntactic, Token, print_tokens, tokens};
pub use word::{Word, is_number};
