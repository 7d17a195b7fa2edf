//! The former names of the budget, for the callers that still use them.

use super::bound::Bound;
use super::budget::{Budget, Lease};

pub type Allowance = Budget;

impl Budget {
    pub const USUAL: usize = Self::USUAL_BYTES;

    /// So many steps, or so many bytes: each caller charges only one of the two.
    pub fn of(amount: usize) -> Self {
        Self::of_bytes(amount).part(amount)
    }

    pub fn state(&mut self, words: usize) -> Result<(), Bound> {
        self.spend_on_table(words)
    }

    pub fn table(&mut self, words: usize) -> Result<(), Bound> {
        self.spend_on_table(words)
    }
}

impl Clone for Budget {
    fn clone(&self) -> Self {
        self.part(self.steps_left())
    }
}

impl Lease {
    pub fn allowance(&self) -> &Budget {
        self.budget()
    }
}
