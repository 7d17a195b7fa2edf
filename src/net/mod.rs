//! Reversible Petri nets, and the paper's encoding of a process as one.
//!
//! The net of a recursive process is infinite, so [`Unfolding`] grows it on demand. A place or a
//! transition is a small id into the unfolded term; its name is spelled only when it is shown.
//! A [`Piece`] is a finite part of a net, with its arcs written out.

mod drawn;
mod element;
mod encoding;
mod explicit;
mod forest;
mod label;
mod lookup;
mod name;
mod offers;
mod piece;
mod reversible;
mod truncation;
mod unfolding;
mod wires;

pub use drawn::{DrawnPlace, DrawnTransition, PetriNet, Purpose, Termination};
pub use element::{Direction, Move, Node, Place, Transition};
pub use explicit::Explicit;
pub use label::Label;
pub use offers::Offers;
pub use piece::{Extent, Piece, PlaceId};
pub use reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling};
pub use unfolding::{Kind, Thread, Unfolding};
