//! The names of places and transitions: the path from the root of the term, then the thing itself.
//!
//! The path is the *decorations* of the paper's section 4.1, one for each operator on the way: `â.`
//! for a prefix, `∥ᵢ` and `+ᵢ` for an operand, and `\a` for a restriction. A name grows with the
//! history, so one for the eye keeps only its recent end, at a cost that depends on its room alone.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::element::{Node, Place, Transition};
use super::reversible::Spelling;
use super::unfolding::{Operator, Unfolding};
use crate::base::id::Table;
use crate::base::limit::Limit;
use crate::base::text::{head, when};
use crate::syntax::term::{Notation, Print, Printer, Sink, Typeface, clipped, printed};

#[derive(Clone, Copy)]
pub struct Names<'a> {
    net: &'a Unfolding,
    print: Printer<'a>,
    /// The columns that a name may take; `None` for an exact name.
    room: Option<usize>,
}

/// What is named by two prefixes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pairing {
    /// `{t,t′}`
    Synchronisation,
    /// `_{t,t′}`, which the paper writes with the letter s.
    KeyPlace,
    /// `#{t,t′}`
    ChoicePlace,
}

impl Unfolding {
    pub fn names(&self, spelling: Spelling) -> Names<'_> {
        let (room, notation) = match spelling {
            Spelling::Exact => (None, Notation::Ascii),
            Spelling::Within(room, notation) => (Some(room), notation),
        };
        Names { net: self, print: self.terms.print(notation), room }
    }

    /// Whether the name of `transition` is sure to be longer than `length`. It costs only that length.
    pub fn has_longer_name(&self, transition: Transition, length: usize) -> bool {
        transition.prefixes().any(|prefix| {
            let above = self.nodes_above(prefix).map(|(parent, _)| self[parent].kind);
            above
                .filter(|kind| !matches!(kind, Operator::Nil | Operator::New(_)))
                .nth(length)
                .is_some()
        })
    }

    /// Adds up the lengths of paths, and stops once they pass the limit on output.
    pub fn path_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize {
        let names = self.names(Spelling::Exact);
        let mut lengths = Table::<Node, usize>::default();
        let mut edge = String::new();
        for node in self.nodes() {
            edge.clear();
            let above = self[node].parent.map_or(0, |parent| {
                let _ = write!(edge, "{}", names.decoration(parent, node));
                lengths[parent]
            });
            lengths.push(above + edge.len());
        }
        let mut total = 0;
        for place in places {
            if total > Limit::Output.most() {
                break;
            }
            total += 1 + match place {
                Place::Process(node) | Place::Key(Transition::Solo(node)) => lengths[node],
                Place::Choice(one, other) | Place::Key(Transition::Sync(one, other)) => {
                    lengths[one].max(lengths[other])
                }
            };
        }
        total
    }
}

impl Names<'_> {
    /// What an operator adds to the names inside its operand `child`.
    pub fn decoration(self, parent: Node, child: Node) -> impl Print {
        let (print, notation) = (self.print, self.print.notation);
        printed(move |out| {
            let sign = match self.net[parent].kind {
                Operator::Nil | Operator::New(_) => return Ok(()),
                Operator::Prefix(_) => {
                    out.put(Typeface::Hat, "^")?;
                    self.action(parent).print(out)?;
                    return out.signs(".");
                }
                Operator::Scope(scope) => {
                    if self.room.is_some() {
                        print.scope(scope).print(out)?
                    } else {
                        print.scope_in_full(scope).print(out)?
                    }
                    return out.signs(":");
                }
                Operator::GuardedSum | Operator::GeneralSum => "+",
                Operator::Par => notation.pick("|", "‖"),
            };
            out.signs(sign)?;
            notation.index(self.net[child].position as usize).print(out)?;
            out.put(Typeface::Unseen, notation.pick(":", ""))
        })
    }

    pub fn transition(self, transition: Transition) -> impl Print {
        printed(move |out| match transition {
            Transition::Solo(prefix) => self.prefix(None, prefix).print(out),
            Transition::Sync(left, right) => self.pair(Pairing::Synchronisation, left, right, out),
        })
    }

    pub fn place(self, place: Place) -> impl Print {
        printed(move |out| match place {
            Place::Process(node) => {
                // The term may take what the path leaves, and two thirds in any case.
                let share = |room: usize| {
                    room.saturating_sub(self.thread(node).to_string().width()).max(room * 2 / 3)
                };
                let term = self.print.term(self.net.terms.head(self.net[node].written));
                self.path(None, node, clipped(term, self.room.map(share))).print(out)
            }
            Place::Key(Transition::Solo(prefix)) => {
                let action = self.action(prefix);
                let key = printed(|out| {
                    self.decoration(prefix, prefix).print(out)?;
                    out.put(Typeface::Underline, "_")?;
                    action.print(out)
                });
                self.path(None, prefix, key).print(out)
            }
            Place::Key(Transition::Sync(left, right)) => {
                self.pair(Pairing::KeyPlace, left, right, out)
            }
            Place::Choice(one, other) => self.pair(Pairing::ChoicePlace, one, other, out),
        })
    }

    /// What a thread is called that has no constant: the path to where it starts.
    pub fn thread(self, start: Node) -> impl Print {
        self.path(None, start, printed(|_| Ok(())))
    }

    fn prefix(self, from: Option<Node>, prefix: Node) -> impl Print {
        self.path(from, prefix, self.action(prefix))
    }

    /// `x`, or `x~2` for the second instance of a prefix that differs from the first only in its past.
    fn action(self, prefix: Node) -> impl Print {
        printed(move |out| {
            self.print.action(self.net.action(prefix)).print(out)?;
            match self.net.variant(prefix) {
                1 => Ok(()),
                number => out.signs(&format!("~{number}")),
            }
        })
    }

    /// The path to where two prefixes part, a mark of one column, and then each from there.
    fn pair(self, pairing: Pairing, one: Node, other: Node, out: &mut dyn Sink) -> fmt::Result {
        let parting = if pairing == Pairing::ChoicePlace {
            self.net.choices(one).map(|(sum, _)| sum).find(|&sum| self.net.spans(sum, other))
        } else {
            self.net.meeting(one, other).map(|(parallel, _)| parallel)
        };
        let signs = if pairing == Pairing::Synchronisation { "{,}" } else { "#{,}" };
        let room = self.room.map(|room| room.saturating_sub(signs.len()));
        let first = Self { room: room.map(|room| room / 2), ..self }.prefix(parting, one);
        let rest = room.map(|room| room.saturating_sub(first.to_string().width() + 1));
        let pair = printed(|out| {
            match pairing {
                Pairing::Synchronisation => {}
                Pairing::KeyPlace => out.put(Typeface::Letter("s"), "_")?,
                Pairing::ChoicePlace => out.put(Typeface::Signs, "#")?,
            }
            out.signs("{")?;
            first.print(out)?;
            out.signs(",")?;
            Self { room: rest, ..self }.prefix(parting, other).print(out)?;
            out.signs("}")
        });
        self.path(None, parting.unwrap_or(self.net.root()), pair).print(out)
    }

    /// The decorations from `from`, or from the root, down to `to`; then `thing`. They are chosen
    /// from the bottom, for as long as they fit.
    fn path(self, from: Option<Node>, to: Node, thing: impl Print) -> impl Print {
        let thing = clipped(thing, self.room);
        printed(move |out| {
            let mut edges =
                self.net.nodes_above(to).take_while(|&(_, child)| Some(child) != from).peekable();
            let mut kept = Vec::new();
            let mut used = if self.room.is_some() { thing.to_string().width() } else { 0 };
            while let Some((parent, child)) = edges.next() {
                if let Some(room) = self.room {
                    let width = head(self.decoration(parent, child), room + 1).width();
                    // Unless this is the last, an ellipsis must still fit.
                    let ellipsis = if edges.peek().is_some() { 1 } else { 0 };
                    if used + width + ellipsis > room {
                        out.signs(when(used < room, "…"))?;
                        break;
                    }
                    used += width;
                }
                kept.push((parent, child));
            }
            for (parent, child) in kept.into_iter().rev() {
                self.decoration(parent, child).print(out)?;
            }
            thing.print(out)
        })
    }
}
