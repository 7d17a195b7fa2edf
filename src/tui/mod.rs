//! The simulator's screen.
//!
//! [`App`] holds the state and turns events into changes, with no I/O. `screen` draws it, one
//! file a pane and one a view. Only `terminal` and `disk` touch the outside world.

mod app;
mod bars;
mod dialog;
mod document;
mod editor;
mod files;
mod game;
mod goal;
mod help;
mod input;
mod keys;
mod lesson;
mod open;
mod panes;
mod picker;
mod request;
mod rich;
mod screen;
mod session;
mod settings;
mod stepping;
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
