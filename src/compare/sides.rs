//! The two processes of a comparison, with their states found on demand and their labels in common.
//!
//! Each side keeps its own numbers for its states.

use super::bounds::Bounds;
use crate::engine::{Operation, Ready, Run};
use crate::id::{Id, IndexSet};
use crate::net::Move;
use crate::search::{Bound, LabelId, Lts, State, Successor, Watch};
use crate::space::StateGraph;
use crate::term::Side;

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
}

/// The two transition systems as one: the left's states, then the right's.
pub struct JointLts {
    pub lts: Lts,
    pub starts: [State; 2],
}

impl Sides {
    pub fn new(graphs: [StateGraph; 2]) -> Self {
        Self {
            graphs,
            reuse: Reuse::Again,
            labels: IndexSet::from_iter(["tau".to_owned()]),
            common: Default::default(),
        }
    }

    pub fn of([left, right]: [Run; 2], bounds: Bounds) -> Result<Self, Bound> {
        Ok(Self::new([StateGraph::of(left, bounds.states)?, StateGraph::of(right, bounds.states)?]))
    }

    pub fn runs(&self) -> [&Run; 2] {
        self.graphs.each_ref().map(|graph| &graph.run)
    }

    pub fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    fn share_labels(&mut self, side: Side) {
        let common = &mut self.common[side as usize];
        let new = self.graphs[side as usize].labels()[common.len()..].iter();
        common.extend(new.map(|label| LabelId(self.labels.insert_full(label.clone()).0 as u32)));
    }

    pub fn steps(&mut self, side: Side, state: State) -> Result<Vec<Successor>, Bound> {
        self.graphs[side as usize].expand(state)?;
        self.share_labels(side);
        let (edges, common) =
            (self.graphs[side as usize].lts.edges(state), &self.common[side as usize]);
        Ok(edges.iter().map(|&(label, to)| (common[label.0 as usize], to)).collect())
    }

    /// Explores each side, up to `most` states. Returns what cut one short, if anything did.
    pub fn explore(&mut self, most: usize, watch: Watch) -> Result<Option<Bound>, Bound> {
        let mut cut = None;
        for graph in &mut self.graphs {
            match graph.explore(most.min(graph.most), watch) {
                Err(bound @ (Bound::Interrupted | Bound::Halt(_))) => return Err(bound),
                explored => cut = explored.err().filter(|_| cut != Some(Bound::Work)).or(cut),
            }
        }
        Ok(cut)
    }

    /// All that is known of both. `reuse` may let the edges be moved there, and not copied.
    pub fn joint(&mut self, reuse: Reuse) -> JointLts {
        let (mut lts, mut starts) = (Lts::default(), [State::new(0); 2]);
        for side in Side::BOTH {
            self.share_labels(side);
            let (graph, common) = (&mut self.graphs[side as usize], &self.common[side as usize]);
            starts[side as usize] = State::new(lts.len());
            let own = if reuse == Reuse::Never { graph.take_lts() } else { graph.lts.clone() };
            lts.append(own, |label| common[label.0 as usize]);
        }
        JointLts { lts, starts }
    }

    /// Makes a single step in a run of its side.
    pub fn enact(
        &mut self,
        side: Side,
        from: State,
        (label, to): Successor,
        run: &mut Run,
    ) -> Option<()> {
        let own = self.common[side as usize].iter().position(|&common| common == label)?;
        let event =
            self.graphs[side as usize].space.event(from, Some(LabelId(own as u32)), to).ok()?;
        let transition = Ready::of(run.game()).transition(run.game_mut(), event)?;
        run.perform(Operation::Fire(Move::forward(transition))).ok()
    }
}
