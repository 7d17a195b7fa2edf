//! Reads pseuCo's CCS, `grammar/pseuco.pest`.
//!
//! Here τ is `i`, and `+` binds tighter than `|`. What needs values is refused by name.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::Draft;
use super::edition::Edition;
use super::pairs::{part, parts, span, spelling};
use super::state::Part;
use super::{comment, expected};
use crate::id::IndexSet;
use crate::source::{Fault, Span};
use crate::term::{Action, Channel, Scope, Word, word};
use crate::text::head;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pseuco.pest"]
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
    // Channels are numbered as actions use them, whatever a restriction lists before that.
    for action in statements.clone().flatten().filter(|token| token.as_rule() == Rule::action) {
        split(&action, draft);
    }
    for statement in statements.filter(|statement| statement.as_rule() != Rule::EOI) {
        if draft.bare.is_some() {
            let help = "the process without a name comes last; join two processes by `|` or `+`";
            return Err(span(&statement).fault("this follows the main process").help(help));
        }
        let is_definition = statement.as_rule() == Rule::definition;
        let mut tokens = statement.into_inner();
        let name = is_definition.then(|| tokens.next()).flatten();
        let body = process(tokens, draft)?;
        match name {
            Some(name) => draft.define(&spelling(&name), span(&name), body)?,
            None => draft.end_in(body),
        }
    }
    draft.complete_complements();
    let channels = draft.terms.channels.iter().map(|(channel, _)| channel);
    draft.terms.never_sent =
        channels.filter(|&channel| !draft.actions.contains_key(&Action::Out(channel))).collect();
    note_shared_label(draft);
    Ok(())
}

fn process<'i>(tokens: impl Iterator<Item = Pair<'i>>, draft: &mut Draft) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, PRECEDENCE);
    let mut at = Span::default();
    for token in tokens {
        at = span(&token);
        let unsupported = |what: &str| {
            Err(Span::at(at.start)
                .fault(format!("{what} not supported"))
                .help("only pseuCo's plain CCS, without values, is read"))
        };
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::constant => builder.constant(&spelling(&token), at),
            Rule::action => {
                let action = action(&token, builder.draft)?;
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
            Rule::value => return unsupported("value passing is"),
            Rule::parameters => return unsupported("parameters are"),
            Rule::guard => return unsupported("the guard `when`, which needs values, is"),
            Rule::sequence => {
                // Tools that end a definition in `;` disagree on whether `+` or `|` binds tighter.
                return unsupported("sequential composition, `;`, is").map_err(|fault| {
                    if !token.get_input().contains(":=") {
                        return fault;
                    }
                    fault.help(
            "if this `;` only ends a definition, write `=` for `:=`, and | binds tighter \
             than +; or leave out the `;`, and + binds tighter, as in pseuCo",
        )
                });
            }
            Rule::exit => return unsupported("termination, `1`, which belongs to `;`, is"),
            _ => {}
        }
    }
    builder.finish(at)
}

/// The channel of an action, and the `!` or `?` after it. `None` for τ.
fn split<'i>(action: &Pair<'i>, draft: &mut Draft) -> (Option<Channel>, &'i str) {
    let written = action.as_str().trim_end_matches(['!', '?']);
    let name = channel_name(action);
    let is_silent = match draft.edition {
        Edition::Current => name == "i" || name == "τ",
        Edition::First => written == "i" || written == "τ",
    };
    ((!is_silent).then(|| draft.channel(&name)), &action.as_str()[written.len()..])
}

/// With italic and bold letters made plain, so that every form of τ is `τ`.
fn channel_name(action: &Pair) -> String {
    let mut words = action
        .as_str()
        .split(|c: char| c.is_whitespace() || "!?\u{200b}\u{2060}\u{feff}".contains(c));
    word::name(words.next().unwrap_or_default()).into_owned()
}

fn action(token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
    let at = span(token);
    if matches!(word::action(token.as_str()), Word::Out(_)) {
        return Err(at.fault("a bar has no meaning here").help("write `a!` for an output"));
    }
    match split(token, draft) {
        (None, "") => Ok(Action::Tau),
        (None, _) => Err(at.fault("`i` is the internal action, and no channel")),
        (Some(channel), "!") => Ok(Action::Out(channel)),
        (Some(channel), "?") => Ok(Action::In(channel)),
        _ if channel_name(token) == "e" && draft.edition == Edition::Current => Err(at
            .fault("`e` is the exit action, which belongs to `;` and is not supported")
            .help("`e!` and `e?` are ordinary actions")),
        (Some(channel), _) => Ok(Action::Plain(channel)),
    }
}

fn restriction(token: Pair, draft: &mut Draft) -> Scope {
    let names = parts(&token, Rule::channel);
    let listed = IndexSet::from_iter(names.filter_map(|name| split(&name, draft).0));
    match part(&token, Rule::all_but).is_ok() {
        true => draft.restriction_of_all_but(listed),
        false => draft.restriction(listed),
    }
}

/// pseuCo tells the labels `a` and `a?` apart, and we do not.
fn note_shared_label(draft: &mut Draft) {
    let shared = draft.actions.iter().find_map(|(action, span)| match *action {
        Action::Plain(channel) if draft.actions.contains_key(&Action::In(channel)) => {
            let name = head(&draft.terms.channels[channel], 40);
            Some(span.fault(format!(
                "`{name}` never synchronises, but it has the same label as `{name}?`"
            )))
        }
        _ => None,
    });
    draft.notes.extend(shared);
}
