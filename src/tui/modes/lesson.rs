//! A lesson on the screen: its task above the panes, and the way to the next.
//!
//! Each operation passes through here, so the progress is that which `learn --check` would find.

use anyhow::Result;
use ratatui::text::Line;

use crate::compare::Board;
use crate::draw::Shown;
use crate::engine::{Obstacle, Operation, Run};
use crate::lesson::{COURSE, Lesson, Progress};
use crate::tui::keys::Command;
use crate::tui::request::{Reply, Request, tell};
use crate::tui::rich::{self, faint, span};
use crate::tui::theme;

pub struct LessonMode {
    pub lesson: Lesson,
    pub progress: Progress,
    hint: Shown,
}

impl LessonMode {
    pub fn new(lesson: Lesson) -> Self {
        Self { lesson, progress: Progress::default(), hint: Shown::No }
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
    pub fn perform(&mut self, run: &mut Run, operation: Operation) -> Result<(), Obstacle> {
        let met = self.progress.met;
        self.progress.perform(&self.lesson, run, operation)?;
        if self.progress.met != met {
            self.hint = Shown::No;
        }
        Ok(())
    }

    pub fn is_solved(&self) -> bool {
        self.progress.task(&self.lesson).is_none()
    }

    pub fn banner(&self, room: usize) -> Vec<Line<'static>> {
        let (lesson, room) = (&self.lesson, room.saturating_sub(3));
        let number =
            lesson.number.map(|number| format!("Lesson {} of {}  ", number + 1, COURSE.len()));
        let mut title = vec![
            faint(number.unwrap_or_default()),
            span(lesson.title.clone(), theme::STRONG),
            faint("  "),
        ];
        title.extend((0..lesson.tasks.len()).take(20).map(|task| {
            if task < self.progress.met { span("✓", theme::GOOD) } else { faint("○") }
        }));
        let (bar, text, aside) = match (self.progress.task(lesson), &self.progress.broken) {
            (_, Some(why)) => {
                (theme::BAD, why.clone(), Some("Press 0 to start the lesson again.".to_owned()))
            }
            (Some(task), _) => {
                let hint = task.hint.as_ref().filter(|_| self.hint == Shown::Yes);
                (theme::ACCENT, task.text.clone(), hint.map(|hint| format!("Hint: {hint}")))
            }
            (None, _) => {
                let next = match lesson.number {
                    Some(number) if number + 1 < COURSE.len() => {
                        "Solved. Press c to continue with the next lesson."
                    }
                    Some(_) => "Solved, and that was the last lesson. Press c for the examples.",
                    None if lesson.game.is_some() => "Solved.",
                    None => "Solved. Press s to save your run.",
                };
                (theme::GOOD, lesson.moral.clone(), Some(next.to_owned()))
            }
        };
        let text = (!text.is_empty()).then(|| rich::prose(&text, theme::PLAIN, room));
        let lines =
            [Line::from(rich::clip(title, room))].into_iter().chain(text.into_iter().flatten());
        let lines = lines.chain(aside.into_iter().flat_map(|aside| rich::prose(&aside, bar, room)));
        lines.map(|line| Line::from_iter([span(" ┃ ", bar)].into_iter().chain(line))).collect()
    }
}
