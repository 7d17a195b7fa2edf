//! The views beside the four panes. Each is live, and shares their selection.

mod canvas;
mod causes;
mod net;
mod rule;
mod states;
#[cfg(test)]
mod tracing;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::Target;
use super::panes::{Scene, Window, frame};
use super::session::{Row, Session};
use super::{rich, theme};
use crate::draw::net::{Detail, Shown};
use crate::limit::Limit;
use crate::net::Piece;
use crate::syntax::Notation;
use crate::view::View;
use canvas::Camera;

/// What the views keep from one frame to the next.
pub struct Views {
    pub detail: Detail,
    pub camera: Camera,
    /// The view that the camera is on.
    shown: View,
    net: net::NetView,
    causes: Memo<causes::CausesView>,
    rule: Memo<rule::RuleView>,
    states: states::StatesView,
}

/// A state of the run, a selection and the room to draw in.
type Stamp = (u64, Option<Row>, Rect);

/// Something that is worked out again only when its stamp changes.
struct Memo<T>(Option<(Stamp, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Memo<T> {
    fn get(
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

impl Default for Views {
    fn default() -> Self {
        Self {
            detail: Detail { key_places: Shown::Yes, reverses: Shown::No },
            camera: Camera::default(),
            shown: View::Net,
            net: net::NetView::default(),
            causes: Memo::default(),
            rule: Memo::default(),
            states: states::StatesView::default(),
        }
    }
}

impl Views {
    /// For another model, with the user's settings kept.
    pub fn renewed(&self) -> Self {
        Self { detail: self.detail, ..Self::default() }
    }

    pub fn follow(&mut self) {
        self.camera.follow();
    }

    /// The piece of the net that the Net view shows.
    pub fn piece(&mut self, session: &mut Session) -> Result<Piece, Limit> {
        self.net.piece(session).cloned()
    }

    pub fn draw(
        &mut self,
        view: View,
        session: &mut Session,
        notation: Notation,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Vec<(Rect, Target)>,
    ) {
        if std::mem::replace(&mut self.shown, view) != view {
            self.camera = Camera::default();
        }
        targets.push((area, Target::Picture));
        let stage = Stage { camera: &mut self.camera, area, buffer, targets };
        match view {
            View::Step | View::Net => self.net.draw(session, self.detail, notation, stage),
            View::Causes => {
                let causes = self.causes.get(session, session.selection(), area, |session| {
                    causes::CausesView::of(Scene { session, notation })
                });
                causes.draw(Scene { session, notation }, stage);
            }
            View::Rule => {
                let room = frame::inner(area).width.into();
                self.rule
                    .get(session, session.selection(), area, |session| {
                        rule::RuleView::of(Scene { session, notation }, room)
                    })
                    .draw(stage);
            }
            View::States => self.states.draw(session, notation, stage),
        }
    }
}

/// Where a view is drawn.
struct Stage<'a> {
    camera: &'a mut Camera,
    area: Rect,
    buffer: &'a mut Buffer,
    targets: &'a mut Vec<(Rect, Target)>,
}

impl Stage<'_> {
    fn frame(&mut self, title: &str, note: &str) -> Rect {
        frame::draw(title, theme::FAINT, Window::default(), self.area, self.buffer);
        frame::footnote(note, self.area, self.buffer);
        frame::inner(self.area)
    }

    /// In place of a picture, why there is none.
    fn excuse(self, title: &str, why: &str) {
        let lines = rich::prose(why, theme::PLAIN, frame::inner(self.area).width.into());
        frame::draw(title, theme::FAINT, Window::whole(lines), self.area, self.buffer);
    }
}
