//! What a search needs to know of a semantics. States are found on the fly, and numbered from 0,
//! which is where the run stood when the space was made.

use crate::engine::{Event, Marking};
use crate::search::{Bound, Budget, LabelId, State};

/// A move of a state.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub label: LabelId,
    pub target: State,
    /// The transition that makes this move in the net.
    pub event: Event,
}

/// All that a search needs to know of a semantics.
pub trait Space {
    /// How many states have been found.
    fn len(&self) -> usize;

    /// The state that a marking of this model's net is in.
    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound>;

    /// Adds the moves of `state` to `edges`, and numbers their targets. Equal moves may repeat.
    fn successors(
        &mut self,
        state: State,
        edges: &mut Vec<Edge>,
        budget: &mut Budget,
    ) -> Result<(), Bound>;

    /// Of a state without moves: whether it has finished, and is not stuck.
    fn is_terminated(&mut self, state: State) -> bool;

    /// `a`, `'a` or `tau`.
    fn label(&self, label: LabelId) -> String;

    /// The state in at most so many columns.
    fn describe(&self, state: State, room: usize) -> String;
}
