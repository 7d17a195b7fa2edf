//! The former bounds of a check, for the callers that still use them.

use crate::base::search::Bounds;

#[derive(Clone, Copy, Debug)]
pub struct CheckBounds {
    pub depth: Option<usize>,
    pub work: usize,
}

impl Default for CheckBounds {
    fn default() -> Self {
        Self { depth: None, work: Bounds::default().work }
    }
}

impl From<CheckBounds> for Bounds {
    fn from(CheckBounds { depth, work }: CheckBounds) -> Self {
        Self { depth, work, ..Self::default() }
    }
}
