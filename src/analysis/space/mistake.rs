//! The steps that lead to an error in a value.
//!
//! A search may meet such an error in any order, and deep in a game. So the way there is found
//! afresh, breadth first, and is a shortest one.

use super::exploration::{Exploration, space_of_steps};
use super::replay::{Replay, take_retreat};
use super::state_space::Observation;
use crate::base::halt::Halt;
use crate::base::search::{Bound, Budget};
use crate::engine::{Obstacle, Operation, Run};
use crate::net::{Direction, Move};
use crate::syntax::term::History;

/// `halt`, or if it is an error in a value, the nearest one ahead of one of `runs`, with its steps.
pub fn traced<'a>(runs: impl IntoIterator<Item = &'a Run>, halt: Halt) -> Halt {
    const MOST_STATES: usize = 1_000_000;
    let nearest = |run: &Run| {
        let mut run = run.clone();
        let undos = take_retreat(&mut run).ok()?;
        let run = &run;
        let budget = Budget::default();
        let steps = space_of_steps(run, History::Forgotten, Observation::Outside, &budget).ok()?;
        let mut search = Exploration::of_space(steps, &budget);
        let Err(Bound::Halt(Halt::Value(_))) = search.run(MOST_STATES, None, &mut |_| Ok(()))
        else {
            return None;
        };
        search.mistake(run, undos)
    };
    let is_untraced = matches!(&halt, Halt::Value(error) if error.steps.is_empty());
    if !is_untraced {
        return halt;
    }
    runs.into_iter().find_map(nearest).unwrap_or(halt)
}

impl Bound {
    pub fn traced<'a>(self, runs: impl IntoIterator<Item = &'a Run>) -> Self {
        if let Self::Halt(halt) = self { Self::Halt(traced(runs, halt)) } else { self }
    }
}

impl Exploration {
    /// `halt`, which has ended this search of `run`. An error in a value gets its steps.
    pub fn traced(&mut self, run: &Run, halt: Halt) -> Halt {
        match halt {
            // The error may lie in the middle of a transaction.
            Halt::Value(_) if run.backtracks() => traced([run], halt),
            Halt::Value(_) => self.mistake(run, Vec::new()).unwrap_or(halt),
            _ => halt,
        }
    }

    /// The net meets the error on the way to the state that was being expanded, or one step later.
    /// `steps` have led to `run`.
    fn mistake(&mut self, run: &Run, mut steps: Vec<String>) -> Option<Halt> {
        let mut run = run.clone();
        if let Err(Bound::Halt(halt)) = self.follow(self.latest, &mut run, &mut steps) {
            return Some(halt.after(steps));
        }
        let mut replay = Replay::of(&run, self.budget());
        for listed in run.enabled().into_iter().filter(|step| step.direction == Direction::Forward)
        {
            for number in 0..run.game().choice_count(listed.transition) {
                let step = Move::forward(run.game_mut().choice(listed.transition, number)?);
                replay.charge(&run, 0).ok()?;
                if let Err(halt @ Halt::Value(_)) = run.game_mut().peek(&[step], |_| ()) {
                    steps.push(run.step_for(step));
                    return Some(halt.after(steps));
                }
            }
        }
        None
    }
}

impl Run {
    /// `obstacle`, which `step` has met. An error in a value gets the steps from the start.
    pub fn traced(&self, step: Move, obstacle: Obstacle) -> Obstacle {
        let Obstacle::Halt(halt @ Halt::Value(_)) = obstacle else { return obstacle };
        let (mut again, mut steps) = (self.rewound(), Vec::new());
        let given = Vec::from_iter(again.actions().filter(|&done| self.key(done).is_none()));
        let undos = given.into_iter().rev().map(Move::reverse);
        let firings = Vec::from_iter(self.actions().filter(|&done| again.key(done).is_none()));
        for next in undos.chain(firings.into_iter().map(Move::forward)).chain([step]) {
            steps.push(again.step_for(next));
            // The last is refused again, and the others were taken before.
            let _ = again.perform(Operation::Fire(next));
        }
        Obstacle::Halt(halt.after(steps))
    }
}
