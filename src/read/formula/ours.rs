//! A formula in our own syntax, with its definitions in any order.
//!
//! Definitions alone stand for the first of them.

use std::borrow::Cow;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pairs;

use super::advice::explain;
use super::build::FormulaAssembler;
use super::data::{FormulaScope, Vocabulary};
use super::grammar::{FormulaGrammar, Rule};
use super::quantifiers::written_out;
use super::tokens::{Dialect, fixpoint_of, name_of};
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::read::comment::blank_comments;
use crate::read::pairs::{part, span};
use crate::syntax::logic::{Connective, Formula, FormulaText};

/// If it speaks of a model's data, this is only its outline: see [`for_model`].
pub fn read_formula(text: &str) -> Result<Formula, Fault> {
    let file = || {
        let model = Source { text: text.to_owned(), ..Source::new("formula", "") };
        Arc::new(Texts::of(model))
    };
    outline(text, file, Span { start: 0, end: text.len() })
}

/// The same for a formula that stands at `at` in `file`.
pub fn read_formula_in(file: &Arc<Texts>, at: Span) -> Result<Formula, Diagnostic> {
    let formula = outline(&file.model.text[at.start..at.end], || Arc::clone(file), at);
    formula.map_err(|fault| file.locate(fault.shifted(at.start)))
}

fn outline(text: &str, file: impl FnOnce() -> Arc<Texts>, at: Span) -> Result<Formula, Fault> {
    let mut scope = FormulaScope::default();
    let mut formula = read(text, &mut scope)?;
    if scope.needs_model {
        formula.text = Some(FormulaText { file: file(), at, has_quantifier: scope.has_quantifier });
    }
    Ok(formula)
}

/// `formula` as it is checked: with values for the model's names, and its quantifiers written out.
pub fn for_model<'a>(
    formula: &'a Formula,
    model: Vocabulary,
) -> Result<Cow<'a, Formula>, Diagnostic> {
    let Some(text) = &formula.text else { return Ok(Cow::Borrowed(formula)) };
    let mut scope = FormulaScope { model: Some(model), ..FormulaScope::default() };
    let mut whole = read(text.as_str(), &mut scope).map_err(|fault| formula.locate(fault))?;
    (whole.text, whole.has_named_values) = (Some(text.clone()), true);
    Ok(Cow::Owned(whole))
}

/// `text` with blanks for its comments. A `*` that multiplies stays.
pub fn without_comments(text: &str) -> String {
    const KEPT_STAR: &str = "\u{1}";
    let mut protected = text.to_owned();
    let tokens = FormulaGrammar::parse(Rule::formula, text).into_iter().flat_map(Pairs::flatten);
    for token in tokens {
        if matches!(
            token.as_rule(),
            Rule::group | Rule::carrying | Rule::comparison | Rule::counted
        ) {
            let Span { start, end } = span(&token);
            protected.replace_range(start..end, &token.as_str().replace('*', KEPT_STAR));
        }
    }
    blank_comments(&protected).replace(KEPT_STAR, "*")
}

fn read(text: &str, scope: &mut FormulaScope) -> Result<Formula, Fault> {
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
        let tokens = written_out(body, scope)?;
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
