//! The two spellings of our notation.

use std::fmt::{Display, Write};

use crate::text::display;

/// The two spellings of everything: the one in scripts and JSON, and the one on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ascii,
    Unicode,
}

impl Notation {
    pub fn pick<T>(self, ascii: T, unicode: T) -> T {
        match self {
            Self::Ascii => ascii,
            Self::Unicode => unicode,
        }
    }

    /// A number as an index: `12` or `₁₂`.
    pub fn index(self, number: usize) -> impl Display {
        const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
        display(move |f| match self {
            Self::Ascii => number.fmt(f),
            Self::Unicode => (number.to_string().bytes())
                .try_for_each(|digit| f.write_char(SUBSCRIPTS[usize::from(digit - b'0')])),
        })
    }
}
