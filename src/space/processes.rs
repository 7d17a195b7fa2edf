//! The states of a process, without its history, by Milner's rules.
//!
//! A state is stored as the number of its shape, and then its leaves packed into words.

use rustc_hash::FxHashMap;

use super::normal::{FormItem, LocalState, NormalForms};
use super::skeleton::{Combination, CompiledMove, LocalMove, Outcome, Skeleton, Then};
use super::state_space::{Edge, Space};
use crate::engine::{Event, TokenGame};
use crate::id::{Id, Interner, Table};
use crate::net::Unfolding;
use crate::rccs::{Outline, outline};
use crate::search::{Bound, Fuel, LabelId, Rows, State};
use crate::term::{Action, Channel, Notation, Term, TermId};
use crate::text::head;

/// Compiled shapes are dropped once they hold this many offers, and compiled again as needed.
const MOST_COMPILED: usize = 1 << 19;

pub struct Processes {
    forms: NormalForms,
    /// The constant that each body is known by.
    names: FxHashMap<TermId, TermId>,
    moves: Table<LocalState, Option<Vec<LocalMove>>>,
    /// How many prefixes are ready in each leaf whose moves are known.
    widths: Table<LocalState, u32>,
    outcomes: Interner<Outcome, Vec<FormItem>>,
    /// The parts of each shape, with nothing in its components.
    skeletons: Rows<u32>,
    shapes: FxHashMap<u32, Box<Skeleton>>,
    compiled: usize,
    states: Rows<u64>,
    /// The width of a packed leaf. It is a power of two, so no leaf lies across two words.
    bits: usize,
    fuel: Fuel,
    scratch: (Vec<LocalState>, Vec<u32>, Vec<Combination>, Vec<u64>),
}

impl Processes {
    pub fn new(net: &Unfolding) -> Self {
        let terms = &net.terms;
        let reachable = terms.reachable([net[net.root()].written]);
        let locals = reachable
            .iter()
            .filter(|&&term| matches!(terms[term], Term::Prefix(..) | Term::Sum(_)))
            .count();
        let constants = reachable.iter().rev().filter(|&&term| terms.as_constant(term).is_some());
        Self {
            forms: NormalForms::new(terms.clone()),
            names: constants.map(|&constant| (terms.head(constant), constant)).collect(),
            moves: Table::default(),
            widths: Table::default(),
            outcomes: Interner::default(),
            skeletons: Rows::default(),
            shapes: FxHashMap::default(),
            compiled: 0,
            states: Rows::default(),
            bits: (locals.max(1).ilog2() as usize + 1).next_power_of_two(),
            fuel: Fuel::SEARCH,
            scratch: Default::default(),
        }
    }

    /// The word of a packed state that holds a component, and how far up.
    fn slot(&self, component: usize) -> (usize, usize) {
        let offset = component * self.bits;
        (1 + offset / 64, offset % 64)
    }

    fn set(&self, row: &mut [u64], component: usize, local: LocalState) {
        let (word, shift) = self.slot(component);
        row[word] =
            row[word] & !(((1 << self.bits) - 1) << shift) | (local.index() as u64) << shift;
    }

    fn local(&self, row: &[u64], component: usize) -> LocalState {
        let (word, shift) = self.slot(component);
        LocalState::new((row[word] >> shift & ((1 << self.bits) - 1)) as usize)
    }

    fn pack(&mut self, parts: &[FormItem]) -> Result<State, Bound> {
        self.fuel.burn(parts.len() + 12 * std::mem::take(&mut self.forms.stored))?;
        let skeleton = Vec::from_iter(parts.iter().map(|part| match part {
            FormItem::LocalState(_) | FormItem::Finished => 0,
            FormItem::Par => 1,
            FormItem::MergedScope(merged) => 2 + merged.index() as u32,
        }));
        let known = self.skeletons.len();
        let mut row = vec![u64::from(self.skeletons.intern(&skeleton)?)];
        if self.skeletons.len() > known {
            // A new shape is kept, and soon compiled.
            self.fuel.burn(600 + 6 * skeleton.len())?;
        }
        for (component, local) in locals(parts).enumerate() {
            row.resize(self.slot(component).0 + 1, 0);
            self.set(&mut row, component, local);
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

    fn unpack(&self, state: State) -> Vec<FormItem> {
        let (row, mut components) = (self.states.get(state.index() as u32), 0..);
        let parts = self.skeletons.get(row[0] as u32).iter().map(|&code| match code {
            0 => FormItem::LocalState(self.local(row, components.next().unwrap_or(0))),
            1 => FormItem::Par,
            merged => FormItem::MergedScope(Id::new(merged as usize - 2)),
        });
        parts.collect()
    }

    fn normal(&mut self, term: TermId) -> Result<Vec<FormItem>, Bound> {
        let mut parts = Vec::new();
        self.forms.expand(term, &mut parts, &mut self.fuel)?;
        Ok(self.forms.normal(&parts))
    }

    /// `parts` after the offers have been taken.
    fn after(&mut self, parts: &[FormItem], taken: [Option<CompiledMove>; 2]) -> Vec<FormItem> {
        let (mut next, mut components) = (Vec::with_capacity(parts.len() + 4), 0..);
        for &part in parts {
            let component =
                matches!(part, FormItem::LocalState(_)).then(|| components.next()).flatten();
            match taken
                .iter()
                .flatten()
                .find(|offer| Some(offer.component) == component)
                .map(|offer| offer.then)
            {
                None => next.push(part),
                Some(Then::LocalState(local)) => next.push(FormItem::LocalState(local)),
                Some(Then::Other(outcome)) if self.outcomes[outcome].is_empty() => {
                    next.push(FormItem::Finished)
                }
                Some(Then::Other(outcome)) => next.extend(&self.outcomes[outcome]),
            }
        }
        self.forms.normal(&next)
    }

    fn is_known(&self, local: LocalState) -> bool {
        self.moves.get(local).is_some_and(Option::is_some)
    }

    /// Works out the moves of a leaf: first those of the leaves inside its summands.
    fn learn(&mut self, local: LocalState) -> Result<(), Bound> {
        let mut pending = vec![local];
        while let Some(local) = pending.pop() {
            if self.is_known(local) {
                continue;
            }
            let (mut targets, mut compound) = (Vec::new(), Vec::new());
            let mut before = 0;
            for summand in self.forms.terms.summands(self.forms.locals[local]) {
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
                    .flat_map(|(_, parts)| locals(parts))
                    .filter(|&inner| !self.is_known(inner)),
            );
            if !unknown.is_empty() {
                pending.extend([local].into_iter().chain(unknown));
                continue;
            }
            for (before, parts) in compound {
                let (mut shape, mut firings, mut ranks) =
                    (Skeleton::of(&parts), Vec::new(), Vec::new());
                let inner = Vec::from_iter(locals(&parts));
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
                    [FormItem::LocalState(next)] => Then::LocalState(next),
                    _ => Then::Other(self.outcomes.intern(parts)),
                };
                LocalMove { action, event, then }
            });
            let moves = moves.collect();
            self.moves.grow(local.index() + 1);
            self.widths.grow(local.index() + 1);
            (self.moves[local], self.widths[local]) = (Some(moves), before);
        }
        Ok(())
    }

    /// The rank of each leaf's first prefix among all that are ready.
    fn first_ranks(&self, locals: &[LocalState], ranks: &mut Vec<u32>) {
        ranks.clear();
        ranks.extend(
            locals
                .iter()
                .scan(0, |rank, &local| Some(std::mem::replace(rank, *rank + self.widths[local]))),
        );
    }

    fn firings(
        &mut self,
        shape: &mut Skeleton,
        locals: &[LocalState],
        firings: &mut Vec<Combination>,
    ) -> Result<(), Bound> {
        let moves = |local| self.moves[local].as_deref().unwrap_or_default();
        shape.firings(locals, moves, &self.forms, &mut self.fuel, firings)
    }
}

fn locals(parts: &[FormItem]) -> impl Iterator<Item = LocalState> {
    parts
        .iter()
        .filter_map(|part| if let FormItem::LocalState(local) = part { Some(*local) } else { None })
}

fn offers(shape: &Skeleton, (_, first, second): Combination) -> [Option<CompiledMove>; 2] {
    [Some(first), second].map(|number| Some(shape.offers[number? as usize]))
}

fn event(taken: [Option<CompiledMove>; 2], ranks: &[u32]) -> Event {
    let events = taken.iter().flatten().map(|offer| offer.event.shifted(ranks[offer.component]));
    events.reduce(Event::with).unwrap_or(Event::Solo(0))
}

fn letter(action: Action) -> LabelId {
    match action {
        Action::Tau => LabelId::TAU,
        Action::In(channel) | Action::Plain(channel) => LabelId(2 * channel.index() as u32 + 1),
        Action::Out(channel) => LabelId(2 * channel.index() as u32 + 2),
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
                    Outline::Par => parts.push(FormItem::Par),
                    Outline::Scope(scope) => {
                        parts.push(FormItem::MergedScope(self.forms.merged(scope)))
                    }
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
        let (mut locals, mut ranks, mut firings, mut row) = std::mem::take(&mut self.scratch);
        self.states.get(state.index() as u32).clone_into(&mut row);
        let mut parts = None;
        let mut shape = match self.shapes.remove(&(row[0] as u32)) {
            Some(shape) => shape,
            None => Box::new(Skeleton::of(parts.insert(self.unpack(state)))),
        };
        locals.clear();
        locals.extend((0..shape.component_count()).map(|component| self.local(&row, component)));
        for &local in &locals {
            if !self.is_known(local) {
                self.learn(local)?;
            }
        }
        self.first_ranks(&locals, &mut ranks);
        let compiled = shape.offers.len();
        self.firings(&mut shape, &locals, &mut firings)?;
        self.fuel.burn(firings.len() * (row.len() / 4))?;
        for &firing in &firings {
            let taken = offers(&shape, firing);
            let in_place = |offer: &CompiledMove| {
                if let Then::LocalState(local) = offer.then {
                    Some((offer.component, local))
                } else {
                    None
                }
            };
            let target = if taken.iter().flatten().all(|offer| in_place(offer).is_some()) {
                taken
                    .iter()
                    .flatten()
                    .filter_map(in_place)
                    .for_each(|(component, local)| self.set(&mut row, component, local));
                let target = self.intern(&row)?;
                taken
                    .iter()
                    .flatten()
                    .for_each(|offer| self.set(&mut row, offer.component, locals[offer.component]));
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
        self.scratch = (locals, ranks, firings, row);
        Ok(())
    }

    fn refuel(&mut self) {
        self.fuel = Fuel::SEARCH;
    }

    fn is_terminated(&mut self, state: State) -> bool {
        self.states.get(state.index() as u32).len() == 1
    }

    fn label(&self, LabelId(number): LabelId) -> String {
        let direction = if number % 2 == 1 { Action::In } else { Action::Out };
        let action =
            number.checked_sub(1).map_or(Action::Tau, |n| direction(Channel::new(n as usize / 2)));
        self.forms.terms.print(Notation::Ascii).action(action).to_string()
    }

    fn describe(&self, state: State, room: usize) -> String {
        head(self.forms.text(&self.unpack(state), &self.names), room)
    }
}
