//! Reads the `.pi` files of pifra and pisim22.
//!
//! There `+` binds tighter than `|`. A name that our syntax would read as something else, such as `1` or
//! `_a`, gets a letter in front, so that a printed state reads back.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::Draft;
use super::expected;
use super::pairs::{incomplete, part, parts, span};
use super::pifra_grammar::{PifraGrammar, Rule};
use super::state::Part;
use super::substring::Substring;
use crate::base::id::IndexSet;
use crate::base::source::Fault;
use crate::base::text::quoted;
use crate::syntax::term::{Action, Argument, Function, Instruction, Usage, ValueVariable};

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence = Precedence { plus: 2, bar: 1, ..Precedence::MILNER };

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let statements = PifraGrammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::dot => Some("a dot, and then a process such as `0`"),
            Rule::name => Some("a name"),
            Rule::nil | Rule::term | Rule::definition => Some("a process"),
            Rule::bar => Some("`|` or `+`"),
            _ => None,
        })
    })?;
    (draft.variables.is_used, draft.channel_uses.is_certain) = (true, true);
    let all = statements.clone().flatten().filter(|token| token.as_rule() == Rule::name);
    let names = PifraNames::of(&all.map(|name| name.as_str()).collect());
    for statement in statements.filter(|statement| statement.as_rule() != Rule::EOI) {
        if statement.as_rule() == Rule::term {
            let process = names.process(statement, draft)?;
            draft.end_in(process);
            continue;
        }
        let parameters = names.list(&statement);
        draft.start_definition(parameters.iter().map(Spelled::as_substring).collect())?;
        let (name, body) =
            (part(&statement, Rule::name)?, names.process(part(&statement, Rule::term)?, draft)?);
        draft.define(&process_name(name.as_str()), span(&name), body)?;
    }
    if let Some(odd) = &names.renamed {
        let (written, shown) = (quoted(odd), quoted(&format!("{}{odd}", names.letter)));
        draft
            .notes
            .push(Fault::general(format!("a channel such as {written} is shown as {shown}")));
    }
    Ok(())
}

fn is_odd(channel: &str) -> bool {
    !channel.starts_with(char::is_alphabetic) || matches!(channel, "tau" | "true" | "false")
}

/// No name of pifra's has a `_` after its first character.
fn process_name(name: &str) -> String {
    if name.starts_with(char::is_alphabetic) { name.to_owned() } else { format!("P_{name}") }
}

/// A channel or a variable as we call it, and where it is written.
struct Spelled {
    name: String,
    start: usize,
}

impl Spelled {
    fn as_substring(&self) -> Substring<'_> {
        Substring { text: &self.name, start: self.start }
    }
}

struct PifraNames {
    /// What goes in front of an odd name. The result is no other name of the text.
    letter: String,
    /// The first odd name.
    renamed: Option<String>,
}

impl PifraNames {
    fn of(all: &IndexSet<&str>) -> Self {
        let odd = || all.iter().copied().filter(|name| is_odd(name));
        let is_free = |letter: &char| odd().all(|name| !all.contains(&*format!("{letter}{name}")));
        let letter = ('n'..='z').chain('a'..'n').find(is_free).unwrap_or('ñ').to_string();
        Self { letter, renamed: odd().next().map(str::to_owned) }
    }

    fn channel(&self, name: &Pair) -> Spelled {
        let letter = if is_odd(name.as_str()) { &self.letter } else { "" };
        Spelled { name: format!("{letter}{}", name.as_str()), start: span(name).start }
    }

    /// The names in the brackets of a definition or a call.
    fn list(&self, token: &Pair) -> Vec<Spelled> {
        parts(token, Rule::names)
            .flat_map(|list| parts(&list, Rule::name))
            .map(|name| self.channel(&name))
            .collect()
    }

    fn process(&self, term: Pair, draft: &mut Draft) -> Result<Part, Fault> {
        let (mut builder, whole) = (Builder::new(draft, PRECEDENCE), span(&term));
        for token in term.into_inner() {
            let at = span(&token);
            match token.as_rule() {
                Rule::nil => builder.nil(at),
                Rule::bar => builder.infix(Infix::Bar, at)?,
                Rule::plus => builder.infix(Infix::Plus, at)?,
                Rule::open => builder.open(at)?,
                Rule::close => builder.close(at)?,
                Rule::call => {
                    let (name, arguments) = (part(&token, Rule::name)?, self.list(&token));
                    let arguments = arguments.iter().map(Spelled::as_substring).collect();
                    builder.call(&process_name(name.as_str()), span(&name), arguments, at)?
                }
                _ => self.prefix(&token, &mut builder)?,
            }
        }
        builder.finish(whole)
    }

    /// An input, an output, a `$x.` or a match.
    fn prefix(&self, token: &Pair, builder: &mut Builder) -> Result<(), Fault> {
        let (at, draft) = (span(token), &mut *builder.draft);
        let names = Vec::from_iter(parts(token, Rule::name).map(|name| self.channel(&name)));
        let variable = |name: &Spelled| ValueVariable {
            name: name.name.as_str().into(),
            at: name.as_substring().span(),
        };
        if let (Rule::private, [name]) = (token.as_rule(), &names[..]) {
            return builder.private(vec![variable(name)], at);
        }
        let [first, second] = &names[..] else { return Err(incomplete(at)) };
        // Any name that nothing binds is a channel, in upper case too.
        for name in &names[..if token.as_rule() == Rule::input { 1 } else { 2 }] {
            if draft.variables.find(&name.name).is_none() {
                draft.channel(&name.name);
            }
        }
        let (subject, object) = (first.as_substring(), second.as_substring());
        let action = match token.as_rule() {
            Rule::matching => {
                let first_free = draft.channel_uses.free.len();
                let function = if part(token, Rule::unequal).is_ok() {
                    Function::Unequal
                } else {
                    Function::Equal
                };
                let code = vec![
                    draft.compared_value(subject)?,
                    draft.compared_value(object)?,
                    Instruction::Apply(function, at),
                ];
                return builder.matching(code, first_free, at);
            }
            Rule::input => {
                let (channel, argument) =
                    (draft.channel_or_parameter(subject.text), draft.received(object)?);
                draft.passing(Action::In(channel), vec![argument], Usage::Input, at)?
            }
            _ => {
                let (channel, sent) =
                    (draft.channel_or_parameter(subject.text), draft.carried_value(object)?);
                draft.passing(
                    Action::Out(channel),
                    vec![Argument::Exactly(sent)],
                    Usage::Output,
                    at,
                )?
            }
        };
        builder.action(action, None, at);
        builder.infix(Infix::Dot, at)
    }
}
