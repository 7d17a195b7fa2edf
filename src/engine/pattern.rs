//! A label as people write it, as a way to pick transitions: `a`, `'a`, `tau` or `tau(a)`.
//!
//! Scripts, lessons and the search for an action all match by this one rule.

use std::sync::Arc;

use crate::net::Label;
use crate::syntax::term::value::{canonical, split_label};
use crate::syntax::term::{Matching, Value, Values, Word, word};

/// The text of `"a;b"`. Any name or label may be written so, and one that looks like a script must.
pub fn unquoted(target: &str) -> Option<Arc<str>> {
    if let Value::Text(text) = Value::read(target)? { Some(text) } else { None }
}

/// A label, as a way to pick transitions.
pub struct Pattern {
    word: Word,
    /// The `a` of `tau(a)`.
    channel: Option<String>,
    /// Nets that come from no term have labels of any spelling.
    verbatim: String,
    /// The label, if it is given in double quotes.
    in_quotes: Option<Arc<str>>,
    matching: Matching,
}

impl Pattern {
    pub fn new(text: &str, matching: Matching) -> Self {
        // The values of a label are part of its channel's name.
        let with_values = |name: String, inside: Option<&str>| {
            let Some(whole) = inside.map(|inside| format!("{name}({inside})")) else { return name };
            canonical(&whole, |_| Some(name)).unwrap_or(whole)
        };
        let (name, inside) = split_label(text);
        let (word, channel) = match word::action(name.trim()) {
            Word::Tau => {
                let channel = inside.map(|inside| {
                    let (name, values) = split_label(inside.trim().trim_start_matches('\''));
                    with_values(word::name(name.trim()).into_owned(), values)
                });
                (Word::Tau, channel)
            }
            _ if matching == Matching::Verbatim => (word::action(text), None),
            Word::In(name) | Word::Plain(name) => (Word::In(with_values(name, inside)), None),
            Word::Out(name) => (Word::Out(with_values(name, inside)), None),
            Word::CoTau => (Word::CoTau, None),
        };
        Self { word, channel, verbatim: text.to_owned(), in_quotes: unquoted(text), matching }
    }

    pub fn fits(&self, label: Label) -> bool {
        if self.in_quotes.as_deref().is_some_and(|wanted| Label::read(wanted) == label) {
            return true;
        }
        match (label, &self.word) {
            (Label::In(name), _) if name == self.verbatim => true,
            (Label::In(name), Word::In(wanted) | Word::Plain(wanted))
            | (Label::Out(name), Word::Out(wanted)) => self.matching.fits(wanted, name),
            (Label::Tau, Word::Tau) => self.channel.is_none(),
            (Label::Sync(name), Word::Tau) => {
                self.channel.as_ref().is_none_or(|wanted| self.matching.fits(wanted, name))
            }
            _ => false,
        }
    }

    /// The values of an input that it names.
    pub fn received(&self) -> Option<Values> {
        let Word::In(name) = &self.word else { return None };
        if self.matching != Matching::ByChannel {
            return None;
        }
        let (_, values) = split_label(name);
        Value::read_all(values?)
    }

    /// The visible label that it names, if that has values.
    pub fn with_values(&self) -> Option<String> {
        let label = match &self.word {
            Word::In(name) => Label::In(name),
            Word::Out(name) => Label::Out(name),
            _ => return None,
        };
        let label = label.to_string();
        let (_, values) = split_label(&label);
        Value::read_all(values?).is_some().then_some(label)
    }

    /// The `a(1)` of `tau(a(1))`.
    pub fn into_channel(self) -> Option<String> {
        self.channel
    }

    /// The same pattern for any values.
    pub fn bare(&self) -> Self {
        if self.matching == Matching::Verbatim {
            return Self::new(&self.verbatim, self.matching);
        }
        let (name, _) = split_label(self.channel.as_ref().unwrap_or(&self.verbatim));
        match self.channel {
            Some(_) => Self::new(&format!("tau({name})"), self.matching),
            None => Self::new(name, self.matching),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.word == Word::Tau
    }

    /// Whether a prefix with this label could be what the pattern is after.
    pub fn concerns(&self, label: Label) -> bool {
        let is_partner = match (label, &self.channel) {
            (Label::In(name) | Label::Out(name), Some(wanted)) => self.matching.fits(wanted, name),
            _ => false,
        };
        is_partner || self.fits(label)
    }
}
