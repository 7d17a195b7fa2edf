//! What the games of all equivalences share.
//!
//! The rank of a win falls with every round, so following the strategy always ends the game.

use std::hash::Hash;

use crate::analysis::space::StateText;
use crate::base::search::{Bound, LabelId, Watch};
use crate::engine::Run;
use crate::net::Direction;
use crate::syntax::logic::Relation;
use crate::syntax::term::{KeyName, Side};

/// A move of one player. `S` is what it is about: the state that it leads to, or the event that it
/// does or undoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ply<S> {
    pub side: Side,
    pub direction: Direction,
    pub label: LabelId,
    pub subject: S,
}

/// The moves of one side at the place that was last asked about, sorted by label. The attacks at a
/// position are answered one after another, so a wide range of values is not gone through for each.
pub struct MovesByLabel<Place, S> {
    place: Option<Place>,
    moves: Vec<Ply<S>>,
}

impl<Place, S> Default for MovesByLabel<Place, S> {
    fn default() -> Self {
        Self { place: None, moves: Vec::new() }
    }
}

impl<Place: PartialEq, S> MovesByLabel<Place, S> {
    /// Those with one label keep their order.
    pub fn of(place: Place, mut moves: Vec<Ply<S>>) -> Self {
        moves.sort_by_key(|ply| ply.label);
        Self { place: Some(place), moves }
    }

    pub fn are_at(&self, place: Place) -> bool {
        self.place == Some(place)
    }

    pub fn with(&self, label: LabelId) -> &[Ply<S>] {
        let rest = &self.moves[self.moves.partition_point(|ply| ply.label < label)..];
        &rest[..rest.partition_point(|ply| ply.label == label)]
    }
}

/// A move of the defender's, and the position that it leads to.
pub type Answer<A> = (Ply<<A as GameRules>::Subject>, <A as GameRules>::Position);

/// An attack that wins, with a rank that is lower after every answer to it.
pub type Win<A> = (Ply<<A as GameRules>::Subject>, u32);

/// The positions and moves of a game.
pub trait GameRules {
    type Position: Copy + Eq + Hash;
    type Subject: Copy + Eq + Hash;

    fn attacks(&mut self, at: Self::Position) -> Result<Vec<Ply<Self::Subject>>, Bound>;

    /// The moves of the other side that have the attack's label.
    fn answers(
        &mut self,
        at: Self::Position,
        attack: Ply<Self::Subject>,
    ) -> Result<Vec<Answer<Self>>, Bound>;

    /// About how many words are handled to make one answer from here.
    fn weight(&self, _: Self::Position) -> usize {
        16
    }

    /// How many actions are done, where a position says so.
    fn done(&self, _: Self::Position) -> usize {
        0
    }

    /// The first position found of those whose games are the same as that from `at`. `None` if the
    /// defender has lost there for what is plain already.
    fn canonical(&mut self, at: Self::Position) -> Result<Option<Self::Position>, Bound> {
        Ok(Some(at))
    }
}

/// A game between two processes, with the attacker's winning strategy where there is one.
pub trait Arena: GameRules {
    fn relation(&self) -> Relation;

    fn start(&self) -> Self::Position;

    /// How the attacker wins from `at`, if that is found.
    fn winning(&mut self, at: Self::Position, watch: Watch) -> Result<Option<Win<Self>>, Bound>;

    /// Why finding no winning attack does not show that there is none.
    fn doubt(&self) -> Option<Bound>;

    fn label(&self, label: LabelId) -> &str;

    /// What tells a move from others with its label.
    fn detail(&self, at: Self::Position, ply: Ply<Self::Subject>, room: usize) -> String;

    /// Makes the move in a run of its side.
    fn enact(
        &mut self,
        at: Self::Position,
        ply: Ply<Self::Subject>,
        run: &mut Run,
    ) -> Result<(), Bound>;

    /// A position as two terms that read back; `None` for a net that comes from no term.
    fn terms(&self, at: Self::Position) -> Option<[StateText; 2]>;

    /// The attacks that a bisimulation must answer. The others follow from them.
    fn challenges(&mut self, at: Self::Position) -> Result<Vec<Ply<Self::Subject>>, Bound> {
        self.attacks(at)
    }

    /// What each side has done at the start, in matched pairs.
    fn past(&self) -> &[(KeyName, [Self::Subject; 2])] {
        &[]
    }

    /// Whether a play can come back to a position, or to one that is the same game.
    fn can_repeat(&self) -> bool {
        true
    }

    /// Whether the defender is known already to win from here, so that to ask costs nothing.
    fn is_held(&self, _: Self::Position) -> bool {
        false
    }

    /// What its labels call each fresh channel that a side shares with the outside after `ply`, from the left.
    fn common_names(&self, _ply: Ply<Self::Subject>) -> Vec<String> {
        Vec::new()
    }

    /// Whether its labels mean the same in a formula.
    fn has_formulas(&self) -> bool {
        true
    }

    /// Whether the rules let the defender answer into this position.
    fn allows(&self, _: Self::Position) -> bool {
        true
    }

    /// One position for all that satisfy the same formulas as `at`.
    fn representative(&self, at: Self::Position) -> Self::Position {
        at
    }

    /// An answer that does not lose, or else the one that loses last.
    fn best_answer(
        &mut self,
        at: Self::Position,
        attack: Ply<Self::Subject>,
        watch: Watch,
    ) -> Result<Option<Answer<Self>>, Bound> {
        let mut best = None;
        for answer @ (_, next) in self.answers(at, attack)? {
            if self.allows(next) {
                let Some((_, rank)) = self.winning(next, watch)? else { return Ok(Some(answer)) };
                if best.is_none_or(|(longest, _)| rank > longest) {
                    best = Some((rank, answer));
                }
            }
        }
        Ok(best.map(|(_, answer)| answer))
    }
}
