//! A state graph, ready to be laid out: for cells from left to right, and as a figure downwards.
//!
//! A step is a node between its two states, so that its label gets room as any node does.

use super::graph::{Arrowhead, Graph, GraphArc, Shape};
use super::layout::Bundling;
use super::net::Shown;
use super::route::{Plan, Point};
use super::typeset::Caption;
use crate::analysis::space::Space;
use crate::base::limit::Limit;
use crate::base::search::{Bound, State};
use crate::engine::{Run, Standstill, Words};
use crate::net::Label;
use crate::syntax::term::{Notation, clipped, printed};

/// Why the states around a run have no picture.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Undrawn {
    #[error("without key places, a marking holds no history")]
    NoKeys,
    #[error("this state has thousands of operators")]
    TooLarge,
    #[error(transparent)]
    Bound(#[from] Bound),
}

/// What follows a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// All its steps are drawn.
    Drawn,
    GoesOn,
    Deadlock,
    Finished,
}

#[derive(Clone, Debug)]
pub struct ChartState {
    pub caption: Caption,
    pub prospect: Prospect,
    /// Where a cycle leaves the choice, the earlier state comes first.
    pub time: i32,
}

#[derive(Clone, Debug)]
pub struct ChartStep {
    pub from: usize,
    pub to: usize,
    pub label: Caption,
    /// Whether an undo edge goes back along it.
    pub undo: Shown,
    /// Whether it is on the way that the run has taken.
    pub is_taken: bool,
}

#[derive(Clone, Debug, Default)]
pub struct StateChart {
    pub states: Vec<ChartState>,
    pub steps: Vec<ChartStep>,
    /// The state that the run is in.
    pub here: usize,
}

impl Prospect {
    pub fn of(standstill: Option<&Standstill>, is_expanded: bool) -> Self {
        match standstill {
            Some(Standstill::Finished) => Self::Finished,
            Some(Standstill::Stuck(_)) => Self::Deadlock,
            Some(Standstill::DeadEnd) => Self::Drawn,
            None if is_expanded => Self::Drawn,
            None => Self::GoesOn,
        }
    }
}

impl Caption {
    /// A state as its term, if that is short enough to stand in a graph.
    pub fn of_state(space: &dyn Space, state: State) -> Option<Self> {
        const LONGEST: usize = 20;
        let text = space.describe(state, LONGEST);
        let is_whole = !text.is_empty() && !text.contains('…');
        is_whole.then(|| Self::of(printed(|out| space.print(state, LONGEST, out))))
    }

    /// A label as a script spells it. Only the labels of a term follow our notation.
    pub fn of_label(run: &Run, label: &str, notation: Notation) -> Self {
        let label = Label::read(label);
        let spelled = clipped(label.spelled(notation), Some(Words::LONGEST));
        let is_ours = run.game().has_ccs_labels() || label.observed() == Label::Tau;
        if is_ours { Self::of(spelled) } else { Self::verbatim(spelled.to_string()) }
    }
}

impl StateChart {
    /// The position of each state in an order that the steps follow (Kahn's). If a cycle forbids
    /// that, the states are in the order of their times. It is linear, but for that sort.
    fn ranks(&self) -> Vec<usize> {
        let count = self.states.len();
        let mut after = vec![Vec::new(); count];
        // How many steps lead to each state from states that are not yet in the order.
        let mut awaited = vec![0_usize; count];
        for step in self.steps.iter().filter(|step| step.from != step.to) {
            after[step.from].push(step.to);
            awaited[step.to] += 1;
        }
        let mut order = Vec::from_iter((0..count).filter(|&state| awaited[state] == 0));
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            for &next in &after[state] {
                awaited[next] -= 1;
                if awaited[next] == 0 {
                    order.push(next);
                }
            }
            done += 1;
        }
        if order.len() < count {
            order = Vec::from_iter(0..count);
            order.sort_by_key(|&state| self.states[state].time);
        }
        let mut ranks = vec![0; count];
        for (rank, state) in order.into_iter().enumerate() {
            ranks[state] = rank;
        }
        ranks
    }

    /// The states and then the steps, each step between its two states in the order of `ranks`.
    pub fn graph(&self, shapes: Vec<Shape>) -> Graph {
        let ranks = self.ranks();
        let mut links = Vec::new();
        for (step, label) in self.steps.iter().zip(self.states.len()..) {
            let mut ends = [step.from, step.to];
            ends.sort_by_key(|&state| ranks[state]);
            let link = |upper, lower| GraphArc { upper, lower, head: Arrowhead::Neither };
            links.push(link(ends[0], label));
            if step.from != step.to {
                links.push(link(label, ends[1]));
            }
        }
        Graph { shapes, links }
    }

    /// In cells, with the nodes so many columns wide, and as far apart as fits in `room`.
    pub fn plan(&self, widths: &[i32], room: Point) -> Result<Plan, Limit> {
        let states = self.states.iter().map(|_| Shape::place(0, 0));
        let graph =
            self.graph(states.chain(self.steps.iter().map(|_| Shape::label(0, 0))).collect());
        // The picture will be turned, so the width of this layout becomes its height.
        let mut layout = graph.layout(Bundling::ByPlace, 1)?;
        if layout.width() > room.y {
            layout = graph.layout(Bundling::ByPlace, 0)?;
        } else if 2 * layout.width() <= room.y {
            layout = graph.layout(Bundling::ByPlace, 3)?;
        }
        let plan = Plan::of(&layout);
        let mut stretched = [2, 1].into_iter().map(|stretch| plan.clone().turned(widths, stretch));
        Ok(stretched.find(|wide| wide.size.x <= room.x).unwrap_or_else(|| plan.turned(widths, 0)))
    }
}
