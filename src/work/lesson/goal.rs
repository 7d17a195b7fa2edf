//! What a task asks of a run.
//!
//! A condition only looks at the run, and never changes it.

use std::collections::VecDeque;

use super::taken::{TakenStep, describes};
use crate::base::source::Fault;
use crate::base::text::quoted;
use crate::engine::{Operation, Run, Standstill};
use crate::net::{Move, Transition};
use crate::syntax::term::value::{outside_strings, split_outside_strings};
use crate::work::store::Field;

/// Actions and steps are written as in scripts.
#[derive(Clone, Debug)]
pub enum Condition {
    /// Exactly these actions are done.
    Done(Vec<String>),
    Has(String),
    Lacks(String),
    Can(String),
    Cannot(String),
    /// The step that was just taken.
    Last(String),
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
                    field.span.fault(format!("{} is no condition", quoted(part))).help(
                        "write `done A, B`, `done nothing`, `has A`, `lacks A`, `can STEP`, \
                     `cannot STEP`, `last STEP`, `stuck`, `finished` or `impossible`",
                    )
                })
            })
            .collect()
    }

    fn read(text: &str) -> Option<Self> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim().to_owned();
        Some(match (word, rest.as_str()) {
            ("stuck", "") => Self::Stuck,
            ("finished", "") => Self::Finished,
            ("impossible", "") => Self::Impossible,
            (_, "") => return None,
            ("done", "nothing") => Self::Done(Vec::new()),
            ("done", _) => Self::Done(split_actions(&rest)),
            ("has", _) => Self::Has(rest),
            ("lacks", _) => Self::Lacks(rest),
            ("can", _) => Self::Can(rest),
            ("cannot", _) => Self::Cannot(rest),
            ("last", _) => Self::Last(rest),
            _ => return None,
        })
    }

    /// The actions and steps that it names.
    pub fn steps(&self) -> &[String] {
        match self {
            Self::Done(actions) => actions,
            Self::Has(step)
            | Self::Lacks(step)
            | Self::Can(step)
            | Self::Cannot(step)
            | Self::Last(step) => std::slice::from_ref(step),
            Self::Stuck | Self::Finished | Self::Impossible => &[],
        }
    }

    pub fn steps_mut(&mut self) -> &mut [String] {
        match self {
            Self::Done(actions) => actions,
            Self::Has(step)
            | Self::Lacks(step)
            | Self::Can(step)
            | Self::Cannot(step)
            | Self::Last(step) => std::slice::from_mut(step),
            Self::Stuck | Self::Finished | Self::Impossible => &mut [],
        }
    }

    /// Whether it is about the actions that are done, and so can name no undo.
    pub fn is_about_done_actions(&self) -> bool {
        matches!(self, Self::Done(_) | Self::Has(_) | Self::Lacks(_))
    }

    /// `run` has just taken the step `last`.
    pub fn holds(&self, run: &Run, last: &TakenStep) -> bool {
        let is = |action: &str, done: Transition| {
            describes(action, run, Operation::Fire(Move::forward(done)))
        };
        let has = |action: &str| run.actions().any(|done| is(action, done));
        let can = |step: &str| {
            let rollbacks = run.actions().filter(|&done| run.pinned_by(done).is_none());
            let moves = run.enabled().into_iter().map(Operation::Fire);
            moves
                .chain(rollbacks.map(Operation::Rollback))
                .any(|operation| describes(step, run, operation))
        };
        match self {
            Self::Done(actions) if actions.len() != run.done().len() => false,
            Self::Done(actions) => {
                let candidates = |action: &String| {
                    let fitting = run.actions().enumerate().filter(|&(_, done)| is(action, done));
                    Vec::from_iter(fitting.map(|(position, _)| position))
                };
                can_all_differ(&Vec::from_iter(actions.iter().map(candidates)))
            }
            Self::Has(action) => has(action),
            Self::Lacks(action) => !has(action),
            Self::Can(step) => can(step),
            Self::Cannot(step) => !can(step),
            Self::Last(step) => last.is_among(step, run),
            Self::Stuck => matches!(run.standstill(), Some(Standstill::Stuck(_))),
            Self::Finished => run.standstill() == Some(Standstill::Finished),
            Self::Impossible => last.is_impossible,
        }
    }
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
        let (mut queue, mut free) = (VecDeque::from([first]), None);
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

/// A comma in a string, or between a pair of brackets, is part of an action: `'put(1,2)`.
fn split_actions(list: &str) -> Vec<String> {
    // For each bracket that is open: how many commas came before it.
    let (mut commas, mut open) = (Vec::new(), Vec::new());
    for (at, c) in outside_strings(list) {
        match c {
            '(' | '[' | '{' => open.push(commas.len()),
            ')' | ']' | '}' => commas.truncate(open.pop().unwrap_or(commas.len())),
            ',' => commas.push(at),
            _ => {}
        }
    }
    let starts = [0].into_iter().chain(commas.iter().map(|comma| comma + 1));
    let ends = commas.iter().copied().chain([list.len()]);
    starts.zip(ends).map(|(start, end)| list[start..end].trim().to_owned()).collect()
}
