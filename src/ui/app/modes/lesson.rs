//! A lesson on the screen: its task above the panes, and the way to the next.
//!
//! Each operation passes through here, so the progress is that which `learn --check` would find.

use anyhow::Result;
use serde::Serialize;

use crate::analysis::compare::Board;
use crate::engine::{Obstacle, Operation, Run};
use crate::export::draw::Shown;
use crate::export::span::{SpanRole, Spans, faint, span};
use crate::syntax::term::Notation;
use crate::ui::app::keys::Command;
use crate::ui::app::request::{Reply, Request, tell};
use crate::work::lesson::{COURSE, Lesson, Progress, away, course};

pub struct LessonMode {
    pub lesson: Lesson,
    pub progress: Progress,
    /// Steps that solved it before it was opened may be someone else's.
    came_solved: bool,
    hint: Shown,
    /// What there is to say of the last step, if it was a wrong turn.
    pub remark: Option<String>,
    /// How many steps the task is away, once a step has been taken, and if that is known.
    distance: Option<Option<usize>>,
}

/// Where a lesson stands, for the view model.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ShownTask {
    /// The lesson's number and title, and a mark for each of its tasks.
    pub title: Spans,
    /// The task, or the moral once it is solved, or why it no longer can be. It may be empty.
    pub text: String,
    /// A remark on the last step, a hint, or what to press now.
    pub aside: Option<String>,
    /// Whether it is under way, solved or broken.
    pub role: SpanRole,
}

impl LessonMode {
    pub fn new(lesson: Lesson) -> Self {
        Self::resumed(lesson, Progress::default())
    }

    pub fn resumed(lesson: Lesson, progress: Progress) -> Self {
        Self {
            came_solved: progress.task(&lesson).is_none(),
            lesson,
            progress,
            hint: Shown::No,
            remark: None,
            distance: None,
        }
    }

    /// The two commands that belong to a lesson, if there is one: a hint, and going on.
    pub fn command(mode: Option<&mut Self>, command: Command) -> Reply {
        match (mode, command) {
            (None, Command::Hint) => {
                tell("Only lessons have hints. Press L for the list of lessons.")
            }
            (None, _) => Ok(Request::Nothing),
            (Some(mode), Command::Hint) => {
                if mode.progress.task(&mode.lesson).is_none_or(|task| task.hint.is_none()) {
                    return tell("There is no hint for this.");
                }
                mode.hint = mode.hint.toggled();
                Ok(Request::Nothing)
            }
            (Some(mode), _) if !mode.is_solved() => {
                tell("This lesson is not solved yet. Press i for a hint, or L for another lesson.")
            }
            (Some(mode), _) => Ok(match mode.lesson.number {
                Some(number) => Request::Learn(number + 1),
                None => Request::Command(Command::Open),
            }),
        }
    }

    /// A game is solved by winning it in the role that the lesson gives.
    pub fn judge(&mut self, board: &Board) {
        let is_won = board.ending.is_some_and(|ending| ending.winner() == board.role);
        if is_won && self.lesson.game.as_ref().is_some_and(|game| game.role == board.role) {
            self.progress.met = self.lesson.tasks.len();
        }
    }

    /// Performs `operation` on the run, and sees which tasks that meets.
    pub fn perform(
        &mut self,
        run: &mut Run,
        operation: Operation,
        notation: Notation,
    ) -> Result<(), Obstacle> {
        let (lesson, met) = (&self.lesson, self.progress.met);
        let task = if self.progress.broken.is_none() { self.progress.task(lesson) } else { None };
        let before = *self.distance.get_or_insert_with(|| task?.distance(lesson, run));
        let taken = self.progress.perform(lesson, run, operation)?;
        let is_same_task = self.progress.met == met;
        let (Some(task), true) = (task, is_same_task) else {
            (self.hint, self.remark, self.distance) = (Shown::No, None, None);
            return Ok(());
        };
        let after = *self.distance.insert(task.distance(lesson, run));
        let is_further = matches!((before, after), (Some(before), Some(after)) if after > before);
        self.remark = match task.foreseen(run, &taken) {
            Some(remark) => Some(remark.to_owned()),
            None if is_further => Some(away(run, &taken, notation)),
            None => None,
        };
        Ok(())
    }

    pub fn is_solved(&self) -> bool {
        self.progress.task(&self.lesson).is_none()
    }

    /// Its place in the course, once the user has solved it.
    pub fn credit(&self) -> Option<usize> {
        if self.is_solved() && !self.came_solved { self.lesson.number } else { None }
    }

    pub fn shown(&self) -> ShownTask {
        let lesson = &self.lesson;
        let number = lesson.number.map(|position| {
            let label = course::label(position);
            if position < course::FIRST_NUMBERED {
                format!("Lesson {label}  ")
            } else {
                format!("Lesson {label} of {}  ", course::label(COURSE.len() - 1))
            }
        });
        let mut title = vec![
            faint(number.unwrap_or_default()),
            span(lesson.title.clone(), SpanRole::Strong),
            faint("  "),
        ];
        title.extend((0..lesson.tasks.len()).take(20).map(|task| {
            if task < self.progress.met { span("✓", SpanRole::Good) } else { faint("○") }
        }));
        let (role, text, aside) = match (self.progress.task(lesson), &self.progress.broken) {
            (_, Some(why)) => {
                (SpanRole::Bad, why.clone(), Some("Press 0 to start the lesson again.".to_owned()))
            }
            (Some(task), _) => {
                let mut asides = Vec::from_iter(self.remark.clone());
                if let (Some(hint), Shown::Yes) = (&task.hint, self.hint) {
                    asides.push(format!("Hint: {hint}"));
                }
                let aside = Some(asides.join("\n")).filter(|aside| !aside.is_empty());
                (SpanRole::Accent, task.text.clone(), aside)
            }
            (None, _) => {
                let next = match lesson.number {
                    Some(number) if number + 1 < COURSE.len() => {
                        "Solved. Press c to continue with the next lesson."
                    }
                    Some(_) => "Solved. That was the last lesson. Press c for the examples.",
                    None if lesson.game.is_some() => "Solved.",
                    None => "Solved. Press s to save your run, or y for a link to it.",
                };
                (SpanRole::Good, lesson.moral.clone(), Some(next.to_owned()))
            }
        };
        ShownTask { title, text, aside, role }
    }
}
