//! What the games of all equivalences share.

use crate::engine::Run;
use crate::net::Direction;
use crate::search::{Bound, Watch};
use crate::term::Side;

/// Where a game stands. What the two numbers mean is the game's own matter.
pub type Position = (u32, u32);

/// A move of one player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ply {
    pub side: Side,
    pub direction: Direction,
    /// In the alphabet of the game.
    pub letter: u32,
    /// The state that it leads to, or the event that it does or undoes.
    pub subject: u32,
}

pub trait Arena {
    fn start(&self) -> Position;

    fn attacks(&mut self, at: Position) -> Result<Vec<Ply>, Bound>;

    /// The moves of the other side that have the attack's label, and where each leads.
    fn answers(&mut self, at: Position, attack: Ply) -> Result<Vec<(Ply, Position)>, Bound>;

    /// Whether the rules let the defender answer into this position.
    fn allows(&self, _: Position) -> bool {
        true
    }

    /// An attack that wins, with a rank that is lower after every answer to it.
    fn winning(&mut self, at: Position, watch: Watch) -> Result<Option<(Ply, u32)>, Bound>;

    /// An answer that does not lose, or else the one that loses last.
    fn best_answer(
        &mut self,
        at: Position,
        attack: Ply,
        watch: Watch,
    ) -> Result<Option<(Ply, Position)>, Bound> {
        let mut best = None;
        for answer @ (_, next) in self.answers(at, attack)? {
            if self.allows(next) {
                let Some((_, rank)) = self.winning(next, watch)? else { return Ok(Some(answer)) };
                best = best.filter(|&(longest, _)| longest >= rank).or(Some((rank, answer)));
            }
        }
        Ok(best.map(|(_, answer)| answer))
    }

    /// Positions of one kind satisfy the same formulas.
    fn kind(&self, at: Position) -> Position {
        at
    }

    /// Why finding no winning attack from the start does not show that there is none.
    fn doubt(&self) -> Option<Bound>;

    fn label(&self, ply: Ply) -> &str;

    /// What tells a move from others with its label.
    fn detail(&self, at: Position, ply: Ply, room: usize) -> String;

    /// Makes the move in a run of its side.
    fn enact(&mut self, at: Position, ply: Ply, run: &mut Run) -> Option<()>;
}
