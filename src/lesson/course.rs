//! The lessons that are built into the binary.
//!
//! A lesson is called by its name, or by its position here, counted from 1.

macro_rules! course {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/lessons/", $name, ".lesson")))),*]
    };
}

/// The built-in lessons, in order: each one's name and text.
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
];
