//! How far a comparison goes before it gives no verdict.
//!
//! None of these depends on the machine, so a verdict is the same everywhere.

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// For weak and strong: the most states of either side.
    pub states: usize,
    /// For hp and fr on two infinite nets: the most actions done at once.
    pub depth: usize,
    /// For hp and fr: the budget of one search.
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
