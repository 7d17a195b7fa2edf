//! The four panes: one state, seen four ways.

pub mod frame;
mod marking;
pub mod memories;
pub mod process;
mod scroll;
pub mod strip;
mod transitions;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

pub use scroll::{Scroll, Window};

use super::app::{Target, Viewport};
use super::session::Session;
use super::theme;
use crate::engine::{Key, Marking, Words};
use crate::net::Node;
use crate::syntax::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Process,
    Memories,
    Transitions,
    Marking,
}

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

impl Pane {
    pub const ALL: [Self; 4] = [Self::Process, Self::Memories, Self::Transitions, Self::Marking];

    pub fn after(self, count: usize) -> Self {
        Self::ALL[(self as usize + count) % Self::ALL.len()]
    }

    pub fn draw(self, scene: Scene, viewport: &mut Viewport, area: Rect, buffer: &mut Buffer) {
        let (inner, room) = (frame::inner(area), Room::inside(area));
        let scroll = &mut viewport.scrolls[self as usize];
        viewport.targets.push((area, Target::Pane(self)));
        let (title, window) = match self {
            Self::Process => ("Process", process::window(scene, scroll, room)),
            Self::Memories => ("Memories", memories::window(scene, scroll, room)),
            Self::Marking => ("Marking", marking::window(scene, scroll, room)),
            Self::Transitions => {
                let (window, first_line) = transitions::window(scene, scroll, room);
                let rows =
                    inner.rows().skip(first_line).zip(scroll.offset..scene.session.row_count());
                viewport.targets.extend(rows.map(|(row, index)| (row, Target::Row(index))));
                ("Transitions", window)
            }
        };
        let border = if viewport.focus == self || viewport.view != crate::view::View::Step {
            theme::ACCENT
        } else {
            theme::FAINT
        };
        frame::draw(title, border, window, area, buffer);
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
        } else if self.session.is_doomed(key) {
            theme::keyed(key).underlined()
        } else {
            theme::keyed(key)
        }
    }

    /// Whether the selection performs a first prefix of the subterm at `node`.
    fn acts_in(self, marking: &Marking, node: Node) -> bool {
        self.session.selected_prefixes().any(|prefix| marking.net.spans(node, prefix))
    }

    /// Whether the selection moves the thread that stands at `thread`, forward or back.
    fn moves(self, marking: &Marking, thread: Node) -> bool {
        let guard = marking.net[thread].guard;
        self.acts_in(marking, thread)
            || self.session.selected_prefixes().any(|prefix| Some(prefix) == guard)
    }

    /// Scrolls a pane of one item a thread to the threads that the selection moves.
    fn reveal_threads(self, marking: &Marking, scroll: &mut Scroll, visible: usize) {
        let threads = self.session.threads.iter().enumerate();
        let mut moved =
            threads.filter(|&(_, &thread)| self.moves(marking, thread)).map(|(index, _)| index);
        if scroll.is_following()
            && let Some(first) = moved.next()
        {
            scroll.reveal(first, moved.next_back().unwrap_or(first), visible);
        }
    }
}
