//! Names and terms as the paper prints them, with real hats, bars and indices.
//!
//! It sets the pieces that the printer gives, and never reads text back. So no name of a user's can
//! be taken for a sign.

use std::mem::take;

use serde::Serialize;

use crate::rccs::indexed;
use crate::syntax::term::{Notation, Print, Sink, Typeface, printed};

/// What is drawn over and under a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Accents {
    /// A co-action.
    pub bar: bool,
    /// An executed prefix.
    pub hat: bool,
    /// A key place.
    pub underline: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Atom {
    /// The user's own text, or τ.
    Name(String, Accents),
    /// Our own words, upright. They have no sign that a format would have to escape. They end their
    /// line, since a viewer without Times sets them wider.
    Words(&'static str),
    Sign(char),
    Subscript(String),
    Superscript(String),
    Space,
}

/// Something to write in a picture, for cells and for a figure.
#[derive(Clone, Debug, Default)]
pub struct Caption {
    pub text: String,
    pub atoms: Vec<Atom>,
}

impl Caption {
    /// What is printed has no index, so its atoms are the same in both notations.
    pub fn of(printed: impl Print) -> Self {
        Self { text: printed.to_string(), atoms: formula(&printed) }
    }

    pub fn verbatim(text: String) -> Self {
        Self { atoms: verbatim(&text), text }
    }

    pub fn words(words: &'static str) -> Self {
        Self { text: words.to_owned(), atoms: vec![Atom::Words(words)] }
    }

    pub fn signs(signs: &str) -> Self {
        Self::of(printed(|out| out.signs(signs)))
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for Self { text, atoms } in parts {
            whole.text.push_str(&text);
            whole.atoms.extend(atoms);
        }
        whole
    }

    /// `s₃`.
    pub fn numbered(letter: &str, number: usize, notation: Notation) -> Self {
        let atoms = formula(&indexed(letter, number, Notation::Ascii));
        Self { text: indexed(letter, number, notation).to_string(), atoms }
    }
}

/// Text of the user's that follows no notation of ours.
pub fn verbatim(text: &str) -> Vec<Atom> {
    vec![Atom::Name(text.to_owned(), Accents::default())]
}

/// Sets a name, a label or a term that is printed in ASCII notation.
pub fn formula(printed: &impl Print) -> Vec<Atom> {
    let mut setter = Typesetter::default();
    // A typesetter is never full.
    let _ = printed.print(&mut setter);
    setter.atoms
}

#[derive(Default)]
struct Typesetter {
    atoms: Vec<Atom>,
    /// Those of the next name.
    accents: Accents,
}

impl Sink for Typesetter {
    fn put(&mut self, face: Typeface, text: &str) -> std::fmt::Result {
        let Self { atoms, accents } = self;
        match face {
            Typeface::Name if text == "tau" => atoms.push(Atom::Name("τ".into(), take(accents))),
            Typeface::Name => atoms.push(Atom::Name(text.to_owned(), take(accents))),
            Typeface::Letter(name) => atoms.extend(verbatim(name)),
            Typeface::Symbol(sign) => atoms.push(Atom::Sign(sign)),
            Typeface::Signs => atoms.extend(text.chars().map(|sign| match sign {
                ' ' => Atom::Space,
                '|' => Atom::Sign('∥'),
                '<' => Atom::Sign('⟨'),
                '>' => Atom::Sign('⟩'),
                _ => Atom::Sign(sign),
            })),
            Typeface::Subscript => atoms.push(Atom::Subscript(text.to_owned())),
            Typeface::Superscript => atoms.push(Atom::Superscript(text.to_owned())),
            Typeface::Bar => accents.bar = true,
            Typeface::Hat => accents.hat = true,
            Typeface::Underline => accents.underline = true,
            Typeface::Unseen => {}
        }
        Ok(())
    }
}

impl Atom {
    /// In ems, as Times sets it.
    pub fn width(&self) -> f64 {
        let letter = |c: char| match c {
            'i' | 'j' | 'l' | 't' | 'f' | '\'' | ' ' => 0.29,
            'r' | 's' | 'z' | 'τ' | 'I' | '-' => 0.39,
            'c' | 'e' | 'k' | 'v' | 'x' | 'y' => 0.45,
            'm' | 'w' | 'æ' | 'œ' => 0.71,
            'M' | 'W' => 0.84,
            _ if c.is_uppercase() => 0.66,
            _ => 0.5 * unicode_width::UnicodeWidthChar::width(c).unwrap_or(0) as f64,
        };
        match self {
            Self::Name(name, _) => name.chars().map(letter).sum::<f64>() + 0.06,
            Self::Words(words) => words.chars().map(letter).sum(),
            Self::Subscript(digits) | Self::Superscript(digits) => {
                0.35 * digits.len() as f64 + 0.08
            }
            Self::Sign('.' | ',' | ':' | '·') | Self::Space => 0.28,
            Self::Sign('(' | ')' | '[' | ']' | '\\' | '/' | '⟨' | '⟩') => 0.38,
            Self::Sign('…') => 0.95,
            Self::Sign('+' | '=' | '▷') => 0.66,
            Self::Sign(_) => 0.48,
        }
    }
}

/// In ems.
pub fn width(atoms: &[Atom]) -> f64 {
    atoms.iter().map(Atom::width).sum()
}
