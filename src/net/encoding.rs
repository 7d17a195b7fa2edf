//! N(P), the net of a process: the paper's five constructions (section 4.1), read off the unfolded
//! term.
//!
//! The paper builds a net from the nets of the operands, decorating every name on the way. Here
//! a node *is* a decorated name, so each construction only has to say what it adds:
//!
//! - `0` adds one marked place: `nil_place`.
//! - `α.P` adds a marked place, a transition and its key place: `prefix_place`, `prefix_postset`.
//! - `P | Q` adds a transition and its key place for each two complementary transitions:
//!   `parallel_synchronisation`.
//! - `P + Q` adds arcs from the other summands' initial places: `choice_preset`.
//! - `P \ a` adds nothing, and takes transitions away: `restriction_spares`.
//!
//! `preset` and `postset` put them together into the flow relation. By the proposition that ends
//! that section, the result is a complete unravel net; `verify` checks that on the user's model.
//! That no two transitions have the same arcs needs no check, since each has a key place of its
//! own.

use super::drawn::{Purpose, Termination};
use super::element::{Node, Place, Transition};
use super::label::Label;
use super::reversible::{KeyPlaces, Net, Places, Spelling, Undoer};
use super::unfolding::{Operator, Unfolding};
use crate::syntax::term::{Action, Channel, Value};

impl Unfolding {
    /// The paper's definition of the zero net: N(0) has one place, which is marked, and no
    /// transition.
    fn nil_place(&self, node: Node) -> Option<Place> {
        (self[node].kind == Operator::Nil).then_some(Place::Process(node))
    }

    /// The paper's definition of the net of a prefix: N(α.P) has a new place α.P, which is all of
    /// its initial marking, and a transition α that takes it.
    fn prefix_place(&self, node: Node) -> Option<Place> {
        matches!(self[node].kind, Operator::Prefix(_)).then_some(Place::Process(node))
    }

    /// By the same definition, α marks the initial places of N(P). `postset` adds its key place.
    fn prefix_postset(&self, prefix: Node) -> impl Iterator<Item = Place> {
        self[prefix].continuation.into_iter().flat_map(|then| self.initial_marking(then))
    }

    /// The paper's definition of the net of a parallel composition. N(P | Q) has all of N(P) and
    /// N(Q). For each t of P and t′ of Q with complementary labels it also has a transition and a
    /// key place:
    ///
    /// ```text
    /// •{t, t′} = •t ∪ •t′
    /// {t, t′}• = t• ∪ t′•, with the key place s_{t,t′} in place of those of t and t′
    /// ```
    ///
    /// This gives {t, t′} for two prefixes, if the net has it. Its arcs are in `preset` and
    /// `postset` below. It takes time logarithmic in the depth of the two.
    pub fn parallel_synchronisation(&self, one: Node, other: Node) -> Option<Transition> {
        // An input that binds a variable takes part with the values that its partner sends.
        let (one, other) = (self.facing(one, other)?, self.facing(other, one)?);
        // One is an input, and the other an output.
        if self.port(one)?.opposite() != self.port(other)? {
            return None;
        }
        // They are on different sides of one `|`.
        let (parallel, side) = self.meeting(one, other)?;
        // They have the same channel there. So a restriction further out does not part them.
        self.channel_at(parallel, one, other)?;
        let (left, right) = side.order(one, other);
        Some(Transition::Sync(left, right))
    }

    /// The paper's definition of the net of a choice: a first transition of one summand also takes
    /// the initial places of all the others. In our general sums it takes its choice places
    /// instead, so that the rest of its own summand can still run.
    fn choice_preset(&self, prefix: Node) -> impl Iterator<Item = Place> {
        self.choices(prefix).flat_map(move |(sum, summand)| {
            self.rivals(sum, summand).map(move |rival| match self[sum].kind {
                Operator::GuardedSum => Place::Process(rival),
                _ => Place::Choice(prefix.min(rival), prefix.max(rival)),
            })
        })
    }

    /// The paper's definition of the net of a restriction: N(P\a) is N(P) without the transitions
    /// labelled a or ā, and without their key places. This is the transition of a prefix alone, if
    /// no restriction around it takes that away. `channels` follows the label outwards.
    pub fn restriction_spares(&self, prefix: Node) -> Option<Transition> {
        self.seen(prefix).is_some().then_some(Transition::Solo(prefix))
    }

    /// Whether `prefix` needs a partner or an opener.
    pub fn must_wait(&self, prefix: Node) -> bool {
        self.seen(prefix).is_none() || !self.needed(prefix, &[]).is_empty()
    }

    /// The initial marking of the subterm at `node`. For a parallel, a choice and a restriction it
    /// is the union of the operands' markings, so it has the places of the leaves.
    pub fn initial_marking(&self, node: Node) -> impl Iterator<Item = Place> {
        let leaves =
            self.span(node).filter_map(|leaf| self.nil_place(leaf).or(self.prefix_place(leaf)));
        let choices = self.span(node).flat_map(|sum| self.choice_places(sum));
        leaves.chain(choices.map(|(one, other)| Place::Choice(one, other)))
    }

    /// Our extension: in a general sum, a place for each two first prefixes of different summands.
    /// Any other node has none.
    pub fn choice_places(&self, sum: Node) -> impl Iterator<Item = (Node, Node)> {
        let summands = (self[sum].kind == Operator::GeneralSum).then(|| self.children(sum));
        summands.into_iter().flatten().flat_map(move |summand| {
            self.first_prefixes(summand).flat_map(move |prefix| {
                let later_rivals = self.rivals(sum, summand).filter(move |&rival| prefix < rival);
                later_rivals.map(move |rival| (prefix, rival))
            })
        })
    }

    /// All that performing a prefix takes: its own place, and what the choices around it add.
    fn consumed_by(&self, prefix: Node) -> impl Iterator<Item = Place> {
        let prefix = self.base(prefix);
        std::iter::once(Place::Process(prefix)).chain(self.choice_preset(prefix))
    }

    /// The channel that two partners have where they meet.
    fn shared(&self, left: Node, right: Node) -> Option<Channel> {
        let (parallel, _) = self.meeting(left, right)?;
        self.channel_at(parallel, left, right)
    }

    pub fn label_of(&self, action: Action) -> Label<'_> {
        Label::of(&self.terms, action)
    }
}

impl Net for Unfolding {
    /// •t. A synchronisation takes the whole presets of both partners.
    fn preset(&self, transition: Transition) -> Places<'_> {
        Box::new(transition.prefixes().flat_map(|prefix| self.consumed_by(prefix)))
    }

    /// t•. Each prefix starts what follows it. A synchronisation marks a key place of its own, and
    /// not those of its partners.
    fn postset(&self, transition: Transition) -> Places<'_> {
        let key = (self.key_places == KeyPlaces::Kept).then_some(Place::Key(transition));
        Box::new(transition.prefixes().flat_map(|prefix| self.prefix_postset(prefix)).chain(key))
    }

    fn reads(&self, transition: Transition) -> Places<'_> {
        Box::new(
            self.openers(transition).iter().map(|&opener| Place::Key(Transition::Solo(opener))),
        )
    }

    fn shows_fresh(&self, transition: Transition) -> bool {
        let Transition::Solo(prefix) = transition else { return false };
        self.terms.passes_channels()
            && self.terms.channels_of(self.action(prefix)).iter().any(Value::is_fresh)
    }

    fn written_label(&self, transition: Transition) -> String {
        let written = |channel| self.terms.channels.as_written(channel);
        match transition {
            Transition::Solo(prefix) => match self.seen(prefix).unwrap_or(self.action(prefix)) {
                Action::In(channel) | Action::Plain(channel) => written(channel),
                Action::Out(channel) => Label::Out(&written(channel)).to_string(),
                Action::Tau => Label::Tau.to_string(),
            },
            Transition::Sync(left, right) => self
                .shared(left, right)
                .map(written)
                .as_deref()
                .map_or(Label::Tau, Label::Sync)
                .to_string(),
        }
    }

    fn label(&self, transition: Transition) -> Label<'_> {
        match transition {
            Transition::Solo(prefix) => {
                self.label_of(self.seen(prefix).unwrap_or(self.action(prefix)))
            }
            Transition::Sync(left, right) => {
                let shared = self.shared(left, right);
                shared.map_or(Label::Tau, |channel| Label::Sync(&self.terms.channels[channel]))
            }
        }
    }

    fn is_reversible(&self, transition: Transition) -> bool {
        let is_seen = || matches!(transition, Transition::Solo(prefix) if self.seen(prefix) != Some(Action::Tau));
        !(transition.prefixes().any(|prefix| self.is_committing(prefix))
            || (self.backtracks() && is_seen()))
    }

    fn backtracks(&self) -> bool {
        self.commits.undoer == Undoer::Process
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

    /// Any other ready prefix could fire alone, so only a restricted or private one can be left waiting.
    fn termination(&self, places: Places) -> Termination<Place> {
        let restricted = places.filter_map(|place| match place {
            Place::Process(node) if self.may_be_taken(place) && self.must_wait(node) => Some(node),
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
