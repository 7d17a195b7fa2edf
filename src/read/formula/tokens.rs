//! The tokens of a formula, which are the same whichever tool wrote it.
//!
//! Labels are put into our spelling here.

use super::data::{Compared, FormulaScope, no_co_action};
use super::grammar::{Pair, Rule};
use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::read::cwbnc;
use crate::read::pairs::{key_name, part, parts, span, spelling};
use crate::read::substring::Substring;
use crate::syntax::logic::{Connective, CountTest, Fixpoint, Labels, Quantifier, Temporal};
use crate::syntax::term::value::unquoted;
use crate::syntax::term::{KeyName, Word, word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect<'a> {
    Ours,
    Edinburgh,
    /// With what we call a channel that it calls `tau`.
    CwbNc(&'a str),
}

/// A variable, a prop or a parameter. Each expansion of a prop has a number, so that its variables
/// capture none in its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FormulaName {
    pub text: String,
    pub expansion: usize,
}

/// What a modality says of the steps that it lists.
#[derive(Clone, Debug)]
pub enum Mood {
    Strong(Option<KeyName>),
    Weak,
    /// What it lists may be a key.
    Undo,
    /// What it lists is in quotes, so it is a label.
    UndoLabels,
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    /// The fixed point says whether `F U G` needs G to come, or F may also hold for ever.
    Until(Fixpoint),
    /// Ours, which is about every run, and needs no `A( )`.
    PlainUntil,
    Implies,
    Or,
    And,
    /// The workbench's `|`, which binds as tightly as its `&`.
    TightOr,
}

#[derive(Clone, Debug)]
pub enum Lexeme {
    Atom(Connective),
    Comparison(Box<CountTest>),
    Name(FormulaName),
    Not,
    Temporal(Temporal),
    Modal(Quantifier, Mood, Labels),
    Binder(Fixpoint, FormulaName),
    Infix(Joint),
    /// `A(` and `E(` say which runs their until is about.
    Open(Option<Quantifier>),
    Close,
    /// These three are only in the call of a prop.
    Call(FormulaName),
    Comma,
    Argument(Labels),
}

pub type FormulaToken = (Lexeme, Span);

pub fn name_of(token: &Pair) -> FormulaName {
    FormulaName { text: spelling(token).into_owned(), expansion: 0 }
}

pub fn fixpoint_of(pair: &Pair) -> Result<Fixpoint, Fault> {
    let word = part(pair, Rule::fixpoint)?.as_str().to_ascii_lowercase();
    Ok(if word == "max" || word == "ν" { Fixpoint::Greatest } else { Fixpoint::Least })
}

/// The tokens among the parts of `body`, a workbench's formula, which was found `offset` bytes into its file.
pub fn tokenise(body: Pair, dialect: Dialect, offset: usize) -> Result<Vec<FormulaToken>, Fault> {
    let mut tokens = Vec::new();
    for pair in body.into_inner() {
        let at = span(&pair).shifted(offset);
        let lexemes = lexemes(&pair, dialect, &mut FormulaScope::of_workbench())
            .map_err(|fault| fault.shifted(offset))?;
        tokens.extend(lexemes.into_iter().map(|lexeme| (lexeme, at)));
        Limit::Formula.check(tokens.len()).map_err(|limit| at.beyond(limit))?;
    }
    Ok(tokens)
}

pub fn lexemes(
    pair: &Pair,
    dialect: Dialect,
    scope: &mut FormulaScope,
) -> Result<Vec<Lexeme>, Fault> {
    let text = pair.as_str();
    let binder =
        |rule| Ok::<_, Fault>(Lexeme::Binder(fixpoint_of(pair)?, name_of(&part(pair, rule)?)));
    let lexeme = match pair.as_rule() {
        Rule::truth => Lexeme::Atom(Connective::Truth(text.starts_with(['t', '⊤']))),
        Rule::deadlock => Lexeme::Atom(Connective::Deadlock),
        Rule::at => {
            let counted = scope.counted(Substring::of(&part(pair, Rule::counted)?))?;
            Lexeme::Comparison(CountTest::At(counted).into())
        }
        Rule::comparison => match scope.comparison(Substring::of(pair))? {
            Compared::Known(value) => Lexeme::Atom(Connective::Truth(value)),
            Compared::Counting(comparison) => Lexeme::Comparison(comparison.into()),
        },
        Rule::variable | Rule::name => Lexeme::Name(name_of(pair)),
        Rule::not | Rule::tilde => Lexeme::Not,
        Rule::and | Rule::ampersand | Rule::wedge => Lexeme::Infix(Joint::And),
        Rule::or | Rule::vee => Lexeme::Infix(Joint::Or),
        Rule::bar => Lexeme::Infix(Joint::TightOr),
        Rule::implies | Rule::implies_word => Lexeme::Infix(Joint::Implies),
        Rule::until_word => Lexeme::Infix(Joint::PlainUntil),
        Rule::until if text == "U" => Lexeme::Infix(Joint::Until(Fixpoint::Least)),
        Rule::until => Lexeme::Infix(Joint::Until(Fixpoint::Greatest)),
        Rule::open => Lexeme::Open(None),
        Rule::path if text.starts_with('A') => Lexeme::Open(Some(Quantifier::Every)),
        Rule::path => Lexeme::Open(Some(Quantifier::Some)),
        Rule::close => Lexeme::Close,
        Rule::comma => Lexeme::Comma,
        Rule::call => Lexeme::Call(name_of(&part(pair, Rule::name)?)),
        Rule::argument => Lexeme::Argument(labels(pair, dialect, scope)?),
        Rule::binder => binder(Rule::variable)?,
        Rule::nc_binder => binder(Rule::name)?,
        Rule::cwb_binder => return Ok(vec![Lexeme::Open(None), binder(Rule::name)?]),
        Rule::ctl if text == "EG" => {
            return Ok(vec![Lexeme::Not, Lexeme::Temporal(Temporal::Eventually), Lexeme::Not]);
        }
        Rule::temporal | Rule::ctl => Lexeme::Temporal(match text {
            "possibly" | "EF" => Temporal::Possibly,
            "always" | "AG" => Temporal::Always,
            _ => Temporal::Eventually,
        }),
        _ => modality(pair, dialect, scope)?,
    };
    Ok(vec![lexeme])
}

fn modality(pair: &Pair, dialect: Dialect, scope: &mut FormulaScope) -> Result<Lexeme, Fault> {
    let rule = pair.as_rule();
    let list = part(pair, Rule::labels)?;
    let mood = match rule {
        Rule::weak_diamond | Rule::weak_box => Mood::Weak,
        _ if parts(pair, Rule::undo).next().is_some() => {
            let is_quoted = list.clone().into_inner().any(|label| label.as_rule() == Rule::quoted);
            if is_quoted { Mood::UndoLabels } else { Mood::Undo }
        }
        _ => {
            Mood::Strong(parts(pair, Rule::key_word).next().map(|key| key_name(&key)).transpose()?)
        }
    };
    if list.as_str().trim().is_empty() && dialect != Dialect::Edinburgh {
        return Err(span(pair)
            .fault("this modality lists no action")
            .help("name an action, as in `<a>tt`, or write `-` for any action"));
    }
    let listed = labels(&list, dialect, scope)?;
    let is_key = |word: &String| matches!(KeyName::read(word), KeyName::Number(_));
    let is_alone = matches!(&listed, Labels::Only(all) if all.len() == 1);
    if matches!(mood, Mood::Undo) && !is_alone && listed.listed().iter().any(is_key) {
        return Err(span(pair)
            .fault("`undo` takes only one key; a key cannot be part of a list")
            .help("write `<undo 1>F or <undo 2>F`"));
    }
    let is_diamond = matches!(rule, Rule::weak_diamond | Rule::diamond);
    let quantifier = if is_diamond { Quantifier::Some } else { Quantifier::Every };
    Ok(Lexeme::Modal(quantifier, mood, listed))
}

pub fn labels(list: &Pair, dialect: Dialect, scope: &mut FormulaScope) -> Result<Labels, Fault> {
    let mut listed = Vec::new();
    for token in list.clone().into_inner() {
        let text = token.as_str();
        let label = match (token.as_rule(), dialect) {
            (Rule::quoted, _) => {
                Some(unquoted(text).map_err(|escape| escape.fault(span(&token).start))?)
            }
            (Rule::label, Dialect::CwbNc(tau)) => match cwbnc::action_word(text) {
                Word::In(name) if word::is_tau(&name) => Some(tau.to_owned()),
                Word::Out(name) if word::is_tau(&name) => Some(format!("'{tau}")),
                other => other.label(),
            },
            (Rule::label, _) => word::action(text).label(),
            (Rule::carrying, _) => Some(scope.label(Substring::of(&token))?),
            _ => continue,
        };
        listed.push(label.ok_or_else(|| no_co_action(span(&token)))?);
    }
    let is_complement = parts(list, Rule::all_but).count() == 1;
    Ok(if is_complement { Labels::AllBut(listed) } else { Labels::Only(listed) })
}
