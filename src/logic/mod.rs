//! What can be asked of a process: formulas, relations, and the questions that a file holds.
//!
//! Nothing here decides anything. `check` decides formulas, and `compare` relations.

mod relation;

pub use relation::Relation;
