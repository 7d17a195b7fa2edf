//! The readings of a model that stored files may rest on.
//!
//! A text that the user opens by itself is always read in the current one.

use crate::base::source::Fault;

/// Whose understanding of a model applies, the oldest first.
///
/// Earlier releases misread some models, and users have saved runs, lessons and links that rest on
/// that. Those files must go on opening, so each reader keeps the few differences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    First,
    /// It dropped the backslash of every escape, gave pseuCo's values and restrictions our
    /// meaning, and overlooked some parts of a net.
    Second,
    #[default]
    Current,
}

impl Edition {
    /// The latest first.
    pub const EARLIER: [Self; 2] = [Self::Second, Self::First];

    /// The note for a stored file that opens only in this edition. `cause` is what is wrong today.
    pub fn note(self, cause: &str) -> Fault {
        let release = if self == Self::First { "the first release" } else { "an earlier release" };
        Fault::general(format!(
            "{cause}. This file still opens: {release} misread its model, and Unravel now \
             reads it in the same way"
        ))
    }
}
