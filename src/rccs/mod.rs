//! Reversible CCS, and its bridges to the net.
//!
//! [`Calculus`] has the paper's rules. They share the syntax with the net and nothing else, so
//! they can be held against it. The bridges go both ways: `keyed` and `readback` read a term and
//! its memories from a marking; `ancestor` and `mu` find the net and the marking of a state.

mod ancestor;
mod derivation;
mod excerpt;
mod keyed;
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
