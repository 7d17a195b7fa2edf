//! The parser that pest derives, and the type of what it finds.
//!
//! The grammar has no recursive rule, so no input can overflow the stack.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ccs.pest"]
#[grammar = "../grammar/words.pest"]
#[grammar = "../grammar/values.pest"]
pub struct CcsGrammar;

pub type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// The actions that are parts of `pair`, in whichever case they start.
pub fn names<'i>(pair: &Pair<'i>) -> impl Iterator<Item = Pair<'i>> + use<'i> {
    pair.clone().into_inner().filter(|part| matches!(part.as_rule(), Rule::action | Rule::capital))
}
