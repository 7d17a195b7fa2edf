//! Some states of an exploration, as the net sees them.
//!
//! A search knows a synchronisation only as τ, and a marking only as a number. A figure needs the
//! channel and the keys, so a copy of the run's marking is taken to each state that is drawn.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::exploration::Exploration;
use super::state_space::{Path, Space};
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
        let (ready, mut steps) = (Ready::of(self.game), Vec::new());
        for Path { edge, events } in
            self.space.paths(self.state, &|edge| edge.label == LabelId::TAU)?
        {
            let last = transitions(&events, &ready, self.game)?.pop();
            steps.extend(last.map(|last| (edge.target, self.game.net().label(last).to_string())));
        }
        Ok(steps)
    }
}

/// The transitions of a move from where `game` is, and stays. `ready` are its ready prefixes.
pub fn transitions(
    events: &[Event],
    ready: &Ready,
    game: &mut dyn Marking,
) -> Result<Vec<Transition>, Bound> {
    let mut moves = Vec::new();
    for &event in events {
        let next = match moves[..] {
            [] => ready.transition(game, event),
            _ => game.peek(&moves, |game| Ready::of(game).transition(game, event))?,
        };
        moves.push(Move::forward(
            next.ok_or_else(|| broken("each move of a state is a transition of the net"))?,
        ));
    }
    Ok(moves.into_iter().map(|step| step.transition).collect())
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
        let mut cursor = Cursor::new(run.settled().copy_of_game(), self.budget());
        let mut path = Vec::new();
        // Each state to go to: the length of the path to its parent, and the steps from there.
        let mut pending = vec![(State::new(0), 0, Vec::new())];
        while let Some((state, depth, steps)) = pending.pop() {
            for fired in path.drain(depth..).rev() {
                cursor.game.fire(Move::reverse(fired))?;
            }
            for step in steps {
                cursor.game.fire(Move::forward(step))?;
                path.push(step);
            }
            let (game, space) = (&mut *cursor.game, &mut *self.space);
            if let Some(children) = children.remove(&state) {
                // The first of the shortest ways to each, as in `Space::events`.
                let mut ways = space.paths(state, &|edge| children.contains(&edge.target))?;
                ways.sort_by_key(|way| (way.edge.target, way.events.len(), way.events.clone()));
                ways.dedup_by_key(|way| way.edge.target);
                let ready = Ready::of(game);
                for Path { edge, events } in ways {
                    pending.push((edge.target, path.len(), transitions(&events, &ready, game)?));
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
