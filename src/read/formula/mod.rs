//! Reads formulas: ours and CAAL's, the Edinburgh Workbench's, and CWB-NC's.
//!
//! `tokens` turns what `grammar/formula.pest` finds into tokens that all three share, `macros`
//! expands the workbenches' props, and `build` makes the formula.

mod advice;
mod build;
mod grammar;
mod macros;
mod ours;
#[cfg(test)]
mod tests;
mod tokens;
mod workbenches;

pub use ours::read_formula;
pub use workbenches::{WorkbenchAsk, WorkbenchReader};
