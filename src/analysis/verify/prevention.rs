//! The event structure, held against the token game at one execution.
//!
//! By the event structure, an event can be added if it is in conflict with none that is done and
//! each of its bundles has a member that is. It can be undone if it is done, and nothing done
//! prevents that. These must be exactly the firings that the arcs enable.

use rustc_hash::FxHashSet;

use super::arcs::{Arcs, FlowFiring};
use super::report::Flaw;
use crate::analysis::events::Relations;
use crate::base::search::{Bound, Lease};
use crate::net::{Direction, Net};

/// A bundle, by its number, and the flow that it points to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pointer {
    flow: usize,
    bundle: usize,
}

/// The relations of a subnet's flows, listed by flow.
pub struct Prevention {
    /// The bundles that each flow is a cause in. The flows that they point to prevent its undo.
    causing: Vec<Vec<Pointer>>,
    /// How many bundles point to each flow.
    bundles: Vec<usize>,
    /// The sets of rivals that each flow is in.
    rivalries: Vec<Vec<usize>>,
    /// The flows without a bundle.
    first: Vec<usize>,
}

impl Prevention {
    pub fn new(arcs: &Arcs, initial: &[u32], lease: &mut Lease) -> Result<Self, Bound> {
        let flows = Vec::from_iter(0..arcs.subnet.flows.len());
        let mut is_initial = vec![false; arcs.subnet.places.len()];
        for &place in initial {
            is_initial[place as usize] = true;
        }
        let relations = Relations::of(arcs.subnet, &is_initial, &flows, lease.budget())?;
        let causes = relations.bundles.iter().map(|bundle| bundle.causes.len()).sum::<usize>();
        let rivals = relations.rivals.iter().map(Vec::len).sum::<usize>();
        lease.grow(160 * flows.len() + 24 * causes + 12 * rivals)?;
        let (mut causing, mut bundles) = (vec![Vec::new(); flows.len()], vec![0; flows.len()]);
        for (index, bundle) in relations.bundles.iter().enumerate() {
            bundles[bundle.event] += 1;
            for &cause in &bundle.causes {
                causing[cause].push(Pointer { flow: bundle.event, bundle: index });
            }
        }
        let mut rivalries = vec![Vec::new(); flows.len()];
        for (index, rivals) in relations.rivals.iter().enumerate() {
            for &flow in rivals {
                rivalries[flow].push(index);
            }
        }
        let first = flows.into_iter().filter(|&flow| bundles[flow] == 0).collect();
        Ok(Self { causing, bundles, rivalries, first })
    }

    /// How many pairs `compare` looks at.
    pub fn cost(&self, done: &[usize]) -> usize {
        self.first.len() + done.iter().map(|&flow| self.causing[flow].len()).sum::<usize>()
    }

    /// `enabled` is in ascending order.
    pub fn compare(
        &self,
        net: &dyn Net,
        arcs: &Arcs,
        done: &[usize],
        enabled: &[FlowFiring],
    ) -> Result<(), Flaw> {
        let is_done = FxHashSet::from_iter(done.iter().copied());
        let settled = FxHashSet::from_iter(done.iter().flat_map(|&flow| &self.rivalries[flow]));
        let mut met = Vec::from_iter(done.iter().flat_map(|&flow| &self.causing[flow]).copied());
        met.sort_unstable();
        met.dedup();
        // A flow is caused once each of its bundles is met.
        let caused = met
            .chunk_by(|one, other| one.flow == other.flow)
            .filter(|pointers| pointers.len() == self.bundles[pointers[0].flow])
            .map(|pointers| pointers[0].flow);
        let addable = self.first.iter().copied().chain(caused).filter(|flow| {
            !is_done.contains(flow)
                && !self.rivalries[*flow].iter().any(|rivalry| settled.contains(rivalry))
        });
        let undoable = done.iter().copied().filter(|&flow| {
            net.is_reversible(arcs.subnet.flows[flow].transition)
                && !self.causing[flow].iter().any(|later| is_done.contains(&later.flow))
        });
        let mut expected = Vec::from_iter(
            addable.map(FlowFiring::forward).chain(undoable.map(FlowFiring::reverse)),
        );
        expected.sort_unstable();
        let lacks = |all: &[FlowFiring], firing: &FlowFiring| all.binary_search(firing).is_err();
        if let Some(&firing) = enabled.iter().find(|firing| lacks(&expected, firing)) {
            if firing.direction == Direction::Reverse && !is_done.contains(&firing.flow) {
                return Err(Flaw::NeverHappened(arcs.step(firing)));
            }
            return Err(Flaw::Unprevented(arcs.step(firing)));
        }
        match expected.iter().find(|firing| lacks(enabled, firing)) {
            Some(&firing) => Err(Flaw::Unprovided(arcs.step(firing))),
            None => Ok(()),
        }
    }
}
