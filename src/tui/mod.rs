//! The simulator's screen.
//!
//! [`App`] holds the state and turns events into changes, with no I/O. `screen` draws it, one
//! file a pane and one a view. Only `terminal` and `disk` touch the outside world.

mod app;
mod bars;
mod document;
mod files;
mod goal;
mod input;
mod keys;
mod modes;
mod open;
mod panes;
mod request;
mod rich;
mod screen;
mod session;
mod settings;
mod target;
#[cfg(test)]
mod tests;
mod theme;
mod views;

pub use app::App;
pub use document::Document;
pub use input::Input;
pub use keys::{Command, Keystroke};
pub use open::Prelude;
pub use request::{Effect, Request};
pub use theme::{Colour, Look};
