//! What every pane and view draws from.
//!
//! They all ask it how an action looks, so one action has one colour everywhere.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::frame;
use super::scroll::Scroll;
use crate::engine::{Key, TermMarking, Words};
use crate::net::Node;
use crate::term::Notation;
use crate::tui::session::Session;
use crate::tui::theme;

/// The room inside a pane's frame.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub width: usize,
    pub height: usize,
}

impl Room {
    pub fn inside(frame: Rect) -> Self {
        let inner = frame::inner(frame);
        Self { width: inner.width.into(), height: inner.height.into() }
    }
}

/// What every pane draws from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub session: &'a Session,
    pub notation: Notation,
}

impl<'a> Scene<'a> {
    pub fn words(self) -> Words<'a> {
        self.session.run.words(self.notation)
    }

    pub fn lit(self) -> Style {
        theme::lit(self.session.selected_key())
    }

    /// A done action: lit if it is selected, underlined if it would go with the selection.
    pub fn style_of(self, key: Key) -> Style {
        let action = self.session.run.action(key);
        if action.is_some() && action == self.session.selection().map(|row| row.transition()) {
            theme::lit(key)
        } else if self.session.is_in_future(key) {
            theme::keyed(key).underlined()
        } else {
            theme::keyed(key)
        }
    }

    /// Whether the selection performs a first prefix of the subterm at `node`.
    pub fn acts_in(self, marking: &TermMarking, node: Node) -> bool {
        self.session.selected_prefixes().any(|prefix| marking.net.spans(node, prefix))
    }

    /// Scrolls a pane of one item a thread to the threads that the selection moves.
    pub fn reveal_threads(self, marking: &TermMarking, scroll: &mut Scroll, visible: usize) {
        // A thread moves forward by a prefix in it, and back by the prefix just above it.
        let (net, prefixes) = (&marking.net, Vec::from_iter(self.session.selected_prefixes()));
        let moves = |thread: Node| {
            prefixes.iter().any(|&own| net.spans(thread, own) || net[thread].guard == Some(own))
        };
        let threads = self.session.threads.iter().enumerate();
        let mut moved = threads.filter(|&(_, &thread)| moves(thread)).map(|(index, _)| index);
        if scroll.is_following()
            && let Some(first) = moved.next()
        {
            scroll.reveal(first, moved.next_back().unwrap_or(first), visible);
        }
    }
}
