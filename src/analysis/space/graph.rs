//! The state graph ahead of a run, found as it is asked for and then kept.
//!
//! A question expands the states that it needs, in any order, and the next one finds them there.

use super::exploration::{MOST_STATES, observed_space};
use super::processes::Processes;
use super::state_space::{EDGE_BYTES, Edge, Observation, Space};
use crate::base::id::{Id, make_room};
use crate::base::search::{Bound, Budget, LabelId, Lease, Lts, State, Watch, boxed};
use crate::engine::{Marking, Run};
use crate::syntax::term::History;

/// What a state of usual size may cost beyond what it earns.
const WORK_PER_STATE: usize = 250;

/// How far an exploration has come, unless a bound has cut it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageEnd {
    Whole,
    /// It has done the work of its stage, and can go on.
    Paused,
}

pub struct StateGraph {
    pub run: Run,
    pub space: Box<dyn Space>,
    pub lts: Lts,
    observation: Observation,
    /// The spelling of each label that an edge has had.
    labels: Vec<String>,
    /// No state is expanded once more than so many are found.
    pub most: usize,
    /// Every state below this number is expanded.
    explored: usize,
    /// The steps that the present question was given.
    granted: usize,
    /// The moves of the state that is being expanded.
    scratch: Vec<Edge>,
    label_bytes: usize,
    lease: Lease,
}

impl StateGraph {
    #[cfg(test)]
    pub fn of(run: Run, most: usize) -> Result<Self, Bound> {
        Self::within(run, most, &Budget::default())
    }

    /// The questions about it are charged to the same budget.
    pub fn within(run: Run, most: usize, budget: &Budget) -> Result<Self, Bound> {
        Self::observed(run, Observation::Outside, most, budget)
    }

    fn observed(
        run: Run,
        observation: Observation,
        most: usize,
        budget: &Budget,
    ) -> Result<Self, Bound> {
        budget.stretch(most, MOST_STATES);
        let space = observed_space(&run, History::Forgotten, observation, budget)?;
        let mut lts = Lts::within(budget);
        lts.pad(1);
        Ok(Self {
            run,
            space,
            lts,
            observation,
            labels: vec!["tau".to_owned()],
            most: most.max(1),
            explored: 0,
            granted: Budget::EXPLORATION,
            scratch: Vec::new(),
            label_bytes: 0,
            lease: budget.lease(),
        })
    }

    pub fn budget(&self) -> &Budget {
        self.lease.budget()
    }

    /// Gives a new question its own time for finding states, of at most so much `work`.
    pub fn grant(&mut self, work: usize) {
        self.granted = work.min(self.budget().stretched(Budget::EXPLORATION));
        self.space.budget().grant(self.granted);
    }

    /// Gives up all states and labels, to spare their memory. They get new numbers.
    pub fn forget(&mut self) -> Result<(), Bound> {
        let budget = self.budget().part(0);
        let granted = self.granted;
        // The old must go before there is room for the new.
        self.space = Box::new(Processes::default());
        self.lease = budget.lease();
        drop(self.take_lts());
        *self = Self::observed(self.run.clone(), self.observation, self.most, &budget)?;
        self.grant(granted);
        Ok(())
    }

    /// Starts again, if it does not tell enough.
    pub fn observe(&mut self, wanted: Observation) -> Result<(), Bound> {
        if wanted == Observation::Outside || wanted == self.observation {
            return Ok(());
        }
        self.observation = wanted;
        self.forget()
    }

    /// Makes the edges of `state` known.
    pub fn expand(&mut self, state: State) -> Result<(), Bound> {
        if self.lts.is_known(state) {
            return Ok(());
        }
        if self.space.len() > self.most {
            return Err(Bound::States(self.most));
        }
        self.space.moves(state, &mut self.scratch)?;
        // The edges are sorted by label.
        let last = self.scratch.last().map_or(0, |edge| edge.label.0);
        for unspelled in self.labels.len() as u32..=last {
            let label = self.space.label(LabelId(unspelled));
            self.label_bytes += 24 + boxed(label.capacity());
            self.lease.cover(self.label_bytes)?;
            make_room(&mut self.labels, 1);
            self.labels.push(label);
        }
        self.lease.cover(self.label_bytes + EDGE_BYTES * self.scratch.len())?;
        self.lts.pad(self.space.len());
        self.lts.set(state, self.scratch.iter().map(|edge| (edge.label, edge.target)))
    }

    /// Expands every state, but pauses once more than `stage` are found. A few large states count as
    /// many, so the time that it takes is in proportion to `stage`. Where it pauses does not depend
    /// on the graph's own bound, so a smaller bound never makes it do more.
    pub fn explore(&mut self, stage: usize, watch: Watch) -> Result<StageEnd, Bound> {
        let work = stage.saturating_mul(WORK_PER_STATE);
        while self.explored < self.lts.len() {
            let deficit = self.granted.saturating_sub(self.space.budget().steps_left());
            let is_far = self.lts.len() > stage || deficit > work;
            let may_go_on = self.space.len() <= self.most;
            if is_far && may_go_on && !self.lts.is_known(State::new(self.explored)) {
                return Ok(StageEnd::Paused);
            }
            self.expand(State::new(self.explored))?;
            self.explored += 1;
            watch(self.lts.len())?;
        }
        Ok(StageEnd::Whole)
    }

    /// Gives up the edges, to spare their memory. They are found again if they are asked for.
    pub fn take_lts(&mut self) -> Lts {
        let empty = Lts::within(self.budget());
        let lts = std::mem::replace(&mut self.lts, empty);
        self.lts.pad(1);
        self.explored = 0;
        self.space.budget().grant(self.granted);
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

    /// The first label so far that shows a private channel, or one from outside.
    pub fn fresh_label(&self) -> Option<&str> {
        let mut labels = (0..self.labels.len() as u32).map(LabelId);
        labels.find(|&label| self.space.holds_fresh(label)).map(|label| self.label(label))
    }

    pub fn is_deadlock(&mut self, state: State) -> Result<bool, Bound> {
        self.expand(state)?;
        Ok(self.lts.edges(state).is_empty() && !self.space.is_terminated(state))
    }
}
