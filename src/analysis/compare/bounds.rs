//! The former bounds of a comparison, for the callers that still use them.

use crate::base::search::Bounds;

#[derive(Clone, Copy, Debug)]
pub struct CompareBounds {
    pub states: usize,
    pub depth: usize,
    pub work: usize,
}

impl CompareBounds {
    pub const GAME: Self = Self { states: 2_000_000, depth: 8, work: 30_000_000 };
}

impl Default for CompareBounds {
    fn default() -> Self {
        Self { work: 20 * Self::GAME.work, ..Self::GAME }
    }
}

impl From<CompareBounds> for Bounds {
    fn from(CompareBounds { states, depth, work }: CompareBounds) -> Self {
        Self { states, depth: None, usual_depth: depth, work }
    }
}
