//! Branching bisimilarity (van Glabbeek and Weijland), and why two weakly bisimilar states lack it.
//!
//! The verdict comes from refinement. The reason comes from a game on the classes: a step is
//! answered by some τ and then that step, and the attacker goes on from just before the step, or
//! from after it. As a formula, that is van Glabbeek's "just before" modality, `<<tau>>(F and
//! <a>G)`.

use BranchingPosition::{Answered, Pair};

use super::arena::{Answer, GameRules, Ply};
use super::evidence::{Attack, Evidence, LARGEST, Manner, connectives};
use super::local::Solution;
use super::sides::{JointLts, Sides};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet, closure};
use crate::base::search::{
    Bisimilarity, Bound, Budget, LabelId, Lts, Partition, State, Watch, weak,
};
use crate::net::Direction;
use crate::syntax::logic::{Connective, Formula, FormulaId, Labels, Modality};
use crate::syntax::term::Side;

/// The quotient of both sides, and their classes in it.
pub struct BranchingGame {
    lts: Lts,
    pub starts: [State; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum BranchingPosition {
    Pair([State; 2]),
    /// The pair just before the answer's last step, and the pair after it.
    Answered([[State; 2]; 2]),
}

impl BranchingGame {
    pub fn of(JointLts { lts, starts }: JointLts, watch: Watch) -> Result<Self, Bound> {
        let by = if lts.has_tau() { Bisimilarity::Branching } else { Bisimilarity::Strong };
        let classes = |acyclic: &Lts| Ok(Partition::of(acyclic, by, watch)?.classes());
        let (lts, class) = weak::quotient_without_tau_cycles(&lts, classes)?;
        Ok(Self { lts, starts: starts.map(|start| class[start.index()]) })
    }

    /// The two must differ.
    pub fn evidence(mut self, sides: &Sides, work: usize, watch: Watch) -> Result<Evidence, Bound> {
        let mut solution = Solution::within(self.lts.budget());
        let start = self.starts;
        let mut budget = self.lts.budget().part(work);
        solution.solve(&mut self, Pair(start), usize::MAX, &mut budget, watch)?;
        let holder = winning_attack(&solution, Pair(start))?.side;
        let mut reason = BranchingReason {
            game: self,
            solution,
            sides,
            holder,
            formula: Formula::default(),
            budget: budget.part(LARGEST),
        };
        Ok(match reason.formula(start) {
            Ok(root) => Evidence::Formula(holder, reason.formula.rooted(root)),
            Err(bound) if bound.is_internal() => return Err(bound),
            Err(_) => Evidence::Play(reason.play(start)?),
        })
    }
}

impl GameRules for BranchingGame {
    type Position = BranchingPosition;
    type Subject = State;

    /// After an answer, the attacker's choice of a pair counts as a move to the state 0 or 1.
    fn attacks(&mut self, at: BranchingPosition) -> Result<Vec<Ply<State>>, Bound> {
        let ply =
            |side, (label, subject)| Ply { side, direction: Direction::Forward, label, subject };
        let Pair(states) = at else {
            return Ok([1, 0]
                .map(|choice| ply(Side::Left, (LabelId::TAU, State::new(choice))))
                .to_vec());
        };
        if states[0] == states[1] {
            return Ok(Vec::new());
        }
        let steps =
            |side| self.lts.edges(states[side as usize]).iter().map(move |&step| ply(side, step));
        Ok(Side::BOTH.into_iter().flat_map(steps).collect())
    }

    /// The last step of an answer to τ may be none.
    fn answers(
        &mut self,
        at: BranchingPosition,
        attack: Ply<State>,
    ) -> Result<Vec<Answer<Self>>, Bound> {
        let states = match at {
            Answered(pairs) => return Ok(vec![(attack, Pair(pairs[attack.subject.index()]))]),
            Pair(states) => states,
        };
        let side = attack.side.other();
        let mut answers = Vec::new();
        let mut lease = self.lts.budget().lease();
        let silent = |from| self.lts.after(from, LabelId::TAU).collect();
        for before in closure([states[side as usize]], silent) {
            let idle = if attack.label == LabelId::TAU { Some(before) } else { None };
            for subject in self.lts.after(before, attack.label).chain(idle) {
                let pairs = [
                    side.order(before, states[attack.side as usize]),
                    side.order(subject, attack.subject),
                ];
                answers.push((Ply { side, subject, ..attack }, Answered(pairs.map(Into::into))));
            }
            lease.cover(96 * answers.len())?;
        }
        Ok(answers)
    }
}

fn winning_attack(
    solution: &Solution<BranchingPosition, State>,
    at: BranchingPosition,
) -> Result<Ply<State>, Bound> {
    match solution.lost.get(&at) {
        Some(&(attack, _)) => Ok(attack),
        None => {
            Err(broken("the attacker wins where two states are not branching bisimilar").into())
        }
    }
}

struct BranchingReason<'a> {
    game: BranchingGame,
    solution: Solution<BranchingPosition, State>,
    sides: &'a Sides,
    holder: Side,
    formula: Formula,
    /// It also bounds the recursion.
    budget: Budget,
}

type Pairs = IndexSet<[State; 2]>;

impl BranchingReason<'_> {
    /// The winning attack, and the pairs that the attacker goes on from: those before the step, and
    /// those after it.
    fn round(&mut self, at: [State; 2]) -> Result<(Ply<State>, [Pairs; 2]), Bound> {
        let attack = winning_attack(&self.solution, Pair(at))?;
        let mut next = [Pairs::default(), Pairs::default()];
        for (_, answered) in self.game.answers(Pair(at), attack)? {
            let choice = winning_attack(&self.solution, answered)?.subject.index();
            if let Answered(pairs) = answered {
                next[choice].insert(pairs[choice]);
            }
        }
        Ok((attack, next))
    }

    /// True of the holder's state, and false of the other.
    fn formula(&mut self, at: [State; 2]) -> Result<FormulaId, Bound> {
        self.budget.spend(2)?;
        let (attack, next) = self.round(at)?;
        let (quantifier, inner, outer) = connectives(attack.side == self.holder);
        let [before, after] = next.map(|pairs| {
            pairs.into_iter().map(|pair| self.formula(pair)).collect::<Result<Vec<_>, _>>()
        });
        let formula = &mut self.formula;
        let label = self.sides.label(attack.label);
        let after = formula.join(inner, after?);
        let mut step = formula.add(Connective::Modal(
            quantifier,
            Modality::Step(Labels::one(label), None),
            after,
        ));
        if attack.label == LabelId::TAU {
            step = formula.join(outer, [after, step]);
        }
        let both = formula.join(inner, before?.into_iter().chain([step]));
        let whole =
            formula.add(Connective::Modal(quantifier, Modality::Weak(Labels::one("tau")), both));
        if formula.size(whole) > LARGEST { Err(Bound::Work(LARGEST)) } else { Ok(whole) }
    }

    fn play(&mut self, mut at: [State; 2]) -> Result<Vec<Attack>, Bound> {
        let mut attacks = Vec::new();
        loop {
            let (Ply { side, label, .. }, next) = self.round(at)?;
            attacks.push(Attack {
                side,
                manner: Manner::Strong,
                label: self.sides.label(label).to_owned(),
                key: None,
            });
            let rank =
                |pair: &[State; 2]| self.solution.lost.get(&Pair(*pair)).map(|&(_, rank)| rank);
            let Some(longest) = next.into_iter().flatten().max_by_key(rank) else {
                return Ok(attacks);
            };
            at = longest;
        }
    }
}
