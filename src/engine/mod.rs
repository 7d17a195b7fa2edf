//! The marking: what is enabled, firing, causes, rollback and scripts.
//!
//! The marking is the state. A [`Run`] keeps a trace beside it, but only to order and number the
//! actions: undoing is the firing of a reversing transition, and no earlier state is stored.

mod alphabet;
mod causality;
mod counters;
mod cursor;
mod event;
mod marking;
mod neighbourhood;
mod obstacle;
mod random;
mod run;
mod script;
#[cfg(test)]
mod tests;
mod token_game;
mod words;

pub use counters::Counters;
pub use cursor::Cursor;
pub use event::{Event, Ready};
pub use marking::Marking;
pub use obstacle::{Obstacle, Standstill};
pub use random::Dice;
pub use run::{Deed, Key, Run};
pub use script::{Pattern, Refusal, Step};
pub use token_game::TokenGame;
pub use words::Words;
