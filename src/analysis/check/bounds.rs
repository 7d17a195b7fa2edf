//! How far a check goes before it gives no verdict.
//!
//! The bound on states belongs to the graph, which several questions may share.

#[derive(Clone, Copy, Debug)]
pub struct CheckBounds {
    /// For a formula that undoes: the most actions done beyond the run's.
    pub depth: Option<usize>,
    /// The budget of the game, and that of the markings.
    pub work: usize,
}

impl Default for CheckBounds {
    fn default() -> Self {
        Self { depth: None, work: 600_000_000 }
    }
}
