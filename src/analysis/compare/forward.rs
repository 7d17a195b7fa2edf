//! The games on states: strong and weak bisimilarity, and strong and weak simulation.
//!
//! Bisimilarity is read off its classes where those are known. Otherwise, and for a simulation, the
//! game is solved on the fly, and finds a near difference in systems of any size.

use std::borrow::BorrowMut;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Answer, Arena, GameRules, MovesByLabel, Ply, Win};
use super::classes::Classes;
use super::effort::Effort;
use super::evidence::Manner;
use super::local::Solution;
use super::sides::{Coverage, Reuse, Sides};
use crate::analysis::space::StateText;
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{
    Bound, Bounds, Budget, LabelId, Search, State, Successor, Watch, boxed, hashed, weak,
};
use crate::engine::Run;
use crate::net::Direction;
use crate::syntax::logic::Relation;
use crate::syntax::term::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StatePair {
    pub states: [State; 2],
    /// In a simulation, the attacker keeps to the side of the first move.
    pub attacker: Option<Side>,
}

/// `S` is the sides, or a loan of them.
pub struct ForwardArena<S> {
    sides: S,
    relation: Relation,
    first: StatePair,
    classes: Option<Classes>,
    solution: Solution<StatePair, State>,
    /// The weak steps of each state that has been asked for, or why they are too many.
    weak_steps: FxHashMap<(Side, State), Result<Vec<Successor>, Bound>>,
    recent: [MovesByLabel<State, State>; 2],
    effort: Effort,
    /// It pays for `weak_steps`. Its steps are granted anew for each search.
    budget: Budget,
    doubt: Option<Bound>,
}

impl<S: BorrowMut<Sides>> ForwardArena<S> {
    /// A game that is solved on the fly, with so much `effort` for each position that is asked
    /// about.
    pub fn local(sides: S, relation: Relation, attacker: Option<Side>, effort: Effort) -> Self {
        let budget = sides.borrow().budget().part(effort.work);
        Self {
            sides,
            relation,
            first: StatePair { states: [State::new(0); 2], attacker },
            classes: None,
            solution: Solution::within(&budget),
            weak_steps: FxHashMap::default(),
            recent: Default::default(),
            effort,
            budget,
            doubt: None,
        }
    }

    /// A bisimulation game whose classes are known. `cut` is why they may be too coarse.
    pub fn refined(sides: S, relation: Relation, classes: Classes, cut: Option<Bound>) -> Self {
        Self {
            classes: Some(classes),
            doubt: cut,
            ..Self::local(sides, relation, None, Effort::full(usize::MAX))
        }
    }

    /// How many pairs the defender's strategy has, if that was found on the fly.
    pub fn held(&self) -> usize {
        self.solution.held.len()
    }

    fn weak_search(
        &mut self,
        side: Side,
        state: State,
    ) -> Result<(IndexSet<Successor>, Search<LabelId>), Bound> {
        let most = self.effort.silent;
        let mut met = 0;
        weak::steps(state, self.budget.lease(), |from| {
            met += 1;
            if met > most {
                return Err(Bound::States(most));
            }
            let steps = self.sides.borrow_mut().steps(side, from)?;
            self.budget.spend(16 + 4 * steps.len())?;
            Ok(steps)
        })
    }

    /// The single steps of a state, or its weak ones with the idle one first.
    fn steps(
        &mut self,
        side: Side,
        state: State,
        manner: Manner,
    ) -> Result<Vec<Ply<State>>, Bound> {
        let ply = |&(label, subject): &Successor| Ply {
            side,
            direction: Direction::Forward,
            label,
            subject,
        };
        if manner != Manner::Weak {
            return Ok(self.sides.borrow_mut().steps(side, state)?.iter().map(ply).collect());
        }
        if !self.weak_steps.contains_key(&(side, state)) {
            let found = self.weak_search(side, state).map(|(reached, _)| Vec::from_iter(reached));
            // Only a bound on states will be met again; work is granted anew for each search.
            if let Err(bound) = &found
                && !matches!(bound, Bound::States(_))
            {
                return Err(bound.clone());
            }
            self.budget.grow(hashed(32) + boxed(8 * found.as_ref().map_or(0, Vec::len)))?;
            self.weak_steps.insert((side, state), found);
        }
        let known = self.weak_steps[&(side, state)].as_ref().map_err(Bound::clone)?;
        self.budget.spend(known.len())?;
        Ok(known.iter().map(ply).collect())
    }

    fn moves(&mut self, at: StatePair, side: Side) -> Result<Vec<Ply<State>>, Bound> {
        let manner = if self.relation.is_weak() { Manner::Weak } else { Manner::Strong };
        self.steps(side, at.states[side as usize], manner)
    }

    /// The single steps that a move is made of.
    fn way(&mut self, at: StatePair, ply: Ply<State>) -> Result<Vec<Successor>, Bound> {
        if !self.relation.is_weak() {
            return Ok(vec![(ply.label, ply.subject)]);
        }
        self.budget.grant(self.effort.work);
        let (reached, search) = self.weak_search(ply.side, at.states[ply.side as usize])?;
        let end = reached.get_index_of(&(ply.label, ply.subject));
        let end = end.ok_or_else(|| broken("a weak step is made of single steps"))?;
        let way = search.way(State::new(end));
        let step = |(label, pair): (LabelId, State)| {
            let (_, to) = reached[pair.index()];
            (label, to)
        };
        Ok(way.into_iter().map(step).collect())
    }

    /// Of the attacks whose answers all part earlier, the one with the fewest answers, which keeps
    /// the formula small.
    fn winning_by_classes(
        &mut self,
        at: StatePair,
        round: u32,
    ) -> Result<Option<Ply<State>>, Bound> {
        let mut moves = [self.moves(at, Side::Left)?, self.moves(at, Side::Right)?];
        let Some(classes) = &self.classes else { return Ok(None) };
        // One move for each class is enough, and there can be far fewer classes.
        let mut seen = FxHashSet::default();
        for of_side in &mut moves {
            of_side.retain(|ply| {
                seen.insert((ply.side, ply.label, classes.block(ply.side, ply.subject)))
            });
        }
        let by_label = moves.clone().map(|moves| MovesByLabel::of((), moves));
        let answers =
            |attack: Ply<State>| by_label[attack.side.other() as usize].with(attack.label).iter();
        let wins = |&attack: &Ply<State>| {
            let parting = |answer: &Ply<State>| {
                classes.parting(attack.side.order(attack.subject, answer.subject).into())
            };
            answers(attack).all(|answer| parting(answer).is_some_and(|parted| parted < round))
        };
        Ok(moves
            .iter()
            .flatten()
            .copied()
            .filter(wins)
            .min_by_key(|&attack| answers(attack).count()))
    }

    /// What observational congruence asks beyond weak bisimilarity: a first τ that no answer of at
    /// least one τ matches, and the positions that those answers lead to.
    pub fn unmatched_first_tau(
        &mut self,
        watch: Watch,
    ) -> Result<Option<(Side, Vec<StatePair>)>, Bound> {
        let is_silent = |ply: &Ply<State>| ply.label == LabelId::TAU;
        for attack in self.challenges(self.first)?.into_iter().filter(is_silent) {
            let side = attack.side.other();
            let mut answers = IndexSet::default();
            let first_steps = self.steps(side, State::new(0), Manner::Strong)?;
            for first in first_steps.into_iter().filter(is_silent) {
                watch(answers.len())?;
                let further = self.steps(side, first.subject, Manner::Weak)?;
                answers.extend(further.into_iter().filter(is_silent).map(|answer| StatePair {
                    states: side.order(answer.subject, attack.subject).into(),
                    attacker: None,
                }));
            }
            if !answers.iter().any(|&next| self.is_held(next)) {
                return Ok(Some((attack.side, Vec::from_iter(answers))));
            }
        }
        Ok(None)
    }
}

impl<S: BorrowMut<Sides>> GameRules for ForwardArena<S> {
    type Position = StatePair;
    type Subject = State;

    /// Single steps are enough for any attacker. Only where the classes are known are weak ones
    /// allowed too, since their rounds count those.
    fn attacks(&mut self, at: StatePair) -> Result<Vec<Ply<State>>, Bound> {
        if self.classes.is_none() || !self.relation.is_weak() {
            return self.challenges(at);
        }
        let [left, right] = Side::BOTH.map(|side| self.moves(at, side));
        // The first weak step stays put, and attacks nothing.
        Ok(left?.into_iter().skip(1).chain(right?.into_iter().skip(1)).collect())
    }

    fn answers(&mut self, at: StatePair, attack: Ply<State>) -> Result<Vec<Answer<Self>>, Bound> {
        let attacker = self.relation.is_simulation().then_some(attack.side);
        let next = |ply: Ply<State>| StatePair {
            states: ply.side.order(ply.subject, attack.subject).into(),
            attacker,
        };
        let side = attack.side.other();
        let state = at.states[side as usize];
        if !self.recent[side as usize].are_at(state) {
            self.recent[side as usize] = MovesByLabel::of(state, self.moves(at, side)?);
        }
        let alike = self.recent[side as usize].with(attack.label);
        Ok(alike.iter().map(|&ply| (ply, next(ply))).collect())
    }

    fn weight(&self, _: StatePair) -> usize {
        32
    }
}

impl<S: BorrowMut<Sides>> Arena for ForwardArena<S> {
    fn relation(&self) -> Relation {
        self.relation
    }

    fn start(&self) -> StatePair {
        self.first
    }

    fn winning(&mut self, at: StatePair, watch: Watch) -> Result<Option<Win<Self>>, Bound> {
        if let Some(classes) = &self.classes {
            let Some(round) = classes.parting(at.states) else { return Ok(None) };
            return Ok(self.winning_by_classes(at, round)?.map(|attack| (attack, round)));
        }
        self.budget.grant(self.effort.work);
        let mut solution = std::mem::take(&mut self.solution);
        let mut for_game = self.budget.part(self.effort.work);
        let solved = solution.solve(self, at, usize::MAX, &mut for_game, watch);
        self.solution = solution;
        self.budget.grant(self.effort.work);
        self.doubt = match solved {
            // It is the effort on τ that ran out, and not the states that the user allowed.
            Ok(Some(Bound::States(most))) if most != self.sides.borrow().graphs[0].most => {
                Some(Bound::Silent(most))
            }
            Err(bound) if bound.is_allowance() => Some(bound),
            other => other?,
        };
        Ok(self.solution.lost.get(&at).copied())
    }

    fn doubt(&self) -> Option<Bound> {
        self.doubt.clone()
    }

    fn is_held(&self, at: StatePair) -> bool {
        match &self.classes {
            Some(classes) => self.doubt.is_none() && classes.parting(at.states).is_none(),
            None => self.solution.held.contains(&at),
        }
    }

    fn terms(&self, at: StatePair) -> Option<[StateText; 2]> {
        let [left, right] =
            [0, 1].map(|side| self.sides.borrow().graphs[side].space.text(at.states[side]));
        Some([left?, right?])
    }

    fn challenges(&mut self, at: StatePair) -> Result<Vec<Ply<State>>, Bound> {
        let mut challenges = Vec::new();
        for side in Side::BOTH {
            if at.attacker.is_none_or(|attacker| attacker == side) {
                challenges.extend(self.steps(side, at.states[side as usize], Manner::Strong)?);
            }
        }
        Ok(challenges)
    }

    fn representative(&self, at: StatePair) -> StatePair {
        let Some(classes) = &self.classes else { return at };
        StatePair {
            states: Side::BOTH
                .map(|side| State::new(classes.block(side, at.states[side as usize]))),
            ..at
        }
    }

    fn label(&self, label: LabelId) -> &str {
        self.sides.borrow().label(label)
    }

    fn detail(&self, at: StatePair, ply: Ply<State>, room: usize) -> String {
        if self.relation.is_weak()
            && (ply.label, ply.subject) == (LabelId::TAU, at.states[ply.side as usize])
        {
            return "without a step".to_owned();
        }
        let space = &self.sides.borrow().graphs[ply.side as usize].space;
        format!("to {}", space.describe(ply.subject, room.saturating_sub(3)))
    }

    fn enact(&mut self, at: StatePair, ply: Ply<State>, run: &mut Run) -> Result<(), Bound> {
        let mut from = at.states[ply.side as usize];
        for (label, to) in self.way(at, ply)? {
            self.sides.borrow_mut().enact(ply.side, from, (label, to), run)?;
            from = to;
        }
        Ok(())
    }
}

/// The game of a relation on states, solved as far as a player or a proof needs.
pub fn solved_arena<S: BorrowMut<Sides>>(
    mut sides: S,
    relation: Relation,
    attacker: Option<Side>,
    bounds: Bounds,
    watch: Watch,
) -> Result<ForwardArena<S>, Bound> {
    if relation.is_simulation() {
        return Ok(ForwardArena::local(sides, relation, attacker, Effort::full(bounds.work)));
    }
    if let Coverage::Cut(bound) = sides.borrow_mut().explore(usize::MAX, watch)? {
        return Err(bound);
    }
    let classes = Classes::of(sides.borrow_mut().joint(Reuse::Again)?, relation, watch)?;
    Ok(ForwardArena::refined(sides, relation, classes, None))
}
