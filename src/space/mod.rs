//! State spaces, and a breadth-first search of any of them.

mod exploration;
mod markings;
mod normal;
mod processes;
mod skeleton;
mod state_space;
#[cfg(test)]
mod tests;

pub use exploration::{Exploration, Search, event_between, space};
pub use state_space::Space;
