//! Why two processes differ: a formula read off the attacker's strategy, or else one play of it.

use super::arena::{Arena, Ply, Position};
use super::relation::Relation;
use crate::id::IndexSet;
use crate::net::Direction;
use crate::search::{Bound, Fuel, Watch};
use crate::term::Side;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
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
    Can(Modality, Vec<Formula>),
    /// After every such step, one of these holds.
    Always(Modality, Vec<Formula>),
}

impl Formula {
    pub fn parts(&self) -> (&Modality, &[Self]) {
        let (Self::Can(modality, inner) | Self::Always(modality, inner)) = self;
        (modality, inner)
    }

    fn negated(self) -> Self {
        let all = |inner: Vec<Self>| inner.into_iter().map(Self::negated).collect();
        match self {
            Self::Can(modality, inner) => Self::Always(modality, all(inner)),
            Self::Always(modality, inner) => Self::Can(modality, all(inner)),
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().1.iter().map(Self::size).sum::<usize>()
    }

    pub fn undoes(&self) -> bool {
        matches!(self.parts().0, Modality::Undo(..)) || self.parts().1.iter().any(Self::undoes)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// It holds of this side, and not of the other.
    Formula(Side, Formula),
    /// The attacks against the longest defence. The last has no answer.
    Play(Vec<(Side, Modality)>),
}

/// A formula beyond this size helps nobody.
const LARGEST: usize = 48;

struct FormulaBuilder<'a> {
    game: &'a mut dyn Arena,
    relation: Relation,
    /// What was done on either side in each forward round. Its key is its place here, from 1.
    rounds: Vec<[u32; 2]>,
    fuel: Fuel,
}

impl Evidence {
    /// The attacker must have a win from the start.
    pub fn of(game: &mut dyn Arena, relation: Relation, watch: Watch) -> Result<Self, Bound> {
        let start = game.start();
        let mut reader =
            FormulaBuilder { game, relation, rounds: Vec::new(), fuel: Fuel::new(40 * LARGEST) };
        match reader.formula(start, LARGEST, watch) {
            Ok(formula @ Formula::Can(..)) => Ok(Self::Formula(Side::Left, formula)),
            Ok(formula) => Ok(Self::Formula(Side::Right, formula.negated())),
            Err(Bound::Work) => reader.play(start, watch).map(Self::Play),
            Err(bound) => Err(bound),
        }
    }
}

impl FormulaBuilder<'_> {
    fn modality(&self, attack: Ply) -> Modality {
        let label = self.game.label(attack).to_owned();
        match (self.relation, attack.direction) {
            (Relation::Weak, _) => Modality::Weak(label),
            (_, Direction::Forward) => Modality::Do(label, self.rounds.len() as u32 + 1),
            (_, Direction::Reverse) => {
                let round = self
                    .rounds
                    .iter()
                    .rposition(|round| round[attack.side as usize] == attack.subject);
                Modality::Undo(label, round.map_or(0, |round| round as u32 + 1))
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
        let (modality, rounds) = (self.modality(attack), self.rounds.len());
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
            Formula::Can(modality, inner)
        } else {
            Formula::Always(modality, inner)
        })
    }

    fn play(&mut self, mut at: Position, watch: Watch) -> Result<Vec<(Side, Modality)>, Bound> {
        let mut attacks = Vec::new();
        self.rounds.clear();
        while let Some((attack, _)) = self.game.winning(at, watch)? {
            attacks.push((attack.side, self.modality(attack)));
            let Some((answer, next)) = self.game.best_answer(at, attack, watch)? else { break };
            self.record(attack, answer);
            at = next;
        }
        Ok(attacks)
    }
}
