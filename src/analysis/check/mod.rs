//! Whether a formula holds of a run's marking, and why.
//!
//! A formula and a process make a game between a verifier and a refuter (Stirling's model-checking
//! game). `equations` has its rules, `product` finds its positions on the fly, `parity` says who
//! wins each, and `witness` reads the evidence off the winner's positions. `counter`
//! judges `at` and `count`.

mod channels;
mod counter;
mod decide;
mod equations;
mod frame;
mod parity;
mod product;
mod remarks;
#[cfg(test)]
mod tests;
mod witness;

pub use channels::named_channels;
pub use decide::{Finding, check, for_run, observation_for};
pub use remarks::{LabelCheck, no_synchronisation, remarks};
pub use witness::{Arrival, Leg};
