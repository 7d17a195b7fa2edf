//! Breadth-first search, and the shortest ways that it finds.
//!
//! States are numbered as they are found, from 0. So the queue is just the numbers from the first
//! state that is not expanded to the last that is found, and takes no memory.

use super::lts::State;
use crate::base::id::{Id, make_room};

/// `Step` is what a client wants to know of the edge by which each state was first reached.
pub struct Search<Step> {
    /// For each state after the first: the state before it on a shortest way, and the step.
    origins: Vec<(State, Step)>,
    expanded: usize,
}

impl<Step> Default for Search<Step> {
    /// A search that has found its first state.
    fn default() -> Self {
        Self { origins: Vec::new(), expanded: 0 }
    }
}

impl<Step: Copy> Search<Step> {
    pub fn found(&self) -> usize {
        self.origins.len() + 1
    }

    /// Takes the nearest state that is not yet expanded off the queue.
    pub fn pop(&mut self) -> Option<State> {
        if self.expanded == self.found() {
            return None;
        }
        let state = State::new(self.expanded);
        self.expanded += 1;
        Some(state)
    }

    /// Says that there are `found` states now, and that the new ones lie one step from `from`.
    pub fn reach(&mut self, found: usize, from: State, step: Step) {
        let new = found.saturating_sub(self.found());
        make_room(&mut self.origins, new);
        self.origins.resize(self.origins.len() + new, (from, step));
    }

    /// The state before `state` on a shortest way, unless it is the first.
    pub fn parent(&self, state: State) -> Option<State> {
        let (parent, _) = self.origins[state.index().checked_sub(1)?];
        Some(parent)
    }

    /// A shortest way to `state`, first step first: each step with the state that it leads to.
    pub fn way(&self, mut state: State) -> Vec<(Step, State)> {
        let mut way = Vec::new();
        while state.index() > 0 {
            let (from, step) = self.origins[state.index() - 1];
            debug_assert!(from < state, "a state is found after the one that leads to it");
            way.push((step, state));
            state = from;
        }
        way.reverse();
        way
    }
}
