//! `forall (x:0..2) F` is `F and F and F`, with a value for x in each. `exists` is the same with `or`.
//!
//! The tokens of F are read once for each value. So each copy gets fixed points and keys of its own,
//! and the checker never meets a quantifier.

use rustc_hash::FxHashMap;

use super::data::FormulaScope;
use super::grammar::{Pair, Rule};
use super::tokens::{Dialect, FormulaToken, Joint, Lexeme, lexemes};
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::read::pairs::{part, span};
use crate::read::substring::Substring;
use crate::syntax::logic::Connective;
use crate::syntax::term::Range;

/// A token of the grammar. `forall (x:R, y:R)` is two quantifiers.
enum WrittenToken<'i> {
    Quantifier(Joint, Substring<'i>),
    Other(Pair<'i>),
}

/// A quantifier whose operand is being read.
struct OpenQuantifier {
    joint: Joint,
    range: Range,
    /// That of the present value in the range.
    position: usize,
    /// Where the tokens of the operand start and end.
    operand: std::ops::Range<usize>,
    at: Span,
}

/// The tokens of a formula in our syntax, with its quantifiers written out. Without the model they
/// are left out.
pub fn written_out(body: Pair, scope: &mut FormulaScope) -> Result<Vec<FormulaToken>, Fault> {
    let written = written_tokens(body)?;
    let (mut tokens, mut open) = (Vec::new(), Vec::<OpenQuantifier>::new());
    let mut ends = FxHashMap::default();
    let mut next = 0;
    loop {
        let (new, at) = if let Some(mut done) = open.pop_if(|top| top.operand.end == next) {
            done.position += 1;
            let at = done.at;
            match (scope.bound.pop(), done.range.get(done.position)) {
                (Some((variable, _)), Some(value)) => {
                    let between =
                        vec![Lexeme::Close, Lexeme::Infix(done.joint), Lexeme::Open(None)];
                    scope.bound.push((variable, value));
                    next = done.operand.start;
                    open.push(done);
                    (between, at)
                }
                _ => (vec![Lexeme::Close, Lexeme::Close], at),
            }
        } else {
            next += 1;
            match written.get(next - 1) {
                None => return Ok(tokens),
                Some(WrittenToken::Other(pair)) => {
                    (lexemes(pair, Dialect::Ours, scope)?, span(pair))
                }
                Some(&WrittenToken::Quantifier(joint, index)) => {
                    let Some((variable, range)) = scope.index(index)? else { continue };
                    let end = *ends
                        .entry(next)
                        .or_insert_with(|| next + operand_length(&written[next..]));
                    let at = index.span();
                    Limit::Indices.check(open.len() + 1).map_err(|limit| at.beyond(limit))?;
                    match range.get(0) {
                        Some(value) => {
                            scope.bound.push((variable, value));
                            open.push(OpenQuantifier {
                                joint,
                                range,
                                position: 0,
                                operand: next..end,
                                at,
                            });
                            (vec![Lexeme::Open(None), Lexeme::Open(None)], at)
                        }
                        None => {
                            next = end;
                            (vec![Lexeme::Atom(Connective::Truth(joint == Joint::And))], at)
                        }
                    }
                }
            }
        };
        tokens.extend(new.into_iter().map(|lexeme| (lexeme, at)));
        let blamed = open.first().map_or(at, |outermost| outermost.at);
        Limit::Formula.check(tokens.len()).map_err(|limit| blamed.beyond(limit))?;
    }
}

fn written_tokens(body: Pair) -> Result<Vec<WrittenToken>, Fault> {
    let mut written = Vec::new();
    for pair in body.into_inner() {
        if pair.as_rule() != Rule::quantifier {
            written.push(WrittenToken::Other(pair));
            continue;
        }
        let joint = if pair.as_str().starts_with(['f', '∀']) { Joint::And } else { Joint::Or };
        let indices = Substring::of(&part(&pair, Rule::group)?).indices();
        written.extend(indices.into_iter().map(|index| WrittenToken::Quantifier(joint, index)));
    }
    Ok(written)
}

/// How many of `tokens` a prefix such as `not` would apply to: its further prefixes, and then an atom
/// or a bracket. A `min` or a `max` among the prefixes reaches as far right as it can.
fn operand_length(tokens: &[WrittenToken]) -> usize {
    let (mut depth, mut has_binder) = (0, false);
    for (position, token) in tokens.iter().enumerate() {
        let WrittenToken::Other(pair) = token else { continue };
        match pair.as_rule() {
            Rule::close if depth == 0 => return position,
            Rule::open => depth += 1,
            Rule::close => depth -= 1,
            Rule::binder => has_binder |= depth == 0,
            _ => {}
        }
        let ends_operand = matches!(
            pair.as_rule(),
            Rule::close
                | Rule::comparison
                | Rule::at
                | Rule::truth
                | Rule::deadlock
                | Rule::variable
        );
        if ends_operand && depth == 0 && !has_binder {
            return position + 1;
        }
    }
    tokens.len()
}
