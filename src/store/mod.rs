//! What users keep: saved runs, and the safe writing of any file.

mod address;
mod carry;
mod document;
mod saved;
#[cfg(test)]
mod tests;
mod writing;

pub use carry::carry_over;
pub use document::{Field, FileKind, Unread};
pub use saved::{Loaded, SavedError, load, open, read_as_first_released, replay, save};
pub use writing::{Existing, WriteError};
