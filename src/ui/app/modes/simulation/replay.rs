//! A replay: the steps of a run, shown again one at a time, forward and back.
//!
//! To go back is to perform the earlier steps again from the start. So it works over an undo, a
//! rollback or an irreversible action, and it adds nothing to the run.

use anyhow::{bail, ensure};

use super::{Play, Simulation};
use crate::base::text::counted;
use crate::ui::app::request::{Reply, Request, tell};
use crate::ui::app::settings::Settings;

impl Simulation {
    /// Goes back to the start, with the run so far to step through.
    pub fn replay(&mut self) -> Reply {
        let steps = self.session.rewind();
        ensure!(steps > 0, "There is nothing to replay yet. Take some steps first.");
        self.play = Play::Paused;
        let steps = counted(steps, "step");
        tell(format!("A replay of {steps}. Press n to go forward, N to go back, Space to play."))
    }

    /// Shows the state after so many steps of the replay, and starts one if there is none.
    pub(super) fn replay_to(&mut self, steps: usize, settings: &Settings) -> anyhow::Result<()> {
        self.play = Play::Paused;
        self.session.rewind();
        self.scrolls = Default::default();
        self.views.camera.follow();
        let mut recorded = self.session.operations().to_vec().into_iter().take(steps);
        self.perform_all(settings, |_| recorded.next())
    }

    /// One step back. After the user has left a replay, it returns to where they left it.
    pub(super) fn previous_step(&mut self, settings: &Settings) -> Reply {
        ensure!(self.lesson.is_none(), "N goes back in a replay. In a lesson, press u instead.");
        let steps = match (self.session.left_replay_at(), self.session.run.log().len()) {
            (Some(steps), _) => steps,
            (None, 0) => bail!("There is no earlier step: this is the start."),
            (None, taken) => taken - 1,
        };
        self.replay_to(steps, settings)?;
        Ok(Request::Nothing)
    }

    /// Playing stops at the end and at each caption, so that there is time to read it.
    pub(super) fn next_recorded_step(&mut self, settings: &Settings) -> Reply {
        let Some(operation) = self.session.recorded() else {
            self.play = Play::Paused;
            return tell("The replay has no more steps. Press N to go back, or P to start again.");
        };
        let request = self.perform(operation, settings)?;
        if self.session.recorded().is_none() || self.session.run.caption().is_some() {
            self.play = Play::Paused;
        }
        // A rollback or a reset offers `r`, which would leave the replay.
        Ok(if matches!(request, Request::Tell(_)) { Request::Nothing } else { request })
    }
}
