//! The application, without input or output of its own, and without a screen.
//!
//! A front end gives [`App`] each [`Input`], does the [`Effect`] that comes back, and draws its
//! `view_model`. Start at `application`, which routes an input to one of the `modes`.

mod application;
mod destinations;
mod files;
mod front_end;
mod input;
pub mod keys;
mod levels;
mod modes;
mod questions;
mod request;
mod serve;
mod settings;
mod sheets;
mod target;
pub mod view_model;
pub mod views;

pub use application::{App, Overlay, Subject};
pub use files::document::Document;
pub use files::open::Prelude;
pub use files::piece::{Piece, PieceId};
pub use files::saving::Snapshot;
pub use files::shelf::{EntryId, ListedPiece, ShelfChange};
pub use input::{Input, Keypress};
pub use keys::{Command, Keystroke};
#[cfg(test)]
pub use modes::signs::SIGNS;
pub use modes::{Editor, Play, ShownTask, Simulation};
pub use questions::answer::ShownAnswer;
pub use questions::handover::Handover;
pub use questions::job::{OpenQuestion, Origin};
pub use request::{Effect, Request};
pub use settings::{Colour, Host, Look};
pub use target::Target;
