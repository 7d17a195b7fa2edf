//! The classes of strong or weak bisimilarity among the states of both sides.
//!
//! They come from partition refinement. If two states part in round k, the attacker has a move
//! after which every answer leads to states that parted earlier, and so wins in k rounds.

use super::sides::JointLts;
use crate::base::id::Id;
use crate::base::search::{Bisimilarity, Bound, Partition, State, Watch, weak};
use crate::syntax::logic::Relation;
use crate::syntax::term::Side;

pub struct Classes {
    /// Where each side's states start among all.
    starts: [State; 2],
    /// The state that stands for each in the partition, unless each stands for itself.
    merged: Option<Vec<State>>,
    partition: Partition,
    /// Beyond so many rounds, a difference may be due only to where the exploration stopped.
    trusted: u32,
}

impl Classes {
    /// For weak bisimilarity both sides must be explored whole, since a weak step may lead through
    /// any state.
    pub fn of(
        JointLts { lts, starts }: JointLts,
        relation: Relation,
        watch: Watch,
    ) -> Result<Self, Bound> {
        let mut trusted = u32::MAX;
        if !lts.is_whole() {
            let depths = starts.into_iter().filter_map(|start| lts.known_depth(start));
            trusted = depths.min().unwrap_or(trusted);
        }
        let (lts, merged) = if relation.is_weak() && lts.has_tau() {
            let (saturated, merged) = weak::saturated(&lts, watch)?;
            (saturated, Some(merged))
        } else {
            (lts, None)
        };
        let partition = Partition::of(&lts, Bisimilarity::Strong, watch)?;
        Ok(Self { starts, merged, partition, trusted })
    }

    fn member(&self, side: Side, state: State) -> State {
        let joint = State::new(self.starts[side as usize].index() + state.index());
        self.merged.as_ref().map_or(joint, |merged| merged[joint.index()])
    }

    pub fn block(&self, side: Side, state: State) -> usize {
        self.partition.block(self.member(side, state))
    }

    /// The round in which a left and a right state part, if they are known to.
    pub fn parting(&self, [left, right]: [State; 2]) -> Option<u32> {
        let round =
            self.partition.parting(self.member(Side::Left, left), self.member(Side::Right, right));
        round.filter(|&round| round <= self.trusted)
    }
}
