//! Evidence that a student can follow: a play of the game, for as long as the winner directs it.
//!
//! It comes in legs. A leg is a shortest way out of one fixed point, such as to the state that
//! breaks an `always`, and the next leg explains what holds there. A leg that never gets out is a
//! loop.

use std::collections::{BTreeSet, VecDeque};

use super::equations::{Choices, Clause, Player, Priority, StateTest};
use super::product::{Product, Vertex};
use crate::analysis::space::{Replay, take_retreat};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexMap, Table};
use crate::base::search::{Bound, COMPONENT_BYTES, indexed, strong_components};
use crate::syntax::logic::{FormulaId, Labels, Modality};

/// What is so at the end of a leg.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Arrival {
    /// This subformula has this value.
    Value(FormulaId, bool),
    /// The same, because its modality has no step there.
    NoStep(FormulaId, bool),
    /// The same, whichever of its so many steps is taken.
    EveryStep(FormulaId, bool, usize),
    /// The same before the last step, which is one that its modality asks about.
    ByStep(FormulaId, bool),
    /// The last steps decide it.
    Decided,
    /// Nothing more can happen.
    End,
    /// These steps lead back to the same state, and so can go on for ever.
    Loop(Vec<String>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leg {
    /// As `--do` takes them, after the legs before.
    pub steps: Vec<String>,
    /// Whether it is the way out of a fixed point, and not only through modalities.
    pub settles: bool,
    pub arrival: Arrival,
    /// Who waits for what, if that state is a deadlock.
    pub stuck: Option<String>,
    /// If it arrives at a comparison: the value of each `count` in that.
    pub counts: Vec<usize>,
}

/// A move of the game.
#[derive(Clone, Copy)]
struct GameMove {
    from: Vertex,
    /// Among the moves of that position.
    rank: u32,
}

/// A play from some position, and the position that it ends in.
struct GamePath {
    moves: Vec<GameMove>,
    end: Vertex,
}

/// The positions that a search has met, the nearest first, each with the move that led there.
type Met = IndexMap<Vertex, GameMove>;

enum PathSearch {
    Found(GamePath),
    /// There is no such play.
    Exhausted(Met),
}

/// The bytes of each position that is met.
const MET_BYTES: usize = indexed(12);

/// The plays that stay within positions that the winner wins.
pub struct Plays<'a> {
    pub product: &'a Product<'a>,
    pub winner: Player,
    pub winners: &'a Table<Vertex, Option<Player>>,
}

/// More legs than this help nobody.
const MOST_LEGS: usize = 4;

impl Plays<'_> {
    /// The moves that the winner may direct. At the loser's choice, that is the only one that stays
    /// on the cycle: the others are side conditions, as `F` is in `F or [-]X`. Outside any cycle, a
    /// step is followed too if the loser has no other.
    fn onward(&self, vertex: Vertex) -> impl Iterator<Item = (u32, Vertex)> {
        let product = self.product;
        let (equations, clause) = (product.equations, product.clauses[vertex]);
        let rule = product.rule(vertex);
        let stays = move |next: Clause| equations.share_cycle(clause, next);
        let is_chosen = rule.mover == self.winner && !matches!(rule.choices, Choices::Test(_));
        let is_forced = match &rule.choices {
            Choices::Clauses(options) if options.len() == 1 => true,
            Choices::Clauses(options) => {
                equations.is_written[equations.cycle[clause]]
                    && options.iter().filter(|&&option| stays(option)).count() == 1
            }
            Choices::Steps(..) => {
                product.moves.targets(vertex).len() == 1
                    && !equations.is_on_cycle(clause)
                    && rule.origin.is_some()
            }
            Choices::Test(_) => false,
        };
        let moves = (0..).zip(product.moves.targets(vertex).iter().copied());
        moves.filter(move |&(_, next)| {
            let follows = is_chosen
                || (is_forced && (rule.next().len() == 1 || stays(product.clauses[next])));
            follows && self.winners[next] == Some(self.winner)
        })
    }

    fn is_step(&self, vertex: Vertex) -> bool {
        matches!(self.product.rule(vertex).choices, Choices::Steps(..))
    }

    /// Whether a move leaves a fixed point that the user wrote.
    fn is_exit(&self, from: Vertex, to: Vertex) -> bool {
        let equations = self.product.equations;
        let (from, to) = (self.product.clauses[from], self.product.clauses[to]);
        equations.is_written[equations.cycle[from]]
            && equations.is_on_cycle(from)
            && !equations.share_cycle(from, to)
    }

    /// Those of `moves` that are steps of the process.
    fn steps(&self, mut moves: Vec<GameMove>) -> Vec<GameMove> {
        moves.retain(|step| self.is_step(step.from));
        moves
    }

    /// A play of the fewest steps whose last move `is_goal`, through positions that are `allowed`.
    /// A move that is no step costs nothing, so it goes to the front of the queue. Each position is
    /// expanded once.
    fn shortest(
        &self,
        start: Vertex,
        allowed: impl Fn(Vertex) -> bool,
        is_goal: impl Fn(Vertex, Vertex) -> bool,
    ) -> Result<PathSearch, Bound> {
        let mut lease = self.product.frame.graph.budget().lease();
        let mut met = Met::from_iter([(start, GameMove { from: start, rank: 0 })]);
        let mut queue = VecDeque::new();
        let mut unexpanded = Some(start);
        loop {
            if let Some(from) = unexpanded.take() {
                lease.cover(MET_BYTES * met.len() + 24 * queue.len())?;
                let onward = self.onward(from).filter(|&(_, to)| allowed(to));
                let moves = Vec::from_iter(onward.map(|(rank, to)| (GameMove { from, rank }, to)));
                if self.is_step(from) {
                    queue.extend(moves);
                } else {
                    for free in moves.into_iter().rev() {
                        queue.push_front(free);
                    }
                }
            }
            let Some((last, to)) = queue.pop_front() else { return Ok(PathSearch::Exhausted(met)) };
            if is_goal(last.from, to) {
                let mut moves = way(&met, last.from);
                moves.push(last);
                return Ok(PathSearch::Found(GamePath { moves, end: to }));
            }
            if !met.contains_key(&to) {
                met.insert(to, last);
                unexpanded = Some(to);
            }
        }
    }

    fn way_out(&self, start: Vertex) -> Result<PathSearch, Bound> {
        let is_goal = |from, to| self.is_exit(from, to) || self.onward(to).next().is_none();
        self.shortest(start, |_| true, is_goal)
    }

    /// The number of steps in the first leg, if that is the way out of a fixed point which the
    /// winner must leave, or may be once the open positions are known.
    pub fn distance(&self) -> Option<usize> {
        let Ok(PathSearch::Found(path)) = self.way_out(self.product.start) else { return None };
        let mut priorities =
            path.moves.iter().filter_map(|made| self.product.rule(made.from).priority);
        if priorities.all(|priority| priority.favours == self.winner) {
            return None;
        }
        Some(self.steps(path.moves).len())
    }

    /// A way to a loop that the winner wins, and that loop: its outermost fixed point favours them.
    /// For each rank of theirs, highest first, it looks for a cycle through that rank which avoids
    /// the loser's ranks from there up. Each look takes linear time.
    fn lasso(&self, met: &Met) -> Option<[Vec<GameMove>; 2]> {
        let budget = self.product.frame.graph.budget();
        let _lease = budget.reserve((MET_BYTES + COMPONENT_BYTES) * met.len()).ok()?;
        let priority = |vertex: Vertex| self.product.rule(vertex).priority;
        let priorities = met.keys().filter_map(|&vertex| priority(vertex));
        let friendly = priorities.filter(|priority| priority.favours == self.winner);
        let ranks = BTreeSet::from_iter(friendly.map(|priority| priority.rank));
        ranks.into_iter().rev().find_map(|rank| {
            let allowed = |vertex| {
                priority(vertex)
                    .is_none_or(|passed| passed.favours == self.winner || passed.rank < rank)
            };
            // In the graph of the components, a position is numbered by its place in `met`.
            let position = |number: Vertex| met.keys()[number.index()];
            let targets = |number: Vertex| {
                let moves = self.onward(position(number)).filter(|&(_, to)| allowed(to));
                moves.filter_map(|(_, to)| met.get_index_of(&to).map(Vertex::new))
            };
            let component = strong_components(met.len(), targets);
            let is_head = |&number: &Vertex| {
                priority(position(number)) == Some(Priority { rank, favours: self.winner })
                    && targets(number).any(|to| component[to] == component[number])
            };
            let head = position(component.ids().find(is_head)?);
            match self.shortest(head, allowed, |_, to| to == head) {
                Ok(PathSearch::Found(round)) => Some([way(met, head), round.moves]),
                Ok(PathSearch::Exhausted(_)) | Err(_) => None,
            }
        })
    }

    /// The legs as moves of the game. Their steps are not yet named. Those for which there is no
    /// memory are left out.
    pub fn outline(&self) -> Vec<LegOutline> {
        let (equations, clauses) = (self.product.equations, &self.product.clauses);
        let mut legs = Vec::new();
        let mut at = self.product.start;
        while legs.len() < MOST_LEGS {
            let GamePath { moves, end } = match self.way_out(at) {
                Ok(PathSearch::Found(path)) => path,
                Ok(PathSearch::Exhausted(met)) => {
                    legs.extend(self.leg_without_exit(at, &met, legs.is_empty()));
                    break;
                }
                Err(_) => break,
            };
            let settles = moves.last().is_some_and(|last| self.is_exit(last.from, end));
            let end = if settles { end } else { self.entrance(&moves, end) };
            let steps = self.steps(moves);
            let mut arrival = self.arrival(end);
            // A lone step after another leg would only say its end again.
            if arrival.is_none()
                && (steps.len() > 1 || legs.is_empty())
                && let Some(last) = steps.last()
                && let Some((part, proponent)) = self.product.rule(last.from).origin
            {
                arrival = Some(Arrival::ByStep(part, proponent == self.winner));
            }
            if settles || !steps.is_empty() {
                arrival.get_or_insert(Arrival::Decided);
            } else if equations.share_cycle(clauses[at], clauses[end]) {
                // Within the cycle that it started on, it would only say the formula again.
                arrival = None;
            }
            if let Some(arrival) = arrival {
                legs.push(LegOutline { steps, round: Vec::new(), settles, arrival });
            }
            if !settles {
                break;
            }
            at = end;
        }
        legs
    }

    /// The last leg, where no play from `at` gets out: a loop, or else what stops the very first.
    fn leg_without_exit(&self, at: Vertex, met: &Met, is_first: bool) -> Option<LegOutline> {
        if let Some([steps, round]) =
            self.lasso(met).map(|parts| parts.map(|moves| self.steps(moves)))
            && !round.is_empty()
        {
            return Some(LegOutline { steps, round, settles: true, arrival: Arrival::End });
        }
        let arrival = self.arrival(at)?;
        let is_telling = match self.product.rule(at).choices {
            Choices::Test(StateTest::Comparison(_)) => is_first,
            _ => is_first && matches!(arrival, Arrival::NoStep(..) | Arrival::EveryStep(..)),
        };
        is_telling.then(|| LegOutline {
            steps: Vec::new(),
            round: Vec::new(),
            settles: false,
            arrival,
        })
    }

    /// Where a play that has stopped inside a fixed point came into it, after its last step. A
    /// student knows the formula there, and not the part with a free variable.
    fn entrance(&self, moves: &[GameMove], end: Vertex) -> Vertex {
        if self.is_step(end) && self.product.moves.targets(end).is_empty() {
            return end;
        }
        let (equations, clauses) = (self.product.equations, &self.product.clauses);
        let is_inside = |&vertex: &Vertex| {
            let clause = clauses[vertex];
            let is_binder =
                equations.rules[clause].priority.is_some() && !equations.is_on_cycle(clause);
            !self.is_step(vertex) && (is_binder || equations.share_cycle(clause, clauses[end]))
        };
        moves.iter().rev().map(|made| made.from).take_while(is_inside).last().unwrap_or(end)
    }

    fn arrival(&self, vertex: Vertex) -> Option<Arrival> {
        let rule = self.product.rule(vertex);
        let moves = self.product.moves.targets(vertex).len();
        let has_no_step = self.is_step(vertex) && moves == 0;
        match rule.origin {
            Some((part, proponent))
                if self.is_step(vertex) && rule.mover != self.winner && moves > 1 =>
            {
                Some(Arrival::EveryStep(part, proponent == self.winner, moves))
            }
            Some((part, proponent)) if has_no_step => {
                Some(Arrival::NoStep(part, proponent == self.winner))
            }
            Some((part, proponent)) => Some(Arrival::Value(part, proponent == self.winner)),
            None => {
                let is_any = |modality: &Modality| *modality == Modality::Step(Labels::ALL, None);
                let takes_any =
                    matches!(&rule.choices, Choices::Steps(modality, _) if is_any(modality));
                (has_no_step && takes_any).then_some(Arrival::End)
            }
        }
    }
}

/// The moves by which a search came to `vertex`.
fn way(met: &Met, mut vertex: Vertex) -> Vec<GameMove> {
    let mut moves = Vec::new();
    while met.get_index_of(&vertex).is_some_and(|index| index > 0) {
        moves.push(met[&vertex]);
        vertex = met[&vertex].from;
    }
    moves.reverse();
    moves
}

pub struct LegOutline {
    steps: Vec<GameMove>,
    /// The steps of its loop, if it ends in one.
    round: Vec<GameMove>,
    settles: bool,
    arrival: Arrival,
}

/// Takes the steps in a copy of the run, so that they are named as `unravel run` takes them.
pub fn legs(product: &mut Product, outline: Vec<LegOutline>) -> Result<Vec<Leg>, Bound> {
    let mut run = product.frame.graph.run.clone();
    let (mut undos, mut ready) = (take_retreat(&mut run)?, None);
    let mut legs = Vec::new();
    let mut replay = Replay::of(&run, product.frame.graph.budget());
    for LegOutline { steps, round, settles, arrival } in outline {
        let mut take = |GameMove { from, rank }| -> Result<Vec<String>, Bound> {
            let mut strides = Vec::new();
            product.each_move(from, |stride, _| strides.push(stride))?;
            let Some(&Some(stride)) = strides.get(rank as usize) else {
                return Err(broken("a position has the same moves each time it is expanded").into());
            };
            let steps = product.frame.follow(stride, &mut run, &mut ready)?;
            steps.iter().try_for_each(|step| replay.charge(&run, step.len()))?;
            Ok(steps)
        };
        let mut take_all =
            |moves: Vec<GameMove>| moves.into_iter().map(&mut take).collect::<Result<Vec<_>, _>>();
        let steps = [std::mem::take(&mut undos), take_all(steps)?.concat()].concat();
        let round = take_all(round)?.concat();
        let stuck = run.why_stuck();
        let counts = match arrival {
            Arrival::Value(part, _) => product.frame.counts(part, &run)?,
            _ => Vec::new(),
        };
        legs.push(Leg {
            counts,
            steps,
            settles,
            stuck,
            arrival: if round.is_empty() { arrival } else { Arrival::Loop(round) },
        });
    }
    Ok(legs)
}
