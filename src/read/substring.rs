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

    /// Its first bytes.
    pub fn take(self, length: usize) -> Self {
        Self { text: &self.text[..length], ..self }
    }

    /// All but its first bytes.
    pub fn skip(self, length: usize) -> Self {
        Self { text: &self.text[length..], start: self.start + length }
    }

    /// `text` cut after each line end and each `;`.
    pub fn statements(text: &'a str) -> impl Iterator<Item = Self> + Clone {
        Self::cut_after(text, &['\n', ';'])
    }

    pub fn lines(text: &'a str) -> impl Iterator<Item = Self> {
        Self::cut_after(text, &['\n'])
    }

    fn cut_after(text: &'a str, signs: &'static [char]) -> impl Iterator<Item = Self> + Clone {
        let mut end = 0;
        text.split_inclusive(signs).map(move |text| {
            let start = end;
            end += text.len();
            Self { text, start }
        })
    }

    pub fn trimmed(self) -> Self {
        let rest = self.skip(self.text.len() - self.text.trim_start().len());
        Self { text: rest.text.trim_end(), ..rest }
    }

    pub fn after(self, lead: &str) -> Option<Self> {
        self.text.starts_with(lead).then(|| self.skip(lead.len()).trimmed())
    }

    /// Before and after the first `sign` that is in no bracket and no string.
    pub fn split_once(self, sign: &str) -> Option<(Self, Self)> {
        let (at, _) =
            outside_brackets(self.text).find(|&(at, _)| self.text[at..].starts_with(sign))?;
        Some((self.take(at).trimmed(), self.skip(at).after(sign)?))
    }

    /// What stands between the commas, inside the brackets that this starts and ends with.
    pub fn items(self) -> Vec<Self> {
        let width = |bracket: Option<char>| bracket.map_or(0, char::len_utf8);
        let opened = self.skip(width(self.text.chars().next()));
        let mut rest =
            opened.take(opened.text.len() - width(opened.text.chars().next_back())).trimmed();
        let mut items = Vec::new();
        while let Some((item, later)) = rest.split_once(",") {
            items.push(item);
            rest = later;
        }
        if !rest.text.is_empty() || !items.is_empty() {
            items.push(rest);
        }
        items
    }

    /// The same, where there must be one: an empty bracket counts as an item, which is then refused.
    pub fn indices(self) -> Vec<Self> {
        let items = self.items();
        if items.is_empty() { vec![self] } else { items }
    }

    /// The name that it is, unless that is a value.
    pub fn as_name(self) -> Option<String> {
        let is_name = word::variable_length(self.text) == Some(self.text.len())
            && Value::read(self.text).is_none();
        is_name.then(|| word::name(self.text).into_owned())
    }
}
