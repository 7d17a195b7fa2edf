//! Why two processes differ: a formula read off the attacker's strategy, or else one play of it.

use super::game::{Game, Ply, Position};
use super::relation::Relation;
use crate::id::IndexSet;
use crate::net::Direction;
use crate::search::{Bound, Fuel, Watch};
use crate::term::Side;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Act {
    /// An action, and the key by which it can be undone further in.
    Do(String, u32),
    /// The same with any τ before and after. A weak τ may be no step at all.
    Weak(String),
    Undo(String, u32),
}

/// Hennessy-Milner logic with undoing. `Can(a, [])` is ⟨a⟩tt, and `Always(a, [])` is [a]ff.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// After some such step, all of these hold.
    Can(Act, Vec<Formula>),
    /// After every such step, one of these holds.
    Always(Act, Vec<Formula>),
}

impl Formula {
    pub fn parts(&self) -> (&Act, &[Self]) {
        let (Self::Can(act, inner) | Self::Always(act, inner)) = self;
        (act, inner)
    }

    fn negated(self) -> Self {
        let all = |inner: Vec<Self>| inner.into_iter().map(Self::negated).collect();
        match self {
            Self::Can(act, inner) => Self::Always(act, all(inner)),
            Self::Always(act, inner) => Self::Can(act, all(inner)),
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().1.iter().map(Self::size).sum::<usize>()
    }

    pub fn undoes(&self) -> bool {
        matches!(self.parts().0, Act::Undo(..)) || self.parts().1.iter().any(Self::undoes)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// It holds of this side, and not of the other.
    Formula(Side, Formula),
    /// The attacks against the longest defence. The last has no answer.
    Play(Vec<(Side, Act)>),
}

/// A formula beyond this size helps nobody.
const LARGEST: usize = 48;

struct Reader<'a> {
    game: &'a mut dyn Game,
    relation: Relation,
    /// What was done on either side in each forward round. Its key is its place here, from 1.
    rounds: Vec<[u32; 2]>,
    fuel: Fuel,
}

impl Evidence {
    /// The attacker must have a win from the start.
    pub fn of(game: &mut dyn Game, relation: Relation, watch: Watch) -> Result<Self, Bound> {
        let start = game.start();
        let mut reader =
            Reader { game, relation, rounds: Vec::new(), fuel: Fuel::new(40 * LARGEST) };
        match reader.formula(start, LARGEST, watch) {
            Ok(formula @ Formula::Can(..)) => Ok(Self::Formula(Side::Left, formula)),
            Ok(formula) => Ok(Self::Formula(Side::Right, formula.negated())),
            Err(Bound::Work) => reader.play(start, watch).map(Self::Play),
            Err(bound) => Err(bound),
        }
    }
}

impl Reader<'_> {
    fn act(&self, attack: Ply) -> Act {
        let label = self.game.label(attack).to_owned();
        match (self.relation, attack.direction) {
            (Relation::Weak, _) => Act::Weak(label),
            (_, Direction::Forward) => Act::Do(label, self.rounds.len() as u32 + 1),
            (_, Direction::Reverse) => {
                let round = self
                    .rounds
                    .iter()
                    .rposition(|round| round[attack.side as usize] == attack.subject);
                Act::Undo(label, round.map_or(0, |round| round as u32 + 1))
            }
        }
    }

    fn record(&mut self, attack: Ply, answer: Ply) {
        let round = attack.side.order(attack.subject, answer.subject).into();
        self.rounds.extend((attack.direction == Direction::Forward).then_some::<[u32; 2]>(round));
    }

    /// True on the left and false on the right, in at most `room` modalities.
    fn formula(&mut self, at: Position, room: usize, watch: Watch) -> Result<Formula, Bound> {
        self.fuel.burn(1)?;
        let room = room.checked_sub(1).ok_or(Bound::Work)?;
        let (attack, _) = self.game.winning(at, watch)?.ok_or(Bound::Work)?;
        let (act, rounds) = (self.act(attack), self.rounds.len());
        let (mut inner, mut kinds) = (IndexSet::default(), IndexSet::default());
        for (answer, next) in self.game.answers(at, attack)? {
            if kinds.insert(self.game.kind(next)) {
                self.record(attack, answer);
                inner.insert(self.formula(next, room, watch)?);
                self.rounds.truncate(rounds);
            }
        }
        let inner = Vec::from_iter(inner);
        if inner.iter().map(Formula::size).sum::<usize>() > room {
            return Err(Bound::Work);
        }
        Ok(if attack.side == Side::Left {
            Formula::Can(act, inner)
        } else {
            Formula::Always(act, inner)
        })
    }

    fn play(&mut self, mut at: Position, watch: Watch) -> Result<Vec<(Side, Act)>, Bound> {
        let mut attacks = Vec::new();
        self.rounds.clear();
        while let Some((attack, _)) = self.game.winning(at, watch)? {
            attacks.push((attack.side, self.act(attack)));
            let Some((answer, next)) = self.game.best_answer(at, attack, watch)? else { break };
            self.record(attack, answer);
            at = next;
        }
        Ok(attacks)
    }
}
