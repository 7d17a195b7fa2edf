//! The user's text: how its bytes are read, and how a message points into it.

mod decode;
mod diagnostic;
mod project;

pub use decode::ReadError;
pub use diagnostic::{Diagnostic, Fault, Source, Span};
