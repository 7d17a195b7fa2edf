//! A lesson on the screen: its task above the panes, and the way to the next.

use anyhow::Result;
use ratatui::text::Line;

use super::app::{App, Overlay, Subject};
use super::files::Document;
use super::picker::Picker;
use super::rich::{self, faint, span};
use super::theme;
use crate::compare::{Bounds, new_game};
use crate::draw::Shown;
use crate::engine::{Obstacle, Operation, Run};
use crate::lesson::{COURSE, Lesson, Progress};

pub struct LessonMode {
    pub lesson: Lesson,
    pub progress: Progress,
    hint: Shown,
}

impl LessonMode {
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

impl App {
    pub fn offer_lessons(&mut self) {
        self.overlay = Some(Overlay::Picker(Picker::lessons(&self.solved)));
    }

    pub fn start_lesson(&mut self, lesson: Lesson) -> Result<()> {
        match &lesson.game {
            Some(game) => {
                let runs = lesson.setup.open_pair(game.terms.each_ref().map(String::as_str))?;
                self.start_game(new_game(runs, game.relation, Some(game.role), Bounds::GAME)?);
            }
            None => self.begin(Document::new(lesson.setup.clone()), lesson.open()?),
        }
        self.show(lesson.view);
        self.course = Some(LessonMode { lesson, progress: Progress::default(), hint: Shown::No });
        self.judge();
        Ok(())
    }

    pub fn restart_lesson(&mut self) {
        let started = self
            .course
            .as_ref()
            .map(|course| course.lesson.clone())
            .map_or(Ok(()), |lesson| self.start_lesson(lesson));
        self.tell("The lesson starts again, from its first task.");
        self.report(started);
    }

    pub fn hint(&mut self) {
        match &mut self.course {
            Some(course)
                if course.progress.task(&course.lesson).is_some_and(|task| task.hint.is_some()) =>
            {
                course.hint = course.hint.toggled();
            }
            Some(_) => self.tell("There is no hint here."),
            None => self.tell("Hints belong to lessons; L lists them."),
        }
    }

    pub fn continue_course(&mut self) {
        let Some(course) = &self.course else { return };
        match course.lesson.number.and_then(|number| Lesson::numbered(number + 1)) {
            _ if !course.is_solved() => {
                self.tell("This lesson is not solved yet; i gives a hint, and L lists the others.")
            }
            Some(next) => {
                let started = next.map_err(Into::into).and_then(|next| self.start_lesson(next));
                self.report(started);
            }
            None => self.offer_examples(),
        }
    }

    /// Notes a lesson that is solved. A game is, by winning it in the role that it gives.
    pub fn judge(&mut self) {
        if let (Some(course), Subject::Game(table)) = (&mut self.course, &self.subject)
            && let Some(game) = &course.lesson.game
            && table.game.board().role == game.role
            && table.game.board().ending.is_some_and(|ending| ending.winner() == game.role)
        {
            course.progress.met = course.lesson.tasks.len();
        }
        self.solved.extend(
            self.course
                .as_ref()
                .filter(|course| course.is_solved())
                .and_then(|course| course.lesson.number),
        );
    }
}
