//! A short and exact name for a transition, relative to the actions that are done.
//!
//! Full names grow with the history, so a file of them would grow with its square.

use std::fmt::{self, Display};
use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Deed, Key, Run};
use crate::id::Id;
use crate::net::{Direction, Move, Node, Transition};
use crate::syntax::Notation;

/// `3.2`: the second of the prefixes that action [3] uncovered. `0` stands for the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    after: Option<Key>,
    /// Counted from 0.
    rank: usize,
}

impl Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{}", self.after.map_or(0, |key| key.0), self.rank + 1)
    }
}

impl FromStr for Address {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (after, rank) = text.split_once('.').ok_or(())?;
        let (after, rank): (u32, usize) =
            (after.parse().map_err(drop)?, rank.parse().map_err(drop)?);
        Ok(Self { after: (after > 0).then_some(Key(after)), rank: rank.checked_sub(1).ok_or(())? })
    }
}

/// The prefixes that an action uncovered, in the term's order.
fn uncovered(run: &Run, after: Option<Key>) -> Option<impl Iterator<Item = Node>> {
    let net = &run.process()?.net;
    let regions = match after {
        None => vec![net.root()],
        Some(key) => {
            run.action(key)?.prefixes().filter_map(|prefix| net[prefix].continuation).collect()
        }
    };
    Some(regions.into_iter().flat_map(|region| net.first_prefixes(region)))
}

impl Address {
    /// In a net that comes from no term, transitions are counted as the file lists them.
    pub fn of(run: &Run, prefix: Node) -> Self {
        let guard = run.process().and_then(|marking| marking.net[prefix].guard);
        let after = guard.and_then(|guard| run.key_at(guard));
        let rank = uncovered(run, after).and_then(|mut all| all.position(|other| other == prefix));
        Self { after, rank: rank.unwrap_or(prefix.index()) }
    }

    pub fn resolve(addresses: &[Self], run: &Run) -> Option<Transition> {
        let prefix = |address: Self| uncovered(run, address.after)?.nth(address.rank);
        match (run.process(), addresses) {
            (Some(_), &[only]) => prefix(only).map(Transition::Solo),
            (Some(marking), &[left, right]) => {
                marking.net.synchronisation(prefix(left)?, prefix(right)?)
            }
            (None, &[Self { after: None, rank }]) => {
                let enabled =
                    [Direction::Forward, Direction::Reverse].map(|way| run.game().enabled(way));
                let wanted = Transition::Solo(Node::new(rank.min(u32::MAX as usize)));
                (enabled.iter().any(|all| all.contains(&wanted)) || run.key(wanted).is_some())
                    .then_some(wanted)
            }
            _ => None,
        }
    }
}

/// Does in `new`, a changed model, those actions of `old` that still apply. Returns how many.
pub fn carry_over(old: &Run, new: &mut Run) -> usize {
    let (mut keys, given) =
        (FxHashMap::default(), FxHashSet::from_iter(new.done().map(|(key, _)| key)));
    for (key, done) in old.done() {
        // Both models may be states, and have done this from the start.
        if new.action(key).is_some_and(|same| {
            given.contains(&key) && new.net().label(same) == old.net().label(done)
        }) {
            keys.insert(key, key);
            continue;
        }
        let moved = |prefix| {
            let address = Address::of(old, prefix);
            let after = address.after.map(|key| keys.get(&key).copied().ok_or(())).transpose();
            Some(Address { after: after.ok()?, ..address })
        };
        let addresses: Option<Vec<_>> = done.prefixes().map(moved).collect();
        let same_place = addresses.and_then(|addresses| Address::resolve(&addresses, new));
        let parties = old.words(Notation::Ascii).parties(done);
        let likeness = |other| {
            (
                parties.is_some() && new.words(Notation::Ascii).parties(other) == parties,
                Some(other) == same_place,
            )
        };
        let enabled = new.game().enabled(Direction::Forward).iter().copied();
        let alike = enabled.filter(|&other| new.net().label(other) == old.net().label(done));
        let mut ranked = Vec::from_iter(alike.map(|other| (likeness(other), other)));
        ranked.sort_unstable();
        let best = match ranked[..] {
            [.., (second, _), (first, _)] if first == second => continue,
            [.., (_, best)] => best,
            [] => continue,
        };
        let next = new.next_key();
        if new.perform(Deed::Fire(Move::forward(best))).is_ok() {
            keys.insert(key, next);
        }
    }
    keys.len()
}
