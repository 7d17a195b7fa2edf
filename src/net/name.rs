//! Names: the path from the root of the term, then the thing itself.

use std::fmt::{Display, Write};

use unicode_width::UnicodeWidthStr;

use super::element::{Node, Place, Transition};
use super::reversible::Spelling;
use super::unfolding::{Operator, Unfolding};
use crate::id::Table;
use crate::limit::Limit;
use crate::term::{Notation, Printer};
use crate::text::{display, head};

#[derive(Clone, Copy)]
pub struct Names<'a> {
    net: &'a Unfolding,
    print: Printer<'a>,
    /// The columns that a name may take; `None` for an exact name.
    room: Option<usize>,
}

impl Unfolding {
    pub fn names(&self, spelling: Spelling) -> Names<'_> {
        let (room, notation) = match spelling {
            Spelling::Exact => (None, Notation::Ascii),
            Spelling::Within(room, notation) => (Some(room), notation),
        };
        Names { net: self, print: self.terms.print(notation), room }
    }

    /// Adds up the lengths of paths, and stops once they pass the limit on output.
    pub fn path_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize {
        let names = self.names(Spelling::Exact);
        let (mut lengths, mut edge) = (Table::<Node, usize>::default(), String::new());
        let mut total = 0;
        for node in self.nodes() {
            edge.clear();
            let above = self[node].parent.map_or(0, |parent| {
                let _ = write!(edge, "{}", names.decoration(parent, node));
                lengths[parent]
            });
            lengths.push(above + edge.len());
        }
        while let Some(place) = places.next().filter(|_| total <= Limit::Output.most()) {
            total += 1 + match place {
                Place::Process(node) | Place::Key(Transition::Solo(node)) => lengths[node],
                Place::Choice(x, y) | Place::Key(Transition::Sync(x, y)) => {
                    lengths[x].max(lengths[y])
                }
            };
        }
        total
    }
}

impl Names<'_> {
    /// What an operator adds to the names inside its operand `child`.
    pub fn decoration(self, parent: Node, child: Node) -> impl Display {
        let notation = self.print.notation;
        let (index, colon) =
            (notation.index(self.net[child].position as usize), notation.pick(":", ""));
        display(move |f| match self.net[parent].kind {
            Operator::Prefix(action) => write!(f, "^{}.", self.print.action(action)),
            Operator::GuardedSum | Operator::GeneralSum => write!(f, "+{index}{colon}"),
            Operator::Par => write!(f, "{}{index}{colon}", notation.pick("|", "‖")),
            Operator::Scope(scope) if self.room.is_some() => {
                write!(f, "{}:", self.print.scope(scope))
            }
            Operator::Scope(scope) => write!(f, "{}:", self.print.scope_in_full(scope)),
            Operator::Nil => Ok(()),
        })
    }

    pub fn transition(self, transition: Transition) -> String {
        match transition {
            Transition::Solo(prefix) => self.prefix(None, prefix),
            Transition::Sync(left, right) => self.pair("", left, right),
        }
    }

    pub fn place(self, place: Place) -> String {
        match place {
            Place::Process(node) => {
                let term = self.print.term(self.net.terms.head(self.net[node].written));
                let Some(room) = self.room else { return self.path(None, node, term.to_string()) };
                // The term may take what the path leaves, and two thirds in any case.
                let path = self.path(None, node, String::new()).width();
                self.path(None, node, head(term, room.saturating_sub(path).max(room * 2 / 3)))
            }
            Place::Key(Transition::Solo(prefix)) => {
                let action = self.print.action(self.net.action(prefix));
                self.path(None, prefix, format!("^{action}._{action}"))
            }
            Place::Key(Transition::Sync(left, right)) => self.pair("_", left, right),
            Place::Choice(x, y) => self.pair("#", x, y),
        }
    }

    /// What a thread is called that has no constant: the path to where it starts.
    pub fn thread(self, start: Node) -> String {
        self.path(None, start, String::new())
    }

    fn prefix(self, from: Option<Node>, prefix: Node) -> String {
        self.path(from, prefix, self.print.action(self.net.action(prefix)).to_string())
    }

    /// The path to where two prefixes part, then each from there.
    fn pair(self, mark: &str, one: Node, other: Node) -> String {
        let parting = match mark {
            "#" => {
                self.net.choices(one).map(|(sum, _)| sum).find(|&sum| self.net.spans(sum, other))
            }
            _ => self.net.meeting(one, other).map(|(parallel, _)| parallel),
        };
        let room = self.room.map(|room| room.saturating_sub(mark.len() + 3));
        let first = Self { room: room.map(|room| room / 2), ..self }.prefix(parting, one);
        let second = Self { room: room.map(|room| room.saturating_sub(first.width() + 1)), ..self };
        let pair = format!("{mark}{{{first},{}}}", second.prefix(parting, other));
        self.path(None, parting.unwrap_or(self.net.root()), pair)
    }

    /// The decorations from `from`, or from the root, down to `to`; then `thing`.
    fn path(self, from: Option<Node>, to: Node, thing: String) -> String {
        let edges = self.net.ancestors(to).take_while(|&(_, child)| Some(child) != from);
        let Some(room) = self.room else {
            let mut name = String::new();
            for (parent, child) in edges.collect::<Vec<_>>().into_iter().rev() {
                let _ = write!(name, "{}", self.decoration(parent, child));
            }
            return name + &thing;
        };
        let mut edges = edges.peekable();
        let (mut name, mut used) = (head(&thing, room), thing.width());
        while let Some((parent, child)) = edges.next() {
            let decoration = head(self.decoration(parent, child), room + 1);
            // Unless this is the last, an ellipsis must still fit.
            if used + decoration.width() + usize::from(edges.peek().is_some()) > room {
                return if used < room { format!("…{name}") } else { name };
            }
            used += decoration.width();
            name.insert_str(0, &decoration);
        }
        name
    }
}
