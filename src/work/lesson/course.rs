//! The lessons that are built into the binary.
//!
//! Users call a lesson by its name or by its label: the letters A to F, and then the numbers from 1.
//! The code knows it by its position in the course, counted from 0.

macro_rules! course {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../assets/lessons/", $name, ".lesson")))),*]
    };
}

/// A commented lesson for a lecturer to start from.
pub const TEMPLATE: &str = include_str!("../../../assets/new.lesson");

/// The built-in lessons, in order: each one's name and text. Answers are checked by name or by
/// label, so a lesson keeps both, and its model and goals too. New ones go at the end.
pub const COURSE: &[(&str, &str)] = course![
    "prefix",
    "sum",
    "synchronisation",
    "restriction",
    "bisimulation",
    "formula",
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
    "backtracking",
    "sending",
    "private",
    "opening",
];

/// The labels of the first lessons, which are on plain CCS.
const LETTERS: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

/// The position of lesson 1.
pub const FIRST_NUMBERED: usize = LETTERS.len();

/// The parts of the course: the name of each one's first lesson, and its heading.
const PARTS: [(&str, &str); 10] = [
    ("prefix", "Plain CCS"),
    ("step", "Keys, undoing and causes"),
    ("loop", "Four laws of reversibility"),
    ("memory", "The memories of RCCS"),
    ("tokens", "The Petri net of a process"),
    ("invariant", "More formulas"),
    ("swapping", "Nets with cycles"),
    ("update", "Values"),
    ("backtracking", "Backtracking"),
    ("sending", "Channels that are sent"),
];

/// The letter or the number of the lesson at `position`.
pub fn label(position: usize) -> String {
    match LETTERS.get(position) {
        Some(&letter) => letter.to_owned(),
        None => (position - FIRST_NUMBERED + 1).to_string(),
    }
}

/// The heading of the part that begins at `position`, if one does.
pub fn heading(position: usize) -> Option<&'static str> {
    let &(name, _) = COURSE.get(position)?;
    PARTS.iter().find(|&&(first, _)| first == name).map(|&(_, heading)| heading)
}

/// The position of the lesson with this name or label.
pub fn position(wanted: &str) -> Option<usize> {
    let wanted = wanted.parse::<usize>().map_or(wanted.to_owned(), |number| number.to_string());
    (0..COURSE.len()).find(|&at| COURSE[at].0 == wanted || label(at).eq_ignore_ascii_case(&wanted))
}
