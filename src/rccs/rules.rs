//! The forward and backward rules: the paper's definition of the semantics of RCCS, and its figure
//! "RCCS semantics" (section 2.1). They know no net.
//!
//! A derivation starts with (r-act) at one or two threads and carries the label outwards. So all
//! steps of a process are found in one pass over it, from the operands to their operators.
//!
//! Our extensions add two rules. (r-rel) renames a label as (r-res) filters it. (r-sum) lets a
//! summand P that is no prefix move: m ▷ P + Q moves as ⟨+i,Q⟩·m ▷ P does. Its reverse, (r-sum•),
//! takes that entry off again with the last action above it.

use super::process::{Calculus, Item, Monitored, Process};
use crate::base::limit::Limit;
use crate::net::Direction;
use crate::syntax::term::{Action, Entry, Memory, Term, TermId, Values};

/// One use of (r-act) or (r-act•): m ▷ Σαᵢ.Pᵢ on one side, ⟨∗,α,Q⟩·m ▷ P on the other.
#[derive(Clone, Copy, Debug)]
pub struct Act {
    pub line: usize,
    pub memory: Memory,
    pub action: Action,
    /// Which summand it is.
    pub index: usize,
    pub sum: TermId,
    pub then: TermId,
    /// The memory that stands for ∗, in a full synchronisation.
    pub partner: Option<Memory>,
}

/// A step labelled m:α, or m₁,m₂:τ.
#[derive(Clone, Copy, Debug)]
pub struct RccsStep {
    pub label: Action,
    pub first: Act,
    pub second: Option<Act>,
}

impl RccsStep {
    pub fn acts(self) -> impl Iterator<Item = Act> {
        std::iter::once(self.first).chain(self.second)
    }
}

/// A node of a process's tree, which is listed in prefix order, one node to a line. The operands of
/// a thread are its summands that are no prefixes.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub item: Item,
    operands: usize,
    /// Just past its last operand.
    pub end: usize,
}

/// The subprocess at a line gives way to a monitored process.
#[derive(Clone, Copy, Debug)]
pub struct Rewrite {
    pub line: usize,
    pub thread: Monitored,
}

/// All steps of one process in one direction.
pub struct RccsSteps {
    pub direction: Direction,
    pub all: Vec<RccsStep>,
    pub lines: Vec<Line>,
}

impl RccsSteps {
    pub fn holds(&self, outer: usize, inner: usize) -> bool {
        (outer..self.lines[outer].end).contains(&inner)
    }

    fn operands(&self, at: usize) -> impl Iterator<Item = usize> {
        let after = |&operand: &usize| self.lines.get(operand).map(|line| line.end);
        std::iter::successors(Some(at + 1), after).take(self.lines[at].operands)
    }
}

impl Calculus {
    /// All steps of `process` in one direction. It goes through the lines from the last, so that
    /// each operator finds on the stack what its operands offer, and applies its own rule to that.
    /// What is left at the root are the steps of one thread; those of two are collected at their
    /// parallel.
    ///
    /// The shorter list of offers joins the longer, but each parallel pairs all offers of its two
    /// sides. So the cost is at worst quadratic in the prefixes that are ready.
    pub fn steps(&mut self, process: &Process, direction: Direction) -> Result<RccsSteps, Limit> {
        let mut steps = RccsSteps { direction, all: Vec::new(), lines: Vec::new() };
        let mut acts = match direction {
            Direction::Forward => self.r_act(process, &mut steps)?,
            Direction::Reverse => self.r_act_back(process, &mut steps),
        };
        // What each operand offers to its context, under the label that it has there.
        let mut operands: Vec<Vec<(Action, Act)>> = Vec::new();
        for (at, line) in steps.lines.iter().enumerate().rev() {
            let mut offers = Vec::new();
            for _ in 0..line.operands {
                let mut next = operands.pop().unwrap_or_default();
                if line.item == Item::Par {
                    self.r_syn(&offers, &next, direction, &mut steps.all)?;
                }
                // (r-par-l), (r-par-r) and (r-sum) pass every label on.
                if next.len() > offers.len() {
                    std::mem::swap(&mut offers, &mut next);
                }
                offers.append(&mut next);
            }
            if let Item::Scope(scope) = line.item {
                // (r-res) and (r-rel)
                offers.retain_mut(|(label, _)| {
                    let Some(seen) = self.terms.through(scope, *label) else { return false };
                    *label = seen;
                    true
                });
            }
            while let Some(act) = acts.pop_if(|act| act.line == at) {
                offers.push((act.action, act));
            }
            operands.push(offers);
        }
        debug_assert!(acts.is_empty() && operands.len() <= 1, "the lines are one tree");
        let alone = operands.into_iter().flatten().filter(|(_, act)| act.partner.is_none());
        steps.all.extend(alone.map(|(label, first)| RccsStep { label, first, second: None }));
        Ok(steps)
    }

    /// The process that `step` leads to.
    pub fn target(&mut self, steps: &RccsSteps, step: RccsStep) -> Process {
        let rewrites = match steps.direction {
            Direction::Forward => {
                step.acts().map(|act| Rewrite { line: act.line, thread: self.after(act) }).collect()
            }
            Direction::Reverse => self.undone(steps, step),
        };
        self.rewrite(steps, 0, &rewrites)
    }

    /// (r-syn) gives each partner the other's memory, and (r-syn•) asks that each has it.
    fn r_syn(
        &mut self,
        left: &[(Action, Act)],
        right: &[(Action, Act)],
        direction: Direction,
        steps: &mut Vec<RccsStep>,
    ) -> Result<(), Limit> {
        for &(label, one) in left {
            let Some(wanted) = self.terms.bare(label).complement() else { continue };
            for &(answer, other) in right {
                if self.terms.bare(answer) != wanted {
                    continue;
                }
                let (one, other) = if label.complement() == Some(answer) {
                    (one, other)
                } else if let Some(receiver) = self.receive(one, answer) {
                    (receiver, other)
                } else if let Some(receiver) = self.receive(other, label) {
                    (one, receiver)
                } else {
                    continue;
                };
                let first = Act { partner: Some(other.memory), ..one };
                let second = Act { partner: Some(one.memory), ..other };
                let have_met = one.partner == first.partner && other.partner == second.partner;
                if direction == Direction::Forward || have_met {
                    steps.push(RccsStep { label: Action::Tau, first, second: Some(second) });
                }
            }
            Limit::Enabled.check(steps.len())?;
        }
        Ok(())
    }

    /// The act of the summand that an open input has for the values of `sent`.
    fn receive(&mut self, open: Act, sent: Action) -> Option<Act> {
        let values = self.terms.values(sent)?.clone();
        self.accepting(open, &values)
    }

    fn accepting(&mut self, open: Act, values: &Values) -> Option<Act> {
        let input = self.terms.intern(Term::Prefix(open.action, open.then));
        let summand = self.terms.accept(input, values)?;
        let Term::Prefix(action, then) = self.terms[summand] else { return None };
        Some(Act { action, then, ..open })
    }

    /// The step that an open input takes alone for `values`. [`Self::steps`] has one for all.
    pub fn instance(&mut self, open: RccsStep, values: &Values) -> Option<RccsStep> {
        let first = self.accepting(open.first, values)?;
        Some(RccsStep { label: self.terms.carrying(open.label, values), first, ..open })
    }

    /// Every prefix that stands under no other, with the memory that it has there.
    fn r_act(&mut self, process: &Process, steps: &mut RccsSteps) -> Result<Vec<Act>, Limit> {
        let mut acts = Vec::new();
        let mut pending = Vec::from_iter(process.items.iter().rev().copied());
        while let Some(item) = pending.pop() {
            let (line, mut operands) = (steps.lines.len(), item.arity());
            if let Item::Monitored(memory, sum) = item {
                let summands = self.terms.summands(sum);
                for (index, &summand) in summands.iter().enumerate().rev() {
                    match self.terms[self.terms.head(summand)] {
                        Term::Prefix(action, then) => {
                            acts.push(Act {
                                line,
                                memory,
                                action,
                                index,
                                sum,
                                then,
                                partner: None,
                            });
                            continue;
                        }
                        // A placeholder, which offers nothing.
                        Term::Constant(_) => continue,
                        // Nor does a `new` that has no channels.
                        Term::New(..) if summands.len() == 1 => continue,
                        _ => {}
                    }
                    Limit::Arcs.check(summands.len() * operands)?;
                    let entry = Entry::Summand(self.choose(&summands, index));
                    let chosen = self.memories.push(entry, memory);
                    pending.extend(self.monitor(chosen, summand).items.into_iter().rev());
                    operands += 1;
                }
            }
            steps.lines.push(Line { item, operands, end: 0 });
        }
        measure(&mut steps.lines);
        Ok(acts)
    }

    /// Every subprocess that is ≡ to a thread with an action on top of its memory.
    fn r_act_back(&mut self, process: &Process, steps: &mut RccsSteps) -> Vec<Act> {
        let lines = process.items.iter().map(|&item| Line { item, operands: item.arity(), end: 0 });
        steps.lines.extend(lines);
        measure(&mut steps.lines);
        let folded = self.fold(steps, &mut Vec::new()).into_iter().enumerate();
        let acts = folded.filter_map(|(line, thread)| {
            let Monitored { memory, term: then } = thread?;
            let (Entry::Action { partner, action, choice }, mut memory) =
                self.memories.pop(memory)?
            else {
                return None;
            };
            while let Some((Entry::After(_), below)) = self.memories.pop(memory) {
                memory = below;
            }
            let prefix = self.terms.add(Term::Prefix(action, then));
            let sum = self.restore(choice, prefix)?;
            Some(Act { line, memory, action, index: choice.index as usize, sum, then, partner })
        });
        acts.collect()
    }

    /// ⟨∗,α,Q⟩·m ▷ P. If the act has a partner, that stands for ∗: the paper's definition of the
    /// update `@` (section 2.1).
    pub fn after(&mut self, act: Act) -> Monitored {
        let choice = self.choose(&self.terms.summands(act.sum), act.index);
        let entry = Entry::Action { partner: act.partner, action: act.action, choice };
        let after = |below, &opener| self.memories.push(Entry::After(opener), below);
        let below = self.openers.iter().rfold(act.memory, after);
        Monitored { memory: self.memories.push(entry, below), term: act.then }
    }

    /// What a backward step puts back: its prefixes, then the sums in which nothing is left done.
    pub fn undone(&mut self, steps: &RccsSteps, step: RccsStep) -> Vec<Rewrite> {
        let put_back = |act: Act| Rewrite {
            line: act.line,
            thread: Monitored { memory: act.memory, term: act.sum },
        };
        let mut rewrites = step.acts().map(put_back).collect();
        self.fold(steps, &mut rewrites);
        rewrites
    }

    /// The one thread that each line is ≡ to, if any: the structural laws from right to left, as
    /// (r-equiv•) allows. Operands come after their operator, so one pass from the end finds them
    /// folded.
    ///
    /// A line in `rewrites` is taken as rewritten already: that is how an undo is applied. If an
    /// entry ⟨+i,Q⟩ is then on top, (r-sum•) takes it off, and that is added as a further rewrite
    /// of the line, which replaces the first. A step has at most two rewrites of its own, so this
    /// is about linear.
    fn fold(&mut self, steps: &RccsSteps, rewrites: &mut Vec<Rewrite>) -> Vec<Option<Monitored>> {
        let mut folded: Vec<Option<Monitored>> = vec![None; steps.lines.len()];
        for (at, line) in steps.lines.iter().enumerate().rev() {
            let by_the_laws = |calculus: &mut Self| {
                let mut operands = steps.operands(at).map(|operand| folded[operand]);
                match line.item {
                    Item::Monitored(memory, term) => Some(Monitored { memory, term }),
                    Item::Par => calculus.unsplit(operands.next()??, operands.next()??),
                    Item::Scope(scope) => calculus.close_scope(scope, operands.next()??),
                    Item::Idle(_) => None,
                }
            };
            let rewritten = rewrites.iter().find(|rewrite| rewrite.line == at);
            let Some(mut thread) =
                rewritten.map(|rewrite| rewrite.thread).or_else(|| by_the_laws(self))
            else {
                continue;
            };
            thread = self.close_news(thread);
            if let Some((Entry::Summand(choice), below)) = self.memories.pop(thread.memory) {
                let Some(sum) = self.restore(choice, thread.term) else { continue };
                thread = Monitored { memory: below, term: sum };
                rewrites.push(Rewrite { line: at, thread });
            }
            folded[at] = Some(self.close_news(thread));
        }
        folded
    }

    /// The subprocess at `root`, rewritten and in normal form. The last rewrite of a line counts.
    pub fn rewrite(&mut self, steps: &RccsSteps, root: usize, rewrites: &[Rewrite]) -> Process {
        let (mut items, mut pending) = (Vec::new(), vec![root]);
        while let Some(at) = pending.pop() {
            if let Some(Rewrite { thread, .. }) =
                rewrites.iter().rfind(|rewrite| rewrite.line == at)
            {
                items.extend(self.monitor(thread.memory, thread.term).items);
                continue;
            }
            let item = steps.lines[at].item;
            if let Item::Monitored(..) = item {
                // A sum gives way to the summand in which something is rewritten.
                let acts = |&operand: &usize| {
                    rewrites.iter().any(|rewrite| steps.holds(operand, rewrite.line))
                };
                match steps.operands(at).find(acts) {
                    Some(summand) => pending.push(summand),
                    None => items.push(item),
                }
            } else {
                items.push(item);
                let first = pending.len();
                pending.extend(steps.operands(at));
                pending[first..].reverse();
            }
        }
        Process { items }
    }
}

/// Finds where each line ends.
fn measure(lines: &mut [Line]) {
    for at in (0..lines.len()).rev() {
        let past = |operand: usize, _| lines.get(operand).map_or(operand, |line| line.end);
        lines[at].end = (0..lines[at].operands).fold(at + 1, past);
    }
}
