//! Sets of channels that share their parts, so that each node of a long run can have one.
//!
//! A set is a trie over the digits of its members' numbers, and each trie is stored once. So equal sets
//! have equal ids, and a union costs only as much as the two sets differ.

use crate::base::id::{Id, IndexSet};
use crate::syntax::term::Channel;

/// The position of its trie, counted from 1. The default is the empty set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ChannelSet(u32);

/// At height 0, a bit for each of 256 channels. Higher up, a set for each octal digit.
type Trie = [u32; 8];

/// It makes room for 2³² channels.
const HEIGHT: u32 = 8;

#[derive(Clone, Debug, Default)]
pub struct ChannelSets {
    tries: IndexSet<Trie>,
}

/// Where a trie of this height keeps `channel`.
fn digit(channel: Channel, height: u32) -> usize {
    channel.index() >> (5 + 3 * height) & 7
}

fn bit(channel: Channel) -> u32 {
    1 << (channel.index() % 32)
}

impl ChannelSets {
    pub fn len(&self) -> usize {
        self.tries.len()
    }

    pub fn contains(&self, set: ChannelSet, channel: Channel) -> bool {
        let below = |entry, height| self.trie(entry)[digit(channel, height)];
        (0..=HEIGHT).rev().fold(set.0, below) & bit(channel) != 0
    }

    pub fn with(&mut self, set: ChannelSet, channel: Channel) -> ChannelSet {
        ChannelSet(self.insert(set.0, channel, HEIGHT))
    }

    pub fn union(&mut self, one: ChannelSet, other: ChannelSet) -> ChannelSet {
        ChannelSet(self.join(one.0, other.0, HEIGHT))
    }

    fn insert(&mut self, set: u32, channel: Channel, height: u32) -> u32 {
        let mut trie = self.trie(set);
        let entry = &mut trie[digit(channel, height)];
        *entry = if height == 0 {
            *entry | bit(channel)
        } else {
            self.insert(*entry, channel, height - 1)
        };
        self.intern(trie)
    }

    fn join(&mut self, one: u32, other: u32, height: u32) -> u32 {
        if one == other || one == 0 || other == 0 {
            return one.max(other);
        }
        let mut trie = self.trie(one);
        for (entry, more) in trie.iter_mut().zip(self.trie(other)) {
            *entry = if height == 0 { *entry | more } else { self.join(*entry, more, height - 1) };
        }
        self.intern(trie)
    }

    fn trie(&self, set: u32) -> Trie {
        set.checked_sub(1).map_or([0; 8], |position| self.tries[position as usize])
    }

    fn intern(&mut self, trie: Trie) -> u32 {
        self.tries.insert_full(trie).0 as u32 + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_are_one_however_they_were_made() {
        let mut sets = ChannelSets::default();
        let mut of = |members: &[usize]| {
            members
                .iter()
                .fold(ChannelSet::default(), |set, &member| sets.with(set, Channel::new(member)))
        };
        let (low, high, all) = (of(&[0, 5]), of(&[70_000, 5]), of(&[5, 70_000, 0, 5]));
        assert_eq!(sets.union(low, high), all);
        let members =
            Vec::from_iter((0..70_002).filter(|&member| sets.contains(all, Channel::new(member))));
        assert_eq!(members, [0, 5, 70_000]);
    }
}
