//! The paper's theorems, checked on one model.
//!
//! Three semantics move in lockstep: the token game on the arcs, the rules of RCCS, and the engine
//! that users step. `exhaustive` takes them through every marking of a finite subnet.
//! Where that is not the whole net, `walk` takes them on seeded walks far past it. A net that
//! is run as its unfolding has no such subnet, and `folding` holds it against the file's own net.
//! `transactions` checks a theorem of Danos and Krivine on the same markings. A term that passes channels is
//! held against `early` instead of RCCS, and against the `axioms` of reversible computation.

mod arcs;
mod axioms;
mod early;
mod engine;
mod exhaustive;
mod extent;
mod folding;
mod prevention;
mod report;
mod rules;
#[cfg(test)]
mod tests;
mod transactions;
pub mod unravel;
mod walk;

#[cfg(test)]
pub use extent::exhaust;
pub use extent::{MOST_MARKINGS, QUICK_MARKINGS, is_checked_whole, verify};
pub use report::{Flaw, Property, Report, Standing, Verified, Violation, Walked};
