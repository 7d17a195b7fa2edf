//! Evidence that a student can follow: a play of the game, for as long as the winner directs it.
//!
//! It comes in legs. A leg is a shortest way out of one fixed point, such as to the state that
//! breaks an `always`, and the next leg explains what holds there. A leg that never gets out is a
//! loop.

use std::collections::{BTreeSet, VecDeque};

use super::equations::{Choices, Clause, Player, Priority};
use super::product::{Product, Vertex};
use crate::analysis::space::{Replay, retake};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexMap, Table};
use crate::base::search::{Bound, COMPONENT_BYTES, indexed, strong_components};
use crate::engine::Standstill;
use crate::syntax::logic::{FormulaId, Labels, Modality};
use crate::syntax::term::Notation;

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
}

/// A move: its position, and its rank among the moves there.
type Choice = (Vertex, u32);

/// A play from some position, and the position that it ends in.
struct GamePath {
    choices: Vec<Choice>,
    end: Vertex,
}

/// The positions that a search has met, the nearest first, each with the move that led there.
type Met = IndexMap<Vertex, Choice>;

/// The bytes of one of those.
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
        let (product, rule) = (self.product, self.product.rule(vertex));
        let stays =
            move |next: Clause| product.equations.share_cycle(product.clauses[vertex], next);
        let is_own = rule.mover == self.winner && !matches!(rule.choices, Choices::Deadlock);
        let equations = product.equations;
        let is_written = equations.is_written[equations.cycle[product.clauses[vertex]]];
        let is_forced = match &rule.choices {
            Choices::Clauses(all) if all.len() == 1 => true,
            Choices::Clauses(all) => {
                is_written && all.iter().filter(|&&own| stays(own)).count() == 1
            }
            Choices::Steps(..) => {
                product.moves.targets(vertex).len() == 1
                    && !equations.is_on_cycle(product.clauses[vertex])
                    && rule.origin.is_some()
            }
            Choices::Deadlock => false,
        };
        let moves = (0..).zip(product.moves.targets(vertex).iter().copied());
        moves.filter(move |&(_, next)| {
            let follows =
                is_own || (is_forced && (rule.next().len() == 1 || stays(product.clauses[next])));
            follows && self.winners[next] == Some(self.winner)
        })
    }

    fn is_step(&self, vertex: Vertex) -> bool {
        matches!(self.product.rule(vertex).choices, Choices::Steps(..))
    }

    /// Whether a move leaves a fixed point that the user wrote.
    fn is_exit(&self, from: Vertex, to: Vertex) -> bool {
        let (equations, [from, to]) =
            (self.product.equations, [from, to].map(|own| self.product.clauses[own]));
        equations.is_written[equations.cycle[from]]
            && equations.is_on_cycle(from)
            && !equations.share_cycle(from, to)
    }

    /// A play of the fewest steps whose last move `is_goal`, through positions that are `allowed`.
    /// If there is none, all the positions that it met, the nearest first. A move that is no step
    /// costs nothing, so it goes to the front of the queue.
    fn shortest(
        &self,
        start: Vertex,
        allowed: impl Fn(Vertex) -> bool,
        is_goal: impl Fn(Vertex, Vertex) -> bool,
    ) -> Result<Result<GamePath, Met>, Bound> {
        let mut lease = self.product.frame.graph.budget().lease();
        let (mut met, mut queue) = (IndexMap::from_iter([(start, (start, 0))]), VecDeque::new());
        let mut from = Some(start);
        loop {
            if let Some(from) = from.take() {
                lease.cover(MET_BYTES * met.len() + 24 * queue.len())?;
                let moves = Vec::from_iter(
                    self.onward(from)
                        .filter(|own| allowed(own.1))
                        .map(|(rank, to)| ((from, rank), to)),
                );
                match self.is_step(from) {
                    true => queue.extend(moves),
                    false => moves.into_iter().rev().for_each(|own| queue.push_front(own)),
                }
            }
            let Some((choice, to)) = queue.pop_front() else { return Ok(Err(met)) };
            if is_goal(choice.0, to) {
                let mut choices = way(&met, choice.0);
                choices.push(choice);
                return Ok(Ok(GamePath { choices, end: to }));
            } else if !met.contains_key(&to) {
                met.insert(to, choice);
                from = Some(to);
            }
        }
    }

    fn way_out(&self, start: Vertex) -> Result<Result<GamePath, Met>, Bound> {
        self.shortest(
            start,
            |_| true,
            |from, to| self.is_exit(from, to) || self.onward(to).next().is_none(),
        )
    }

    /// The number of steps in the first leg, if that is the way out of a fixed point which the
    /// winner must leave, or may be once the open positions are known.
    pub fn distance(&self) -> Option<usize> {
        let GamePath { choices, .. } = self.way_out(self.product.start).ok()?.ok()?;
        let must_leave = |&(own, _): &Choice| {
            self.product.rule(own).priority.is_some_and(|own| own.favours != self.winner)
        };
        choices
            .iter()
            .any(must_leave)
            .then(|| choices.iter().filter(|own| self.is_step(own.0)).count())
    }

    /// A way to a loop that the winner wins: its outermost fixed point favours them.
    fn lasso(&self, met: &Met) -> Option<[Vec<Choice>; 2]> {
        let budget = self.product.frame.graph.budget();
        let _lease = budget.reserve((MET_BYTES + COMPONENT_BYTES) * met.len()).ok()?;
        let priority = |vertex: Vertex| self.product.rule(vertex).priority;
        let friendly =
            met.keys().filter_map(|&own| priority(own)).filter(|own| own.favours == self.winner);
        BTreeSet::from_iter(friendly.map(|own| own.rank)).into_iter().rev().find_map(|rank| {
            let allowed = |vertex| {
                priority(vertex).is_none_or(|own| own.favours == self.winner || own.rank < rank)
            };
            let targets = |own: Vertex| {
                let moves = self.onward(met.keys()[own.index()]).filter(|&(_, to)| allowed(to));
                moves.filter_map(|(_, to)| met.get_index_of(&to).map(Vertex::new))
            };
            let component = strong_components(met.len(), targets);
            let is_head = |&own: &Vertex| {
                priority(met.keys()[own.index()]) == Some(Priority { rank, favours: self.winner })
                    && targets(own).any(|to| component[to] == component[own])
            };
            let head = met.keys()[component.ids().find(is_head)?.index()];
            Some([
                way(met, head),
                self.shortest(head, allowed, |_, to| to == head).ok()?.ok()?.choices,
            ])
        })
    }

    /// The legs as moves of the game. Their steps are not yet named. Those for which there is no
    /// memory are left out.
    pub fn outline(&self) -> Vec<LegOutline> {
        let (mut legs, mut at) = (Vec::new(), self.product.start);
        while legs.len() < MOST_LEGS {
            let steps = |choices: Vec<Choice>| {
                Vec::from_iter(choices.into_iter().filter(|own| self.is_step(own.0)))
            };
            let GamePath { choices, end } = match self.way_out(at) {
                Err(_) => break,
                Ok(Ok(play)) => play,
                Ok(Err(met)) => {
                    let lasso = self
                        .lasso(&met)
                        .map(|parts| parts.map(steps))
                        .filter(|[_, round]| !round.is_empty());
                    legs.extend(lasso.map(|[steps, round]| LegOutline {
                        steps,
                        round,
                        settles: true,
                        arrival: Arrival::End,
                    }));
                    let no_step = self.arrival(at).filter(|own| {
                        legs.is_empty()
                            && matches!(own, Arrival::NoStep(..) | Arrival::EveryStep(..))
                    });
                    legs.extend(no_step.map(|arrival| LegOutline {
                        steps: Vec::new(),
                        round: Vec::new(),
                        settles: false,
                        arrival,
                    }));
                    break;
                }
            };
            let settles = choices.last().is_some_and(|last| self.is_exit(last.0, end));
            let end = if settles { end } else { self.entrance(&choices, end) };
            let steps = steps(choices);
            // A lone step after another leg would only say its end again.
            let last = steps.last().filter(|_| steps.len() > 1 || legs.is_empty());
            let by_step = last.and_then(|last| self.product.rule(last.0).origin);
            let by_step = by_step.map(|(part, own)| Arrival::ByStep(part, own == self.winner));
            let arrival = self.arrival(end).or(by_step);
            let (equations, clauses) = (self.product.equations, &self.product.clauses);
            let arrival = match settles || !steps.is_empty() {
                true => Some(arrival.unwrap_or(Arrival::Decided)),
                // Within the cycle that it started on, it would only say the formula again.
                false => arrival.filter(|_| !equations.share_cycle(clauses[at], clauses[end])),
            };
            legs.extend(arrival.map(|arrival| LegOutline {
                steps,
                round: Vec::new(),
                settles,
                arrival,
            }));
            if !settles {
                break;
            }
            at = end;
        }
        legs
    }

    /// Where a play that has stopped inside a fixed point came into it, after its last step. A
    /// student knows the formula there, and not the part with a free variable.
    fn entrance(&self, choices: &[Choice], end: Vertex) -> Vertex {
        let (equations, clauses) = (self.product.equations, &self.product.clauses);
        let is_binder =
            |own: Clause| equations.rules[own].priority.is_some() && !equations.is_on_cycle(own);
        let is_inside = |&own: &Vertex| {
            !self.is_step(own)
                && (is_binder(clauses[own]) || equations.share_cycle(clauses[own], clauses[end]))
        };
        let has_ended = self.is_step(end) && self.product.moves.targets(end).is_empty();
        let inside = choices.iter().rev().map(|own| own.0).take_while(is_inside);
        inside.last().filter(|_| !has_ended).unwrap_or(end)
    }

    fn arrival(&self, vertex: Vertex) -> Option<Arrival> {
        let (rule, moves) = (self.product.rule(vertex), self.product.moves.targets(vertex).len());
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
fn way(met: &Met, mut vertex: Vertex) -> Vec<Choice> {
    let mut choices = Vec::new();
    while met.get_index_of(&vertex).is_some_and(|index| index > 0) {
        choices.push(met[&vertex]);
        vertex = met[&vertex].0;
    }
    choices.reverse();
    choices
}

pub struct LegOutline {
    steps: Vec<Choice>,
    /// The steps of its loop, if it ends in one.
    round: Vec<Choice>,
    settles: bool,
    arrival: Arrival,
}

/// Takes the steps in a copy of the run, so that they are named as `unravel run` takes them.
pub fn legs(product: &mut Product, outline: Vec<LegOutline>) -> Result<Vec<Leg>, Bound> {
    let (mut run, mut ready, mut legs) = (product.frame.graph.run.clone(), None, Vec::new());
    let mut replay = Replay::of(&run, product.frame.graph.budget());
    for LegOutline { steps, round, settles, arrival } in outline {
        let mut take = |(vertex, rank): Choice| -> Result<String, Bound> {
            let mut strides = Vec::new();
            product.each_move(vertex, |stride, _| strides.push(stride))?;
            let Some(&Some(stride)) = strides.get(rank as usize) else {
                return Err(broken("a position has the same moves each time it is expanded").into());
            };
            let step = product.frame.follow(stride, &mut run, &mut ready)?;
            let text = run.step_for(step);
            retake(step, &mut run)?;
            replay.charge(&run, text.len())?;
            Ok(text)
        };
        let steps = steps.into_iter().map(&mut take).collect::<Result<_, _>>()?;
        let round: Vec<_> = round.into_iter().map(take).collect::<Result<_, _>>()?;
        let stuck = run.standstill().filter(|why| *why != Standstill::Finished);
        let stuck = stuck.map(|why| run.words(Notation::Ascii).standstill(&why));
        legs.push(Leg {
            steps,
            settles,
            stuck,
            arrival: if round.is_empty() { arrival } else { Arrival::Loop(round) },
        });
    }
    Ok(legs)
}
