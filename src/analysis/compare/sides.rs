//! The two processes of a comparison, with their states found on demand and their labels in common.
//!
//! Each side keeps its own numbers for its states.

use super::effort::FEW_STATES;
use crate::analysis::space::{StageEnd, StateGraph, take_events};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{
    Bound, Bounds, Budget, LabelId, Lease, Lts, State, Successor, Watch, boxed, indexed,
};
use crate::base::text::quoted;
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
    /// The two should be charged to one budget. If one passes channels, both get to know the same ones.
    pub fn new(mut graphs: [StateGraph; 2]) -> Result<Self, Bound> {
        if let Some(channels) = Run::shared_channels(graphs.each_ref().map(|graph| &graph.run)) {
            for graph in &mut graphs {
                if let Some(run) = graph.run.knowing(&channels)? {
                    graph.run = run;
                    graph.forget()?;
                }
            }
        }
        Ok(Self {
            lease: graphs[0].budget().lease(),
            graphs,
            reuse: Reuse::Again,
            labels: IndexSet::from_iter(["tau".to_owned()]),
            common: Default::default(),
        })
    }

    pub fn of(runs: [Run; 2], bounds: Bounds) -> Result<Self, Bound> {
        let budget = Budget::within(bounds);
        let [left, right] = runs.map(|run| StateGraph::within(run, bounds.states, &budget));
        Self::new([left?, right?])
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
        let (graph, common) = (&self.graphs[side as usize], &mut self.common[side as usize]);
        for label in &graph.labels()[common.len()..] {
            if graph.space.holds_fresh(LabelId(common.len() as u32)) {
                return Err(Bound::Fresh(quoted(label)));
            }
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
                // There is no use in going on, if the labels cannot be compared.
                _ if graph.fresh_label().is_some() => {
                    return Err(Bound::Fresh(quoted(graph.fresh_label().unwrap_or_default())));
                }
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

    /// Whether some label shows a fresh channel. Unless one does, it explores both sides whole.
    pub fn show_fresh(&mut self, watch: Watch) -> bool {
        self.runs().iter().any(|run| run.game().passes_channels())
            && [FEW_STATES, usize::MAX]
                .into_iter()
                .any(|stage| matches!(self.explore(stage, watch), Err(Bound::Fresh(_))))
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
