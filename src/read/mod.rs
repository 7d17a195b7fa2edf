//! From text to a checked model, and back to text.
//!
//! A `Source` is parsed into a [`Program`]. Choosing one of its processes gives a [`Model`],
//! in which every name is defined and all recursion is guarded.

mod build;
mod ccs;
mod comment;
mod cwbnc;
mod draft;
mod edition;
mod expected;
mod pairs;
pub mod pnml;
mod program;
mod pseuco;
mod revccs;
mod slips;
mod state;
mod syntax;
#[cfg(test)]
mod tests;
mod workbench;

pub use edition::Edition;
pub use pnml::EXTENSION_VERSION;
pub use program::{Model, ModelError, Program};
pub use state::{Form, Part, PartId};
pub use syntax::Syntax;
