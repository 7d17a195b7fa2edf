//! The state graph ahead of a run, found as it is asked for and then kept.
//!
//! A question expands the states that it needs, in any order, and the next one finds them there.

use super::exploration::space_of;
use super::state_space::{Edge, Space};
use crate::engine::{Marking, Run};
use crate::id::Id;
use crate::search::{Bound, Budget, LabelId, Lts, State, Watch};
use crate::term::History;

/// What a state of usual size may cost beyond what it earns.
const WORK_PER_STATE: usize = 250;

pub struct StateGraph {
    pub run: Run,
    pub space: Box<dyn Space>,
    pub lts: Lts,
    /// The spelling of each label that an edge has had.
    labels: Vec<String>,
    /// No state is expanded once more than so many are found.
    pub most: usize,
    /// Every state below this number is expanded.
    explored: usize,
    budget: Budget,
    scratch: Vec<Edge>,
}

impl StateGraph {
    pub fn of(run: Run, most: usize) -> Result<Self, Bound> {
        let (space, mut lts) = (space_of(&run, History::Forgotten)?, Lts::default());
        lts.pad(1);
        let (labels, budget) = (vec!["tau".to_owned()], Budget::EXPLORATION);
        Ok(Self {
            run,
            space,
            lts,
            labels,
            most: most.max(1),
            explored: 0,
            budget,
            scratch: Vec::new(),
        })
    }

    /// Makes the edges of `state` known.
    pub fn expand(&mut self, state: State) -> Result<(), Bound> {
        if self.lts.is_known(state) {
            return Ok(());
        } else if self.space.len() > self.most {
            return Err(Bound::States(self.most));
        }
        self.space.moves(state, &mut self.scratch, &mut self.budget)?;
        // The edges are sorted by label.
        let last = self.scratch.last().map_or(0, |edge| edge.label.0);
        let unspelled = self.labels.len() as u32..=last;
        self.labels.extend(unspelled.map(|label| self.space.label(LabelId(label))));
        self.lts.set(state, self.scratch.iter().map(|edge| (edge.label, edge.target)));
        self.lts.pad(self.space.len());
        Ok(())
    }

    /// Expands every state, unless more than `most` are found. Short of the graph's own bound, a
    /// few large states count as many, so the time that it takes is in proportion to `most`.
    pub fn explore(&mut self, most: usize, watch: Watch) -> Result<(), Bound> {
        let allowance = if most < self.most { most * WORK_PER_STATE } else { usize::MAX };
        while self.explored < self.lts.len() {
            let is_far =
                self.lts.len() > most || self.budget.deficit(Budget::EXPLORATION) > allowance;
            if is_far && !self.lts.is_known(State::new(self.explored)) {
                return Err(Bound::States(most));
            }
            self.expand(State::new(self.explored))?;
            self.explored += 1;
            watch(self.lts.len())?;
        }
        Ok(())
    }

    /// Gives up the edges, to spare their memory. They are found again if they are asked for.
    pub fn take_lts(&mut self) -> Lts {
        let lts = std::mem::take(&mut self.lts);
        self.lts.pad(1);
        (self.explored, self.budget) = (0, Budget::EXPLORATION);
        lts
    }

    /// The state that another marking of the same process is in.
    pub fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let state = self.space.locate(game)?;
        self.lts.pad(self.space.len());
        Ok(state)
    }

    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    pub fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    pub fn is_deadlock(&mut self, state: State) -> Result<bool, Bound> {
        self.expand(state)?;
        Ok(self.lts.edges(state).is_empty() && !self.space.is_terminated(state))
    }
}
