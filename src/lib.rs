//! A simulator for reversible CCS.
//!
//! A process becomes a reversible Petri net, as defined by Melgratti, Mezzina and Pinna in
//! *A truly concurrent semantics for reversible CCS* (LMCS 20(4:20), 2024). Its marking holds the
//! whole history, so any action can be undone once its consequences are.
//!
//! ```
//! use unravel_ccs::{ErrorKind, Simulator};
//!
//! let mut run = Simulator::open("a.b | 'a.c", None)?;
//! run.step("tau; b; c")?;
//! assert_eq!(run.process()?.as_deref(), Some("a[1].b[2].0 | 'a[1].c[3].0"));
//!
//! // b and c are concurrent, so b need not wait for c. The synchronisation must.
//! run.step("undo b")?;
//! let refusal = run.step("undo tau").unwrap_err();
//! assert_eq!(refusal.kind(), ErrorKind::Step);
//! assert_eq!(
//!     refusal.to_string(),
//!     "cannot undo tau: undo c [3] first, because it depends on this action"
//! );
//! # Ok::<(), unravel_ccs::Error>(())
//! ```
//!
//! [`explore`], [`check`] and [`compare`] search ahead from where a simulator stands.
//!
//! ```
//! use unravel_ccs::{Limits, Relation, Simulator, check, compare, explore};
//!
//! // Each takes one lock, and then wants the other's.
//! let model = r"A = 'x.'y.x.y.A; B = 'y.'x.y.x.B; X = x.'x.X; Y = y.'y.Y; (A | B | X | Y)\{x, y}";
//! let (mut locks, limits) = (Simulator::open(model, None)?, Limits::default());
//! assert_eq!(explore(&locks, limits)?.deadlocks, 1);
//!
//! // The evidence is steps. They lead to the deadlock, and an undo leads out of it.
//! let decision = check(&locks, "always not deadlock", limits)?;
//! assert_eq!(decision.holds, Some(false));
//! locks.step(&decision.steps.unwrap())?;
//! assert_eq!(check(&locks, "deadlock and <undo tau> not deadlock", limits)?.holds, Some(true));
//!
//! // Only undoing tells concurrency from interleaving.
//! let (p, q) = (Simulator::open("a | b", None)?, Simulator::open("a.b + b.a", None)?);
//! assert_eq!(compare(&p, &q, Relation::Strong, limits)?.holds, Some(true));
//! assert_eq!(compare(&p, &q, Relation::Fr, limits)?.holds, Some(false));
//! # Ok::<(), unravel_ccs::Error>(())
//! ```

#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, unused_imports, reason = "much serves only the commands")
)]

mod analysis;
mod api;
mod base;
mod engine;
mod export;
#[cfg(test)]
mod fuzz;
mod net;
mod rccs;
mod read;
mod syntax;
#[cfg(test)]
mod testing;
mod ui;
mod work;

pub use analysis::space::Deadlock;
pub use api::{Decision, Error, ErrorKind, Limits, Simulator, StateSpace, check, compare, explore};
pub use export::Enabled;
pub use net::Direction;
pub use syntax::logic::Relation;
#[cfg(not(target_family = "wasm"))]
pub use ui::cli::main;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use ui::cli::probe;
