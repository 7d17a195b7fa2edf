//! Every firing of a run, forward or reverse, so that any marking that it has been in can be found.
//!
//! No marking is stored. An earlier one is known by how it differs from the present one, and
//! reading the journal backward keeps that difference up to date, at a cost of one entry a firing.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::net::{Move, Transition};

/// The number of a done action, as in CCSK. A cause has a smaller key than its consequence.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Key(pub u32);

/// A state of a run that the user has named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bookmark {
    pub name: String,
    /// How many operations led to it.
    pub after: usize,
}

/// The captions of a run. Each is one line that is not blank, under the number of operations
/// that came before it.
pub type Captions = BTreeMap<usize, String>;

#[derive(Clone, Copy, Debug)]
struct Firing {
    /// How many operations came before the one that it is part of.
    after: u32,
    transition: Transition,
    /// The key that an undo took away; `None` if it went forward.
    undone: Option<Key>,
}

#[derive(Clone, Default)]
pub struct Journal {
    /// In the order in which they happened, so `after` never goes down.
    firings: Vec<Firing>,
}

/// How an earlier marking differs from the present one.
#[derive(Clone, Default)]
pub struct Difference {
    /// The transitions that were done then and are not now, and those that are now and were not.
    pub missing: FxHashSet<Transition>,
    pub extra: FxHashSet<Transition>,
}

impl Difference {
    /// Moves the earlier marking back past one more firing.
    fn pass(&mut self, firing: &Firing) {
        let Self { missing, extra } = self;
        let (from, to) = if firing.undone.is_some() { (extra, missing) } else { (missing, extra) };
        if !from.remove(&firing.transition) {
            to.insert(firing.transition);
        }
    }

    /// Whether `other` has done all that this has, and so lies ahead of it.
    fn leads_to(&self, other: &Self) -> bool {
        self.missing.is_subset(&other.missing) && other.extra.is_subset(&self.extra)
    }
}

impl Journal {
    pub fn record(&mut self, after: usize, transition: Transition, undone: Option<Key>) {
        debug_assert!(self.firings.last().is_none_or(|last| last.after as usize <= after));
        self.firings.push(Firing { after: after as u32, transition, undone });
    }

    /// Forgets the firings of all operations but the first `kept`.
    pub fn truncate(&mut self, kept: usize) {
        while self.firings.pop_if(|firing| firing.after as usize >= kept).is_some() {}
    }

    /// The firings of the operation with this number, counted from 0.
    pub fn moves_of(&self, operation: usize) -> impl Iterator<Item = Move> {
        let firings = &self.firings[self.count_before(operation)..self.count_before(operation + 1)];
        firings.iter().map(|firing| match firing.undone {
            Some(_) => Move::reverse(firing.transition),
            None => Move::forward(firing.transition),
        })
    }

    /// How many firings the first so many operations had.
    fn count_before(&self, operations: usize) -> usize {
        self.firings.partition_point(|firing| (firing.after as usize) < operations)
    }

    /// The transition that fired last in the first so many operations.
    pub fn last_before(&self, operations: usize) -> Option<Transition> {
        self.firings[..self.count_before(operations)].last().map(|firing| firing.transition)
    }

    /// Whether anything has been undone lately: in the last few dozen firings.
    pub fn has_turned(&self) -> bool {
        self.firings.iter().rev().take(64).any(|firing| firing.undone.is_some())
    }

    /// The marking after so many operations, and the key that each action had there if it has been
    /// undone since.
    pub fn at(&self, operations: usize) -> (Difference, FxHashMap<Transition, Key>) {
        let mut difference = Difference::default();
        let mut keys = FxHashMap::default();
        for firing in
            self.firings.iter().rev().take_while(|firing| firing.after as usize >= operations)
        {
            difference.pass(firing);
            if let Some(key) = firing.undone {
                keys.insert(firing.transition, key);
            }
        }
        (difference, keys)
    }

    /// The ends of the latest abandoned branches, as numbers of operations, the latest first. A
    /// branch ends where the run turned back, unless the run has since got there again or further.
    pub fn ends(&self, most: usize) -> Vec<usize> {
        let mut difference = Difference::default();
        // None of these lies ahead of another.
        let mut ends = Vec::<(usize, Difference)>::new();
        for (index, firing) in self.firings.iter().enumerate().rev() {
            difference.pass(firing);
            let came_forward =
                self.firings[..index].last().is_none_or(|before| before.undone.is_none());
            let is_left = firing.undone.is_some() && came_forward && !difference.missing.is_empty();
            if is_left && !ends.iter().any(|(_, end)| difference.leads_to(end)) {
                ends.retain(|(_, end)| !end.leads_to(&difference));
                if ends.len() == most {
                    break;
                }
                ends.push((firing.after as usize, difference.clone()));
            }
        }
        ends.into_iter().map(|(operations, _)| operations).collect()
    }
}
