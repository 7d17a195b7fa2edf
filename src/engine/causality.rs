//! The causal order of the actions that are done.

use super::obstacle::Obstacle;
use super::run::Run;
use crate::id::{Id, Table};
use crate::net::{Node, Transition};

impl Run {
    /// A done action and all that depends on it, oldest first.
    pub fn future(&self, transition: Transition) -> Vec<Transition> {
        // A future can hold a whole long run, and marks in a table are cheaper than a set.
        let (mut future, mut is_in, mut next) =
            (vec![transition], Table::<Node, bool>::default(), 0);
        while let Some(&cause) = future.get(next) {
            for effect in self.game().consequences(cause) {
                is_in.grow(effect.first().index() + 1);
                if effect != transition && !std::mem::replace(&mut is_in[effect.first()], true) {
                    future.push(effect);
                }
            }
            next += 1;
        }
        future.sort_by_key(|action| self.key_at(action.first()));
        future
    }

    /// What a rollback of `transition` undoes, in an order that causality allows.
    pub fn rollback_of(&self, transition: Transition) -> Result<Vec<Transition>, Obstacle> {
        if self.key(transition).is_none() {
            return Err(Obstacle::NotDone);
        }
        if let Some(obstacle) = self.commitment(transition) {
            return Err(obstacle);
        }
        Ok(self.future(transition).into_iter().rev().collect())
    }
}
