//! Reads the constructor syntax of the paper's own program, `grammar/revccs.pest`.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::Draft;
use super::{Action, Channel, Fault, Span, expected, word};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/revccs.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence =
    Precedence { plus: 4, bar: 3, dot: 2, restriction: 1, relabelling: 1 };

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let tokens = Grammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::channel => Some("a channel, which is a number"),
            Rule::word => Some("the name of a variable"),
            Rule::plus => Some("`:.`, `:+`, `:|` or `:\\`"),
            Rule::nil => Some("`Nil`, `In`, `Out`, `Tau`, `Rec` or `Var`"),
            _ => None,
        })
    })?;
    let mut builder = Builder::new(draft, PRECEDENCE);
    // `Rec X` takes one argument, so it opens a bracket that ends with that. These are their depths.
    let (mut binders, mut depth) = (Vec::new(), 0_usize);
    let mut at = Span::default();
    for token in tokens {
        at = token.as_span().into();
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::variable => builder.constant(&variable(token), at),
            Rule::tau => builder.action(Action::Tau, None, at),
            Rule::input | Rule::output => {
                let direction =
                    if token.as_rule() == Rule::input { Action::In } else { Action::Out };
                let channel = channel(token, builder.draft)?;
                builder.action(direction(channel), None, at);
            }
            Rule::close => {
                builder.close(at)?;
                depth = depth.saturating_sub(1);
            }
            rule => {
                match rule {
                    Rule::dot => builder.infix(Infix::Dot, at).map_err(|fault| fault.help("`:+` and `:|` bind tighter than `:.`, so bracket each side: `(In 1 :. Nil) :| (...)`"))?,
                    Rule::bar => builder.infix(Infix::Bar, at)?,
                    Rule::plus => builder.infix(Infix::Plus, at)?,
                    Rule::open => {
                        builder.open(at)?;
                        depth += 1;
                    }
                    Rule::binder => {
                        builder.open(at)?;
                        builder.binder(&variable(token), at);
                        binders.push(depth);
                    }
                    Rule::restriction => {
                        let channel = channel(token, builder.draft)?;
                        let scope = builder.draft.restriction([channel].into_iter().collect());
                        builder.scope(scope, at)?;
                    }
                    _ => {}
                }
                continue;
            }
        }
        while binders.pop_if(|opened| *opened == depth).is_some() {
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
    if name.starts_with(char::is_uppercase) { name.into_owned() } else { format!("X_{name}") }
}

fn channel(token: Pair, draft: &mut Draft) -> Result<Channel, Fault> {
    let at = Span::from(token.as_span());
    let number = token.into_inner().flatten().find(|part| part.as_rule() == Rule::channel);
    let digits =
        number.ok_or_else(|| at.fault("tau is no channel, so it cannot be restricted"))?.as_str();
    let digits = digits.trim_start_matches('0');
    Ok(draft.channel(if digits.is_empty() { "0" } else { digits }))
}
