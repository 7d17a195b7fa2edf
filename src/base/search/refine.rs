//! Bisimilarity by partition refinement, with the round in which two states part.
//!
//! This is Blom and Orzan's refinement by signatures. A state's *signature* is the set of pairs
//! (label, block) that it can move to, and each round splits every block by signature. So round k
//! tells apart what a formula of depth k can, and when no block splits the blocks are the classes.
//!
//! For strong bisimilarity only states with a successor that has just moved are looked at again.
//! The largest part of a block stays where it is, as in Hopcroft's algorithm, so a state moves at
//! most log n times.

use std::ops::Range;

use super::adjacency::Adjacency;
use super::bound::{Bound, Watch};
use super::budget::{Budget, Lease};
use super::lts::{LabelId, Lts, State};
use super::rows::Rows;
use crate::base::id::{Id, Table, id};

/// The equivalence whose classes are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bisimilarity {
    Strong,
    /// Van Glabbeek and Weijland's. Every τ must lead to a state with a smaller number, or stay.
    Branching,
}

id!(
    /// Blocks are numbered as they split off, so a block's parent has a smaller number.
    BlockId
);

struct Block {
    /// The block that it split from, and in which round.
    parent: BlockId,
    born: u32,
    /// Where its states lie in the order.
    span: Range<u32>,
}

pub struct Partition {
    block_of: Table<State, BlockId>,
    blocks: Table<BlockId, Block>,
    /// The states, block by block, and where each stands among them.
    order: Vec<State>,
    position: Table<State, u32>,
    lease: Lease,
}

/// Numbers the signatures of a block's states.
struct Signer<'a> {
    lts: &'a Lts,
    by: Bisimilarity,
    signatures: Rows<u64>,
    signature: Vec<u64>,
    numbers: Table<State, u32>,
    budget: Budget,
}

impl Signer<'_> {
    /// Under branching bisimilarity a τ within a block is inert: a state inherits the signature of
    /// its target. There all states of the block are signed in order, and a τ leads to an earlier
    /// one, or stays.
    fn sign(&mut self, state: State, block_of: &Table<State, BlockId>) -> Result<(), Bound> {
        self.signature.clear();
        for &(label, to) in self.lts.edges(state) {
            let is_inert = self.by == Bisimilarity::Branching
                && label == LabelId::TAU
                && block_of[to] == block_of[state];
            if !is_inert {
                self.signature.push(label.with(block_of[to].index()));
            } else if to < state {
                self.signature.extend(self.signatures.get(self.numbers[to]));
            }
        }
        self.budget.spend(1 + self.signature.len())?;
        self.signature.sort_unstable();
        self.signature.dedup();
        self.numbers[state] = self.signatures.intern(&self.signature)?;
        self.budget.cover(self.signatures.bytes() + 8 * self.signature.len())
    }
}

impl Partition {
    /// After round k, two states share a block exactly when no formula of depth k tells them apart.
    /// A round costs as much as the edges of the states that it looks at.
    pub fn of(lts: &Lts, by: Bisimilarity, watch: Watch) -> Result<Self, Bound> {
        let (first, count) = (BlockId::new(0), lts.len() as u32);
        // The sources of each state, and the lists of a round.
        let _lease = lts.budget().reserve(4 * lts.edge_count() + 28 * lts.len())?;
        let mut partition = Self {
            lease: lts.budget().reserve(12 * lts.len())?,
            block_of: lts.states().map(|_| first).collect(),
            blocks: [Block { parent: first, born: 0, span: 0..count }].into_iter().collect(),
            order: lts.states().collect(),
            position: (0..count).collect(),
        };
        let sources = Adjacency::reversed(lts.len(), |from| lts.targets(from));
        let budget = lts.budget().part(match by {
            Bisimilarity::Strong => usize::MAX,
            // Inherited signatures can be quadratic in size, in every round.
            Bisimilarity::Branching => {
                lts.budget().stretched(50_000_000 + 200 * (lts.edge_count() + lts.len()))
            }
        });
        let mut signer = Signer {
            lts,
            by,
            signatures: Rows::default(),
            signature: Vec::new(),
            numbers: (0..count).collect(),
            budget,
        };
        // The states whose signatures may have changed, each with its block.
        let mut touched = Vec::from_iter(lts.states().map(|state| (first, state)));
        let mut touched_in: Table<State, u32> = lts.states().map(|_| 0).collect();
        for round in 1.. {
            touched.sort_unstable();
            for block in touched.chunk_by(|(block, _), (next, _)| block == next) {
                signer.signatures.clear();
                for &(_, state) in block {
                    watch(lts.len())?;
                    signer.sign(state, &partition.block_of)?;
                }
            }
            let mut moved = Vec::new();
            for block in touched.chunk_by_mut(|(block, _), (next, _)| block == next) {
                block.sort_unstable_by_key(|&(_, state)| signer.numbers[state]);
                partition.split(block, &signer.numbers, round, &mut moved);
            }
            partition.lease.cover(12 * lts.len() + 16 * partition.blocks.len())?;
            if moved.is_empty() {
                break;
            }
            touched.clear();
            let touch = |state: State| {
                if touched_in[state] != round {
                    touched_in[state] = round;
                    touched.push((partition.block_of[state], state));
                }
            };
            match by {
                Bisimilarity::Strong => {
                    moved.iter().flat_map(|&state| sources.targets(state)).copied().for_each(touch)
                }
                Bisimilarity::Branching => lts.states().for_each(touch),
            }
        }
        Ok(partition)
    }

    /// Splits a block into a part for each signature of its `touched` states, which are sorted by
    /// that, and one more of the rest. The largest keeps the block's number, so the cost is that of
    /// the states which were touched.
    fn split(
        &mut self,
        touched: &[(BlockId, State)],
        signatures: &Table<State, u32>,
        round: u32,
        moved: &mut Vec<State>,
    ) {
        let (parent, _) = touched[0];
        let Range { start, end } = self.blocks[parent].span;
        let (mut parts, mut next) = (Vec::new(), start);
        for group in touched.chunk_by(|&(_, one), &(_, other)| signatures[one] == signatures[other])
        {
            if group.len() == (end - start) as usize {
                return;
            }
            parts.push(next..next + group.len() as u32);
            for &(_, state) in group {
                let (from, displaced) = (self.position[state], self.order[next as usize]);
                self.order.swap(from as usize, next as usize);
                (self.position[displaced], self.position[state]) = (from, next);
                next += 1;
            }
        }
        if next < end {
            parts.push(next..end);
        }
        parts.sort_by_key(Range::len);
        self.blocks[parent].span = parts.pop().unwrap_or(start..end);
        for span in parts {
            let members = &self.order[span.start as usize..span.end as usize];
            let block = self.blocks.push(Block { parent, born: round, span });
            for &state in members {
                self.block_of[state] = block;
            }
            moved.extend(members);
        }
    }

    /// The round in which two states part; `None` if they are bisimilar. The younger of their two
    /// blocks goes back to its parent until they meet, and the last such step is where they parted.
    pub fn parting(&self, one: State, other: State) -> Option<u32> {
        let (mut one, mut other) = (self.block_of[one], self.block_of[other]);
        let mut round = None;
        while one != other {
            let younger = &self.blocks[one.max(other)];
            (one, other) = (one.min(other), younger.parent);
            round = Some(younger.born);
        }
        round
    }

    pub fn block(&self, state: State) -> usize {
        self.block_of[state].index()
    }

    /// The class of each state, numbered in the order of their first states.
    pub fn classes(&self) -> Vec<State> {
        let (mut numbers, mut count) = (vec![None; self.blocks.len()], 0);
        let class = |state| {
            *numbers[self.block(state)].get_or_insert_with(|| {
                count += 1;
                State::new(count - 1)
            })
        };
        self.block_of.ids().map(class).collect()
    }
}
