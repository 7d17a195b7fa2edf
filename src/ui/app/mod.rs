//! The simulator's screen, without input or output of its own.
//!
//! A front end gives [`App`] each [`Input`], does the [`Effect`] that comes back, and has it draw
//! into a buffer of cells. `app` routes the input to one of the `modes`; `screen` lays out the
//! `panes` and `views`.

mod answer;
mod application;
mod asking;
mod bars;
mod body;
mod cells;
mod describe;
mod destinations;
mod document;
mod drafts;
mod files;
mod front_end;
mod goal;
mod grid;
mod handover;
mod input;
mod job;
mod keys;
mod link;
mod modes;
mod navigation;
mod open;
mod paint;
mod panel;
mod panes;
mod question_view;
mod questions;
mod recent;
mod request;
mod screen;
mod serve;
mod settings;
mod signs;
mod target;
#[cfg(test)]
mod tests;
mod theme;
mod unsaved;
mod views;

pub use answer::ShownAnswer;
pub use application::App;
pub use document::Document;
pub use handover::Handover;
pub use input::{Input, Keypress};
pub use job::{OpenQuestion, Origin};
pub use keys::{Command, Keystroke};
pub use open::Prelude;
pub use request::{Effect, Request};
pub use settings::Host;
pub use theme::{Colour, Look};
