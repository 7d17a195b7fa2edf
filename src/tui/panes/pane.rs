//! The four panes, each in its frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::process::process_window;
use super::scene::{Room, Scene};
use super::{frame, marking, memories, transitions};
use crate::tui::app::{Target, Viewport};
use crate::tui::theme;
use crate::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Process,
    Memories,
    Transitions,
    Marking,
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
            Self::Process => ("Process", process_window(scene, scroll, room)),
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
        let border = if viewport.focus == self || viewport.view != View::Step {
            theme::ACCENT
        } else {
            theme::FAINT
        };
        frame::draw(title, border, window, area, buffer);
    }
}
