//! The events of a process, found on demand.
//!
//! One transition of an unravel net can have several possible causes. An *event* is a transition
//! with the causes that it actually has, so a set of events knows its own causal order.

use rustc_hash::FxHashMap;

use crate::engine::{Cursor, Run};
use crate::id::IndexMap;
use crate::net::{Direction, Net, Transition};
use crate::search::{Bound, Rows, closure};

/// Events are numbered as they are found, so each after its causes.
pub type EventId = u32;

pub struct Events {
    cursor: Cursor,
    /// From a transition and its direct causes, to those of them that no other depends on.
    all: IndexMap<(Transition, Vec<EventId>), Vec<EventId>>,
    configurations: Rows<u32>,
    enabled: Vec<Vec<EventId>>,
}

impl Events {
    pub fn of(run: &Run) -> Self {
        Self {
            cursor: Cursor::new(run.game().duplicate()),
            all: IndexMap::default(),
            configurations: Rows::default(),
            enabled: Vec::new(),
        }
    }

    pub fn net(&self) -> &dyn Net {
        self.cursor.game.net()
    }

    pub fn transition(&self, event: EventId) -> Transition {
        self.all.keys()[event as usize].0
    }

    /// The events just below it in the causal order, ascending.
    pub fn covers(&self, event: EventId) -> &[EventId] {
        &self.all[event as usize]
    }

    /// What can happen once the events of `configuration`, which is ascending, have.
    pub fn enabled(&mut self, configuration: &[EventId]) -> Result<&[EventId], Bound> {
        if let Some(known) = self.configurations.find(configuration) {
            return Ok(&self.enabled[known as usize]);
        }
        let way = Vec::from_iter(configuration.iter().map(|&event| self.transition(event)));
        self.cursor.go_to(&way)?;
        let happened = FxHashMap::from_iter(way.into_iter().zip(configuration.iter().copied()));
        let mut transitions =
            Vec::from_iter(self.cursor.game.enabled(Direction::Forward).iter().copied());
        self.cursor.game.sort(&mut transitions);
        let events = transitions.into_iter().map(|transition| {
            let causes = self.cursor.game.causes(transition);
            let mut causes =
                Vec::from_iter(causes.iter().filter_map(|cause| happened.get(cause).copied()));
            causes.sort_unstable();
            self.intern(transition, causes)
        });
        let events = events.collect();
        let number = self.configurations.intern(configuration)?;
        self.enabled.push(events);
        Ok(&self.enabled[number as usize])
    }

    fn intern(&mut self, transition: Transition, causes: Vec<EventId>) -> EventId {
        let key = (transition, causes);
        if let Some(known) = self.all.get_index_of(&key) {
            return known as EventId;
        }
        let oldest = key.1.first().copied().unwrap_or(0);
        let below = |event: EventId| {
            Vec::from_iter(self.covers(event).iter().copied().filter(|&cause| cause >= oldest))
        };
        let implied = closure(key.1.iter().flat_map(|&cause| below(cause)), below);
        let covers = key.1.iter().copied().filter(|cause| !implied.contains(cause)).collect();
        self.all.insert_full(key, covers).0 as EventId
    }
}
