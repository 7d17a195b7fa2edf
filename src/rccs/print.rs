//! RCCS processes as text.
//!
//! Written out in place, partners' memories double with each τ. So they are named, as are long
//! tails that several threads share, and the text stays linear in the run.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::process::{Calculus, Item, Process, partner_of, rest_of};
use crate::base::id::{IndexSet, Table};
use crate::base::text::head;
use crate::syntax::term::{
    BAR, Binding, Choice, Entry, Memory, Notation, Print, Printer, Side, Sink, Syntactic, Token,
    Typeface, clipped, print_tokens, printed, tokens,
};

/// One entry. Its rest is `None` where nothing was discarded.
pub fn entry_text(print: Printer, entry: Entry<impl Print, Option<impl Print>>) -> impl Print {
    let (open, close) = print.notation.pick(("<", ">"), ("⟨", "⟩"));
    printed(move |out| {
        out.signs(open)?;
        let discarded = |out: &mut dyn Sink, rest: &Option<_>| {
            out.signs(",")?;
            match rest {
                Some(rest) => Print::print(rest, out),
                None => out.put(Typeface::Name, "0"),
            }
        };
        match &entry {
            Entry::Split(Side::Left) => out.put(Typeface::Name, "0")?,
            Entry::Split(Side::Right) => out.put(Typeface::Name, "1")?,
            Entry::Scope(scope) => print.scope(*scope).print(out)?,
            Entry::New(channels) => print.made(*channels).print(out)?,
            Entry::After(opener) => {
                out.put(Typeface::Name, "after ")?;
                opener.print(out)?;
            }
            Entry::Summand(Choice { index, rest }) => {
                out.signs("+")?;
                out.put(Typeface::Name, &index.to_string())?;
                discarded(out, rest)?;
            }
            Entry::Action { partner, action, choice: Choice { index, rest } } => {
                match partner {
                    Some(partner) => partner.print(out)?,
                    None => out.signs("*")?,
                }
                out.signs(",")?;
                print.action(*action).print(out)?;
                // A name may end in what looks like an index, and then needs a real one.
                if rest.is_some() || print.action(*action).to_string().contains('^') {
                    out.put(Typeface::Unseen, "^")?;
                    let index = if rest.is_some() { *index } else { 0 };
                    out.put(Typeface::Superscript, &index.to_string())?;
                }
                discarded(out, rest)?;
            }
        }
        out.signs(close)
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
        room: Option<usize>,
    ) -> Written<'a> {
        let print = self.terms.print(notation);
        Written {
            calculus: self,
            process,
            print,
            named: IndexSet::default(),
            used: Vec::new(),
            room,
        }
    }

    /// Names each memory that is a partner's, or a long tail that is met more than once. One pass
    /// counts who refers to each memory, and a second, from the oldest, measures the unnamed tails.
    pub fn written<'a>(&'a self, process: &'a Process, notation: Notation) -> Written<'a> {
        const LONGEST_REPEATED: usize = 6;
        let mut referrers = FxHashMap::<Memory, u32>::default();
        let (mut used, mut partners) = (Vec::new(), IndexSet::default());
        for (mut memory, _) in process.threads() {
            let known = used.len();
            loop {
                let count = referrers.entry(memory).or_default();
                *count += 1;
                if *count > 1 {
                    break;
                }
                let Some((entry, below)) = self.memories.pop(memory) else { break };
                used.push(memory);
                partners.extend(partner_of(entry));
                memory = below;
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
        Written { named, used, ..self.in_place(process, notation, None) }
    }
}

impl Written<'_> {
    /// The sets and constants that the process uses.
    pub fn definitions(&self) -> Vec<String> {
        let mut terms = Vec::from_iter(self.process.threads().map(|(_, term)| term));
        let mut scopes = Vec::from_iter(self.process.items.iter().filter_map(|item| match item {
            Item::Scope(scope) => Some(*scope),
            _ => None,
        }));
        let mut actions = Vec::new();
        for (entry, _) in self.used.iter().filter_map(|&memory| self.calculus.memories.pop(memory))
        {
            terms.extend(rest_of(entry));
            match entry {
                Entry::Scope(scope) => scopes.push(scope),
                Entry::Action { action, .. } => actions.push(action),
                Entry::Split(_) | Entry::Summand(_) | Entry::New(_) | Entry::After(_) => {}
            }
        }
        self.print.definitions(terms, scopes, actions)
    }

    /// The process without its `where` clause, with `bar` between the threads.
    pub fn threads(&self, bar: &'static str) -> impl Print {
        let spell = move |token| if token == Token::Sign(BAR) { Token::Sign(bar) } else { token };
        printed(move |out| {
            print_tokens(self.tokens().map(spell), out, |out, item| self.item(item).print(out))
        })
    }

    /// The items are in prefix order, which is the order in which the printer asks for them.
    pub fn tokens(&self) -> impl Iterator<Item = Token<Item>> {
        let mut items = self.process.items.iter().copied();
        tokens((), Binding::Sum, move |(), _| match items.next().unwrap_or(Item::Idle(0)) {
            Item::Par => Syntactic::Par((), ()),
            scope @ Item::Scope(_) => Syntactic::scoped((), scope),
            thread @ Item::Monitored(..) => Syntactic::Atom(thread, Binding::Prefix),
            idle @ Item::Idle(_) => Syntactic::Atom(idle, Binding::Scope),
        })
    }

    pub fn item(&self, item: Item) -> impl Print {
        let (print, notation) = (self.print, self.print.notation);
        printed(move |out| match item {
            Item::Par => Ok(()),
            Item::Scope(scope) => clipped(print.scope(scope), self.room).print(out),
            Item::Idle(number) => indexed("R", number as usize, notation).print(out),
            Item::Monitored(memory, term) => {
                self.memory(memory).print(out)?;
                out.signs(" ")?;
                out.put(Typeface::Symbol('▷'), notation.pick("|>", "▷"))?;
                out.signs(" ")?;
                clipped(print.operand(term, Binding::Prefix), self.room).print(out)
            }
        })
    }

    /// `m1 = <0>.<>`, for each named memory.
    pub fn bindings(&self) -> impl Iterator<Item = impl Print> {
        self.named.iter().map(move |&memory| {
            printed(move |out| {
                self.memory(memory).print(out)?;
                out.signs(" = ")?;
                self.write_entries(out, memory)
            })
        })
    }

    pub fn memory(&self, memory: Memory) -> impl Print {
        printed(move |out| match self.name(memory) {
            Some(name) => name.print(out),
            None => self.write_entries(out, memory),
        })
    }

    fn name(&self, memory: Memory) -> Option<impl Print> {
        let number = match self.calculus.memories.name(memory) {
            Some(number) => number as usize,
            None => self.named.get_index_of(&memory)? + 1,
        };
        Some(indexed("m", number, self.print.notation))
    }

    /// The entries of `memory`, down to one that has a name.
    fn write_entries(&self, out: &mut dyn Sink, memory: Memory) -> fmt::Result {
        let print = self.print;
        let (dot, empty) = print.notation.pick((".", "<>"), ("·", "⟨⟩"));
        // The stump of a discarded branch would say nothing.
        let rest = |rest| {
            let is_cut = move |room: usize| head(print.term(rest), room / 3).ends_with('…');
            let shown = move |out: &mut dyn Sink| {
                if self.room.is_some_and(is_cut) {
                    out.signs("…")
                } else {
                    print.term(rest).print(out)
                }
            };
            (rest != print.terms.nil()).then(|| printed(shown))
        };
        for (entry, below) in self.calculus.memories.entries(memory) {
            entry_text(print, entry.map(|partner| self.memory(partner), rest)).print(out)?;
            out.put(Typeface::Symbol('·'), dot)?;
            if let Some(name) = self.name(below) {
                return name.print(out);
            }
        }
        out.signs(empty)
    }
}

/// `m₁`, `R₂`.
pub fn indexed(letter: &str, number: usize, notation: Notation) -> impl Print {
    printed(move |out| {
        out.put(Typeface::Name, letter)?;
        notation.index(number).print(out)
    })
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
