//! Where a view is drawn, and what it remembers between frames.
//!
//! What is remembered is dropped as soon as its stamp no longer fits.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::camera::Camera;
use crate::engine::Naming;
use crate::export::draw::Detail;
use crate::export::panes::{Scene, Window};
use crate::export::rich;
use crate::export::span::SpanRole;
use crate::rccs::ProofSystem;
use crate::syntax::term::{History, Notation};
use crate::ui::app::panes::frame;
use crate::ui::app::target::Targets;
use crate::work::session::Session;
use crate::work::transition_list::Row;
use crate::work::view::View;

/// What is to be drawn, and in which words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depiction {
    pub view: View,
    pub notation: Notation,
    pub detail: Detail,
    /// Whether the States view has the markings of the net, or states without history.
    pub history: History,
    /// The calculus of the Rule view.
    pub system: ProofSystem,
    /// The names that the panes use.
    pub naming: Naming,
    /// The names that the user has asked for. Without them, a picture is made to fit.
    pub asked: Option<Naming>,
}

impl Depiction {
    pub fn scene(self, session: &Session) -> Scene<'_> {
        Scene { session, notation: self.notation, naming: self.naming }
    }
}

/// A state of the run, a selection, and how and where to draw them.
type Stamp = (u64, Option<Row>, Depiction, Rect);

/// Something that is worked out again only when its stamp changes.
pub struct Memo<T>(Option<(Stamp, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Memo<T> {
    pub fn last(&self) -> Option<&T> {
        self.0.as_ref().map(|(_, value)| value)
    }
    pub fn get(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        area: Rect,
        make: impl FnOnce(&mut Session) -> T,
    ) -> &mut T {
        let stamp = (session.epoch, session.selection(), depiction, area);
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
        frame::draw(title, SpanRole::Faint, Window::default(), self.area, self.buffer);
        frame::footnote(note, self.area, self.buffer);
        frame::inner(self.area)
    }

    /// In place of a picture, why there is none.
    pub fn excuse(self, title: &str, why: &str) {
        let lines = rich::prose(why, SpanRole::Plain, frame::inner(self.area).width.into());
        frame::draw(title, SpanRole::Faint, Window::whole(lines), self.area, self.buffer);
    }
}
