//! The bundle event structure of a net, with the prevention relation for undoing.
//!
//! The paper's conclusion sketches it for an unravel net. Any other net has that of its unfolding,
//! of which `prefix` builds the start. `live` finds the transitions that can ever fire, and
//! `structure` reads the relations off their arcs.

mod live;
mod prefix;
mod structure;
#[cfg(test)]
mod tests;

pub use prefix::unfolding;
pub use structure::{Bundle, EventStructure, Relations, at_usual_depth};
