//! A search of a state space: one state at a time, or to its end.
//!
//! States are expanded nearest first, so each way is a shortest one. Between two states the
//! exploration is whole, and can be left and taken up again.

use rustc_hash::FxHashSet;

use super::channels::ChannelSpace;
use super::counts::Counts;
use super::markings::Markings;
use super::processes::Processes;
use super::replay::{Replay, move_of, printed, retake, take_retreat};
use super::state_space::{EDGE_BYTES, Edge, Observation, Space};
use super::transactions::Transactions;
use crate::base::halt::broken;
use crate::base::id::Id;
use crate::base::search::{Bound, Budget, Lease, Lts, Search, State, Watch};
use crate::base::text::quoted;
use crate::engine::{Event, ModelKind, Ready, Run};
use crate::syntax::term::{History, Notation};

/// The usual bounds: on the states of one process, and on the deadlocks that get a way.
pub const MOST_STATES: usize = 5_000_000;
pub const MOST_WAYS: usize = 100;

/// A deadlock, by a shortest way to it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Deadlock {
    /// As a script writes them.
    pub steps: Vec<String>,
    /// Who waits for what, for a person to read.
    pub stuck: String,
}

pub struct Exploration {
    pub space: Box<dyn Space>,
    /// The moves of the state that was expanded last. Equal ones count once.
    pub edges: Vec<Edge>,
    /// A way is found again when it is asked for, so a state stores only the one before it.
    search: Search<()>,
    lease: Lease,
    pub census: Census,
    /// The state that was expanded last, or was being expanded when the search was stopped.
    pub latest: State,
}

/// What [`Exploration::run`] has counted.
#[derive(Default)]
pub struct Census {
    pub states: usize,
    pub transitions: usize,
    pub terminated: usize,
    /// The nearest first.
    pub deadlocks: Vec<State>,
    /// The states below this number have all their moves in the graph.
    expanded: usize,
}

/// The states ahead of where `run` stands, which is the first of them. If the process backtracks, a
/// move without history is a transaction.
pub fn space_of(run: &Run, history: History, budget: &Budget) -> Result<Box<dyn Space>, Bound> {
    observed_space(run, history, Observation::Outside, budget)
}

pub(super) fn observed_space(
    run: &Run,
    history: History,
    observation: Observation,
    budget: &Budget,
) -> Result<Box<dyn Space>, Bound> {
    match run.term() {
        Some(marking) if run.backtracks() && history == History::Forgotten => {
            let mut space =
                Transactions::new(Processes::new(&marking.net, observation, budget), budget);
            space.locate(run.settled().game())?;
            Ok(Box::new(space))
        }
        _ => space_of_steps(run, history, observation, budget),
    }
}

/// The same with a move for each step, whether the process backtracks or not.
pub(super) fn space_of_steps(
    run: &Run,
    history: History,
    observation: Observation,
    budget: &Budget,
) -> Result<Box<dyn Space>, Bound> {
    let game = run.game();
    let is_forgotten = history == History::Forgotten;
    let mut space: Box<dyn Space> = match game.kind() {
        ModelKind::Term(marking) if is_forgotten && game.passes_channels() => {
            Box::new(ChannelSpace::new(&marking.net, observation, budget))
        }
        ModelKind::Term(marking) if is_forgotten => {
            Box::new(Processes::new(&marking.net, observation, budget))
        }
        ModelKind::UnravelNet(marking) if is_forgotten => {
            Box::new(Counts::new(marking, observation, budget))
        }
        ModelKind::Unfolded(marking) if is_forgotten || game.is_without_history() => {
            Box::new(Counts::new(&marking.folded, observation, budget))
        }
        ModelKind::Term(_) | ModelKind::UnravelNet(_) | ModelKind::Unfolded(_) => {
            Box::new(Markings::new(run.copy_of_game(), budget))
        }
    };
    space.locate(game)?;
    Ok(space)
}

/// Why the states ahead of `run` have no end, if it is a net and a place is found to grow.
pub fn growth(run: &Run) -> Option<String> {
    if !run.game().can_repeat() {
        return None;
    }
    let place = Counts::growing_place(run.game())?;
    let name = quoted(&run.words(Notation::Ascii).place(place));
    Some(format!("the net is unbounded: the number of tokens in {name} can grow without end"))
}

impl Exploration {
    pub fn of(run: &Run, history: History) -> Result<Self, Bound> {
        Self::within(run, history, &Budget::default())
    }

    pub fn within(run: &Run, history: History, budget: &Budget) -> Result<Self, Bound> {
        Ok(Self::of_space(space_of(run, history, budget)?, budget))
    }

    pub(super) fn of_space(space: Box<dyn Space>, budget: &Budget) -> Self {
        Self {
            space,
            edges: Vec::new(),
            search: Search::default(),
            lease: budget.lease(),
            census: Census { states: 1, ..Census::default() },
            latest: State::new(0),
        }
    }

    pub fn budget(&self) -> &Budget {
        self.lease.budget()
    }

    pub fn found(&self) -> usize {
        self.search.found()
    }

    /// Expands the next state, nearest first; `None` when all have been.
    pub fn advance(&mut self) -> Result<Option<State>, Bound> {
        let Some(state) = self.search.pop() else { return Ok(None) };
        self.latest = state;
        self.space.moves(state, &mut self.edges)?;
        self.search.reach(self.space.len(), state, ());
        self.lease.cover(8 * self.found() + EDGE_BYTES * self.edges.len())?;
        Ok(Some(state))
    }

    /// Goes on to the end, or to `most` states. Transitions are only counted, unless there is a
    /// `graph` for them.
    pub fn run(
        &mut self,
        most: usize,
        mut graph: Option<&mut Lts>,
        watch: Watch,
    ) -> Result<(), Bound> {
        let most = most.max(1);
        self.budget().stretch(most, MOST_STATES);
        let steps = self.space.budget();
        steps.grant(steps.stretched(steps.steps_left()));
        while let Some(state) = self.advance()? {
            if !self.edges.is_empty() {
                self.edges.retain(|edge| edge.target.index() < most);
            } else if self.space.is_terminated(state) {
                self.census.terminated += 1;
            } else {
                self.census.deadlocks.push(state);
            }
            self.census.states = self.found().min(most);
            if let Some(graph) = &mut graph {
                graph.push(self.edges.iter().map(|edge| (edge.label, edge.target)))?;
            }
            self.census.transitions += self.edges.len();
            if self.found() > most {
                return Err(Bound::States(most));
            }
            self.census.expanded += 1;
            watch(self.census.states)?;
        }
        Ok(())
    }

    /// For each edge of `graph` in order, whether an undo can take it back.
    pub fn undoable(&mut self, graph: &Lts) -> Result<Vec<bool>, Bound> {
        let mut undoable = Vec::with_capacity(graph.edge_count());
        for from in graph.states().filter(|&state| !graph.edges(state).is_empty()) {
            let edges = self.space.successors_again(from)?;
            let reversible = edges.iter().filter(|edge| self.space.can_undo(from, edge.event));
            let targets = FxHashSet::from_iter(reversible.map(|edge| edge.target));
            undoable.extend(graph.targets(from).map(|to| targets.contains(&to)));
        }
        Ok(undoable)
    }

    pub(super) fn parent(&self, state: State) -> Option<State> {
        self.search.parent(state)
    }

    /// Whether all moves of `state` have been counted.
    pub fn is_expanded(&self, state: State) -> bool {
        state.index() < self.census.expanded
    }

    /// Takes a shortest way to `state` in `run`, which stands where the search began, and adds its
    /// steps as a script has them. The last may be one that is refused.
    pub fn follow(
        &mut self,
        state: State,
        run: &mut Run,
        steps: &mut Vec<String>,
    ) -> Result<(), Bound> {
        let mut ready = Ready::of(run.game());
        let mut replay = Replay::of(run, self.budget());
        for event in self.way(state)? {
            let step = move_of(event, &ready, run)?;
            steps.push(run.step_for(step));
            retake(step, run)?;
            ready.advance(run.game());
            replay.charge(run, steps.last().map_or(0, String::len))?;
        }
        Ok(())
    }

    /// The `most` nearest deadlocks. Each way is taken in the net, so that its steps are those of a
    /// script. `run` stands where the search began. There are fewer if the memory runs out.
    pub fn deadlock_ways(&mut self, run: &Run, most: usize) -> Result<Vec<Deadlock>, Bound> {
        let mut ways = Vec::new();
        let mut lease = self.budget().lease();
        for deadlock in Vec::from_iter(self.census.deadlocks.iter().copied().take(most)) {
            let mut run = run.clone();
            let mut steps = take_retreat(&mut run)?;
            match self.follow(deadlock, &mut run, &mut steps) {
                Err(Bound::Memory) => break,
                followed => followed?,
            }
            let stuck =
                run.why_stuck().ok_or_else(|| broken("the net has no move in a deadlock"))?;
            if lease.grow(steps.iter().chain([&stuck]).map(|text| printed(text)).sum()).is_err() {
                break;
            }
            ways.push(Deadlock { steps, stuck });
        }
        Ok(ways)
    }

    /// The states after the first on a shortest way to `state`.
    fn states_on_way(&self, state: State) -> impl Iterator<Item = State> + use<> {
        self.search.way(state).into_iter().map(|((), to)| to)
    }

    /// The events on a shortest way to `state`.
    pub fn way(&mut self, state: State) -> Result<Vec<Event>, Bound> {
        let mut from = State::new(0);
        let mut events = Vec::new();
        for to in self.states_on_way(state) {
            events.extend(self.space.events(from, None, to)?);
            from = to;
        }
        Ok(events)
    }
}
