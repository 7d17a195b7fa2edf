//! Causality in a run: what an action depends on, what depends on it, and what stands in its way.
//!
//! The marking knows the direct causes. A cause has a smaller key than its consequence, so the
//! order of the keys is one that causality allows.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::journal::Key;
use super::marking::ModelKind;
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
        let mut future = IndexSet::from_iter([transition]);
        let mut next = 0;
        let later = self.key(transition).map_or(0, |key| (self.next_key().0 - key.0) as usize);
        while let Some(&cause) = future.get_index(next) {
            if next > SMALL.max(later / 50)
                && let Some(dependants) = self.dependants(transition)
            {
                return dependants;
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

    /// The future of `transition` by one pass, if each action names its causes cheaply. In a file's
    /// unravel net it does not, but no run there is longer than the file.
    fn dependants(&self, transition: Transition) -> Option<Vec<Transition>> {
        match self.game().kind() {
            ModelKind::Term(marking) => Some(self.sweep(transition, |action| {
                let guards = action.prefixes().filter_map(|prefix| marking.net[prefix].guard);
                guards.chain(marking.net.openers(action).iter().copied())
            })),
            ModelKind::Unfolded(marking) => {
                Some(self.sweep(transition, |event| {
                    marking.net.each_maker(event).map(Transition::first)
                }))
            }
            ModelKind::UnravelNet(_) => None,
        }
    }

    /// Passes once through the actions from `first` on, and keeps those that depend on it.
    /// `causes_of` gives a prefix of each direct cause, which is settled before it is asked about.
    fn sweep<Causes: Iterator<Item = Node>>(
        &self,
        first: Transition,
        causes_of: impl Fn(Transition) -> Causes,
    ) -> Vec<Transition> {
        let Some(key) = self.key(first) else { return Vec::new() };
        let mut is_kept = Table::<Node, bool>::default();
        is_kept.grow(self.nodes_recorded());
        let mut kept = Vec::new();
        for action in self.done_since(key) {
            let depends = action == first || causes_of(action).any(|cause| is_kept[cause]);
            for prefix in action.prefixes() {
                is_kept[prefix] = depends;
            }
            if depends {
                kept.push(action);
            }
        }
        kept
    }

    /// What a rollback of `transition` undoes, in an order that causality allows.
    pub(super) fn rollback_of(&self, transition: Transition) -> Result<Vec<Transition>, Obstacle> {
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
        match (direction, self.key(transition)) {
            (Direction::Forward, Some(_)) => Obstacle::AlreadyDone(transition),
            (Direction::Forward, None) => {
                let Some(marking) = self.game().term() else { return self.lacking_token(step) };
                if let Some(opener) = marking.missing_opener(transition) {
                    return Obstacle::Guarded(opener);
                }
                let unready = transition.prefixes().find(|&prefix| !marking.is_ready(prefix));
                marking.obstacle(unready.unwrap_or(transition.first()))
            }
            (Direction::Reverse, None) => Obstacle::NotDone,
            (Direction::Reverse, Some(_)) => {
                if let Some(obstacle) = self.commitment(transition) {
                    return obstacle;
                }
                let mut later = self.game().consequences(transition);
                later.sort_by_cached_key(|&done| Reverse(self.key(done)));
                if let Some(marking) = self.term()
                    && !marking.has_continued(transition.first())
                    && marking.openers.readers(transition.first()).next().is_some()
                {
                    Obstacle::Readers { opener: transition, readers: later }
                } else if later.is_empty() {
                    self.lacking_token(step)
                } else {
                    Obstacle::Consequences(later)
                }
            }
        }
    }

    /// The first place with fewer tokens than `step` takes.
    fn lacking_token(&self, step: Move) -> Obstacle {
        let takes = multiset(self.net().takes(step).map(|place| (place, 1)).collect());
        let lacking = takes.into_iter().find(|&(place, count)| self.game().tokens(place) < count);
        lacking.map_or(Obstacle::NotDone, |(place, _)| Obstacle::Unmarked(place))
    }

    /// What irreversibility has against undoing a done action.
    fn commitment(&self, transition: Transition) -> Option<Obstacle> {
        let committed = self.action(self.pinned_by(transition)?)?;
        if self.net().is_reversible(transition) {
            Some(Obstacle::Pinned(committed))
        } else {
            Some(Obstacle::Committed)
        }
    }
}
