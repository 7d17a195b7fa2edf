//! The marking of a place/transition net that is run as its unfolding.
//!
//! It plays the file's own token game, and beside that keeps who made each token. The events on
//! offer are listed only when someone asks, since a few crowded places can give very many. So a
//! step costs the same however long the run is, and an unbounded net can be stepped for ever.

use std::cell::OnceCell;
use std::sync::Arc;

use super::individuals::Individuals;
use super::net_marking::NetMarking;
use super::token_game::TokenGame;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::net::{
    Batch, Direction, Explicit, KeyPlaces, Move, Net, NetEvent, Occurrences, Place, Places,
    Transition, multiset,
};

/// What a marking remembers of how it was reached.
#[derive(Clone, Debug)]
enum Memory {
    Individuals(Individuals),
    /// Only how often each transition has fired, less how often it was undone. An undo then swaps
    /// the arcs, and asks for nothing but tokens. That is the reversal that goes wrong.
    Tally(Vec<i64>),
}

#[derive(Clone, Debug, Default)]
struct Offered {
    /// By the order of the file, and then of the tokens' ages.
    events: IndexSet<Transition>,
    /// The file's transitions that have more ways than are listed.
    crowded: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct UnfoldedMarking {
    pub net: Occurrences,
    /// The count of tokens in each place.
    pub folded: NetMarking,
    memory: Memory,
    /// Forward and in reverse, since the last firing.
    offered: [OnceCell<Offered>; 2],
    /// Whether the arcs alone show that every run ends.
    pub must_end: bool,
}

impl UnfoldedMarking {
    /// How many ways to fire one transition are listed.
    pub const MOST_WAYS: usize = 1_000;

    pub fn initial(net: Explicit) -> Self {
        let must_end = net.must_end();
        let folded = NetMarking::initial(net);
        let net = Occurrences::new(Arc::clone(&folded.net));
        Self { memory: Memory::initial(&net), net, folded, offered: Default::default(), must_end }
    }

    /// The tokens with their histories, unless the net is reversed without them.
    pub fn individuals(&self) -> Option<&Individuals> {
        if let Memory::Individuals(tokens) = &self.memory { Some(tokens) } else { None }
    }

    /// The tokens of a place, the oldest first. Without history they are one batch.
    pub fn batches(&self, place: Place) -> Box<dyn DoubleEndedIterator<Item = Batch> + '_> {
        if let Some(tokens) = self.individuals() {
            return Box::new(tokens.batches(place));
        }
        match self.tokens(place) {
            0 => Box::new(std::iter::empty()),
            count => Box::new(std::iter::once(Batch { place, maker: None, count })),
        }
    }

    /// The tokens that `step` takes from the file's places, by place and then by age. An undo takes
    /// those that its event made.
    pub fn taken(&self, step: Move) -> Vec<Batch> {
        let tokens = self.individuals();
        let event = if tokens.is_some() { self.net.occurrence(step.transition) } else { None };
        let maker = event.is_some().then_some(step.transition);
        let mut taken = match event {
            Some(event) if step.direction == Direction::Forward => event.takes.to_vec(),
            _ => {
                let inputs = self.net.inputs(self.fold(step));
                inputs.map(|(place, count)| Batch { place, maker, count }).collect()
            }
        };
        taken.retain(|batch| self.net.is_drawn(batch.place));
        taken.sort_by_key(|batch| (batch.place, tokens.map(|tokens| tokens.time(batch.maker))));
        taken
    }

    /// At most so many of the enabled moves that fold onto `step`, a move of the file's net.
    pub fn ways(&self, step: Move, most: usize) -> Vec<Transition> {
        let origin = step.transition;
        match (&self.memory, step.direction) {
            (Memory::Individuals(tokens), Direction::Reverse) => {
                let undoable = tokens.undoable.iter().copied();
                undoable.filter(|&event| self.net.origin(event) == origin).take(most).collect()
            }
            _ if !self.folded.is_enabled(step) => Vec::new(),
            (Memory::Individuals(tokens), Direction::Forward) => {
                let ways = tokens.ways(&self.net, origin, most).into_iter();
                ways.map(|takes| tokens.event(&self.net, origin, takes)).collect()
            }
            (Memory::Tally(fired), direction) => {
                let count = fired[origin.number()];
                let copy = if direction == Direction::Forward { count } else { count - 1 };
                vec![self.net.event(NetEvent { origin, takes: Arc::default(), copy })]
            }
        }
    }

    /// The event in which `origin` takes exactly these tokens from the file's places, if it can
    /// now.
    pub fn taking(&self, origin: Transition, mut takes: Vec<Batch>) -> Option<Transition> {
        let tokens = self.individuals()?;
        if let Some(place) = self.net.own_place(origin) {
            takes.extend(tokens.batches(place).next());
        }
        takes.sort_unstable();
        let is_repeated =
            |two: &[Batch]| (two[0].place, two[0].maker) == (two[1].place, two[1].maker);
        let counts = multiset(takes.iter().map(|batch| (batch.place, batch.count)).collect());
        let inputs = self.net.inputs(Move::forward(origin));
        if takes.windows(2).any(is_repeated) || !counts.into_iter().eq(inputs) {
            return None;
        }
        let event = tokens.event(&self.net, origin, takes);
        tokens.enables(&self.net, event).then_some(event)
    }

    /// The file's transitions that can fire in more ways than [`TokenGame::enabled`] lists.
    pub fn crowded(&self) -> &[Transition] {
        &self.offered(Direction::Forward).crowded
    }

    /// The move of the file's net that `step` is an occurrence of.
    pub fn fold(&self, step: Move) -> Move {
        Move { transition: self.net.origin(step.transition), ..step }
    }

    fn offered(&self, direction: Direction) -> &Offered {
        self.offered[direction as usize].get_or_init(|| {
            let mut origins = Vec::from_iter(self.folded.enabled(direction).iter().copied());
            origins.sort_unstable();
            let mut offered = Offered::default();
            for transition in origins {
                let ways = self.ways(Move { transition, direction }, Self::MOST_WAYS + 1);
                if ways.len() > Self::MOST_WAYS {
                    offered.crowded.push(transition);
                }
                offered.events.extend(ways.into_iter().take(Self::MOST_WAYS));
            }
            offered
        })
    }
}

impl Memory {
    fn initial(net: &Occurrences) -> Self {
        match net.key_places() {
            KeyPlaces::Kept => Self::Individuals(Individuals::initial(net)),
            KeyPlaces::Dropped => Self::Tally(vec![0; net.folded.transition_count()]),
        }
    }
}

impl TokenGame for UnfoldedMarking {
    fn net(&self) -> &dyn Net {
        &self.net
    }

    /// Of the events that differ only in which tokens of a batch they take, one stands for all.
    fn enabled(&self, direction: Direction) -> &IndexSet<Transition> {
        match (self.individuals(), direction) {
            (Some(tokens), Direction::Reverse) => &tokens.undoable,
            _ => &self.offered(direction).events,
        }
    }

    fn is_enabled(&self, step: Move) -> bool {
        match (self.individuals(), step.direction) {
            (Some(tokens), Direction::Forward) => tokens.enables(&self.net, step.transition),
            (Some(tokens), Direction::Reverse) => tokens.undoable.contains(&step.transition),
            (None, _) => self.ways(self.fold(step), 1) == [step.transition],
        }
    }

    /// First a transition of the file, and then its tokens. So a crowded place gives a transition
    /// no better chance.
    fn any(
        &self,
        direction: Direction,
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Transition> {
        match (self.individuals(), direction) {
            (Some(tokens), Direction::Forward) => {
                let origin = self.folded.any(direction, below)?;
                Some(tokens.event(&self.net, origin, tokens.any_way(&self.net, origin, below)))
            }
            _ => self.enabled(direction).get_index(below(self.enabled(direction).len())).copied(),
        }
    }

    fn fire(&mut self, step: Move) -> Result<(), Halt> {
        let folded = self.fold(step);
        self.folded.fire(folded)?;
        match (&mut self.memory, step.direction) {
            (Memory::Individuals(tokens), Direction::Forward) => {
                tokens.fire(&self.net, step.transition)
            }
            (Memory::Individuals(tokens), Direction::Reverse) => {
                tokens.undo(&self.net, step.transition)
            }
            (Memory::Tally(fired), Direction::Forward) => fired[folded.transition.number()] += 1,
            (Memory::Tally(fired), Direction::Reverse) => fired[folded.transition.number()] -= 1,
        }
        self.offered = Default::default();
        Ok(())
    }

    fn lots(&mut self) -> &mut IndexSet<Transition> {
        self.folded.lots()
    }

    fn reset(&mut self) {
        self.folded.reset();
        self.memory = Memory::initial(&self.net);
        self.offered = Default::default();
    }

    fn tokens(&self, place: Place) -> u32 {
        self.folded.tokens(place)
    }

    fn marked(&self) -> (Places<'_>, Places<'_>) {
        self.folded.marked()
    }
}
