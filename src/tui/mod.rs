//! The simulator's screen.
//!
//! [`App`] holds the state and turns events into changes, with no I/O. `screen` draws it, one
//! file a pane and one a view. Only `terminal` and `disk` touch the outside world.

mod app;
mod bars;
mod dialog;
mod editor;
mod files;
mod game;
mod goal;
mod help;
pub mod keys;
mod lesson;
mod panes;
mod picker;
mod rich;
mod screen;
mod session;
mod stepping;
#[cfg(test)]
mod tests;
mod theme;
mod views;

pub use app::{App, Effect, Prelude};
pub use files::Document;
pub use theme::{Colour, Look};
