//! State spaces, and a breadth-first search of any of them.

mod markings;
mod normal;
mod processes;
mod shape;
#[cfg(test)]
mod tests;

use super::lts::Lts;
use super::{Bound, Watch};
use crate::engine::{Run, TokenGame};
use crate::id::{Id, id};
use crate::net::{Direction, Move, Transition};

id!(
    /// States are numbered as they are found, from the one that the space was made at.
    State
);

/// A label, numbered within one space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub u32);

impl Letter {
    pub const TAU: Self = Self(0);
}

pub type Edge = (Letter, State);

/// All that a search needs to know of a semantics.
pub trait Space {
    /// How many states have been found.
    fn len(&self) -> usize;

    /// The state that a marking of this model's net is in.
    fn locate(&mut self, game: &dyn TokenGame) -> Result<State, Bound>;

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound>;

    /// Of a state without moves: whether it has finished, and is not stuck.
    fn is_terminated(&mut self, state: State) -> bool;

    /// `a`, `'a` or `tau`.
    fn label(&self, letter: Letter) -> String;

    /// If states are made of the ids of a net that the space unfolds itself: that net, at the
    /// first state. Only a run on it can be located.
    fn own_game(&mut self) -> Option<Box<dyn TokenGame>> {
        None
    }

    /// The state in at most so many columns.
    fn describe(&self, state: State, room: usize) -> String;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum History {
    /// States are processes, so that recursion can come back to one.
    Forgotten,
    /// States are the markings of the reversible net.
    Kept,
}

/// The states ahead of where `run` stands, which is the first of them.
pub fn space(run: &Run, history: History) -> Result<Box<dyn Space>, Bound> {
    let mut space: Box<dyn Space> = match (run.process(), history) {
        (Some(marking), History::Forgotten) => Box::new(processes::Processes::new(&marking.net)),
        _ => Box::new(markings::Markings::new(run.game().duplicate(), history)),
    };
    space.locate(run.game())?;
    Ok(space)
}

/// An enabled transition of `run` that leads to `target`, with this label if one is given.
pub fn follow(
    run: &mut Run,
    space: &mut dyn Space,
    letter: Option<Letter>,
    target: State,
) -> Option<Transition> {
    let label = letter.map(|letter| space.label(letter));
    let mut enabled = Vec::from_iter(run.game().enabled(Direction::Forward).iter().copied());
    enabled.retain(|&t| {
        label.as_ref().is_none_or(|label| *label == run.net().label(t).observed().to_string())
    });
    enabled.sort_unstable();
    enabled.into_iter().find(|&transition| {
        run.peek(&[Move::forward(transition)], |game| space.locate(game)) == Ok(Ok(target))
    })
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
        self.edges.sort_unstable();
        self.edges.dedup();
        self.parents.resize(self.space.len(), state);
        self.expanded += 1;
        Ok(Some(state))
    }

    /// The states on a shortest way to `state`, without the first.
    pub fn way(&self, state: State) -> Vec<State> {
        let back = std::iter::successors(Some(state), |state| Some(self.parents[state.index()]));
        let mut way = Vec::from_iter(back.take_while(|state| state.index() > 0));
        way.reverse();
        way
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
                false => edges.retain(|(_, target)| target.index() < most),
            }
            self.states = parents.len().min(most);
            self.transitions += edges.len();
            graph.iter_mut().for_each(|graph| graph.push(edges.iter().copied()));
            if parents.len() > most {
                return Err(Bound::States(most));
            }
            self.expanded += 1;
            watch(self.states)?;
        }
        Ok(())
    }
}
