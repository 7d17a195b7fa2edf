//! What can be said of all runs of a model, where the engine follows only one.
//!
//! Start with `space/exploration.rs`, which finds the states ahead of a run one by one.
//!
//! - [`space`] has the state spaces. A *state* is a process of CCS (the paper's section 2), and has
//!   no history. A *marking* of the reversible net (section 4) also holds all that was done.
//! - [`check`] decides whether a formula holds, and [`compare`] whether two processes are
//!   equivalent. Each plays a game, and the winner's strategy is the evidence.
//! - [`events`] finds a net's events, and says which cause, exclude or prevent which.
//! - [`verify`] checks the paper's definitions (section 3) and theorems (section 4.3) on one model.
//!
//! A model may have infinitely many states, so each search has a budget. One that is cut short says
//! why. It gives a verdict only if no state that it has missed could change that verdict.

pub mod check;
pub mod compare;
pub mod events;
pub mod space;
pub mod verify;
