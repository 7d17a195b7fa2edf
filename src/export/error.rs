//! Why an export is not written.
//!
//! An export is made whole in memory first, so after an error nothing has been written.

use crate::base::halt::{Halt, from_limit};
use crate::export::draw::Undrawn;
use crate::rccs::Underived;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Halt(#[from] Halt),
    #[error(
        "this run has no RCCS terms. To get them, use a CCS process as the model, and leave out --no-keys"
    )]
    NoMemories,
    #[error("this model is not a process, so it has no channels")]
    NoChannels,
    #[error("step {0} has no derivation: {1}")]
    Underived(usize, Underived),
    #[error("{0}")]
    NoPicture(Undrawn),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
}

from_limit!(ExportError);
