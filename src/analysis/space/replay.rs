//! Taking again in a run the steps that a search has found, in order to name them.
//!
//! The search and the net must agree on what is enabled. Where they do not, the fault is ours.

use crate::base::halt::{Halt, broken};
use crate::base::search::{Bound, Budget, Lease, boxed};
use crate::engine::{Event, Footprint, Obstacle, Operation, Ready, Run};
use crate::net::Move;

/// The move forward that `event` is in `run`, whose ready prefixes are `ready`.
pub fn move_of(event: Event, ready: &Ready, run: &mut Run) -> Result<Move, Halt> {
    match ready.transition(run.game_mut(), event) {
        Some(transition) => Ok(Move::forward(transition)),
        None => Err(broken("each move of a state is a transition of the net")),
    }
}

/// Takes a step that a search has found enabled. A limit or a wrong value may still halt it.
pub fn retake(step: Move, run: &mut Run) -> Result<(), Halt> {
    run.perform(Operation::Fire(step)).map_err(|obstacle| match obstacle {
        Obstacle::Halt(halt) => halt,
        _ => broken("a step that a search has found is enabled in the net"),
    })
}

/// The same, and it gives the step as a script has it.
pub fn take_named(step: Move, run: &mut Run) -> Result<String, Halt> {
    let text = run.step_for(step);
    retake(step, run).map(|()| text)
}

/// Takes `events` one after another, and keeps `ready` up to date.
pub fn take_events(
    events: &[Event],
    ready: &mut Ready,
    run: &mut Run,
) -> Result<Vec<String>, Halt> {
    let mut steps = Vec::new();
    for &event in events {
        steps.push(take_named(move_of(event, ready, run)?, run)?);
        ready.advance(run.game());
    }
    Ok(steps)
}

/// Undoes what is not final, as a process that backtracks does before any search.
pub fn take_retreat(run: &mut Run) -> Result<Vec<String>, Halt> {
    run.retreat().into_iter().map(|undo| take_named(undo, run)).collect()
}

/// The bytes of a text that is kept, and then copied into the output, which doubles as it grows.
pub fn printed(text: &str) -> usize {
    24 + boxed(text.len()) + 3 * (text.len() + 12)
}

/// Charges a search for a run that takes its steps again.
pub struct Replay {
    footprint: Footprint,
    steps: usize,
    lease: Lease,
}

impl Replay {
    /// What a run keeps of a step beside its net: its key, and its place in the journal.
    const STEP: usize = 150;

    pub fn of(run: &Run, budget: &Budget) -> Self {
        Self { footprint: Footprint::since(run.game()), steps: 0, lease: budget.lease() }
    }

    /// For one more step, whose name has so many bytes.
    pub fn charge(&mut self, run: &Run, name: usize) -> Result<(), Bound> {
        self.steps += Self::STEP + 24 + boxed(name);
        self.lease.cover(self.steps + self.footprint.bytes(run.game()))
    }
}
