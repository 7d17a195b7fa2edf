//! RCCS processes, and the structural laws: the paper's figures "RCCS syntax" and "RCCS structural
//! laws" (section 2.1).
//!
//! A process is always in normal form, so two are ≡ by (split) and (res) exactly when they are the
//! same. We leave out the law (α): a scope entry keeps where a restriction stood, so no step needs
//! to rename, and processes that differ in a bound name count as different.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::term::{
    Choice, Entry, Memories, Memory, Scope, SetId, Side, Term, TermId, Terms, Usage,
};

/// R ::= m ▷ P | R ∥ S | R\a
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Monitored(Memory, TermId),
    Par,
    Scope(Scope),
    /// Some process that takes no part, as R and S stand for one in the rules.
    Idle(u32),
}

impl Item {
    pub fn arity(self) -> usize {
        match self {
            Self::Par => 2,
            Self::Scope(_) => 1,
            Self::Monitored(..) | Self::Idle(_) => 0,
        }
    }
}

/// m ▷ P
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Monitored {
    pub memory: Memory,
    pub term: TermId,
}

/// A process in prefix order, each operator before its operands. It is kept in normal form: the
/// structural laws are applied from left to right until only sums are monitored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Process {
    pub items: Vec<Item>,
}

impl Process {
    /// Without the operands that take no part, and without the restrictions around the rest. It
    /// goes from the end, so that each operator knows which of its operands are left.
    pub fn acting(&self) -> Self {
        let (mut items, mut is_left) = (Vec::new(), Vec::new());
        for &item in self.items.iter().rev() {
            let operands = is_left.split_off(is_left.len().saturating_sub(item.arity()));
            let is_needed = match item {
                Item::Idle(_) | Item::Scope(Scope::Restriction(_)) => false,
                _ => !operands.contains(&false),
            };
            if is_needed {
                items.push(item);
            }
            is_left.push(is_needed || operands.contains(&true));
        }
        items.reverse();
        Self { items }
    }

    /// Each m ▷ P, from left to right.
    pub fn threads(&self) -> impl Iterator<Item = (Memory, TermId)> {
        self.items.iter().filter_map(|item| match *item {
            Item::Monitored(memory, term) => Some((memory, term)),
            Item::Par | Item::Scope(_) | Item::Idle(_) => None,
        })
    }
}

/// The terms and memories that processes are made of.
#[derive(Clone, Debug)]
pub struct Calculus {
    pub terms: Terms,
    pub memories: Memories,
    /// The `new` that stands on each of these memories, and the channels that the net has made for it.
    /// The rules make none themselves, so any other `new` stays as it is written.
    pub news: FxHashMap<Memory, (TermId, SetId)>,
    /// The memories of the openers that the net has chosen for the step that is derived.
    pub openers: Vec<Memory>,
}

impl Calculus {
    pub fn new(terms: Terms) -> Self {
        Self {
            terms,
            memories: Memories::default(),
            news: FxHashMap::default(),
            openers: Vec::new(),
        }
    }

    /// ⟨⟩ ▷ P: the paper's definition of an initial process (section 2.1).
    pub fn initial(&mut self, term: TermId) -> Process {
        let empty = self.memories.empty();
        self.monitor(empty, term)
    }

    /// m ▷ P in normal form, by the laws (split) and (res).
    pub fn monitor(&mut self, memory: Memory, term: TermId) -> Process {
        let (mut items, mut pending) = (Vec::new(), vec![(memory, term)]);
        while let Some((memory, term)) = pending.pop() {
            // A run never gets to a term that has no head, and the rules give it no step.
            let _ = self.terms.reach(term);
            let head = self.terms.head(term);
            if let (Term::New(..), Some(&(_, made))) = (&self.terms[head], self.news.get(&memory)) {
                let channels = self.terms.made_channels(made);
                pending.push((
                    self.memories.push(Entry::New(made), memory),
                    self.terms.enter(head, &channels),
                ));
                continue;
            }
            items.push(match self.terms[head] {
                Term::Par(left, right) => {
                    pending.push((self.memories.push(Entry::Split(Side::Right), memory), right));
                    pending.push((self.memories.push(Entry::Split(Side::Left), memory), left));
                    Item::Par
                }
                Term::Scope(scope, inner) => {
                    pending.push((self.open_scope(scope, memory), inner));
                    Item::Scope(scope)
                }
                _ => Item::Monitored(memory, term),
            });
        }
        Process { items }
    }

    /// A scope floats out of a monitored process, and the memory keeps where it stood.
    fn open_scope(&mut self, scope: Scope, memory: Memory) -> Memory {
        if self.memories.holds_only_splits(memory) {
            memory
        } else {
            self.memories.push(Entry::Scope(scope), memory)
        }
    }

    /// (split), from right to left.
    pub fn unsplit(&mut self, left: Monitored, right: Monitored) -> Option<Monitored> {
        let (Entry::Split(Side::Left), below) = self.memories.pop(left.memory)? else {
            return None;
        };
        if self.memories.pop(right.memory)? != (Entry::Split(Side::Right), below) {
            return None;
        }
        Some(Monitored { memory: below, term: self.terms.add(Term::Par(left.term, right.term)) })
    }

    /// (res), from right to left.
    pub fn close_scope(&mut self, scope: Scope, inner: Monitored) -> Option<Monitored> {
        let below = match self.memories.pop(inner.memory) {
            Some((Entry::Scope(opened), below)) if self.terms.same_scope(opened, scope) => below,
            _ if self.memories.holds_only_splits(inner.memory) => inner.memory,
            _ => return None,
        };
        Some(Monitored { memory: below, term: self.terms.add(Term::Scope(scope, inner.term)) })
    }

    /// `thread` before the `new`s on top of its memory were entered.
    pub fn close_news(&self, mut thread: Monitored) -> Monitored {
        while let Some((Entry::New(_), below)) = self.memories.pop(thread.memory)
            && let Some(&(term, _)) = self.news.get(&below)
        {
            thread = Monitored { memory: below, term };
        }
        thread
    }

    /// The open input that has the summand `chosen`, and `others` beside it.
    fn input_of(&mut self, chosen: TermId, others: TermId) -> Option<TermId> {
        let input = self.terms.input_as(others, Usage::Input);
        let Term::Prefix(action, _) = self.terms[self.terms.head(chosen)] else { return None };
        let values = self.terms.values(action)?.clone();
        self.terms.reach(input).ok()?;
        let summand = self.terms.accept(input, &values)?;
        self.terms.same_when_reached(summand, chosen).then_some(input)
    }

    /// The sum that a choice was made in; `None` if it is too short for that, or is the rest of
    /// another input.
    pub fn restore(&mut self, choice: Choice, chosen: TermId) -> Option<TermId> {
        let mut summands = self.terms.summands(choice.rest);
        let index = choice.index as usize;
        if index > summands.len() {
            return None;
        }
        match summands.get_mut(index).filter(|rest| self.terms.is_others(**rest)) {
            Some(rest) => *rest = self.input_of(chosen, *rest)?,
            None => summands.insert(index, chosen),
        }
        Some(self.terms.add_sum(&summands))
    }

    /// Whether two processes are equal once their constants are unfolded. Memories share their
    /// tails and their partners, so each pair of them is compared once.
    pub fn same(&self, one: &Process, other: &Process) -> bool {
        if one.items.len() != other.items.len() {
            return false;
        }
        let mut pending = Vec::new();
        for pair in one.items.iter().zip(&other.items) {
            let is_alike = match pair {
                (&Item::Monitored(memory, term), &Item::Monitored(other_memory, other_term)) => {
                    pending.push((memory, other_memory));
                    self.terms.same(term, other_term)
                }
                (item, other_item) => item == other_item,
            };
            if !is_alike {
                return false;
            }
        }
        let mut seen = FxHashSet::default();
        while let Some((memory, other_memory)) = pending.pop() {
            if memory == other_memory || !seen.insert((memory, other_memory)) {
                continue;
            }
            let (Some((entry, below)), Some((other_entry, other_below))) =
                (self.memories.pop(memory), self.memories.pop(other_memory))
            else {
                return false;
            };
            // The entries must be equal but for their partners and rests, which are compared in
            // turn.
            if entry.map(drop, drop) != other_entry.map(drop, drop) {
                return false;
            }
            if let (Some(rest), Some(other_rest)) = (rest_of(entry), rest_of(other_entry))
                && !self.terms.same(rest, other_rest)
            {
                return false;
            }
            if let (Some(partner), Some(other_partner)) =
                (partner_of(entry), partner_of(other_entry))
            {
                pending.push((partner, other_partner));
            }
            pending.push((below, other_below));
        }
        true
    }

    /// Chooses among `summands`, and keeps the others. An open input leaves its other values.
    pub fn choose(&mut self, summands: &[TermId], index: usize) -> Choice {
        let kept = |(other, &summand): (usize, &TermId)| {
            if other == index { self.terms.others(summand) } else { Some(summand) }
        };
        let rest =
            self.terms.add_sum(&Vec::from_iter(summands.iter().enumerate().filter_map(kept)));
        Choice { index: index as u32, rest }
    }
}

/// The memory of the partner, if the entry is half of a full synchronisation, or that of its opener.
pub fn partner_of(entry: Entry) -> Option<Memory> {
    match entry {
        Entry::Action { partner, .. } => partner,
        Entry::After(opener) => Some(opener),
        Entry::Split(_) | Entry::Scope(_) | Entry::Summand(_) | Entry::New(_) => None,
    }
}

/// The summands that the entry discarded, if it records a choice.
pub fn rest_of(entry: Entry) -> Option<TermId> {
    match entry {
        Entry::Action { choice, .. } | Entry::Summand(choice) => Some(choice.rest),
        Entry::Split(_) | Entry::Scope(_) | Entry::New(_) | Entry::After(_) => None,
    }
}
