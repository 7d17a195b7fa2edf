//! The states of a process without its history, by the paper's "CCS semantics" (section 2).
//!
//! A state is a normal form. It is stored as a row of cells: the number of its skeleton, and then
//! the local states of its components, packed. A step that keeps the skeleton rewrites a few bits
//! of the row; any other builds the new normal form, at a cost linear in its size.

mod components;

use std::fmt;

use rustc_hash::FxHashMap;

use super::local::{LocalMoves, Then};
use super::normal::{FormItem, LocalState, NormalForms, locals};
use super::skeleton::{Combination, CompiledMove, Skeleton, Surroundings, Taken};
use super::state_space::{Edge, Holder, Observation, Space, StateText};
use crate::base::id::{Id, make_room};
use crate::base::limit::spelled;
use crate::base::search::{Bound, Budget, LabelId, RowHash, Rows, State};
use crate::engine::{Event, Marking, Naming};
use crate::net::{Label, Unfolding};
use crate::rccs::{Outline, outline};
use crate::syntax::term::{Action, Channel, Notation, Print, Sink, Term, TermId, Terms};

/// Compiled skeletons are dropped once they hold this many bytes, and compiled again as needed.
const MOST_COMPILED: usize = 150_000_000;

/// So many targets are looked up together.
const BATCH: usize = 16;

/// How a skeleton is stored: a component, a parallel, or this plus the number of a scope.
const COMPONENT: u32 = 0;
const PAR: u32 = 1;
const FIRST_SCOPE: u32 = 2;

#[derive(Default)]
pub struct Processes {
    pub(super) moves: LocalMoves,
    skeletons: Rows<u32>,
    compiled: FxHashMap<u32, Box<Skeleton>>,
    compiled_bytes: usize,
    states: Rows<u32>,
    /// The width of a packed local state. It is a power of two, so none lies across two cells.
    bits: usize,
    scratch: Scratch,
    /// It pays for all steps, and for the bytes of the states and the skeletons.
    pub(super) budget: Budget,
    may_be_concurrent: bool,
    observation: Observation,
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

/// A state whose moves are known, and not yet their targets. It holds the compiled skeleton until it
/// is [closed](Processes::close).
pub(super) struct OpenState {
    state: State,
    pub skeleton: Box<Skeleton>,
    bytes_before: usize,
    /// It is unpacked only if the skeleton is not compiled, or a move changes it.
    form: Option<Vec<FormItem>>,
    scratch: Scratch,
}

impl OpenState {
    pub fn locals(&self) -> &[LocalState] {
        &self.scratch.locals
    }

    pub fn moves(&self) -> &[Combination] {
        &self.scratch.found
    }

    pub fn event(&self, combination: Combination) -> Event {
        event(self.skeleton.parts_of(combination), &self.scratch.ranks)
    }
}

impl Processes {
    pub fn new(net: &Unfolding, observation: Observation, budget: &Budget) -> Self {
        let terms = net.first_terms().clone();
        let reachable = terms.reachable([net.process()]);
        let is_local = |&&term: &&TermId| matches!(terms[term], Term::Prefix(..) | Term::Sum(_));
        let count = reachable.iter().filter(is_local).count() + terms.placeholders.len();
        let bits = width_for(count);
        let moves = LocalMoves::new(
            NormalForms::new(terms, &reachable, observation),
            net.commits.clone(),
            budget,
        );
        Self {
            moves,
            bits,
            observation,
            budget: budget.part(Budget::EXPLORATION),
            ..Self::default()
        }
    }

    /// With values there is no telling how many local states will come. Once they outgrow their
    /// bits, all states are packed again under their old numbers, which happens at most five times.
    /// It says whether it has.
    fn widen_if_full(&mut self) -> Result<bool, Bound> {
        if self.moves.forms.locals.len() as u64 <= 1 << self.bits {
            return Ok(false);
        }
        self.widen()?;
        Ok(true)
    }

    #[cold]
    fn widen(&mut self) -> Result<(), Bound> {
        let bits = width_for(self.moves.forms.locals.len() - 1);
        // The old rows stand beside the new, which may be so many times as wide.
        let _lease = self.budget.reserve(self.states.bytes() * (bits / self.bits))?;
        let old =
            Self { states: std::mem::take(&mut self.states), bits: self.bits, ..Self::default() };
        let mut row = Vec::new();
        self.bits = bits;
        for state in (0..old.states.len() as u32).map(|number| old.states.get(number)) {
            let count =
                self.skeletons.get(state[0]).iter().filter(|&&code| code == COMPONENT).count();
            self.fill(&mut row, state[0], (0..count).map(|component| old.get(state, component)));
            self.states.intern(&row)?;
        }
        Ok(())
    }

    fn fill(&self, row: &mut Vec<u32>, skeleton: u32, locals: impl Iterator<Item = LocalState>) {
        row.clear();
        row.push(skeleton);
        for (component, local) in locals.enumerate() {
            let (word, ..) = self.slot(component);
            row.resize(word + 1, 0);
            self.set(row, component, local);
        }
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

    fn pack(&mut self, form: &[FormItem]) -> Result<State, Bound> {
        let skeleton = Vec::from_iter(form.iter().map(|item| match item {
            FormItem::Local(_) | FormItem::Pending | FormItem::Finished => COMPONENT,
            FormItem::Par => PAR,
            FormItem::Scope(scope) => FIRST_SCOPE + scope.index() as u32,
        }));
        let known = self.skeletons.len();
        let number = self.skeletons.intern(&skeleton)?;
        // A new skeleton takes half a word an item, and about 50 words once it is compiled.
        let new = if self.skeletons.len() > known { 50 + skeleton.len() / 2 } else { 0 };
        self.budget.spend(form.len())?;
        self.budget.spend_on_table(new + std::mem::take(&mut self.moves.forms.stored))?;
        self.moves.charge()?;
        let mut row = Vec::new();
        self.fill(&mut row, number, locals(form));
        self.intern(RowHash::of(&row), &row)
    }

    /// Makes the moves `taken` in a row, and gives its hash, unless they change the skeleton.
    #[inline]
    fn rewrite(&self, target: &mut [u32], (first, partner): Taken) -> Option<RowHash> {
        // A move alone counts as its own partner here: writing it twice does no harm.
        for moved in [first, partner.unwrap_or(first)] {
            let Then::Local(local) = moved.local.then else { return None };
            self.set(target, moved.component, local);
        }
        Some(RowHash::of(target))
    }

    fn intern(&mut self, hash: RowHash, row: &[u32]) -> Result<State, Bound> {
        let known = self.states.len();
        let number = self.states.intern_hashed(hash, row)? as usize;
        if number == known {
            self.budget.spend_on_state(1 + row.len() / 2)?;
            self.budget.cover(self.states.bytes() + self.skeletons.bytes())?;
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

    /// The normal form of the threads that run in `game`.
    fn state_of(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let mut form = Vec::new();
        let forms = &mut self.moves.forms;
        if let Some(marking) = game.term() {
            for item in outline(marking, |_| true) {
                match item {
                    Outline::Par => form.push(FormItem::Par),
                    Outline::Scope(scope) => {
                        let scope = forms.terms.adopt_scope(&marking.net.terms, scope);
                        form.push(FormItem::Scope(forms.scope(scope)))
                    }
                    Outline::Thread(node) | Outline::Skipped(node) => {
                        let term = forms.terms.adopt(&marking.net.terms, marking.net[node].written);
                        forms.expand(term, &mut form, &mut self.budget)?
                    }
                }
            }
        }
        let form = forms.normalise(&form);
        self.widen_if_full()?;
        self.pack(&form)
    }

    /// The rank of each component's first prefix among all that are ready.
    fn first_ranks(&self, locals: &[LocalState]) -> impl Iterator<Item = u32> {
        locals.iter().scan(0, |next, &local| {
            let rank = *next;
            *next += self.moves.forms.widths[local];
            Some(rank)
        })
    }
}

/// The bits of a packed local state, if this is the largest number of one.
fn width_for(largest: usize) -> usize {
    (largest.max(1).ilog2() as usize + 1).next_power_of_two()
}

/// What becomes of each component that moves. A move alone counts as its own partner.
fn outcomes((first, partner): Taken) -> [(usize, Then); 2] {
    [first, partner.unwrap_or(first)].map(|moved| (moved.component, moved.local.then))
}

fn event((first, partner): Taken, ranks: &[u32]) -> Event {
    let event = |part: &CompiledMove| part.local.event.shifted(ranks[part.component]);
    match partner {
        Some(partner) => event(first).with(event(partner)),
        None => event(first),
    }
}

impl Observation {
    /// τ is 0, and then each channel has so many labels: its input, its output, and seen from inside,
    /// its synchronisation.
    fn labels_per_channel(self) -> u32 {
        if self == Self::Inside { 3 } else { 2 }
    }
}

/// The moves of one state.
impl Processes {
    #[inline]
    pub(super) fn open(&mut self, state: State) -> Result<OpenState, Bound> {
        let mut scratch = std::mem::take(&mut self.scratch);
        let Scratch { row, locals, ranks, found, .. } = &mut scratch;
        self.states.get(state.index() as u32).clone_into(row);
        let mut form = None;
        let (bytes_before, mut skeleton) = match self.compiled.remove(&row[0]) {
            Some(skeleton) => (skeleton.bytes(), skeleton),
            None => {
                let form = form.insert(self.unpack(state));
                (0, Box::new(Skeleton::of(form, Surroundings::None, &self.budget)))
            }
        };
        locals.clear();
        locals.extend((0..skeleton.components.len()).map(|component| self.get(row, component)));
        for &local in &*locals {
            if !self.moves.is_known(local) {
                self.learn(local)?;
            }
        }
        ranks.clear();
        ranks.extend(self.first_ranks(locals));
        skeleton.combine(locals, &mut self.moves, &mut self.budget, found)?;
        if self.widen_if_full()? {
            self.states.get(state.index() as u32).clone_into(row);
        }
        Ok(OpenState { state, skeleton, bytes_before, form, scratch })
    }

    #[inline]
    pub(super) fn close(&mut self, OpenState { skeleton, bytes_before, scratch, .. }: OpenState) {
        self.compiled_bytes += skeleton.bytes() - bytes_before;
        let is_full = self.compiled_bytes > MOST_COMPILED;
        if is_full {
            self.compiled = FxHashMap::default();
            self.compiled_bytes = 0;
        }
        // One that has grown with each new local state goes too, or it would grow without end.
        if !is_full || bytes_before == 0 {
            self.compiled.insert(scratch.row[0], skeleton);
        }
        self.scratch = scratch;
    }

    /// Where one move leads.
    pub(super) fn target(
        &mut self,
        open: &mut OpenState,
        combination: Combination,
    ) -> Result<State, Bound> {
        let OpenState { state, skeleton, form, scratch: Scratch { row, targets, .. }, .. } = open;
        let taken = skeleton.parts_of(combination);
        row.clone_into(targets);
        match self.rewrite(targets, taken) {
            Some(hash) => self.intern(hash, targets),
            None => self.rebuilt(form.get_or_insert_with(|| self.unpack(*state)), taken),
        }
    }

    /// The target of a move that changes the skeleton.
    fn rebuilt(&mut self, form: &[FormItem], taken: Taken) -> Result<State, Bound> {
        let next = self.moves.after(form, &outcomes(taken))?;
        self.pack(&next)
    }

    #[inline]
    pub(super) fn label_id(&self, action: Action, taken: Taken, skeleton: &Skeleton) -> LabelId {
        let (channel, kind) = match action {
            Action::In(channel) | Action::Plain(channel) => (Some(channel), 1),
            Action::Out(channel) => (Some(channel), 2),
            Action::Tau if self.observation == Observation::Outside => (None, 0),
            Action::Tau => (skeleton.channel(taken, &self.moves), 3),
        };
        let first =
            |channel: Channel| self.observation.labels_per_channel() * channel.index() as u32;
        channel.map_or(LabelId::TAU, |channel| LabelId(first(channel) + kind))
    }
}

impl Space for Processes {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// It costs the search no steps.
    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let left = self.budget.steps_left();
        self.budget.grant(Budget::EXPLORATION);
        let state = self.state_of(game);
        self.budget.grant(left);
        state
    }

    /// A move that keeps the skeleton is written into a copy of the row, and looked up. So it costs
    /// one hash of the row, and allocates nothing unless the state is new.
    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        let mut open = self.open(state)?;
        let OpenState { skeleton, form, scratch, .. } = &mut open;
        let Scratch { row, ranks, found, targets, hashes, .. } = scratch;
        self.may_be_concurrent = self.may_be_concurrent || !skeleton.share_a_component(found);
        self.budget.spend(found.len() * (row.len() / 8))?;
        make_room(edges, found.len());
        for batch in found.chunks(BATCH) {
            targets.resize(batch.len() * row.len(), 0);
            for (&combination, target) in batch.iter().zip(targets.chunks_exact_mut(row.len())) {
                target.copy_from_slice(row);
                hashes.push(self.rewrite(target, skeleton.parts_of(combination)));
            }
            self.states.read_ahead(hashes.iter().flatten().copied());
            let rewritten = hashes.drain(..).zip(targets.chunks_exact(row.len()));
            for (&combination, (hash, target)) in batch.iter().zip(rewritten) {
                let taken = skeleton.parts_of(combination);
                let target = match hash {
                    Some(hash) => self.intern(hash, target)?,
                    None => self.rebuilt(form.get_or_insert_with(|| self.unpack(state)), taken)?,
                };
                let label = self.label_id(combination.action, taken, skeleton);
                edges.push(Edge { label, target, event: event(taken, ranks) });
            }
        }
        self.close(open);
        Ok(())
    }

    fn may_be_concurrent(&self) -> bool {
        self.may_be_concurrent
    }

    /// Finished components are dropped, so a process that has finished has none.
    fn is_terminated(&mut self, state: State) -> bool {
        self.states.get(state.index() as u32).len() == 1
    }

    fn label(&self, LabelId(number): LabelId) -> String {
        let Some(number) = number.checked_sub(1) else { return Label::Tau.to_string() };
        let (terms, each) = (&self.moves.forms.terms, self.observation.labels_per_channel());
        let name = &terms.channels[Channel::new((number / each) as usize)];
        [Label::In, Label::Out, Label::Sync][(number % each) as usize](name).to_string()
    }

    fn can_undo(&mut self, _: State, _: Event) -> bool {
        false
    }

    fn each_holder(&self, state: State, visit: &mut dyn FnMut(Holder, usize)) {
        for local in locals(&self.unpack(state)) {
            visit(Holder::Body(self.moves.forms.locals[local]), 1);
        }
    }

    fn calls(&mut self) -> Option<(&mut Terms, &[TermId])> {
        Some(self.moves.forms.calls())
    }

    fn print(&self, state: State, _: usize, out: &mut dyn Sink) -> fmt::Result {
        self.moves.forms.text(&self.unpack(state), Naming::Components).print(out)
    }

    fn print_restriction(&self, state: State, out: &mut dyn Sink) -> fmt::Result {
        self.moves.forms.write_restriction(&self.unpack(state), out)
    }

    fn text(&self, state: State) -> Option<StateText> {
        let form = self.unpack(state);
        let roots = locals(&form).map(|local| self.moves.forms.written(local));
        let definitions = self.moves.forms.terms.print(Notation::Ascii).definitions(roots, [], []);
        Some(StateText {
            definitions,
            term: spelled(self.moves.forms.text(&form, Naming::Exact)).ok()?,
        })
    }
}
