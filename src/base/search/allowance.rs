//! The memory that a search may use, and the part of it that each of its stores holds.
//!
//! Sizes are nominal: so many bytes for a state, an edge or a term, as a 64-bit machine stores
//! them. Nothing asks the system, so a search is cut at the same place everywhere.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::budget::Bound;

/// So many bytes, for all stores of one search together. A clone is the same allowance.
#[derive(Clone, Debug)]
pub struct Allowance(Arc<Account>);

#[derive(Debug)]
struct Account {
    most: AtomicUsize,
    used: AtomicUsize,
}

impl Default for Allowance {
    fn default() -> Self {
        Self::of(Self::USUAL)
    }
}

impl Allowance {
    /// With the room that tables keep for growing, and the program itself, this fits into 1 GB.
    pub const USUAL: usize = 800_000_000;

    pub fn of(bytes: usize) -> Self {
        Self(Arc::new(Account { most: bytes.into(), used: 0.into() }))
    }

    /// Whoever raises a bound on `states` above the `usual` one gets memory in proportion.
    pub fn stretch(&self, states: usize, usual: usize) {
        if states > usual {
            self.0.most.fetch_max((Self::USUAL / usual).saturating_mul(states), Relaxed);
        }
    }

    pub fn left(&self) -> usize {
        self.0.most.load(Relaxed).saturating_sub(self.0.used.load(Relaxed))
    }

    /// Whether so much is in use that giving it up would help another search.
    pub fn is_burdened(&self) -> bool {
        self.0.used.load(Relaxed) > self.0.most.load(Relaxed) / 10
    }

    /// For a store that is still empty.
    pub fn lease(&self) -> Lease {
        Lease { allowance: self.clone(), held: 0, drawn: 0 }
    }

    /// For tables whose size is known before they are made.
    pub fn reserve(&self, bytes: usize) -> Result<Lease, Bound> {
        let mut lease = self.lease();
        lease.grow(bytes).map(|()| lease)
    }
}

/// The bytes of one store. It lives beside the store, and gives them back when it is dropped.
#[derive(Debug, Default)]
pub struct Lease {
    allowance: Allowance,
    held: usize,
    /// A little more than is held, so that most charges need not touch the allowance.
    drawn: usize,
}

impl Lease {
    pub fn allowance(&self) -> &Allowance {
        &self.allowance
    }

    /// Charges for so many more bytes.
    #[inline]
    pub fn grow(&mut self, bytes: usize) -> Result<(), Bound> {
        self.cover(self.held.saturating_add(bytes))
    }

    /// Charges for whatever a store of so many bytes has beyond its largest size so far.
    #[inline]
    pub fn cover(&mut self, bytes: usize) -> Result<(), Bound> {
        if bytes > self.drawn {
            self.draw(bytes)?;
        }
        self.held = self.held.max(bytes);
        Ok(())
    }

    /// Gives its bytes back, and says how many it held.
    pub fn release(self) -> usize {
        self.held
    }

    /// Takes over the bytes of `other`, which is a lease on the same allowance.
    pub fn absorb(&mut self, mut other: Self) {
        if Arc::ptr_eq(&self.allowance.0, &other.allowance.0) {
            self.held += other.held;
            self.drawn += std::mem::take(&mut other.drawn);
        }
    }

    #[cold]
    fn draw(&mut self, bytes: usize) -> Result<(), Bound> {
        let more = (bytes - self.drawn).max(self.drawn / 128);
        if more > self.allowance.left() {
            return Err(Bound::Memory);
        }
        self.allowance.0.used.fetch_add(more, Relaxed);
        self.drawn += more;
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.allowance.0.used.fetch_sub(self.drawn, Relaxed);
    }
}

/// What an entry of so many bytes takes in a hash table. A table that has just doubled is less than
/// half full, and while it doubles the old one stands beside it.
pub const fn hashed(entry: usize) -> usize {
    3 * (entry + 1)
}

/// The same in a table that keeps its entries in order, each with its hash, in a list that doubles.
pub const fn indexed(entry: usize) -> usize {
    2 * (entry + 8) + 20
}

/// What a list or a string with so many bytes takes beyond its handle.
pub const fn boxed(bytes: usize) -> usize {
    bytes + 24
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stores_share_one_allowance_and_give_their_part_back() {
        let allowance = Allowance::of(1_000);
        let (first, mut second) = (allowance.reserve(600).unwrap(), allowance.lease());
        assert_eq!([second.grow(300), second.cover(200)], [Ok(()), Ok(())]);
        assert_eq!((second.grow(200), allowance.left()), (Err(Bound::Memory), 100));
        drop(first);
        assert_eq!((second.grow(200), allowance.left()), (Ok(()), 500));
    }

    #[test]
    fn only_a_bound_above_the_usual_one_changes_the_allowance() {
        let stretched = |states| {
            let allowance = Allowance::default();
            allowance.stretch(states, 1_000);
            allowance.left()
        };
        let usual = Allowance::USUAL;
        assert_eq!(
            [0, 1_000, 3_000, usize::MAX].map(stretched),
            [usual, usual, 3 * usual, usize::MAX]
        );
    }
}
