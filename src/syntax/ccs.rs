//! Reads `grammar/ccs.pest`: our own syntax, and that of CAAL and the Edinburgh Workbench.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::{self, Draft, Symbol, without_past};
use super::memory::Bindings;
use super::state::Part;
use super::term::SetSpelling;
use super::word::{self, Word};
use super::workbench::{self, Commands};
use super::{
    Action, Channel, Edition, Fault, Scope, Span, Syntax, TermId, cwbnc, expected, quoted,
};
use crate::id::IndexSet;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ccs.pest"]
#[grammar = "../grammar/words.pest"]
struct Grammar;

pub(super) type Pair<'i> = pest::iterators::Pair<'i, Rule>;

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let has_agents = workbench::has_agents(text);
    draft.may_redefine = has_agents;
    let start = match draft.edition {
        Edition::First => Rule::first_file,
        Edition::Current if has_agents => Rule::workbench_file,
        Edition::Current => Rule::file,
    };
    let statements =
        Grammar::parse(start, text).map_err(|error| expected::explain(&error, text))?;
    for definition in statements.clone().filter(|statement| statement.as_rule() == Rule::definition)
    {
        if let Some(name) =
            definition_name(&definition).filter(|name| name.as_rule() == Rule::action)
        {
            draft.declare(&word::name(name.as_str()), span(&name));
        }
    }
    let mut commands = Commands::default();
    // Where the last statement stopped, if no `;` closed it.
    let mut unclosed: Option<usize> = None;
    // Where a process starts that may belong to the definition before it.
    let mut loose = None;
    let mut statements = statements.peekable();
    while let Some(statement) = statements.next() {
        let (span, rule) = (span(&statement), statement.as_rule());
        if matches!(rule, Rule::end | Rule::EOI) {
            unclosed = None;
            continue;
        }
        if matches!(rule, Rule::command | Rule::any_command | Rule::first_command) {
            commands.skip(statement.as_str(), span, draft)?;
            continue;
        }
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
            draft.note_loose_line(text, span);
        }
        draft.check_not_ended()?;
        unclosed = statement.clone().into_inner().flatten().map(|pair| end_of_token(&pair)).max();
        if let Some((symbol, name)) = defined(&statement, draft).filter(|_| has_agents) {
            commands.redefine(symbol, &name, span, draft);
        }
        let read = match rule {
            Rule::set => read_set(statement, draft),
            Rule::capitals => read_capitals(&statement, draft),
            Rule::definition => read_definition(statement, draft),
            _ => read_bare(statement, draft),
        };
        read.map_err(|fault| {
            match statements.peek().filter(|next| next.as_rule() == Rule::bare) {
                // In `(a b)` the statement stops at `b`, before its bracket is closed.
                Some(next) if fault.span().is_some_and(|at| &text[at.start..at.end] == "(") => {
                    expected::missing_operator(text, next.as_span().start())
                }
                _ => fault,
            }
        })?;
    }
    if has_agents && draft.syntax == Syntax::Ccs {
        draft
            .notes
            .push(Fault::general("read as CAAL or the Edinburgh CWB, which mean what we mean"));
    }
    draft.notes.extend(commands.note());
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

fn definition_name<'i>(statement: &Pair<'i>) -> Option<Pair<'i>> {
    statement
        .clone()
        .into_inner()
        .find(|part| matches!(part.as_rule(), Rule::constant | Rule::action))
}

/// What `statement` defines, if something of that name has been read before.
fn defined(statement: &Pair, draft: &Draft) -> Option<(Symbol, String)> {
    let name = word::name(definition_name(statement)?.as_str()).into_owned();
    let symbol = match statement.as_rule() {
        Rule::definition => Symbol::Constant(*draft.names.get(&name)?),
        Rule::set => Symbol::Set(draft.terms.sets.find(&SetSpelling::Named(name.clone()))?),
        _ => return None,
    };
    Some((symbol, name))
}

fn read_capitals(capitals: &Pair, draft: &mut Draft) -> Result<(), Fault> {
    for name in parts(capitals, Rule::constant) {
        draft.channel(&word::name(name.as_str()));
    }
    Ok(())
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
    let name =
        definition_name(&definition).ok_or_else(|| span(&definition).fault("this has no name"))?;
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
            Rule::action
                if !tokens
                    .peek()
                    .is_some_and(|next| matches!(next.as_rule(), Rule::dot | Rule::key))
                    && builder.draft.names.contains_key(&*word::name(token.as_str())) =>
            {
                builder.constant(&word::name(token.as_str()), at)
            }
            Rule::action | Rule::capital => {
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

pub(super) fn number(token: &Pair) -> Result<u32, Fault> {
    word::number(token.as_str(), span(token))
}

fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    action_called(token.as_str(), span(token), draft)
}

pub(super) fn action_called(text: &str, at: Span, draft: &mut Draft) -> Result<Action, Fault> {
    // The first release read CWB-NC by this grammar, with only its words changed.
    let word =
        if draft.syntax == Syntax::CwbNc { cwbnc::spelling(text) } else { word::action(text) };
    let is_undeclared =
        |name: &str| word::is_number(name) && draft.terms.channels.find(name).is_none();
    if let Word::In(name) | Word::Out(name) | Word::Plain(name) = &word
        && !word::reads_as_action(name)
        && !word::is_number(name)
        && draft.terms.channels.find(name.as_str()).is_none()
    {
        return Err(at
        .fault(format!("{} starts in upper case, so it is a constant, and only an action can stand before a dot, after a quote or in a set", quoted(name)))
        .help("actions start in lower case; CCS cannot run one process after another, so put what follows at the end of each branch"));
    }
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
    let new = names(pair).next().ok_or_else(|| span(pair).fault("this is incomplete"))?;
    let old = names(pair).last().unwrap_or_else(|| new.clone());
    let (image, source) = (action(&new, draft)?, action(&old, draft)?);
    draft::renaming(image, source, span(pair))
}

fn channels(list: &Pair, draft: &mut Draft) -> Result<IndexSet<Channel>, Fault> {
    names(list).map(|name| draft::channel_of(action(&name, draft)?, span(&name))).collect()
}

/// The actions that are parts of `pair`, in whichever case they start.
pub(super) fn names<'i>(pair: &Pair<'i>) -> impl Iterator<Item = Pair<'i>> + use<'i> {
    pair.clone().into_inner().filter(|part| matches!(part.as_rule(), Rule::action | Rule::capital))
}
