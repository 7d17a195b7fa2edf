//! How far a student has come. The screen and `learn --check` judge by this same rule.

use super::goal::describes;
use super::{Lesson, LessonError, Task};
use crate::engine::{Deed, Obstacle, Run};
use crate::net::{Move, Spelling};
use crate::setup::Setup;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// How many tasks are met. They are met in order, at most one a step.
    pub met: usize,
    /// The forbidden step that was taken. Only a fresh start mends that.
    pub broken: Option<String>,
}

/// Why a run is no answer to a lesson.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error("this lesson is a game, and only runs can be checked")]
    Game,
    #[error("the run is of another model, or has other options, than the lesson")]
    Model,
    #[error("the run does not begin with the steps that the lesson starts after")]
    Start,
    #[error(transparent)]
    Lesson(#[from] LessonError),
}

impl Progress {
    /// Performs `deed`, and judges it.
    pub fn perform(&mut self, lesson: &Lesson, run: &mut Run, deed: Deed) -> Result<(), Obstacle> {
        let had_happened =
            matches!(deed, Deed::Fire(Move { transition, .. }) if run.key(transition).is_some());
        run.perform(deed)?;
        let Some(task) = self.task(lesson).filter(|_| self.broken.is_none()) else { return Ok(()) };
        self.broken = lesson.never.iter().find(|step| describes(step, run, deed)).cloned();
        if deed == Deed::Reset {
            // After a reset the lesson's own first steps are gone too.
            (self.met, self.broken) = (0, (!lesson.start.is_empty()).then(|| "reset".to_owned()));
        } else if self.broken.is_none()
            && task.goal.iter().all(|wanted| wanted.holds(run, deed, had_happened))
        {
            self.met += 1;
        }
        Ok(())
    }

    /// The task at hand; `None` once the lesson is solved.
    pub fn task<'a>(&self, lesson: &'a Lesson) -> Option<&'a Task> {
        lesson.tasks.get(self.met)
    }

    /// Judges a run that was saved.
    pub fn of(lesson: &Lesson, setup: &Setup, run: &Run) -> Result<Self, Mismatch> {
        if lesson.contest.is_some() {
            return Err(Mismatch::Game);
        }
        let lines = |setup: &Setup| {
            Vec::from_iter(setup.source.text.trim().lines().map(|line| line.trim().to_owned()))
        };
        let own = &lesson.setup;
        if (lines(setup), setup.syntax(), &setup.process, &setup.reversal)
            != (lines(own), own.syntax(), &own.process, &own.reversal)
        {
            return Err(Mismatch::Model);
        }
        let start = lesson.open()?.run;
        let (given, taken) =
            run.log().split_at_checked(start.log().len()).ok_or(Mismatch::Start)?;
        let (mut replay, mut progress) = (run.rewound(), Self::default());
        given.iter().try_for_each(|&deed| replay.perform(deed)).map_err(|_| Mismatch::Start)?;
        let names = |run: &Run| {
            Vec::from_iter(
                run.done().map(|(_, done)| run.net().transition_name(done, Spelling::Exact)),
            )
        };
        if names(&replay) != names(&start) {
            return Err(Mismatch::Start);
        }
        taken
            .iter()
            .try_for_each(|&deed| progress.perform(lesson, &mut replay, deed))
            .map_err(|_| Mismatch::Start)?;
        Ok(progress)
    }
}
