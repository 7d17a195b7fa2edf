//! What users keep: saved runs, and the safe writing of any file.

mod address;
mod carry;
pub mod document;
mod file;
mod saved;
#[cfg(test)]
mod tests;

pub use carry::carry_over;
pub use file::{Existing, WriteError, write};
pub use saved::{Loaded, SavedError, load, open, read_as_first_released, replay, save};
