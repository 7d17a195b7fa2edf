//! From the tokens of a term or a state to the builder.
//!
//! The grammar gives a flat list of tokens. Precedence and brackets are the builder's.

use super::grammar::{Pair, Rule, names};
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::read::build::{Branching, Builder, Infix, NO_SEQUENCE, Precedence};
use crate::read::cwbnc;
use crate::read::declarations::new_variable;
use crate::read::diagnosis::NIL_IS_ZERO;
use crate::read::draft::{self, Draft, WrittenRenaming};
use crate::read::pairs::{incomplete, key_name, opener_keys, part, parts, span, spelling};
use crate::read::state::Part;
use crate::read::substring::Substring;
use crate::read::syntax::Syntax;
use crate::syntax::term::{
    Action, Argument, Channel, Composition, Function, Instruction, Memory, Scope, Usage,
    ValueVariable, Word, word,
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
                    Substring::of(&part(&token, Rule::group)?).items(),
                    at,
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
            Rule::private => {
                let variables = private_names(&token, builder.draft)?;
                builder.private(variables, at)?
            }
            Rule::matching => {
                let (first_free, mut code) = (builder.draft.channel_uses.free.len(), Vec::new());
                for side in parts(&token, Rule::compared) {
                    code.push(builder.draft.compared_value(Substring::of(&side))?);
                }
                let function = if part(&token, Rule::unequal).is_ok() {
                    Function::Unequal
                } else {
                    Function::Equal
                };
                code.push(Instruction::Apply(function, at));
                builder.matching(code, first_free, at)?
            }
            Rule::bang => builder.replicate(at),
            Rule::otherwise => builder.otherwise(at)?,
            Rule::action | Rule::capital | Rule::passing => {
                let key =
                    tokens.next_if(|next| matches!(next.as_rule(), Rule::key | Rule::named_key));
                let action = match &key {
                    Some(key) => keyed_action(&token, key, builder.draft)?,
                    None => action(&token, builder.draft)?,
                };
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

/// The variables of `(new x, y)` or `<new x, y>`.
pub fn private_names(token: &Pair, draft: &Draft) -> Result<Vec<ValueVariable>, Fault> {
    let variable = |name: Pair| {
        let variable = new_variable(Substring::of(&name), &draft.terms.declarations)?;
        variable
            .filter(|variable| {
                variable.name.starts_with(char::is_alphabetic) && !word::is_tau(&variable.name)
            })
            .ok_or_else(|| {
                let fault = span(&name)
                    .fault(format!("{} cannot name a private channel", quoted(name.as_str())));
                fault.help("use letters, digits and `_`, and start with a letter")
            })
    };
    parts(&part(token, Rule::new_names)?, Rule::value_name).map(variable).collect()
}

fn keyed_action(token: &Pair, key: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    let openers = opener_keys(key)?;
    if !openers.is_empty() {
        draft.past.openers.insert(key_name(key)?, openers);
    }
    let is_unbound = |item: &Substring| {
        item.as_name().is_some_and(|name| draft.terms.declarations.value(&name).is_none())
    };
    let has_names =
        parts(token, Rule::group).any(|list| Substring::of(&list).items().iter().any(is_unbound));
    let action = done_action(token, draft)?;
    if has_names && !matches!(action, Action::Out(_)) {
        draft.channel_uses.unanswered.push(span(token));
    }
    Ok(action)
}

/// A constant in lower case is known from its definition.
fn is_call(token: &Pair, is_prefix: bool, draft: &Draft) -> bool {
    let is_defined = |name: Pair| draft.names.contains_key(&*spelling(&name));
    token.as_rule() == Rule::call
        || (!is_prefix
            && part(token, Rule::group).is_ok()
            && part(token, Rule::action).is_ok_and(is_defined))
}

/// A number names a channel only if a set has declared it.
fn is_undeclared_number(name: &str, draft: &Draft) -> bool {
    word::is_number(name) && draft.terms.channels.find(name).is_none()
}

/// An action, with its arguments if it has any.
pub fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    with_arguments(token, draft, Draft::received)
}

/// An action that has happened. An input has then taken its values, so a name there binds nothing.
pub fn done_action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    with_arguments(token, draft, |draft, written| match written.as_name() {
        Some(_) => {
            // A channel from outside is new, so it may well have nearly the name of a variable.
            let known = draft.channel_uses.free.len();
            let value = draft.carried_value(written)?;
            draft.channel_uses.free.truncate(known);
            Ok(Argument::Exactly(value))
        }
        None => draft.received(written),
    })
}

/// `received` reads one argument of an input.
fn with_arguments(
    token: &Pair,
    draft: &mut Draft,
    received: fn(&mut Draft, Substring) -> Result<Argument, Fault>,
) -> Result<Action, Fault> {
    if token.as_rule() != Rule::passing {
        return action_called(token.as_str(), span(token), draft);
    }
    let name = names(token).next().ok_or_else(|| incomplete(span(token)))?;
    let list = part(token, Rule::group).or_else(|_| part(token, Rule::angled))?;
    let action = action_called(name.as_str(), span(&name), draft)?;
    if list.as_rule() == Rule::angled {
        if !matches!(action, Action::Out(_)) {
            let (name, list) = (head(name.as_str(), 20), head(list.as_str(), 20));
            let help =
                format!("for an output write `'{name}{list}`, and for an input use round brackets");
            return Err(span(token)
                .fault("angle brackets belong to an output, which starts with a quote")
                .help(help));
        }
        draft.variables.is_used = true;
        draft.channel_uses.is_certain = true;
    }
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
            Usage::Output => Argument::Exactly(draft.carried_value(written)?),
            Usage::Input | Usage::Others => received(draft, others.unwrap_or(written))?,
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
            .fault("ν needs its names, and brackets around both")
            .help("for a private channel, write `(νx)P` or `(new x) P`")),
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
