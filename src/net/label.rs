//! The labelling ℓ of the paper's nets (section 4.1): what an observer sees of a transition.
//!
//! Reading what a label prints gives the label back.

use std::fmt::{self, Display};

use crate::syntax::term::{Action, Notation, Print, Terms, Typeface, printed};

/// What an observer sees of a transition. A synchronisation is τ, but people ask for its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label<'a> {
    In(&'a str),
    Out(&'a str),
    Tau,
    Sync(&'a str),
}

impl<'a> Label<'a> {
    pub fn of(terms: &'a Terms, action: Action) -> Self {
        match action {
            Action::In(channel) | Action::Plain(channel) => Self::In(&terms.channels[channel]),
            Action::Out(channel) => Self::Out(&terms.channels[channel]),
            Action::Tau => Self::Tau,
        }
    }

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

    pub fn spelled(self, notation: Notation) -> impl Print {
        printed(move |out| match self {
            Self::In(channel) => out.name(channel),
            Self::Out(channel) => out.put(Typeface::Bar, "'").and_then(|()| out.name(channel)),
            Self::Tau => out.put(Typeface::Name, notation.pick("tau", "τ")),
            Self::Sync(channel) => {
                out.put(Typeface::Name, notation.pick("tau", "τ"))?;
                out.signs("(")?;
                out.name(channel)?;
                out.signs(")")
            }
        })
    }
}

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.spelled(Notation::Ascii).fmt(f)
    }
}
