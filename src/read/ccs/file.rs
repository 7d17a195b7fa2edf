//! The statements of a file: definitions, sets, a workbench's commands, and a process at the end.
//!
//! A `;` may be left out, but two statements on one line without it are taken for a slip.

use pest::Parser;
use pest::iterators::Pairs;

use super::advice::explain;
use super::grammar::{CcsGrammar, Pair, Rule, names};
use super::memory::Bindings;
use super::process::channels;
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::read::diagnosis;
use crate::read::draft::{Draft, Symbol, WrittenQuestion};
use crate::read::edition::Edition;
use crate::read::expected;
use crate::read::pairs::{part, parts, span, spelling};
use crate::read::state::Part;
use crate::read::substring::Substring;
use crate::read::syntax::Syntax;
use crate::read::workbench::{self, Commands};
use crate::syntax::term::{Action, word};

pub fn read_ccs(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let has_agents = workbench::has_agents(text);
    draft.may_redefine = has_agents;
    let start = match draft.edition {
        Edition::First => Rule::first_file,
        _ if has_agents => Rule::workbench_file,
        _ => Rule::file,
    };
    let statements = CcsGrammar::parse(start, text).map_err(|error| explain(&error, text))?;
    declare_ahead(&statements, text, draft)?;
    let mut commands = Commands::default();
    // Where the last statement stopped, if no `;` closed it.
    let mut unclosed: Option<usize> = None;
    // Where a process starts that may belong to the definition before it.
    let mut loose = None;
    let mut statements = statements.peekable();
    while let Some(statement) = statements.next() {
        let span = span(&statement);
        let rule = statement.as_rule();
        match rule {
            Rule::end | Rule::EOI => {
                unclosed = None;
                continue;
            }
            Rule::command | Rule::any_command | Rule::first_command => {
                commands.take(text, span, draft)?;
                continue;
            }
            Rule::question | Rule::slip => {
                draft.questions.push(read_question(&statement)?);
                unclosed = None;
                continue;
            }
            Rule::set => draft.questions.push(WrittenQuestion::Command(span)),
            _ => {}
        }
        if let Some(at) = loose {
            return Err(expected::missing_operator(text, at));
        }
        // `A = a b` is a slip, not a definition and then a process.
        let runs_on = unclosed.is_some_and(|stop| !text[stop..span.start].contains('\n'));
        let is_second = draft.bare.is_some() && unclosed.is_some();
        if is_second || (rule == Rule::bare && runs_on) {
            return Err(expected::missing_operator(text, span.start));
        }
        if rule == Rule::bare && unclosed.is_some() {
            loose = Some(span.start);
            draft.note_loose_line(text, span);
        }
        draft.check_not_ended()?;
        unclosed = end_of_last_token(&statement);
        if has_agents && let Some((symbol, name)) = defined(&statement, draft) {
            commands.redefine(symbol, &name, span, draft);
        }
        let is_given = |(symbol, _)| draft.is_given(symbol);
        if defined(&statement, draft).is_some_and(is_given) {
            draft.repeated.push(Span { end: unclosed.unwrap_or(span.end), ..span });
        }
        let read = match rule {
            Rule::set => read_set(statement, draft),
            Rule::range | Rule::fixed | Rule::enumeration | Rule::irreversible | Rule::outside => {
                Ok(())
            }
            Rule::capitals => {
                read_capitals(&statement, draft);
                Ok(())
            }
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
        draft.notes.push(Fault::general(
            "read as a file of CAAL or the Edinburgh Workbench, because it uses `agent`",
        ));
    }
    draft.notes.extend(commands.note());
    note_foreign_names(text, draft);
    Ok(())
}

/// Tells `draft` what must be known before the first process is read.
fn declare_ahead(statements: &Pairs<Rule>, text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let all_of = |rule| statements.clone().filter(move |statement| statement.as_rule() == rule);
    // A constant in lower case must be known before its first use, or that would be an action.
    let defined = all_of(Rule::definition).filter_map(|definition| definition_name(&definition));
    for name in defined.filter(|name| name.as_rule() == Rule::action) {
        draft.declare(&spelling(&name), span(&name));
    }
    for statement in statements.clone() {
        let token = |rule| part(&statement, rule).map(|token| Substring::of(&token).trimmed());
        match statement.as_rule() {
            Rule::range => {
                let interval = token(Rule::bounds)?;
                check_no_factor_follows(interval, text, draft)?;
                draft.declare_range(token(Rule::constant)?, interval)?
            }
            Rule::fixed => draft.declare_const(token(Rule::value_name)?, token(Rule::value)?)?,
            Rule::irreversible => {
                if let Some(values) = parts(&statement, Rule::group).next() {
                    let fault =
                        span(&values).fault("a channel is irreversible with all its values");
                    return Err(fault.help("write only the channel, as in `irreversible pay;`"));
                }
                names(&statement).for_each(|name| draft.declare_irreversible(Substring::of(&name)));
            }
            Rule::outside => parts(&statement, Rule::value_name)
                .try_for_each(|name| draft.declare_channel(Substring::of(&name)))?,
            Rule::enumeration => {
                let members = parts(&statement, Rule::value_name).map(|name| Substring::of(&name));
                draft.declare_enum(token(Rule::constant)?, &Vec::from_iter(members))?
            }
            _ => {}
        }
    }
    Ok(())
}

/// Without a `;` at its end, `range R = 0..2 * N` would be `0..2` and a comment.
fn check_no_factor_follows(interval: Substring, text: &str, draft: &Draft) -> Result<(), Fault> {
    let rest = Substring { text, start: 0 }.skip(interval.span().end);
    let after = rest.text.trim_start_matches([' ', '\t']).strip_prefix('*').unwrap_or_default();
    let after = after.trim_start_matches([' ', '\t']);
    let name = &after[..word::variable_length(after).unwrap_or(0)];
    if draft.terms.declarations.value(name).is_some() {
        let fault = rest.trimmed().take(1).span().fault("this `*` starts a comment");
        return Err(fault.help("to multiply, end the range with `;`"));
    }
    Ok(())
}

/// `a!` and `nil` are ordinary actions here, and mean something else in other syntaxes.
fn note_foreign_names(text: &str, draft: &mut Draft) {
    // Blanks stand for a model that has been read before this text, and has had its note.
    let start = text.len() - text.trim_start().len();
    let marked = draft.actions.iter().find_map(|(action, &at)| {
        let name = &draft.terms.channels[draft.terms.channels.family(action.channel()?)];
        (name.contains(['!', '?']) && at.start >= start).then_some((name, at))
    });
    if let Some((name, at)) = marked {
        let note = format!(
            "{} is read as one name, as in CAAL, so it passes no value. To use pseuCo's syntax, \
             write `:=` in definitions",
            quoted(name)
        );
        draft.notes.push(at.fault(note).help(diagnosis::AS_OURS));
    }
    let nil = draft.terms.channels.find("nil").and_then(|nil| draft.actions.get(&Action::In(nil)));
    if let Some(&at) = nil.filter(|at| at.start >= start)
        && !text[at.end..].trim_start().starts_with(['.', '[', '('])
    {
        draft.notes.push(
            at.fault("`nil` is read as an action, and not as the process that does nothing")
                .help(diagnosis::NIL_IS_ZERO),
        );
    }
}

/// A rule with parts may also span the blanks after them, so only tokens say where text ends.
fn end_of_last_token(pair: &Pair) -> Option<usize> {
    let tokens = pair
        .clone()
        .into_inner()
        .flatten()
        .filter(|part| part.clone().into_inner().peek().is_none());
    tokens.map(|token| token.as_span().end()).max()
}

fn definition_name<'i>(statement: &Pair<'i>) -> Option<Pair<'i>> {
    let mut parts = statement.clone().into_inner();
    parts.find(|part| matches!(part.as_rule(), Rule::constant | Rule::action))
}

/// What `statement` defines, if something of that name has been read before.
fn defined(statement: &Pair, draft: &Draft) -> Option<(Symbol, String)> {
    let name = spelling(&definition_name(statement)?).into_owned();
    let symbol = match statement.as_rule() {
        Rule::definition => Symbol::Constant(*draft.names.get(&name)?),
        Rule::set => Symbol::Set(draft.find_set(&name)?),
        _ => return None,
    };
    Some((symbol, name))
}

fn read_question(question: &Pair) -> Result<WrittenQuestion, Fault> {
    if question.as_rule() == Rule::slip {
        return Ok(WrittenQuestion::Slip(span(question)));
    }

    let subjects = parts(question, Rule::subject)
        .map(|subject| Span { end: end_of_last_token(&subject).unwrap_or(0), ..span(&subject) });
    Ok(match Vec::from_iter(subjects)[..] {
        [left, right] => WrittenQuestion::Compare {
            sides: [left, right],
            by: parts(question, Rule::relations).next().map(|relations| span(&relations)),
        },
        ref process => WrittenQuestion::Check {
            process: process.first().copied(),
            formula: span(&part(question, Rule::asked)?),
        },
    })
}

fn read_capitals(capitals: &Pair, draft: &mut Draft) {
    for name in parts(capitals, Rule::constant) {
        draft.channel(&spelling(&name));
    }
}

fn read_set(set: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let name = part(&set, Rule::constant)?;
    let numbers = parts(&part(&set, Rule::channels)?, Rule::action);
    for number in numbers.filter(|name| word::is_number(name.as_str())) {
        draft.channel(number.as_str());
    }
    let members = channels(&part(&set, Rule::channels)?, draft)?;
    draft.define_set(&spelling(&name), span(&name), members)
}

fn read_definition(definition: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let name = definition_name(&definition)
        .ok_or_else(|| span(&definition).fault("this definition has no name"))?;
    let foreign = parts(&definition, Rule::agent_word).find(|word| word.as_str() == "proc");
    if let Some(word) = foreign
        && draft.syntax == Syntax::Ccs
    {
        let message = "`proc` belongs to CWB-NC's syntax, but this text is read as CCS. Remove \
             `proc`, or use --syntax cwb-nc";
        return Err(span(&word).fault(message));
    }
    let head = definition.clone().into_inner().take_while(|token| token.as_rule() != Rule::equals);
    for list in head.filter(|token| token.as_rule() == Rule::group) {
        draft.start_definition(Substring::of(&list).items())?;
    }
    let tokens = definition.into_inner().skip_while(|token| token.as_rule() != Rule::equals);
    let body = Bindings::default().process(tokens.skip(1), draft)?;
    draft.define(&spelling(&name), span(&name), body)
}

fn read_bare(bare: Pair, draft: &mut Draft) -> Result<(), Fault> {
    let word = parts(&bare, Rule::backtracking).next().map(|word| span(&word));
    let bindings = Bindings::read(parts(&bare, Rule::binding), draft)?;
    let tokens = bare.into_inner().take_while(|token| token.as_rule() != Rule::where_word);
    let process = bindings.process(tokens, draft)?;
    draft.backtracks = word.is_some();
    draft.end_in(Part { span: word.map_or(process.span, |word| word.to(process.span)), ..process });
    Ok(())
}
