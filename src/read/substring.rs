//! Cuts the user's text into smaller parts, each of which still knows where it stands.

use crate::base::source::Span;
use crate::syntax::term::value::outside_brackets;
use crate::syntax::term::{Value, word};

/// A stretch of the user's text, and where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Substring<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Substring<'a> {
    pub fn of(pair: &pest::iterators::Pair<'a, impl pest::RuleType>) -> Self {
        Self { text: pair.as_str(), start: pair.as_span().start() }
    }

    pub fn span(self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() }
    }

    /// Before and after a position.
    pub fn split_at(self, at: usize) -> (Self, Self) {
        let (before, after) = self.text.split_at(at);
        (Self { text: before, ..self }, Self { text: after, start: self.start + at })
    }

    pub fn trimmed(self) -> Self {
        let rest = self.split_at(self.text.len() - self.text.trim_start().len()).1;
        Self { text: rest.text.trim_end(), ..rest }
    }

    pub fn after(self, lead: &str) -> Option<Self> {
        self.text.starts_with(lead).then(|| self.split_at(lead.len()).1.trimmed())
    }

    /// Before and after the first `sign` that is in no bracket and no string.
    pub fn split_once(self, sign: &str) -> Option<(Self, Self)> {
        let (at, _) =
            outside_brackets(self.text).find(|&(at, _)| self.text[at..].starts_with(sign))?;
        let (before, rest) = self.split_at(at);
        Some((before.trimmed(), rest.after(sign)?))
    }

    /// What stands between the commas, inside the brackets that this starts and ends with.
    pub fn items(self) -> Vec<Self> {
        let inside = self.split_at(1).1;
        let (mut rest, mut items) =
            (inside.split_at(inside.text.len().saturating_sub(1)).0.trimmed(), Vec::new());
        while let Some((item, later)) = rest.split_once(",") {
            items.push(item);
            rest = later;
        }
        items.extend((!rest.text.is_empty() || !items.is_empty()).then_some(rest));
        items
    }

    /// The name that it is, unless that is a value.
    pub fn as_name(self) -> Option<String> {
        let is_name =
            name_length(self.text) == Some(self.text.len()) && Value::read(self.text).is_none();
        is_name.then(|| word::name(self.text).into_owned())
    }
}

pub fn name_length(text: &str) -> Option<usize> {
    let is_inside = |c: char| {
        c.is_alphanumeric() || "_'".contains(c) || unicode_normalization::char::is_combining_mark(c)
    };
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        .then(|| text.find(|c| !is_inside(c)).unwrap_or(text.len()))
}
