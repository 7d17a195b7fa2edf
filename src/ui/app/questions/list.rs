//! The questions about the open model, and their answers as they come.
//!
//! The screen never works one out. It hands a [`Job`] to the front end, with an empty cell for each
//! answer, and shows whatever the cells hold.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::answer::ShownAnswer;
use super::job::{Job, OpenQuestion, Origin};
use crate::base::limit::Limit;
use crate::engine::Level;
use crate::read::read_stored;
use crate::syntax::logic::{Query, Question};
use crate::syntax::term::Notation;
use crate::work::inquiry::Inquiry;
use crate::work::session::Session;
use crate::work::setup::Setup;

pub struct ListedQuestion {
    pub question: Arc<Question>,
    pub origin: Origin,
    /// `None` until a job has it.
    cell: Option<Arc<OnceLock<ShownAnswer>>>,
    /// The answer whose evidence has just been walked. The next step ends that.
    walked: Option<ShownAnswer>,
}

impl ListedQuestion {
    fn new(question: Arc<Question>, origin: Origin) -> Self {
        Self { question, origin, cell: None, walked: None }
    }

    pub fn is_typed(&self) -> bool {
        matches!(self.origin, Origin::Typed { .. })
    }

    pub fn answer(&self) -> Option<&ShownAnswer> {
        self.cell.as_ref()?.get()
    }

    /// The answer from before the walk, unless it is known to be the same here. A counterexample
    /// may end in a state from which the formula holds, and must not look like a proof of it.
    pub fn before_the_walk(&self) -> Option<&ShownAnswer> {
        let now = self.answer().map(|answer| answer.outcome);
        self.walked.as_ref().filter(|before| Some(before.outcome) != now)
    }
}

#[derive(Default)]
pub struct Questions {
    /// The file's, once they are read, and then those that were typed.
    pub list: Vec<ListedQuestion>,
    /// Those that are about undoing or causes, while the level is plain CCS.
    hidden: Vec<ListedQuestion>,
    /// All that were ever typed.
    pub lines: Vec<String>,
    has_read_file: bool,
    /// The session's epoch that the answers are about.
    epoch: u64,
    pub selected: usize,
}

/// The lowest level at which `question` and its answer make sense.
pub fn level_of(question: &Question) -> Level {
    match &question.query {
        Query::Check(_, formula) if formula.undoes() => Level::Ccsk,
        Query::Compare(_, relation, _) if relation.sees_history() => Level::Ccsk,
        query if query.backtracks() => Level::Ccsk,
        _ => Level::Ccs,
    }
}

impl Questions {
    /// Those on the list and the hidden ones, in the order in which they were read.
    fn all(&self) -> Vec<&ListedQuestion> {
        let mut all = Vec::from_iter(self.list.iter().chain(&self.hidden));
        all.sort_by_key(|listed| listed.origin);
        all
    }

    pub fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    /// Lists just the questions that `level` has.
    fn show_at(&mut self, level: Level) {
        let is_hidden = |listed: &ListedQuestion| level_of(&listed.question) > level;
        let is_right = match level {
            Level::Ccs => !self.list.iter().any(is_hidden),
            _ => self.hidden.is_empty(),
        };
        if is_right {
            return;
        }
        let selected = self.selection().map(|listed| listed.origin);
        let mut all = std::mem::take(&mut self.list);
        all.append(&mut self.hidden);
        all.sort_by_key(|listed| listed.origin);
        (self.hidden, self.list) = all.into_iter().partition(is_hidden);
        self.select(self.list.partition_point(|listed| Some(listed.origin) < selected));
    }

    /// Adds typed lines that were kept elsewhere, but none that it has. The selection stays.
    pub fn adopt(&mut self, lines: &[String]) -> Result<(), Limit> {
        let (known, selected) = (FxHashSet::from_iter(self.typed_lines()), self.selected);
        for (line, questions) in lines.iter().zip(read_stored(lines)?) {
            if !known.contains(line) {
                self.add(line, questions);
            }
        }
        self.selected = selected;
        Ok(())
    }

    /// For the same model after an edit, or for another of its processes.
    pub fn carried_over(&self) -> Self {
        let typed = self.all().into_iter().filter(|listed| listed.is_typed());
        let list = typed
            .map(|listed| ListedQuestion::new(listed.question.clone(), listed.origin))
            .collect();
        Self { list, lines: self.lines.clone(), selected: self.selected, ..Self::default() }
    }

    /// Reads the file's questions if it has not yet, and drops the answers about an earlier state.
    pub fn refresh(&mut self, setup: &Setup, session: &Session) {
        if !self.has_read_file {
            self.has_read_file = true;
            let of_file = setup.listed_questions().into_iter().enumerate();
            let listed = |(index, question): (_, Question)| {
                ListedQuestion::new(question.into(), Origin::File(index))
            };
            self.list.splice(..0, of_file.map(listed));
            self.select(self.selected);
        }
        self.show_at(session.run.level);
        if self.epoch != session.epoch {
            self.epoch = session.epoch;
            for listed in &mut self.list {
                if listed.question.follows(session.name.as_deref()) {
                    (listed.cell, listed.walked) = (None, None);
                }
            }
        }
    }

    /// The run has just taken the steps of `answer`, which is the selected question's.
    pub fn note_walk(&mut self, setup: &Setup, session: &Session, answer: ShownAnswer) {
        self.refresh(setup, session);
        if let Some(listed) = self.list.get_mut(self.selected) {
            listed.walked = Some(answer);
        }
    }

    pub fn selection(&self) -> Option<&ListedQuestion> {
        self.list.get(self.selected)
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index.min(self.list.len().saturating_sub(1));
    }

    /// Adds the questions of a typed line, and selects the first of them.
    pub fn add(&mut self, text: &str, typed: Vec<Question>) {
        let line = self.lines.len();
        self.lines.push(text.to_owned());
        self.selected = self.list.len();
        for (index, question) in typed.into_iter().enumerate() {
            self.list.push(ListedQuestion::new(question.into(), Origin::Typed { line, index }));
        }
    }

    /// The typed lines that still have a question on the list.
    pub fn typed_lines(&self) -> Vec<String> {
        let mut lines =
            Vec::from_iter(self.all().into_iter().filter_map(|listed| match listed.origin {
                Origin::Typed { line, .. } => Some(line),
                Origin::File(_) => None,
            }));
        lines.dedup();
        lines.into_iter().map(|line| self.lines[line].clone()).collect()
    }

    /// Takes the selection off the list, if it was typed.
    pub fn remove(&mut self) -> Option<Arc<Question>> {
        if !self.selection()?.is_typed() {
            return None;
        }
        let removed = self.list.remove(self.selected);
        self.select(self.selected);
        Some(removed.question)
    }

    /// How many answers a job still owes.
    pub fn awaited(&self) -> usize {
        self.list.iter().filter(|listed| listed.cell.is_some() && listed.answer().is_none()).count()
    }

    /// The work on all questions that no job has yet. It takes a copy of the run.
    pub fn job(&mut self, setup: &Setup, session: &Session, notation: Notation) -> Option<Job> {
        self.refresh(setup, session);
        let unasked = self.list.iter_mut().filter(|listed| listed.cell.is_none());
        let open = Vec::from_iter(unasked.map(|listed| OpenQuestion {
            question: listed.question.clone(),
            origin: listed.origin,
            cell: Arc::downgrade(listed.cell.insert(Arc::default())),
        }));
        if open.is_empty() {
            return None;
        }
        let name = &session.name;
        let needs_run = open.iter().any(|asked| asked.question.follows(name.as_deref()));
        let present = needs_run.then(|| (session.run.clone(), name.clone()));
        Some(Job { inquiry: Inquiry::new(setup.clone(), present), open, notation })
    }
}
