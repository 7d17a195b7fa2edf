//! As much of the process at a marking as one transition's derivation needs.
//!
//! The rules as the paper prints them have m for any memory, and R and S for the operands that
//! take no part. An excerpt does the same, so its size does not grow with the history.

use super::derivation::Inference;
use super::process::{Calculus, Item, Process};
use super::readback::{self, Outline, outline};
use super::rules::{RccsStep, RccsSteps};
use crate::base::id::IndexSet;
use crate::engine::TermMarking;
use crate::net::{Direction, Move, Node, Operator, Thread, Unfolding};
use crate::syntax::term::{Entry, Memory};

/// Whether a derivation has names for what does not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abstraction {
    /// m for each memory that is pushed on or popped to, and R for each operand that takes no part.
    Named,
    /// All is written out. A partner's memory doubles the text with each synchronisation.
    WrittenOut,
}

/// A step of RCCS, with its derivation.
pub struct Excerpt {
    pub calculus: Calculus,
    pub steps: RccsSteps,
    pub step: RccsStep,
    pub inferences: Vec<Inference>,
    /// Each memory that has a name, by its number, and the node that has it.
    pub memories: Vec<(u32, Node)>,
    /// Where R₁, R₂ and so on start.
    pub idle: IndexSet<Node>,
}

impl Excerpt {
    /// More operators than this around a prefix make a derivation that nobody would read.
    const DEEPEST: usize = 2_500;

    /// `number` names the memory of each prefix. `None` if the derivation is too deep.
    pub fn of(
        marking: &TermMarking,
        wanted: Move,
        abstraction: Abstraction,
        number: impl Fn(Node) -> u32,
        opener_number: &dyn Fn(Node) -> u32,
    ) -> Option<Self> {
        let (net, prefixes) = (&marking.net, wanted.transition.prefixes());
        let involved = Self::threads_around(net, wanted)?;
        // A named memory stands below the choices that the prefix is part of.
        let anchor = |prefix| net.choices(prefix).last().map_or(net.base(prefix), |(sum, _)| sum);
        let mut memories =
            Vec::from_iter(prefixes.clone().map(|prefix| (number(prefix), anchor(prefix))));
        memories.dedup_by_key(|&mut (_, anchor)| anchor);
        if abstraction == Abstraction::WrittenOut {
            memories.clear();
        }
        // An undo also needs what its prefixes started, and any summand that it may close again.
        let is_wanted = |start: Node| {
            let is_started = prefixes.clone().any(|prefix| net[start].guard == Some(prefix));
            let may_close = memories.iter().any(|&(_, anchor)| net.spans(anchor, start))
                && net.first_prefixes(start).all(|prefix| marking.performer(prefix).is_none());
            abstraction == Abstraction::WrittenOut
                || involved.contains(&net[start].thread)
                || (wanted.direction == Direction::Reverse && (is_started || may_close))
        };
        let parts = Vec::from_iter(outline(marking, is_wanted).take(3 * Self::DEEPEST));
        // A whole outline has one operand more than it has parallels. Otherwise it was cut off.
        let count = |is: fn(&&Outline) -> bool| parts.iter().filter(is).count();
        let operands = count(|part| matches!(part, Outline::Thread(_) | Outline::Skipped(_)));
        if operands != 1 + count(|part| matches!(part, Outline::Par)) {
            return None;
        }
        let calculus = Calculus::new(net.first_terms().clone());
        let mut idle = IndexSet::default();
        let mut reader = MemoryReader { marking, calculus, memories: &memories, opener_number };
        let mut number = |start| {
            let (position, _) = idle.insert_full(start);
            position as u32 + 1
        };
        let items = parts.iter().map(|part| part.item(net, |at| reader.memory(at), &mut number));
        let items = Vec::from_iter(items);
        let terms = &mut reader.calculus.terms;
        let adopted = items.into_iter().map(|item| match item {
            Item::Monitored(memory, term) => Item::Monitored(memory, terms.adopt(&net.terms, term)),
            Item::Scope(scope) => Item::Scope(terms.adopt_scope(&net.terms, scope)),
            Item::Par | Item::Idle(_) => item,
        });
        let process = Process { items: adopted.collect() };
        let acts = Vec::from_iter(
            prefixes.map(|prefix| (reader.memory(prefix), readback::index(net, prefix))),
        );
        let openers =
            net.openers(wanted.transition).iter().map(|&opener| reader.of_opener(opener)).collect();
        let mut calculus = Calculus { openers, ..reader.calculus };
        let steps = calculus.steps(&process, wanted.direction).ok()?;
        let is_wanted =
            |step: &RccsStep| step.acts().map(|act| (act.memory, act.index)).eq(acts.clone());
        let mut step = steps.all.iter().copied().find(is_wanted)?;
        if let Some(values) = net.values(wanted.transition.first()) {
            step = calculus.instance(step, values).unwrap_or(step);
        }
        let inferences = calculus.derivation(&steps, step);
        Some(Self { calculus, steps, step, inferences, memories, idle })
    }

    /// The threads that act in `step`, and all that they split from. `None` if the derivation is
    /// too deep. That is found without following more than `DEEPEST` threads or scopes.
    fn threads_around(net: &Unfolding, step: Move) -> Option<IndexSet<Thread>> {
        let mut involved = IndexSet::default();
        for prefix in step.transition.prefixes() {
            let splitter = |&thread: &_| Some(net[net[net.thread_start(thread)].parent?].thread);
            involved.extend(
                std::iter::successors(Some(net[prefix].thread), splitter).take(Self::DEEPEST),
            );
            let scopes = std::iter::successors(net[prefix].scope, |&scope| net[scope].scope);
            // Each summand of a general sum records all the others.
            let sums =
                net.choices(prefix).filter(|&(sum, _)| net[sum].kind == Operator::GeneralSum);
            let started = net.terms.width(net.after(prefix)).places as usize;
            let widest = sums.map(|(sum, _)| 10 * net.span(sum).count()).fold(started, usize::max);
            if involved.len() + scopes.take(Self::DEEPEST).count() + widest >= Self::DEEPEST {
                return None;
            }
        }
        Some(involved)
    }
}

struct MemoryReader<'a> {
    marking: &'a TermMarking,
    calculus: Calculus,
    memories: &'a [(u32, Node)],
    opener_number: &'a dyn Fn(Node) -> u32,
}

impl MemoryReader<'_> {
    /// The entries above the nearest named memory, on top of that.
    fn memory(&mut self, mut node: Node) -> Memory {
        let (net, mut entries) = (&self.marking.net, Vec::new());
        let number = loop {
            let named = self.memories.iter().find(|&&(_, anchor)| anchor == net.base(node));
            if let Some(&(number, _)) = named {
                break Some(number);
            }
            let Some(parent) = net[node].parent else { break None };
            entries.extend(readback::entry(self.marking, parent, node));
            entries.extend(readback::openers(self.marking, parent).map(Entry::After));
            node = parent;
        };
        let memories = &mut self.calculus.memories;
        let base = match number {
            Some(number) => memories.named(number),
            None => memories.empty(),
        };
        entries.into_iter().rfold(base, |below, entry| {
            // A partner's own memory holds no action above its name, so this recurses only once.
            // Written out, it recurses once for each of the few synchronisations that are done.
            let read =
                if matches!(entry, Entry::After(_)) { Self::of_opener } else { Self::memory };
            let entry = entry.map(|other| read(self, other), |rest| rest);
            self.calculus.push_recorded(net, entry, below)
        })
    }

    /// The memory just after `opener`. It has a name wherever others do.
    fn of_opener(&mut self, opener: Node) -> Memory {
        match self.marking.net[opener].continuation {
            Some(after) if self.memories.is_empty() => self.memory(after),
            _ => self.calculus.memories.named((self.opener_number)(opener)),
        }
    }
}
