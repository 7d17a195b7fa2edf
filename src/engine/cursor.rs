//! A marking that a search moves about, by undoing and firing as little as it can.
//!
//! Between two ways it undoes back to what they share, and fires on from there. Its net is
//! unfolded on the way, and that is charged to the search.

use super::footprint::Footprint;
use super::marking::Marking;
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, Lease};
use crate::net::{Move, Transition};

pub struct Cursor {
    pub game: Box<dyn Marking>,
    way: Vec<Transition>,
    footprint: Footprint,
    lease: Lease,
}

impl Cursor {
    pub fn new(game: Box<dyn Marking>, budget: &Budget) -> Self {
        let footprint = Footprint::since(&*game);
        Self { game, way: Vec::new(), footprint, lease: budget.lease() }
    }

    /// What has been fired since the start.
    pub fn way(&self) -> impl Iterator<Item = Transition> {
        self.way.iter().copied()
    }

    /// Charges for what the net has gained.
    pub fn charge(&mut self) -> Result<(), Bound> {
        self.lease.cover(self.footprint.bytes(&*self.game))
    }

    /// For a search that must see every step forward. An open input has one for each value, and
    /// each is charged as it is made.
    pub fn every_forward(&mut self) -> Result<Vec<Transition>, Bound> {
        let mut all = Vec::new();
        for listed in self.game.all_listed()? {
            let count = match self.game.term() {
                Some(marking) if self.game.is_open(listed) => marking.choice_count(listed)?,
                _ => {
                    all.push(listed);
                    continue;
                }
            };
            Limit::Enabled.check(all.len() + count)?;
            for number in 0..count {
                all.extend(self.game.choice(listed, number));
                self.charge()?;
            }
        }
        self.charge()?;
        Ok(all)
    }

    /// Goes to the marking that `way` leads to, from the one that the cursor started at.
    pub fn go_to(&mut self, way: &[Transition]) -> Result<(), Bound> {
        let shared = self.way.iter().zip(way).take_while(|(one, other)| one == other).count();
        while let [.., last] = self.way[shared..] {
            self.game.fire(Move::reverse(last))?;
            self.way.pop();
        }
        for &next in &way[shared..] {
            self.game.fire(Move::forward(next))?;
            self.way.push(next);
            self.charge()?;
        }
        Ok(())
    }
}
