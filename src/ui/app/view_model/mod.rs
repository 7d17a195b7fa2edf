//! The view model: all that is on the screen, as plain data that any front end can draw.
//!
//! `data` has its types, and `build` makes it from the application. A front end asks for the panels
//! that it has room for, and gets only their rows and marks that are in sight. So a frame is no
//! larger after a million steps. What the user then does comes back as a command on an id.

mod bars;
mod build;
mod commands;
mod data;
mod describe;
pub mod live;
pub mod panel;
mod wording;

pub use data::{ModelBody, Offer, PanelId, ShownBody, ShownCaption, StatusLine, ViewModel};
