//! The parallels and scopes of a state, compiled.
//!
//! Most steps only change the local state of one or two components, and leave the skeleton around
//! them as it is. So what each local state offers as each component, and under which label, is
//! worked out once. The moves of a state are then Milner's rules (the paper's figure "CCS
//! semantics", section 2) with (par-l), (par-r) and (r-res) already applied: only (syn) is left.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::normal::{FormItem, LocalState, MergedScope, NormalForms};
use crate::engine::Event;
use crate::id::{IndexSet, Table, id};
use crate::limit::Limit;
use crate::search::{Bound, Budget};
use crate::term::{Action, Channel};

id!(
    /// A normal form that a local state becomes.
    Outcome
);

/// What takes the place of a local state after its move.
#[derive(Clone, Copy, Debug)]
pub enum Then {
    /// The skeleton stays as it is.
    Local(LocalState),
    Other(Outcome),
}

/// A move of a local state by itself. Its event counts only the prefixes of that local state.
#[derive(Clone, Copy, Debug)]
pub struct LocalMove {
    pub action: Action,
    pub event: Event,
    pub then: Then,
}

/// A local move of one component, with what the scopes around it make of its action.
#[derive(Clone, Copy, Debug)]
pub struct CompiledMove {
    pub component: usize,
    pub local: LocalMove,
    /// Its label, if it can be performed alone.
    seen: Option<Action>,
    /// Where its channel ends, and what the action is called there. Only moves whose channels
    /// end together can be partners.
    port: usize,
    at_port: Action,
}

/// A move of the whole state: its label, and the numbers of one compiled move or of two partners.
pub type Combination = (Action, u32, Option<u32>);

/// A compiled move, and that of its partner if it has one.
pub type Taken<'a> = (&'a CompiledMove, Option<&'a CompiledMove>);

/// The number of a scope in a skeleton; `None` is outside them all.
type Inside = Option<usize>;

#[derive(Default)]
pub struct Skeleton {
    /// Each scope, and the one around it, which has a smaller number.
    scopes: Vec<(MergedScope, Inside)>,
    pub components: Vec<Inside>,
    ports: IndexSet<(Inside, Option<Channel>)>,
    compiled: FxHashMap<(u32, LocalState), Range<u32>>,
    /// The entry that each component used last. Neighbouring states share most of them.
    recent: Vec<Option<(LocalState, Range<u32>)>>,
    pub moves: Vec<CompiledMove>,
    /// Scratch space for the state at hand: its inputs by port, the ports in use, and its outputs.
    inputs: Vec<Vec<u32>>,
    listening: Vec<usize>,
    outputs: Vec<u32>,
}

impl Skeleton {
    pub fn of(form: &[FormItem]) -> Self {
        let (mut skeleton, mut pending) = (Self::default(), vec![None]);
        for &item in form {
            let inside = pending.pop().flatten();
            match item {
                FormItem::Par => pending.extend([inside, inside]),
                FormItem::Scope(scope) => {
                    pending.push(Some(skeleton.scopes.len()));
                    skeleton.scopes.push((scope, inside));
                }
                FormItem::Local(_) | FormItem::Finished => skeleton.components.push(inside),
            }
        }
        skeleton.recent = vec![None; skeleton.components.len()];
        skeleton
    }

    /// Puts into `found` all moves of the state whose components are in `locals`. Inputs are
    /// gathered by port, so the cost is that of the local moves and of the pairs on one port.
    pub fn combine(
        &mut self,
        locals: &[LocalState],
        known: &LocalMoves,
        forms: &NormalForms,
        budget: &mut Budget,
        found: &mut Vec<Combination>,
    ) -> Result<(), Bound> {
        found.clear();
        self.outputs.clear();
        self.listening.drain(..).for_each(|port| self.inputs[port].clear());
        for (component, &local) in locals.iter().enumerate() {
            let numbers = match &self.recent[component] {
                Some((known, numbers)) if *known == local => numbers.clone(),
                _ => {
                    let numbers = match self.compiled.get(&(component as u32, local)) {
                        Some(numbers) => numbers.clone(),
                        None => self.compile(component, local, known, forms, budget)?,
                    };
                    self.recent[component] = Some((local, numbers.clone()));
                    numbers
                }
            };
            for number in numbers {
                let CompiledMove { at_port, seen, port, .. } = self.moves[number as usize];
                found.extend(seen.map(|label| (label, number, None)));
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
        for &output in &self.outputs {
            let sender = &self.moves[output as usize];
            let inputs = self.inputs[sender.port].iter();
            let partners =
                inputs.filter(|&&input| self.meet(sender, &self.moves[input as usize], forms));
            found.extend(partners.map(|&input| (Action::Tau, output, Some(input))));
            Limit::Enabled.check(found.len())?;
        }
        Ok(())
    }

    #[inline]
    pub fn parts_of(&self, (_, first, second): Combination) -> Taken<'_> {
        (&self.moves[first as usize], second.map(|second| &self.moves[second as usize]))
    }

    /// Takes each action outwards, until a scope hides or silences it or none is left.
    fn compile(
        &mut self,
        component: usize,
        state: LocalState,
        known: &LocalMoves,
        forms: &NormalForms,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Bound> {
        let (first, moves) = (self.moves.len() as u32, known[state].as_deref().unwrap_or_default());
        for &local in moves {
            let (mut inside, mut at_port, mut seen) =
                (self.components[component], local.action, Some(local.action));
            while let Some((scope, outer)) = inside.map(|number| self.scopes[number]) {
                budget.spend(1)?;
                seen = forms.through(scope, at_port);
                let Some(renamed) = seen.filter(|&seen| seen != Action::Tau) else { break };
                (inside, at_port) = (outer, renamed);
            }
            let (port, _) = self.ports.insert_full((inside, at_port.channel()));
            self.moves.push(CompiledMove { component, local, seen, port, at_port });
        }
        budget.table(3 * moves.len())?;
        self.inputs.resize(self.ports.len(), Vec::new());
        self.compiled.insert((component as u32, state), first..self.moves.len() as u32);
        Ok(first..self.moves.len() as u32)
    }

    /// Rule (syn): whether two moves are complementary in the innermost scope around both. One
    /// port does not show that, since a relabelling further out may merge two channels.
    fn meet(&self, one: &CompiledMove, other: &CompiledMove, forms: &NormalForms) -> bool {
        let start = |own: &CompiledMove| (self.components[own.component], Some(own.local.action));
        let (mut this, mut that) = (start(one), start(other));
        while this.0 != that.0 {
            // The scope with the larger number cannot be around the other, so it is left first.
            let (inside, action) = if this.0 > that.0 { &mut this } else { &mut that };
            let Some((scope, outer)) = inside.map(|number| self.scopes[number]) else { break };
            (*inside, *action) = (outer, action.and_then(|action| forms.through(scope, action)));
        }
        one.component != other.component
            && that.1.is_some()
            && this.1.and_then(Action::complement) == that.1
    }
}

/// The moves of each local state, once they have been worked out.
pub type LocalMoves = Table<LocalState, Option<Vec<LocalMove>>>;
