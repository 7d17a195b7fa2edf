//! What users keep: saved runs and links, and the line format that they share with lessons and sheets.
//!
//! Whatever a release has saved opens in every later one.

mod address;
mod carry;
mod document;
mod link;
mod mail;
mod saved;
#[cfg(test)]
mod tests;
mod writing;

pub use address::Address;
pub use carry::{Carried, carry_over};
pub use document::{Continued, Field, FileKind, Unread};
pub use link::{Link, LinkedLesson, LinkedSheet, unlinked};
pub use saved::{Loaded, SavedError, load, open, replay, save};
pub use writing::{Edits, Existing, WriteError};
