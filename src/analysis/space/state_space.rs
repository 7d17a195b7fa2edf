//! What a search needs to know of a semantics. States are found on the fly, and numbered from 0,
//! which is where the run stood when the space was made.

use std::fmt;

use crate::base::halt::broken;
use crate::base::id::Id;
use crate::base::search::{Bound, Budget, LabelId, State};
use crate::base::text::head;
use crate::engine::{Event, Marking};
use crate::net::Place;
use crate::syntax::term::{Sink, TermId, Terms, printed};

/// How much a space tells of its states. More costs more, so a question asks only for what it needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Observation {
    /// What an observer sees. Every synchronisation is τ.
    #[default]
    Outside,
    /// A synchronisation has a label of its own, such as `tau(a)`, and the calls are recorded.
    Inside,
}

/// Something that a state has one or more of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    /// A thread that is this term.
    Body(TermId),
    /// A token on this place of a file's net.
    Place(Place),
}

/// A move of a state.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub label: LabelId,
    pub target: State,
    /// The transition that makes this move in the net. Of a transaction, it is the last one.
    pub event: Event,
}

/// A move with all the transitions that make it. Each is an event of the marking just before it.
#[derive(Clone, Debug)]
pub struct Path {
    pub edge: Edge,
    pub events: Vec<Event>,
}

/// A part of a label, or a channel that the outside knows after a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LabelPart {
    /// It means the same in every state.
    Fixed(String),
    /// The fresh channel with this position among those that the outside knows in the step's source.
    Known(usize),
    /// The same among the channels that the step opens, or takes as new ones.
    New(usize),
}

/// A move that says what becomes of each fresh channel.
#[derive(Clone, Debug)]
pub struct NamedStep {
    pub is_output: bool,
    /// The channel, and then its values. It is empty for τ.
    pub label: Vec<LabelPart>,
    pub event: Event,
    pub target: State,
    /// Each fresh channel that the outside knows in the target.
    pub known: Vec<LabelPart>,
}

/// The bytes of each move of the state that is being expanded, in all the lists that hold it.
pub const EDGE_BYTES: usize = 48;

/// A state that reads back: the definitions that it needs, and then itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateText {
    pub definitions: Vec<String>,
    pub term: String,
}

/// All that a search needs to know of a semantics.
pub trait Space: Send {
    /// How many states have been found.
    fn len(&self) -> usize;

    /// What pays for finding and storing the states. It starts with [`Budget::EXPLORATION`].
    fn budget(&mut self) -> &mut Budget;

    /// The state that a marking of this model's net is in.
    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound>;

    /// Adds the moves of `state` to `edges`, and numbers their targets. Equal moves may repeat.
    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound>;

    /// The moves of a state that has been expanded before. They are not paid for twice.
    fn successors_again(&mut self, state: State) -> Result<Vec<Edge>, Bound> {
        let mut edges = Vec::new();
        repeated(self, Budget::EXPLORATION, |space| space.successors(state, &mut edges))?;
        Ok(edges)
    }

    /// The moves of `state` in place of `edges`, by label and target. Equal ones count once.
    fn moves(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        edges.clear();
        self.successors(state, edges)?;
        edges.sort_unstable_by_key(|edge| edge.label.with(edge.target.index()));
        edges.dedup_by_key(|edge| (edge.label, edge.target));
        Ok(())
    }

    /// Some moves of a state that has been expanded before, each with its transitions.
    fn paths(
        &mut self,
        from: State,
        is_wanted: &dyn Fn(&Edge) -> bool,
    ) -> Result<Vec<Path>, Bound> {
        let edges = self.successors_again(from)?.into_iter().filter(is_wanted);
        Ok(edges.map(|edge| Path { edge, events: vec![edge.event] }).collect())
    }

    /// The first of the shortest ways to make a move from one state to another, with this label if one
    /// is given.
    fn events(
        &mut self,
        from: State,
        label: Option<LabelId>,
        to: State,
    ) -> Result<Vec<Event>, Bound> {
        let fits = |edge: &Edge| edge.target == to && label.is_none_or(|label| edge.label == label);
        let ways =
            self.paths(from, &fits)?.into_iter().map(|path| (path.events.len(), path.events));
        let (_, first) = ways
            .min()
            .ok_or_else(|| broken("a state has the same moves each time it is expanded"))?;
        Ok(first)
    }

    /// Whether a visible label shows a private channel, or one from outside.
    fn holds_fresh(&self, _: LabelId) -> bool {
        false
    }

    /// The moves of `state`, in a form that can be compared with those of another process.
    fn named_steps(&mut self, state: State) -> Result<Vec<NamedStep>, Bound> {
        let mut edges = Vec::new();
        self.successors(state, &mut edges)?;
        let named = |Edge { label, target, event }| {
            let label = if label == LabelId::TAU {
                Vec::new()
            } else {
                vec![LabelPart::Fixed(self.label(label))]
            };
            NamedStep { is_output: false, label, event, target, known: Vec::new() }
        };
        Ok(edges.into_iter().map(named).collect())
    }

    /// If not, no state that has been expanded enables two concurrent events.
    fn may_be_concurrent(&self) -> bool {
        true
    }

    /// Of a state without moves: whether it has finished, and is not stuck.
    fn is_terminated(&mut self, state: State) -> bool;

    /// `a`, `'a` or `tau`. Seen from [inside](Observation::Inside), also `tau(a)`.
    fn label(&self, label: LabelId) -> String;

    /// Whether the move that `event` makes from `state` can be undone from where it leads. Only a
    /// state that holds its history can tell.
    fn can_undo(&mut self, state: State, event: Event) -> bool;

    /// Tells `visit` what a state without history has, and how many.
    fn each_holder(&self, _: State, _visit: &mut dyn FnMut(Holder, usize)) {}

    /// The terms of a process, and those calls among them that a thread has come to. The calls are
    /// recorded only from [inside](Observation::Inside).
    fn calls(&mut self) -> Option<(&mut Terms, &[TermId])> {
        None
    }

    /// Spells the state, with no single name wider than `room` columns.
    fn print(&self, state: State, room: usize, out: &mut dyn Sink) -> fmt::Result;

    /// Spells the restriction around the whole state, which `print` leaves out.
    fn print_restriction(&self, _: State, _: &mut dyn Sink) -> fmt::Result {
        Ok(())
    }

    /// The state as a model by itself, if it is a process.
    fn text(&self, _: State) -> Option<StateText> {
        None
    }

    /// The same, with these names for the fresh channels that the outside knows.
    fn text_with(&self, state: State, _known: &[String]) -> Option<StateText> {
        self.text(state)
    }

    /// The state in at most so many columns.
    fn describe(&self, state: State, room: usize) -> String {
        head(printed(|out| self.print(state, room, out)), room)
    }
}

/// Does `work` that has been paid for once. It gets so many `steps`, and leaves the budget as it was.
pub(super) fn repeated<S: Space + ?Sized, T>(
    space: &mut S,
    steps: usize,
    work: impl FnOnce(&mut S) -> T,
) -> T {
    let left = space.budget().steps_left();
    space.budget().grant(steps);
    let result = work(space);
    space.budget().grant(left);
    result
}
