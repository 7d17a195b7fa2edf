//! The equivalences, and the bounds on deciding them.

/// From the coarsest to the finest.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// Milner's weak bisimilarity: tau is not seen
    Weak,
    /// Milner's strong bisimilarity
    Strong,
    /// History-preserving: matched actions have matching causes
    Hp,
    /// Forward-reverse: an undo is answered by undoing the matched action
    Fr,
}

impl Relation {
    pub const ALL: [Self; 4] = [Self::Weak, Self::Strong, Self::Hp, Self::Fr];

    /// Its name in flags and JSON, and in full.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Weak => ("weak", "weak bisimilarity"),
            Self::Strong => ("strong", "strong bisimilarity"),
            Self::Hp => ("hp", "history-preserving bisimilarity"),
            Self::Fr => ("fr", "forward-reverse bisimilarity"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// For weak and strong: the most states of either side.
    pub states: usize,
    /// For hp and fr on two infinite nets: the most actions done at once.
    pub depth: usize,
    /// For hp and fr: the fuel for one search.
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
