//! Some states of an exploration, as the net sees them.
//!
//! A search knows a synchronisation only as τ, and a marking only as a number. A figure needs the
//! channel and the keys, so a copy of the run's marking is taken to each state that is drawn.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::exploration::Exploration;
use super::state_space::Space;
use crate::base::halt::broken;
use crate::base::id::Id;
use crate::base::search::{Bound, LabelId, State, hashed};
use crate::engine::{Cursor, Event, Marking, Ready, Run};
use crate::net::{Move, Transition};

/// A state that a tour has come to.
pub struct TourStop<'a> {
    pub state: State,
    pub game: &'a mut dyn Marking,
    /// The transitions of a shortest path to it.
    pub path: &'a [Transition],
    space: &'a mut dyn Space,
}

impl TourStop<'_> {
    /// The silent steps from here: each target with `tau`, or with `tau(a)` for a synchronisation.
    pub fn silent_steps(&mut self) -> Result<Vec<(State, String)>, Bound> {
        let ready = Ready::of(self.game);
        let mut steps = Vec::new();
        for edge in self.space.successors_again(self.state)? {
            if edge.label == LabelId::TAU {
                let transition = transition(&ready, self.game, edge.event)?;
                steps.push((edge.target, self.game.net().label(transition).to_string()));
            }
        }
        Ok(steps)
    }
}

fn transition(ready: &Ready, game: &mut dyn Marking, event: Event) -> Result<Transition, Bound> {
    let transition = ready.transition(game, event);
    Ok(transition.ok_or_else(|| broken("each move of a state is a transition of the net"))?)
}

impl Exploration {
    /// Calls `visit` once at each of `states`. `run` stands where the search began. The tour goes
    /// depth first through the tree of shortest paths, so it fires each edge of that at most once.
    pub fn tour(
        &mut self,
        run: &Run,
        states: &BTreeSet<State>,
        mut visit: impl FnMut(TourStop) -> Result<(), Bound>,
    ) -> Result<(), Bound> {
        let mut lease = self.budget().lease();
        let mut children = FxHashMap::<State, BTreeSet<State>>::default();
        for &(mut state) in states {
            while let Some(parent) = self.parent(state)
                && children.entry(parent).or_default().insert(state)
            {
                lease.grow(hashed(32) + 64)?;
                state = parent;
            }
        }
        let mut cursor = Cursor::new(run.copy_of_game(), self.budget());
        let mut path = Vec::new();
        // Each state to go to: the length of the path to its parent, and the step from there.
        let mut pending = vec![(State::new(0), 0, None)];
        while let Some((state, depth, step)) = pending.pop() {
            for fired in path.drain(depth..).rev() {
                cursor.game.fire(Move::reverse(fired))?;
            }
            if let Some(step) = step {
                cursor.game.fire(Move::forward(step))?;
                path.push(step);
            }
            let (game, space) = (&mut *cursor.game, &mut *self.space);
            if let Some(children) = children.remove(&state) {
                // The first event that leads to each, as in `Space::event`.
                let mut events = BTreeMap::new();
                for edge in space.successors_again(state)? {
                    if children.contains(&edge.target) {
                        let first = events.entry(edge.target).or_insert(edge.event);
                        *first = edge.event.min(*first);
                    }
                }
                let ready = Ready::of(game);
                for (child, event) in events {
                    pending.push((child, path.len(), Some(transition(&ready, game, event)?)));
                }
            }
            if states.contains(&state) {
                visit(TourStop { state, game, path: &path, space })?;
            }
            cursor.charge()?;
        }
        Ok(())
    }
}
