//! The states of a process, without its history: the paper's definition "CCS semantics" (section
//! 2).
//!
//! A state is a normal form. It is stored as a row of cells: the number of its skeleton, and then
//! the local states of its components, packed. A step that keeps the skeleton rewrites a few bits
//! of the row; any other builds the new normal form, at a cost linear in its size.

use std::fmt;

use rustc_hash::FxHashMap;

use super::normal::{FormItem, LocalState, NormalForms};
use super::skeleton::{
    Combination, CompiledMove, LocalMove, LocalMoves, Outcome, Skeleton, Taken, Then,
};
use super::state_space::{Edge, Space, StateText};
use crate::engine::{Event, Marking, Naming};
use crate::id::{Id, Interner};
use crate::limit::spelled;
use crate::net::Unfolding;
use crate::rccs::{Outline, outline};
use crate::search::{Bound, Budget, LabelId, RowHash, Rows, State};
use crate::term::{Action, Channel, Notation, Print, Sink, Term, TermId};

/// Compiled skeletons are dropped once they hold this many moves, and compiled again as needed.
const MOST_COMPILED: usize = 1 << 19;

/// So many targets are looked up together.
const BATCH: usize = 16;

/// How a skeleton is stored: a component, a parallel, or this plus the number of a scope.
const COMPONENT: u32 = 0;
const PAR: u32 = 1;
const FIRST_SCOPE: u32 = 2;

#[derive(Default)]
pub struct Processes {
    forms: NormalForms,
    moves: LocalMoves,
    outcomes: Interner<Outcome, Vec<FormItem>>,
    skeletons: Rows<u32>,
    compiled: FxHashMap<u32, Box<Skeleton>>,
    compiled_moves: usize,
    states: Rows<u32>,
    /// The width of a packed local state. It is a power of two, so none lies across two cells.
    bits: usize,
    scratch: Scratch,
}

/// What expanding a state needs. It is kept from one to the next, to spare the allocations.
#[derive(Default)]
struct Scratch {
    row: Vec<u32>,
    locals: Vec<LocalState>,
    ranks: Vec<u32>,
    found: Vec<Combination>,
    /// For each move of a batch, its target's row, and the hash of that if it keeps the skeleton.
    targets: Vec<u32>,
    hashes: Vec<Option<RowHash>>,
}

impl Processes {
    pub fn new(net: &Unfolding) -> Self {
        let reachable = net.terms.reachable([net.process()]);
        let is_local =
            |&&term: &&TermId| matches!(net.terms[term], Term::Prefix(..) | Term::Sum(_));
        let count =
            (reachable.iter().filter(is_local).count() + net.terms.placeholders.len()).max(1);
        let bits = (count.ilog2() as usize + 1).next_power_of_two();
        Self { forms: NormalForms::new(net.terms.clone(), &reachable), bits, ..Self::default() }
    }

    /// The cell of a row that holds a component, how far up, and the mask of one local state.
    fn slot(&self, component: usize) -> (usize, usize, u32) {
        let offset = component * self.bits;
        (1 + offset / 32, offset % 32, u32::MAX >> (32 - self.bits))
    }

    fn set(&self, row: &mut [u32], component: usize, local: LocalState) {
        let (word, shift, mask) = self.slot(component);
        row[word] = (row[word] & !(mask << shift)) | ((local.index() as u32) << shift);
    }

    fn get(&self, row: &[u32], component: usize) -> LocalState {
        let (word, shift, mask) = self.slot(component);
        LocalState::new(((row[word] >> shift) & mask) as usize)
    }

    fn pack(&mut self, form: &[FormItem], budget: &mut Budget) -> Result<State, Bound> {
        let skeleton = Vec::from_iter(form.iter().map(|item| match item {
            FormItem::Local(_) | FormItem::Finished => COMPONENT,
            FormItem::Par => PAR,
            FormItem::Scope(scope) => FIRST_SCOPE + scope.index() as u32,
        }));
        let known = self.skeletons.len();
        let mut row = vec![self.skeletons.intern(&skeleton)?];
        // A new skeleton takes half a word an item, and about 50 words once it is compiled.
        let new = if self.skeletons.len() > known { 50 + skeleton.len() / 2 } else { 0 };
        budget.spend(form.len())?;
        budget.table(new + std::mem::take(&mut self.forms.stored))?;
        for (component, local) in locals(form).enumerate() {
            row.resize(self.slot(component).0 + 1, 0);
            self.set(&mut row, component, local);
        }
        self.intern(RowHash::of(&row), &row, budget)
    }

    /// Makes the moves `taken` in a row, and gives its hash, unless they change the skeleton.
    #[inline]
    fn rewrite(&self, target: &mut [u32], (own, partner): Taken) -> Option<RowHash> {
        // A move alone counts as its own partner here: writing it twice does no harm.
        for moved in [own, partner.unwrap_or(own)] {
            let Then::Local(local) = moved.local.then else { return None };
            self.set(target, moved.component, local);
        }
        Some(RowHash::of(target))
    }

    fn intern(&mut self, hash: RowHash, row: &[u32], budget: &mut Budget) -> Result<State, Bound> {
        let known = self.states.len();
        let number = self.states.intern_hashed(hash, row)? as usize;
        if number == known {
            budget.state(1 + row.len() / 2)?;
        }
        Ok(State::new(number))
    }

    fn unpack(&self, state: State) -> Vec<FormItem> {
        let (row, mut components) = (self.states.get(state.index() as u32), 0..);
        let items = self.skeletons.get(row[0]).iter().map(|&code| match code {
            COMPONENT => FormItem::Local(self.get(row, components.next().unwrap_or(0))),
            PAR => FormItem::Par,
            scope => FormItem::Scope(Id::new((scope - FIRST_SCOPE) as usize)),
        });
        items.collect()
    }

    /// The normal form that `form` has after the moves `taken`.
    fn after(&mut self, form: &[FormItem], (own, partner): Taken) -> Vec<FormItem> {
        let (mut next, mut components) = (Vec::with_capacity(form.len() + 4), 0..);
        for &item in form {
            let component = matches!(item, FormItem::Local(_)).then(|| components.next()).flatten();
            let moved =
                [own].into_iter().chain(partner).find(|own| Some(own.component) == component);
            match moved.map(|own| own.local.then) {
                None => next.push(item),
                Some(Then::Local(local)) => next.push(FormItem::Local(local)),
                Some(Then::Other(outcome)) if self.outcomes[outcome].is_empty() => {
                    next.push(FormItem::Finished)
                }
                Some(Then::Other(outcome)) => next.extend(&self.outcomes[outcome]),
            }
        }
        self.forms.normalise(&next)
    }

    fn is_known(&self, local: LocalState) -> bool {
        self.moves.get(local).is_some_and(Option::is_some)
    }

    /// Works out the moves of a local state: rule (act) for each summand that is a prefix, and for
    /// any other summand the moves of its own normal form. Those need the moves of the local
    /// states inside it, so `local` waits on the stack for them. Guardedness makes that end.
    fn learn(&mut self, local: LocalState, budget: &mut Budget) -> Result<(), Bound> {
        let mut pending = vec![local];
        while let Some(local) = pending.pop() {
            if self.is_known(local) {
                continue;
            }
            let (mut targets, mut compound, mut before) = (Vec::new(), Vec::new(), 0);
            for summand in self.forms.terms.summands(self.forms.locals[local]) {
                match self.forms.terms[self.forms.terms.head(summand)] {
                    Term::Prefix(action, then) => {
                        targets.push((action, Event::Solo(before), self.forms.of(then, budget)?))
                    }
                    Term::Constant(_) => {}
                    _ => compound.push((before, self.forms.of(summand, budget)?)),
                }
                before += self.forms.terms.width(summand).prefixes;
            }
            let inner = compound.iter().flat_map(|(_, form)| locals(form));
            let unknown = Vec::from_iter(inner.filter(|&inner| !self.is_known(inner)));
            if !unknown.is_empty() {
                pending.extend([local].into_iter().chain(unknown));
                continue;
            }
            for (before, form) in compound {
                let (mut skeleton, inner) = (Skeleton::of(&form), Vec::from_iter(locals(&form)));
                let (mut found, ranks) = (Vec::new(), Vec::from_iter(self.first_ranks(&inner)));
                skeleton.combine(&inner, &self.moves, &self.forms, budget, &mut found)?;
                for combination in found {
                    budget.table(form.len())?;
                    let taken = skeleton.parts_of(combination);
                    let event = event(taken, &ranks).shifted(before);
                    targets.push((combination.0, event, self.after(&form, taken)));
                }
            }
            let moves = targets.into_iter().map(|(action, event, form)| match form[..] {
                [FormItem::Local(next)] => LocalMove { action, event, then: Then::Local(next) },
                _ => LocalMove { action, event, then: Then::Other(self.outcomes.intern(form)) },
            });
            self.moves.grow(local.index() + 1);
            self.moves[local] = Some(moves.collect());
        }
        Ok(())
    }

    /// The rank of each component's first prefix among all that are ready.
    fn first_ranks(&self, locals: &[LocalState]) -> impl Iterator<Item = u32> {
        locals
            .iter()
            .scan(0, |rank, &local| Some(std::mem::replace(rank, *rank + self.forms.widths[local])))
    }
}

fn locals(form: &[FormItem]) -> impl Iterator<Item = LocalState> {
    form.iter()
        .filter_map(|item| if let FormItem::Local(local) = item { Some(*local) } else { None })
}

fn event((own, partner): Taken, ranks: &[u32]) -> Event {
    let event = |part: &CompiledMove| part.local.event.shifted(ranks[part.component]);
    partner.map_or(event(own), |partner| event(own).with(event(partner)))
}

/// τ is 0, and then each channel has two labels: its input, and its output.
fn label_id(action: Action) -> LabelId {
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

    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let (mut form, mut budget) = (Vec::new(), Budget::EXPLORATION);
        if let Some(marking) = game.process() {
            for item in outline(marking, |_| true) {
                match item {
                    Outline::Par => form.push(FormItem::Par),
                    Outline::Scope(scope) => form.push(FormItem::Scope(self.forms.scope(scope))),
                    Outline::Thread(node) | Outline::Skipped(node) => {
                        self.forms.expand(marking.net[node].written, &mut form, &mut budget)?
                    }
                }
            }
        }
        let form = self.forms.normalise(&form);
        self.pack(&form, &mut budget)
    }

    /// A move that keeps the skeleton is written into a copy of the row, and looked up. So it costs
    /// one hash of the row, and allocates nothing unless the state is new.
    fn successors(
        &mut self,
        state: State,
        edges: &mut Vec<Edge>,
        budget: &mut Budget,
    ) -> Result<(), Bound> {
        let Scratch { mut row, mut locals, mut ranks, mut found, mut targets, mut hashes } =
            std::mem::take(&mut self.scratch);
        self.states.get(state.index() as u32).clone_into(&mut row);
        // The form is unpacked only if the skeleton is not compiled, or a move changes it.
        let mut form = None;
        let mut skeleton = match self.compiled.remove(&row[0]) {
            Some(skeleton) => skeleton,
            None => Box::new(Skeleton::of(form.insert(self.unpack(state)))),
        };
        locals.clear();
        locals.extend((0..skeleton.components.len()).map(|component| self.get(&row, component)));
        for &local in &locals {
            if !self.is_known(local) {
                self.learn(local, budget)?;
            }
        }
        ranks.clear();
        ranks.extend(self.first_ranks(&locals));
        let compiled = skeleton.moves.len();
        skeleton.combine(&locals, &self.moves, &self.forms, budget, &mut found)?;
        budget.spend(found.len() * (row.len() / 8))?;
        for batch in found.chunks(BATCH) {
            targets.resize(batch.len() * row.len(), 0);
            for (&combination, target) in batch.iter().zip(targets.chunks_exact_mut(row.len())) {
                target.copy_from_slice(&row);
                hashes.push(self.rewrite(target, skeleton.parts_of(combination)));
            }
            self.states.read_ahead(hashes.iter().flatten().copied());
            let rewritten = hashes.drain(..).zip(targets.chunks_exact(row.len()));
            for (&combination, (hash, target)) in batch.iter().zip(rewritten) {
                let taken = skeleton.parts_of(combination);
                let target = match hash {
                    Some(hash) => self.intern(hash, target, budget)?,
                    None => {
                        let form = form.get_or_insert_with(|| self.unpack(state));
                        let next = self.after(form, taken);
                        self.pack(&next, budget)?
                    }
                };
                let (label, event) = (label_id(combination.0), event(taken, &ranks));
                edges.push(Edge { label, target, event });
            }
        }
        self.compiled_moves += skeleton.moves.len() - compiled;
        if self.compiled_moves > MOST_COMPILED {
            (self.compiled, self.compiled_moves) = Default::default();
        }
        self.compiled.insert(row[0], skeleton);
        self.scratch = Scratch { row, locals, ranks, found, targets, hashes };
        Ok(())
    }

    /// Finished components are dropped, so a process that has finished has none.
    fn is_terminated(&mut self, state: State) -> bool {
        self.states.get(state.index() as u32).len() == 1
    }

    fn label(&self, LabelId(number): LabelId) -> String {
        let direction = if number % 2 == 1 { Action::In } else { Action::Out };
        let action =
            number.checked_sub(1).map_or(Action::Tau, |n| direction(Channel::new(n as usize / 2)));
        self.forms.terms.print(Notation::Ascii).action(action).to_string()
    }

    fn can_undo(&mut self, _: State, _: Event) -> bool {
        false
    }

    fn print(&self, state: State, _: usize, out: &mut dyn Sink) -> fmt::Result {
        self.forms.text(&self.unpack(state), Naming::Components).print(out)
    }

    fn text(&self, state: State) -> Option<StateText> {
        let form = self.unpack(state);
        let roots = locals(&form).map(|local| self.forms.written(local));
        let definitions = self.forms.terms.print(Notation::Ascii).definitions(roots, []);
        Some(StateText { definitions, term: spelled(self.forms.text(&form, Naming::Exact)).ok()? })
    }
}
