//! Reads formulas: ours and CAAL's, the Edinburgh Workbench's, and CWB-NC's.
//!
//! `tokens` turns what `grammar/formula.pest` finds into tokens that all three share, `macros`
//! expands the workbenches' props, and `build` makes the formula. `data` and `quantifiers` put in values.

mod advice;
mod build;
mod data;
mod grammar;
mod macros;
mod ours;
mod quantifiers;
#[cfg(test)]
mod tests;
mod tokens;
mod workbenches;

pub use data::Vocabulary;
pub use ours::{for_model, read_formula, read_formula_in, without_comments};
pub use workbenches::{WorkbenchAsk, WorkbenchReader};
