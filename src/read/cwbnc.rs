//! Reads the CCS of the Concurrency Workbench of the New Century, `grammar/cwbnc.pest`.
//!
//! Here τ is `t` and 0 is `nil`, and a restriction binds less tightly than a prefix.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::{self, Draft};
use super::expected;
use super::pairs::{key_name, part, parts, span, spelling};
use super::state::Part;
use super::workbench::Commands;
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::syntax::term::{Action, Channel, Scope, Word, word};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/cwbnc.pest"]
#[grammar = "../grammar/words.pest"]
#[grammar = "../grammar/values.pest"]
struct CwbNcGrammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence =
    Precedence { relabelling: 5, dot: 4, restriction: 3, bar: 2, plus: 1 };

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let statements = CwbNcGrammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::close_brace => Some("`,` or `}`"),
            Rule::close_square | Rule::slash => Some("the rest of a relabelling, `[new/old]`"),
            Rule::plus => Some("`.`, `+`, `|` or `\\`"),
            Rule::nil | Rule::bare | Rule::open => Some("a process"),
            Rule::open_brace => Some("a set, or its name"),
            Rule::equals => Some("`=`"),
            Rule::action | Rule::name => Some("a name"),
            _ => None,
        })
    })?;
    let mut commands = Commands::default();
    // Where the last definition stopped, if no `;` closed it.
    let mut unclosed = None;
    for statement in statements {
        let at = span(&statement);
        let rule = statement.as_rule();
        let before = unclosed.take();
        match rule {
            Rule::end | Rule::EOI => continue,
            Rule::property | Rule::command => {
                commands.take(text, at, draft)?;
                continue;
            }
            _ => draft.check_not_ended()?,
        }
        let tokens = Vec::from_iter(statement.into_inner());
        let name = tokens.iter().find(|token| token.as_rule() == Rule::name);
        let body = tokens.iter().skip_while(|token| token.as_rule() != Rule::equals).skip(1);
        unclosed =
            tokens.last().map(|last| at.start + text[at.start..span(last).end].trim_end().len());
        match (rule, name) {
            (Rule::set, Some(name)) => {
                let members = tokens.last().map(|list| channels(list, draft)).transpose()?;
                draft.define_set(&spelling(name), span(name), members.unwrap_or_default())?;
            }
            (Rule::definition, Some(name)) => {
                let body = process(body, draft)?;
                draft.define(&spelling(name), span(name), body)?;
            }
            _ => {
                if let Some(stop) = before {
                    check_starts_line(text, stop, at.start)?;
                    draft.note_loose_line(text, at);
                }
                let main = process(tokens.iter(), draft)?;
                draft.end_in(main);
            }
        }
    }
    draft.notes.extend(commands.note());
    Ok(())
}

/// A process at `start` may follow a definition that stopped at `stop` only on a line of its own.
fn check_starts_line(text: &str, stop: usize, start: usize) -> Result<(), Fault> {
    if stop == start && text[stop..].starts_with('(') {
        let fault = Span::at(stop).fault("values and parameters are not supported in this syntax");
        let help = "use Unravel's syntax, which has no `proc`: `Cell(n) = 'put(n).Cell(n + 1);`";
        return Err(fault.help(help));
    }
    if !text[stop..start].contains('\n') {
        return Err(expected::missing_operator(text, start));
    }
    Ok(())
}

fn process<'a>(
    tokens: impl Iterator<Item = &'a Pair<'a>>,
    draft: &mut Draft,
) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, PRECEDENCE);
    let mut tokens = tokens.peekable();
    let mut at = Span::default();
    while let Some(token) = tokens.next() {
        at = span(token);
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::process => builder.constant(&spelling(token), at),
            Rule::action => {
                let action = action(token, builder.draft)?;
                let key = tokens.next_if(|next| next.as_rule() == Rule::key);
                builder.action(action, key.map(key_name).transpose()?, at);
            }
            Rule::binder => builder.binder(&spelling(&part(token, Rule::constant)?), at)?,
            Rule::dot => builder.infix(Infix::Dot, at)?,
            Rule::bar => builder.infix(Infix::Bar, at)?,
            Rule::plus => builder.infix(Infix::Plus, at)?,
            Rule::open => builder.open(at)?,
            Rule::close => builder.close(at)?,
            Rule::restriction | Rule::relabelling => {
                let scope = scope(token, builder.draft)?;
                builder.scope(scope, at)?;
            }
            Rule::local => {
                return Err(Span::at(at.start)
                    .fault("local definitions, `where`, are not supported")
                    .help("define each of them with `proc`"));
            }
            Rule::disabling => {
                return Err(Span::at(at.start).fault("disabling, `[>`, is not supported"));
            }
            _ => {}
        }
    }
    builder.finish(at)
}

fn scope(token: &Pair, draft: &mut Draft) -> Result<Scope, Fault> {
    if let Some(name) = parts(token, Rule::name).next() {
        return Ok(draft.use_set(&spelling(&name), span(&name)));
    }
    if let Some(list) = parts(token, Rule::channels).next() {
        let members = channels(&list, draft)?;
        return Ok(draft.restriction(members));
    }
    let mut renamings = Vec::new();
    for pair in parts(token, Rule::renaming) {
        let names = parts(&pair, Rule::action).map(|name| action(&name, draft));
        if let [new, old] = names.collect::<Result<Vec<_>, _>>()?[..] {
            renamings.push(draft::renaming(new, old, span(&pair))?);
        }
    }
    draft.relabelling(renamings)
}

fn channels(list: &Pair, draft: &mut Draft) -> Result<IndexSet<Channel>, Fault> {
    parts(list, Rule::action)
        .map(|name| draft::channel_of(action(&name, draft)?, span(&name)))
        .collect()
}

fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    match action_word(token.as_str()) {
        Word::In(name) | Word::Plain(name) => Ok(Action::In(draft.channel(&name))),
        Word::Out(name) => Ok(Action::Out(draft.channel(&name))),
        Word::Tau => Ok(Action::Tau),
        Word::CoTau => Err(span(token).fault("`t` is the internal action, and has no co-action")),
    }
}

/// Here τ is written `t`, and `tau` is a channel like any other.
pub fn action_word(text: &str) -> Word {
    match word::action(text) {
        Word::In(name) if name == "t" => Word::Tau,
        Word::Out(name) if name == "t" => Word::CoTau,
        Word::Tau => Word::In("tau".to_owned()),
        Word::CoTau => Word::Out("tau".to_owned()),
        other => other,
    }
}
