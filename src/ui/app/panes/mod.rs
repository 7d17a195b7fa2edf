//! The four panes: one state, seen four ways.
//!
//! A pane's cost depends on its room and the term's width, and not on the length of the history.

mod components;
mod folds;
pub mod frame;
mod marking;
pub mod memories;
mod pane;
mod process;
mod scene;
mod scroll;
pub mod strip;
mod tokens;
mod transitions;

pub use pane::draw_pane;
pub use process::{headed, process_window};
pub use scene::{Room, Scene};
pub use scroll::{Anchor, Scroll, Window};
