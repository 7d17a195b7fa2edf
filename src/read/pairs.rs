//! Ways into what a parser found, whichever grammar it has.
//!
//! Positions are bytes of the user's own text.

use std::borrow::Cow;

use pest::RuleType;
use pest::iterators::Pair;

use crate::base::source::{Fault, Span};
use crate::syntax::term::{KeyName, word};

pub fn span(pair: &Pair<impl RuleType>) -> Span {
    pair.as_span().into()
}

/// A name, in the one spelling that it has here.
pub fn spelling<'i>(name: &Pair<'i, impl RuleType>) -> Cow<'i, str> {
    word::name(name.as_str())
}

/// The parts of `pair` that match `rule`.
pub fn parts<'i, R: RuleType>(
    pair: &Pair<'i, R>,
    rule: R,
) -> impl Iterator<Item = Pair<'i, R>> + use<'i, R> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// The part of `pair` that the grammar requires.
pub fn part<'i, R: RuleType>(pair: &Pair<'i, R>, rule: R) -> Result<Pair<'i, R>, Fault> {
    parts(pair, rule).next().ok_or_else(|| incomplete(span(pair)))
}

/// The fault for a missing part that the grammar requires.
pub fn incomplete(at: Span) -> Fault {
    at.fault("this is incomplete")
}

/// What stands between the brackets of a key. `k1` is the number 1.
pub fn key_name(token: &Pair<impl RuleType>) -> Result<KeyName, Fault> {
    let (own, _) = key_words(token);
    key_called(own, span(token))
}

/// The keys after the `after` of `[3 after 1, 2]`.
pub fn opener_keys(token: &Pair<impl RuleType>) -> Result<Vec<KeyName>, Fault> {
    let (_, openers) = key_words(token);
    openers.map(|opener| key_called(opener, span(token))).collect()
}

fn key_words<'i, R: RuleType>(
    token: &Pair<'i, R>,
) -> (&'i str, impl Iterator<Item = &'i str> + use<'i, R>) {
    let is_gap = |c: char| c.is_whitespace() || "[],\u{200B}\u{2060}\u{FEFF}".contains(c);
    let mut words = token.as_str().split(is_gap).filter(|word| !word.is_empty());
    (words.next().unwrap_or_default(), words.skip(1))
}

fn key_called(written: &str, at: Span) -> Result<KeyName, Fault> {
    let name = word::name(written);
    match KeyName::digits(&name) {
        Some(digits) => number_in(digits, at).map(KeyName::Number),
        None => Ok(KeyName::Word(name.into_owned())),
    }
}

/// The number in an index or a split.
pub fn number(token: &Pair<impl RuleType>) -> Result<u32, Fault> {
    number_in(token.as_str().trim_matches(|c: char| !c.is_ascii_digit()), span(token))
}

fn number_in(digits: &str, at: Span) -> Result<u32, Fault> {
    const LARGEST: u32 = 1_000_000_000;
    let number = digits.parse().ok().filter(|&number| number <= LARGEST);
    number.ok_or_else(|| at.fault("this number is larger than the limit of 1,000,000,000"))
}
