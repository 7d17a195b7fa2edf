//! The readings of other tools' files that stored files may rest on.
//!
//! A text that the user opens by itself is always read in the current one.

/// Whose understanding of other tools' files applies.
///
/// The first release misread some of them, and users have saved runs and lessons that rest on
/// that. Those files must go on opening, so each reader keeps the few differences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    #[default]
    Current,
    First,
}
