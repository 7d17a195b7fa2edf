//! What ends a search early: a bound on its states, its time or its memory, or the user.
//!
//! Each of them ends a search with a [`Bound`], so a result that is cut short always says why.

use crate::base::halt::{Halt, from_limit};
use crate::base::limit::Limit;
use crate::base::source::Diagnostic;
use crate::base::text::{Grouped, counted};

/// What cut a search short.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Bound {
    #[error("the search reached the limit of {}", counted(*.0, "state"))]
    States(usize),
    #[error("the search reached its limit of {} of work", counted(*.0, "step"))]
    Work(usize),
    #[error("the search stopped following tau steps after {}", counted(*.0, "state"))]
    Silent(usize),
    #[error("the search reached its memory limit")]
    Memory,
    #[error("{}", Limit::Tokens)]
    Tokens,
    #[error("the search went only to depth {0}")]
    Depth(usize),
    #[error("a transition can choose its tokens in too many different ways")]
    Ways,
    #[error("the search was interrupted")]
    Interrupted,
    /// A method that compares labels as they are has met one that it cannot compare.
    #[error(
        "the label {0} shows a private channel or one from outside. For such a process, only strong and weak \
         bisimilarity are decided"
    )]
    Fresh(String),
    /// The formula does not fit the model. That is an error, and no limit.
    #[error(transparent)]
    Formula(Diagnostic),
    #[error(transparent)]
    Halt(#[from] Halt),
}

from_limit!(Bound);

impl Bound {
    /// Whether it is a limit on time or memory, whose size no user chose.
    pub fn is_allowance(&self) -> bool {
        matches!(self, Self::Work(_) | Self::Silent(_) | Self::Memory)
    }

    /// Which flag raises this limit, if one does. The search had `--max-states` at `states`, whose
    /// default is `usual`, and `--depth` at `depth`.
    pub fn advice(&self, states: usize, usual: usize, depth: Option<usize>) -> Option<String> {
        let (flag, above) = match *self {
            Self::States(_) => ("--max-states", states.max(1)),
            Self::Depth(reached) if Some(reached) == depth => ("--depth", reached),
            // Any other depth is where the states, the time or the memory ran out.
            Self::Depth(_) | Self::Work(_) | Self::Silent(_) | Self::Memory => {
                ("--max-states", states.max(usual))
            }
            Self::Tokens
            | Self::Ways
            | Self::Interrupted
            | Self::Fresh(_)
            | Self::Formula(_)
            | Self::Halt(_) => {
                return None;
            }
        };
        Some(format!("to raise this limit, use {flag} with a number above {}", Grouped(above)))
    }

    /// Whether it is a fault in Unravel. That must end as an error, and never as "unknown".
    pub fn is_internal(&self) -> bool {
        matches!(self, Self::Halt(Halt::Internal(_)))
    }
}

/// Is told between two states how many a search has found, and may stop it. Whoever keeps the
/// search can then run it again, and it goes on where it was.
pub type Watch<'a> = &'a mut dyn FnMut(usize) -> Result<(), Bound>;

/// How far a question is pursued before it gets no verdict. None of this depends on the machine, so
/// a verdict is the same everywhere.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The most states of one process.
    pub states: usize,
    /// Where undoing or history counts: the most actions done beyond the run's, if the user says.
    pub depth: Option<usize>,
    /// The depth of hp and fr on two infinite nets, if the user does not say.
    pub usual_depth: usize,
    /// The steps that the budget of one game starts with.
    pub work: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { work: 20 * Self::GAME.work, ..Self::GAME }
    }
}

impl Bounds {
    /// A player waits for each move, so the machine thinks for a fraction of a second.
    pub const GAME: Self =
        Self { states: 2_000_000, depth: None, usual_depth: 8, work: 30_000_000 };

    /// A few milliseconds' worth.
    pub const GLANCE: Self = Self { states: 2_000, depth: None, usual_depth: 4, work: 2_000_000 };

    /// How far hp and fr are played on two infinite nets.
    pub fn game_depth(self) -> usize {
        self.depth.unwrap_or(self.usual_depth)
    }
}
