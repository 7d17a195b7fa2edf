//! The parallels and lenses of a state, compiled.
//!
//! Most steps only change what stands in one or two components of a shape. So what each leaf offers in
//! each component, and under which label, is worked out once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::normal::{FormItem, LocalState, MergedScope, NormalForms};
use crate::engine::Event;
use crate::id::{IndexSet, id};
use crate::limit::Limit;
use crate::search::{Bound, Fuel};
use crate::term::{Action, Channel};

id!(
    /// A list of parts that a leaf becomes.
    Outcome
);

#[derive(Clone, Copy, Debug)]
pub enum Then {
    /// The shape stays as it is.
    LocalState(LocalState),
    Other(Outcome),
}

/// A move of a leaf by itself. Its event counts the leaf's own prefixes.
#[derive(Clone, Copy, Debug)]
pub struct LocalMove {
    pub action: Action,
    pub event: Event,
    pub then: Then,
}

#[derive(Clone, Copy, Debug)]
pub struct CompiledMove {
    pub event: Event,
    pub component: usize,
    pub then: Then,
    action: Action,
    /// The action as it is called where its channel ends.
    at_port: Action,
    /// Its label, if it can be performed alone.
    seen: Option<Action>,
    /// Where its channel ends. Only offers whose channels end together can be partners.
    port: usize,
}

/// One offer alone or two together, by their numbers.
pub type Combination = (Action, u32, Option<u32>);

/// The number of a lens in a shape; `None` is outside them all.
type Inside = Option<usize>;

#[derive(Default)]
pub struct Skeleton {
    /// Each lens, and the one around it.
    scopes: Vec<(MergedScope, Inside)>,
    components: Vec<Inside>,
    ports: IndexSet<(Inside, Option<Channel>)>,
    compiled: FxHashMap<(u32, LocalState), Range<u32>>,
    pub offers: Vec<CompiledMove>,
    /// The inputs of the state at hand, by port, and its outputs.
    inputs: Vec<Vec<u32>>,
    listening: Vec<usize>,
    outputs: Vec<u32>,
}

impl Skeleton {
    pub fn of(parts: &[FormItem]) -> Self {
        let (mut shape, mut pending) = (Self::default(), vec![None]);
        for &part in parts {
            let inside = pending.pop().flatten();
            match part {
                FormItem::Par => pending.extend([inside, inside]),
                FormItem::MergedScope(merged) => {
                    pending.push(Some(shape.scopes.len()));
                    shape.scopes.push((merged, inside));
                }
                FormItem::LocalState(_) | FormItem::Finished => shape.components.push(inside),
            }
        }
        shape
    }

    pub fn component_count(&self) -> usize {
        self.components.len()
    }

    /// All steps of the state that has `locals` in the components. `moves` are those of a leaf alone.
    pub fn firings<'a>(
        &mut self,
        locals: &[LocalState],
        moves: impl Fn(LocalState) -> &'a [LocalMove],
        forms: &NormalForms,
        fuel: &mut Fuel,
        firings: &mut Vec<Combination>,
    ) -> Result<(), Bound> {
        firings.clear();
        self.outputs.clear();
        self.listening.drain(..).for_each(|port| self.inputs[port].clear());
        for (component, &local) in locals.iter().enumerate() {
            let offers = match self.compiled.get(&(component as u32, local)) {
                Some(offers) => offers.clone(),
                None => self.compile(component, local, moves(local), forms, fuel)?,
            };
            for number in offers {
                let CompiledMove { at_port, seen, port, .. } = self.offers[number as usize];
                firings.extend(seen.map(|label| (label, number, None)));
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
            let sender = self.offers[output as usize];
            let partners = self.inputs[sender.port]
                .iter()
                .filter(|&&input| self.meet(sender, self.offers[input as usize], forms));
            firings.extend(partners.map(|&input| (Action::Tau, output, Some(input))));
            Limit::Enabled.check(firings.len())?;
        }
        Ok(())
    }

    fn compile(
        &mut self,
        component: usize,
        local: LocalState,
        moves: &[LocalMove],
        forms: &NormalForms,
        fuel: &mut Fuel,
    ) -> Result<Range<u32>, Bound> {
        let first = self.offers.len() as u32;
        for &LocalMove { action, event, then } in moves {
            let (mut inside, mut local, mut seen) =
                (self.components[component], action, Some(action));
            while let Some((merged, outer)) = inside.map(|number| self.scopes[number]) {
                fuel.burn(1)?;
                seen = forms.through(merged, local);
                let Some(renamed) = seen.filter(|&seen| seen != Action::Tau) else { break };
                (inside, local) = (outer, renamed);
            }
            let (port, _) = self.ports.insert_full((inside, local.channel()));
            self.offers.push(CompiledMove {
                event,
                component,
                then,
                action,
                at_port: local,
                seen,
                port,
            });
        }
        fuel.burn(30 * moves.len())?;
        self.inputs.resize(self.ports.len(), Vec::new());
        self.compiled.insert((component as u32, local), first..self.offers.len() as u32);
        Ok(first..self.offers.len() as u32)
    }

    /// Whether two offers are on one channel in the innermost lens around both.
    fn meet(&self, one: CompiledMove, other: CompiledMove, forms: &NormalForms) -> bool {
        let mut both =
            [one, other].map(|offer| (self.components[offer.component], Some(offer.action)));
        while both[0].0 != both[1].0 {
            // A lens comes after those around it.
            let (inside, action) = &mut both[usize::from(both[0].0 < both[1].0)];
            let Some((merged, outer)) = inside.map(|number| self.scopes[number]) else { break };
            (*inside, *action) = (outer, action.and_then(|action| forms.through(merged, action)));
        }
        one.component != other.component
            && both[0]
                .1
                .and_then(Action::complement)
                .is_some_and(|wanted| both[1].1 == Some(wanted))
    }
}
