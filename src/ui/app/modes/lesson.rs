//! A lesson on the screen: its task above the panes, and the way to the next.
//!
//! Each operation passes through here, so the progress is that which `learn --check` would find.

use anyhow::Result;

use crate::analysis::compare::Board;
use crate::engine::{Obstacle, Operation, Run};
use crate::export::draw::Shown;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, span};
use crate::syntax::term::Notation;
use crate::ui::app::keys::Command;
use crate::ui::app::request::{Reply, Request, tell};
use crate::work::lesson::{COURSE, Lesson, Progress, away};

pub struct LessonMode {
    pub lesson: Lesson,
    pub progress: Progress,
    /// Steps that solved it before it was opened may be someone else's.
    came_solved: bool,
    hint: Shown,
    /// What there is to say of the last step, if it was a wrong turn.
    remark: Option<String>,
    /// How many steps the task is away, once a step has been taken, and if that is known.
    distance: Option<Option<usize>>,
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
            (None, Command::Hint) => tell("Hints belong to lessons; L lists them."),
            (None, _) => Ok(Request::Nothing),
            (Some(mode), Command::Hint) => {
                if mode.progress.task(&mode.lesson).is_none_or(|task| task.hint.is_none()) {
                    return tell("There is no hint here.");
                }
                mode.hint = mode.hint.toggled();
                Ok(Request::Nothing)
            }
            (Some(mode), _) if !mode.is_solved() => {
                tell("This lesson is not solved yet; i gives a hint, and L lists the others.")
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
        let task = self.progress.task(lesson).filter(|_| self.progress.broken.is_none());
        let before = *self.distance.get_or_insert_with(|| task?.distance(lesson, run));
        let taken = self.progress.perform(lesson, run, operation)?;
        let Some(task) = task.filter(|_| self.progress.met == met) else {
            (self.hint, self.remark, self.distance) = (Shown::No, None, None);
            return Ok(());
        };
        let after = *self.distance.insert(task.distance(lesson, run));
        let is_further = before.zip(after).is_some_and(|(before, after)| after > before);
        let foreseen = task.foreseen(run, &taken).map(str::to_owned);
        self.remark = foreseen.or_else(|| is_further.then(|| away(run, &taken, notation)));
        Ok(())
    }

    pub fn is_solved(&self) -> bool {
        self.progress.task(&self.lesson).is_none()
    }

    /// Its place in the course, once the user has solved it.
    pub fn credit(&self) -> Option<usize> {
        self.lesson.number.filter(|_| self.is_solved() && !self.came_solved)
    }

    pub fn banner(&self, room: usize) -> Vec<Spans> {
        let (lesson, room) = (&self.lesson, room.saturating_sub(3));
        let number =
            lesson.number.map(|number| format!("Lesson {} of {}  ", number + 1, COURSE.len()));
        let mut title = vec![
            faint(number.unwrap_or_default()),
            span(lesson.title.clone(), SpanRole::Strong),
            faint("  "),
        ];
        title.extend((0..lesson.tasks.len()).take(20).map(|task| {
            if task < self.progress.met { span("✓", SpanRole::Good) } else { faint("○") }
        }));
        let (bar, text, aside) = match (self.progress.task(lesson), &self.progress.broken) {
            (_, Some(why)) => {
                (SpanRole::Bad, why.clone(), Some("Press 0 to start the lesson again.".to_owned()))
            }
            (Some(task), _) => {
                let hint = task.hint.as_ref().filter(|_| self.hint == Shown::Yes);
                let hint = hint.map(|hint| format!("Hint: {hint}"));
                let aside = Vec::from_iter(self.remark.iter().cloned().chain(hint)).join("\n");
                (SpanRole::Accent, task.text.clone(), Some(aside).filter(|aside| !aside.is_empty()))
            }
            (None, _) => {
                let next = match lesson.number {
                    Some(number) if number + 1 < COURSE.len() => {
                        "Solved. Press c to continue with the next lesson."
                    }
                    Some(_) => "Solved, and that was the last lesson. Press c for the examples.",
                    None if lesson.game.is_some() => "Solved.",
                    None => "Solved. Press s to save your run, or y for a link to it.",
                };
                (SpanRole::Good, lesson.moral.clone(), Some(next.to_owned()))
            }
        };
        let text = (!text.is_empty()).then(|| rich::prose(&text, SpanRole::Plain, room));
        let lines = [rich::clip(title, room)].into_iter().chain(text.into_iter().flatten());
        let lines = lines.chain(aside.into_iter().flat_map(|aside| rich::prose(&aside, bar, room)));
        lines.map(|line| Spans::from_iter([span(" ┃ ", bar)].into_iter().chain(line))).collect()
    }
}
