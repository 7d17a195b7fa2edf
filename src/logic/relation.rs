//! The equivalences.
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
