//! Reversible Petri nets (the paper's section 3), and the encoding of a process as one (4.1).
//!
//! Start with `reversible.rs`, which says what a [`Net`] is. Then read `encoding.rs`: it has **the
//! net of each operator**, with `parallel_synchronisation` for `P | Q`. A net here has no marking.
//! That is in `engine`, and so is the test for "can be undone".
//!
//! The net of a recursive process is infinite, so [`Unfolding`] grows it on demand. A place or a
//! transition is a small id into the unfolded term, and its name is spelled only when it is shown.
//!
//! | To see | Read |
//! |---|---|
//! | Places, transitions and labels | `element`, `label` |
//! | The term as a tree that grows | `unfolding`; inputs of values: `inputs` |
//! | Channels as values: who makes one, and who opens it | `fresh`, `opening`, `channel_sets`, `adoption` |
//! | Who can synchronise with whom, quickly | `offers`, `channels`, `forest` |
//! | The paper's decorated names, written and read | `name`, `lookup` |
//! | A finite part of a net, with its arcs written out | `subnet`, `truncation` |
//! | A net from a file | `drawn`, `explicit`; run as its unfolding: `occurrences` |

mod adoption;
mod channel_sets;
mod channels;
mod commits;
mod drawn;
mod element;
mod encoding;
mod explicit;
mod forest;
mod fresh;
mod inputs;
mod instances;
mod label;
mod lookup;
mod name;
mod occurrences;
mod offers;
mod opening;
mod reversible;
mod subnet;
#[cfg(test)]
mod tests;
mod truncation;
mod unfolding;

pub use commits::Commits;
pub use drawn::{
    Coordinates, DrawnPlace, DrawnTransition, Multiset, PetriNet, Purpose, Termination, multiset,
};
pub use element::{Direction, Move, Node, Place, Transition};
pub use explicit::Explicit;
pub use instances::Way;
pub use label::Label;
pub use occurrences::{Batch, NetEvent, Occurrences};
pub use offers::Offers;
pub use reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling, Undoer};
pub use subnet::{Extent, PlaceId, Subnet, TestArc, weighted};
pub use unfolding::{Operator, Thread, Unfolding};
