//! Four equivalences, each as a game between an attacker and a defender (Stirling's bisimulation
//! games).
//!
//! The attacker moves on either side, and the defender must answer on the other. Two processes are
//! equivalent when the defender can always answer. An `Arena` has the moves of one such game, and
//! knows who wins it. A winning attack gives the formula that tells the two apart, and the same
//! strategies play against the user.

mod arena;
mod bounds;
mod causal;
mod evidence;
mod forward;
mod game;
mod past;
mod proof;

#[cfg(test)]
mod tests;
mod verdict;
mod weak;

pub use bounds::Bounds;
pub use evidence::{Evidence, Formula, Modality};
pub use game::{Board, Ending, Game, Role, ShownMove, new_game};
pub use past::matched_pasts;
pub use proof::{Proved, bisimulation};
pub use verdict::{Verdict, compare};
