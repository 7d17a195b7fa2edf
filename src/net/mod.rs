//! Reversible Petri nets, and the paper's encoding of a process as one.
//!
//! The net of a recursive process is infinite, so [`Unfolding`] grows it on demand. A place or a
//! transition is a small id into the unfolded term; its name is spelled only when it is shown.
//! A [`Subnet`] is a finite part of a net, with its arcs written out.

mod channels;
mod drawn;
mod element;
mod encoding;
mod explicit;
mod forest;
mod inputs;
mod label;
mod lookup;
mod name;
mod occurrences;
mod offers;
mod reversible;
mod subnet;
mod truncation;
mod unfolding;

pub use drawn::{
    Coordinates, DrawnPlace, DrawnTransition, Multiset, PetriNet, Purpose, Termination, multiset,
};
pub use element::{Direction, Move, Node, Place, Transition};
pub use explicit::Explicit;
pub use label::Label;
pub use occurrences::{Batch, NetEvent, Occurrences};
pub use offers::Offers;
pub use reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling};
pub use subnet::{Extent, PlaceId, Subnet, weighted};
pub use unfolding::{Operator, Thread, Unfolding};
