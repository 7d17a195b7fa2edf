//! What a task asks of a run.
//!
//! A condition only looks at the run, and never changes it.

use std::collections::VecDeque;
use std::fmt::{self, Display};

use super::taken::{TakenStep, describes};
use crate::base::source::Fault;
use crate::base::text::{listed, quoted};
use crate::engine::{Operation, Run, Standstill};
use crate::net::{Move, Transition};
use crate::syntax::term::value::{split_list, split_outside_strings};
use crate::work::store::Field;

/// One demand of a goal, such as `has a` or `stuck`.
#[derive(Clone, Debug)]
pub struct Condition {
    kind: Kind,
    /// The actions or steps that it names, written as in scripts. Only `done` names several.
    pub steps: Vec<String>,
}

/// The word that a condition starts with.
#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Exactly these actions are done.
    Done,
    Has,
    Lacks,
    Can,
    Cannot,
    /// The step that was just taken.
    Last,
    Stuck,
    Finished,
    /// What was just undone had never happened.
    Impossible,
}

impl Condition {
    pub fn all(field: &Field) -> Result<Vec<Self>, Fault> {
        let text = field.text();
        let parts = text.lines().flat_map(|line| split_outside_strings(line, ';'));
        parts
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .map(|part| {
                Self::read(part).ok_or_else(|| {
                    field.span.fault(format!("{} is not a condition", quoted(part))).help(
                        "write `done A, B`, `done nothing`, `has A`, `lacks A`, `can STEP`, \
                     `cannot STEP`, `last STEP`, `stuck`, `finished` or `impossible`",
                    )
                })
            })
            .collect()
    }

    fn read(text: &str) -> Option<Self> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let (kind, steps) = match (word, rest) {
            ("stuck", "") => (Kind::Stuck, Vec::new()),
            ("finished", "") => (Kind::Finished, Vec::new()),
            ("impossible", "") => (Kind::Impossible, Vec::new()),
            (_, "") => return None,
            ("done", "nothing") => (Kind::Done, Vec::new()),
            ("done", _) => (Kind::Done, split_list(rest)),
            ("has", _) => (Kind::Has, vec![rest.to_owned()]),
            ("lacks", _) => (Kind::Lacks, vec![rest.to_owned()]),
            ("can", _) => (Kind::Can, vec![rest.to_owned()]),
            ("cannot", _) => (Kind::Cannot, vec![rest.to_owned()]),
            ("last", _) => (Kind::Last, vec![rest.to_owned()]),
            _ => return None,
        };
        Some(Self { kind, steps })
    }

    /// Whether it is about the actions that are done, and so can name no undo.
    pub fn is_about_done_actions(&self) -> bool {
        matches!(self.kind, Kind::Done | Kind::Has | Kind::Lacks)
    }

    /// `run` has just taken the step `last`.
    pub fn holds(&self, run: &Run, last: &TakenStep) -> bool {
        let mut named = self.steps.iter();
        match self.kind {
            Kind::Done => are_exactly_done(&self.steps, run),
            Kind::Has => named.any(|action| is_done(action, run)),
            Kind::Lacks => !named.any(|action| is_done(action, run)),
            Kind::Can => named.any(|step| can_take(step, run)),
            Kind::Cannot => !named.any(|step| can_take(step, run)),
            Kind::Last => named.any(|step| last.is_among(step, run)),
            Kind::Stuck => {
                matches!(run.standstill(), Some(Standstill::Stuck(_) | Standstill::DeadEnd))
            }
            Kind::Finished => run.standstill() == Some(Standstill::Finished),
            Kind::Impossible => last.is_impossible,
        }
    }
}

/// As a clause: "`a` is done".
impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let named = listed(self.steps.iter().map(|step| quoted(step)), usize::MAX);
        match self.kind {
            Kind::Done if self.steps.is_empty() => write!(f, "no action is done"),
            Kind::Done => write!(f, "exactly this is done: {named}"),
            Kind::Has => write!(f, "{named} is done"),
            Kind::Lacks => write!(f, "{named} is not done"),
            Kind::Can => write!(f, "{named} is possible"),
            Kind::Cannot => write!(f, "{named} is not possible"),
            Kind::Last => write!(f, "the last step was {named}"),
            Kind::Stuck => write!(f, "the process is in a deadlock"),
            Kind::Finished => write!(f, "the process has terminated"),
            Kind::Impossible => write!(f, "an action is undone that never happened"),
        }
    }
}

fn names(action: &str, run: &Run, done: Transition) -> bool {
    describes(action, run, Operation::Fire(Move::forward(done)))
}

fn is_done(action: &str, run: &Run) -> bool {
    run.actions().any(|done| names(action, run, done))
}

fn can_take(step: &str, run: &Run) -> bool {
    let moves = run.enabled().into_iter().map(Operation::Fire);
    let unpinned = run.actions().filter(|&done| run.pinned_by(done).is_none());
    let mut operations = moves.chain(unpinned.map(Operation::Rollback));
    operations.any(|operation| describes(step, run, operation))
}

/// Whether the words and the done actions can be paired off. A word may fit several actions.
fn are_exactly_done(words: &[String], run: &Run) -> bool {
    if words.len() != run.done().len() {
        return false;
    }
    let candidates = |word: &String| {
        let fitting = run.actions().enumerate().filter(|&(_, done)| names(word, run, done));
        Vec::from_iter(fitting.map(|(position, _)| position))
    };
    can_all_differ(&Vec::from_iter(words.iter().map(candidates)))
}

/// Whether each of n words can have a candidate of its own, among n that are numbered from 0.
///
/// This is bipartite matching. Each word in turn looks for an augmenting path: a free candidate, or
/// one whose holder can move to another. That costs the size of `candidates` for each word.
fn can_all_differ(candidates: &[Vec<usize>]) -> bool {
    let mut holder: Vec<Option<usize>> = vec![None; candidates.len()];
    let mut held: Vec<Option<usize>> = vec![None; candidates.len()];
    for first in 0..candidates.len() {
        let mut wanted_by: Vec<Option<usize>> = vec![None; candidates.len()];
        let mut queue = VecDeque::from([first]);
        let mut free = None;
        while free.is_none() {
            let Some(word) = queue.pop_front() else { return false };
            for &candidate in &candidates[word] {
                if wanted_by[candidate].is_none() {
                    wanted_by[candidate] = Some(word);
                    match holder[candidate] {
                        Some(other) => queue.push_back(other),
                        None => free = Some(candidate),
                    }
                }
            }
        }
        // Each word on the path takes the candidate that it wanted, and frees the one that it held.
        while let Some(candidate) = free
            && let Some(word) = wanted_by[candidate]
        {
            holder[candidate] = Some(word);
            free = held[word].replace(candidate);
        }
    }
    true
}
