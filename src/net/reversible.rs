//! Reversible nets: the paper's definition of a reversible unravel net (section 3.3).
//!
//! A reversing transition is not stored. It is a forward one with a [`Direction`], so each has
//! exactly one forward transition, and its arcs are that one's, swapped.

use std::collections::BTreeSet;

use super::drawn::{Purpose, Termination};
use super::element::{Direction, Move, Place, Transition};
use super::label::Label;
use crate::base::halt::{Halt, from_limit};
use crate::base::text::{nearest, quoted};
use crate::syntax::term::Notation;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum KeyPlaces {
    #[default]
    Kept,
    /// The net that the paper argues against: it can undo what never happened.
    Dropped,
}

/// Who decides to undo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Undoer {
    #[default]
    User,
    /// The process *backtracks* (Danos and Krivine, "Transactions in RCCS", CONCUR 2005): it undoes its
    /// silent steps at will. What an observer has seen is never undone.
    Process,
}

/// How a net is made reversible. The paper's construction (section 3.3) reverses any subset U of
/// the transitions; ours is all but those on the irreversible channels.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reversal {
    /// Transitions on these channels get no reverse.
    pub irreversible: BTreeSet<String>,
    pub key_places: KeyPlaces,
    pub undoer: Undoer,
}

impl Reversal {
    /// The channels in a list that a user has typed. An output stands for its channel.
    pub fn channels<'a>(names: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
        let names = names.map(|name| name.trim().trim_start_matches('\''));
        names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
    }
}

#[derive(Debug, thiserror::Error)]
pub enum NetError {
    #[error(transparent)]
    Halt(#[from] Halt),
    #[error("cannot make {name} irreversible: the model has no such action{hint}")]
    UnknownAction { name: String, hint: String },
    #[error(
        "a process cannot backtrack without key places, which record what it has done. Leave out --no-keys"
    )]
    KeylessBacktracking,
    #[error("only a CCS process can backtrack, and this model is a net or a transition system")]
    NetBacktracking,
    #[error(
        "a process that passes channels cannot backtrack. You can still undo its steps yourself"
    )]
    ChannelBacktracking,
    #[error(
        "a process that passes channels needs its key places, which record who has opened a channel. Leave out --no-keys"
    )]
    KeylessChannels,
}

from_limit!(NetError);

impl NetError {
    pub fn unknown_action<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let near = nearest(name, known).map(|near| format!("; did you mean `{near}`?"));
        Self::UnknownAction { name: quoted(name), hint: near.unwrap_or_default() }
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

/// The paper's definition of a Petri net (section 3.1), without the marking: the flow relation F
/// is given by presets and postsets, so that the places and transitions may be infinitely many.
pub trait Net {
    /// •t, with a place as often as the weight of its arc says.
    fn preset(&self, transition: Transition) -> Places<'_>;

    /// t•. The net must have been unfolded past the transition.
    fn postset(&self, transition: Transition) -> Places<'_>;

    /// The key places that t needs, and leaves where they are: those of its openers. In turn, the key
    /// place of t inhibits the reverse of each opener.
    fn reads(&self, _: Transition) -> Places<'_> {
        Box::new(std::iter::empty())
    }

    fn label(&self, transition: Transition) -> Label<'_>;

    /// The label, with each fresh channel called as the model writes it. The same step always has the
    /// same one, whichever numbers the channels have got.
    fn written_label(&self, transition: Transition) -> String {
        self.label(transition).to_string()
    }

    /// Whether its label shows an observer a private channel, or one from outside.
    fn shows_fresh(&self, _: Transition) -> bool {
        false
    }

    /// Whether the transition has a reversing transition.
    fn is_reversible(&self, transition: Transition) -> bool;

    fn key_places(&self) -> KeyPlaces;

    fn backtracks(&self) -> bool {
        false
    }

    /// Whether some transition marks the place.
    fn has_producers(&self, place: Place) -> bool;

    /// Whether the place stands for something that can still run.
    fn may_be_taken(&self, place: Place) -> bool;

    fn purpose(&self, place: Place) -> Purpose;

    /// Which markings are terminated, if these places are taken for those of a whole net.
    fn termination(&self, places: Places) -> Termination<Place>;

    fn transition_name(&self, transition: Transition, spelling: Spelling) -> String;

    fn place_name(&self, place: Place, spelling: Spelling) -> String;

    /// At least how many bytes the exact names of these take, without spelling them.
    fn name_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize;

    /// The transition that a picture shows for this one. In a net that is run as its unfolding, an
    /// event folds onto a transition of the file.
    fn origin(&self, transition: Transition) -> Transition {
        transition
    }

    /// The tokens that a move takes. A reversing transition has the two sets swapped, as in the
    /// paper's proposition on constructing a reversible unravel net (section 3.3).
    fn takes(&self, step: Move) -> Places<'_> {
        match step.direction {
            Direction::Forward => self.preset(step.transition),
            Direction::Reverse => self.postset(step.transition),
        }
    }

    fn gives(&self, step: Move) -> Places<'_> {
        self.takes(step.inverse())
    }

    /// The name of a transition in scripts and JSON.
    fn full_name(&self, transition: Transition) -> String {
        self.transition_name(transition, Spelling::Exact)
    }
}
