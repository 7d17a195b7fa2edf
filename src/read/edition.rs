//! The readings of other tools' files that stored files may rest on.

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
