//! From text to a checked model, and back to text.
//!
//! A `Source` is parsed into a [`Program`]. Choosing one of its processes gives a [`Model`],
//! in which every name is defined and all recursion is guarded.

mod build;
mod caal;
mod capture;
mod ccs;
mod comment;
mod cwbnc;
mod diagnosis;
mod draft;
mod edition;
pub mod examples;
mod expected;
mod expression;
mod formula;
mod numerals;
mod pairs;
pub mod pnml;
mod program;
mod properties;
mod pseuco;
mod questions;
mod revccs;
mod slips;
mod state;
mod substring;
mod syntax;
#[cfg(test)]
mod tests;
mod values;
mod variables;
mod workbench;

pub use caal::{CcsText, Project};
pub use diagnosis::format_by_name;
pub use edition::Edition;
#[cfg(test)]
pub use formula::read_formula;
pub use pnml::EXTENSION_VERSION;
pub use program::{Model, ModelError, Program};
pub use properties::{Properties, read_properties, read_stored, typed_formula};
pub use state::{Form, Part, PartId};
pub use syntax::Syntax;
