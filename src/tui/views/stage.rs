//! Where a view is drawn, and what it remembers between frames.
//!
//! What is remembered is dropped as soon as its stamp no longer fits.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::camera::Camera;
use crate::tui::panes::{Window, frame};
use crate::tui::session::{Row, Session};
use crate::tui::target::Targets;
use crate::tui::{rich, theme};

/// A state of the run, a selection and the room to draw in.
pub type Stamp = (u64, Option<Row>, Rect);

/// Something that is worked out again only when its stamp changes.
pub struct Memo<T>(Option<(Stamp, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Memo<T> {
    pub fn get(
        &mut self,
        session: &mut Session,
        selection: Option<Row>,
        area: Rect,
        make: impl FnOnce(&mut Session) -> T,
    ) -> &mut T {
        let stamp = (session.epoch, selection, area);
        self.0.take_if(|known| known.0 != stamp);
        &mut self.0.get_or_insert_with(|| (stamp, make(session))).1
    }
}

/// Where a view is drawn.
pub struct Stage<'a> {
    pub camera: &'a mut Camera,
    pub area: Rect,
    pub buffer: &'a mut Buffer,
    pub targets: &'a mut Targets,
}

impl Stage<'_> {
    pub fn frame(&mut self, title: &str, note: &str) -> Rect {
        frame::draw(title, theme::FAINT, Window::default(), self.area, self.buffer);
        frame::footnote(note, self.area, self.buffer);
        frame::inner(self.area)
    }

    /// In place of a picture, why there is none.
    pub fn excuse(self, title: &str, why: &str) {
        let lines = rich::prose(why, theme::PLAIN, frame::inner(self.area).width.into());
        frame::draw(title, theme::FAINT, Window::whole(lines), self.area, self.buffer);
    }
}
