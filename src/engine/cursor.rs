//! A marking that a search moves about, by undoing and firing as little as it can.
//!
//! Between two ways it undoes back to what they share, and fires on from there.

use super::marking::Marking;
use crate::halt::Halt;
use crate::net::{Move, Transition};

pub struct Cursor {
    pub game: Box<dyn Marking>,
    way: Vec<Transition>,
}

impl Cursor {
    pub fn new(game: Box<dyn Marking>) -> Self {
        Self { game, way: Vec::new() }
    }

    /// Goes to the marking that `way` leads to, from the one that the cursor started at.
    pub fn go_to(&mut self, way: &[Transition]) -> Result<(), Halt> {
        let shared = self.way.iter().zip(way).take_while(|(one, other)| one == other).count();
        while let Some(&last) = self.way.last().filter(|_| self.way.len() > shared) {
            self.game.fire(Move::reverse(last))?;
            self.way.pop();
        }
        for &next in &way[shared..] {
            self.game.fire(Move::forward(next))?;
            self.way.push(next);
        }
        Ok(())
    }
}
