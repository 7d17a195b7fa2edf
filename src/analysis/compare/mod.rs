//! The equivalences of two processes, most of them as a game between an attacker and a defender
//! (Stirling's bisimulation games).
//!
//! The attacker moves on one side, and the defender must answer on the other. Two processes are
//! equivalent when the defender can always answer. An `Arena` has the moves of one such game, and
//! knows who wins it. A winning attack gives the formula that tells the two apart, and the same
//! strategies play against the user. `verdict` chooses among the methods.

mod arena;
mod branching;
mod causal;
mod classes;
#[cfg(test)]
mod definitions;
mod early;
mod effort;
mod evidence;
mod forward;
mod game;
mod local;
mod past;
mod proof;
mod same_tree;
mod script;
mod sides;
mod suitable;
#[cfg(test)]
mod tests;
mod threads;
mod traces;
mod verdict;

pub use causal::Plainness;
pub use evidence::{Attack, Evidence, Manner};
pub use game::{Board, Ending, Game, Role, ShownMove, Unplayable, new_game};
pub use proof::{Proved, proof};
pub use script::side_name;
pub use sides::{Reuse, Sides};
pub use suitable::{Unsuitable, shows_fresh};
pub use verdict::{Method, Verdict, compare, compare_by};
