//! RCCS as the witness that a net is held against.
//!
//! Each step of RCCS gets the name of a transition through `path` alone. So a step without a
//! transition breaks the paper's soundness lemma, and a transition without a step its completeness
//! lemma (section 4.3).

use rustc_hash::FxHashSet;

use crate::base::id::IndexMap;
use crate::base::search::{Bound, Budget, Lease, indexed};
use crate::engine::Footprint;
use crate::net::{Direction, Label, Move, Net, Node, Place, Transition, Unfolding};
use crate::rccs::{Calculus, Incoherent, Paths, Process, RccsStep, RccsSteps};
use crate::syntax::term::Instances;

pub struct Rules {
    calculus: Calculus,
    paths: Paths,
    /// Prefixes beyond the depth that is checked.
    frontier: FxHashSet<Node>,
    /// What the terms of `calculus` have gained.
    instances: Instances,
    /// What the net of `paths` has gained.
    footprint: Footprint,
    /// The most steps that one process has had.
    widest: usize,
    lease: Lease,
}

/// The steps of one process, each under the name that the net has for it.
pub struct RccsMoves {
    steps: [RccsSteps; 2],
    pub unanswered: IndexMap<Move, RccsStep>,
    /// Whether some step has no name in the net at all.
    pub has_stray: bool,
}

impl Rules {
    pub fn new(net: &Unfolding, frontier: &[Node], budget: &Budget) -> Self {
        Self {
            instances: Instances::since(&net.terms),
            footprint: Footprint::since_unfolding(net),
            widest: 0,
            lease: budget.lease(),
            calculus: Calculus::new(net.terms.clone()),
            paths: Paths::new(net.clone()),
            frontier: frontier.iter().copied().collect(),
        }
    }

    /// Charges for all that has been made, and for a process with so many `steps`.
    pub fn charge(&mut self, steps: usize) -> Result<(), Bound> {
        const STEP: usize = 2 * 112 + indexed(128);
        self.widest = self.widest.max(steps);
        let terms = self.instances.bytes(&self.calculus.terms);
        let net = self.footprint.bytes_of_unfolding(&self.paths.net);
        self.lease.cover(terms + net + STEP * self.widest)
    }

    pub fn initial(&mut self) -> Process {
        self.calculus.initial(self.paths.net.process())
    }

    /// Every step of `process`, in both directions, that the checked part of the net must have.
    pub fn offer(&mut self, process: &Process) -> Result<RccsMoves, Bound> {
        let mut forward = self.calculus.steps(process, Direction::Forward)?;
        forward.all = self.with_each_value(forward.all)?;
        let steps = [forward, self.calculus.steps(process, Direction::Reverse)?];
        let (mut unanswered, mut has_stray) = (IndexMap::default(), false);
        for &RccsSteps { direction, ref all, .. } in &steps {
            for &step in all {
                self.charge(all.len())?;
                let Ok(transition) = self.transition(step) else {
                    has_stray = true;
                    continue;
                };
                let is_checked = match direction {
                    Direction::Forward => !transition
                        .prefixes()
                        .any(|prefix| self.frontier.contains(&self.paths.net.base(prefix))),
                    Direction::Reverse => self.paths.net.is_reversible(transition),
                };
                if is_checked {
                    unanswered.insert(Move { transition, direction }, step);
                }
            }
        }
        Ok(RccsMoves { steps, unanswered, has_stray })
    }

    /// `steps`, with that of an open input replaced by one for each of its values.
    fn with_each_value(&mut self, steps: Vec<RccsStep>) -> Result<Vec<RccsStep>, Bound> {
        let mut all = Vec::with_capacity(steps.len());
        for step in steps {
            // Beyond the depth nothing is checked, so no values are needed there.
            let is_beyond = |rules: &mut Self| {
                let input = rules.transition(step).map(|input| input.first());
                input.is_ok_and(|input| rules.frontier.contains(&input))
            };
            if self.calculus.terms.open_input(step.first.action).is_none() || is_beyond(self) {
                all.push(step);
                continue;
            }
            let choices = self.calculus.terms.choices(step.first.action)?;
            for number in 0..choices.len() {
                all.extend(self.calculus.instance(step, &choices.get(number)));
                self.charge(all.len())?;
            }
        }
        Ok(all)
    }

    /// The process after the step that has this name and label.
    pub fn answer(&mut self, offer: &mut RccsMoves, step: Move, label: Label) -> Option<Process> {
        let answer = offer.unanswered.swap_remove(&step)?;
        if Label::of(&self.calculus.terms, answer.label) != label.observed() {
            return None;
        }
        Some(self.calculus.target(&offer.steps[step.direction as usize], answer))
    }

    /// What stands for `step` among the enabled moves of the engine.
    pub fn listed(&self, step: Move) -> Move {
        match step.direction {
            Direction::Forward => Move::forward(self.paths.net.listed(step.transition)),
            Direction::Reverse => step,
        }
    }

    pub fn mu(&mut self, process: &Process) -> Option<Vec<Place>> {
        self.paths.mu(&self.calculus, process).ok()
    }

    pub fn same(&self, one: &Process, other: &Process) -> bool {
        self.calculus.same(one, other)
    }

    /// The paper names the transition of m:α by path(m) and α.
    fn transition(&mut self, step: RccsStep) -> Result<Transition, Incoherent> {
        let mut prefixes = step.acts().map(|act| {
            let node = self.paths.path(&self.calculus, act.memory)?;
            self.paths.prefix(&self.calculus, node, act.action, act.index)
        });
        let first = prefixes.next().unwrap_or(Err(Incoherent::Astray))?;
        let second = prefixes.next().transpose()?;
        Ok(second.map_or(Transition::Solo(first), |second| Transition::Sync(first, second)))
    }
}
