//! What a run asks of a marking beyond firing: its causal order, and its net unfolded on demand.
//!
//! `kinds.rs` has the answers of each kind of model.

use dyn_clone::DynClone;

use super::net_marking::NetMarking;
use super::term_marking::TermMarking;
use super::token_game::TokenGame;
use super::unfolded_marking::UnfoldedMarking;
use crate::base::halt::Halt;

use crate::net::{Direction, Extent, Place, Subnet, Transition};

/// Why no transition is enabled forward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standstill {
    Finished,
    /// The prefixes at these places wait for a partner, or in a file's net, the tokens there for
    /// other tokens. There may be none, if the marking is only not the one that the file calls
    /// final.
    Stuck(Vec<Place>),
    /// It would be stuck, but it backtracks, and has a step to undo.
    DeadEnd,
}

impl Standstill {
    pub fn of(game: &dyn Marking) -> Option<Self> {
        let can_backtrack = game.net().backtracks() && !game.enabled(Direction::Reverse).is_empty();
        game.enabled(Direction::Forward).is_empty().then(|| match game.standstill() {
            Self::Stuck(_) if can_backtrack => Self::DeadEnd,
            standstill => standstill,
        })
    }
}

/// The kinds of model, each with its marking.
///
/// Few files match on this, and they do so without a wildcard, so that the compiler names them
/// when a kind is added. All others ask for what they need: see `capabilities.rs`.
#[derive(Clone, Copy)]
pub enum ModelKind<'a> {
    /// The net that the paper's encoding gives a term.
    Term(&'a TermMarking),
    /// A file's net that is an unravel net, and so is run as it is.
    UnravelNet(&'a NetMarking),
    /// Any other net of a file, which is run as its unfolding.
    Unfolded(&'a UnfoldedMarking),
}

/// The marking of a term's net, or of a file's.
pub trait Marking: TokenGame + DynClone + Send {
    fn kind(&self) -> ModelKind<'_>;

    /// Sorts forward transitions that are enabled into the order of the term.
    fn sort(&self, transitions: &mut [Transition]);

    /// The fired transitions whose tokens `transition` takes, in no particular order.
    fn causes(&self, transition: Transition) -> Vec<Transition>;

    /// The fired transitions that took tokens from `transition`.
    fn consequences(&self, transition: Transition) -> Vec<Transition>;

    /// The transition with this full name, enabled or not.
    fn find(&mut self, name: &str) -> Option<Transition>;

    /// Unfolds the net far enough to know the postset of `transition`.
    fn look_past(&mut self, transition: Transition) -> Result<(), Halt>;

    /// Why no transition is enabled forward, given that none is.
    fn standstill(&self) -> Standstill;

    /// Whether the net is known to be finite. Of a net that is run as its unfolding: the unfolding.
    fn is_finite(&self) -> bool;

    /// The same model at its initial marking. It is unfolded afresh, so that the cost does not
    /// grow with the history.
    fn restarted(&self) -> Result<Box<dyn Marking>, Halt>;

    /// A finite part of the net that is shown.
    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Halt>;

    /// The transition that `other`, a marking of the same model with a net of its own, calls so.
    fn adopt(&mut self, other: &dyn Marking, transition: Transition) -> Option<Transition> {
        self.find(&other.net().full_name(transition))
    }

    /// The term with its marking, to unfold its net.
    fn term_mut(&mut self) -> Option<&mut TermMarking> {
        None
    }
}

dyn_clone::clone_trait_object!(Marking);
