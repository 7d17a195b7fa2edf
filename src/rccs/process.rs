//! RCCS processes, and the structural laws.

use crate::syntax::state::{Choice, Entry, Memories, Memory};
use crate::syntax::{Scope, Side, Term, TermId, Terms};

/// R ::= m ▷ P | R ∥ S | R\a
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Monitored(Memory, TermId),
    Par,
    Scope(Scope),
}

/// A process in prefix order, each operator before its operands. It is kept in normal form: the
/// structural laws are applied from left to right until only sums are monitored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Process(pub Vec<Item>);

impl Process {
    pub fn threads(&self) -> impl Iterator<Item = (Memory, TermId)> {
        self.0.iter().filter_map(|item| match *item {
            Item::Monitored(memory, term) => Some((memory, term)),
            Item::Par | Item::Scope(_) => None,
        })
    }
}

/// The terms and memories that processes are made of.
#[derive(Clone, Debug)]
pub struct Calculus {
    pub terms: Terms,
    pub memories: Memories,
}

impl Calculus {
    pub fn new(terms: Terms) -> Self {
        Self { terms, memories: Memories::default() }
    }

    /// ⟨⟩ ▷ P
    pub fn initial(&mut self, term: TermId) -> Process {
        let empty = self.memories.empty();
        self.monitor(empty, term)
    }

    /// m ▷ P in normal form, by the laws (split) and (res).
    pub(super) fn monitor(&mut self, memory: Memory, term: TermId) -> Process {
        let (mut items, mut pending) = (Vec::new(), vec![(memory, term)]);
        while let Some((memory, term)) = pending.pop() {
            items.push(match self.terms[self.terms.head(term)] {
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
        Process(items)
    }

    /// A scope floats out of a monitored process, and the memory keeps where it stood.
    pub(super) fn open_scope(&mut self, scope: Scope, memory: Memory) -> Memory {
        match self.memories.holds_only_splits(memory) {
            true => memory,
            false => self.memories.push(Entry::Scope(scope), memory),
        }
    }

    /// Chooses among `summands`, and keeps the others.
    pub(super) fn choose(&mut self, summands: &[TermId], index: usize) -> Choice {
        let others = summands.iter().enumerate().filter(|&(other, _)| other != index);
        let rest = self.terms.add_sum(&Vec::from_iter(others.map(|(_, &summand)| summand)));
        Choice { index: index as u32, rest }
    }
}
