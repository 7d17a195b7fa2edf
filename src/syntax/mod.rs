//! What can be written down: the processes of CCS and the memories of RCCS (the paper's section 2),
//! and the formulas and relations that ask about them. Nothing here takes a step or reads a file.
//!
//! Start with `Term` in `term/terms.rs`, which is the paper's grammar. `logic/formula.rs` is the
//! same for formulas.
//!
//! # Adding an operator
//!
//! Four parts of Unravel say how a model moves forward: the encoding into nets, the rules of RCCS,
//! the explorer of states, and the token game of a net from a file. None of them should have to
//! learn a new operator. Translate it into the old ones first, in one of two places.
//!
//! - **`Builder::reduce` in `read/build.rs`**, if the translation can be written out at once. That
//!   is the usual case. There `rec X. P` becomes a constant, and `when (b) P` an `if`.
//! - **`Terms::prepare` in `term/head.rs`**, if it is infinite, and so must be made bit by bit as a
//!   run reaches it. There the call `A(3)` gets its body.
//!
//! Each has a comment that lists the steps.

pub mod logic;
pub mod term;
