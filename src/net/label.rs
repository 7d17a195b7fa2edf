//! What an observer sees of a transition.

use std::fmt::{self, Display};

use crate::term::Notation;
use crate::text::display;

/// What an observer sees of a transition. A synchronisation is τ, but people ask for its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label<'a> {
    In(&'a str),
    Out(&'a str),
    Tau,
    Sync(&'a str),
}

impl<'a> Label<'a> {
    /// The label that prints as `text`.
    pub fn read(text: &'a str) -> Self {
        let call = text.strip_prefix("tau(").and_then(|rest| rest.strip_suffix(')'));
        match (text, call, text.strip_prefix('\'')) {
            ("tau" | "τ", ..) => Self::Tau,
            (_, Some(channel), _) => Self::Sync(channel),
            (_, _, Some(channel)) => Self::Out(channel),
            _ => Self::In(text),
        }
    }

    pub fn channel(self) -> Option<&'a str> {
        match self {
            Self::In(channel) | Self::Out(channel) | Self::Sync(channel) => Some(channel),
            Self::Tau => None,
        }
    }

    /// ℓ(t): `a`, `'a` or `tau`.
    pub fn observed(self) -> Self {
        if matches!(self, Self::Sync(_)) { Self::Tau } else { self }
    }

    pub fn spelled(self, notation: Notation) -> impl Display {
        let tau = notation.pick("tau", "τ");
        display(move |f| match self {
            Self::In(channel) => f.write_str(channel),
            Self::Out(channel) => write!(f, "'{channel}"),
            Self::Tau => f.write_str(tau),
            Self::Sync(channel) => write!(f, "{tau}({channel})"),
        })
    }
}

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.spelled(Notation::Ascii).fmt(f)
    }
}
