//! Ways into what the parser found.

use super::grammar::Rule;
use crate::read::draft;
use crate::source::{Fault, Span};

pub type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub fn span(pair: &Pair) -> Span {
    pair.as_span().into()
}

/// The parts of `pair` that match `rule`.
pub fn parts<'i>(pair: &Pair<'i>, rule: Rule) -> impl Iterator<Item = Pair<'i>> + use<'i> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// The part of `pair` that the grammar requires.
pub fn part<'i>(pair: &Pair<'i>, rule: Rule) -> Result<Pair<'i>, Fault> {
    parts(pair, rule).next().ok_or_else(|| span(pair).fault("this is incomplete"))
}

pub fn number(token: &Pair) -> Result<u32, Fault> {
    draft::number(token.as_str(), span(token))
}

/// The actions that are parts of `pair`, in whichever case they start.
pub fn names<'i>(pair: &Pair<'i>) -> impl Iterator<Item = Pair<'i>> + use<'i> {
    pair.clone().into_inner().filter(|part| matches!(part.as_rule(), Rule::action | Rule::capital))
}
