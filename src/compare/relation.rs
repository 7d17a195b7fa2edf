//! The equivalences, and the bounds on deciding them.
//!
//! Each of these four implies those before it.

use crate::text::Named;

/// From the coarsest to the finest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// Milner's weak bisimilarity: τ is not seen.
    Weak,
    /// Milner's strong bisimilarity.
    Strong,
    /// History-preserving bisimilarity (van Glabbeek and Goltz): matched events have matching
    /// causes.
    Hp,
    /// Forward-reverse bisimilarity with keys (Phillips and Ulidowski), which is hereditary
    /// history-preserving bisimilarity: an undo is answered by undoing the matched event.
    ///
    /// It relates two processes. The paper's relation of that name, between a process and its net,
    /// is checked in `verify`.
    Fr,
}

impl Named for Relation {
    const NAMES: &[(Self, &str)] =
        &[(Self::Weak, "weak"), (Self::Strong, "strong"), (Self::Hp, "hp"), (Self::Fr, "fr")];
}

impl Relation {
    pub const ALL: [Self; 4] = [Self::Weak, Self::Strong, Self::Hp, Self::Fr];

    pub fn title(self) -> &'static str {
        match self {
            Self::Weak => "weak bisimilarity",
            Self::Strong => "strong bisimilarity",
            Self::Hp => "history-preserving bisimilarity",
            Self::Fr => "forward-reverse bisimilarity",
        }
    }
}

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
