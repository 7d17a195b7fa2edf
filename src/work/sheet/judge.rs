//! Whether an answer is right. There is a file for each kind of answer.
//!
//! Each answer is read afresh with the given definitions, and has a budget of its own. So its mark
//! depends on nothing but the question and its text. What a bound leaves open is never wrong.

mod all_paths;
mod define;
mod formula;
mod graph;
mod pairs;
mod play;
mod relation;
mod state;

use std::borrow::Cow;
use std::fmt::Display;

use super::exercise::{AnswerKind, Exercise};
use super::mark::{AnswerMark, EngineAnswer, Grounds, MarkStatus, Points, Remark};
use crate::analysis::check::{check, for_run, named_channels};
use crate::analysis::compare::{Sides, Unsuitable, compare_by};
use crate::analysis::space::StateGraph;
use crate::base::halt::{Halt, broken};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Bounds, Budget};
use crate::base::source::{Diagnostic, Source};
use crate::base::text::quoted;
use crate::engine::Run;
use crate::net::{NetError, Reversal};
use crate::read::{Given, ModelError, Program, Syntax};
use crate::syntax::logic::{Definitions, Query, Question};
use crate::syntax::term::Side;
use crate::work::inquiry::Response;
use crate::work::setup::{OpenError, Setup};

/// For each search that an answer needs: about a second's worth.
pub const MARKING: Bounds = Bounds { states: 200_000, work: 100_000_000, ..Bounds::GAME };

/// Why an answer gets no points.
struct Miss(MarkStatus, Remark);

impl Miss {
    fn wrong(text: impl Into<String>) -> Self {
        Self(MarkStatus::Wrong, Remark::new(text))
    }

    fn unread(text: impl Into<String>) -> Self {
        Self(MarkStatus::Unread, Remark::new(text))
    }

    /// For a kind of `answer` that has no way to name a fresh channel.
    fn unnameable(answer: &str) -> Self {
        Self::undecided(format!(
            "{answer} cannot be checked for a process that shows the outside a private channel, or takes a new channel from it"
        ))
    }

    fn undecided(why: impl Display) -> Self {
        Self(MarkStatus::Undecided, Remark::new(format!("This was not decided, because {why}.")))
    }
}

impl From<Diagnostic> for Miss {
    fn from(error: Diagnostic) -> Self {
        let status = if error.is_limit() { MarkStatus::Undecided } else { MarkStatus::Unread };
        Self(status, Remark::on(Grounds::Error(error), ""))
    }
}

impl From<Limit> for Miss {
    fn from(limit: Limit) -> Self {
        Self::undecided(limit)
    }
}

impl From<Bound> for Miss {
    /// An error in a value, such as a division by zero, is a fault of the process and no bound.
    fn from(bound: Bound) -> Self {
        match bound {
            Bound::Halt(Halt::Value(error)) if !error.mistake.is_limit() => {
                Self::wrong(format!("A process has an error: {error}."))
            }
            Bound::Formula(error) => error.into(),
            bound => Self::undecided(bound),
        }
    }
}

impl From<OpenError> for Miss {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Model(ModelError::Invalid(error)) => error.into(),
            OpenError::Net(NetError::Halt(halt)) => Bound::Halt(halt).into(),
            other => Self::unread(format!("{other}.")),
        }
    }
}

/// How many of an answer's equal shares it has earned, and why.
struct Shares {
    met: usize,
    all: usize,
    remarks: Vec<Remark>,
}

impl Shares {
    /// `what` says what was checked.
    fn right(what: impl Into<String>) -> Self {
        Self { met: 1, all: 1, remarks: vec![Remark::new(what)] }
    }

    fn of(self, points: Points) -> AnswerMark {
        let status = match self.met {
            met if met == self.all => MarkStatus::Right,
            0 => MarkStatus::Wrong,
            _ => MarkStatus::Partly,
        };
        AnswerMark { status, points: Some(points.share(self.met, self.all)), remarks: self.remarks }
    }
}

impl Exercise {
    pub fn judge(&self, answer: &str, bounds: Bounds) -> AnswerMark {
        if answer.trim().is_empty() {
            return AnswerMark::missing();
        }
        match self.shares(answer, bounds) {
            Ok(shares) => shares.of(self.points),
            Err(Miss(status, remark)) => AnswerMark::without_points(status, remark),
        }
    }

    /// The given definitions and those in `answer`, as far as they can be read.
    pub fn definitions_with(&self, answer: &str) -> Given {
        let answer = Source::new("answer", answer);
        let own = match self.kind {
            AnswerKind::Define(_) => Some(answer),
            AnswerKind::Relation(_) | AnswerKind::Either(..) => {
                pairs::read(&without_verdict(&answer)).ok().map(|read| read.definitions)
            }
            _ => None,
        };
        own.and_then(|own| self.given.with(own).ok()).unwrap_or_else(|| self.given.clone())
    }

    fn shares(&self, answer: &str, bounds: Bounds) -> Result<Shares, Miss> {
        Limit::Answer.check(answer.len())?;
        let (answer, given) = (&Source::new("answer", answer), &self.given);
        match &self.kind {
            AnswerKind::Define(specification) => {
                define::judge(specification, given, answer, bounds)
            }
            AnswerKind::Formula { holds, fails, logic } => {
                formula::judge([holds, fails], *logic, given, answer, bounds)
            }
            AnswerKind::Relation(claim) => relation::judge(claim, given, answer, bounds),
            AnswerKind::Either(claim, logic) => match &without_verdict(answer) {
                proof if proof.text.trim().is_empty() => {
                    Err(Miss::wrong("Yes or no is not enough. Give a relation or a formula."))
                }
                proof if pairs::is_relation(&proof.text) => {
                    relation::judge(claim, given, proof, bounds)
                }
                proof => formula::tells_apart(claim, *logic, given, proof, bounds),
            },
            AnswerKind::Graph { process, is_minimal } => {
                graph::judge(open(&given.program, process)?, *is_minimal, answer, bounds)
            }
            AnswerKind::State { process, steps } => state::judge(process, steps, given, answer),
            AnswerKind::Verdict(question) => verdict(question, given, answer, bounds),
            AnswerKind::Run(lesson) => play::run(lesson, answer, bounds),
            AnswerKind::Game(lesson) => play::game(lesson, answer),
        }
    }
}

/// A proof may come after `No, they differ:` or `Yes.` Only the proof is judged.
fn without_verdict(answer: &Source) -> Source {
    let end = answer.text.find([':', '\n']).map_or(answer.text.len(), |at| at + 1);
    let (lead, proof) = answer.text.split_at(end);
    let first = lead.trim_start().split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let is_prose = !lead.contains(|c: char| "<[(⟨⟪⟦~∼≈=".contains(c));
    if !is_prose || !["yes", "no"].contains(&first.to_lowercase().as_str()) {
        return answer.clone();
    }
    Source::new(&answer.name, &(blanks_for(lead) + proof))
}

/// What comes after these keeps its line and its column.
fn blanks_for(text: &str) -> String {
    text.chars().map(|c| if c == '\n' { c } else { ' ' }).collect()
}

fn verdict(
    question: &Question,
    given: &Given,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    let said = match answer.text.trim().trim_end_matches(['.', '!']).to_lowercase().as_str() {
        "yes" => true,
        "no" => false,
        _ => {
            return Err(Miss::unread(format!(
                "Write only `yes` or `no`, and not {}.",
                quoted(answer.text.trim())
            )));
        }
    };
    let (holds, grounds) = ask(question, given, bounds)?;
    let text = format!("The answer is {}.", if holds { "yes" } else { "no" });
    Ok(Shares { met: usize::from(said == holds), all: 1, remarks: vec![Remark::on(grounds, text)] })
}

/// The run of a term that may use the definitions of `program`.
pub(super) fn open(program: &Program, term: &Source) -> Result<Run, OpenError> {
    open_as(&plain_setup(), program, term)
}

fn plain_setup() -> Setup {
    Setup { syntax: Some(Syntax::Ccs), ..Setup::default() }
}

fn open_as(setup: &Setup, program: &Program, term: &Source) -> Result<Run, OpenError> {
    Ok(setup.open_with(program, term.clone(), &Reversal::default())?.run)
}

/// The line of a question may have definitions of its own. They hide a student's of the same name.
pub(super) fn definitions_for<'a>(
    question: &Question,
    given: &'a Given,
) -> Result<Cow<'a, Program>, Diagnostic> {
    Ok(match &question.definitions {
        Some(Definitions(own)) => Cow::Owned(given.program.with_definitions(Source::clone(own))?.0),
        None => Cow::Borrowed(&given.program),
    })
}

/// The engine's verdict, with its evidence.
fn ask(question: &Question, given: &Given, bounds: Bounds) -> Result<(bool, Grounds), Miss> {
    let (program, budget) = (definitions_for(question, given)?, Budget::within(bounds));
    let graph = |run| StateGraph::within(run, bounds.states, &budget);
    let watch = &mut |_| Ok(());
    let mut more = None;
    let response = match &question.query {
        Query::Check(Some(term), formula) => {
            // One formula is asked of several processes, and each may lack some of its channels.
            let run = open(&program, term)?;
            let named = named_channels(formula, &run);
            let graph = &mut graph(run.also_knowing(named).map_err(Bound::from)?)?;
            let formula = &for_run(formula, &graph.run)?;
            let finding = check(graph, formula, bounds, watch);
            more = all_paths::reason(
                formula,
                &finding,
                graph,
                Bounds { work: bounds.work / 10, ..bounds },
            );
            Response::Checked(finding)
        }
        Query::Compare(terms, relation, symmetry) => {
            let open = |setup: &Setup, side: Side| open_as(setup, &program, &terms[side as usize]);
            let [left, right] = plain_setup().open_both(open, |run| run)?;
            let mut sides = Sides::new([graph(left)?, graph(right)?])?;
            Unsuitable::check(*relation, sides.runs()).map_err(Miss::undecided)?;
            Response::Compared(compare_by(&mut sides, *relation, *symmetry, bounds, watch))
        }
        _ => return Err(Bound::from(broken("each question of a sheet names its processes")).into()),
    };
    if let Some(bound) = response.bound() {
        return Err(bound.into());
    }
    let holds = response.holds() == Some(true);
    Ok((
        holds,
        Grounds::Asked(Box::new(EngineAnswer { question: question.clone(), response, more })),
    ))
}

/// Gathers the results of several checks. One that fails for certain settles an answer that needs
/// them all, even if a bound has left another open.
#[derive(Default)]
struct Doubt(Option<Miss>);

impl Doubt {
    fn defer<T>(&mut self, result: Result<T, Miss>) -> Result<Option<T>, Miss> {
        match result {
            Err(open @ Miss(MarkStatus::Undecided, _)) => {
                self.0.get_or_insert(open);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    fn or(self, shares: Shares) -> Result<Shares, Miss> {
        self.0.map_or(Ok(shares), Err)
    }
}
