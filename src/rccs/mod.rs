//! Reversible CCS (RCCS): the calculus of the paper's section 2.1, and its bridges to the net.
//!
//! In RCCS each thread has a *memory*, a stack of what it has done. A step pushes on it, and an
//! undo pops. Start with `process.rs`, which has the syntax. Then read `rules.rs`, which has the
//! steps. The rules know no net, so `theorems` can hold the net against them.
//!
//! A run is a marking of the net, and keeps no term. Two bridges join the two (section 4.2):
//!
//! - From a marking to a term. `readback` reads the memories off it, and `keyed` reads a term with
//!   keys, as CCSK writes it.
//! - From a written state to a marking. `ancestor` finds the process that the state came from, `mu`
//!   finds the places that it marks, and `resume` makes a run of it. `channel_names` and
//!   `keyed_channels` find its fresh channels.
//!
//! `proof` gives the derivation of one step. For RCCS it comes from `excerpt` and `derivation`. For
//! CCSK and Milner's CCS it comes from `keyed_tree`, `keyed_rules` and `keyed_proof`.

mod ancestor;
mod channel_names;
mod derivation;
mod excerpt;
mod keyed;
mod keyed_channels;
mod keyed_proof;
mod keyed_rules;
mod keyed_tree;
mod mu;
mod print;
mod process;
mod proof;
pub mod readback;
mod resume;
mod rules;
#[cfg(test)]
mod tests;

pub use excerpt::{Abstraction, Excerpt};
pub use keyed::{Keyed, KeyedAtom, Subterm, keyed_operand, keyed_tokens};
pub use keyed_proof::Typography;
pub use mu::{Incoherent, Paths};
pub use print::{entry_text, indexed};
pub use process::{Calculus, Process};
pub use proof::{Proof, ProofSystem, Sequent, Stretch, Underived, repeated};
pub use readback::{Outline, Recorded, outline};
pub use resume::{StartError, resume};
pub use rules::{RccsStep, RccsSteps};
