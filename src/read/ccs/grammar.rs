//! The parser that pest derives.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ccs.pest"]
#[grammar = "../grammar/words.pest"]
pub struct CcsGrammar;
