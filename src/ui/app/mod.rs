//! The application, without input or output of its own, and without a screen.
//!
//! A front end gives [`App`] each [`Input`], does the [`Effect`] that comes back, and draws its
//! `view_model`. Start at `application`, which routes an input to one of the `modes`.

mod answer;
mod application;
mod asking;
mod destinations;
mod document;
mod drafts;
mod files;
mod front_end;
mod goal;
mod handover;
mod input;
mod job;
pub mod keys;
mod link;
mod modes;
mod navigation;
mod open;
mod question_view;
mod questions;
mod recent;
mod request;
mod serve;
mod settings;
pub mod signs;
mod target;
mod unsaved;
pub mod view_model;
pub mod views;

pub use answer::ShownAnswer;
pub use application::App;
pub use document::Document;
pub use files::Snapshot;
pub use handover::Handover;
pub use input::{Input, Keypress};
pub use job::{OpenQuestion, Origin};
pub use keys::{Command, Keystroke};
pub use modes::ShownTask;
pub use open::Prelude;
pub use request::{Effect, Request};
pub use settings::{Colour, Host, Look};
pub use target::Target;
