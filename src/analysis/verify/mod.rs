//! The paper's theorems, checked on one model.

mod arcs;
mod exhaustive;
mod witness;

pub(super) use exhaustive::check;
pub use exhaustive::{Flaw, Property, Report, Violation, verify};
