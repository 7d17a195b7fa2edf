//! The time and the memory that a search may use.
//!
//! Time is counted in steps, each about one machine word that is handled. Memory is counted in
//! nominal bytes: so many for a state, an edge or a position. Nothing asks the system, so a search
//! is cut at the same place on every machine.
//!
//! The two differ in one way. Steps that are spent are gone, so each part of a search gets steps of
//! its own. Bytes come back when their store is dropped, so all parts draw on one memory.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::bound::{Bound, Bounds};

/// What a search is given, and is charged for its steps and its bytes. It lives beside what the
/// search stores, and gives those bytes back when it is dropped.
///
/// Whoever borrows one can make a [`part`](Self::part) of it for a further search, or a
/// [`lease`](Self::lease) for a further store.
#[derive(Debug)]
pub struct Budget {
    /// The steps that are left.
    steps: usize,
    /// The steps that it has been charged, for the message when none are left.
    spent: usize,
    /// The bytes that it has been charged.
    held: usize,
    /// What it has taken from `memory`. That is a little more than is held, so that most charges
    /// need not touch what threads share.
    drawn: usize,
    memory: Arc<Account>,
}

/// The bytes of a budget and all its parts together.
#[derive(Debug)]
struct Account {
    most: AtomicUsize,
    used: AtomicUsize,
}

impl Default for Budget {
    /// The usual memory, and any number of steps.
    fn default() -> Self {
        Self::of_bytes(Self::USUAL_BYTES)
    }
}

impl Budget {
    /// With the room that tables keep for growing, and the program itself, this fits into 1 GB.
    pub const USUAL_BYTES: usize = 800_000_000;

    /// The steps that a search of states starts with: a few seconds' worth.
    pub const EXPLORATION: usize = 300_000_000;

    /// The steps that each new state earns. States can grow without end, so a bound on their number
    /// alone does not bound the time. But a small state earns more than it costs, so only that
    /// bound ends a search of small states.
    const INCOME: usize = 600;

    /// To put a word into new memory takes so many steps.
    const STORAGE: usize = 12;

    /// So much memory, and any number of steps.
    pub fn of_bytes(bytes: usize) -> Self {
        let memory = Arc::new(Account { most: bytes.into(), used: 0.into() });
        Self { steps: usize::MAX, spent: 0, held: 0, drawn: 0, memory }
    }

    /// So many steps, and the usual memory, which no other search shares.
    pub fn of_steps(steps: usize) -> Self {
        Self::default().part(steps)
    }

    /// What the user's bounds allow.
    pub fn within(bounds: Bounds) -> Self {
        let budget = Self::of_steps(bounds.work);
        budget.stretch(bounds.states, Bounds::default().states);
        budget
    }

    /// Whoever raises a bound on `states` above the `usual` one gets memory in proportion.
    pub fn stretch(&self, states: usize, usual: usize) {
        if states > usual {
            let bytes = (Self::USUAL_BYTES / usual).saturating_mul(states);
            self.memory.most.fetch_max(bytes, Relaxed);
        }
    }

    /// The `steps` of a search, made larger in the same proportion as its memory has been.
    pub fn stretched(&self, steps: usize) -> usize {
        let bytes = self.memory.most.load(Relaxed).max(Self::USUAL_BYTES);
        let stretched = steps as u128 * bytes as u128 / Self::USUAL_BYTES as u128;
        usize::try_from(stretched).unwrap_or(usize::MAX)
    }

    /// For a part of the search: so many steps of its own, in the same memory.
    pub fn part(&self, steps: usize) -> Self {
        Self { steps, spent: 0, held: 0, drawn: 0, memory: Arc::clone(&self.memory) }
    }

    /// For a store that is still empty.
    pub fn lease(&self) -> Lease {
        Lease(self.part(0))
    }

    /// For tables whose size is known before they are made.
    pub fn reserve(&self, bytes: usize) -> Result<Lease, Bound> {
        let mut lease = self.lease();
        lease.grow(bytes)?;
        Ok(lease)
    }

    pub fn steps_left(&self) -> usize {
        self.steps
    }

    /// Sets the steps that are left. The bytes stay as they are.
    pub fn grant(&mut self, steps: usize) {
        self.steps = steps;
    }

    pub fn bytes_left(&self) -> usize {
        self.memory.most.load(Relaxed).saturating_sub(self.memory.used.load(Relaxed))
    }

    /// Whether so much memory is in use that giving it up would help another search.
    pub fn is_burdened(&self) -> bool {
        self.memory.used.load(Relaxed) > self.memory.most.load(Relaxed) / 10
    }

    /// Charges for so many steps: mostly to build the target of an edge, and to look it up.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Bound> {
        if steps > self.steps {
            return Err(Bound::Work(self.spent.saturating_add(self.steps)));
        }
        self.steps -= steps;
        self.spent = self.spent.saturating_add(steps);
        Ok(())
    }

    /// Charges an exploration for the steps that it takes to store a new state of so many words,
    /// less what the state earns.
    #[inline]
    pub fn spend_on_state(&mut self, words: usize) -> Result<(), Bound> {
        self.steps = self.steps.saturating_add(Self::INCOME);
        self.spend_on_table(words)
    }

    /// Charges for the steps that it takes to store so many words.
    #[inline]
    pub fn spend_on_table(&mut self, words: usize) -> Result<(), Bound> {
        self.spend(Self::STORAGE * words)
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

    #[cold]
    fn draw(&mut self, bytes: usize) -> Result<(), Bound> {
        let more = (bytes - self.drawn).max(self.drawn / 128);
        if more > self.bytes_left() {
            return Err(Bound::Memory);
        }
        self.memory.used.fetch_add(more, Relaxed);
        self.drawn += more;
        Ok(())
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        debug_assert!(self.held <= self.drawn);
        self.memory.used.fetch_sub(self.drawn, Relaxed);
    }
}

/// The part of a budget that pays for the bytes of one store, and for no steps.
#[derive(Debug, Default)]
pub struct Lease(Budget);

impl Lease {
    /// To make further parts from.
    pub fn budget(&self) -> &Budget {
        &self.0
    }

    /// See [`Budget::grow`].
    #[inline]
    pub fn grow(&mut self, bytes: usize) -> Result<(), Bound> {
        self.0.grow(bytes)
    }

    /// See [`Budget::cover`].
    #[inline]
    pub fn cover(&mut self, bytes: usize) -> Result<(), Bound> {
        self.0.cover(bytes)
    }

    /// Gives its bytes back, and says how many it held.
    pub fn release(self) -> usize {
        self.0.held
    }

    /// Takes over the bytes of another lease on the same memory.
    pub fn absorb(&mut self, Self(mut other): Self) {
        let Self(budget) = self;
        if Arc::ptr_eq(&budget.memory, &other.memory) {
            budget.held += std::mem::take(&mut other.held);
            budget.drawn += std::mem::take(&mut other.drawn);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stores_share_one_memory_and_give_their_part_back() {
        let budget = Budget::of_bytes(1_000);
        let (first, mut second) = (budget.reserve(600).unwrap(), budget.lease());
        assert_eq!([second.grow(300), second.cover(200)], [Ok(()), Ok(())]);
        assert_eq!((second.grow(200), budget.bytes_left()), (Err(Bound::Memory), 100));
        drop(first);
        assert_eq!((second.grow(200), budget.bytes_left()), (Ok(()), 500));
    }

    #[test]
    fn a_part_has_its_own_steps_in_the_common_memory() {
        let budget = Budget::of_bytes(1_000);
        let (mut first, mut second) = (budget.part(10), budget.part(10));
        assert_eq!([first.spend(10), first.spend(1)], [Ok(()), Err(Bound::Work(10))]);
        assert_eq!(second.spend(10), Ok(()));
        assert_eq!([first.grow(700), second.grow(700)], [Ok(()), Err(Bound::Memory)]);
        first.grant(1);
        assert_eq!((first.spend(1), budget.bytes_left()), (Ok(()), 300));
        drop(first);
        assert_eq!(second.grow(700), Ok(()));
    }

    #[test]
    fn only_a_bound_above_the_usual_one_changes_the_memory() {
        let bytes = |states| Budget::within(Bounds { states, ..Bounds::default() }).bytes_left();
        let (states, usual) = (Bounds::default().states, Budget::USUAL_BYTES);
        assert_eq!(
            [0, states, 3 * states, usize::MAX].map(bytes),
            [usual, usual, 3 * usual, usize::MAX]
        );
    }

    #[test]
    fn steps_stretch_with_the_memory_and_never_shrink() {
        let within = |states| Budget::within(Bounds { states, ..Bounds::default() });
        let usual = Bounds::default().states;
        let steps = [0, usual, usual + usual / 2].map(|states| within(states).stretched(100));
        assert_eq!(steps, [100, 100, 150]);
        assert_eq!(within(usize::MAX).stretched(usize::MAX), usize::MAX);
        assert_eq!(Budget::of_bytes(1_000).stretched(100), 100);
    }
}
