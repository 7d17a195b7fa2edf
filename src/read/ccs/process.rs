//! From the tokens of a term or a state to the builder.
//!
//! The grammar gives a flat list of tokens. Precedence and brackets are the builder's.

use super::grammar::{Pair, Rule, names};
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::read::build::{Branching, Builder, Infix, NO_SEQUENCE, Precedence};
use crate::read::cwbnc;
use crate::read::diagnosis::NIL_IS_ZERO;
use crate::read::draft::{self, Draft, WrittenRenaming};
use crate::read::pairs::{incomplete, key_name, part, parts, span, spelling};
use crate::read::state::Part;
use crate::read::substring::Substring;
use crate::read::syntax::Syntax;
use crate::syntax::term::{
    Action, Argument, Channel, Composition, Memory, Scope, Usage, Word, word,
};

/// `memory` reads the memory before a `▷`. Memories hold terms in turn, so it is handed in.
pub fn process<'i>(
    tokens: impl Iterator<Item = Pair<'i>>,
    draft: &mut Draft,
    memory: impl Fn(Pair<'i>, &mut Draft) -> Result<Memory, Fault>,
) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, Precedence::MILNER);
    let mut tokens = tokens.peekable();
    let mut at = Span::default();
    while let Some(token) = tokens.next() {
        at = span(&token);
        let is_prefix = tokens
            .peek()
            .is_some_and(|next| matches!(next.as_rule(), Rule::dot | Rule::key | Rule::named_key));
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::constant => builder.constant(&spelling(&token), at),
            Rule::action if token.as_str() == "nil" && builder.draft.syntax == Syntax::CwbNc => {
                builder.nil(at)
            }
            Rule::action if !is_prefix && builder.draft.names.contains_key(&*spelling(&token)) => {
                builder.constant(&spelling(&token), at)
            }
            Rule::action if !is_prefix && is_undeclared_number(token.as_str(), builder.draft) => {
                return Err(at.fault("expected a process, found a number").help(NIL_IS_ZERO));
            }
            Rule::call | Rule::passing if is_call(&token, is_prefix, builder.draft) => {
                let name = token.clone().into_inner().next().unwrap_or_else(|| token.clone());
                builder.call(
                    &spelling(&name),
                    span(&name),
                    Substring::of(&part(&token, Rule::group)?),
                )?
            }
            Rule::condition => match part(&token, Rule::test) {
                Ok(test) => builder.condition(Branching::If, Substring::of(&test).trimmed(), at)?,
                Err(_) => builder.condition(
                    Branching::When,
                    Substring::of(&part(&token, Rule::group)?),
                    at,
                )?,
            },
            Rule::indexed => {
                let is_par = token.as_str().starts_with("par");
                let composition = if is_par { Composition::Par } else { Composition::Sum };
                builder.indexed(composition, Substring::of(&part(&token, Rule::group)?), at)?
            }
            Rule::otherwise => builder.otherwise(at)?,
            Rule::action | Rule::capital | Rule::passing => {
                let action = action(&token, builder.draft)?;
                let key =
                    tokens.next_if(|next| matches!(next.as_rule(), Rule::key | Rule::named_key));
                let whole = key.as_ref().map_or(at, |key| at.to(span(key)));
                builder.action(action, key.as_ref().map(key_name).transpose()?, whole);
            }
            Rule::binder => builder.binder(&spelling(&part(&token, Rule::constant)?), at)?,
            Rule::dot => builder.infix(Infix::Dot, at)?,
            Rule::bar => builder.infix(Infix::Bar, at)?,
            Rule::plus => builder.infix(Infix::Plus, at)?,
            Rule::open => builder.open(at)?,
            Rule::close => builder.close(at)?,
            Rule::restriction | Rule::relabelling => {
                let scope = scope(&token, builder.draft)?;
                builder.scope(scope, at)?;
            }
            Rule::memory => {
                let memory = memory(token, builder.draft)?;
                builder.monitor(memory, at)?;
            }
            _ => {}
        }
    }
    builder.finish(at)
}

/// A constant in lower case is known from its definition.
fn is_call(token: &Pair, is_prefix: bool, draft: &Draft) -> bool {
    let is_defined = |name: Pair| draft.names.contains_key(&*spelling(&name));
    token.as_rule() == Rule::call || (!is_prefix && part(token, Rule::action).is_ok_and(is_defined))
}

/// A number names a channel only if a set has declared it.
fn is_undeclared_number(name: &str, draft: &Draft) -> bool {
    word::is_number(name) && draft.terms.channels.find(name).is_none()
}

/// An action, with its arguments if it has any.
pub fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    if token.as_rule() != Rule::passing {
        return action_called(token.as_str(), span(token), draft);
    }
    let name = names(token).next().ok_or_else(|| incomplete(span(token)))?;
    let list = part(token, Rule::group)?;
    let action = action_called(name.as_str(), span(&name), draft)?;
    let mut arguments = Vec::new();
    let mut usage = if matches!(action, Action::Out(_)) { Usage::Output } else { Usage::Input };
    for written in Substring::of(&list).items() {
        let others =
            written.after("other ").filter(|rest| rest.text.starts_with(char::is_alphabetic));
        if usage == Usage::Input && others.is_some() {
            usage = Usage::Others;
        }
        arguments.push(match usage {
            Usage::Output if written.split_once(":").is_some() => {
                return Err(written.span().fault("an output cannot have a range").help(
                    "send one value, as in `'put(2)`, or remove the quote to make it an input",
                ));
            }
            Usage::Output => Argument::Exactly(draft.expression(written)?),
            Usage::Input | Usage::Others => draft.received(others.unwrap_or(written))?,
        });
    }
    draft.passing(action, arguments, usage, span(token))
}

pub fn action_called(text: &str, at: Span, draft: &mut Draft) -> Result<Action, Fault> {
    // The first release read CWB-NC by this grammar, with only its words changed.
    let word =
        if draft.syntax == Syntax::CwbNc { cwbnc::action_word(text) } else { word::action(text) };
    let is_undeclared = |name: &str| is_undeclared_number(name, draft);
    if let Word::In(name) | Word::Out(name) | Word::Plain(name) = &word {
        check_is_no_constant(name, at, draft)?;
        draft.check_not_received(name, at)?;
    }
    match word {
        Word::In(name) if name == "ν" => Err(at
            .fault("ν is not supported")
            .help("write a restriction after its process: `P\\a`")),
        Word::In(name) if name == "0" && is_undeclared(&name) => {
            Err(at.fault("`0` is a process, so no dot or key can follow it"))
        }
        Word::In(name) | Word::Out(name) | Word::Plain(name) if is_undeclared(&name) => Err(at
            .fault("a number cannot be an action, and delays (timed CCS) are not supported")
            .help(format!(
                "start an action with a letter, or first declare the number as a channel: `set \
                 Numbers = {{{}}};`",
                head(name, 20)
            ))),
        Word::In(name) => Ok(Action::In(draft.channel_or_parameter(&name))),
        Word::Out(name) => Ok(Action::Out(draft.channel_or_parameter(&name))),
        Word::Plain(name) => Ok(Action::Plain(draft.channel_or_parameter(&name))),
        Word::Tau => Ok(Action::Tau),
        Word::CoTau => {
            Err(at.fault("tau has no co-action").help("write `tau`, without a quote or a bar"))
        }
    }
}

/// A name in upper case is a channel only if it has been declared, or is a variable.
fn check_is_no_constant(name: &str, at: Span, draft: &Draft) -> Result<(), Fault> {
    if !name.starts_with(char::is_uppercase)
        || draft.terms.channels.find(name).is_some()
        || draft.variables.find(name).is_some()
    {
        return Ok(());
    }
    let message = format!(
        "{} starts in upper case, so it is a constant, but an action is needed here",
        quoted(name)
    );
    Err(at.fault(message).help(NO_SEQUENCE))
}

pub fn scope(token: &Pair, draft: &mut Draft) -> Result<Scope, Fault> {
    if token.as_rule() == Rule::relabelling {
        let renamings = parts(token, Rule::renaming).map(|pair| renaming(&pair, draft));
        let renamings = renamings.collect::<Result<_, _>>()?;
        return draft.relabelling(renamings);
    }
    if let Ok(name) = part(token, Rule::constant) {
        return Ok(draft.use_set(&spelling(&name), span(&name)));
    }
    let members = channels(&part(token, Rule::channels).unwrap_or_else(|_| token.clone()), draft)?;
    Ok(draft.restriction(members))
}

fn renaming(pair: &Pair, draft: &mut Draft) -> Result<WrittenRenaming, Fault> {
    let new = names(pair).next().ok_or_else(|| incomplete(span(pair)))?;
    let old = names(pair).last().unwrap_or_else(|| new.clone());
    let (image, source) = (action(&new, draft)?, action(&old, draft)?);
    draft::renaming(image, source, span(pair))
}

pub fn channels(list: &Pair, draft: &mut Draft) -> Result<IndexSet<Channel>, Fault> {
    names(list).map(|name| draft::channel_of(action(&name, draft)?, span(&name))).collect()
}
