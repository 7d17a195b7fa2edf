//! The parallels and scopes of a state, compiled.
//!
//! Most steps only change the local state of one or two components, and leave the skeleton around
//! them as it is. So what each local state offers as each component, and under which label, is
//! worked out once. The moves of a state are then Milner's rules (the paper's figure "CCS
//! semantics", section 2) with (par-l), (par-r) and (r-res) already applied: only (syn) is left.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::local::{LocalMove, LocalMoves, Then};
use super::normal::{FormItem, LocalState, MergedScope, NormalForms};
use super::offers::OfferTable;
use crate::base::id::{IndexSet, make_room};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, Lease, hashed, indexed};
use crate::syntax::term::{Action, Channel};

/// A local move of one component, with what the scopes around it make of its action.
#[derive(Clone, Copy, Debug)]
pub struct CompiledMove {
    pub component: usize,
    pub local: LocalMove,
    /// Its label, if it can be performed alone.
    pub seen: Option<Action>,
    /// Where its channel ends, and what the action is called there. Only moves whose channels
    /// end together can be partners.
    pub port: usize,
    pub at_port: Action,
    /// Of an output with values: the port of its channel without them, where open inputs wait.
    family_port: Option<u32>,
}

/// What a skeleton is that of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Surroundings {
    /// A state: an open input that no scope hides fires alone, with each value of its range.
    None,
    /// A summand, whose open inputs may yet be restricted further out.
    Unknown,
}

/// A move of the whole state: its label, and the numbers of one compiled move or of two partners.
#[derive(Clone, Copy)]
pub struct Combination {
    pub action: Action,
    first: u32,
    partner: Option<u32>,
}

impl Combination {
    fn synchronisation(output: u32, input: u32) -> Self {
        Self { action: Action::Tau, first: output, partner: Some(input) }
    }
}

/// A compiled move, and that of its partner if it has one.
pub type Taken<'a> = (&'a CompiledMove, Option<&'a CompiledMove>);

/// The number of a scope in a skeleton; `None` is outside them all.
type Inside = Option<usize>;

pub struct Skeleton {
    surroundings: Surroundings,
    /// Each scope, and the one around it, which has a smaller number.
    scopes: Vec<(MergedScope, Inside)>,
    pub components: Vec<Inside>,
    ports: IndexSet<(Inside, Option<Channel>)>,
    compiled: FxHashMap<(u32, LocalState), Range<u32>>,
    /// The entry that each component used last. Neighbouring states share most of them.
    recent: Vec<Option<(LocalState, Range<u32>)>>,
    moves: Vec<CompiledMove>,
    /// For an open input and an output, the instance that takes its values, if the two can meet.
    instances: FxHashMap<(u32, u32), Option<u32>>,
    /// Scratch space for the state at hand: its inputs by port, the ports in use, and its outputs.
    inputs: Vec<Vec<u32>>,
    listening: Vec<usize>,
    outputs: Vec<u32>,
    /// It stays empty unless the process backtracks.
    pub offer_table: OfferTable,
    lease: Lease,
}

impl Skeleton {
    pub fn of(form: &[FormItem], surroundings: Surroundings, budget: &Budget) -> Self {
        let (mut scopes, mut components) = (Vec::new(), Vec::new());
        // For each operand that is still to come, the scope that it is in.
        let mut pending = vec![None];
        for &item in form {
            let inside = pending.pop().flatten();
            match item {
                FormItem::Par => pending.extend([inside, inside]),
                FormItem::Scope(scope) => {
                    pending.push(Some(scopes.len()));
                    scopes.push((scope, inside));
                }
                FormItem::Local(_) | FormItem::Pending | FormItem::Finished => {
                    components.push(inside)
                }
            }
        }
        Self {
            surroundings,
            scopes,
            recent: vec![None; components.len()],
            components,
            ports: IndexSet::default(),
            compiled: FxHashMap::default(),
            moves: Vec::new(),
            instances: FxHashMap::default(),
            inputs: Vec::new(),
            listening: Vec::new(),
            outputs: Vec::new(),
            offer_table: OfferTable::default(),
            lease: budget.lease(),
        }
    }

    /// Its nominal size. Lists that are short have doubled, and each takes a block of its own.
    pub fn bytes(&self) -> usize {
        let spare = 72 * self.moves.len().min(1 << 16);
        let moves = 96 * self.moves.len() + spare + (indexed(24) + 64) * self.ports.len();
        let tables = hashed(16) * (self.compiled.len() + self.instances.len());
        900 + 48 * (self.components.len() + self.scopes.len())
            + moves
            + tables
            + self.offer_table.bytes
    }

    fn add(&mut self, compiled: CompiledMove) -> Result<(), Bound> {
        make_room(&mut self.moves, 1);
        self.moves.push(compiled);
        self.charge()
    }

    pub fn charge(&mut self) -> Result<(), Bound> {
        self.lease.cover(self.bytes())
    }

    /// Puts into `found` all moves of the state whose components are in `locals`. Inputs are
    /// gathered by port, so the cost is that of the local moves and of the pairs on one port.
    pub fn combine(
        &mut self,
        locals: &[LocalState],
        known: &mut LocalMoves,
        budget: &mut Budget,
        found: &mut Vec<Combination>,
    ) -> Result<(), Bound> {
        found.clear();
        self.outputs.clear();
        for port in self.listening.drain(..) {
            self.inputs[port].clear();
        }
        for (component, &local) in locals.iter().enumerate() {
            let numbers = match &self.recent[component] {
                Some((last, numbers)) if *last == local => numbers.clone(),
                _ => {
                    let numbers = match self.compiled.get(&(component as u32, local)) {
                        Some(numbers) => numbers.clone(),
                        None => self.compile(component, local, known, budget)?,
                    };
                    self.recent[component] = Some((local, numbers.clone()));
                    numbers
                }
            };
            for number in numbers {
                let CompiledMove { at_port, seen, port, .. } = self.moves[number as usize];
                if let Some(action) = seen {
                    found.push(Combination { action, first: number, partner: None });
                }
                match at_port {
                    Action::In(_) => {
                        self.inputs[port].push(number);
                        self.listening.push(port);
                    }
                    Action::Out(_) => self.outputs.push(number),
                    Action::Tau | Action::Plain(_) => {}
                }
            }
        }
        for index in 0..self.outputs.len() {
            let output = self.outputs[index];
            let sender = &self.moves[output as usize];
            for &input in &self.inputs[sender.port] {
                if self.meet(sender, &self.moves[input as usize], &known.forms) {
                    found.push(Combination::synchronisation(output, input));
                }
            }
            if let Some(port) = sender.family_port {
                for position in 0..self.inputs[port as usize].len() {
                    let open = self.inputs[port as usize][position];
                    if let Some(input) = self.instance(open, output, known, budget)? {
                        found.push(Combination::synchronisation(output, input));
                    }
                }
            }
            Limit::Enabled.check(found.len())?;
        }
        Ok(())
    }

    /// Whether one component takes part in all of `found`, so that no two are concurrent.
    pub fn share_a_component(&self, found: &[Combination]) -> bool {
        let components = |&combination: &Combination| {
            let (first, partner) = self.parts_of(combination);
            [first.component, partner.unwrap_or(first).component]
        };
        let is_in_all =
            |component| found.iter().all(|other| components(other).contains(&component));
        found.first().is_none_or(|first| components(first).into_iter().any(is_in_all))
    }

    #[inline]
    pub fn parts_of(&self, Combination { first, partner, .. }: Combination) -> Taken<'_> {
        (&self.moves[first as usize], partner.map(|partner| &self.moves[partner as usize]))
    }

    /// The port of the channel of `port` without its values.
    pub fn bare_port(&mut self, port: usize, forms: &NormalForms) -> usize {
        let (inside, channel) = self.ports[port];
        let (bare, _) = self
            .ports
            .insert_full((inside, channel.map(|channel| forms.terms.channels.family(channel))));
        self.inputs.resize(self.ports.len(), Vec::new());
        bare
    }

    pub fn port_count(&self) -> usize {
        self.ports.len()
    }

    /// The moves of one component in one local state.
    #[cold]
    fn compile(
        &mut self,
        component: usize,
        state: LocalState,
        known: &mut LocalMoves,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Bound> {
        let first = self.moves.len() as u32;
        for index in 0..known.of(state).len() {
            let compiled = self.outwards(component, known.of(state)[index], known, budget)?;
            let is_open = matches!(compiled.local.then, Then::Open(_));
            if is_open && compiled.seen.is_some() && self.surroundings == Surroundings::None {
                for instance in known.with_each_value(compiled.local, budget)? {
                    let instance = self.outwards(component, instance, known, budget)?;
                    self.add(instance)?;
                }
            } else {
                self.add(compiled)?;
            }
        }
        self.compiled.insert((component as u32, state), first..self.moves.len() as u32);
        Ok(first..self.moves.len() as u32)
    }

    /// Takes an action outwards, until a scope hides or silences it or none is left.
    pub fn outwards(
        &mut self,
        component: usize,
        local: LocalMove,
        known: &LocalMoves,
        budget: &mut Budget,
    ) -> Result<CompiledMove, Bound> {
        let mut inside = self.components[component];
        let (mut at_port, mut seen) = (local.action, Some(local.action));
        while let Some((scope, outer)) = inside.map(|number| self.scopes[number]) {
            budget.spend(1)?;
            seen = known.forms.through(scope, at_port);
            let Some(renamed) = seen.filter(|&seen| seen != Action::Tau) else { break };
            (inside, at_port) = (outer, renamed);
        }
        let bare = known.forms.terms.bare(at_port);
        let mut port_of = |action: Action| self.ports.insert_full((inside, action.channel())).0;
        let port = port_of(if matches!(local.then, Then::Open(_)) { bare } else { at_port });
        let may_meet_open =
            known.has_open_inputs && bare != at_port && matches!(bare, Action::Out(_));
        let family_port = may_meet_open.then(|| port_of(bare) as u32);
        self.inputs.resize(self.ports.len(), Vec::new());
        budget.spend_on_table(3)?;
        Ok(CompiledMove { component, local, seen, port, at_port, family_port })
    }

    /// The number of the move by which `input`, if it is open, takes what `output` sends.
    #[inline(never)]
    fn instance(
        &mut self,
        input: u32,
        output: u32,
        known: &mut LocalMoves,
        budget: &mut Budget,
    ) -> Result<Option<u32>, Bound> {
        if let Some(&instance) = self.instances.get(&(input, output)) {
            return Ok(instance);
        }
        let [open, sender] = [input, output].map(|number| self.moves[number as usize]);
        let mut number = None;
        if let Some(local) = known.receiving(open.local, sender.local.action, budget)? {
            let receiver = self.outwards(open.component, local, known, budget)?;
            if self.meet(&sender, &receiver, &known.forms) {
                number = Some(self.moves.len() as u32);
                self.add(receiver)?;
            }
        }
        self.lease.cover(self.bytes())?;
        budget.spend_on_table(2)?;
        self.instances.insert((input, output), number);
        Ok(number)
    }

    /// Rule (syn): whether two moves are complementary in the innermost scope around both. One
    /// port does not show that, since a relabelling further out may merge two channels.
    #[inline]
    fn meet(&self, one: &CompiledMove, other: &CompiledMove, forms: &NormalForms) -> bool {
        let [one_action, other_action] = self.at_meeting(one, other, forms);
        one.component != other.component
            && other_action.is_some()
            && one_action.and_then(Action::complement) == other_action
    }

    /// The channel of a synchronisation, as it is called where its two components meet.
    pub fn channel(&self, (first, partner): Taken, known: &LocalMoves) -> Option<Channel> {
        match partner {
            Some(partner) => self.at_meeting(first, partner, &known.forms)[0]?.channel(),
            None => known.compounds[first.local.compound?].channel,
        }
    }

    /// The actions of two moves in the innermost scope around both, unless they are restricted there.
    #[inline]
    fn at_meeting(
        &self,
        one: &CompiledMove,
        other: &CompiledMove,
        forms: &NormalForms,
    ) -> [Option<Action>; 2] {
        let (mut one_inside, mut one_action) =
            (self.components[one.component], Some(one.local.action));
        let (mut other_inside, mut other_action) =
            (self.components[other.component], Some(other.local.action));
        while one_inside != other_inside {
            // The scope with the larger number cannot be around the other, so it is left first.
            let (inside, action) = if one_inside > other_inside {
                (&mut one_inside, &mut one_action)
            } else {
                (&mut other_inside, &mut other_action)
            };
            let Some((scope, outer)) = inside.map(|number| self.scopes[number]) else { break };
            *inside = outer;
            *action = action.and_then(|action| forms.through(scope, action));
        }
        [one_action, other_action]
    }
}
