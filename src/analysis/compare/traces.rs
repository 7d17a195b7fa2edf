//! Trace equivalence and inclusion, by the subset construction on the fly.
//!
//! A trace leads each side to a set of states. The search is of the pairs of such sets, breadth
//! first, so a trace that only one side has is a shortest one. There can be exponentially many
//! pairs.
//!
//! For weak traces a set has all that τ leads to, which may never end. A set that is cut short
//! still shows which traces its side has, but not which it lacks.

use std::collections::BTreeMap;

use super::effort::Effort;
use super::sides::Sides;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{
    Bound, Budget, LabelId, Lease, Rows, Search, State, Successor, Watch, indexed,
};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::Side;

/// What the search found.
pub enum Traces {
    /// None differ, in so many pairs of sets.
    Same(usize),
    /// Only this side has this trace.
    Only(Side, Vec<LabelId>),
}

/// Some of the states that a trace leads one side to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subset {
    row: u32,
    is_whole: bool,
}

struct Subsets<'a> {
    sides: &'a mut Sides,
    relation: Relation,
    sets: Rows<u32>,
    silent: usize,
    budget: Budget,
    /// For the states of the sets that are being made.
    scratch: Lease,
}

impl Subsets<'_> {
    fn steps(&mut self, side: Side, state: State) -> Result<Vec<Successor>, Bound> {
        let steps = self.sides.steps(side, state)?;
        self.budget.spend(16 + 8 * steps.len())?;
        Ok(steps)
    }

    /// The set of `states`, with what τ leads to if that is not seen.
    fn subset(&mut self, side: Side, states: Vec<State>, is_whole: bool) -> Result<Subset, Bound> {
        let mut members = IndexSet::from_iter(states);
        let mut followed = 0;
        let is_weak = self.relation.is_weak();
        while is_weak && followed < members.len().min(self.silent) {
            let steps = self.steps(side, members[followed])?.into_iter();
            members.extend(steps.filter(|&(label, _)| label == LabelId::TAU).map(|(_, to)| to));
            followed += 1;
            self.scratch.cover(indexed(4) * members.len())?;
        }
        let is_whole = is_whole && (!is_weak || followed == members.len());
        let mut row = Vec::from_iter(members.into_iter().map(|state| state.index() as u32));
        row.sort_unstable();
        let row = self.sets.intern(&row)?;
        self.budget.cover(self.sets.bytes())?;
        Ok(Subset { row, is_whole })
    }

    /// For each label, the states that it leads to from each of the two sets.
    fn successors(
        &mut self,
        pair: [Subset; 2],
    ) -> Result<BTreeMap<LabelId, [Vec<State>; 2]>, Bound> {
        let mut after = BTreeMap::<_, [Vec<State>; 2]>::new();
        let mut targets = 0;
        for side in Side::BOTH {
            for state in self.sets.get(pair[side as usize].row).to_vec() {
                for (label, to) in self.steps(side, State::new(state as usize))? {
                    after.entry(label).or_default()[side as usize].push(to);
                    targets += 1;
                }
                self.scratch.cover(160 * after.len() + 8 * targets)?;
            }
        }
        if self.relation.is_weak() {
            after.remove(&LabelId::TAU);
        }
        Ok(after)
    }
}

/// As a preorder, it asks only whether the right side has the traces of the left.
pub fn traces(
    sides: &mut Sides,
    relation: Relation,
    symmetry: Symmetry,
    Effort { work, silent }: Effort,
    watch: Watch,
) -> Result<Traces, Bound> {
    let budget = sides.budget().part(work);
    let (scratch, mut pair_lease) = (budget.lease(), budget.lease());
    let mut subsets = Subsets { sides, relation, sets: Rows::default(), silent, budget, scratch };
    let [left, right] = Side::BOTH.map(|side| subsets.subset(side, vec![State::new(0)], true));
    let mut pairs = IndexSet::from_iter([[left?, right?]]);
    let mut search = Search::default();
    while let Some(at) = search.pop() {
        watch(pairs.len())?;
        let pair = pairs[at.index()];
        let mut after = subsets.successors(pair)?;
        if symmetry == Symmetry::Preorder {
            after.retain(|_, [left, _]| !left.is_empty());
        }
        for (&label, targets) in &after {
            let lacks =
                |&side: &Side| targets[side as usize].is_empty() && pair[side as usize].is_whole;
            if let Some(lacking) = Side::BOTH.into_iter().find(lacks) {
                let trace = search.way(at).into_iter().map(|(label, _)| label).chain([label]);
                return Ok(Traces::Only(lacking.other(), trace.collect()));
            }
        }
        for (label, [left, right]) in after {
            let left = subsets.subset(Side::Left, left, pair[0].is_whole)?;
            pairs.insert([left, subsets.subset(Side::Right, right, pair[1].is_whole)?]);
            search.reach(pairs.len(), at, label);
            pair_lease.cover((indexed(16) + 8) * pairs.len())?;
        }
    }
    let is_whole = pairs.iter().flatten().all(|subset| subset.is_whole);
    if is_whole { Ok(Traces::Same(pairs.len())) } else { Err(Bound::Silent(silent)) }
}
