//! The token game: what is enabled, firing, and undoing (the paper's sections 3.1 and 3.3).
//!
//! The marking is the whole state. To undo an action is to fire its reversing transition, and no
//! earlier state is stored. A [`Run`] keeps a trace beside the marking, but only to order and
//! number the actions.
//!
//! Start with `token_game.rs`. Then read `undoable.rs`: it has **the test for "can be undone"**.
//! [`Run::perform`] in `run.rs` is the one way to change a run.
//!
//! | To see | Read |
//! |---|---|
//! | The marking of a term's net | `term_marking`, `status`, `undoable` |
//! | Values and channels that come from outside | `ways`, `openers`, `outside` |
//! | The marking of a file's net | `net_marking`; run as its unfolding: `unfolded_marking`, `individuals` |
//! | The kinds of model, and what each offers | `marking`, `kinds`, `capabilities` |
//! | Keys, rollback, redo and earlier states | `run`, `causes`, `journal`, `branches`, `captions` |
//! | A process that undoes by itself | `backtracking` |
//! | Why something cannot fire | `obstacle`, `refusal`, `alphabet` |
//! | How things are called on the screen | `words`, `components`, `level`, `lowest_level` |
//! | Steps as people write them, and random ones | `script`, `pattern`, `parties`, `step_text`, `random` |
//! | What searches and pictures need | `cursor`, `event`, `configuration`, `footprint`, `reachable`, `neighbourhood` |

mod alphabet;
mod backtracking;
mod branches;
mod capabilities;
mod captions;
mod causes;
mod components;
mod cursor;
mod event;
mod footprint;
mod individuals;
mod journal;
mod kinds;
mod level;
mod lowest_level;
mod marking;
mod neighbourhood;
mod net_marking;
mod obstacle;
mod openers;
mod outside;
mod parties;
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
mod topology;
mod undoable;
mod unfolded_marking;
mod ways;

pub mod configuration;
mod words;

pub use alphabet::Absent;
pub use components::{Components, Naming, sender_first};
pub use cursor::Cursor;
pub use event::{Event, Ready};
pub use footprint::Footprint;
pub use journal::{Bookmark, Captions, Key};
pub use level::Level;
pub use marking::{Marking, ModelKind, Standstill};
pub use net_marking::NetMarking;
pub use obstacle::Obstacle;
pub use random::Random;
pub use refusal::Refusal;
pub use run::{Operation, Placeholder, Run};
pub use script::{Step, name_as_step};
pub use term_marking::TermMarking;
pub use token_game::TokenGame;
pub use topology::{Grasp, Topology};
pub use unfolded_marking::UnfoldedMarking;
pub use words::Words;
