//! What every pane and view draws from.
//!
//! They all ask it how an action looks, so one action has one colour everywhere.

use super::scroll::Scroll;
use crate::base::text::head;
use crate::engine::{Key, Naming, TermMarking, Words};
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::net::{Node, Operator, Place, Transition};
use crate::syntax::term::Notation;
use crate::work::session::Session;

/// The room inside a pane's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    pub width: usize,
    pub height: usize,
}

/// What every pane draws from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub session: &'a Session,
    pub notation: Notation,
    pub naming: Naming,
}

impl<'a> Scene<'a> {
    pub fn words(self) -> Words<'a> {
        self.session.run.words(self.notation)
    }

    /// The marking, if the panes speak of its components.
    pub fn by_components(self) -> Option<&'a TermMarking> {
        self.session.run.process().filter(|_| self.naming == Naming::Components)
    }

    /// What the component of `node` is called.
    pub fn component(self, node: Node) -> Option<String> {
        self.session.components.name(&self.session.run.process()?.net, node)
    }

    /// Who takes part. Beside exact names, components that have only numbers add nothing.
    pub fn parties(self, transition: Transition) -> Option<String> {
        let net = &self.session.run.process()?.net;
        let is_named = transition.prefixes().any(|prefix| net.started_as(prefix).is_some());
        let is_wanted = is_named || self.naming == Naming::Components;
        is_wanted.then(|| self.session.components.parties(net, transition))
    }

    /// Each component whose first token is `wanted`, as its name and what it offers. Of a net that
    /// is shown as drawn, the marked places instead.
    pub fn states(self, wanted: impl Fn(Place) -> bool + Copy) -> impl Iterator<Item = Spans> {
        let counts = self.session.run.unfolded().into_iter().flat_map(|own| own.folded.counts());
        let tokens = counts.filter(move |own| wanted(own.0)).map(move |(place, count)| {
            vec![span(format!("● {}", self.words().counted(place, count)), SpanRole::Plain), gap(1)]
        });
        let components = self.session.threads().iter().filter_map(move |&thread| {
            let net = &self.session.run.process()?.net;
            let place = net.initial_marking(thread).next().filter(|&place| wanted(place))?;
            let state = match net[thread].kind {
                // Its first token stands for only one of its summands.
                Operator::GeneralSum => {
                    let term = head(net.terms.print(self.notation).term(net[thread].written), 30);
                    format!("{}: {term}", self.component(thread)?)
                }
                _ => self.session.components.state(net, place, self.notation).to_string(),
            };
            Some(vec![span(state, SpanRole::Plain), gap(2)])
        });
        components.chain(tokens)
    }

    /// The prefix by which the selection moves `thread`: forward one in it, and back the one above.
    pub fn mover(self, marking: &TermMarking, thread: Node) -> Option<Node> {
        let moves =
            |&own: &Node| marking.net.spans(thread, own) || marking.net[thread].guard == Some(own);
        self.session.selected_prefixes().find(moves)
    }

    pub fn lit(self) -> SpanRole {
        SpanRole::Selected(self.session.selected_key())
    }

    /// What the selection touches.
    pub fn tinted(self) -> SpanRole {
        SpanRole::Touched(self.session.selected_key())
    }

    /// A done action: lit if it is selected, underlined if it would go with the selection.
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
        let mut moved =
            threads.filter_map(|(index, &thread)| self.mover(marking, thread).and(Some(index)));
        if scroll.is_following()
            && let Some(first) = moved.next()
        {
            scroll.reveal(first, moved.next_back().unwrap_or(first), visible);
        }
    }
}
