//! What a formula is true or false of: a state, or where something may be undone, a marking.
//!
//! A formula leaves the markings for the states as soon as it has nothing more to undo. So it is
//! decided whenever its undoing needs only finitely many, however the process goes on.

use super::equations::{ClauseRule, Equations};
use crate::analysis::space::{StateGraph, move_of};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Bounds, Budget, LabelId, Rows, State, indexed};
use crate::engine::configuration::{Configurations, EventId};
use crate::engine::{Marking, NetMarking, Ready, Run, Standstill};
use crate::net::{Direction, Move, Net, Transition};
use crate::syntax::logic::{KeyId, Modality};
use crate::syntax::term::Matching;

/// Where a clause is judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum World {
    State(State),
    /// A configuration, and the transitions that the clause's keys name, each as a row's number.
    Marking(u32, u32),
}

/// One step between two worlds, in a form that a run can follow.
#[derive(Clone, Copy, Debug)]
pub enum Stride {
    Edge(State, LabelId, State),
    Event(Direction, EventId),
}

/// The markings before and after a run's, each as the ascending events of its configuration.
struct Histories {
    events: Configurations,
    configurations: Rows<u32>,
    /// The events that are done in the run have the numbers below this.
    done: u32,
    /// A key names a transition by its position here, counted from 1. 0 names none.
    transitions: IndexSet<Transition>,
    bindings: Rows<u32>,
    matching: Matching,
    /// No marking is expanded once more than so many are found.
    most: usize,
    budget: Budget,
}

pub struct Frame<'a> {
    pub graph: &'a mut StateGraph,
    histories: Option<Histories>,
    /// The most actions that a marking may have beyond the run's.
    depth: usize,
    matching: Matching,
}

/// How the labels of a formula pick among those of the model that `run` is of.
pub fn matching_for(run: &Run) -> Matching {
    let game = run.game();
    if game.process().is_some() {
        return run.matching_with_wildcards();
    }
    let drawn = game.unfolded().map(|unfolded| &unfolded.folded).or(game.of_file());
    let has_empty_call = drawn.is_some_and(|NetMarking { net, .. }| {
        net.transitions().any(|transition| {
            net.label(transition).channel().is_some_and(|name| name.ends_with("()"))
        })
    });
    if has_empty_call { Matching::Exact } else { Matching::Verbatim }
}

impl<'a> Frame<'a> {
    /// The frame, and the world of the run. `named` gives the action of each key that is free.
    pub fn of(
        graph: &'a mut StateGraph,
        equations: &Equations,
        named: impl Fn(KeyId) -> Option<Transition>,
        bounds: Bounds,
    ) -> Result<(Self, World), Bound> {
        let (root, depth) = (&equations.rules[equations.root], bounds.depth.unwrap_or(usize::MAX));
        let matching = matching_for(&graph.run);
        if !root.undoes {
            let start = World::State(State::new(0));
            return Ok((Self { graph, histories: None, depth, matching }, start));
        }
        let (events, done) = Configurations::within(&graph.run, graph.budget());
        // Where the markings may have no end, all the work there is would seldom give a verdict.
        let recurs = |clause| equations.rules[clause].undoes && equations.is_on_cycle(clause);
        let is_endless = !graph.run.game().is_finite() && equations.rules.ids().any(recurs);
        let budget = graph.budget().part(if is_endless { bounds.work / 10 } else { bounds.work });
        let (configurations, transitions, bindings) = Default::default();
        let mut all = Histories {
            events,
            configurations,
            done: done.len() as u32,
            transitions,
            bindings,
            budget,
            most: graph.most,
            matching,
        };
        let keys = Vec::from_iter(
            root.keys.iter().map(|&key| named(key).map_or(0, |own| all.number(own))),
        );
        let start = World::Marking(
            all.configurations.intern(&Vec::from_iter(0..all.done))?,
            all.bindings.intern(&keys)?,
        );
        Ok((Self { graph, histories: Some(all), depth, matching }, start))
    }

    /// The evidence takes steps again that have been paid for.
    pub fn allow_replay(&mut self) {
        if let Some(all) = &mut self.histories {
            all.budget.grant(usize::MAX);
            all.most = usize::MAX;
        }
    }

    /// How many markings have been met.
    pub fn markings(&self) -> usize {
        self.histories.as_ref().map_or(0, |all| all.configurations.len())
    }

    /// How many actions a marking has beyond the run's.
    pub fn depth_of(&self, world: World) -> Option<usize> {
        let (World::Marking(at, _), Some(all)) = (world, &self.histories) else { return None };
        Some(
            all.configurations.get(at).iter().rev().take_while(|&&event| event >= all.done).count(),
        )
    }

    pub fn is_deadlock(&mut self, world: World) -> Result<bool, Bound> {
        match (world, &mut self.histories) {
            (World::Marking(at, _), Some(all)) => {
                Ok(matches!(Standstill::of(all.marking(at)?), Some(Standstill::Stuck(_))))
            }
            (World::State(state), _) => self.graph.is_deadlock(state),
            (_, None) => Ok(false),
        }
    }

    /// `world`, which belongs to the clause `from`, as `to` sees it. `bound` is a key that the move
    /// between the two binds.
    pub fn enter(
        &mut self,
        world: World,
        [from, to]: [&ClauseRule; 2],
        bound: Option<(KeyId, u32)>,
    ) -> Result<World, Bound> {
        let (World::Marking(at, keys), Some(all)) = (world, &mut self.histories) else {
            return Ok(world);
        };
        if !to.undoes && !to.next().is_empty() {
            return self.graph.locate(all.marking(at)?).map(World::State);
        }
        let value = |&key: &KeyId| match bound {
            Some((own, transition)) if own == key => transition,
            _ => all.named(from, keys, key),
        };
        let kept = Vec::from_iter(to.keys.iter().map(value));
        all.budget.spend(4 + kept.len())?;
        Ok(World::Marking(at, all.bindings.intern(&kept)?))
    }

    /// Tells `visit` each step that `modality` allows, and the world that it leads to, or `None` if
    /// that lies beyond the depth.
    pub fn steps(
        &mut self,
        world: World,
        modality: &Modality,
        rules: [&ClauseRule; 2],
        mut visit: impl FnMut(Stride, Option<World>),
    ) -> Result<(), Bound> {
        let (at, keys) =
            match (world, modality) {
                (World::State(from), Modality::Step(labels, _)) => {
                    self.graph.expand(from)?;
                    let edges =
                        self.graph.lts.edges(from).iter().filter(|edge| {
                            labels.contains(self.graph.label(edge.0), self.matching)
                        });
                    edges.for_each(|&(label, to)| {
                        visit(Stride::Edge(from, label, to), Some(World::State(to)))
                    });
                    return Ok(());
                }
                (World::State(_), _) => return Ok(()),
                (World::Marking(at, keys), _) => (at, keys),
            };
        let is_far = self.depth_of(world).is_some_and(|depth| depth >= self.depth);
        let Some(all) = &mut self.histories else { return Ok(()) };
        if all.configurations.len() > all.most {
            return Err(Bound::States(all.most));
        }
        let (direction, events) =
            all.allowed(at, modality, |all, key| all.named(rules[0], keys, key))?;
        for event in events {
            let Some(all) = &mut self.histories else { break };
            let bound = match modality {
                Modality::Step(_, key) => {
                    key.map(|key| (key, all.number(all.events.transition(event))))
                }
                _ => None,
            };
            let next = match direction == Direction::Forward && is_far && event.0 >= all.done {
                true => None,
                false => Some(World::Marking(all.toggled(at, event)?, keys)),
            };
            visit(
                Stride::Event(direction, event),
                next.map(|next| self.enter(next, rules, bound)).transpose()?,
            );
        }
        Ok(())
    }

    /// The move that `stride` is in `run`, which has a net of its own. `ready` are its ready
    /// prefixes, if they are known.
    pub fn follow(
        &mut self,
        stride: Stride,
        run: &mut Run,
        ready: &mut Option<Ready>,
    ) -> Result<Move, Bound> {
        match stride {
            Stride::Edge(from, label, to) => {
                let event = self.graph.space.event(from, Some(label), to)?;
                let ready = ready.get_or_insert_with(|| Ready::of(run.game()));
                ready.advance(run.game());
                Ok(move_of(event, ready, run)?)
            }
            Stride::Event(direction, event) => {
                *ready = None;
                let histories = self.histories.as_ref();
                match histories.and_then(|histories| histories.events.transition_in(event, run)) {
                    Some(transition) => Ok(Move { transition, direction }),
                    None => Err(broken("each event is a transition of the net").into()),
                }
            }
        }
    }
}

impl Histories {
    fn number(&mut self, transition: Transition) -> u32 {
        self.transitions.insert_full(transition).0 as u32 + 1
    }

    fn named(&self, rule: &ClauseRule, keys: u32, key: KeyId) -> u32 {
        rule.keys.binary_search(&key).map_or(0, |position| self.bindings.get(keys)[position])
    }

    fn marking(&mut self, at: u32) -> Result<&dyn Marking, Bound> {
        self.budget.spend(100 + 4 * self.configurations.get(at).len())?;
        self.events.marking(self.configurations.get(at).iter().copied().map(EventId))
    }

    /// The events that `modality` may do or undo in a configuration.
    fn allowed(
        &mut self,
        at: u32,
        modality: &Modality,
        named: impl Fn(&Self, KeyId) -> u32,
    ) -> Result<(Direction, Vec<EventId>), Bound> {
        let done = self.configurations.get(at).iter().copied().map(EventId);
        self.budget.spend(100 + 4 * done.len())?;
        let (direction, mut events) = match modality {
            Modality::Step(..) | Modality::Weak(_) => {
                (Direction::Forward, self.events.forward(done)?.to_vec())
            }
            Modality::Undo(_) | Modality::UndoKey(_) => {
                (Direction::Reverse, self.events.backward(done.rev()))
            }
        };
        events.retain(|&event| {
            let (net, transition) = (self.events.net(), self.events.transition(event));
            let fits = match modality {
                Modality::Step(labels, _) | Modality::Weak(labels) | Modality::Undo(labels) => {
                    labels.contains(&net.label(transition).observed().to_string(), self.matching)
                }
                Modality::UndoKey(key) => self
                    .transitions
                    .get_index_of(&transition)
                    .is_some_and(|own| own as u32 + 1 == named(self, *key)),
            };
            fits && (direction == Direction::Forward || net.is_reversible(transition))
        });
        Ok((direction, events))
    }

    /// The configuration with `event` taken out, or put in.
    fn toggled(&mut self, at: u32, event: EventId) -> Result<u32, Bound> {
        let mut row = self.configurations.get(at).to_vec();
        match row.binary_search(&event.0) {
            Ok(position) => drop(row.remove(position)),
            Err(position) => row.insert(position, event.0),
        }
        self.budget.spend(20 + 2 * row.len())?;
        let keys = self.bindings.bytes() + indexed(12) * self.transitions.len();
        self.budget.cover(self.configurations.bytes() + keys)?;
        self.configurations.intern(&row)
    }
}
