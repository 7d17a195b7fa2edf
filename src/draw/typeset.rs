//! Names and terms as the paper prints them, with real hats, bars and indices.

use crate::term::is_number;

/// What is drawn over and under a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Accents {
    /// A co-action.
    pub bar: bool,
    /// An executed prefix.
    pub hat: bool,
    /// A key place.
    pub underline: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Atom {
    /// The user's own text, or τ.
    Name(String, Accents),
    Sign(char),
    Subscript(String),
    Superscript(String),
    Space,
}

/// Text of the user's that follows no notation of ours.
pub fn verbatim(text: &str) -> Vec<Atom> {
    vec![Atom::Name(text.to_owned(), Accents::default())]
}

/// Reads a name, a label or a term in ASCII notation.
pub fn formula(mut rest: &str) -> Vec<Atom> {
    let is_inner = |c: char| !c.is_whitespace() && !".,:;|+\\/(){}[]<>=*…".contains(c);
    let (mut atoms, mut accents) = (Vec::new(), Accents::default());
    // In a memory a dot joins entries, and `m1` is m₁.
    let is_state = rest.contains('<');
    while let Some(first) = rest.chars().next() {
        let mut after = &rest[first.len_utf8()..];
        let digits = after.len() - after.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        match first {
            '|' | '+' if digits > 0 && after[digits..].starts_with(':') => {
                let sign = if first == '|' { '∥' } else { '+' };
                atoms.extend([Atom::Sign(sign), Atom::Subscript(after[..digits].to_owned())]);
                after = &after[digits + 1..];
            }
            '|' if after.starts_with('>') => {
                atoms.push(Atom::Sign('▷'));
                after = &after[1..];
            }
            '>' if after.starts_with('.') => {
                atoms.extend([Atom::Sign('⟩'), Atom::Sign('·')]);
                after = &after[1..];
            }
            '_' if after.starts_with('{') => atoms.extend(verbatim("s")),
            '^' => accents.hat = true,
            '_' => accents.underline = true,
            '\'' => accents.bar = true,
            ' ' => atoms.push(Atom::Space),
            '|' => atoms.push(Atom::Sign('∥')),
            '<' => atoms.push(Atom::Sign('⟨')),
            '>' => atoms.push(Atom::Sign('⟩')),
            '#' => atoms.push(Atom::Sign(first)),
            _ if !is_inner(first) => atoms.push(Atom::Sign(first)),
            _ => {
                let word;
                (word, after) = rest.split_at(rest.find(|c| !is_inner(c)).unwrap_or(rest.len()));

                let indexed =
                    word.rsplit_once('^').filter(|(_, index)| is_state && is_number(index));
                let memory = word.strip_prefix('m').filter(|number| is_state && is_number(number));
                let name = indexed.map(|(name, _)| name).or(memory.map(|_| "m")).unwrap_or(word);
                let name = if name == "tau" { "τ" } else { name };
                atoms.push(Atom::Name(name.to_owned(), std::mem::take(&mut accents)));
                atoms.extend(indexed.map(|(_, index)| Atom::Superscript(index.to_owned())));
                atoms.extend(memory.map(|number| Atom::Subscript(number.to_owned())));
            }
        }
        rest = after;
    }
    atoms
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

pub fn width(atoms: &[Atom]) -> f64 {
    atoms.iter().map(Atom::width).sum()
}
