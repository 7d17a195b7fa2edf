//! The user's text: how its bytes are read, and how a message points into it.
//!
//! From here on a text is valid Unicode, and its lines end in `\n`.

mod decode;
mod diagnostic;
mod project;
mod texts;

pub use decode::ReadError;
pub use diagnostic::{Diagnostic, Fault, Source, Span};
pub use texts::Texts;
