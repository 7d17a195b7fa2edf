//! Reads `grammar/ccs.pest`: our own syntax, and those of CAAL and the Concurrency Workbenches.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::{Draft, without_past};
use super::memory::Bindings;
use super::state::Part;
use super::word::{self, Word};
use super::{Action, Channel, Fault, Scope, Span, Syntax, TermId, expected, quoted};
use crate::id::IndexSet;
use crate::text::counted;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ccs.pest"]
struct Grammar;

pub(super) type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// The commands of the Edinburgh workbench that take no argument.
const BARE_COMMANDS: [&str; 13] = [
    "clear", "quit", "exit", "bye", "print", "help", "ccs", "cwb", "logic", "toggle", "set",
    "agent", "prop",
];

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let statements = Grammar::parse(Rule::file, text).map_err(|e| expected::explain(&e, text))?;
    // Where the last statement stopped, if no `;` closed it.
    let mut unclosed: Option<usize> = None;
    let (mut commands, mut has_agents) = (Vec::new(), false);
    // Where a process starts that may belong to the definition before it.
    let mut loose = None;
    for statement in statements {
        let span = span(&statement);
        let rule = statement.as_rule();
        if matches!(rule, Rule::end | Rule::EOI) {
            unclosed = None;
            continue;
        }
        let is_bare_command =
            has_agents && rule == Rule::bare && BARE_COMMANDS.contains(&statement.as_str().trim());
        if rule == Rule::command || is_bare_command {
            commands.push(span);
            continue;
        }
        has_agents |=
            rule == Rule::definition && parts(&statement, Rule::agent_word).next().is_some();
        // `A = a b` is a slip, not a definition and then a process.
        let runs_on = unclosed.is_some_and(|stop| !text[stop..span.start].contains('\n'));
        let is_second = draft.bare.is_some() && unclosed.is_some();
        if let Some(at) =
            loose.or((is_second || (rule == Rule::bare && runs_on)).then_some(span.start))
        {
            return Err(expected::missing_operator(text, at));
        }
        if rule == Rule::bare && unclosed.is_some() {
            loose = Some(span.start);
            let note =
                "this line is read as the main process, and not as part of the definition above";
            let is_indented = text[..span.start].ends_with([' ', '\t']);
            draft.notes.extend(is_indented.then(|| {
                span.fault(note).help("join it with `+`, or end the definition with `;`")
            }));
        }
        if let Some((bare, _)) = &draft.bare {
            return Err(bare
                .span
                .fault("a process without a name must come last in the file")
                .help("give it a name, as in `Main = ...;`, or move it to the end"));
        }
        unclosed = statement.clone().into_inner().flatten().map(|pair| end_of_token(&pair)).max();
        match rule {
            Rule::set => read_set(statement, draft)?,
            Rule::definition => read_definition(statement, draft)?,
            _ => read_bare(statement, draft)?,
        }
    }
    if has_agents && draft.syntax == Syntax::Ccs {
        draft
            .notes
            .push(Fault::general("read as CAAL or the Edinburgh CWB, which mean what we mean"));
    }
    let skipped = format!("skipped {} of the workbench", counted(commands.len(), "command"));
    draft.notes.extend(commands.first().map(|first| first.fault(skipped)));
    let mut names = draft.terms.channels.iter().map(|(_, name)| name);
    if let Some(name) = names.find(|name| name.contains(['!', '?'])) {
        let note = format!(
            "read as CAAL, where {} is one name and passes no value; pseuCo defines with `:=`",
            quoted(name)
        );
        draft.notes.push(Fault::general(note));
    }
    Ok(())
}

/// A rule with parts may also span the blanks after them, so only tokens say where text ends.
fn end_of_token(pair: &Pair) -> usize {
    if pair.clone().into_inner().peek().is_none() { pair.as_span().end() } else { 0 }
}

pub(super) fn span(pair: &Pair) -> Span {
    pair.as_span().into()
}

/// The parts of `pair` that match `rule`.
pub(super) fn parts<'i>(pair: &Pair<'i>, rule: Rule) -> impl Iterator<Item = Pair<'i>> + use<'i> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// The part of `pair` that the grammar requires.
pub(super) fn part<'i>(pair: &Pair<'i>, rule: Rule) -> Result<Pair<'i>, Fault> {
    parts(pair, rule).next().ok_or_else(|| span(pair).fault("this is incomplete"))
}

fn read_set(set: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let name = part(&set, Rule::constant)?;
    let numbers = parts(&part(&set, Rule::channels)?, Rule::action);
    for number in numbers.filter(|name| word::is_number(name.as_str())) {
        draft.channel(number.as_str());
    }
    let members = channels(&part(&set, Rule::channels)?, draft)?;
    draft.define_set(&word::name(name.as_str()), span(&name), members)
}

fn read_definition(definition: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let name = part(&definition, Rule::constant)?;
    if let Some(word) = parts(&definition, Rule::agent_word)
        .find(|word| word.as_str() == "proc" && draft.syntax == Syntax::Ccs)
    {
        return Err(
            span(&word).fault("`proc` belongs to CWB-NC, which reads `nil` and `t` differently")
        );
    }
    let tokens = definition.into_inner().skip_while(|token| token.as_rule() != Rule::equals);
    let body = process(tokens.skip(1), draft, &mut Bindings::default())?;
    draft.define(&word::name(name.as_str()), span(&name), body)
}

fn read_bare(bare: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let mut bindings = Bindings::read(parts(&bare, Rule::binding), draft)?;
    let tokens = bare.into_inner().take_while(|token| token.as_rule() != Rule::where_word);
    let process = process(tokens, draft, &mut bindings)?;
    draft.end_in(process);
    Ok(())
}

/// A term that holds neither keys nor memories.
pub(super) fn plain_term<'i>(
    tokens: impl Iterator<Item = Pair<'i>>,
    draft: &mut Draft,
) -> Result<TermId, Fault> {
    without_past(process(tokens, draft, &mut Bindings::default())?)
}

fn process<'i>(
    tokens: impl Iterator<Item = Pair<'i>>,
    draft: &mut Draft,
    bindings: &mut Bindings,
) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, Precedence::MILNER);
    let mut tokens = tokens.peekable();
    let mut at = Span::default();
    while let Some(token) = tokens.next() {
        at = span(&token);
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::constant => builder.constant(&word::name(token.as_str()), at),
            Rule::action if token.as_str() == "nil" && builder.draft.syntax == Syntax::CwbNc => {
                builder.nil(at)
            }
            Rule::action => {
                let action = action(&token, builder.draft)?;
                let key = tokens.next_if(|next| next.as_rule() == Rule::key);
                let whole = key.as_ref().map_or(at, |key| at.to(span(key)));
                builder.action(action, key.as_ref().map(number).transpose()?, whole);
            }
            Rule::binder => builder.binder(&word::name(part(&token, Rule::constant)?.as_str()), at),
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
                let memory = bindings.memory(token, builder.draft)?;
                builder.monitor(memory, at)?;
            }
            _ => {}
        }
    }
    builder.finish(at)
}

/// The number in a key, an index or a split.
pub(super) fn number(token: &Pair) -> Result<u32, Fault> {
    const LARGEST: u32 = 1_000_000_000;
    let digits = token.as_str().trim_matches(|c: char| !c.is_ascii_digit());
    let number = digits.parse().ok().filter(|&number| number <= LARGEST);
    number.ok_or_else(|| span(token).fault("this number is too large"))
}

fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    action_called(token.as_str(), span(token), draft)
}

pub(super) fn action_called(text: &str, at: Span, draft: &mut Draft) -> Result<Action, Fault> {
    let word = match (draft.syntax, word::action(text)) {
        (Syntax::CwbNc, Word::In(name)) if name == "t" => Word::Tau,
        (Syntax::CwbNc, Word::Out(name)) if name == "t" => Word::CoTau,
        (Syntax::CwbNc, Word::Tau) => Word::In("tau".to_owned()),
        (Syntax::CwbNc, Word::CoTau) => Word::Out("tau".to_owned()),
        (_, word) => word,
    };
    let is_undeclared = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_digit()) && draft.terms.channels.find(name).is_none()
    };
    match word {
        Word::In(name) if name == "ν" => Err(at
            .fault("ν is not supported")
            .help("write a restriction after its process: `P\\a`")),
        Word::In(name) if name == "0" && is_undeclared(&name) => {
            Err(at.fault("only an action can stand before a dot or have a key, and 0 is a process"))
        }
        Word::In(name) | Word::Out(name) | Word::Plain(name) if is_undeclared(&name) => Err(at
            .fault("time is not supported, and a number here would be a delay")
            .help(format!(
                "if it is a channel, declare it first: `set Numbers = {{{}}};`",
                crate::text::head(name, 20)
            ))),
        Word::In(name) => Ok(Action::In(draft.channel(&name))),
        Word::Out(name) => Ok(Action::Out(draft.channel(&name))),
        Word::Plain(name) => Ok(Action::Plain(draft.channel(&name))),
        Word::Tau => Ok(Action::Tau),
        Word::CoTau => Err(at.fault("tau has no co-action").help("leave out the bar or quote")),
    }
}

pub(super) fn scope(token: &Pair, draft: &mut Draft) -> Result<Scope, Fault> {
    if token.as_rule() == Rule::relabelling {
        let renamings = parts(token, Rule::renaming).map(|pair| renaming(&pair, draft));
        let renamings = renamings.collect::<Result<_, _>>()?;
        return draft.relabelling(renamings);
    }
    if let Ok(name) = part(token, Rule::constant) {
        return Ok(draft.use_set(&word::name(name.as_str()), span(&name)));
    }
    let members = channels(&part(token, Rule::channels).unwrap_or_else(|_| token.clone()), draft)?;
    Ok(draft.restriction(members))
}

fn renaming(pair: &Pair, draft: &mut Draft) -> Result<(Action, Channel, Span), Fault> {
    let new = part(pair, Rule::action)?;
    let old = parts(pair, Rule::action).last().unwrap_or_else(|| new.clone());
    // `[b/'a]` says what `'a` becomes, and so that `a` becomes `'b`.
    let image = action(&new, draft)?;
    let image = match action(&old, draft)? {
        Action::Out(_) => image.complement().unwrap_or(Action::Tau),
        _ => image,
    };
    if let Action::Plain(_) = image {
        return Err(span(&new).fault("a relabelling cannot make an action plain"));
    }
    Ok((image, channel(&old, draft)?, span(pair)))
}

fn channels(list: &Pair, draft: &mut Draft) -> Result<IndexSet<Channel>, Fault> {
    parts(list, Rule::action).map(|name| channel(&name, draft)).collect()
}

/// A channel covers both directions, so `'a` names the same one as `a`.
fn channel(token: &Pair, draft: &mut Draft) -> Result<Channel, Fault> {
    action(token, draft)?.channel().ok_or_else(|| {
        span(token)
            .fault("tau is no channel, so it cannot be restricted or renamed")
            .help("to hide an action, write `[tau/a]`")
    })
}
