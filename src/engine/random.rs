//! Random steps, the same for the same seed.
//!
//! A seed gives the same run on every machine, since the enabled sets keep a fixed order.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::run::Run;
use crate::net::{Direction, Move};

/// ChaCha's stream is fixed by its specification, and we draw from it by our own arithmetic, so
/// a seed outlives new versions of the crates.
#[derive(Clone, Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    pub fn unseeded() -> Self {
        use std::hash::{BuildHasher, RandomState};
        Self::new(RandomState::new().hash_one(()))
    }

    /// One of `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    fn chance(&mut self, probability: f64) -> bool {
        f64::from(self.0.next_u32()) < probability * (f64::from(u32::MAX) + 1.0)
    }

    /// An enabled move: a reverse one with probability `backward`, or when only those are left
    /// and that probability is not zero.
    pub fn choose(&mut self, run: &mut Run, backward: f64) -> Option<Move> {
        let may_undo = backward > 0.0;
        let preferred =
            if may_undo && self.chance(backward) { Direction::Reverse } else { Direction::Forward };
        match self.draw(run, preferred) {
            None if may_undo => self.draw(run, preferred.opposite()),
            drawn => drawn,
        }
    }

    fn draw(&mut self, run: &mut Run, direction: Direction) -> Option<Move> {
        let transition = run.game().any(direction, &mut |bound| self.below(bound))?;
        if let Some(marking) = run.game_mut().term_mut()
            && let Some(prefix) = marking.with_ways(transition)
        {
            return marking.any_way(prefix, &mut |bound| self.below(bound)).map(Move::forward);
        }
        // A draw is spent on a value only where there is a choice.
        let count = run.game().choice_count(transition);
        let number = if count > 1 { self.below(count) } else { 0 };
        Some(Move { transition: run.game_mut().choice(transition, number)?, direction })
    }
}
