//! Questions about all runs of a model: the paper's theorems, deadlocks and equivalences.

use crate::limit::Limit;
use crate::text::counted;

/// What cut a search short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Bound {
    #[error("it met the bound of {}", counted(*.0, "state"))]
    States(usize),
    #[error("it used up its allowance of time and memory")]
    Work,
    #[error("it looked only to depth {0}")]
    Depth(usize),
    #[error("it was interrupted")]
    Interrupted,
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Is told now and then how many states a search has found, and may stop it.
pub type Watch<'a> = &'a mut dyn FnMut(usize) -> Result<(), Bound>;

/// An allowance of work, counted in the parts of states that are handled. States can grow without
/// end, so a bound on their number alone bounds neither time nor memory.
#[derive(Clone, Copy, Debug)]
pub struct Fuel(usize);

impl Fuel {
    /// A few seconds' worth.
    pub const SEARCH: Self = Self(300_000_000);

    /// Accounts for a new state that takes so many words. A small one earns more than it costs, so
    /// only the bound on their number ends a search of small states.
    pub fn settle(&mut self, words: usize) -> Result<(), Bound> {
        self.0 += 600;
        self.burn(12 * words)
    }

    pub fn new(amount: usize) -> Self {
        Self(amount)
    }

    pub fn burn(&mut self, amount: usize) -> Result<(), Bound> {
        self.0 = self.0.checked_sub(amount).ok_or(Bound::Work)?;
        Ok(())
    }
}
