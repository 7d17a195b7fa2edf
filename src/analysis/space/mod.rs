//! State spaces: what can happen ahead of a run, with or without its history.
//!
//! [`Space`] is all that a search knows of a semantics. `processes` has Milner's rules, compiled
//! for speed, `counts` the plain token game of a file's net, and `markings` asks the engine. Tests
//! hold their edges against the net's. `transactions` has the graph of a process that backtracks, and
//! `channels` the states of one that passes channels.

mod channels;
mod counts;
mod exploration;
mod graph;
mod local;
mod markings;
mod mistake;
mod nearby;
mod normal;
mod offers;
mod partners;
mod possible;
mod processes;
mod replay;
mod runs;
mod skeleton;
mod state_space;
#[cfg(test)]
mod tests;
mod tour;
mod transactions;

pub use exploration::{Deadlock, Exploration, MOST_STATES, MOST_WAYS, growth, space_of};
pub use graph::{StageEnd, StateGraph};
pub use mistake::traced;
pub use nearby::{Locator, NearGraph, NearStep, Route};
pub use possible::possible_transactions;
pub use replay::{Replay, retake, take_events, take_named, take_retreat};
pub use runs::{RunClass, run_classes};
pub use state_space::{Edge, Holder, LabelPart, NamedStep, Observation, Space, StateText};
pub use tour::transitions;
