//! The states of a process, without its history, by Milner's rules.
//!
//! A state is stored as the number of its shape, and then its leaves packed into words.

use rustc_hash::FxHashMap;

use super::normal::{Forms, Leaf, Part};
use super::shape::{Firing, LeafMove, Offer, Outcome, Shape, Then};
use super::state_space::{Edge, Space};
use crate::engine::{Event, TokenGame};
use crate::id::{Id, Interner, Table};
use crate::net::Unfolding;
use crate::rccs::{Outline, outline};
use crate::search::{Bound, Fuel, Letter, Rows, State};
use crate::term::{Action, Channel, Notation, Term, TermId};
use crate::text::head;

/// Compiled shapes are dropped once they hold this many offers, and compiled again as needed.
const MOST_COMPILED: usize = 1 << 19;

pub struct Processes {
    forms: Forms,
    /// The constant that each body is known by.
    names: FxHashMap<TermId, TermId>,
    moves: Table<Leaf, Option<Vec<LeafMove>>>,
    /// How many prefixes are ready in each leaf whose moves are known.
    widths: Table<Leaf, u32>,
    outcomes: Interner<Outcome, Vec<Part>>,
    /// The parts of each shape, with nothing in its holes.
    skeletons: Rows<u32>,
    shapes: FxHashMap<u32, Box<Shape>>,
    compiled: usize,
    states: Rows<u64>,
    /// The width of a packed leaf. It is a power of two, so no leaf lies across two words.
    bits: usize,
    fuel: Fuel,
    scratch: (Vec<Leaf>, Vec<u32>, Vec<Firing>, Vec<u64>),
}

impl Processes {
    pub fn new(net: &Unfolding) -> Self {
        let terms = &net.terms;
        let reachable = terms.reachable([net[net.root()].written]);
        let leaves = reachable
            .iter()
            .filter(|&&term| matches!(terms[term], Term::Prefix(..) | Term::Sum(_)))
            .count();
        let constants = reachable.iter().rev().filter(|&&term| terms.as_constant(term).is_some());
        Self {
            forms: Forms::new(terms.clone()),
            names: constants.map(|&constant| (terms.head(constant), constant)).collect(),
            moves: Table::default(),
            widths: Table::default(),
            outcomes: Interner::default(),
            skeletons: Rows::default(),
            shapes: FxHashMap::default(),
            compiled: 0,
            states: Rows::default(),
            bits: (leaves.max(1).ilog2() as usize + 1).next_power_of_two(),
            fuel: Fuel::SEARCH,
            scratch: Default::default(),
        }
    }

    /// The word of a packed state that holds a hole, and how far up.
    fn slot(&self, hole: usize) -> (usize, usize) {
        let offset = hole * self.bits;
        (1 + offset / 64, offset % 64)
    }

    fn set(&self, row: &mut [u64], hole: usize, leaf: Leaf) {
        let (word, shift) = self.slot(hole);
        row[word] = row[word] & !(((1 << self.bits) - 1) << shift) | (leaf.index() as u64) << shift;
    }

    fn leaf(&self, row: &[u64], hole: usize) -> Leaf {
        let (word, shift) = self.slot(hole);
        Leaf::new((row[word] >> shift & ((1 << self.bits) - 1)) as usize)
    }

    fn pack(&mut self, parts: &[Part]) -> Result<State, Bound> {
        self.fuel.burn(parts.len() + 12 * std::mem::take(&mut self.forms.stored))?;
        let skeleton = Vec::from_iter(parts.iter().map(|part| match part {
            Part::Leaf(_) | Part::Finished => 0,
            Part::Par => 1,
            Part::Lens(lens) => 2 + lens.index() as u32,
        }));
        let known = self.skeletons.len();
        let mut row = vec![u64::from(self.skeletons.intern(&skeleton)?)];
        if self.skeletons.len() > known {
            // A new shape is kept, and soon compiled.
            self.fuel.burn(600 + 6 * skeleton.len())?;
        }
        for (hole, leaf) in leaves(parts).enumerate() {
            row.resize(self.slot(hole).0 + 1, 0);
            self.set(&mut row, hole, leaf);
        }
        self.intern(&row)
    }

    fn intern(&mut self, row: &[u64]) -> Result<State, Bound> {
        let known = self.states.len();
        let number = self.states.intern(row)? as usize;
        if number == known {
            self.fuel.settle(row.len())?;
        }
        Ok(State::new(number))
    }

    fn unpack(&self, state: State) -> Vec<Part> {
        let (row, mut holes) = (self.states.get(state.index() as u32), 0..);
        let parts = self.skeletons.get(row[0] as u32).iter().map(|&code| match code {
            0 => Part::Leaf(self.leaf(row, holes.next().unwrap_or(0))),
            1 => Part::Par,
            lens => Part::Lens(Id::new(lens as usize - 2)),
        });
        parts.collect()
    }

    fn normal(&mut self, term: TermId) -> Result<Vec<Part>, Bound> {
        let mut parts = Vec::new();
        self.forms.expand(term, &mut parts, &mut self.fuel)?;
        Ok(self.forms.normal(&parts))
    }

    /// `parts` after the offers have been taken.
    fn after(&mut self, parts: &[Part], taken: [Option<Offer>; 2]) -> Vec<Part> {
        let (mut next, mut holes) = (Vec::with_capacity(parts.len() + 4), 0..);
        for &part in parts {
            let hole = matches!(part, Part::Leaf(_)).then(|| holes.next()).flatten();
            match taken
                .iter()
                .flatten()
                .find(|offer| Some(offer.hole) == hole)
                .map(|offer| offer.then)
            {
                None => next.push(part),
                Some(Then::Leaf(leaf)) => next.push(Part::Leaf(leaf)),
                Some(Then::Other(outcome)) if self.outcomes[outcome].is_empty() => {
                    next.push(Part::Finished)
                }
                Some(Then::Other(outcome)) => next.extend(&self.outcomes[outcome]),
            }
        }
        self.forms.normal(&next)
    }

    fn is_known(&self, leaf: Leaf) -> bool {
        self.moves.get(leaf).is_some_and(Option::is_some)
    }

    /// Works out the moves of a leaf: first those of the leaves inside its summands.
    fn learn(&mut self, leaf: Leaf) -> Result<(), Bound> {
        let mut pending = vec![leaf];
        while let Some(leaf) = pending.pop() {
            if self.is_known(leaf) {
                continue;
            }
            let (mut targets, mut compound) = (Vec::new(), Vec::new());
            let mut before = 0;
            for summand in self.forms.terms.summands(self.forms.leaves[leaf]) {
                match self.forms.terms[self.forms.terms.head(summand)] {
                    Term::Prefix(action, then) => {
                        targets.push((action, Event::Solo(before), self.normal(then)?))
                    }
                    _ => compound.push((before, self.normal(summand)?)),
                }
                before += self.forms.terms.width(summand).prefixes;
            }
            let unknown = Vec::from_iter(
                compound
                    .iter()
                    .flat_map(|(_, parts)| leaves(parts))
                    .filter(|&inner| !self.is_known(inner)),
            );
            if !unknown.is_empty() {
                pending.extend([leaf].into_iter().chain(unknown));
                continue;
            }
            for (before, parts) in compound {
                let (mut shape, mut firings, mut ranks) =
                    (Shape::of(&parts), Vec::new(), Vec::new());
                let inner = Vec::from_iter(leaves(&parts));
                self.firings(&mut shape, &inner, &mut firings)?;
                self.first_ranks(&inner, &mut ranks);
                for firing in firings {
                    self.fuel.burn(8 * parts.len())?;
                    let taken = offers(&shape, firing);
                    targets.push((
                        firing.0,
                        event(taken, &ranks).shifted(before),
                        self.after(&parts, taken),
                    ));
                }
            }
            let moves = targets.into_iter().map(|(action, event, parts)| {
                let then = match parts[..] {
                    [Part::Leaf(next)] => Then::Leaf(next),
                    _ => Then::Other(self.outcomes.intern(parts)),
                };
                LeafMove { action, event, then }
            });
            let moves = moves.collect();
            self.moves.grow(leaf.index() + 1);
            self.widths.grow(leaf.index() + 1);
            (self.moves[leaf], self.widths[leaf]) = (Some(moves), before);
        }
        Ok(())
    }

    /// The rank of each leaf's first prefix among all that are ready.
    fn first_ranks(&self, leaves: &[Leaf], ranks: &mut Vec<u32>) {
        ranks.clear();
        ranks.extend(
            leaves
                .iter()
                .scan(0, |rank, &leaf| Some(std::mem::replace(rank, *rank + self.widths[leaf]))),
        );
    }

    fn firings(
        &mut self,
        shape: &mut Shape,
        leaves: &[Leaf],
        firings: &mut Vec<Firing>,
    ) -> Result<(), Bound> {
        let moves = |leaf| self.moves[leaf].as_deref().unwrap_or_default();
        shape.firings(leaves, moves, &self.forms, &mut self.fuel, firings)
    }
}

fn leaves(parts: &[Part]) -> impl Iterator<Item = Leaf> {
    parts.iter().filter_map(|part| if let Part::Leaf(leaf) = part { Some(*leaf) } else { None })
}

fn offers(shape: &Shape, (_, first, second): Firing) -> [Option<Offer>; 2] {
    [Some(first), second].map(|number| Some(shape.offers[number? as usize]))
}

fn event(taken: [Option<Offer>; 2], ranks: &[u32]) -> Event {
    let events = taken.iter().flatten().map(|offer| offer.event.shifted(ranks[offer.hole]));
    events.reduce(Event::with).unwrap_or(Event::Solo(0))
}

fn letter(action: Action) -> Letter {
    match action {
        Action::Tau => Letter::TAU,
        Action::In(channel) | Action::Plain(channel) => Letter(2 * channel.index() as u32 + 1),
        Action::Out(channel) => Letter(2 * channel.index() as u32 + 2),
    }
}

impl Space for Processes {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn locate(&mut self, game: &dyn TokenGame) -> Result<State, Bound> {
        // Finding where a run is must not fail for the searches that came before.
        let fuel = std::mem::replace(&mut self.fuel, Fuel::SEARCH);
        let mut parts = Vec::new();
        if let Some(marking) = game.process() {
            for item in outline(marking, |_| true) {
                match item {
                    Outline::Par => parts.push(Part::Par),
                    Outline::Scope(scope) => parts.push(Part::Lens(self.forms.lens(scope))),
                    Outline::Thread(node) | Outline::Skipped(node) => {
                        self.forms.expand(marking.net[node].written, &mut parts, &mut self.fuel)?
                    }
                }
            }
        }
        let normal = self.forms.normal(&parts);
        let state = self.pack(&normal);
        self.fuel = fuel;
        state
    }

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        let (mut leaves, mut ranks, mut firings, mut row) = std::mem::take(&mut self.scratch);
        self.states.get(state.index() as u32).clone_into(&mut row);
        let mut parts = None;
        let mut shape = match self.shapes.remove(&(row[0] as u32)) {
            Some(shape) => shape,
            None => Box::new(Shape::of(parts.insert(self.unpack(state)))),
        };
        leaves.clear();
        leaves.extend((0..shape.hole_count()).map(|hole| self.leaf(&row, hole)));
        for &leaf in &leaves {
            if !self.is_known(leaf) {
                self.learn(leaf)?;
            }
        }
        self.first_ranks(&leaves, &mut ranks);
        let compiled = shape.offers.len();
        self.firings(&mut shape, &leaves, &mut firings)?;
        self.fuel.burn(firings.len() * (row.len() / 4))?;
        for &firing in &firings {
            let taken = offers(&shape, firing);
            let in_place = |offer: &Offer| {
                if let Then::Leaf(leaf) = offer.then { Some((offer.hole, leaf)) } else { None }
            };
            let target = if taken.iter().flatten().all(|offer| in_place(offer).is_some()) {
                taken
                    .iter()
                    .flatten()
                    .filter_map(in_place)
                    .for_each(|(hole, leaf)| self.set(&mut row, hole, leaf));
                let target = self.intern(&row)?;
                taken
                    .iter()
                    .flatten()
                    .for_each(|offer| self.set(&mut row, offer.hole, leaves[offer.hole]));
                target
            } else {
                let parts = parts.get_or_insert_with(|| self.unpack(state));
                let next = self.after(parts, taken);
                self.pack(&next)?
            };
            edges.push(Edge { letter: letter(firing.0), target, event: event(taken, &ranks) });
        }
        self.compiled += shape.offers.len() - compiled;
        if self.compiled > MOST_COMPILED {
            (self.shapes, self.compiled) = Default::default();
        }
        self.shapes.insert(row[0] as u32, shape);
        self.scratch = (leaves, ranks, firings, row);
        Ok(())
    }

    fn refuel(&mut self) {
        self.fuel = Fuel::SEARCH;
    }

    fn is_terminated(&mut self, state: State) -> bool {
        self.states.get(state.index() as u32).len() == 1
    }

    fn label(&self, Letter(number): Letter) -> String {
        let direction = if number % 2 == 1 { Action::In } else { Action::Out };
        let action =
            number.checked_sub(1).map_or(Action::Tau, |n| direction(Channel::new(n as usize / 2)));
        self.forms.terms.print(Notation::Ascii).action(action).to_string()
    }

    fn describe(&self, state: State, room: usize) -> String {
        head(self.forms.text(&self.unpack(state), &self.names), room)
    }
}
