//! The parser of `.pi` files, `grammar/pifra.pest`. It also tells whether a file is one.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pifra.pest"]
pub struct PifraGrammar;

/// Whether `text` follows the grammar.
pub fn fits(text: &str) -> bool {
    PifraGrammar::parse(Rule::file, text).is_ok()
}
