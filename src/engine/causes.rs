//! Causality in a run: what an action depends on, what depends on it, and what stands in its way.
//!
//! The marking knows the direct causes. A cause has a smaller key than its consequence, so the
//! order of the keys is one that causality allows.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::journal::Key;
use super::obstacle::Obstacle;
use super::run::Run;
use crate::base::id::{IndexSet, Table};
use crate::net::{Direction, Move, Node, Transition, multiset};

impl Run {
    /// A done action and all that depends on it, oldest first. A small future is found by following
    /// consequences, at the cost of the future itself. For a large one it is cheaper to pass once
    /// through all later actions.
    pub fn future(&self, transition: Transition) -> Vec<Transition> {
        const SMALL: usize = 1_000;
        let (mut future, mut next) = (IndexSet::from_iter([transition]), 0);
        let later = self.key(transition).map_or(0, |key| (self.next_key().0 - key.0) as usize);
        while let Some(&cause) = future.get_index(next) {
            if next > SMALL.max(later / 50)
                && (self.process().is_some() || self.unfolded().is_some())
            {
                return self.dependants(transition);
            }
            future.extend(self.game().consequences(cause));
            next += 1;
        }
        let mut future = Vec::from_iter(future);
        future.sort_by_key(|action| self.key_at(action.first()));
        future
    }

    /// A done action and its causes, direct or not, the latest first. It costs only what is read.
    pub fn past(&self, transition: Transition) -> impl Iterator<Item = (Key, Transition)> {
        let keyed = |done| Some((self.key(done)?, done));
        let mut pending = BTreeMap::from_iter(keyed(transition));
        std::iter::from_fn(move || {
            let (key, latest) = pending.pop_last()?;
            pending.extend(self.game().causes(latest).into_iter().filter_map(keyed));
            Some((key, latest))
        })
    }

    /// A cause has a smaller key, so it is settled before its consequences are met.
    fn dependants(&self, transition: Transition) -> Vec<Transition> {
        let mut is_in = Table::<Node, bool>::default();
        is_in.grow(self.nodes_recorded());
        let (process, unfolded) = (self.process(), self.unfolded());
        let later = self.key(transition).into_iter().flat_map(|key| self.done_since(key));
        let depends = |&action: &Transition| {
            let mut guards = action.prefixes().filter_map(|prefix| process?.net[prefix].guard);
            let mut makers =
                unfolded.into_iter().flat_map(|marking| marking.net.each_maker(action));
            let depends = action == transition
                || guards.any(|guard| is_in[guard])
                || makers.any(|maker| is_in[maker.first()]);
            action.prefixes().for_each(|prefix| is_in[prefix] = depends);
            depends
        };
        later.filter(depends).collect()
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

    /// Why `step` is not enabled.
    pub fn obstacle(&self, step: Move) -> Obstacle {
        let Move { transition, direction } = step;
        let unmarked = || {
            let takes = multiset(self.net().takes(step).map(|place| (place, 1)).collect());
            let lacking = takes.into_iter().find(|&(place, n)| self.game().tokens(place) < n);
            lacking.map_or(Obstacle::NotDone, |(place, _)| Obstacle::Unmarked(place))
        };
        match (direction, self.key(transition), self.process()) {
            (Direction::Reverse, None, _) => Obstacle::NotDone,
            (Direction::Reverse, Some(_), _) => self.commitment(transition).unwrap_or_else(|| {
                let mut later = self.game().consequences(transition);
                later.sort_by_cached_key(|&done| Reverse(self.key(done)));
                if later.is_empty() { unmarked() } else { Obstacle::Consequences(later) }
            }),
            (Direction::Forward, Some(_), _) => Obstacle::AlreadyDone(transition),
            (Direction::Forward, None, Some(marking)) => {
                let unready = transition.prefixes().find(|&prefix| !marking.is_ready(prefix));
                marking.obstacle(unready.unwrap_or(transition.first()))
            }
            (Direction::Forward, None, None) => unmarked(),
        }
    }

    /// What irreversibility has against undoing a done action.
    pub fn commitment(&self, transition: Transition) -> Option<Obstacle> {
        let committed = self.action(self.pinned_by(transition)?)?;
        Some(match self.net().is_reversible(transition) {
            true => Obstacle::Pinned(committed),
            false => Obstacle::Committed,
        })
    }
}
