//! The configurations of a process, with the steps forward and back between them.
//!
//! One transition of an unravel net can have several possible causes. An *event* is a transition
//! with the causes that it actually has, and a *configuration* is the set of events of one
//! execution (the paper's section 3.1), so it knows its own causal order. Both are found on demand.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::marking::Marking;
use super::run::Run;
use crate::base::id::{IndexMap, IndexSet, closure};
use crate::base::search::{Bound, Budget, Lease, Rows, boxed, indexed};
use crate::net::{Net, Transition};

/// Events are numbered as they are found, so each after its causes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(pub u32);

pub struct Configurations {
    cursor: Cursor,
    /// From a transition and its direct causes, to those of them that no other depends on.
    events: IndexMap<(Transition, Vec<EventId>), Vec<EventId>>,
    /// The configurations that have been asked about, and what each enables.
    known: Rows<u32>,
    enabled: Vec<Vec<EventId>>,
    /// The bytes of `events` and `enabled`.
    stored: usize,
    lease: Lease,
}

impl Configurations {
    /// The empty configuration is the initial marking. With them come the events that `run` has
    /// done, in its order.
    pub fn within(run: &Run, budget: &Budget) -> (Self, Vec<EventId>) {
        let mut game = run.copy_of_game();
        game.reset();
        let mut configurations = Self {
            cursor: Cursor::new(game, budget),
            events: IndexMap::default(),
            known: Rows::default(),
            enabled: Vec::new(),
            stored: 0,
            lease: budget.lease(),
        };
        let mut done = IndexMap::default();
        for action in run.actions() {
            let causes =
                run.game().causes(action).into_iter().filter_map(|cause| done.get(&cause).copied());
            let event = configurations.intern(action, causes.collect());
            done.insert(action, event);
        }
        (configurations, done.into_values().collect())
    }

    /// The net, as far as it has been unfolded, at its initial marking.
    pub fn start(&self) -> Run {
        let mut game = self.cursor.game.clone();
        game.reset();
        Run::new(game)
    }

    pub fn net(&self) -> &dyn Net {
        self.cursor.game.net()
    }

    pub fn transition(&self, event: EventId) -> Transition {
        let (transition, _) = self.events.keys()[event.0 as usize];
        transition
    }

    /// The same transition in `run`, which has a net of its own.
    pub fn transition_in(&self, event: EventId, run: &mut Run) -> Option<Transition> {
        run.game_mut().adopt(&*self.cursor.game, self.transition(event))
    }

    /// The events just below it in the causal order, ascending.
    pub fn covers(&self, event: EventId) -> &[EventId] {
        &self.events[event.0 as usize]
    }

    /// The marking of a configuration. Ascending events are a firing sequence, since causes have
    /// smaller numbers.
    pub fn marking(
        &mut self,
        ascending: impl Iterator<Item = EventId>,
    ) -> Result<&dyn Marking, Bound> {
        let way = Vec::from_iter(ascending.map(|event| self.transition(event)));
        self.cursor.go_to(&way)?;
        Ok(&*self.cursor.game)
    }

    /// The events that can be added to `configuration`, in the term's order.
    pub fn forward(
        &mut self,
        configuration: impl Iterator<Item = EventId>,
    ) -> Result<&[EventId], Bound> {
        let mut row = Vec::from_iter(configuration.map(|event| event.0));
        row.sort_unstable();
        if let Some(known) = self.known.find(&row) {
            return Ok(&self.enabled[known as usize]);
        }
        let events = row.iter().copied().map(EventId);
        self.marking(events.clone())?;
        let happened = FxHashMap::from_iter(events.map(|event| (self.transition(event), event)));
        let mut transitions = self.cursor.every_forward()?;
        self.cursor.game.sort(&mut transitions);
        let mut events = Vec::with_capacity(transitions.len());
        for transition in transitions {
            let causes = self.cursor.game.causes(transition);
            let causes = causes.iter().filter_map(|cause| happened.get(cause).copied());
            events.push(self.intern(transition, causes.collect()));
            self.lease.cover(self.stored + self.known.bytes())?;
        }
        self.stored += 48 + boxed(4 * events.len());
        let number = self.known.intern(&row)?;
        self.enabled.push(events);
        Ok(&self.enabled[number as usize])
    }

    /// The events that can be taken out of `configuration`, in its order: those on which no other
    /// in it depends.
    pub fn backward(&self, configuration: impl Iterator<Item = EventId> + Clone) -> Vec<EventId> {
        let causes =
            IndexSet::from_iter(configuration.clone().flat_map(|event| self.covers(event)));
        configuration.filter(|event| !causes.contains(event)).collect()
    }

    /// A direct cause is no cover if another direct cause depends on it. The search for those
    /// stops below the oldest direct cause, since nothing older can be one.
    fn intern(&mut self, transition: Transition, mut causes: Vec<EventId>) -> EventId {
        causes.sort_unstable();
        let key = (transition, causes);
        if let Some(known) = self.events.get_index_of(&key) {
            return EventId(known as u32);
        }
        let (_, causes) = &key;
        let oldest = causes.first().copied();
        let is_recent = |cause: &EventId| Some(*cause) >= oldest;
        let below = |event| Vec::from_iter(self.covers(event).iter().copied().filter(is_recent));
        let implied = closure(causes.iter().flat_map(|&cause| below(cause)), below);
        let covers = causes.iter().copied().filter(|cause| !implied.contains(cause)).collect();
        self.stored += indexed(64);
        if !causes.is_empty() {
            self.stored += 2 * boxed(8 * causes.len());
        }
        let (number, _) = self.events.insert_full(key, covers);
        EventId(number as u32)
    }
}
