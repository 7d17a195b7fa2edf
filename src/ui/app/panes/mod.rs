//! The four panes in their frames.

pub mod frame;
mod pane;
pub mod strip;

pub use pane::draw_pane;
