//! What ends a search early: a bound on its states, its time or its memory, or the user.
//!
//! Each of them ends a search with a [`Bound`], so a result that is cut short always says why.

use crate::base::halt::{Halt, from_limit};
use crate::base::limit::Limit;
use crate::base::text::counted;

/// What cut a search short.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Bound {
    #[error("it met the bound of {}", counted(*.0, "state"))]
    States(usize),
    #[error("it used up its allowance of time")]
    Work,
    #[error("it used up its allowance of memory")]
    Memory,
    #[error("{}", Limit::Tokens)]
    Tokens,
    #[error("it looked only to depth {0}")]
    Depth(usize),
    #[error("a transition can take its tokens in too many ways")]
    Ways,
    #[error("it was interrupted")]
    Interrupted,
    #[error(transparent)]
    Halt(#[from] Halt),
}

from_limit!(Bound);

impl Bound {
    /// Whether it is one of the two allowances, which no user chose.
    pub fn is_allowance(&self) -> bool {
        matches!(self, Self::Work | Self::Memory)
    }

    /// Whether it is a fault in Unravel. That must end as an error, and never as "unknown".
    pub fn is_internal(&self) -> bool {
        matches!(self, Self::Halt(Halt::Internal(_)))
    }
}

/// Is told between two states how many a search has found, and may stop it. Whoever keeps the
/// search can then run it again, and it goes on where it was.
pub type Watch<'a> = &'a mut dyn FnMut(usize) -> Result<(), Bound>;

/// An allowance of time, counted in machine words that are handled.
///
/// States can grow without end, so a bound on their number alone does not bound the time.
/// The count does not depend on the machine, so a search is cut at the same state everywhere.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    left: usize,
    /// What each new state adds to it.
    income: usize,
}

impl Budget {
    /// A few seconds' worth. A small state earns more than it costs, so only the bound on their
    /// number ends a search of small states.
    pub const EXPLORATION: Self = Self { left: 300_000_000, income: 600 };

    /// To put a word into new memory takes as long as handling so many.
    const STORAGE: usize = 12;

    pub const fn of(words: usize) -> Self {
        Self { left: words, income: 0 }
    }

    /// The same, but with no more than so many words to start with.
    pub fn at_most(self, words: usize) -> Self {
        Self { left: self.left.min(words), ..self }
    }

    /// Charges for `size` words that are handled and not kept: mostly to build the target of an
    /// edge, and to look it up.
    pub fn spend(&mut self, size: usize) -> Result<(), Bound> {
        self.left = self.left.checked_sub(size).ok_or(Bound::Work)?;
        Ok(())
    }

    /// By how much more it has been charged than it has earned, since it was `before`.
    pub fn deficit(&self, before: Self) -> usize {
        before.left.saturating_sub(self.left)
    }

    /// Charges for a new state, which is stored in `size` words.
    pub fn state(&mut self, size: usize) -> Result<(), Bound> {
        self.left += self.income;
        self.table(size)
    }

    /// Charges for `size` words of a table that states share.
    pub fn table(&mut self, size: usize) -> Result<(), Bound> {
        self.spend(Self::STORAGE * size)
    }
}
