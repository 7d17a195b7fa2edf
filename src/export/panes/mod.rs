//! The four panes: one state, seen four ways.
//!
//! A pane's cost depends on its room and the term's width, and not on the length of the history.

pub mod components;
pub mod folds;
pub mod marking;
pub mod memories;
pub mod process;
mod scene;
mod scroll;
pub mod tokens;
pub mod transitions;

pub use process::{headed, process_window};
pub use scene::{Room, Scene};
pub use scroll::{Anchor, Motion, Scroll, Window, cursor, number};
