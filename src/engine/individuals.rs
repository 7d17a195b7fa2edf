//! Tokens as individuals: each knows the event that made it.
//!
//! The batches of a place are those that the done events gave, less what the done events took. An
//! event can be undone while all the tokens that it made are still there, that is, while no done
//! event has taken one. A firing costs its arcs, and a logarithm of the batches in a place.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IndexSet, Table};
use crate::net::{Batch, Move, Net, NetEvent, Node, Occurrences, Place, Transition};

/// When an event fired, by a count that only goes up. Initial tokens are from the time 0.
type Time = u64;

#[derive(Clone, Debug, Default)]
struct EventState {
    /// 0 unless it is done.
    fired: Time,
    /// The done events that took its tokens.
    consequences: Vec<Transition>,
    /// Of a first copy: each copy below this number is done, or is in `free_copies`.
    copies: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Individuals {
    /// The batches of each place, by the time of their makers. None is empty.
    held: FxHashMap<Place, BTreeMap<Time, Batch>>,
    events: Table<Node, EventState>,
    /// A first copy, and the number of a copy that is not done though a later one may be.
    free_copies: BTreeSet<(Transition, i64)>,
    now: Time,
    /// The done events that are reversible, and have no consequences.
    pub undoable: IndexSet<Transition>,
}

impl Individuals {
    pub fn initial(net: &Occurrences) -> Self {
        let mut tokens = Self::default();
        for &(place, count) in &net.folded.initial {
            tokens.put(Batch { place, maker: None, count });
        }
        for place in net.folded.transitions().filter_map(|origin| net.own_place(origin)) {
            tokens.put(Batch { place, maker: None, count: 1 });
        }
        tokens
    }

    /// The tokens of a place, the oldest first.
    pub fn batches(&self, place: Place) -> impl DoubleEndedIterator<Item = Batch> {
        self.held.get(&place).into_iter().flat_map(|batches| batches.values().copied())
    }

    /// All that is left of the batch that `part` belongs to.
    pub fn held(&self, part: Batch) -> Option<Batch> {
        let held = self.held.get(&part.place)?.get(&self.time(part.maker))?;
        (held.maker == part.maker).then_some(*held)
    }

    fn is_done(&self, event: Transition) -> bool {
        self.time(Some(event)) > 0
    }

    pub fn consequences(&self, event: Transition) -> &[Transition] {
        self.events.get(event.first()).map_or(&[], |state| &state.consequences)
    }

    /// Whether the event is not done, and the very tokens that it takes are there.
    pub fn enables(&self, net: &Occurrences, event: Transition) -> bool {
        let is_there =
            |&wanted: &Batch| self.held(wanted).is_some_and(|held| held.count >= wanted.count);
        !self.is_done(event)
            && net.occurrence(event).is_some_and(|occurrence| occurrence.takes.iter().all(is_there))
    }

    /// The event of `origin` that takes these tokens now: the first copy that is not done.
    pub fn event(
        &self,
        net: &Occurrences,
        origin: Transition,
        mut takes: Vec<Batch>,
    ) -> Transition {
        takes.sort_unstable();
        let occurrence = NetEvent { origin, takes: takes.into(), copy: 0 };
        let first = net.event(occurrence.clone());
        if !self.is_done(first) {
            return first;
        }
        let free = self.free_copies.range((first, 0)..(first, i64::MAX)).next();
        let copy = free.map_or(self.events[first.first()].copies, |&(_, copy)| copy);
        net.event(NetEvent { copy, ..occurrence })
    }

    /// At most so many of the ways in which an enabled transition can take its tokens, those with
    /// the oldest first.
    pub fn ways(&self, net: &Occurrences, origin: Transition, most: usize) -> Vec<Vec<Batch>> {
        let mut ways = vec![Vec::new()];
        for (place, weight) in net.inputs(Move::forward(origin)) {
            let batches = self.batches(place).take((weight as usize).saturating_add(most));
            let choices = selections(&Vec::from_iter(batches), weight, most);
            if let [only] = &choices[..] {
                for way in &mut ways {
                    way.extend(only);
                }
                continue;
            }
            let pairs = ways.iter().flat_map(|way| choices.iter().map(move |more| (way, more)));
            ways = pairs.take(most).map(|(way, more)| [&way[..], more].concat()).collect();
        }
        ways
    }

    /// One way, without listing them: in each place, the tokens from some moment on, and then the
    /// oldest. `below(n)` gives one of `0..n`.
    pub fn any_way(
        &self,
        net: &Occurrences,
        origin: Transition,
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Vec<Batch> {
        let mut way = Vec::new();
        for (place, mut wanted) in net.inputs(Move::forward(origin)) {
            let Some(all) = self.held.get(&place) else { continue };
            let Some((&first, _)) = all.first_key_value() else { continue };
            let Some((&last, _)) = all.last_key_value() else { continue };
            // Each batch gets the moments since the one before it, and the oldest an equal share.
            let is_oldest = below(all.len()) == 0;
            let from =
                if is_oldest { first } else { last - below((last - first) as usize) as Time };
            for (_, &batch) in all.range(from..).chain(all.range(..from)) {
                let count = batch.count.min(wanted);
                way.push(Batch { count, ..batch });
                wanted -= count;
                if wanted == 0 {
                    break;
                }
            }
        }
        way
    }

    pub fn fire(&mut self, net: &Occurrences, event: Transition) {
        let Some(occurrence) = net.occurrence(event) else { return };
        for &batch in occurrence.takes.iter() {
            self.take(batch);
        }
        self.now += 1;
        self.state(event).fired = self.now;
        for batch in made(net, event) {
            self.put(batch);
        }
        for maker in net.makers(event) {
            self.state(maker).consequences.push(event);
            self.undoable.swap_remove(&maker);
        }
        if net.is_reversible(event) {
            self.undoable.insert(event);
        }
        self.use_copy(first_copy(net, event, &occurrence), occurrence.copy);
    }

    /// Notes that this copy of `first` is done. Those that it skips stay free.
    fn use_copy(&mut self, first: Transition, copy: i64) {
        let before = self.state(first).copies;
        self.free_copies.remove(&(first, copy));
        self.free_copies.extend((before..copy).map(|skipped| (first, skipped)));
        self.state(first).copies = before.max(copy + 1);
    }

    pub fn undo(&mut self, net: &Occurrences, event: Transition) {
        let Some(occurrence) = net.occurrence(event) else { return };
        for batch in made(net, event) {
            self.take(batch);
        }
        self.state(event).fired = 0;
        for &batch in occurrence.takes.iter() {
            self.put(batch);
        }
        self.undoable.swap_remove(&event);
        for maker in net.makers(event) {
            let others = &mut self.state(maker).consequences;
            // The latest is the likeliest to be undone.
            if let Some(position) = others.iter().rposition(|&other| other == event) {
                others.swap_remove(position);
            }
            if others.is_empty() && net.is_reversible(maker) {
                self.undoable.insert(maker);
            }
        }
        self.free_copy(first_copy(net, event, &occurrence), occurrence.copy);
    }

    fn free_copy(&mut self, first: Transition, copy: i64) {
        if self.state(first).copies == copy + 1 {
            self.state(first).copies = copy;
        } else {
            self.free_copies.insert((first, copy));
        }
    }

    /// When the maker of a batch fired.
    pub fn time(&self, maker: Option<Transition>) -> Time {
        maker.and_then(|maker| self.events.get(maker.first())).map_or(0, |state| state.fired)
    }

    fn state(&mut self, event: Transition) -> &mut EventState {
        self.events.grow(event.first().index() + 1);
        &mut self.events[event.first()]
    }

    fn put(&mut self, batch: Batch) {
        let time = self.time(batch.maker);
        let held = self.held.entry(batch.place).or_default().entry(time);
        held.and_modify(|held| held.count += batch.count).or_insert(batch);
    }

    fn take(&mut self, batch: Batch) {
        let time = self.time(batch.maker);
        let all = self.held.entry(batch.place).or_default();
        match all.get_mut(&time) {
            Some(held) if held.count > batch.count => held.count -= batch.count,
            _ => {
                all.remove(&time);
            }
        }
    }
}

/// The tokens that an event gives.
fn made(net: &Occurrences, event: Transition) -> impl Iterator<Item = Batch> {
    let outputs = net.inputs(Move::reverse(net.origin(event)));
    outputs.map(move |(place, count)| Batch { place, maker: Some(event), count })
}

fn first_copy(net: &Occurrences, event: Transition, occurrence: &NetEvent) -> Transition {
    if occurrence.copy == 0 { event } else { net.event(NetEvent { copy: 0, ..occurrence.clone() }) }
}

/// At most so many of the ways to take `weight` tokens from `batches`, as many from the first as
/// can be. The next way gives back one token of the last batch whose successors can make up for it.
fn selections(batches: &[Batch], weight: u32, most: usize) -> Vec<Vec<Batch>> {
    // `left[index]` counts the tokens of the batches from `index` on.
    let mut left = vec![0_u64; batches.len() + 1];
    for (index, batch) in batches.iter().enumerate().rev() {
        left[index] = left[index + 1] + u64::from(batch.count);
    }
    let mut found = Vec::new();
    // Indices of batches, ascending and below `next`, with counts that add up to `weight - wanted`.
    let mut chosen = Vec::<(usize, u32)>::new();
    let (mut next, mut wanted) = (0, weight);
    while found.len() < most && left[next] >= u64::from(wanted) {
        while wanted > 0 {
            let count = wanted.min(batches[next].count);
            chosen.push((next, count));
            next += 1;
            wanted -= count;
        }
        found
            .push(chosen.iter().map(|&(index, count)| Batch { count, ..batches[index] }).collect());
        loop {
            let Some((index, count)) = chosen.pop() else { return found };
            if left[index + 1] > u64::from(wanted) {
                if count > 1 {
                    chosen.push((index, count - 1));
                }
                next = index + 1;
                wanted += 1;
                break;
            }
            wanted += count;
        }
    }
    found
}
