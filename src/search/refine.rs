//! Bisimilarity by partition refinement, with the round in which two states part.
//!
//! This is Blom and Orzan's refinement by signatures. A state's *signature* is the set of pairs
//! (label, block) that it can move to, and each round splits every block by signature. So round k
//! tells apart what a formula of depth k can, and when no block splits the blocks are the classes.
//!
//! For strong bisimilarity only states with a successor that has just moved are looked at again.
//! The largest part of a block stays where it is, as in Hopcroft's algorithm, so a state moves at
//! most log n times.

use super::adjacency::Adjacency;
use super::budget::{Bound, Budget, Watch};
use super::lts::{LabelId, Lts, State};
use super::rows::Rows;
use crate::id::{Id, IndexSet};

/// The equivalence whose classes are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bisimilarity {
    Strong,
    /// Van Glabbeek and Weijland's. Every τ must lead to a state with a smaller number, or stay.
    Branching,
}

struct Block {
    /// The block that it split from, and in which round.
    parent: usize,
    born: u32,
    size: usize,
    /// Its states, and some that have left it.
    members: Vec<State>,
}

/// Blocks are numbered as they split off, so a block's parent has a smaller number.
pub struct Partition {
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

impl Partition {
    pub fn of(lts: &Lts, by: Bisimilarity, watch: Watch) -> Result<Self, Bound> {
        let all = Block { parent: 0, born: 0, size: lts.len(), members: lts.states().collect() };
        let mut partition = Self { block_of: vec![0; lts.len()], blocks: vec![all] };
        let mut touched = Vec::from_iter(lts.states());
        let sources =
            Adjacency::reversed(lts.len(), |from| lts.edges(from).iter().map(|edge| edge.1));
        // Branching signatures are inherited, so they can be quadratic in size, in every round.
        let is_strong = by == Bisimilarity::Strong;
        let mut budget =
            Budget::of(if is_strong { usize::MAX } else { 200 * (lts.edge_count() + lts.len()) });
        for round in 1.. {
            let mut signed = partition.sign(lts, by, &touched, &mut budget, watch)?;
            signed.sort_unstable();
            let mut moved = Vec::new();
            for block in signed.chunk_by(|one, other| one.0 == other.0) {
                let groups = block.chunk_by(|one, other| one.1 == other.1);
                let groups = groups.map(|group| group.iter().map(|member| member.2).collect());
                partition.split(block[0].0, groups.collect(), round, &mut moved);
            }
            if moved.is_empty() {
                break;
            } else if is_strong {
                touched =
                    moved.into_iter().flat_map(|state| sources.targets(state)).copied().collect();
                touched.sort_unstable();
                touched.dedup();
            }
        }
        Ok(partition)
    }

    /// For each of `states`: its block, the number of its signature, and itself.
    ///
    /// Under branching bisimilarity a τ within a block is inert: a state inherits the signature of
    /// its target. There `states` are all states in order, and a τ leads to an earlier one, so the
    /// target has been signed, at its own index.
    fn sign(
        &self,
        lts: &Lts,
        by: Bisimilarity,
        states: &[State],
        budget: &mut Budget,
        watch: Watch,
    ) -> Result<Vec<(usize, u32, State)>, Bound> {
        let (mut signatures, mut signature) = (Rows::<u64>::default(), Vec::new());
        let mut signed: Vec<(usize, u32, State)> = Vec::with_capacity(states.len());
        for &state in states {
            watch(lts.len())?;
            signature.clear();
            for &(label, to) in lts.edges(state) {
                if by == Bisimilarity::Strong
                    || label != LabelId::TAU
                    || self.block(to) != self.block(state)
                {
                    signature.push(label.with(self.block(to)));
                } else if let Some(&(_, inherited, _)) = signed.get(to.index()) {
                    signature.extend(signatures.get(inherited));
                }
            }
            budget.spend(1 + signature.len())?;
            signature.sort_unstable();
            signature.dedup();
            signed.push((self.block(state), signatures.intern(&signature)?, state));
        }
        Ok(signed)
    }

    /// Splits `block` into `groups`, and one more of the states that are in none of them. The
    /// largest keeps the block's number, so the cost is that of the states which were touched.
    fn split(
        &mut self,
        block: usize,
        mut groups: Vec<Vec<State>>,
        round: u32,
        moved: &mut Vec<State>,
    ) {
        let untouched = self.blocks[block].size - groups.iter().map(Vec::len).sum::<usize>();
        groups.sort_by_key(Vec::len);
        if groups.last().is_some_and(|largest| largest.len() > untouched) {
            let touched = IndexSet::from_iter(groups.iter().flatten().copied());
            let staying = groups.pop().unwrap_or_default();
            let mut rest = std::mem::replace(&mut self.blocks[block].members, staying);
            rest.retain(|state| self.block_of[state.index()] == block && !touched.contains(state));
            groups.extend((untouched > 0).then_some(rest));
        }
        for members in groups {
            members.iter().for_each(|state| self.block_of[state.index()] = self.blocks.len());
            moved.extend(&members);
            self.blocks[block].size -= members.len();
            self.blocks.push(Block { parent: block, born: round, size: members.len(), members });
        }
    }

    /// The round in which two states part; `None` if they are bisimilar. The younger of their two
    /// blocks goes back to its parent until they meet, and the last such step is where they parted.
    pub fn parting(&self, one: State, other: State) -> Option<u32> {
        let (mut one, mut other, mut round) = (self.block(one), self.block(other), None);
        while one != other {
            let younger = &self.blocks[one.max(other)];
            (one, other, round) = (one.min(other), younger.parent, Some(younger.born));
        }
        round
    }

    pub fn block(&self, state: State) -> usize {
        self.block_of[state.index()]
    }

    /// The class of each state, numbered in the order of their first states.
    pub fn classes(&self) -> Vec<State> {
        let mut seen = IndexSet::default();
        self.block_of.iter().map(|&block| State::new(seen.insert_full(block).0)).collect()
    }
}
