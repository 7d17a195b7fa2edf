//! A short and exact name for a transition, relative to the actions that are done.
//!
//! Full names grow with the history, so a file of them would grow with its square.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::engine::{Key, Run};
use crate::id::Id;
use crate::net::{Move, Node, Transition};

/// `3.2`: the second of the prefixes that action 3 uncovered. `0` stands for the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub after: Option<Key>,
    /// Counted from 0.
    pub rank: usize,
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
                marking.net.parallel_synchronisation(prefix(left)?, prefix(right)?)
            }
            (None, &[Self { after: None, rank }]) => {
                let wanted = Transition::numbered(rank.min(u32::MAX as usize));
                let is_enabled =
                    run.is_enabled(Move::forward(wanted)) || run.is_enabled(Move::reverse(wanted));
                (is_enabled || run.key(wanted).is_some()).then_some(wanted)
            }
            _ => None,
        }
    }
}
