//! What it takes to write a file, and how that fails.
//!
//! The front end does the writing. These are the terms in which the screen asks for it.

use std::path::PathBuf;

/// Whether a model has changes that no file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edits {
    #[default]
    Saved,
    Unsaved,
}

/// What to do if the file is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Io(PathBuf, String),
}
