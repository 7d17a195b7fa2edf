//! How much of the theory a class has met so far.
//!
//! A level changes only what is shown and said. Underneath, every run is a run of the net.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::base::text::Named;

/// Each level has all that the ones before it have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// After the last comes the first.
    pub fn next(self) -> Self {
        Self::NAMES[(self as usize + 1) % Self::NAMES.len()].0
    }

    /// `ccs` for plain CCS, and `reversible` for any other level.
    pub fn pick<T>(self, ccs: T, reversible: T) -> T {
        if self.is_reversible() { reversible } else { ccs }
    }

    /// Whether a text that was written for all levels, such as an example's comment, uses no term
    /// that comes in after this one.
    pub fn has_words_of(self, text: &str) -> bool {
        #[rustfmt::skip]
        const STEMS: [(Level, &[&str]); 3] = [
            (Level::Ccsk, &["undo", "undid", "roll", "revers", "irrevers", "commit", "key", "caus",
                "consequence", "histor", "remember", "ccsk"]),
            (Level::Rccs, &["memor", "rccs"]),
            (Level::Net, &["net", "petri", "token", "place", "marking", "marked"]),
        ];
        let later = STEMS.iter().filter(|(level, _)| *level > self).flat_map(|(_, stems)| *stems);
        let text = text.to_lowercase();
        let mut words = text.split(|c: char| !c.is_alphabetic());
        !words.any(|word| later.clone().any(|stem| word.starts_with(stem)))
    }

    /// Whether an undo is a transition, and done actions have keys.
    pub fn is_reversible(self) -> bool {
        self >= Self::Ccsk
    }
}
