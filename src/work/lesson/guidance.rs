//! A word for a student who has taken a wrong turn: what happened, and how to go on.
//!
//! The author's own words come first. Otherwise a step is wrong if it leaves more steps to the goal
//! than there were, which a small search finds out. None of this bears on how an answer is marked.

use rustc_hash::FxHashSet;

use super::reader::{Lesson, Task, WrongTurn};
use super::taken::TakenStep;
use crate::engine::{Operation, Run};
use crate::net::{Direction, Move};
use crate::syntax::term::Notation;

/// The search runs between two frames, so it tries only so many steps, and only in a small net.
const MOST_TRIED: usize = 400;
const MOST_NODES: usize = 300;

impl Task {
    pub fn asks_for_rollback(&self) -> bool {
        let mut steps = self.goal.iter().flat_map(|(condition, _)| &condition.steps);
        steps.any(|step| step.starts_with("rollback"))
    }

    /// The fewest steps that meet the goal, if the search finds that out.
    ///
    /// The search is breadth first over sets of done actions, and takes no banned step. It copies
    /// the run for each step that it tries. In plain CCS a student can go back only over the latest
    /// step, so there the order of the actions counts too.
    pub fn distance(&self, lesson: &Lesson, run: &Run) -> Option<usize> {
        if run.term()?.net.len() > MOST_NODES {
            return None;
        }
        let may_roll_back = self.asks_for_rollback();
        let is_reversible = run.level.is_reversible();
        let execution = |run: &Run| {
            let mut names = Vec::from_iter(run.actions().map(|done| run.net().full_name(done)));
            if is_reversible {
                names.sort();
            }
            names
        };
        let mut seen = FxHashSet::from_iter([execution(run)]);
        let mut level = vec![run.clone()];
        let mut tried = 0;
        for distance in 1.. {
            let mut further = Vec::new();
            for from in &mut level {
                let count = |step: &Move| from.game().choice_count(step.transition);
                if from.enabled().iter().map(count).sum::<usize>() > MOST_TRIED {
                    return None;
                }
                let mut moves = from.every_move().ok()?;
                if !is_reversible {
                    moves.retain(|step| step.direction == Direction::Forward);
                    moves.extend(from.to_undo().map(Move::reverse));
                }
                let mut operations = Vec::from_iter(moves.into_iter().map(Operation::Fire));
                if may_roll_back {
                    operations.extend(from.actions().map(Operation::Rollback));
                }
                for operation in operations {
                    tried += 1;
                    if tried > MOST_TRIED {
                        return None;
                    }
                    let mut next = from.clone();
                    let Ok(taken) = TakenStep::perform(&mut next, operation) else { continue };
                    if self.ban_on(lesson, &next, &taken).is_some() {
                        continue;
                    } else if self.is_met(&next, &taken) {
                        return Some(distance);
                    } else if seen.insert(execution(&next)) {
                        further.push(next);
                    }
                }
            }
            if further.is_empty() {
                break;
            }
            level = further;
        }
        None
    }

    /// What the author says of a step that has just been taken without meeting the goal.
    pub fn foreseen(&self, run: &Run, taken: &TakenStep) -> Option<&str> {
        let holds =
            |turn: &&WrongTurn| turn.when.iter().all(|condition| condition.holds(run, taken));
        self.wrong.iter().find(holds).map(|turn| turn.why.as_str())
    }
}

/// What to say of any step that has led away from the goal.
pub fn away(run: &Run, taken: &TakenStep, notation: Notation) -> String {
    let Some(step) = taken.on_an_action().and_then(Operation::step) else {
        return "That leads away from this task. Press 0 to start again.".to_owned();
    };
    let label = run.words(notation).label(step.transition);
    let (back, went_back) = if run.level.is_reversible() {
        ("undo it", "undid")
    } else {
        ("go back", "went back before")
    };
    match step.direction {
        Direction::Forward => {
            format!("That fired {label}, which leads away from this task. Press u to {back}.")
        }
        Direction::Reverse => {
            format!(
                "That {went_back} {label}, which this task still needs. Press r to fire it again."
            )
        }
    }
}
