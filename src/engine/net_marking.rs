//! The marking of a net that comes from no term: a count of tokens in each place.
//!
//! The enabled sets are always those of the tokens: a firing brings them up to date.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::token_game::TokenGame;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::net::{Direction, Explicit, Move, Net, Place, Places, Transition};

#[derive(Clone, Debug)]
pub struct NetMarking {
    pub net: Arc<Explicit>,
    /// No count is 0.
    tokens: BTreeMap<Place, u32>,
    fired: FxHashSet<Transition>,
    /// Forward and in reverse.
    enabled: [IndexSet<Transition>; 2],
}

impl NetMarking {
    pub fn initial(net: Explicit) -> Self {
        let mut marking = Self {
            net: Arc::new(net),
            tokens: BTreeMap::new(),
            fired: FxHashSet::default(),
            enabled: [IndexSet::default(), IndexSet::default()],
        };
        marking.reset();
        marking
    }

    /// A transition is enabled if •t ⊆ m. It can be undone if it is reversible and t• ⊆ m.
    fn refresh(&mut self, transition: Transition) {
        for step in [Move::forward(transition), Move::reverse(transition)] {
            let exists = step.direction == Direction::Forward || self.net.is_reversible(transition);
            let is_met = |&(place, weight): &(Place, u32)| self.tokens(place) >= weight;
            let is_enabled = exists && self.net.inputs(step).iter().all(is_met);
            let enabled = &mut self.enabled[step.direction as usize];
            if is_enabled {
                enabled.insert(transition);
            } else {
                enabled.swap_remove(&transition);
            }
        }
    }

    /// The marked places, each with its number of tokens.
    pub fn counts(&self) -> impl Iterator<Item = (Place, u32)> {
        self.tokens.iter().map(|(&place, &count)| (place, count))
    }

    /// Those of `others` that have fired and are not undone, each once.
    pub fn fired_among<'a>(&self, others: impl Iterator<Item = &'a Transition>) -> Vec<Transition> {
        let fired = others.copied().filter(|other| self.fired.contains(other));
        IndexSet::from_iter(fired).into_iter().collect()
    }
}

impl TokenGame for NetMarking {
    fn net(&self) -> &dyn Net {
        &*self.net
    }

    fn enabled(&self, direction: Direction) -> &IndexSet<Transition> {
        &self.enabled[direction as usize]
    }

    /// m′ = m − •t + t•. Only the transitions around those places are looked at again.
    fn fire(&mut self, step: Move) -> Result<(), Halt> {
        let net = Arc::clone(&self.net);
        let (inputs, outputs) = (net.inputs(step), net.outputs(step));
        for &(place, given) in outputs {
            let count = self.tokens(place) as usize + given as usize;
            // Only near the limit is it worth looking for what the step takes from the same place.
            if Limit::Tokens.check(count).is_err() {
                let input = inputs.iter().find(|&&(input, _)| input == place);
                let taken = input.map_or(0, |&(_, weight)| weight);
                Limit::Tokens.check(count - taken as usize)?;
            }
        }
        let taken = inputs.iter().map(|&(place, weight)| (place, -(weight as i32)));
        let given = outputs.iter().map(|&(place, weight)| (place, weight as i32));
        for (place, change) in taken.chain(given) {
            match self.tokens(place).saturating_add_signed(change) {
                0 => self.tokens.remove(&place),
                tokens => self.tokens.insert(place, tokens),
            };
        }
        match step.direction {
            Direction::Forward => self.fired.insert(step.transition),
            Direction::Reverse => self.fired.remove(&step.transition),
        };
        for around in inputs.iter().chain(outputs).map(|&(place, _)| net.around(place)) {
            for &other in around.producers.iter().chain(&around.consumers) {
                self.refresh(other);
            }
        }
        Ok(())
    }

    fn lots(&mut self) -> &mut IndexSet<Transition> {
        &mut self.enabled[Direction::Forward as usize]
    }

    fn reset(&mut self) {
        self.tokens = self.net.initial.iter().copied().collect();
        self.fired.clear();
        for transition in self.net.transitions() {
            self.refresh(transition);
        }
    }

    fn tokens(&self, place: Place) -> u32 {
        self.tokens.get(&place).copied().unwrap_or(0)
    }

    fn marked(&self) -> (Places<'_>, Places<'_>) {
        let places = self.tokens.keys().copied();
        let running = places.take_while(|place| matches!(place, Place::Process(_)));
        (Box::new(running), Box::new(std::iter::empty()))
    }
}
