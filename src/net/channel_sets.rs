//! Sets of channels that share their parts, so that each node of a long run can have one.
//!
//! A set is a binary trie over the bits of its members, and each trie is stored once. So equal sets
//! have equal ids, and a union costs only as much as the two sets differ.

use crate::base::id::{Id, Interner, id};
use crate::syntax::term::Channel;

id!(Trie);

/// The default is the empty set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ChannelSet(Option<Trie>);

#[derive(Clone, Debug, Default)]
pub struct ChannelSets {
    /// The members whose next bit is 0, and those where it is 1. After the last bit, both are empty.
    tries: Interner<Trie, [ChannelSet; 2]>,
}

/// The highest first, so that the channels of one stretch of a run share most of their path.
fn bits(channel: Channel) -> impl DoubleEndedIterator<Item = usize> {
    (0..u32::BITS).rev().map(move |bit| channel.index() >> bit & 1)
}

impl ChannelSets {
    pub fn len(&self) -> usize {
        self.tries.len()
    }

    pub fn contains(&self, set: ChannelSet, channel: Channel) -> bool {
        bits(channel)
            .try_fold(set, |set, bit| Some(self.tries[set.0?][bit]))
            .is_some_and(|end| end.0.is_some())
    }

    pub fn with(&mut self, set: ChannelSet, channel: Channel) -> ChannelSet {
        let mut single = self.intern(Default::default());
        for bit in bits(channel).rev() {
            let mut halves = <[ChannelSet; 2]>::default();
            halves[bit] = single;
            single = self.intern(halves);
        }
        self.union(set, single)
    }

    /// It recurses no deeper than a channel has bits.
    pub fn union(&mut self, one: ChannelSet, other: ChannelSet) -> ChannelSet {
        match (one.0, other.0) {
            (Some(this), Some(that)) if this != that => {
                let ([a, b], [c, d]) = (self.tries[this], self.tries[that]);
                let halves = [self.union(a, c), self.union(b, d)];
                self.intern(halves)
            }
            (this, that) => ChannelSet(this.or(that)),
        }
    }

    fn intern(&mut self, halves: [ChannelSet; 2]) -> ChannelSet {
        ChannelSet(Some(self.tries.intern(halves)))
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
