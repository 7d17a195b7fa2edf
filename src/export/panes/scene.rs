//! What every pane and view draws from.
//!
//! They all ask it how an action looks, so one action has one colour everywhere.

use super::rows::{MarkingRows, PaneRows};
use super::scroll::Scroll;
use crate::base::text::{head, when};
use crate::engine::{Key, Naming, TermMarking, Words};
use crate::export::span::{SpanRole, Spans, gap, plain};
use crate::net::{Node, Operator, Place, Transition};
use crate::syntax::term::Notation;
use crate::work::session::Session;

/// The room for some text, in columns and lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
pub struct Room {
    pub width: usize,
    pub height: usize,
}

impl Room {
    /// For a front end that breaks lines and scrolls by itself: each paragraph is one row.
    pub const FLOWING: Self = Self { width: 4_000, height: 400 };
}

/// What every pane draws from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub session: &'a Session,
    pub notation: Notation,
    pub naming: Naming,
}

impl<'a> Scene<'a> {
    pub fn rows(self) -> PaneRows<'a> {
        let Self { session: Session { run, components, .. }, notation, naming } = self;
        PaneRows { run, components, notation, naming }
    }

    /// What stands before the label of an action that can never be undone.
    pub fn final_sign(self, action: Transition) -> &'static str {
        when(self.session.run.pinned_by(action).is_some(), "■")
    }

    pub fn words(self) -> Words<'a> {
        self.rows().words()
    }

    pub fn by_components(self) -> Option<&'a TermMarking> {
        self.rows().by_components()
    }

    pub fn component(self, node: Node) -> Option<String> {
        self.rows().component(node)
    }

    /// Each component whose first token is `wanted`, as its name and what it offers. Of a net that
    /// is shown as drawn, the marked places instead.
    pub fn states(self, wanted: impl Fn(Place) -> bool + Copy) -> impl Iterator<Item = Spans> {
        let counts = match self.rows().marking() {
            MarkingRows::Counts(marking) => Some(marking.folded.counts()),
            MarkingRows::Places | MarkingRows::Components(_) => None,
        };
        let counts = counts.into_iter().flatten().filter(move |&(place, _)| wanted(place));
        let tokens = counts.map(move |(place, count)| {
            vec![plain(format!("● {}", self.words().counted(place, count))), gap(1)]
        });
        let components = self.session.threads().iter().filter_map(move |&thread| {
            let net = &self.session.run.term()?.net;
            let place = net.initial_marking(thread).next().filter(|&place| wanted(place))?;
            let state = match net[thread].kind {
                // Its first token stands for only one of its summands.
                Operator::GeneralSum => {
                    let term = head(net.terms.print(self.notation).term(net[thread].written), 30);
                    format!("{}: {term}", self.component(thread)?)
                }
                _ => self.session.components.state(net, place, self.notation).to_string(),
            };
            Some(vec![plain(state), gap(2)])
        });
        components.chain(tokens)
    }

    /// The prefix by which the selection moves `thread`: forward one in it, and back the one above.
    pub fn mover(self, marking: &TermMarking, thread: Node) -> Option<Node> {
        let net = &marking.net;
        let moves = |&prefix: &Node| net.spans(thread, prefix) || net[thread].guard == Some(prefix);
        self.session.selected_prefixes().find(moves)
    }

    /// The selected action itself.
    pub fn lit(self) -> SpanRole {
        SpanRole::Selected(self.session.selected_key())
    }

    /// What the selection touches.
    pub fn tinted(self) -> SpanRole {
        SpanRole::Touched(self.session.selected_key())
    }

    /// A done action: selected, or one that would go with the selection, or any other.
    pub fn role_of(self, key: Key) -> SpanRole {
        let action = self.session.run.action(key);
        if action.is_some() && action == self.session.selection().map(|row| row.transition()) {
            SpanRole::Selected(key)
        } else if self.session.is_in_future(key) {
            SpanRole::RolledBack(key)
        } else {
            SpanRole::Action(key)
        }
    }

    /// Whether the selection performs a first prefix of the subterm at `node`.
    pub fn acts_in(self, marking: &TermMarking, node: Node) -> bool {
        self.session.selected_prefixes().any(|prefix| marking.net.spans(node, prefix))
    }

    /// Scrolls a pane of one item a thread to the threads that the selection moves.
    pub fn reveal_threads(self, marking: &TermMarking, scroll: &mut Scroll, visible: usize) {
        let threads = self.session.threads().iter().enumerate();
        let moved = threads.filter(|&(_, &thread)| self.mover(marking, thread).is_some());
        let mut moved = moved.map(|(index, _)| index);
        if scroll.is_following()
            && let Some(first) = moved.next()
        {
            scroll.reveal(first, moved.next_back().unwrap_or(first), visible);
        }
    }
}
