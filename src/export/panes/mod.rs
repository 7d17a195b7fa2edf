//! The four panes: one state, seen four ways.
//!
//! `rows` says what each pane lists. `text` spells that in full, for `unravel run`. `window` fits it
//! to a room on a screen, with a file for each pane. There a pane's cost depends on its room, the
//! term's width and how far the user has scrolled, and not on the length of the history.

mod components;
mod folds;
mod marking;
mod memories;
mod process;
mod rows;
mod scene;
mod scroll;
mod strip;
mod text;
mod tokens;
mod transitions;
mod window;

pub use memories::memory_binding;
pub use process::headed;
pub use rows::fitting_naming;
pub use scene::{Room, Scene};
pub use scroll::{Anchor, Motion, Scroll, Window, cursor, number};
pub use strip::strip;
pub use text::Panes;
pub use window::{title, window, without_term};
