//! A search of a whole state space.

use super::state_space::{Edge, Space};
use super::{markings, processes};
use crate::engine::{Event, Run};
use crate::id::Id;
use crate::search::{Bound, LabelId, Lts, State, Watch};
use crate::term::History;

/// The states ahead of where `run` stands, which is the first of them.
pub fn space(run: &Run, history: History) -> Result<Box<dyn Space>, Bound> {
    let mut space: Box<dyn Space> = match (run.process(), history) {
        (Some(marking), History::Forgotten) => Box::new(processes::Processes::new(&marking.net)),
        _ => Box::new(markings::Markings::new(run.game().duplicate(), history)),
    };
    space.locate(run.game())?;
    Ok(space)
}

/// An event that leads from one state to another, with this label if one is given. The edges of
/// `from` are found again, so that a search need not store them.
pub fn event_between(
    space: &mut dyn Space,
    from: State,
    letter: Option<LabelId>,
    to: State,
) -> Result<Event, Bound> {
    let mut edges = Vec::new();
    space.refuel();
    space.successors(from, &mut edges)?;
    edges.retain(|edge| edge.target == to && letter.is_none_or(|letter| edge.letter == letter));
    edges.iter().map(|edge| edge.event).min().ok_or(Bound::Work)
}

pub struct Search {
    pub space: Box<dyn Space>,
    /// The moves of the state that was expanded last. Equal ones count once.
    pub edges: Vec<Edge>,
    /// The state that each was first reached from.
    parents: Vec<State>,
    expanded: usize,
}

impl Search {
    pub fn new(space: Box<dyn Space>) -> Self {
        Self { space, edges: Vec::new(), parents: vec![State::new(0)], expanded: 0 }
    }

    pub fn found(&self) -> usize {
        self.parents.len()
    }

    /// Expands the next state, nearest first; `None` when all have been.
    pub fn advance(&mut self) -> Result<Option<State>, Bound> {
        if self.expanded == self.found() {
            return Ok(None);
        }
        let state = State::new(self.expanded);
        self.edges.clear();
        self.space.successors(state, &mut self.edges)?;
        let key = |edge: &Edge| u64::from(edge.letter.0) << 32 | edge.target.index() as u64;
        self.edges.sort_unstable_by_key(key);
        self.edges.dedup_by_key(|edge| key(edge));
        self.parents.resize(self.space.len(), state);
        self.expanded += 1;
        Ok(Some(state))
    }

    /// The states on a shortest way to `state`, from that one back to the first.
    fn way_back(&self, state: State) -> impl Iterator<Item = State> {
        std::iter::successors(Some(state), |state| {
            (state.index() > 0).then(|| self.parents[state.index()])
        })
    }

    pub fn depth(&self, state: State) -> usize {
        self.way_back(state).count() - 1
    }

    /// The events on a shortest way to `state`.
    pub fn way(&mut self, state: State) -> Result<Vec<Event>, Bound> {
        let states = Vec::from_iter(self.way_back(state));
        states
            .windows(2)
            .rev()
            .map(|pair| event_between(&mut *self.space, pair[1], None, pair[0]))
            .collect()
    }
}

/// What a search of a whole space found.
pub struct Exploration {
    pub search: Search,
    pub states: usize,
    pub transitions: usize,
    /// The nearest first.
    pub deadlocks: Vec<State>,
    pub terminated: usize,
    /// The states below this number have all their moves in the graph.
    pub expanded: usize,
    pub cut: Option<Bound>,
}

impl Exploration {
    /// Finds at most `most` states. Transitions are only counted, unless there is a `graph` for them.
    pub fn of(
        space: Box<dyn Space>,
        most: usize,
        mut graph: Option<&mut Lts>,
        watch: Watch,
    ) -> Self {
        let mut found = Self {
            search: Search::new(space),
            states: 1,
            transitions: 0,
            deadlocks: Vec::new(),
            terminated: 0,
            expanded: 0,
            cut: None,
        };
        found.cut = found.go_on(most.max(1), graph.as_deref_mut(), watch).err();
        graph.into_iter().for_each(|graph| graph.pad(found.states));
        found
    }

    fn go_on(
        &mut self,
        most: usize,
        mut graph: Option<&mut Lts>,
        watch: Watch,
    ) -> Result<(), Bound> {
        while let Some(state) = self.search.advance()? {
            let Search { space, edges, parents, .. } = &mut self.search;
            match edges.is_empty() {
                true if space.is_terminated(state) => self.terminated += 1,
                true => self.deadlocks.push(state),
                false => edges.retain(|edge| edge.target.index() < most),
            }
            self.states = parents.len().min(most);
            self.transitions += edges.len();
            graph
                .iter_mut()
                .for_each(|graph| graph.push(edges.iter().map(|edge| (edge.letter, edge.target))));
            if parents.len() > most {
                return Err(Bound::States(most));
            }
            self.expanded += 1;
            watch(self.states)?;
        }
        Ok(())
    }
}
