//! The simulator's screen.
//!
//! [`App`] holds the state and turns events into changes, with no I/O. `screen` draws it, one
//! file a pane. Only `terminal` touches the outside world.

mod app;
mod bars;
mod help;
mod keys;
mod panes;
mod picker;
mod rich;
mod screen;
mod session;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

pub use app::App;
pub use terminal::run;
pub use theme::{Colour, Look};
