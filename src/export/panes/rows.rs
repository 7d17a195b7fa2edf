//! What the four panes list, as data.
//!
//! The kind of model and the naming decide it. Only this file knows the kind. The screen fits
//! these rows to its room, and `text` prints them in full. A list is made only as far as it is read.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;

use crate::base::text::{display, head};
use crate::engine::{
    Components, Key, Level, ModelKind, Naming, Run, TermMarking, UnfoldedMarking, Words,
    sender_first,
};
use crate::export::signs::arrow;
use crate::net::{Batch, Direction, KeyPlaces, Move, Net, Node, Place, Transition};
use crate::rccs::{Keyed, KeyedAtom};
use crate::syntax::term::{History, Notation, Token};
use crate::work::transition_list::Row;

#[derive(Clone, Copy)]
pub struct PaneRows<'a> {
    pub run: &'a Run,
    pub components: &'a Components,
    pub notation: Notation,
    pub naming: Naming,
}

/// What the Process pane lists.
pub enum ProcessRows<'a> {
    /// The term: keyed as in CCSK, or in plain CCS what is left to run.
    Term(&'a TermMarking),
    /// The state of each component.
    Components(&'a TermMarking),
    /// Each transition of a net, with its arcs.
    Arcs(&'a UnfoldedMarking),
    NoTerm,
}

/// What the Memories pane lists.
pub enum MemoryRows<'a> {
    /// Each thread as a monitored process of RCCS.
    Threads(&'a TermMarking),
    /// The actions that each component has done.
    Components(&'a TermMarking),
    /// Each batch of tokens, with the events that it stems from.
    Tokens(&'a UnfoldedMarking),
    Missing(Lacking),
}

/// What memories would be read from, and this model does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lacking {
    Term,
    KeyPlaces,
    TokenHistories,
}

/// What the Marking pane lists.
pub enum MarkingRows<'a> {
    /// Each marked place, by its name in the paper.
    Places,
    /// The tokens of each component, and then the key places.
    Components(&'a TermMarking),
    /// Each marked place of a net whose places may hold several tokens.
    Counts(&'a UnfoldedMarking),
}

/// Whether a row of the Transitions pane can fire, and if not, which kind of reason it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowSign {
    Enabled(Direction),
    /// It can be undone after its consequences.
    Blocked,
    /// It is irreversible, or a cause of something that is.
    Pinned,
    Hindered,
}

impl RowSign {
    /// In ASCII each has two columns, as the arrows do.
    pub fn spelled(self, notation: Notation) -> &'static str {
        match self {
            Self::Enabled(direction) => arrow(direction, notation),
            Self::Blocked => notation.pick(" x", "✗"),
            Self::Pinned => notation.pick(" !", "■"),
            Self::Hindered => notation.pick(" -", "·"),
        }
    }
}

pub struct TransitionRow {
    pub step: Move,
    pub sign: RowSign,
    /// An undo that is enabled only because no key place forbids it.
    pub never_happened: bool,
}

pub struct PlaceRow {
    /// Of a key place: the key of its action, or the one that the action would get.
    pub key: Option<Key>,
    pub tokens: u32,
    /// It holds several tokens, in a net that should be safe.
    pub is_unsafe: bool,
}

/// The naming that suits a Marking pane of so many columns and lines. The first two levels have no
/// names that grow, so there the term is shown whole unless it has many components and is long.
pub fn fitting_naming(run: &Run, components: &Components, columns: usize, lines: usize) -> Naming {
    const FEW_COMPONENTS: usize = 4;
    let Some(marking) = run.term() else { return Naming::Exact };
    if run.level >= Level::Rccs {
        return components.naming(marking, columns, lines);
    }
    let keyed = Keyed { run, marking };
    let is_short = || !head(keyed.term(History::Forgotten), columns).ends_with('…');
    if components.threads.len() <= FEW_COMPONENTS || is_short() {
        Naming::Exact
    } else {
        Naming::Components
    }
}

impl<'a> PaneRows<'a> {
    pub fn process(self) -> ProcessRows<'a> {
        match (self.run.game().kind(), self.naming) {
            (ModelKind::Term(marking), Naming::Exact) => ProcessRows::Term(marking),
            (ModelKind::Term(marking), Naming::Components) => ProcessRows::Components(marking),
            (ModelKind::UnravelNet(_), _) => ProcessRows::NoTerm,
            (ModelKind::Unfolded(marking), _) => ProcessRows::Arcs(marking),
        }
    }

    pub fn memories(self) -> MemoryRows<'a> {
        match (self.run.game().kind(), self.naming) {
            (ModelKind::Term(marking), _) if marking.net.key_places() == KeyPlaces::Dropped => {
                MemoryRows::Missing(Lacking::KeyPlaces)
            }
            (ModelKind::Term(marking), Naming::Exact) => MemoryRows::Threads(marking),
            (ModelKind::Term(marking), Naming::Components) => MemoryRows::Components(marking),
            (ModelKind::UnravelNet(_), _) => MemoryRows::Missing(Lacking::Term),
            (ModelKind::Unfolded(marking), _) => match marking.individuals() {
                Some(_) => MemoryRows::Tokens(marking),
                None => MemoryRows::Missing(Lacking::TokenHistories),
            },
        }
    }

    pub fn marking(self) -> MarkingRows<'a> {
        match (self.run.game().kind(), self.naming) {
            (ModelKind::Term(_), Naming::Exact) | (ModelKind::UnravelNet(_), _) => {
                MarkingRows::Places
            }
            (ModelKind::Term(marking), Naming::Components) => MarkingRows::Components(marking),
            (ModelKind::Unfolded(marking), _) => MarkingRows::Counts(marking),
        }
    }

    /// The marking, if the panes speak of its components.
    pub fn by_components(self) -> Option<&'a TermMarking> {
        match self.naming {
            Naming::Components => self.run.term(),
            Naming::Exact => None,
        }
    }

    pub fn words(self) -> Words<'a> {
        self.run.words(self.notation)
    }

    pub fn transition(self, row: Row) -> TransitionRow {
        let (step, key) = (row.step(), self.run.key(row.transition()));
        let sign = match row {
            Row::Enabled(_) => RowSign::Enabled(step.direction),
            Row::Blocked(done) if self.run.pinned_by(done).is_some() => RowSign::Pinned,
            Row::Blocked(_) => RowSign::Blocked,
            Row::Hindered(_) => RowSign::Hindered,
        };
        let never_happened = sign == RowSign::Enabled(Direction::Reverse) && key.is_none();
        TransitionRow { step, sign, never_happened }
    }

    /// The components that take part. Beside exact names, those that have only numbers add nothing.
    pub fn parties(self, transition: Transition) -> Option<String> {
        let net = &self.run.term()?.net;
        let is_named = transition.prefixes().any(|prefix| net.started_as(prefix).is_some());
        let is_wanted = is_named || self.naming == Naming::Components;
        is_wanted.then(|| self.components.parties(net, transition))
    }

    /// The state that each component is left in. Long ones are cut until all fit in `room`.
    pub fn changes(self, marking: &TermMarking, step: Move, room: usize) -> String {
        let net = &marking.net;
        let change = |prefix: Node, longest: usize| {
            let (name, state) = (self.component(prefix), net.state_after(step, prefix));
            let is_same = net.after(prefix) == net[net.standing(prefix)].written;
            let verb = match step.direction {
                _ if is_same => "stays",
                Direction::Forward => "becomes",
                Direction::Reverse => "back to",
            };
            let state = head(net.terms.print(self.notation).term(state), longest);
            match name {
                Some(name) if name == state && !is_same && step.direction == Direction::Reverse => {
                    format!("{name} back to its start")
                }
                Some(name) if name == state && !is_same => format!("{name} starts again"),
                name => {
                    format!("{} {verb} {state}", name.unwrap_or_else(|| "its component".to_owned()))
                }
            }
        };
        let all = |longest| {
            let prefixes = sender_first(net, step.transition).into_iter();
            Vec::from_iter(prefixes.map(|prefix| change(prefix, longest))).join(", ")
        };
        [60, 40, 28, 24, 20, 18, 16, 14, 12, 9]
            .into_iter()
            .map(all)
            .find(|text| text.width() <= room)
            .unwrap_or_else(|| all(6))
    }

    /// The very tokens that a step forward takes, where tokens have histories.
    pub fn tokens_taken(self, step: Move) -> Option<String> {
        match step.direction {
            Direction::Forward => self.words().tokens(step.transition),
            Direction::Reverse => None,
        }
    }

    pub fn place(self, place: Place) -> PlaceRow {
        let (run, tokens) = (self.run, self.run.game().tokens(place));
        let key = match place {
            Place::Key(transition) => Some(run.key(transition).unwrap_or(run.next_key())),
            Place::Process(_) | Place::Choice(..) => None,
        };
        PlaceRow { key, tokens, is_unsafe: tokens > 1 && !run.game().can_repeat() }
    }

    /// What the component of `node` is called.
    pub fn component(self, node: Node) -> Option<String> {
        self.components.name(&self.run.term()?.net, node)
    }

    /// A prefix as an entry of its component's memory, with its key if it is done.
    pub fn entry(self, marking: &'a TermMarking, prefix: Node) -> impl Display + use<'a> {
        let (keyed, token) =
            (Keyed { run: self.run, marking }, Token::Atom(KeyedAtom::Action(prefix)));
        display(move |f| write!(f, "{}", keyed.text(token, self.notation)))
    }

    /// The actions in the memory of a thread, the latest first.
    pub fn past(
        self,
        marking: &'a TermMarking,
        thread: Node,
    ) -> impl Iterator<Item = (Option<Key>, impl Display + use<'a>)> + use<'a> {
        let entry = move |prefix| (self.run.key_at(prefix), self.entry(marking, prefix));
        marking.net.past(thread).map(entry)
    }

    /// The places that a thread marks at `node`, each named by the prefix that it stands before.
    pub fn places_at(
        self,
        marking: &'a TermMarking,
        node: Node,
    ) -> impl Iterator<Item = (Place, impl Display + use<'a>)> + use<'a> {
        let net = &marking.net;
        net.initial_marking(node).map(move |place| (place, net.short_place(place, self.notation)))
    }

    /// The keys of the marked key places, the latest first; `None` if there is none.
    pub fn keys(self) -> Option<impl Iterator<Item = Key> + use<'a>> {
        if self.run.done().len() == 0 || self.run.net().key_places() == KeyPlaces::Dropped {
            return None;
        }
        Some(self.run.done().rev().map(|(key, _)| key))
    }

    /// The tokens of a net, by place and then by age.
    pub fn batches(self) -> impl Iterator<Item = Batch> + use<'a> {
        let game = self.run.game();
        game.marked().0.flat_map(move |place| game.batches(place))
    }

    /// The events that a batch of tokens stems from, the latest first, each as `label[key]`.
    pub fn history(self, batch: Batch) -> impl Iterator<Item = (Key, String)> + use<'a> {
        let past = batch.maker.into_iter().flat_map(move |maker| self.run.past(maker));
        past.map(move |(key, event)| (key, self.words().label(event) + &self.run.shown(key)))
    }
}
