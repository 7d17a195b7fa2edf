//! Four equivalences, each as a game between an attacker and a defender.
//!
//! The attacker moves on either side, and the defender must answer on the other. Two processes are
//! equivalent when the defender can always answer. A winning attack gives the formula that tells
//! them apart, and the same strategies play against the user.

mod arena;
mod causal;
mod evidence;
mod forward;
mod game;
mod relation;
#[cfg(test)]
mod tests;
mod verdict;
mod weak;

pub use evidence::{Evidence, Formula, Modality};
pub use game::{Ending, Game, Role, ShownMove};
pub use relation::{Bounds, Relation};
pub use verdict::{Verdict, compare};
