//! The marking: what is enabled, firing, causes, rollback and scripts.
//!
//! The marking is the state. A [`Run`] keeps a trace beside it, but only to order and number the
//! actions: undoing is the firing of a reversing transition, and no earlier state is stored.

mod alphabet;
mod branches;
mod capabilities;
mod causes;
mod components;
mod cursor;
mod event;
mod footprint;
mod individuals;
mod journal;
mod kinds;
mod marking;
mod neighbourhood;
mod net_marking;
mod obstacle;
mod pattern;
mod random;
mod reachable;
mod refusal;
mod run;
mod script;
mod status;
mod step_text;
mod term_marking;
#[cfg(test)]
mod tests;
mod token_game;
mod undoable;
mod unfolded_marking;

pub mod configuration;
mod words;

pub use components::{Components, Naming, sender_first};
pub use cursor::Cursor;
pub use event::{Event, Ready};
pub use footprint::Footprint;
pub use journal::{Bookmark, Key};
pub use marking::{Marking, ModelKind, Standstill};
pub use net_marking::NetMarking;
pub use obstacle::Obstacle;
pub use random::Random;
pub use refusal::Refusal;
pub use run::{Operation, Placeholder, Run};
pub use script::{Step, name_as_step};
pub use term_marking::TermMarking;
pub use token_game::TokenGame;
pub use unfolded_marking::UnfoldedMarking;
pub use words::Words;
