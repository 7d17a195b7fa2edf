//! How much of the theory a class has met so far.
//!
//! A level changes only what is shown and said. Underneath, every run is a run of the net.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::base::text::Named;

/// Each level has all that the ones before it have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// Processes and forward steps. Going back is the simulator's doing, and not a transition.
    Ccs,
    /// Adds keys, undoing, rollback and causes.
    Ccsk,
    /// Adds memories.
    Rccs,
    /// Adds the Petri net: places, tokens, and the names that the paper gives them.
    #[default]
    Net,
}

impl Named for Level {
    const NAMES: &[(Self, &str)] =
        &[(Self::Ccs, "ccs"), (Self::Ccsk, "ccsk"), (Self::Rccs, "rccs"), (Self::Net, "net")];
}

impl Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Level {
    /// Whether an undo is a transition, and done actions have keys.
    pub fn is_reversible(self) -> bool {
        self >= Self::Ccsk
    }
}
