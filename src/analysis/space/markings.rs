//! The markings of a reversible net, with their history, found by the engine itself.
//!
//! To expand a state, a cursor is moved there along the way that first reached it.

use std::fmt;

use super::state_space::{Edge, Space};
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Budget, LabelId, Rows, Search, State, boxed, indexed};
use crate::base::text::when;
use crate::engine::{Cursor, Event, Marking, Ready, Standstill};
use crate::net::{KeyPlaces, Move, Place, Spelling, Transition};
use crate::syntax::term::{Notation, Sink, Typeface};

/// The tokens that tell one state from another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parts {
    /// Key places determine all other tokens.
    Keys,
    /// All but key places, which a net without them lacks.
    Running,
}

pub struct Markings {
    cursor: Cursor,
    parts: Parts,
    places: IndexSet<Place>,
    states: Rows<u32>,
    ways: Search<Transition>,
    labels: IndexSet<String>,
    /// Those that show a fresh channel.
    fresh: IndexSet<LabelId>,
    label_bytes: usize,
    budget: Budget,
}

impl Markings {
    pub fn new(game: Box<dyn Marking>, budget: &Budget) -> Self {
        let parts = match game.net().key_places() {
            KeyPlaces::Kept => Parts::Keys,
            KeyPlaces::Dropped => Parts::Running,
        };
        Self {
            cursor: Cursor::new(game, budget),
            parts,
            places: IndexSet::default(),
            states: Rows::default(),
            ways: Search::default(),
            labels: IndexSet::from_iter(["tau".to_owned()]),
            fresh: IndexSet::default(),
            label_bytes: 0,
            budget: budget.part(Budget::EXPLORATION),
        }
    }

    fn tokens(parts: Parts, game: &dyn Marking) -> Vec<Place> {
        if parts == Parts::Keys {
            // All states lie ahead of the first, so they differ only in what has fired since.
            return Vec::new();
        }
        let (marked, _) = game.marked();
        marked.flat_map(|place| std::iter::repeat_n(place, game.tokens(place) as usize)).collect()
    }

    fn intern(&mut self, tokens: &[Place]) -> Result<State, Bound> {
        let mut row =
            Vec::from_iter(tokens.iter().map(|&place| self.places.insert_full(place).0 as u32));
        row.sort_unstable();
        let number = self.states.intern(&row)?;
        let tables = indexed(16) * self.places.len() + 16 * self.ways.found() + self.label_bytes;
        self.budget.cover(self.states.bytes() + tables)?;
        Ok(State::new(number as usize))
    }

    fn places_of(&self, state: State) -> impl Iterator<Item = Place> {
        self.states.get(state.index() as u32).iter().map(|&place| self.places[place as usize])
    }

    fn go_to(&mut self, state: State) -> Result<(), Bound> {
        self.cursor.go_to(&Vec::from_iter(
            self.ways.way(state).into_iter().map(|(transition, _)| transition),
        ))
    }
}

impl Space for Markings {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        self.intern(&Self::tokens(self.parts, game))
    }

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        self.go_to(state)?;
        let here = Vec::from_iter(self.places_of(state));
        let enabled = self.cursor.every_forward()?;
        let events = Ready::of(&*self.cursor.game).events(&*self.cursor.game, &enabled);
        for (transition, event) in enabled.into_iter().zip(events) {
            let game = &mut *self.cursor.game;
            let label = game.net().label(transition).observed().to_string();
            let tokens = if self.parts == Parts::Keys {
                [&here[..], &[Place::Key(transition)]].concat()
            } else {
                game.fire(Move::forward(transition))?;
                let tokens = Self::tokens(self.parts, game);
                game.fire(Move::reverse(transition))?;
                self.cursor.charge()?;
                tokens
            };
            // A token is hashed, numbered, sorted and compared, and then takes half a word.
            self.budget.spend(4 * tokens.len())?;
            let target = self.intern(&tokens)?;
            if self.len() > self.ways.found() {
                self.ways.reach(self.len(), state, transition);
                self.budget.spend_on_state(tokens.len() / 2)?;
            }
            let bytes = indexed(24) + boxed(label.len());
            let (label, is_new) = self.labels.insert_full(label);
            if is_new {
                self.label_bytes += bytes;
            }
            if self.cursor.game.net().shows_fresh(transition) {
                self.fresh.insert(LabelId(label as u32));
            }
            edges.push(Edge { label: LabelId(label as u32), target, event });
        }
        Ok(())
    }

    fn is_terminated(&mut self, state: State) -> bool {
        self.go_to(state).is_ok()
            && Standstill::of(&*self.cursor.game) == Some(Standstill::Finished)
    }

    fn label(&self, label: LabelId) -> String {
        self.labels[label.0 as usize].clone()
    }

    fn holds_fresh(&self, label: LabelId) -> bool {
        self.fresh.contains(&label)
    }

    fn can_undo(&mut self, state: State, event: Event) -> bool {
        if self.go_to(state).is_err() {
            return false;
        }
        let game = &mut *self.cursor.game;
        let transition = Ready::of(game).transition(game, event);
        transition.is_some_and(|transition| game.net().is_reversible(transition))
    }

    fn print(&self, state: State, room: usize, out: &mut dyn Sink) -> fmt::Result {
        let spelling = Spelling::Within(room, Notation::Ascii);
        self.places_of(state).enumerate().try_for_each(|(position, place)| {
            out.signs(when(position > 0, " "))?;
            out.put(Typeface::Name, &self.cursor.game.net().place_name(place, spelling))
        })
    }
}
