//! From a user's text to what the paper starts from: a CCS process, a state of RCCS, or a net.
//!
//! Start with `program.rs`. A `Source` is parsed into a [`Program`]. Choosing one of its processes
//! gives a [`Model`], in which every name is defined and all recursion is guarded.
//!
//! A process is read in four steps.
//!
//! 1. `syntax` tells which tool's syntax the text is in.
//! 2. That syntax's reader (`ccs`, `cwbnc`, `pseuco`, `pifra` or `revccs`) gets a flat list of tokens from
//!    its grammar in `grammar/`.
//! 3. `build` pairs the brackets and applies the operators. It fills a `Draft` with terms.
//! 4. `program` checks what the chosen process uses.
//!
//! **To add an operator**, see `Builder::reduce` in `build.rs`.
//!
//! `pnml` reads nets, `aut` transition systems and `formula` formulas. `questions`, `properties`
//! and `caal` find the questions in a file. `diagnosis`, `expected` and `slips` only give advice,
//! and never change what is accepted.

mod assignment;
pub mod aut;
mod build;
mod caal;
mod capture;
mod ccs;
mod channel_uses;
mod comment;
mod cwbnc;
mod declarations;
mod diagnosis;
mod draft;
mod edition;
pub mod examples;
mod expected;
mod expression;
mod formula;
mod numerals;
mod pairs;
mod passing;
mod pifra;
mod pifra_grammar;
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

pub use assignment::ConstAssignment;
pub use caal::{CcsText, Project};
pub use edition::Edition;
#[cfg(test)]
pub use formula::read_formula;
pub use formula::{Vocabulary, for_model, read_formula_in};
pub use pnml::EXTENSION_VERSION;
pub use program::{Given, GivenError, Model, ModelError, Program};
pub use properties::{Properties, read_properties, read_stored, typed_formula};
pub use state::{Form, Part, PartId, Past};
pub use substring::Substring;
pub use syntax::Syntax;
