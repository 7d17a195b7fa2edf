//! The views beside the four panes. Each is live, and shares their selection.

mod all;
mod camera;
mod canvas;
mod causes;
mod net;
mod rule;
mod stage;
mod states;
#[cfg(test)]
mod tracing;

pub use all::Views;
