//! Strong bisimilarity by partition refinement, with the round in which two states part.
//!
//! Round k splits each block by the blocks that its states can move to, so it tells apart what a
//! formula of depth k can. Only states with a successor that has just moved are looked at, and the
//! largest part of a block stays where it is, so a state moves at most log n times.

use super::budget::{Bound, Watch};
use super::lts::{LabelId, Lts, State};
use super::rows::Rows;
use crate::id::{Id, IndexSet};

struct Block {
    /// The block that it split from, and in which round.
    parent: usize,
    born: u32,
    size: usize,
    /// Its states, and some that have left it.
    members: Vec<State>,
}

pub struct Partition {
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

impl Partition {
    pub fn of(lts: &Lts, watch: Watch) -> Result<Self, Bound> {
        let sources = Lts::from_triples(
            lts.len(),
            lts.triples().map(|(from, _, to)| (to, LabelId::TAU, from)).collect(),
        );
        let all = Block { parent: 0, born: 0, size: lts.len(), members: lts.states().collect() };
        let mut partition = Self { block_of: vec![0; lts.len()], blocks: vec![all] };
        let mut touched = Vec::from_iter(lts.states());
        for round in 1.. {
            let (mut signatures, mut signature) = (Rows::<u64>::default(), Vec::new());
            let mut sorted = Vec::with_capacity(touched.len());
            for &state in &touched {
                watch(lts.len())?;
                signature.clear();
                let target = |to: State| partition.block_of[to.index()] as u64;
                signature.extend(
                    lts.edges(state)
                        .iter()
                        .map(|&(letter, to)| u64::from(letter.0) << 32 | target(to)),
                );
                signature.sort_unstable();
                signature.dedup();
                sorted.push((
                    partition.block_of[state.index()],
                    signatures.intern(&signature)?,
                    state,
                ));
            }
            sorted.sort_unstable();
            let mut moved = Vec::new();
            for block in sorted.chunk_by(|one, other| one.0 == other.0) {
                let groups = block.chunk_by(|one, other| one.1 == other.1);
                let groups = groups.map(|group| group.iter().map(|member| member.2).collect());
                partition.split(block[0].0, groups.collect(), round, &mut moved);
            }
            touched = moved
                .into_iter()
                .flat_map(|state| sources.edges(state))
                .map(|edge| edge.1)
                .collect();
            touched.sort_unstable();
            touched.dedup();
            if touched.is_empty() {
                break;
            }
        }
        Ok(partition)
    }

    /// The states that are in none of `groups` were not touched, and form one more.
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

    /// The round in which two states part; `None` if they are bisimilar.
    pub fn parting(&self, one: State, other: State) -> Option<u32> {
        let (mut blocks, mut round) =
            ([one, other].map(|state| self.block_of[state.index()]), None);
        while blocks[0] != blocks[1] {
            let younger = &mut blocks[usize::from(blocks[0] < blocks[1])];
            round = Some(self.blocks[*younger].born);
            *younger = self.blocks[*younger].parent;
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
