//! The user's work as files and links: opening it, saving it, and losing none of it.
//!
//! Nothing here reads or writes. A front end does that, when it gets an `Effect`.

pub mod document;
pub mod drafts;
mod keeping;
mod link;
pub mod open;
pub mod piece;
pub mod saving;
mod sheet;
pub mod shelf;
pub mod unsaved;
