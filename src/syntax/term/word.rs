//! One spelling for each name, however it was typed or pasted.
//!
//! Two names are the same exactly when their spellings from here are equal.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

const QUOTES: [char; 10] = ['\'', '’', '‘', '′', '´', '`', 'ʼ', '¯', '‾', 'ˉ'];
/// Copied from a PDF, a bar may come before its letter, after it, or combined with it.
const BARS: [char; 5] = ['\u{304}', '\u{305}', '¯', '‾', 'ˉ'];

/// A name without ligatures, italics, subscripts or typographic quotes and hyphens.
pub fn name(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && byte != b'`') {
        return Cow::Borrowed(text);
    }
    let plain = text.chars().filter(|&c| c != '\u{ad}').map(|c| match c {
        '‐' | '‑' | '–' => '-',
        c if QUOTES.contains(&c) => '\'',
        c => c,
    });
    // A few letters decompose into punctuation, which would not read back as a name.
    let is_safe = |c: char| c.is_alphanumeric() || "_-'?!#^$".contains(c) || is_mark(c);
    let composed: String = plain.clone().nfkc().collect();
    let same_case =
        composed.starts_with(char::is_uppercase) == text.starts_with(char::is_uppercase);
    Cow::Owned(if composed.chars().all(is_safe) && same_case { composed } else { plain.collect() })
}

/// An action as it was written.
#[derive(Debug, PartialEq, Eq)]
pub enum Word {
    In(String),
    Out(String),
    /// `%a`, which never has a partner.
    Plain(String),
    Tau,
    /// `'tau`, which does not exist.
    CoTau,
}

impl Word {
    /// What an observer sees of it, in ASCII notation.
    pub fn label(self) -> Option<String> {
        match self {
            Self::In(channel) | Self::Plain(channel) => Some(channel),
            Self::Out(channel) => Some(format!("'{channel}")),
            Self::Tau => Some("tau".to_owned()),
            Self::CoTau => None,
        }
    }
}

/// Reads `a`, `'a`, `ā`, `a̅`, `%a`, `tau` or `τ`.
pub fn action(text: &str) -> Word {
    if let Some(channel) = text.strip_prefix('%') {
        return match name(channel) {
            silent if is_tau(&silent) => Word::Tau,
            channel => Word::Plain(channel.into_owned()),
        };
    }
    let unquoted = text.strip_prefix(QUOTES).unwrap_or(text);
    let barred = !unquoted.is_ascii() && unquoted.nfd().any(|c| BARS.contains(&c));
    let channel = if barred {
        let unbarred = String::from_iter(unquoted.nfd().filter(|c| !BARS.contains(c)));
        name(&unbarred.replace('ı', "i")).into_owned()
    } else {
        name(unquoted).into_owned()
    };
    let is_output = barred || unquoted.len() < text.len();
    match (is_tau(&channel), is_output) {
        (true, false) => Word::Tau,
        (true, true) => Word::CoTau,
        (false, false) => Word::In(channel),
        (false, true) => Word::Out(channel),
    }
}

/// `tau_`, or the first longer name that is no word of `texts`.
pub fn free_tau(texts: &[&str]) -> String {
    let texts = texts.iter().filter(|text| text.contains("tau_"));
    let words = texts.flat_map(|text| text.split(|c| !is_in_name(c)));
    let tails = words
        .filter_map(|word| word.strip_prefix("tau"))
        .filter(|tail| tail.bytes().all(|b| b == b'_'));
    format!("tau{}", "_".repeat(1 + tails.map(str::len).max().unwrap_or(0)))
}

/// Whether our own syntax reads this name as the silent action.
pub fn is_tau(name: &str) -> bool {
    matches!(name, "tau" | "τ")
}

pub fn is_number(text: &str) -> bool {
    let text = text.strip_prefix('-').unwrap_or(text);
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The length of the name of a variable or a value that `text` starts with.
pub fn variable_length(text: &str) -> Option<usize> {
    let is_inside = |c: char| is_in_name(c) || c == '\'' || is_mark(c);
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        .then(|| text.find(|c| !is_inside(c)).unwrap_or(text.len()))
}

/// Whether `c` is a letter, a digit or `_`. Every syntax allows these in a name, and most allow
/// more: the grammars say which.
pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether `c` is an accent or a bar that combines with the letter before it.
pub fn is_mark(c: char) -> bool {
    unicode_normalization::char::is_combining_mark(c)
}
