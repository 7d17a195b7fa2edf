//! How far a comparison goes before it gives no verdict.
//!
//! None of these depends on the machine, so a verdict is the same everywhere.

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The most states of either side.
    pub states: usize,
    /// For hp and fr, where their games are infinite: the most actions done at once.
    pub depth: usize,
    /// The budget of one game that is solved on the fly.
    pub work: usize,
}

impl Bounds {
    /// A player waits for each move, so the machine thinks for a fraction of a second.
    pub const GAME: Self = Self { states: 2_000_000, depth: 8, work: 30_000_000 };
}

impl Default for Bounds {
    fn default() -> Self {
        Self { work: 20 * Self::GAME.work, ..Self::GAME }
    }
}

/// So many states of a side are explored in a moment.
pub const FEW_STATES: usize = 2_000;

/// How much one search on the fly may do.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub work: usize,
    /// The most states to which τ is followed from one place. It may never end, and must leave work
    /// for the rest.
    pub silent: usize,
}

impl Effort {
    /// For a difference near the start.
    pub fn glance(work: usize) -> Self {
        Self { work, silent: 200 }
    }

    pub fn full(work: usize) -> Self {
        Self { work, silent: work / 200 }
    }
}
