//! The terms of CCS and RCCS, and the formulas about them.

pub mod logic;
pub mod term;
