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
        self.replay_to(0);
        let Some((steps, _)) = self.session.playback() else {
            bail!("There is nothing to replay yet. Take some steps first.");
        };
        let steps = counted(steps.len(), "step");
        tell(format!("A replay of {steps}. Press n to go forward, N to go back, Space to play."))
    }

    pub(super) fn replay_to(&mut self, steps: usize) {
        self.session.replay_to(steps);
        self.pause_and_follow();
    }

    /// One step back. After the user has left a replay, it returns to where they left it.
    pub(super) fn previous_step(&mut self) -> Reply {
        ensure!(self.lesson.is_none(), "N goes back in a replay. In a lesson, press u instead.");
        if !self.session.return_to_replay() {
            let taken = self.session.run.log().len();
            ensure!(taken > 0, "There is no earlier step: this is the start.");
            self.session.replay_to(taken - 1);
        }
        self.pause_and_follow();
        Ok(Request::Nothing)
    }

    fn pause_and_follow(&mut self) {
        self.play = Play::Paused;
        self.scrolls = Default::default();
        self.views.camera.follow();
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
