//! Reads pseuCo's CCS, `grammar/pseuco.pest`.
//!
//! Here τ is `i`, and `+` binds tighter than `|`. An index is the first value of its action, so
//! `a(1)!7` is our `'a(1,7)`. Sequential composition is refused by name.

use pest::Parser;
use pest::iterators::Pairs;

use super::build::{Branching, Builder, Infix, Precedence};
use super::draft::Draft;
use super::edition::Edition;
use super::pairs::{part, parts, span, spelling};
use super::state::Part;
use super::substring::Substring;
use super::{comment, expected};
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::syntax::term::{Action, Argument, Channel, Expression, Scope, Usage, Value, Word, word};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pseuco.pest"]
#[grammar = "../grammar/values.pest"]
struct PseucoGrammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence =
    Precedence { dot: 4, restriction: 3, relabelling: 3, plus: 2, bar: 1 };

pub fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let text = &comment::blank_blocks(text, draft.edition)?;
    let statements = PseucoGrammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::close_brace | Rule::channel => Some("a channel, `,` or `}`"),
            Rule::plus => Some("`.`, `+`, `|` or `\\{...}`"),
            Rule::nil | Rule::bare => Some("a process"),
            _ => None,
        })
    })?;
    let parameters = parameter_names(&statements);
    declare_ahead(&statements, &parameters, draft)?;
    let padded = clashes(all_of(&statements, Rule::action), &parameters);
    let longest_run = text.split(|c| c != '_').map(str::len).max().unwrap_or(0);
    let suffix = "_".repeat(longest_run + 1);
    for statement in
        statements.filter(|statement| !matches!(statement.as_rule(), Rule::EOI | Rule::range))
    {
        if draft.bare.is_some() {
            let help = "move the definitions above the main process, or join two processes with \
                 `|` or `+`";
            return Err(span(&statement).fault("nothing can follow the main process").help(help));
        }
        let is_definition = statement.as_rule() == Rule::definition;
        let mut tokens = statement.into_inner().peekable();
        let name = if is_definition { tokens.next() } else { None };
        if is_definition && let Some(list) = tokens.next_if(|next| next.as_rule() == Rule::square) {
            draft.start_definition(Substring::of(&list).items())?;
        }
        if draft.edition == Edition::Current {
            free_restricted_names(tokens.clone(), &suffix, draft);
        }
        let body = process(tokens, draft, &padded)?;
        match name {
            Some(name) => draft.define(&spelling(&name), span(&name), body)?,
            None => draft.end_in(body),
        }
    }
    draft.complete_complements();
    let channels = draft.terms.channels.iter().map(|(channel, _)| channel);
    let may_be_sent = |channel| {
        draft.variables.has_channel_parameters()
            || draft.actions.contains_key(&Action::Out(channel))
    };
    draft.terms.never_sent = channels.filter(|&channel| !may_be_sent(channel)).collect();
    note_shared_label(draft);
    Ok(())
}

/// Every match of `rule` in the file, at any depth.
fn all_of<'i>(statements: &Pairs<'i, Rule>, rule: Rule) -> impl Iterator<Item = Pair<'i>> {
    statements.clone().flatten().filter(move |token| token.as_rule() == rule)
}

/// The parameters of a definition as they are written, each with its range.
fn written_parameters<'i>(definition: &Pair<'i>) -> Vec<Substring<'i>> {
    match definition.clone().into_inner().nth(1) {
        Some(list) if list.as_rule() == Rule::square => Substring::of(&list).items(),
        _ => Vec::new(),
    }
}

/// The names that some definition has as a parameter.
fn parameter_names<'i>(statements: &Pairs<'i, Rule>) -> IndexSet<&'i str> {
    let written =
        all_of(statements, Rule::definition).flat_map(|definition| written_parameters(&definition));
    written.filter_map(|parameter| parameter.text.split(':').next()).map(str::trim).collect()
}

/// Tells `draft` what must be known before the first process is read.
fn declare_ahead(
    statements: &Pairs<Rule>,
    parameters: &IndexSet<&str>,
    draft: &mut Draft,
) -> Result<(), Fault> {
    // Channels are numbered as actions use them, whatever a restriction lists before that.
    for action in all_of(statements, Rule::action) {
        if let Ok(name) = part(&action, Rule::channel)
            && !parameters.contains(name.as_str())
        {
            channel(&name, draft);
        }
    }
    for range in all_of(statements, Rule::range) {
        let (name, interval) = (part(&range, Rule::name)?, part(&range, Rule::interval)?);
        draft.declare_range(Substring::of(&name), Substring::of(&interval))?;
    }
    // A call may come before the definition that says which of its values must be in a range.
    for definition in all_of(statements, Rule::definition) {
        let Some(name) = definition.clone().into_inner().next() else { continue };
        for (position, parameter) in written_parameters(&definition).into_iter().enumerate() {
            if parameter.text.contains(':') {
                let constant = draft.declare(&spelling(&name), span(&name));
                draft.variables.ranged.insert((constant, position));
            }
        }
    }
    Ok(())
}

/// In `P[c] := (c!.0)\{c}` the restriction hides the channel `c`, and not the one that is passed.
/// Our syntax would take it for the parameter, so that gets a `suffix` which no name has.
fn free_restricted_names<'i>(
    body: impl Iterator<Item = Pair<'i>>,
    suffix: &str,
    draft: &mut Draft,
) {
    let restrictions = body.filter(|token| token.as_rule() == Rule::restriction);
    let mut seen = IndexSet::default();
    for written in restrictions.flat_map(|restriction| parts(&restriction, Rule::channel)) {
        let name = spelling(&written);
        if seen.insert(name.clone()) && draft.variables.rename_parameter(&name, suffix) {
            draft.notes.push(span(&written).fault(format!(
                "as in pseuCo, this restricts the channel called {}, and not the channel that is \
                 passed for that parameter",
                quoted(&name)
            )));
        }
    }
}

/// The channels on which an index alone, `a(1)!`, must be told from a value alone, `a!1`. A
/// parameter could stand for any of them.
fn clashes<'i>(
    actions: impl Iterator<Item = Pair<'i>>,
    parameters: &IndexSet<&str>,
) -> IndexSet<&'i str> {
    let [mut indexed, mut valued] = [IndexSet::default(), IndexSet::default()];
    for action in actions {
        let has = |rule| part(&action, rule).is_ok();
        let name = part(&action, Rule::channel).map(|name| name.as_str());
        match (index(&action).is_some(), has(Rule::sent) || has(Rule::received)) {
            (true, false) => indexed.extend(name),
            (false, true) => valued.extend(name),
            _ => {}
        }
    }
    let has_parameter = indexed.union(&valued).any(|name| parameters.contains(name));
    indexed.retain(|name| valued.contains(name) || (has_parameter && !valued.is_empty()));
    indexed
}

fn process<'i>(
    tokens: impl Iterator<Item = Pair<'i>>,
    draft: &mut Draft,
    padded: &IndexSet<&str>,
) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, PRECEDENCE);
    let all = Vec::from_iter(tokens);
    let mut tokens = all.iter();
    let mut at = Span::default();
    while let Some(token) = tokens.next() {
        at = span(token);
        let unsupported = |what: &str| {
            Err(Span::at(at.start)
                .fault(format!("{what} not supported"))
                .help("for `(a!.1 + b!.1); Q`, write `a!.Q + b!.Q`"))
        };
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::constant => match tokens.as_slice().first() {
                Some(list) if list.as_rule() == Rule::square => builder.call(
                    &spelling(token),
                    at,
                    Substring::of(list).items(),
                    at.to(span(list)),
                )?,
                _ => builder.constant(&spelling(token), at),
            },
            Rule::guard => builder.condition(
                Branching::When,
                Substring::of(&part(token, Rule::expression)?),
                at,
            )?,
            Rule::action => {
                let mut sent = part(token, Rule::sent).ok().as_ref().map(Substring::of);
                if let Some(sent) = &mut sent
                    && let Some(last) = end_of_value(tokens.as_slice(), builder.draft)
                {
                    at.end = tokens.nth(last).map_or(at.end, |last| span(last).end);
                    sent.text = &token.get_input()[sent.start..at.end];
                }
                let action = action(token, sent, builder.draft, padded)?;
                builder.action(action, None, at);
            }
            Rule::dot => builder.infix(Infix::Dot, at)?,
            Rule::bar => builder.infix(Infix::Bar, at)?,
            Rule::plus => builder.infix(Infix::Plus, at)?,
            Rule::open => builder.open(at)?,
            Rule::close => builder.close(at)?,
            Rule::restriction => {
                let scope = restriction(token, builder.draft);
                builder.scope(scope, at)?;
            }
            Rule::sequence => {
                // Writing `=` for `:=` would make `a!` and `a?` two unrelated names.
                let help = "pseuCo has no `;` between definitions. If this `;` ends a \
                            definition, replace it with a new line";
                let has_definitions = token.get_input().contains(":=");
                return unsupported("sequential composition, `;`, is")
                    .map_err(|fault| if has_definitions { fault.help(help) } else { fault });
            }
            Rule::literal if token.as_str() == "1" => {
                return unsupported("successful termination, `1`, is");
            }
            Rule::literal | Rule::operator => {
                let message =
                    format!("{} belongs in a value, and not in a process", quoted(token.as_str()));
                return Err(at.fault(message).help("a value follows `!`, as in `a!(x * 2).P`"));
            }
            _ => {}
        }
    }
    builder.finish(at)
}

/// The position of the last of `tokens` that goes on with the value before them, as `+ 1` does in
/// `a!x + 1`. After a `+`, a name that is no variable starts another summand.
fn end_of_value(tokens: &[Pair], draft: &Draft) -> Option<usize> {
    if draft.edition < Edition::Current {
        return None;
    }
    let mut last = None;
    let mut depth = 0;
    let mut wants_operand = false;
    let rule_at = |index: usize| tokens.get(index).map(Pair::as_rule);
    for (index, token) in tokens.iter().enumerate() {
        let is_value = || {
            let name = spelling(token);
            let is_known = draft.variables.find(&name).is_some() || Value::read(&name).is_some();
            token.clone().into_inner().count() == 1
                && (is_known || rule_at(index - 1) == Some(Rule::operator))
        };
        match (token.as_rule(), wants_operand) {
            (Rule::plus | Rule::operator, false) => wants_operand = true,
            (Rule::open, true) => depth += 1,
            (Rule::close, false) if depth > 0 => depth -= 1,
            (Rule::nil | Rule::literal, true) => wants_operand = false,
            (Rule::action, true) if is_value() => wants_operand = false,
            _ => break,
        }
        if depth == 0 && !wants_operand && rule_at(index + 1) != Some(Rule::dot) {
            last = Some(index);
        }
    }
    last
}

/// The `(1)` of `a(1)!`. Empty brackets are no index.
fn index<'i>(action: &Pair<'i>) -> Option<Substring<'i>> {
    let written = Substring::of(&part(action, Rule::group).ok()?);
    (!written.items().is_empty()).then_some(written)
}

/// Whether `name` is τ, in any of its forms.
fn is_silent(name: &Pair, edition: Edition) -> bool {
    // The first release saw no τ in a name with a blank before its `!` or `?`.
    let rest = &name.get_input()[name.as_span().end()..];
    let is_spaced = !rest.starts_with(['!', '?']) && rest.trim_start().starts_with(['!', '?']);
    match edition {
        Edition::Second | Edition::Current => matches!(&*spelling(name), "i" | "τ"),
        Edition::First => matches!(name.as_str(), "i" | "τ") && !is_spaced,
    }
}

/// `None` for τ.
fn channel(name: &Pair, draft: &mut Draft) -> Option<Channel> {
    (!is_silent(name, draft.edition)).then(|| draft.channel_or_parameter(&spelling(name)))
}

fn action(
    token: &Pair,
    sent: Option<Substring>,
    draft: &mut Draft,
    padded: &IndexSet<&str>,
) -> Result<Action, Fault> {
    let at = span(token);
    let name = part(token, Rule::channel)?;
    let written = |rule| part(token, rule).ok().as_ref().map(Substring::of);
    if matches!(word::action(name.as_str()), Word::Out(_)) {
        return Err(at
            .fault("pseuCo does not write outputs with a bar")
            .help("write `a!` for an output"));
    }
    let action = match (channel(&name, draft), written(Rule::send), written(Rule::receive)) {
        (None, None, None) => Action::Tau,
        (None, ..) => {
            return Err(at.fault("`i` is the silent action, so `!` or `?` cannot follow it"));
        }
        (Some(channel), Some(_), _) => Action::Out(channel),
        (Some(channel), _, Some(_)) => Action::In(channel),
        _ if spelling(&name) == "e" && draft.edition > Edition::First => {
            return Err(at
                .fault("`e` is pseuCo's exit action, which is not supported")
                .help("rename it, or write `e!` or `e?`, which are ordinary actions"));
        }
        (Some(channel), ..) => Action::Plain(channel),
    };
    if action != Action::Tau {
        draft.check_not_received(&spelling(&name), span(&name))?;
    }
    let mut arguments = Vec::new();
    if let Some(index) = index(token) {
        arguments.push(Argument::Exactly(draft.expression(index)?));
    }
    if let Some(sent) = sent {
        let value = draft.expression(sent)?;
        arguments.push(Argument::Exactly(draft.carried(value, sent.span())));
    }
    if let Some(received) = written(Rule::received) {
        arguments.push(draft.received(received)?);
    }
    if arguments.len() == 1 && index(token).is_some() && padded.contains(name.as_str()) {
        arguments.push(Argument::Exactly(Expression::Value(Value::Nothing)));
        draft.terms.has_padding = true;
    }
    let usage = if matches!(action, Action::Out(_)) { Usage::Output } else { Usage::Input };
    if arguments.is_empty() { Ok(action) } else { draft.passing(action, arguments, usage, at) }
}

fn restriction(token: &Pair, draft: &mut Draft) -> Scope {
    let edition = draft.edition;
    let names = parts(token, Rule::channel).filter(|name| !is_silent(name, edition));
    let listed = IndexSet::from_iter(names.map(|name| match edition {
        Edition::Current => draft.channel(&spelling(&name)),
        Edition::First | Edition::Second => draft.channel_or_parameter(&spelling(&name)),
    }));
    match part(token, Rule::all_but) {
        Ok(_) => draft.restriction_of_all_but(listed),
        Err(_) => draft.restriction(listed),
    }
}

/// pseuCo tells the labels `a` and `a?` apart, and we do not.
fn note_shared_label(draft: &mut Draft) {
    let shared = draft.actions.iter().find_map(|(action, span)| match *action {
        Action::Plain(channel) if draft.actions.contains_key(&Action::In(channel)) => {
            let name = head(&draft.terms.channels[channel], 40);
            Some(span.fault(format!(
                "`{name}` and `{name}?` are both shown as `{name}`, but only `{name}?` can \
                 synchronise"
            )))
        }
        _ => None,
    });
    draft.notes.extend(shared);
}
