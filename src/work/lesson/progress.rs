//! How far a student has come. The screen and `learn --check` judge by this same rule.
//!
//! Progress depends only on the operations that were performed, so a saved run can be judged.

use super::reader::{Ban, Lesson, LessonError, Task};
use super::taken::TakenStep;
use crate::engine::{Obstacle, Operation, Run};
use crate::rccs::Keyed;
use crate::read::Edition;
use crate::work::setup::Setup;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// How many tasks are met. They are met in order, at most one a step.
    pub met: usize,
    /// Why a step that was taken spoils the answer. Only a fresh start mends that.
    pub broken: Option<String>,
}

/// Why a run is no answer to a lesson.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error("this lesson is a game, so it has no saved run to check")]
    Game,
    #[error("the run uses a different model from the lesson")]
    Model,
    #[error("the run and the lesson differ in their irreversible actions, or in `no-keys`")]
    Options,
    #[error("the run does not begin with the steps in the lesson's `start` line")]
    Start,
    #[error(transparent)]
    Lesson(#[from] LessonError),
}

impl Task {
    /// The lesson's ban, or this task's own, that the step just taken breaks.
    pub(super) fn ban_on<'a>(
        &'a self,
        lesson: &'a Lesson,
        run: &Run,
        taken: &TakenStep,
    ) -> Option<&'a Ban> {
        lesson.never.iter().chain(&self.avoid).find(|ban| taken.is_among(&ban.steps, run))
    }

    pub(super) fn is_met(&self, run: &Run, taken: &TakenStep) -> bool {
        self.goal.iter().all(|(condition, _)| condition.holds(run, taken))
    }
}

impl Lesson {
    /// Why the step just taken is forbidden in every task, if it is.
    pub fn never_allows(&self, run: &Run, taken: &TakenStep) -> Option<String> {
        self.never.iter().find(|ban| taken.is_among(&ban.steps, run)).map(|ban| ban.why.clone())
    }
}

impl Progress {
    /// Performs `operation`, and judges it.
    pub fn perform(
        &mut self,
        lesson: &Lesson,
        run: &mut Run,
        operation: Operation,
    ) -> Result<TakenStep, Obstacle> {
        let taken = TakenStep::perform(run, operation)?;
        let Some(task) = self.task(lesson) else { return Ok(taken) };
        if self.broken.is_some() {
            return Ok(taken);
        }
        self.broken = task.ban_on(lesson, run, &taken).map(|ban| ban.why.clone());
        if operation == Operation::Reset {
            self.met = 0;
            if self.broken.is_none() && !lesson.start.is_empty() {
                self.broken =
                    Some("The reset also undid the steps that the lesson starts with.".to_owned());
            }
        } else if self.broken.is_none() && task.is_met(run, &taken) {
            self.met += 1;
        }
        Ok(taken)
    }

    /// The task at hand; `None` once the lesson is solved.
    pub fn task<'a>(&self, lesson: &'a Lesson) -> Option<&'a Task> {
        lesson.tasks.get(self.met)
    }

    /// Judges a run that was saved, by taking its steps again. It must have the lesson's model and
    /// options, and begin with steps that lead to where the lesson starts.
    pub fn of(lesson: &Lesson, setup: &Setup, run: &Run) -> Result<Self, Mismatch> {
        if lesson.game.is_some() {
            return Err(Mismatch::Game);
        }
        // An answer that holds only as its release read the model is judged in that reading.
        let mut as_read = lesson.clone();
        if setup.edition == Edition::Second {
            as_read.setup.edition = lesson.setup.edition.min(Edition::Second);
        }
        let start = as_read.open()?.run;
        // Terms are compared as they read, so that spacing and comments do not matter.
        let model = |run: &Run, setup: &Setup| match Keyed::of(run) {
            Some(keyed) => keyed.to_string(),
            None => setup.source.text.split_whitespace().collect(),
        };
        if model(&run.rewound(), setup) != model(&start.rewound(), &lesson.setup) {
            return Err(Mismatch::Model);
        }
        if setup.reversal != lesson.setup.reversal || run.backtracks() != start.backtracks() {
            return Err(Mismatch::Options);
        }
        let (given, taken) =
            run.log().split_at_checked(start.log().len()).ok_or(Mismatch::Start)?;
        let mut replay = run.rewound();
        for &operation in given {
            replay.perform(operation).or(Err(Mismatch::Start))?;
        }
        let names = |run: &Run| Vec::from_iter(run.actions().map(|done| run.net().full_name(done)));
        if names(&replay) != names(&start) {
            return Err(Mismatch::Start);
        }
        let mut progress = Self::default();
        for &operation in taken {
            progress.perform(lesson, &mut replay, operation).or(Err(Mismatch::Start))?;
        }
        Ok(progress)
    }
}
