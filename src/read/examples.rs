//! The models that are built into the binary.
//!
//! Each starts with a line of comment that says what it shows.

use crate::base::source::Source;

#[derive(Clone, Copy, Debug)]
pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($ending:literal: $($name:literal),*;)*) => {
        &[$($(Example {
            name: $name,
            text: include_str!(concat!("../../assets/examples/", $name, ".", $ending)),
        }),*),*]
    };
}

pub const EXAMPLES: &[Example] = examples![
    "ccs":
    "handshake",
    "sequence",
    "choice",
    "restriction",
    "two-chances",
    "fork",
    "recursion",
    "or-causality",
    "vending",
    "buffer",
    "philosophers",
    "mutex",
    "hyman",
    "booking",
    "travellers",
    "spawn", "lost-update", "peterson", "bounded-buffer", "n-philosophers", "two-phase-commit",
    "printer", "session", "phones";
    "pnml":
    "turnstile",
    "letters";
];

impl Example {
    pub fn named(name: &str) -> Option<Self> {
        EXAMPLES.iter().copied().find(|example| example.name == name)
    }

    /// Its first line of comment.
    pub fn summary(self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("* ")
            .trim_start_matches("<!-- ")
    }

    pub fn source(self) -> Source {
        Source::new(self.name, self.text)
    }
}
