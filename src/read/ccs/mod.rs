//! Reads `grammar/ccs.pest`: our own syntax, and that of CAAL and the Edinburgh Workbench.
//!
//! `file` reads the statements, `process` a term, and `memory` the memories of a state.

mod advice;
mod file;
mod grammar;
mod memory;
mod process;

pub use file::read_ccs;
