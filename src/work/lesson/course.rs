//! The lessons that are built into the binary.
//!
//! A lesson is called by its name, or by its position here, counted from 1.

macro_rules! course {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../assets/lessons/", $name, ".lesson")))),*]
    };
}

/// A commented lesson for a lecturer to start from.
pub const TEMPLATE: &str = include_str!("../../../assets/new.lesson");

/// The built-in lessons, in order: each one's name and text. Answers are checked by name or by
/// number, so a lesson keeps both, and its model and goals too. New ones go at the end.
pub const COURSE: &[(&str, &str)] = course![
    "step",
    "choice",
    "together",
    "concurrent",
    "causes",
    "either",
    "keys",
    "recursion",
    "deadlock",
    "interleaving",
    "absorption",
    "loop",
    "square",
    "parabolic",
    "consistency",
    "memory",
    "partners",
    "tokens",
    "conflict",
    "records",
    "names",
    "invariant",
    "undoing",
    "swapping",
    "history",
    "update",
];
