//! The causal order of the actions that are done.

use super::{Obstacle, Run};
use crate::id::{Id, IndexSet, Table};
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

/// `start`, and all that `next` leads to from there.
pub fn closure<T: Copy + Eq + std::hash::Hash>(
    start: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> IndexSet<T> {
    let mut reached = IndexSet::from_iter(start);
    let mut visited = 0;
    while let Some(&item) = reached.get_index(visited) {
        reached.extend(next(item));
        visited += 1;
    }
    reached
}
