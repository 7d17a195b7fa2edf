//! What a formula is true or false of: a state, or where something may be undone, a marking.
//!
//! A formula leaves the markings for the states as soon as it has nothing more to undo. So it is
//! decided whenever its undoing needs only finitely many, however the process goes on.

use super::channels;
use super::counter::Counter;
use super::equations::{ClauseRule, Equations, StateTest};
use crate::analysis::space::{StateGraph, take_events, take_named};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Bounds, Budget, LabelId, Rows, State, indexed};
use crate::engine::configuration::{Configurations, EventId};
use crate::engine::{Marking, NetMarking, Ready, Run, Standstill};
use crate::net::{Direction, Label, Move, Net, Transition};
use crate::syntax::logic::{Connective, Formula, FormulaId, KeyId, Modality};
use crate::syntax::term::Matching;

/// Where a clause is judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum World {
    State(State),
    Marking(KeyedMarking),
}

/// A marking, and what the keys of a clause mean there. Each is the number of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KeyedMarking {
    configuration: u32,
    /// The transitions that the keys name.
    bindings: u32,
}

/// One step between two worlds, in a form that a run can follow.
#[derive(Clone, Copy, Debug)]
pub enum Stride {
    Edge { from: State, label: LabelId, to: State },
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
    counter: &'a mut Counter,
    formula: &'a Formula,
    /// The most actions that a marking may have beyond the run's.
    depth: usize,
    matching: Matching,
    /// Why the formula cannot be judged on a label that shows a fresh channel, if it cannot.
    refusal: Option<Bound>,
}

/// How the labels of a formula pick among those of the model that `run` is of.
pub fn matching_for(run: &Run) -> Matching {
    let game = run.game();
    if game.has_ccs_labels() {
        return run.matching_with_wildcards();
    }
    let has_empty_call = game.drawn().is_some_and(|NetMarking { net, .. }| {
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
        formula: &'a Formula,
        counter: &'a mut Counter,
        equations: &Equations,
        named: impl Fn(KeyId) -> Option<Transition>,
        bounds: Bounds,
    ) -> Result<(Self, World), Bound> {
        let root = &equations.rules[equations.root];
        let depth = bounds.depth.unwrap_or(usize::MAX);
        let matching = matching_for(&graph.run);
        let refusal = channels::refusal(formula, &graph.run);
        if !root.undoes {
            let start = World::State(State::new(0));
            return Ok((
                Self { graph, histories: None, counter, formula, depth, matching, refusal },
                start,
            ));
        }
        let (events, done) = Configurations::within(&graph.run, graph.budget());
        // Where the markings may have no end, all the work there is would seldom give a verdict.
        let recurs = |clause| equations.rules[clause].undoes && equations.is_on_cycle(clause);
        let is_endless = !graph.run.game().is_finite() && equations.rules.ids().any(recurs);
        let mut histories = Histories {
            events,
            configurations: Rows::default(),
            done: done.len() as u32,
            transitions: IndexSet::default(),
            bindings: Rows::default(),
            matching,
            most: graph.most,
            budget: graph.budget().part(if is_endless { bounds.work / 10 } else { bounds.work }),
        };
        let number = |&key: &KeyId| named(key).map_or(0, |action| histories.number(action));
        let keys = Vec::from_iter(root.keys.iter().map(number));
        let start = World::Marking(KeyedMarking {
            configuration: histories.configurations.intern(&Vec::from_iter(0..histories.done))?,
            bindings: histories.bindings.intern(&keys)?,
        });
        Ok((
            Self { graph, histories: Some(histories), counter, formula, depth, matching, refusal },
            start,
        ))
    }

    /// The evidence takes steps again that have been paid for.
    pub fn allow_replay(&mut self) {
        if let Some(histories) = &mut self.histories {
            histories.budget.grant(usize::MAX);
            histories.most = usize::MAX;
        }
    }

    /// How many markings have been met.
    pub fn markings(&self) -> usize {
        self.histories.as_ref().map_or(0, |histories| histories.configurations.len())
    }

    /// How many actions a marking has beyond the run's.
    pub fn depth_of(&self, world: World) -> Option<usize> {
        let World::Marking(marking) = world else { return None };
        let histories = self.histories.as_ref()?;
        let events = histories.configurations.get(marking.configuration);
        Some(events.iter().rev().take_while(|&&event| event >= histories.done).count())
    }

    pub fn passes(&mut self, test: StateTest, world: World) -> Result<bool, Bound> {
        let StateTest::Comparison(comparison) = test else { return self.is_deadlock(world) };
        let state = match (world, &mut self.histories) {
            (World::State(state), _) => state,
            (World::Marking(marking), Some(histories)) => {
                self.graph.locate(histories.marking(marking.configuration)?)?
            }
            (World::Marking(_), None) => return Ok(false),
        };
        self.counter.holds(comparison, state, &mut *self.graph.space)
    }

    /// If `part` is a comparison: the value of each `count` in it, where `run` stands.
    pub fn counts(&mut self, part: FormulaId, run: &Run) -> Result<Vec<usize>, Bound> {
        let Connective::Comparison(comparison) = self.formula[part] else { return Ok(Vec::new()) };
        let state = self.graph.locate(run.game())?;
        self.counter.counts(comparison, state, &mut *self.graph.space)
    }

    fn is_deadlock(&mut self, world: World) -> Result<bool, Bound> {
        match (world, &mut self.histories) {
            (World::State(state), _) => self.graph.is_deadlock(state),
            (World::Marking(marking), Some(histories)) => {
                let game = histories.marking(marking.configuration)?;
                Ok(matches!(Standstill::of(game), Some(Standstill::Stuck(_))))
            }
            (World::Marking(_), None) => Ok(false),
        }
    }

    /// `world`, which belongs to the clause `from`, as `to` sees it. `binding` is a key that the
    /// move between the two binds, with the number of its transition.
    pub fn enter(
        &mut self,
        world: World,
        [from, to]: [&ClauseRule; 2],
        binding: Option<(KeyId, u32)>,
    ) -> Result<World, Bound> {
        let (World::Marking(marking), Some(histories)) = (world, &mut self.histories) else {
            return Ok(world);
        };
        if !to.undoes && !to.next().is_empty() {
            return self.graph.locate(histories.marking(marking.configuration)?).map(World::State);
        }
        let value = |&key: &KeyId| match binding {
            Some((bound, transition)) if bound == key => transition,
            _ => histories.named(from, marking, key),
        };
        let kept = Vec::from_iter(to.keys.iter().map(value));
        histories.budget.spend(4 + kept.len())?;
        Ok(World::Marking(KeyedMarking { bindings: histories.bindings.intern(&kept)?, ..marking }))
    }

    /// Tells `visit` each step that `modality` allows, and the world that it leads to, or `None` if
    /// that lies beyond the depth. `rules` are those of the clauses before and after the step.
    pub fn steps(
        &mut self,
        world: World,
        modality: &Modality,
        rules: [&ClauseRule; 2],
        mut visit: impl FnMut(Stride, Option<World>),
    ) -> Result<(), Bound> {
        match (world, modality) {
            (World::State(from), Modality::Step(labels, _)) => {
                self.graph.expand(from)?;
                for &(label, to) in self.graph.lts.edges(from) {
                    if let Some(refusal) =
                        self.refusal.as_ref().filter(|_| self.graph.space.holds_fresh(label))
                    {
                        return Err(refusal.clone());
                    }
                    if labels.contains(self.graph.label(label), self.matching) {
                        visit(Stride::Edge { from, label, to }, Some(World::State(to)));
                    }
                }
                Ok(())
            }
            (World::State(_), _) => Ok(()),
            (World::Marking(marking), _) => self.steps_of_marking(marking, modality, rules, visit),
        }
    }

    fn steps_of_marking(
        &mut self,
        marking: KeyedMarking,
        modality: &Modality,
        rules @ [rule, _]: [&ClauseRule; 2],
        mut visit: impl FnMut(Stride, Option<World>),
    ) -> Result<(), Bound> {
        let is_far =
            self.depth_of(World::Marking(marking)).is_some_and(|depth| depth >= self.depth);
        let Some(histories) = &mut self.histories else { return Ok(()) };
        if histories.configurations.len() > histories.most {
            return Err(Bound::States(histories.most));
        }
        let (direction, events) =
            histories.allowed(marking, modality, rule, self.refusal.as_ref())?;
        for event in events {
            let Some(histories) = &mut self.histories else { break };
            let binding = match *modality {
                Modality::Step(_, Some(key)) => {
                    Some((key, histories.number(histories.events.transition(event))))
                }
                _ => None,
            };
            let next = if direction == Direction::Forward && is_far && event.0 >= histories.done {
                None
            } else {
                let configuration = histories.toggled(marking.configuration, event)?;
                let next = World::Marking(KeyedMarking { configuration, ..marking });
                Some(self.enter(next, rules, binding)?)
            };
            visit(Stride::Event(direction, event), next);
        }
        Ok(())
    }

    /// Makes `stride` in `run`, which has a net of its own, and gives its steps as a script has them.
    /// `ready` are the ready prefixes of `run`, if they are known.
    pub fn follow(
        &mut self,
        stride: Stride,
        run: &mut Run,
        ready: &mut Option<Ready>,
    ) -> Result<Vec<String>, Bound> {
        match stride {
            Stride::Edge { from, label, to } => {
                let events = self.graph.space.events(from, Some(label), to)?;
                Ok(take_events(&events, ready.get_or_insert_with(|| Ready::of(run.game())), run)?)
            }
            Stride::Event(direction, event) => {
                *ready = None;
                let histories = self.histories.as_ref();
                let transition =
                    histories.and_then(|histories| histories.events.transition_in(event, run));
                let transition =
                    transition.ok_or_else(|| broken("each event is a transition of the net"))?;
                Ok(vec![take_named(Move { transition, direction }, run)?])
            }
        }
    }
}

impl Histories {
    fn number(&mut self, transition: Transition) -> u32 {
        let (position, _) = self.transitions.insert_full(transition);
        position as u32 + 1
    }

    /// The number of the transition that `key` names in a marking of the clause with this `rule`.
    fn named(&self, rule: &ClauseRule, marking: KeyedMarking, key: KeyId) -> u32 {
        rule.keys
            .binary_search(&key)
            .map_or(0, |position| self.bindings.get(marking.bindings)[position])
    }

    fn marking(&mut self, configuration: u32) -> Result<&dyn Marking, Bound> {
        self.budget.spend(100 + 4 * self.configurations.get(configuration).len())?;
        self.events.marking(self.configurations.get(configuration).iter().copied().map(EventId))
    }

    /// The events that `modality` may do or undo in a marking.
    fn allowed(
        &mut self,
        marking: KeyedMarking,
        modality: &Modality,
        rule: &ClauseRule,
        refusal: Option<&Bound>,
    ) -> Result<(Direction, Vec<EventId>), Bound> {
        let done = self.configurations.get(marking.configuration).iter().copied().map(EventId);
        self.budget.spend(100 + 4 * done.len())?;
        let (direction, mut events) = match modality {
            Modality::Step(..) | Modality::Weak(_) => {
                (Direction::Forward, self.events.forward(done)?.to_vec())
            }
            Modality::Undo(_) | Modality::UndoKey(_) => {
                (Direction::Reverse, self.events.backward(done.rev()))
            }
        };
        let shows_fresh =
            |&event: &EventId| self.events.net().shows_fresh(self.events.transition(event));
        if let Some(refusal) = refusal.filter(|_| events.iter().any(shows_fresh)) {
            return Err(refusal.clone());
        }
        events.retain(|&event| {
            let (net, transition) = (self.events.net(), self.events.transition(event));
            let fits = match modality {
                Modality::Step(labels, _) | Modality::Weak(labels) | Modality::Undo(labels) => {
                    let label = match net.label(transition) {
                        Label::Sync(_) => net.written_label(transition),
                        visible => visible.to_string(),
                    };
                    labels.contains(&label, self.matching)
                }
                Modality::UndoKey(key) => self
                    .transitions
                    .get_index_of(&transition)
                    .is_some_and(|position| position as u32 + 1 == self.named(rule, marking, *key)),
            };
            fits && (direction == Direction::Forward || net.is_reversible(transition))
        });
        Ok((direction, events))
    }

    /// The configuration with `event` taken out, or put in.
    fn toggled(&mut self, configuration: u32, event: EventId) -> Result<u32, Bound> {
        let mut row = self.configurations.get(configuration).to_vec();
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
