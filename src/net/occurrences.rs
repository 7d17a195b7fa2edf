//! The events of a place/transition net that is run as its unfolding, numbered as they are met.
//!
//! The reading is that of Melgratti, Mezzina and Ulidowski, "Reversing Place Transition Nets"
//! (LMCS, 2020): every token knows the event that made it, and an event is a transition with the
//! very tokens that it takes. The tokens that one event made in one place differ in nothing, so
//! they are kept as one *batch* with a count. A thousand initial tokens then cost as much as one.
//!
//! As a [`Net`], an event has the arcs and the name of its transition. The file's transitions keep
//! their numbers, and events come after them.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::drawn::{Purpose, Termination};
use super::element::{Move, Node, Place, Transition};
use super::explicit::Explicit;
use super::label::Label;
use super::reversible::{KeyPlaces, Net, Places, Spelling};
use crate::base::id::{Id, Interner};

/// Some tokens of one place, which one event made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Batch {
    pub place: Place,
    /// `None` for initial tokens.
    pub maker: Option<Transition>,
    pub count: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NetEvent {
    /// The file's transition.
    pub origin: Transition,
    /// In ascending order. Where tokens have no history, it is empty.
    pub takes: Arc<[Batch]>,
    /// Tells apart the events that take alike from the same batches, counting from 0. Where tokens
    /// have no history, an undo of what never happened counts below 0.
    pub copy: i64,
}

#[derive(Clone, Debug)]
pub struct Occurrences {
    pub folded: Arc<Explicit>,
    /// An event gets its number when it is first looked at, which changes nothing that can be seen.
    /// No borrow outlives a method.
    events: RefCell<Interner<Node, NetEvent>>,
}

impl Occurrences {
    pub fn new(folded: Arc<Explicit>) -> Self {
        Self { folded, events: RefCell::default() }
    }

    pub fn event(&self, occurrence: NetEvent) -> Transition {
        let index = self.events.borrow_mut().intern(occurrence).index();
        Transition::numbered(self.folded.transition_count() + index)
    }

    /// How many events have been met.
    pub fn event_count(&self) -> usize {
        self.events.borrow().len()
    }

    /// How many batches the events take, from the one that was met as number `first`.
    pub fn batches_taken_from(&self, first: usize) -> usize {
        let events = self.events.borrow();
        (first..events.len()).map(|index| events[Node::new(index)].takes.len()).sum()
    }

    /// `None` for a transition of the file.
    pub fn occurrence(&self, event: Transition) -> Option<NetEvent> {
        let index = event.number().checked_sub(self.folded.transition_count())?;
        Some(self.events.borrow()[Node::new(index)].clone())
    }

    /// The events whose tokens `event` takes, each once.
    pub fn makers(&self, event: Transition) -> Vec<Transition> {
        let mut makers = Vec::from_iter(self.each_maker(event));
        makers.sort_unstable();
        makers.dedup();
        makers
    }

    /// The same in any order, and with one as often as it made a batch.
    pub fn each_maker(&self, event: Transition) -> impl Iterator<Item = Transition> {
        let takes = self.occurrence(event).map(|occurrence| occurrence.takes).unwrap_or_default();
        (0..takes.len()).filter_map(move |index| takes[index].maker)
    }

    /// Where a transition without input keeps a token of its own, which it takes and gives. So it
    /// is never concurrent with itself. No file has this place.
    pub fn own_place(&self, origin: Transition) -> Option<Place> {
        let is_source = self.folded.inputs(Move::forward(origin)).is_empty();
        is_source.then(|| Place::numbered(self.folded.place_count() + origin.number()))
    }

    /// Whether the file has this place.
    pub fn is_drawn(&self, place: Place) -> bool {
        place.number() < self.folded.place_count()
    }

    /// What a move of a file's transition takes from each place, its own among them.
    pub fn inputs(&self, step: Move) -> impl Iterator<Item = (Place, u32)> {
        let private_token = self.own_place(step.transition).map(|place| (place, 1));
        self.folded.inputs(step).iter().copied().chain(private_token)
    }

    /// The event that `other`, another copy of this net, calls `event`. That costs its whole past.
    pub fn adopt(&self, other: &Self, event: Transition) -> Option<Transition> {
        // From their events to ours. An event waits on the stack until its makers are known.
        let mut known = FxHashMap::default();
        let mut pending = vec![event];
        while let Some(&next) = pending.last() {
            let makers = other.makers(next);
            if let Some(&maker) = makers.iter().find(|&maker| !known.contains_key(maker)) {
                pending.push(maker);
                continue;
            }
            let theirs = other.occurrence(next)?;
            let ours =
                |batch: &Batch| Batch { maker: batch.maker.map(|maker| known[&maker]), ..*batch };
            let mut takes = Vec::from_iter(theirs.takes.iter().map(ours));
            takes.sort_unstable();
            known.insert(next, self.event(NetEvent { takes: takes.into(), ..theirs }));
            pending.pop();
        }
        known.get(&event).copied()
    }
}

impl Net for Occurrences {
    fn origin(&self, transition: Transition) -> Transition {
        let index = transition.number().checked_sub(self.folded.transition_count());
        index.map_or(transition, |index| self.events.borrow()[Node::new(index)].origin)
    }

    fn preset(&self, transition: Transition) -> Places<'_> {
        self.folded.preset(self.origin(transition))
    }

    fn postset(&self, transition: Transition) -> Places<'_> {
        self.folded.postset(self.origin(transition))
    }

    fn label(&self, transition: Transition) -> Label<'_> {
        self.folded.label(self.origin(transition))
    }

    fn is_reversible(&self, transition: Transition) -> bool {
        self.folded.is_reversible(self.origin(transition))
    }

    /// The histories of the tokens do what key places do.
    fn key_places(&self) -> KeyPlaces {
        self.folded.key_places()
    }

    fn has_producers(&self, place: Place) -> bool {
        self.folded.has_producers(place)
    }

    fn may_be_taken(&self, place: Place) -> bool {
        self.folded.may_be_taken(place)
    }

    fn purpose(&self, place: Place) -> Purpose {
        if matches!(place, Place::Key(_)) { Purpose::Key } else { Purpose::Own }
    }

    fn termination(&self, places: Places) -> Termination<Place> {
        self.folded.termination(places)
    }

    fn transition_name(&self, transition: Transition, spelling: Spelling) -> String {
        self.folded.transition_name(self.origin(transition), spelling)
    }

    /// There are no key places. One that is asked for stands for its event.
    fn place_name(&self, place: Place, spelling: Spelling) -> String {
        match place {
            Place::Key(event) => self.transition_name(event, spelling),
            _ => self.folded.place_name(place, spelling),
        }
    }

    fn name_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize {
        self.folded.name_bytes(places)
    }
}
