//! Reads the constructor syntax of the paper's own program, `grammar/revccs.pest`.
//!
//! Here `:+` and `:|` bind tighter than a prefix, and a restriction least of all.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::Draft;
use super::expected;
use super::pairs::span;
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::syntax::term::{Action, Channel, Word, word};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/revccs.pest"]
struct RevccsGrammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence =
    Precedence { plus: 4, bar: 3, dot: 2, restriction: 1, relabelling: 1 };

const DOT_IS_LOOSE: &str =
    "`:+` and `:|` bind tighter than `:.`, so put each side in brackets: `(In 1 :. Nil) :| (...)`";

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let tokens = RevccsGrammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::channel | Rule::number => Some("a channel, which is a number or a character"),
            Rule::word => Some("the name of a variable"),
            Rule::plus => Some("`:.`, `:+`, `:|` or `:\\`"),
            Rule::nil => Some("`Nil`, `In`, `Out`, `Tau`, `Rec` or `Var`"),
            _ => None,
        })
    })?;
    let mut builder = Builder::new(draft, PRECEDENCE);
    // `Rec X` takes one argument, so it opens a bracket that ends with that. These are their
    // depths.
    let mut binders = Vec::new();
    let mut depth = 0_usize;
    let mut at = Span::default();
    for token in tokens {
        at = span(&token);
        let rule = token.as_rule();
        match rule {
            Rule::nil => builder.nil(at),
            Rule::variable => builder.constant(&variable(token), at),
            Rule::tau => builder.action(Action::Tau, None, at),
            Rule::input | Rule::output => {
                let direction = if rule == Rule::input { Action::In } else { Action::Out };
                let channel = channel(token, builder.draft)?;
                builder.action(direction(channel), None, at);
            }
            Rule::dot => builder.infix(Infix::Dot, at).map_err(|fault| fault.help(DOT_IS_LOOSE))?,
            Rule::bar => builder.infix(Infix::Bar, at)?,
            Rule::plus => builder.infix(Infix::Plus, at)?,
            Rule::open => {
                builder.open(at)?;
                depth += 1;
            }
            Rule::close => {
                builder.close(at)?;
                depth = depth.saturating_sub(1);
            }
            Rule::binder => {
                builder.open(at)?;
                builder.binder(&variable(token), at)?;
                binders.push(depth);
            }
            Rule::restriction => {
                let channel = channel(token, builder.draft)?;
                let scope = builder.draft.restriction([channel].into_iter().collect());
                builder.scope(scope, at)?;
            }
            _ => {}
        }
        let ends_argument = matches!(
            rule,
            Rule::nil | Rule::variable | Rule::tau | Rule::input | Rule::output | Rule::close
        );
        while ends_argument && binders.pop_if(|opened| *opened == depth).is_some() {
            builder.close(at)?;
        }
    }
    let process = builder.finish(at)?;
    draft.end_in(process);
    Ok(())
}

/// A variable prints as a constant, so it must start in upper case.
fn variable(token: Pair) -> String {
    let name = token.into_inner().next().map(|name| word::name(name.as_str())).unwrap_or_default();
    // `X_x` gets the mark too, or it would be the same as `x`.
    let is_upper =
        name.trim_start_matches("X_").starts_with(|c: char| c.is_uppercase() || !c.is_alphabetic());
    if is_upper { name.into_owned() } else { format!("X_{name}") }
}

fn channel(token: Pair, draft: &mut Draft) -> Result<Channel, Fault> {
    let at = span(&token);
    let mut parts = token.into_inner().flatten();
    let written = parts.find(|part| matches!(part.as_rule(), Rule::number | Rule::literal));
    let written = written
        .ok_or_else(|| at.fault("tau is not a channel, so it cannot be restricted"))?
        .as_str();
    let (sign, digits) = written.strip_prefix('-').map_or(("", written), |digits| ("-", digits));
    if word::is_number(digits) {
        return Ok(match digits.trim_start_matches('0') {
            "" => draft.channel("0"),
            digits => draft.channel(&format!("{sign}{digits}")),
        });
    }
    let name = &written[1..written.len() - 1];
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(word::is_in_name)
        && word::name(name) == name
        && !matches!(word::action(name), Word::Out(_));
    if !is_word {
        let message = format!("the channel {} is neither a number nor a word", quoted(written));
        return Err(at.fault(message));
    }
    Ok(draft.channel(name))
}
