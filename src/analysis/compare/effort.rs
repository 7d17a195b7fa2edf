//! How much of a comparison's work goes into one attempt at a verdict.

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
