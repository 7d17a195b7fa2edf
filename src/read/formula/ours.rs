//! A formula in our own syntax, with its definitions in any order.
//!
//! Definitions alone stand for the first of them.

use pest::Parser;

use super::advice::explain;
use super::build::FormulaAssembler;
use super::grammar::{FormulaGrammar, Rule};
use super::tokens::{Dialect, fixpoint_of, name_of, tokenise};
use crate::base::limit::Limit;
use crate::base::source::Fault;
use crate::read::pairs::{part, span};
use crate::syntax::logic::{Connective, Formula};

pub fn read_formula(text: &str) -> Result<Formula, Fault> {
    let statements = FormulaGrammar::parse(Rule::formula, text)
        .map_err(|error| explain(&error, text, Dialect::Ours))?;
    let mut builder = FormulaAssembler::default();
    let mut bodies = Vec::new();
    for equation in statements.clone().filter(|statement| statement.as_rule() == Rule::equation) {
        let name = part(&equation, Rule::variable)?;
        let variable = builder.declare(name_of(&name), fixpoint_of(&equation)?, span(&name))?;
        bodies.push((Some(variable), part(&equation, Rule::expression)?));
    }
    let mut tops = statements.filter(|statement| statement.as_rule() == Rule::expression);
    if let Some(top) = tops.next() {
        bodies.push((None, top));
    }
    if let Some(second) = tops.next() {
        return Err(span(&second)
            .fault("a second formula starts here, but only one is allowed")
            .help("join the two with `and`"));
    }
    let mut root = None;
    let mut size = 0;
    for (variable, body) in bodies {
        let at = span(&body);
        let tokens = tokenise(body, Dialect::Ours, 0)?;
        size += tokens.len();
        Limit::Formula.check(size).map_err(|limit| at.beyond(limit))?;
        let body = builder.expression(tokens)?;
        root = Some(match variable {
            Some(variable) => {
                builder.formula.equations[variable].body = body;
                root.unwrap_or_else(|| builder.formula.add(Connective::Variable(variable)))
            }
            None => body,
        });
    }
    let root = root.unwrap_or(builder.formula.root);
    builder.finish(root)
}
