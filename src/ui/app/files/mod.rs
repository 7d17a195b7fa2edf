//! The user's work as files and links: opening it, saving it, and losing none of it.
//!
//! Nothing here reads or writes. A front end does that, when it gets an `Effect`.

pub mod document;
pub mod drafts;
mod link;
pub mod open;
pub mod recent;
pub mod saving;
pub mod unsaved;
