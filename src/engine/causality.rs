//! The causal order of the actions that are done.

use std::cmp::Reverse;

use super::{Obstacle, Run};
use crate::id::IndexSet;
use crate::net::Transition;

impl Run {
    /// `transition` and all that depends on it.
    pub fn future(&self, transition: Transition) -> IndexSet<Transition> {
        closure([transition], |cause| self.game().consequences(cause))
    }

    /// What a rollback of `transition` undoes, in an order that causality allows.
    pub fn rollback_of(&self, transition: Transition) -> Result<Vec<Transition>, Obstacle> {
        if self.key(transition).is_none() {
            return Err(Obstacle::NotDone);
        }
        if let Some(obstacle) = self.commitment(transition) {
            return Err(obstacle);
        }
        let mut future = Vec::from_iter(self.future(transition));
        future.sort_by_cached_key(|&action| Reverse(self.key_at(action.first())));
        Ok(future)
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
