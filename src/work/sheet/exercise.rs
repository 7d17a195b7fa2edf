//! One variant of a sheet, once it is read: its questions, and the kind of answer that each takes.
//!
//! A question of a sheet is an [`Exercise`] here, since a `Question` is what the engine decides.

use super::mark::Points;
use super::student::StudentId;
use crate::base::source::{Diagnostic, Source};
use crate::engine::Level;
use crate::read::Given;
use crate::syntax::logic::{Question, Relation};
use crate::work::lesson::Lesson;

#[derive(Clone, Debug)]
pub struct Sheet {
    /// The text of this variant.
    pub file: Source,
    pub title: String,
    pub level: Level,
    pub feedback: Feedback,
    /// Whose handout it is.
    pub student: Option<StudentId>,
    /// There is at least one.
    pub exercises: Vec<Exercise>,
    /// What its author should know about how it was read.
    pub notes: Vec<Diagnostic>,
}

/// What the screen says of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feedback {
    Full,
    /// Only whether it can be read.
    Withheld,
}

#[derive(Clone, Debug)]
pub struct Exercise {
    pub id: String,
    pub task: String,
    pub hint: Option<String>,
    pub points: Points,
    /// The sheet's definitions, and its own.
    pub given: Given,
    pub kind: AnswerKind,
    pub solution: Option<String>,
}

/// Each process here opens, with the given definitions.
#[derive(Clone, Debug)]
pub enum AnswerKind {
    Define(Specification),
    Formula {
        holds: Vec<Source>,
        fails: Vec<Source>,
        logic: Logic,
    },
    Relation(RelationClaim),
    /// A relation if the claim is true, and else a formula.
    Either(RelationClaim, Logic),
    Graph {
        process: Source,
        is_minimal: bool,
    },
    State {
        process: Source,
        steps: String,
    },
    Verdict(Box<Question>),
    Run(Box<Lesson>),
    Game(Box<Lesson>),
}

/// What a student's definitions must be like.
#[derive(Clone, Debug)]
pub struct Specification {
    /// As the sheet has them, perhaps with parameters: `Buffer(n)`.
    pub heads: Vec<String>,
    /// The same without those.
    pub names: Vec<String>,
    /// The given constants that they may call.
    pub uses: Vec<String>,
    pub may_have_prefixes: bool,
    /// The questions of each `require` or `hidden` line.
    pub requirements: Vec<Vec<Question>>,
}

/// That two processes are related.
#[derive(Clone, Debug)]
pub struct RelationClaim {
    pub sides: [Source; 2],
    pub relation: Relation,
}

/// What a formula may have beyond Hennessy-Milner logic, and what it must do without.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Logic {
    pub has_undo: bool,
    pub has_fixpoints: bool,
    /// All that is neither, such as `deadlock`.
    pub has_the_rest: bool,
    pub is_weak_only: bool,
    pub most_modalities: Option<usize>,
}

impl Sheet {
    /// A sheet of one question, with a point for each task.
    pub fn of_lesson(lesson: &Lesson) -> Self {
        let tasks = Vec::from_iter(lesson.tasks.iter().map(|task| task.text.as_str()));
        let kind = if lesson.game.is_some() { AnswerKind::Game } else { AnswerKind::Run };
        let exercise = Exercise {
            id: Self::LESSON.to_owned(),
            task: tasks.join("\n"),
            hint: None,
            points: Points::whole(tasks.len()),
            given: Given::default(),
            kind: kind(Box::new(lesson.clone())),
            solution: None,
        };
        Self {
            file: lesson.file.clone(),
            title: lesson.title.clone(),
            level: lesson.presentation.level,
            feedback: Feedback::Full,
            student: None,
            exercises: vec![exercise],
            notes: lesson.notes.clone(),
        }
    }

    /// The id of that question.
    pub const LESSON: &str = "lesson";

    pub fn points(&self) -> Points {
        self.exercises.iter().map(|exercise| exercise.points).sum()
    }

    /// The position of the question with this id, in upper or lower case.
    pub(super) fn position_of_id(&self, id: &str) -> Option<usize> {
        self.exercises.iter().position(|exercise| exercise.id.to_lowercase() == id.to_lowercase())
    }

    /// The question that a student means. Its number will do too, unless some ids are numbers.
    pub fn position(&self, id: &str) -> Option<usize> {
        let by_number = || {
            let position = id.trim_end_matches('.').parse::<usize>().ok()?.checked_sub(1)?;
            let is_number = |own: &Exercise| own.id.starts_with(|c: char| c.is_ascii_digit());
            (position < self.exercises.len() && !self.exercises.iter().any(is_number))
                .then_some(position)
        };
        self.position_of_id(id).or_else(by_number)
    }
}

impl Exercise {
    /// The processes that the question speaks of.
    pub fn processes(&self) -> Vec<&Source> {
        match &self.kind {
            AnswerKind::Define(specification) => {
                let questions = specification.requirements.iter().flatten();
                let plain = questions.filter(|question| question.definitions.is_none());
                plain.flat_map(|question| question.query.processes()).collect()
            }
            AnswerKind::Formula { holds, fails, .. } => holds.iter().chain(fails).collect(),
            AnswerKind::Relation(claim) | AnswerKind::Either(claim, _) => {
                claim.sides.iter().collect()
            }
            AnswerKind::Graph { process, .. } | AnswerKind::State { process, .. } => vec![process],
            AnswerKind::Verdict(question) => question.query.processes().iter().collect(),
            AnswerKind::Run(_) | AnswerKind::Game(_) => Vec::new(),
        }
    }
}
