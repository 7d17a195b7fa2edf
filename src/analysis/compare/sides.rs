//! The two processes of a comparison, with their states found on demand and their labels in common.
//!
//! Each side keeps its own numbers for its states.

use crate::analysis::space::{StageEnd, StateGraph, take_events};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{
    Bound, Bounds, Budget, LabelId, Lease, Lts, State, Successor, Watch, boxed, indexed,
};
use crate::engine::{Ready, Run};
use crate::syntax::term::Side;

/// Whether the states will be asked for again, once they have been put into classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reuse {
    Again,
    Never,
}

pub struct Sides {
    pub graphs: [StateGraph; 2],
    pub reuse: Reuse,
    labels: IndexSet<String>,
    /// The common label for each of a side's own.
    common: [Vec<LabelId>; 2],
    lease: Lease,
}

/// How far both sides are explored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coverage {
    Whole,
    /// A later stage would find more.
    Paused,
    Cut(Bound),
}

/// The two transition systems as one: the left's states, then the right's.
pub struct JointLts {
    pub lts: Lts,
    pub starts: [State; 2],
}

impl Sides {
    /// The two should be charged to one budget.
    pub fn new(graphs: [StateGraph; 2]) -> Self {
        Self {
            lease: graphs[0].budget().lease(),
            graphs,
            reuse: Reuse::Again,
            labels: IndexSet::from_iter(["tau".to_owned()]),
            common: Default::default(),
        }
    }

    pub fn of(runs: [Run; 2], bounds: Bounds) -> Result<Self, Bound> {
        let budget = Budget::within(bounds);
        let [left, right] = runs.map(|run| StateGraph::within(run, bounds.states, &budget));
        Ok(Self::new([left?, right?]))
    }

    pub fn budget(&self) -> &Budget {
        self.lease.budget()
    }

    /// Gives up the states of both, to spare their memory.
    pub fn forget(&mut self) -> Result<(), Bound> {
        self.common = Default::default();
        self.graphs.iter_mut().try_for_each(StateGraph::forget)
    }

    /// Whether no state that has been expanded, of either side, enables two concurrent events.
    pub fn seem_sequential(&self) -> bool {
        !self.graphs.iter().any(|graph| graph.space.may_be_concurrent())
    }

    pub fn runs(&self) -> [&Run; 2] {
        self.graphs.each_ref().map(|graph| &graph.run)
    }

    pub fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    fn share_labels(&mut self, side: Side) -> Result<(), Bound> {
        let common = &mut self.common[side as usize];
        for label in &self.graphs[side as usize].labels()[common.len()..] {
            if !self.labels.contains(label) {
                self.lease.grow(indexed(24) + boxed(label.len()) + 16)?;
            }
            let (number, _) = self.labels.insert_full(label.clone());
            common.push(LabelId(number as u32));
        }
        Ok(())
    }

    pub fn steps(&mut self, side: Side, state: State) -> Result<Vec<Successor>, Bound> {
        self.graphs[side as usize].expand(state)?;
        self.share_labels(side)?;
        let edges = self.graphs[side as usize].lts.edges(state);
        let common = &self.common[side as usize];
        Ok(edges.iter().map(|&(label, to)| (common[label.0 as usize], to)).collect())
    }

    /// Explores each side, for the work of `stage` states. Once one is out of time or memory, it is
    /// of no use to go on with the other.
    pub fn explore(&mut self, stage: usize, watch: Watch) -> Result<Coverage, Bound> {
        let mut cut: Option<Bound> = None;
        let mut is_paused = false;
        for graph in &mut self.graphs {
            match graph.explore(stage, watch) {
                Ok(progress) => is_paused |= progress == StageEnd::Paused,
                Err(bound @ (Bound::Interrupted | Bound::Halt(_) | Bound::Memory)) => {
                    return Err(bound);
                }
                Err(_) if cut.as_ref().is_some_and(Bound::is_allowance) => {}
                Err(bound) => cut = Some(bound),
            }
        }
        Ok(match cut {
            Some(bound) if bound.is_allowance() || !is_paused => Coverage::Cut(bound),
            _ if is_paused => Coverage::Paused,
            _ => Coverage::Whole,
        })
    }

    /// All that is known of both. `reuse` may let the edges be moved there, and not copied.
    pub fn joint(&mut self, reuse: Reuse) -> Result<JointLts, Bound> {
        let mut lts = Lts::within(self.budget());
        let mut starts = [State::new(0); 2];
        for side in Side::BOTH {
            self.share_labels(side)?;
            let (graph, common) = (&mut self.graphs[side as usize], &self.common[side as usize]);
            starts[side as usize] = State::new(lts.len());
            let half = if reuse == Reuse::Never { graph.take_lts() } else { graph.lts.copy()? };
            lts.append(half, |label| common[label.0 as usize]);
        }
        Ok(JointLts { lts, starts })
    }

    /// Makes a single move in a run of its side.
    pub fn enact(
        &mut self,
        side: Side,
        from: State,
        (label, to): Successor,
        run: &mut Run,
    ) -> Result<(), Bound> {
        let position = self.common[side as usize].iter().position(|&common| common == label);
        let position =
            position.ok_or_else(|| broken("a side has the label of each of its steps"))?;
        let space = &mut self.graphs[side as usize].space;
        let events = space.events(from, Some(LabelId(position as u32)), to)?;
        take_events(&events, &mut Ready::of(run.game()), run)?;
        Ok(())
    }
}
