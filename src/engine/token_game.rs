//! Enabling and firing, as the paper defines them for any Petri net (section 3.1).
//!
//! Nothing but the marking decides what is enabled, in reverse as well as forward.

use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::net::{Direction, Move, Net, Place, Places, Transition};

/// A net with a marking, which changes only by firing.
pub trait TokenGame {
    fn net(&self) -> &dyn Net;

    /// The transitions t with •t ⊆ m, in no particular order. An open input is one of them, and
    /// stands for all its values.
    fn enabled(&self, direction: Direction) -> &IndexSet<Transition>;

    fn is_enabled(&self, step: Move) -> bool {
        self.enabled(step.direction).contains(&step.transition)
    }

    /// An enabled transition, by lot. `below(n)` gives one of `0..n`.
    fn any(
        &self,
        direction: Direction,
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Transition> {
        let enabled = self.enabled(direction);
        enabled.get_index(below(enabled.len())).copied()
    }

    /// The set that `any` draws a step forward from. A caller may change only its order.
    fn lots(&mut self) -> &mut IndexSet<Transition>;

    /// Fires an enabled transition: m′ = m − •t + t•. Past a limit, nothing changes. A search may
    /// also take back its own last firing, reversible or not.
    fn fire(&mut self, step: Move) -> Result<(), Halt>;

    /// The enabled forward transitions, as a list that outlives a firing.
    fn forward(&self) -> Vec<Transition> {
        self.enabled(Direction::Forward).iter().copied().collect()
    }

    /// Puts the initial marking back.
    fn reset(&mut self);

    fn tokens(&self, place: Place) -> u32;

    /// The marked places that are no key places, in two lists: those where the threads stand,
    /// finished or not, and those that are left over in the summands that lost a choice.
    fn marked(&self) -> (Places<'_>, Places<'_>);
}
