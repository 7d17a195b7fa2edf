//! Why two processes differ: a formula read off the attacker's strategy, or else one play of it.
//!
//! The construction is the one in the proof of the Hennessy-Milner theorem: an attack on the side
//! that the formula holds of is ⟨a⟩ with one conjunct for each answer, and one on the other side is
//! `[a]` with one disjunct for each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Arena, Ply};
use super::past::PastMismatch;
use crate::base::halt::broken;
use crate::base::id::IndexMap;
use crate::base::search::{Bound, Budget, Watch};
use crate::net::Direction;
use crate::syntax::logic::{
    Connective, Formula, FormulaId, Junction, KeyBinder, KeyId, Labels, Modality, Quantifier,
};
use crate::syntax::term::{KeyName, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    Strong,
    Weak,
    Undo,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attack {
    pub side: Side,
    pub manner: Manner,
    pub label: String,
    /// The key that it gives, or undoes.
    pub key: Option<KeyName>,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    /// It holds of this side, and not of the other.
    Formula(Side, Formula),
    /// The attacks against the longest defence. The last has no answer.
    Play(Vec<Attack>),
    /// Two states differ in what they have done.
    Past(PastMismatch),
    /// The attacker is known to win, but this cut the search for a reason.
    Untold(Bound),
}

/// A formula with more modalities than this helps nobody.
pub const LARGEST: usize = 48;

/// The quantifier of an attack on the holder's side or on the other, the junction of its answers,
/// and the other junction.
pub fn connectives(is_on_holder: bool) -> (Quantifier, Junction, Junction) {
    if is_on_holder {
        (Quantifier::Some, Junction::And, Junction::Or)
    } else {
        (Quantifier::Every, Junction::Or, Junction::And)
    }
}

struct ReasonBuilder<'a, A: Arena> {
    arena: &'a mut A,
    holder: Side,
    formula: Formula,
    /// What was done on either side, before the start and in each forward round, and its key.
    rounds: Vec<(KeyName, [A::Subject; 2])>,
    keys: FxHashMap<(KeyName, String), KeyId>,
    /// Equal subformulas are built again and again, so their size alone does not bound the work.
    budget: Budget,
}

/// The attack at a position that the attacker's strategy leads to. Only a bound can hide it.
fn winning_attack<A: Arena>(
    arena: &mut A,
    at: A::Position,
    watch: Watch,
) -> Result<Ply<A::Subject>, Bound> {
    match arena.winning(at, watch)? {
        Some((attack, _)) => Ok(attack),
        None => Err(arena
            .doubt()
            .unwrap_or_else(|| broken("every answer to a winning attack loses").into())),
    }
}

impl Evidence {
    /// The attacker must have a win from the start.
    pub fn of(arena: &mut impl Arena, watch: Watch) -> Result<Self, Bound> {
        let start = arena.start();
        let holder = winning_attack(arena, start, watch)?.side;
        let mut builder = ReasonBuilder::new(arena, holder);
        if !builder.arena.has_formulas() {
            return builder.play(start, watch).map(Self::Play);
        }
        match builder.formula(start, LARGEST, watch) {
            Ok(root) => Ok(Self::Formula(holder, builder.formula.rooted(root))),
            Err(bound @ (Bound::Interrupted | Bound::Halt(_))) => Err(bound),
            Err(_) => builder.play(start, watch).map(Self::Play),
        }
    }

    /// What a search for evidence has found. A bound on that search does not undo the verdict.
    pub fn or_untold(found: Result<Self, Bound>) -> Result<Self, Bound> {
        match found {
            Err(error @ Bound::Halt(_)) => Err(error),
            found => Ok(found.unwrap_or_else(Self::Untold)),
        }
    }

    /// `<tau><<tau>>F`: a first τ of `side` whose answers lead only to the positions `lost`.
    pub fn of_first_tau<A: Arena>(
        arena: &mut A,
        side: Side,
        lost: &[A::Position],
        watch: Watch,
    ) -> Result<Self, Bound> {
        let mut builder = ReasonBuilder::new(arena, side);
        let classes =
            IndexMap::from_iter(lost.iter().map(|&at| (builder.arena.representative(at), at)));
        let parts = classes.values().map(|&at| builder.formula(at, LARGEST, watch));
        match parts.collect::<Result<Vec<_>, _>>() {
            Ok(parts) => {
                let formula = &mut builder.formula;
                let mut root = formula.join(Junction::And, parts);
                if !lost.is_empty() {
                    let further = Modality::Weak(Labels::one("tau"));
                    root = formula.add(Connective::Modal(Quantifier::Some, further, root));
                }
                let first = Modality::Step(Labels::one("tau"), None);
                root = formula.add(Connective::Modal(Quantifier::Some, first, root));
                if formula.size(root) <= LARGEST {
                    return Ok(Self::Formula(side, builder.formula.rooted(root)));
                }
            }
            Err(fault) if fault.is_internal() => return Err(fault),
            Err(_) => {}
        }
        let mut attacks =
            vec![Attack { side, manner: Manner::Strong, label: "tau".to_owned(), key: None }];
        if let Some(&at) = lost.first() {
            attacks.extend(builder.play(at, watch)?);
        }
        Ok(Self::Play(attacks))
    }

    /// A trace that only `side` has.
    pub fn of_trace(side: Side, manner: Manner, labels: Vec<String>) -> Self {
        if labels.len() > LARGEST {
            return Self::Play(
                labels.into_iter().map(|label| Attack { side, manner, label, key: None }).collect(),
            );
        }
        let mut formula = Formula::default();
        for labels in labels.iter().rev().map(|label| Labels::one(label)) {
            let modality = if manner == Manner::Weak {
                Modality::Weak(labels)
            } else {
                Modality::Step(labels, None)
            };
            formula.root = formula.add(Connective::Modal(Quantifier::Some, modality, formula.root));
        }
        Self::Formula(side, formula)
    }
}

impl<'a, A: Arena> ReasonBuilder<'a, A> {
    fn new(arena: &'a mut A, holder: Side) -> Self {
        Self {
            rounds: arena.past().to_vec(),
            arena,
            holder,
            formula: Formula::default(),
            keys: FxHashMap::default(),
            budget: Budget::of_steps(40 * LARGEST),
        }
    }

    /// The keys of the past keep their names, and new ones go on from the largest number there.
    fn next_key(&self) -> KeyName {
        let largest = match self.rounds[self.arena.past().len()..].last() {
            Some((latest, _)) => latest.number(),
            None => self.rounds.iter().filter_map(|(key, _)| key.number()).max(),
        };
        KeyName::Number(largest.unwrap_or(0) + 1)
    }

    fn attack(&self, Ply { side, direction, label, subject }: Ply<A::Subject>) -> Attack {
        let done = || {
            self.rounds
                .iter()
                .rfind(|(_, subjects)| subjects[side as usize] == subject)
                .map(|(key, _)| key.clone())
        };
        let (manner, key) = match (self.arena.relation(), direction) {
            (relation, _) if relation.is_weak() => (Manner::Weak, None),
            (relation, Direction::Forward) => {
                (Manner::Strong, relation.sees_history().then(|| self.next_key()))
            }
            (_, Direction::Reverse) => (Manner::Undo, done()),
        };
        Attack { side, manner, label: self.arena.label(label).to_owned(), key }
    }

    /// A key is one binder for each label, so that the formula can say which action it undoes.
    fn modality(&mut self, attack: Ply<A::Subject>) -> Modality {
        let Attack { manner, label, key, .. } = self.attack(attack);
        let key = key.map(|name| {
            let binder = KeyBinder { name: name.clone(), label: Some(label.clone()) };
            *self
                .keys
                .entry((name, label.clone()))
                .or_insert_with(|| self.formula.keys.push(binder))
        });
        match (manner, key) {
            (Manner::Weak, _) => Modality::Weak(Labels::one(&label)),
            (Manner::Strong, _) => Modality::Step(Labels::one(&label), key),
            (Manner::Undo, _) => key.map_or(Modality::Undo(Labels::one(&label)), Modality::UndoKey),
        }
    }

    fn record(&mut self, attack: Ply<A::Subject>, answer: Ply<A::Subject>) {
        if attack.direction == Direction::Forward {
            self.rounds
                .push((self.next_key(), attack.side.order(attack.subject, answer.subject).into()));
        }
    }

    /// True on the holder's side and false on the other, in at most `room` modalities, which also
    /// bounds the recursion. A formula that would be larger ends as [`Bound::Work`].
    fn formula(&mut self, at: A::Position, room: usize, watch: Watch) -> Result<FormulaId, Bound> {
        self.budget.spend(1)?;
        let room = room.checked_sub(1).ok_or(Bound::Work(LARGEST))?;
        let attack = winning_attack(self.arena, at, watch)?;
        let modality = self.modality(attack);
        let rounds = self.rounds.len();
        let mut inner = Vec::new();
        let mut seen = FxHashSet::default();
        for (answer, next) in self.arena.answers(at, attack)? {
            if seen.insert(self.arena.representative(next)) {
                self.record(attack, answer);
                inner.push(self.formula(next, room, watch)?);
                self.rounds.truncate(rounds);
            }
        }
        let (quantifier, junction, _) = connectives(attack.side == self.holder);
        let inner = self.formula.join(junction, inner);
        if self.formula.size(inner) > room {
            return Err(Bound::Work(LARGEST));
        }
        Ok(self.formula.add(Connective::Modal(quantifier, modality, inner)))
    }

    fn play(&mut self, mut at: A::Position, watch: Watch) -> Result<Vec<Attack>, Bound> {
        let mut attacks = Vec::new();
        self.rounds = self.arena.past().to_vec();
        while let Some((attack, _)) = self.arena.winning(at, watch)? {
            attacks.push(self.attack(attack));
            let Some((answer, next)) = self.arena.best_answer(at, attack, watch)? else { break };
            self.record(attack, answer);
            at = next;
        }
        Ok(attacks)
    }
}
