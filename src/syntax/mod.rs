//! From text to a checked model, and back to text.
//!
//! A [`Source`] is parsed into a [`Program`]. Choosing one of its processes gives a [`Model`],
//! in which every name is defined and all recursion is guarded.

mod build;
mod ccs;
mod comment;
mod cwbnc;
mod decode;
mod diagnostic;
mod dialect;
mod draft;
mod expected;
mod head;
mod memory;
pub mod pnml;
mod print;
mod program;
mod pseuco;
mod revccs;
mod slips;
mod sort;
pub mod state;
mod term;
#[cfg(test)]
mod tests;
pub mod word;
mod workbench;

pub use build::quoted;
pub use decode::ReadError;
pub use diagnostic::{Diagnostic, Fault, Source, Span};
pub use dialect::{Edition, Syntax};
pub use print::{Binding, Notation, Printer};
pub use program::{Model, ModelError, Program};
pub use term::{Action, Channel, Constant, Scope, Side, Term, TermId, Terms};
