//! Reversible Petri nets, and the paper's encoding of a process as one.
//!
//! The net of a recursive process is infinite, so [`Unfolding`] grows it on demand. A place or a
//! transition is a small id into the unfolded term; its name is spelled only when it is shown.
//! A [`Piece`] is a finite part of a net, with its arcs written out.

mod encoding;
mod explicit;
mod forest;
mod lookup;
mod name;
mod offers;
mod piece;
mod unfolding;
mod wires;

use std::fmt::{self, Display};

pub use explicit::Explicit;
pub use offers::Offers;
pub use piece::{Extent, Piece, PlaceId};
pub use unfolding::{Kind, Thread, Unfolding};

use crate::id::id;
use crate::limit::Limit;
use crate::syntax::Notation;
use crate::syntax::pnml::{Purpose, Termination};
use crate::text::display;

id!(
    /// One occurrence of a subterm in the unfolded process. In a net that comes from no term,
    /// the number of a place or of a transition.
    Node
);

/// A forward transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Transition {
    /// A prefix, performed alone.
    Solo(Node),
    /// {t, t′}: two prefixes that synchronise, the left one first.
    Sync(Node, Node),
}

impl Transition {
    /// The prefixes that it performs.
    pub fn prefixes(self) -> impl DoubleEndedIterator<Item = Node> + Clone {
        let (first, second) = match self {
            Self::Solo(prefix) => (prefix, None),
            Self::Sync(left, right) => (left, Some(right)),
        };
        std::iter::once(first).chain(second)
    }

    pub fn first(self) -> Node {
        let (Self::Solo(first) | Self::Sync(first, _)) = self;
        first
    }

    /// The prefix that synchronises with `prefix` here.
    pub fn partner(self, prefix: Node) -> Option<Node> {
        self.prefixes().find(|&other| other != prefix)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// Marked while a prefix, or `0`, is what remains to run there.
    Process(Node),
    /// Marked once its transition has fired, and by nothing else.
    Key(Transition),
    /// Shared by two first prefixes of different summands of a general sum.
    Choice(Node, Node),
}

impl Place {
    /// Where in the term it belongs.
    pub fn node(self) -> Node {
        match self {
            Self::Process(node) | Self::Choice(node, _) => node,
            Self::Key(transition) => transition.first(),
        }
    }
}

/// Which of the two transitions of one name is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// The transition that performs an action.
    Forward,
    /// Its reversing transition, which undoes it.
    Reverse,
}

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Reverse => "reverse",
        }
    }
}

/// A transition of the reversible net: a forward one, or its reverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    pub transition: Transition,
    pub direction: Direction,
}

impl Move {
    pub fn forward(transition: Transition) -> Self {
        Self { transition, direction: Direction::Forward }
    }

    pub fn reverse(transition: Transition) -> Self {
        Self { transition, direction: Direction::Reverse }
    }

    pub fn inverse(self) -> Self {
        Self { direction: self.direction.opposite(), ..self }
    }
}

/// What an observer sees of a transition. A synchronisation is τ, but people ask for its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label<'a> {
    In(&'a str),
    Out(&'a str),
    Tau,
    Sync(&'a str),
}

impl<'a> Label<'a> {
    /// The label that prints as `text`.
    pub fn read(text: &'a str) -> Self {
        let call = text.strip_prefix("tau(").and_then(|rest| rest.strip_suffix(')'));
        match (text, call, text.strip_prefix('\'')) {
            ("tau" | "τ", ..) => Self::Tau,
            (_, Some(channel), _) => Self::Sync(channel),
            (_, _, Some(channel)) => Self::Out(channel),
            _ => Self::In(text),
        }
    }

    pub fn channel(self) -> Option<&'a str> {
        match self {
            Self::In(channel) | Self::Out(channel) | Self::Sync(channel) => Some(channel),
            Self::Tau => None,
        }
    }

    /// ℓ(t): `a`, `'a` or `tau`.
    pub fn observed(self) -> Self {
        if matches!(self, Self::Sync(_)) { Self::Tau } else { self }
    }

    pub fn spelled(self, notation: Notation) -> impl Display {
        let tau = notation.pick("tau", "τ");
        display(move |f| match self {
            Self::In(channel) => f.write_str(channel),
            Self::Out(channel) => write!(f, "'{channel}"),
            Self::Tau => f.write_str(tau),
            Self::Sync(channel) => write!(f, "{tau}({channel})"),
        })
    }
}

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.spelled(Notation::Ascii).fmt(f)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeyPlaces {
    #[default]
    Kept,
    /// The net that the paper argues against: it can undo what never happened.
    Dropped,
}

/// How a net is made reversible.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reversal {
    /// Transitions on these channels get no reverse.
    pub irreversible: Vec<String>,
    pub key_places: KeyPlaces,
}

#[derive(Debug, thiserror::Error)]
pub enum NetError {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("cannot make {name} irreversible: the model has no such action{hint}")]
    UnknownAction { name: String, hint: String },
}

impl NetError {
    fn unknown_action<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let near =
            crate::text::nearest(name, known).map(|near| format!("; did you mean `{near}`?"));
        Self::UnknownAction { name: crate::syntax::quoted(name), hint: near.unwrap_or_default() }
    }
}

/// How a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// In full, as scripts and JSON have it.
    Exact,
    /// For the eye: in so many columns, with the old part of the path left out.
    Within(usize, Notation),
}

pub type Places<'a> = Box<dyn Iterator<Item = Place> + 'a>;

/// A reversible net, without its marking.
pub trait Net {
    /// •t
    fn preset(&self, transition: Transition) -> Places<'_>;

    /// t•. The net must have been unfolded past the transition.
    fn postset(&self, transition: Transition) -> Places<'_>;

    fn label(&self, transition: Transition) -> Label<'_>;

    /// Whether the transition has a reversing transition.
    fn is_reversible(&self, transition: Transition) -> bool;

    fn key_places(&self) -> KeyPlaces;

    /// Whether some transition marks the place.
    fn has_givers(&self, place: Place) -> bool;

    /// Whether the place stands for something that can still run.
    fn may_be_taken(&self, place: Place) -> bool;

    fn purpose(&self, place: Place) -> Purpose;
    /// Which markings of `piece` are terminated, if it is taken for a whole net.
    fn termination(&self, piece: &Piece) -> Termination<Place>;
    fn transition_name(&self, transition: Transition, spelling: Spelling) -> String;

    fn place_name(&self, place: Place, spelling: Spelling) -> String;

    /// At least how many bytes the exact names of these take, without spelling them.
    fn name_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize;

    /// The tokens that a move takes. A reversing transition has the two sets swapped.
    fn takes(&self, step: Move) -> Places<'_> {
        match step.direction {
            Direction::Forward => self.preset(step.transition),
            Direction::Reverse => self.postset(step.transition),
        }
    }

    fn gives(&self, step: Move) -> Places<'_> {
        self.takes(step.inverse())
    }
}
