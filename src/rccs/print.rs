//! RCCS processes as text.
//!
//! Written out in place, partners' memories double with each τ. So they are named, as are long
//! tails that several threads share, and the text stays linear in the run.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::process::{Calculus, Item, Process};
use crate::id::{IndexSet, Table};
use crate::term::{Binding, Choice, Entry, Memory, Notation, Printer, Scope};
use crate::text::{display, head};

/// One entry. Its rest is `None` where nothing was discarded.
pub fn entry_text(
    print: Printer,
    entry: Entry<impl Display, Option<impl Display>>,
) -> impl Display {
    let (open, close) = print.notation.pick(("<", ">"), ("⟨", "⟩"));
    display(move |f| {
        f.write_str(open)?;
        match &entry {
            Entry::Action { partner, action, choice } => {
                match partner {
                    Some(partner) => write!(f, "{partner},{}", print.action(*action))?,
                    None => write!(f, "*,{}", print.action(*action))?,
                }
                match choice {
                    Choice { index, rest: Some(rest) } => write!(f, "^{index},{rest}")?,
                    // A name may end in what looks like an index.
                    Choice { rest: None, .. }
                        if print.action(*action).to_string().contains('^') =>
                    {
                        f.write_str("^0,0")?
                    }
                    Choice { rest: None, .. } => f.write_str(",0")?,
                }
            }
            Entry::Split(side) => write!(f, "{}", *side as u8)?,
            Entry::Scope(scope) => print.scope(*scope).fmt(f)?,
            Entry::Summand(Choice { index, rest: Some(rest) }) => write!(f, "+{index},{rest}")?,
            Entry::Summand(Choice { index, rest: None }) => write!(f, "+{index},0")?,
        }
        f.write_str(close)
    })
}

/// A process, with names for the memories that it shares.
pub struct Written<'a> {
    calculus: &'a Calculus,
    process: &'a Process,
    print: Printer<'a>,
    /// `m1` is the first. The order follows the threads, so it is the same for all interleavings.
    named: IndexSet<Memory>,
    used: Vec<Memory>,
    room: Option<usize>,
}

impl Calculus {
    /// A process whose memories are short, with each partner's written in place, and whose
    /// terms are cut to `room` columns.
    pub fn in_place<'a>(
        &'a self,
        process: &'a Process,
        notation: Notation,
        room: usize,
    ) -> Written<'a> {
        let print = self.terms.print(notation);
        Written {
            calculus: self,
            process,
            print,
            named: IndexSet::default(),
            used: Vec::new(),
            room: Some(room),
        }
    }

    pub fn written<'a>(&'a self, process: &'a Process, notation: Notation) -> Written<'a> {
        const LONGEST_REPEATED: usize = 6;
        let mut referrers = FxHashMap::<Memory, u32>::default();
        let (mut used, mut partners) = (Vec::new(), IndexSet::default());
        for (memory, _) in process.threads() {
            let known = used.len();
            let mut next = Some(memory);
            while let Some(memory) = next.take() {
                let count = referrers.entry(memory).or_default();
                *count += 1;
                if *count == 1
                    && let Some((entry, below)) = self.memories.pop(memory)
                {
                    used.push(memory);
                    entry.map(|partner| partners.insert(partner), drop);
                    next = Some(below);
                }
            }
            used[known..].reverse();
        }
        let mut lengths = Table::<Memory, usize>::default();
        lengths.grow(self.memories.len());
        let mut named = IndexSet::default();
        for &memory in &used {
            let length = self.memories.pop(memory).map_or(0, |(_, below)| lengths[below] + 1);
            if partners.contains(&memory) || (referrers[&memory] > 1 && length > LONGEST_REPEATED) {
                named.insert(memory);
            } else {
                lengths[memory] = length;
            }
        }
        named.extend(partners);
        Written {
            calculus: self,
            process,
            print: self.terms.print(notation),
            named,
            used,
            room: None,
        }
    }
}

impl Written<'_> {
    /// The sets and constants that the process uses.
    pub fn definitions(&self) -> Vec<String> {
        let mut terms = Vec::from_iter(self.process.threads().map(|(_, term)| term));
        let mut scopes = Vec::from_iter(self.process.0.iter().filter_map(|item| match item {
            Item::Scope(scope) => Some(*scope),
            _ => None,
        }));
        for (entry, _) in self.used.iter().filter_map(|&memory| self.calculus.memories.pop(memory))
        {
            if let Entry::Scope(scope) = entry.map(drop, |rest| terms.push(rest)) {
                scopes.push(scope);
            }
        }
        self.print.definitions(terms, scopes)
    }

    /// The process without its `where` clause, with `bar` between the threads.
    pub fn threads(&self, bar: &str) -> impl Display {
        enum Next {
            Operand(Binding),
            Bar,
            Close,
            Scope(Scope),
        }
        let monitors = self.print.notation.pick("|>", "▷");
        display(move |f| {
            let (mut items, mut pending) =
                (self.process.0.iter(), vec![Next::Operand(Binding::Sum)]);
            while let Some(next) = pending.pop() {
                let place = match next {
                    Next::Operand(place) => Some(place),
                    Next::Bar => f.write_str(bar).map(|()| None)?,
                    Next::Close => f.write_str(")").map(|()| None)?,
                    Next::Scope(scope) => {
                        self.cut(self.print.scope(scope), 1).fmt(f).map(|()| None)?
                    }
                };
                let Some((place, item)) = place.and_then(|place| Some((place, items.next()?)))
                else {
                    continue;
                };
                let binding = match item {
                    Item::Par => Binding::Par,
                    Item::Monitored(..) => Binding::Prefix,
                    Item::Scope(_) | Item::Idle(_) => Binding::Scope,
                };
                if binding < place {
                    f.write_str("(")?;
                    pending.push(Next::Close);
                }
                match *item {
                    Item::Par => pending.extend([
                        Next::Operand(Binding::RIGHT),
                        Next::Bar,
                        Next::Operand(Binding::LEFT),
                    ]),
                    Item::Scope(scope) => {
                        pending.extend([Next::Scope(scope), Next::Operand(Binding::Scope)]);
                    }
                    Item::Idle(number) => {
                        write!(f, "R{}", self.print.notation.index(number as usize))?
                    }
                    Item::Monitored(memory, term) => {
                        let term = self.cut(self.print.operand(term, Binding::Prefix), 1);
                        write!(f, "{} {monitors} {term}", self.memory(memory))?;
                    }
                }
            }
            Ok(())
        })
    }

    /// `m1 = <0>.<>`, for each named memory.
    pub fn bindings(&self) -> impl Iterator<Item = impl Display> {
        self.named.iter().map(move |&memory| {
            display(move |f| {
                write!(f, "{} = ", self.memory(memory))?;
                self.write_entries(f, memory)
            })
        })
    }

    pub fn memory(&self, memory: Memory) -> impl Display {
        display(move |f| match self.name(memory) {
            Some(name) => name.fmt(f),
            None => self.write_entries(f, memory),
        })
    }

    /// `part` in its share of the room.
    fn cut(&self, part: impl Display, share: usize) -> impl Display {
        let room = self.room.map(|room| room / share);
        display(move |f| match room {
            Some(room) => f.write_str(&head(&part, room)),
            None => part.fmt(f),
        })
    }

    fn name(&self, memory: Memory) -> Option<impl Display> {
        let own = self.calculus.memories.name(memory).map(|number| number as usize);
        let index =
            self.print.notation.index(own.or_else(|| Some(self.named.get_index_of(&memory)? + 1))?);
        Some(display(move |f| write!(f, "m{index}")))
    }

    fn write_entries(&self, f: &mut fmt::Formatter, memory: Memory) -> fmt::Result {
        let (dot, empty) = self.print.notation.pick((".", "<>"), ("·", "⟨⟩"));
        let terms = self.print.terms;
        for (entry, below) in self.calculus.memories.entries(memory) {
            let rest = |rest| (rest != terms.nil()).then(|| self.cut(self.print.term(rest), 3));
            write!(f, "{}{dot}", entry_text(self.print, entry.map(|m| self.memory(m), rest)))?;
            if let Some(name) = self.name(below) {
                return name.fmt(f);
            }
        }
        f.write_str(empty)
    }
}

/// On one line, as a model by itself.
impl Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.definitions().iter().try_for_each(|definition| write!(f, "{definition} "))?;
        self.threads(" | ").fmt(f)?;
        self.bindings().enumerate().try_for_each(|(position, binding)| {
            write!(f, "{}{binding}", if position == 0 { " where " } else { ", " })
        })
    }
}
