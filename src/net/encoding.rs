//! The flow relation of N(P), read off the unfolded term.
//!
//! The paper builds a net from the nets of the operands, decorating every name on the way. Here
//! a node *is* a decorated name, so each definition only has to say which arcs it adds.

use super::drawn::{Purpose, Termination};
use super::element::{Node, Place, Transition};
use super::label::Label;
use super::reversible::{KeyPlaces, Net, Places, Spelling};
use super::unfolding::{Operator, Unfolding};
use crate::term::{Action, Side};

impl Unfolding {
    /// The initial marking of the subterm at `node`: one place for `0` and for a prefix, and the
    /// union of the operands' markings for the other operators.
    pub fn initial_marking(&self, node: Node) -> impl Iterator<Item = Place> {
        let processes = self
            .span(node)
            .filter(|&inner| matches!(self[inner].kind, Operator::Nil | Operator::Prefix(_)));
        let choices = self.span(node).flat_map(|sum| self.choice_places(sum));
        processes.map(Place::Process).chain(choices.map(|(x, y)| Place::Choice(x, y)))
    }

    /// Our extension: in a general sum, a place for each two first prefixes of different summands.
    pub fn choice_places(&self, sum: Node) -> impl Iterator<Item = (Node, Node)> {
        let summands = (self[sum].kind == Operator::GeneralSum).then(|| self.children(sum));
        summands.into_iter().flatten().flat_map(move |summand| {
            self.first_prefixes(summand).flat_map(move |x| {
                self.rivals(sum, summand).filter(move |&y| x < y).map(move |y| (x, y))
            })
        })
    }

    /// Parallel composition: the synchronisation of two prefixes, if their labels are
    /// complementary at the parallel where they meet.
    pub fn synchronisation(&self, one: Node, other: Node) -> Option<Transition> {
        let (this, that) = (self.port(one)?, self.port(other)?);
        let (parallel, side) = self.meeting(one, other)?;
        self.channel_at(parallel, one, other).filter(|_| this.opposite() == that)?;
        Some(match side {
            Side::Left => Transition::Sync(one, other),
            Side::Right => Transition::Sync(other, one),
        })
    }

    /// Prefixing gives a prefix its transition, unless a restriction removes it.
    pub fn solo(&self, prefix: Node) -> Option<Transition> {
        self.seen(prefix).map(|_| Transition::Solo(prefix))
    }

    /// A prefix consumes its own place. Choice adds those that stand for the other summands.
    fn consumed_by(&self, prefix: Node) -> impl Iterator<Item = Place> {
        let discarded = self.choices(prefix).flat_map(move |(sum, summand)| {
            self.rivals(sum, summand).map(move |rival| match self[sum].kind {
                Operator::GuardedSum => Place::Process(rival),
                _ => Place::Choice(prefix.min(rival), prefix.max(rival)),
            })
        });
        std::iter::once(Place::Process(prefix)).chain(discarded)
    }

    pub fn label_of(&self, action: Action) -> Label<'_> {
        match action {
            Action::In(channel) | Action::Plain(channel) => {
                Label::In(&self.terms.channels[channel])
            }
            Action::Out(channel) => Label::Out(&self.terms.channels[channel]),
            Action::Tau => Label::Tau,
        }
    }
}

impl Net for Unfolding {
    /// A synchronisation takes the whole presets of both partners.
    fn preset(&self, transition: Transition) -> Places<'_> {
        Box::new(transition.prefixes().flat_map(|prefix| self.consumed_by(prefix)))
    }

    /// Each prefix starts what follows it. A synchronisation marks a key place of its own, and
    /// not those of its partners.
    fn postset(&self, transition: Transition) -> Places<'_> {
        let continuations = transition.prefixes().filter_map(|prefix| self[prefix].continuation);
        let key = (self.key_places == KeyPlaces::Kept).then_some(Place::Key(transition));
        Box::new(continuations.flat_map(|node| self.initial_marking(node)).chain(key))
    }

    fn label(&self, transition: Transition) -> Label<'_> {
        match transition {
            Transition::Solo(prefix) => {
                self.label_of(self.seen(prefix).unwrap_or(self.action(prefix)))
            }
            Transition::Sync(left, right) => (self.meeting(left, right))
                .and_then(|(parallel, _)| self.channel_at(parallel, left, right))
                .map_or(Label::Tau, |channel| Label::Sync(&self.terms.channels[channel])),
        }
    }

    fn is_reversible(&self, transition: Transition) -> bool {
        !transition.prefixes().any(|prefix| self.is_committing(prefix))
    }

    fn key_places(&self) -> KeyPlaces {
        self.key_places
    }

    fn has_producers(&self, place: Place) -> bool {
        match place {
            Place::Process(node) | Place::Choice(node, _) => self[node].guard.is_some(),
            Place::Key(_) => true,
        }
    }

    fn may_be_taken(&self, place: Place) -> bool {
        match place {
            Place::Process(node) => self[node].kind != Operator::Nil,
            Place::Choice(..) => true,
            Place::Key(_) => false,
        }
    }

    fn purpose(&self, place: Place) -> Purpose {
        if matches!(place, Place::Key(_)) { Purpose::Key } else { Purpose::Own }
    }

    /// Any other ready prefix could fire alone, so only a restricted one can be left waiting.
    fn termination(&self, places: Places) -> Termination<Place> {
        let restricted = places.filter_map(|place| match place {
            Place::Process(node) if self.may_be_taken(place) && self.seen(node).is_none() => {
                Some(node)
            }
            _ => None,
        });
        Termination::NoneWaiting(
            restricted.map(|prefix| self.consumed_by(prefix).collect()).collect(),
        )
    }

    fn transition_name(&self, transition: Transition, spelling: Spelling) -> String {
        self.names(spelling).transition(transition).to_string()
    }

    fn place_name(&self, place: Place, spelling: Spelling) -> String {
        self.names(spelling).place(place).to_string()
    }

    fn name_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize {
        self.path_bytes(places)
    }
}
