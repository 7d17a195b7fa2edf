//! Why two processes differ: a formula read off the attacker's strategy, or else one play of it.
//!
//! The construction is the one in the proof of the Hennessy-Milner theorem: an attack on the left
//! is ⟨a⟩ with one conjunct for each answer, and one on the right is `[a]` with one disjunct for
//! each.

use super::arena::{Arena, Ply};
use super::past::PastMismatch;
use crate::id::IndexSet;
use crate::logic::Relation;
use crate::net::Direction;
use crate::search::{Bound, Budget, Watch};
use crate::term::Side;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
    /// An action, and the key by which it can be undone further in.
    Do(String, u32),
    /// The same with any τ before and after. A weak τ may be no step at all.
    Weak(String),
    Undo(String, u32),
}

/// Hennessy-Milner logic with undoing. `Can(a, [])` is ⟨a⟩tt, and `Always(a, [])` is `[a]ff`.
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
    /// Two states differ in what they have done.
    Past(PastMismatch),
}

/// A formula beyond this size helps nobody.
const LARGEST: usize = 48;

struct FormulaBuilder<'a, A: Arena> {
    arena: &'a mut A,
    /// What was done on either side, before the start and in each forward round. Its key is its place here, from 1.
    rounds: Vec<[A::Subject; 2]>,
    /// Equal subformulas are built again and again, so their size alone does not bound the work.
    budget: Budget,
}

impl Evidence {
    /// The attacker must have a win from the start.
    pub fn of(arena: &mut impl Arena, watch: Watch) -> Result<Self, Bound> {
        let (start, rounds) = (arena.start(), arena.past());
        let mut builder = FormulaBuilder { arena, rounds, budget: Budget::of(40 * LARGEST) };
        match builder.formula(start, LARGEST, watch) {
            Ok(formula @ Formula::Can(..)) => Ok(Self::Formula(Side::Left, formula)),
            Ok(formula) => Ok(Self::Formula(Side::Right, formula.negated())),
            Err(Bound::Work) => builder.play(start, watch).map(Self::Play),
            Err(bound) => Err(bound),
        }
    }
}

impl<A: Arena> FormulaBuilder<'_, A> {
    fn modality(&self, attack: Ply<A::Subject>) -> Modality {
        let label = self.arena.label(attack.label).to_owned();
        let done =
            || self.rounds.iter().rposition(|round| round[attack.side as usize] == attack.subject);
        match (self.arena.relation(), attack.direction) {
            (Relation::Weak, _) => Modality::Weak(label),
            (_, Direction::Forward) => Modality::Do(label, self.rounds.len() as u32 + 1),
            (_, Direction::Reverse) => {
                Modality::Undo(label, done().map_or(0, |round| round as u32 + 1))
            }
        }
    }

    fn record(&mut self, attack: Ply<A::Subject>, answer: Ply<A::Subject>) {
        if attack.direction == Direction::Forward {
            self.rounds.push(attack.side.order(attack.subject, answer.subject).into());
        }
    }

    /// True on the left and false on the right, in at most `room` modalities, which also bounds
    /// the recursion.
    fn formula(&mut self, at: A::Position, room: usize, watch: Watch) -> Result<Formula, Bound> {
        self.budget.spend(1)?;
        let room = room.checked_sub(1).ok_or(Bound::Work)?;
        let (attack, _) = self.arena.winning(at, watch)?.ok_or(Bound::Work)?;
        let (modality, rounds) = (self.modality(attack), self.rounds.len());
        let (mut inner, mut seen) = (IndexSet::default(), IndexSet::default());
        for (answer, next) in self.arena.answers(at, attack)? {
            if seen.insert(self.arena.representative(next)) {
                self.record(attack, answer);
                inner.insert(self.formula(next, room, watch)?);
                self.rounds.truncate(rounds);
            }
        }
        let inner = Vec::from_iter(inner);
        if inner.iter().map(Formula::size).sum::<usize>() > room {
            return Err(Bound::Work);
        }
        let quantifier = if attack.side == Side::Left { Formula::Can } else { Formula::Always };
        Ok(quantifier(modality, inner))
    }

    fn play(&mut self, mut at: A::Position, watch: Watch) -> Result<Vec<(Side, Modality)>, Bound> {
        let mut attacks = Vec::new();
        self.rounds = self.arena.past();
        while let Some((attack, _)) = self.arena.winning(at, watch)? {
            attacks.push((attack.side, self.modality(attack)));
            let Some((answer, next)) = self.arena.best_answer(at, attack, watch)? else { break };
            self.record(attack, answer);
            at = next;
        }
        Ok(attacks)
    }
}
