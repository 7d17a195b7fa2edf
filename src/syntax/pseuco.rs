//! Reads pseuCo's CCS, `grammar/pseuco.pest`.

use pest::Parser;

use super::build::{Builder, Infix, Precedence};
use super::draft::Draft;
use super::state::Part;
use super::word::Word;
use super::{Action, Channel, Fault, Scope, Span, expected, word};
use crate::id::{IndexMap, IndexSet};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pseuco.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

const PRECEDENCE: Precedence = Precedence { dot: 4, scope: 3, plus: 2, bar: 1 };

/// The channels of a file.
#[derive(Clone, Debug, Default)]
pub struct Channels {
    all: IndexSet<Channel>,
    sent: IndexSet<Channel>,
    /// A plain `a` has no partner. Where the file also has `a!`, it gets a channel of its own,
    /// which a relabelling around the whole process calls `a` again.
    pub twins: IndexMap<Channel, Channel>,
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let statements = Grammar::parse(Rule::file, text).map_err(|error| {
        expected::in_dialect(&error, text, |rule| match rule {
            Rule::close_brace | Rule::channel => Some("a channel, `,` or `}`"),
            Rule::plus => Some("`.`, `+`, `|` or `\\{...}`"),
            Rule::nil | Rule::bare => Some("a process"),
            _ => None,
        })
    })?;
    let channels = Channels::of(statements.clone().flatten(), draft)?;
    for statement in statements.filter(|statement| statement.as_rule() != Rule::EOI) {
        if draft.bare.is_some() {
            let help = "the process without a name comes last; join two processes by `|` or `+`";
            return Err(Span::from(statement.as_span())
                .fault("this follows the main process")
                .help(help));
        }
        let is_definition = statement.as_rule() == Rule::definition;
        let mut tokens = statement.into_inner();
        let name = is_definition.then(|| tokens.next()).flatten();
        let body = process(tokens, draft, &channels)?;
        match name {
            Some(name) => draft.define(&word::name(name.as_str()), name.as_span().into(), body)?,
            None => draft.end_in(body),
        }
    }
    Ok(())
}

fn process<'i>(
    tokens: impl Iterator<Item = Pair<'i>>,
    draft: &mut Draft,
    channels: &Channels,
) -> Result<Part, Fault> {
    let mut builder = Builder::new(draft, PRECEDENCE);
    let mut at = Span::default();
    for token in tokens {
        at = token.as_span().into();
        let unsupported = |what: &str| {
            Err(Span::at(at.start)
                .fault(format!("{what} not supported"))
                .help("only pseuCo's plain CCS, without values, is read"))
        };
        match token.as_rule() {
            Rule::nil => builder.nil(at),
            Rule::constant => builder.constant(&word::name(token.as_str()), at),
            Rule::action => {
                let action = channels.action(&token, builder.draft)?;
                builder.action(action, None, at);
            }
            Rule::dot => builder.infix(Infix::Dot, at)?,
            Rule::bar => builder.infix(Infix::Bar, at)?,
            Rule::plus => builder.infix(Infix::Plus, at)?,
            Rule::open => builder.open(at)?,
            Rule::close => builder.close(at)?,
            Rule::restriction => {
                let scope = channels.restriction(token, builder.draft);
                builder.scope(scope, at)?;
            }
            Rule::value => return unsupported("value passing is"),
            Rule::parameters => return unsupported("parameters are"),
            Rule::guard => return unsupported("the guard `when`, which needs values, is"),
            Rule::sequence => return unsupported("sequential composition, `;`, is"),
            Rule::exit => return unsupported("termination, `1`, which belongs to `;`, is"),
            _ => {}
        }
    }
    builder.finish(at)
}

/// The channel of an action, and the `!` or `?` after it. `None` for τ.
fn split<'i>(action: &Pair<'i>, draft: &mut Draft) -> (Option<Channel>, &'i str) {
    let name = action.as_str().trim_end_matches(['!', '?']);
    let channel = (!matches!(name, "i" | "τ")).then(|| draft.channel(&word::name(name)));
    (channel, &action.as_str()[name.len()..])
}

impl Channels {
    fn of<'i>(tokens: impl Iterator<Item = Pair<'i>>, draft: &mut Draft) -> Result<Self, Fault> {
        let (Self { mut all, mut sent, mut twins }, mut plain) =
            (draft.pseuco.clone(), IndexSet::default());
        for action in tokens.filter(|token| token.as_rule() == Rule::action) {
            if matches!(word::action(action.as_str()), Word::Out(_)) {
                return Err(Span::from(action.as_span())
                    .fault("a bar has no meaning here")
                    .help("write `a!` for an output"));
            }
            let (Some(channel), mark) = split(&action, draft) else { continue };
            all.insert(channel);
            plain.extend(mark.is_empty().then_some(channel));
            sent.extend((mark == "!").then_some(channel));
        }
        plain.retain(|channel| !twins.contains_key(channel));
        for &channel in plain.intersection(&sent) {
            let mut name = draft.terms.channels[channel].clone();
            while draft.terms.channels.find(&name).is_some() {
                name.push('_');
            }
            let twin = draft.channel(&name);
            twins.insert(channel, twin);
        }
        let renamings = Vec::from_iter(
            twins.iter().map(|(&channel, &twin)| (Action::In(channel), twin, Span::default())),
        );
        if !renamings.is_empty() {
            draft.outermost = Some(draft.relabelling(renamings)?);
        }
        draft.pseuco = Self { all, sent, twins };
        Ok(draft.pseuco.clone())
    }

    fn action(&self, token: &Pair, draft: &mut Draft) -> Result<Action, Fault> {
        match split(token, draft) {
            (None, "") => Ok(Action::Tau),
            (None, _) => {
                Err(Span::from(token.as_span()).fault("`i` is the internal action, and no channel"))
            }
            (Some(channel), "!") => Ok(Action::Out(channel)),
            (Some(channel), "?") => Ok(Action::In(channel)),
            (Some(channel), _) => {
                Ok(Action::In(self.twins.get(&channel).copied().unwrap_or(channel)))
            }
        }
    }

    fn restriction(&self, token: Pair, draft: &mut Draft) -> Scope {
        let names = token.clone().into_inner().filter(|part| part.as_rule() == Rule::channel);
        let mut hidden = IndexSet::from_iter(names.filter_map(|name| split(&name, draft).0));
        if token.into_inner().any(|part| part.as_rule() == Rule::all_but) {
            hidden = &self.all - &hidden;
        }
        let twins =
            Vec::from_iter(hidden.iter().filter_map(|channel| self.twins.get(channel).copied()));
        hidden.extend(twins);
        draft.restriction(hidden)
    }
}
