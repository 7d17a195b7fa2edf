//! The memories of RCCS: the paper's figure "RCCS syntax" (section 2.1).
//!
//! A memory is a stack, and pushing shares all that is below. So the threads of a long run hold
//! their common past once.

use super::terms::{Action, Scope, SetId, Side, TermId};
use super::word;
use crate::base::id::{Interner, Table, id};
use crate::base::text::Named;

id!(
    /// A stack of entries. Memories share their tails, and equal memories have equal ids.
    Memory
);

/// Which summand was chosen, and the sum of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice<Rest = TermId> {
    pub index: u32,
    pub rest: Rest,
}

/// One entry of a memory. Read from a marking, its partner and its rest are nodes of the net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry<Partner = Memory, Rest = TermId> {
    /// ⟨∗,α,Q⟩, a partial synchronisation; with the partner's memory, ⟨m,α,Q⟩, a full one.
    Action { partner: Option<Partner>, action: Action, choice: Choice<Rest> },
    /// ⟨0⟩ and ⟨1⟩.
    Split(Side),
    /// ⟨\a⟩, and the same for a relabelling: where a scope opened.
    Scope(Scope),
    /// ⟨+i,Q⟩: a summand that is no prefix was chosen.
    Summand(Choice<Rest>),
    /// ⟨νx⟩: where a `new` made these channels.
    New(SetId),
    /// ⟨after m⟩: the action just above needed the channel that the top action of m has opened.
    After(Partner),
}

impl<Partner, Rest> Entry<Partner, Rest> {
    pub fn map<P, R>(
        self,
        partner: impl FnOnce(Partner) -> P,
        rest: impl FnOnce(Rest) -> R,
    ) -> Entry<P, R> {
        let choose = |choice: Choice<Rest>| Choice { index: choice.index, rest: rest(choice.rest) };
        match self {
            Self::Action { partner: with, action, choice } => {
                Entry::Action { partner: with.map(partner), action, choice: choose(choice) }
            }
            Self::New(channels) => Entry::New(channels),
            Self::After(opener) => Entry::After(partner(opener)),
            Self::Split(side) => Entry::Split(side),
            Self::Scope(scope) => Entry::Scope(scope),
            Self::Summand(choice) => Entry::Summand(choose(choice)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum MemoryCell {
    Empty,
    Push(Entry, Memory),
    /// Some memory whose entries do not matter, known only as m₁, m₂ and so on.
    Named(u32),
}

#[derive(Clone, Debug, Default)]
pub struct Memories {
    cells: Interner<Memory, MemoryCell>,
    only_splits: Table<Memory, bool>,
}

impl Memories {
    /// ⟨⟩
    pub fn empty(&mut self) -> Memory {
        self.intern(MemoryCell::Empty, true)
    }

    pub fn named(&mut self, number: u32) -> Memory {
        self.intern(MemoryCell::Named(number), false)
    }

    pub fn name(&self, memory: Memory) -> Option<u32> {
        if let MemoryCell::Named(number) = self.cells[memory] { Some(number) } else { None }
    }

    pub fn push(&mut self, entry: Entry, below: Memory) -> Memory {
        let only_splits =
            matches!(entry, Entry::Split(_) | Entry::New(_)) && self.only_splits[below];
        self.intern(MemoryCell::Push(entry, below), only_splits)
    }

    /// The latest entry, and the memory below it.
    pub fn pop(&self, memory: Memory) -> Option<(Entry, Memory)> {
        let MemoryCell::Push(entry, below) = self.cells[memory] else { return None };
        Some((entry, below))
    }

    /// The entries, latest first, each with the memory below it.
    pub fn entries(&self, memory: Memory) -> impl Iterator<Item = (Entry, Memory)> {
        std::iter::successors(self.pop(memory), |&(_, below)| self.pop(below))
    }

    /// A scope that opens on such a memory pushes no entry. A `new` does not count.
    pub fn holds_only_splits(&self, memory: Memory) -> bool {
        self.only_splits[memory]
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The discarded branches that the memories hold.
    pub fn rests(&self) -> impl Iterator<Item = TermId> {
        let tops = self.cells.iter().filter_map(|(memory, _)| self.pop(memory));
        tops.filter_map(|(entry, _)| match entry {
            Entry::Action { choice, .. } | Entry::Summand(choice) => Some(choice.rest),
            Entry::Split(_) | Entry::Scope(_) | Entry::New(_) | Entry::After(_) => None,
        })
    }

    fn intern(&mut self, cell: MemoryCell, only_splits: bool) -> Memory {
        let memory = self.cells.intern(cell);
        self.only_splits.grow(self.cells.len());
        self.only_splits[memory] = only_splits;
        memory
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum History {
    /// States are processes, so that recursion can come back to one.
    Forgotten,
    /// States are the markings of the reversible net.
    Kept,
}

impl Named for History {
    const NAMES: &[(Self, &str)] = &[(Self::Forgotten, "processes"), (Self::Kept, "markings")];
}

/// A key of CCSK, as a keyed term has it: `a[1]` or `a[k]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum KeyName {
    Number(u32),
    Word(String),
}

impl KeyName {
    /// The digits of a name that is a number: `1`, or `k1`.
    pub fn digits(name: &str) -> Option<&str> {
        let digits = name.strip_prefix('k').unwrap_or(name);
        if word::is_number(digits) && !digits.starts_with('-') { Some(digits) } else { None }
    }

    /// Any name that is no number is a word.
    pub fn read(name: &str) -> Self {
        let number = Self::digits(name).and_then(|digits| digits.parse().ok());
        number.map_or_else(|| Self::Word(name.to_owned()), Self::Number)
    }

    pub fn number(&self) -> Option<u32> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }
}

impl std::fmt::Display for KeyName {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Word(word) => f.write_str(word),
        }
    }
}
