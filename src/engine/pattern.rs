//! A label as people write it, as a way to pick transitions: `a`, `'a`, `tau` or `tau(a)`.
//!
//! Scripts, lessons and the search for an action all match by this one rule.

use crate::net::Label;
use crate::term::{Word, word};

/// A label, as a way to pick transitions.
pub struct Pattern {
    word: Word,
    /// The `a` of `tau(a)`.
    channel: Option<String>,
    /// Nets that come from no term have labels of any spelling.
    verbatim: String,
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
        let (word, channel) = match call {
            Some((tau, channel)) if word::action(tau.trim()) == Word::Tau => {
                (Word::Tau, Some(word::name(channel.trim().trim_start_matches('\'')).into_owned()))
            }
            _ => (word::action(text), None),
        };
        Self { word, channel, verbatim: text.to_owned() }
    }

    pub fn fits(&self, label: Label) -> bool {
        match (label, &self.word) {
            (Label::In(name), _) if name == self.verbatim => true,
            (Label::In(name), Word::In(wanted) | Word::Plain(wanted))
            | (Label::Out(name), Word::Out(wanted)) => name == wanted,
            (Label::Tau, Word::Tau) => self.channel.is_none(),
            (Label::Sync(name), Word::Tau) => {
                self.channel.as_ref().is_none_or(|wanted| wanted == name)
            }
            _ => false,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.word == Word::Tau
    }

    /// Whether a prefix with this label could be what the pattern is after.
    pub fn concerns(&self, label: Label) -> bool {
        let partner =
            matches!((label, &self.channel), (Label::In(a) | Label::Out(a), Some(b)) if a == b);
        partner || self.fits(label)
    }
}
