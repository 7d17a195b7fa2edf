//! What can and cannot happen in a state: the rows of the Transitions pane, in their order.
//!
//! First come the enabled moves, then the other done actions, then the prefixes that cannot fire.
//! Plain CCS has no past, so at that level only steps forward and ready prefixes are listed.
//! A long run has many rows, so they are made only as they are read.

use std::ops::Range;

use crate::engine::{Key, Run, TermMarking};
use crate::net::{Direction, Move, Node, Transition};

/// A line of the Transitions pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Enabled(Move),
    /// Done, and cannot be undone yet.
    Blocked(Transition),
    /// A prefix that has no partner, or has just lost a choice.
    Hindered(Node),
}

impl Row {
    pub fn transition(self) -> Transition {
        self.step().transition
    }

    /// The move that it is, or would be if nothing were in the way.
    pub fn step(self) -> Move {
        match self {
            Self::Enabled(step) => step,
            Self::Blocked(transition) => Move::reverse(transition),
            Self::Hindered(prefix) => Move::forward(Transition::Solo(prefix)),
        }
    }
}

/// It holds for one state of one run, which each method must be given again.
#[derive(Default)]
pub struct TransitionList {
    pub enabled: Vec<Move>,
    /// The keys of the actions that can be undone, the latest first.
    undoable: Vec<Key>,
    /// How many actions are done, and cannot be undone.
    blocked: usize,
    hindered: Vec<Node>,
}

impl TransitionList {
    /// The moves and the done actions. The cost does not grow with the history.
    pub fn of(run: &Run) -> Self {
        let mut enabled = run.enabled();
        if !run.level.is_reversible() {
            enabled.retain(|step| step.direction == Direction::Forward);
            return Self { enabled, ..Self::default() };
        }
        let undos = enabled.iter().filter(|step| step.direction == Direction::Reverse);
        let undoable = Vec::from_iter(undos.filter_map(|undo| run.key(undo.transition)));
        debug_assert!(undoable.is_sorted_by(|later, earlier| later > earlier));
        let blocked = run.done().len() - undoable.len();
        Self { enabled, undoable, blocked, hindered: Vec::new() }
    }

    /// The same, and the prefixes of these running threads that cannot fire.
    pub fn with_hindered(run: &Run, threads: &[Node]) -> Self {
        let mut list = Self::of(run);
        if let Some(marking) = run.term() {
            let ready = threads.iter().flat_map(|&thread| marking.net.first_prefixes(thread));
            let alone = ready.filter(|&prefix| !marking.can_perform(prefix));
            list.hindered = alone.collect();
            if run.level.is_reversible() {
                list.hindered.extend(marking.just_lost());
            }
        }
        list
    }

    /// The same, with a row for each way of a prefix that has only a few. Plain CCS has no causes, so
    /// there the choice of an opener is none.
    pub fn with_few_ways(mut self, run: &mut Run) -> Self {
        self.enabled = run.game_mut().with_few_ways(self.enabled);
        if let Some(TermMarking { net, .. }) = run.term().filter(|_| !run.level.is_reversible()) {
            let alone = |step: &Move| {
                net.way(step.transition).map(|way| (net.listed(step.transition), &way.values))
            };
            self.enabled.dedup_by(|one, other| alone(one).is_some() && alone(one) == alone(other));
        }
        self
    }

    /// The positions of the done actions that cannot be undone now.
    pub fn blocked(&self) -> Range<usize> {
        self.enabled.len()..self.enabled.len() + self.blocked
    }

    /// The positions of the prefixes that cannot fire.
    pub fn hindered(&self) -> Range<usize> {
        self.blocked().end..self.row_count()
    }

    pub fn row_count(&self) -> usize {
        self.blocked().end + self.hindered.len()
    }

    /// The rows from the position `first` on.
    pub fn rows_from(&self, run: &Run, first: usize) -> impl Iterator<Item = Row> {
        let enabled = self.enabled.iter().skip(first).map(|&step| Row::Enabled(step));
        let latest = self.blocked_key(run, first.saturating_sub(self.blocked().start));
        let done = latest.into_iter().flat_map(|key| run.done_through(key).rev());
        let blocked = done.filter(|&(key, _)| !self.is_undoable(key));
        let hindered = self.hindered.iter().skip(first.saturating_sub(self.hindered().start));
        enabled
            .chain(blocked.map(|(_, action)| Row::Blocked(action)))
            .chain(hindered.map(|&prefix| Row::Hindered(prefix)))
    }

    /// The key of the blocked action that has so many `later` ones. It counts from the nearer end of
    /// the run, so the oldest actions are as quick to reach as the latest.
    fn blocked_key(&self, run: &Run, later: usize) -> Option<Key> {
        let earlier = self.blocked.checked_sub(later + 1)?;
        let mut keys = run.done().map(|(key, _)| key).filter(|&key| !self.is_undoable(key));
        if earlier < later { keys.nth(earlier) } else { keys.nth_back(later) }
    }

    fn is_undoable(&self, key: Key) -> bool {
        self.undoable.binary_search_by(|other| key.cmp(other)).is_ok()
    }

    /// The position of a transition that is enabled or done. Failing that, of the first enabled
    /// move that folds onto the same transition of a file's net.
    pub fn position_of(&self, run: &Run, transition: Transition) -> Option<usize> {
        if let Some(position) = self.enabled.iter().position(|step| step.transition == transition) {
            return Some(position);
        }
        if !run.level.is_reversible() {
            return None;
        }
        if let Some(key) = run.key(transition) {
            let later = run.done_since(key).count() - 1;
            let later_undoable = self.undoable.partition_point(|&other| other > key);
            return Some(self.blocked().start + later - later_undoable);
        }
        if !run.game().has_transition(transition) {
            return None;
        }
        let origin = |event| run.game().listed(run.net().origin(event));
        self.enabled.iter().position(|step| origin(step.transition) == origin(transition))
    }
}
