//! Enabling and firing.

use super::obstacle::Standstill;
use super::term_marking::TermMarking;
use crate::id::IndexSet;
use crate::limit::Limit;
use crate::net::{Direction, Extent, Move, Net, Place, Places, Subnet, Transition};

/// A net with a marking, which changes only by firing.
pub trait TokenGame {
    fn net(&self) -> &dyn Net;

    /// The transitions whose preset is marked, in no particular order.
    fn enabled(&self, direction: Direction) -> &IndexSet<Transition>;

    /// Fires an enabled transition. Past a limit, nothing changes.
    fn fire(&mut self, step: Move) -> Result<(), Limit>;

    /// Puts the initial marking back.
    fn reset(&mut self);

    fn tokens(&self, place: Place) -> u32;

    /// The marked places, the key places apart: first those that can still run, then those left
    /// in summands that lost a choice.
    fn marked(&self) -> (Places<'_>, Places<'_>);

    /// Sorts forward transitions that are enabled into the order of the term.
    fn sort(&self, transitions: &mut [Transition]);

    /// The fired transitions whose tokens `transition` takes.
    fn causes(&self, transition: Transition) -> Vec<Transition>;

    /// The fired transitions that took tokens from `transition`.
    fn consequences(&self, transition: Transition) -> Vec<Transition>;

    /// The transition with this full name, enabled or not.
    fn find(&mut self, name: &str) -> Option<Transition>;

    /// Unfolds the net far enough to know the postset of `transition`.
    fn look_past(&mut self, transition: Transition) -> Result<(), Limit>;

    /// Why no transition is enabled forward, given that none is.
    fn standstill(&self) -> Standstill;
    fn is_finite(&self) -> bool;

    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Limit>;

    /// The marking as that of a process, if the net comes from one.
    fn process(&self) -> Option<&TermMarking>;

    fn duplicate(&self) -> Box<dyn TokenGame>;
}
