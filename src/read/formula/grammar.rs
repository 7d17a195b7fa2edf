//! The parser that pest derives, and the type of what it finds.
//!
//! The grammar has no recursive rule, so no input can overflow the stack.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/formula.pest"]
#[grammar = "../grammar/words.pest"]
#[grammar = "../grammar/values.pest"]
pub struct FormulaGrammar;

pub type Pair<'i> = pest::iterators::Pair<'i, Rule>;
