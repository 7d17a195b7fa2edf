//! The proof tree of a step, by the rules of the paper's figure "RCCS semantics" (section 2.1).
//!
//! It is read off a step that `rules` has found, so it cannot prove one that does not exist.

use super::process::{Calculus, Item, Monitored, Process};
use super::rules::{Act, RccsStep, RccsSteps, Rewrite};
use crate::net::Direction;
use crate::syntax::term::{Action, Memory, Scope};

/// The paper's rules, and the two that our extensions add: `Rel` and `Sum`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RccsRule {
    Act,
    ParLeft,
    ParRight,
    Syn,
    Res,
    Equiv,
    Rel,
    Sum,
}

impl RccsRule {
    /// Whether it only carries a step, with its label, past something that takes no part.
    pub fn is_contextual(self) -> bool {
        matches!(self, Self::ParLeft | Self::ParRight | Self::Res)
    }
    /// As the paper writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Act => "r-act",
            Self::ParLeft => "r-par-l",
            Self::ParRight => "r-par-r",
            Self::Syn => "r-syn",
            Self::Res => "r-res",
            Self::Equiv => "r-equiv",
            Self::Rel => "r-rel",
            Self::Sum => "r-sum",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Inference {
    pub rule: RccsRule,
    /// Earlier inferences of the same derivation.
    pub premises: Vec<usize>,
    label: Action,
    line: usize,
    /// How many of a backward step's rewrites have been made.
    stage: usize,
}

/// R —m:α→ S
pub struct Judgement {
    pub source: Process,
    pub memories: Vec<Memory>,
    pub label: Action,
    pub target: Process,
}

impl Calculus {
    /// The inferences that prove `step`, each after its premises. The last one concludes it.
    ///
    /// There is one for each operator around an acting thread, innermost first. `open` holds those
    /// that are not yet a premise: two below the parallel of a synchronisation, and otherwise one.
    pub fn derivation(&mut self, steps: &RccsSteps, step: RccsStep) -> Vec<Inference> {
        let undone = match steps.direction {
            Direction::Forward => Vec::new(),
            Direction::Reverse => self.undone(steps, step),
        };
        let (mut all, mut open) = (Vec::<Inference>::new(), Vec::<usize>::new());
        let mut stage = step.acts().count();
        for line in (0..steps.lines.len()).rev() {
            let Some(act) = step.acts().find(|act| steps.holds(line, act.line)) else { continue };
            let mut premises = Vec::new();
            while let Some(premise) = open.pop_if(|&mut inner| steps.holds(line, all[inner].line)) {
                premises.push(premise);
            }
            let below = premises.first().map_or(act.action, |&premise| all[premise].label);
            let (rule, label) = match steps.lines[line].item {
                _ if premises.is_empty() => (RccsRule::Act, below),
                Item::Par if premises.len() == 2 => (RccsRule::Syn, Action::Tau),
                Item::Par if steps.holds(line + 1, act.line) => (RccsRule::ParLeft, below),
                Item::Par => (RccsRule::ParRight, below),
                Item::Scope(Scope::Restriction(_)) => (RccsRule::Res, below),
                Item::Scope(scope) => {
                    (RccsRule::Rel, self.terms.through(scope, below).unwrap_or(below))
                }
                Item::Monitored(..) | Item::Idle(_) => (RccsRule::Sum, below),
            };
            all.push(Inference { rule, premises, label, line, stage });
            let mut conclude = |rule, stage| {
                all.push(Inference { rule, premises: vec![all.len() - 1], label, line, stage });
            };
            if rule == RccsRule::Act {
                let Monitored { memory, term } = self.after(act);
                if self.monitor(memory, term).items.len() > 1 {
                    conclude(RccsRule::Equiv, stage);
                }
            }
            if undone.get(stage).is_some_and(|rewrite| rewrite.line == line) {
                stage += 1;
                conclude(RccsRule::Sum, stage);
            }
            open.push(all.len() - 1);
        }
        all
    }

    /// What an inference concludes. It is spelled only on demand: each is as long as its process.
    pub fn judgement(
        &mut self,
        steps: &RccsSteps,
        step: RccsStep,
        inference: &Inference,
    ) -> Judgement {
        let &Inference { rule, label, line, stage, .. } = inference;
        let acts = Vec::from_iter(step.acts().filter(|act| steps.holds(line, act.line)));
        // Below (r-syn), each half is still a partial synchronisation.
        let is_synchronised = acts.len() == 2;
        let done = Vec::from_iter(acts.iter().map(|&act| {
            let partner = if is_synchronised { act.partner } else { None };
            Rewrite { line: act.line, thread: self.after(Act { partner, ..act }) }
        }));
        let after = match done[..] {
            [Rewrite { thread, .. }] if rule == RccsRule::Act => {
                Process { items: vec![Item::Monitored(thread.memory, thread.term)] }
            }
            _ => self.rewrite(steps, line, &done),
        };
        let (source, target) = match steps.direction {
            Direction::Forward => (self.rewrite(steps, line, &[]), after),
            Direction::Reverse => {
                let undone = self.undone(steps, step);
                (after, self.rewrite(steps, line, &undone[..stage]))
            }
        };
        Judgement { source, memories: acts.iter().map(|act| act.memory).collect(), label, target }
    }
}
