//! The views as one: which is shown, and what they share.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::canvas::Camera;
use super::causes::CausesView;
use super::net::NetView;
use super::rule::RuleView;
use super::stage::{Memo, Stage};
use super::states::StatesView;
use crate::draw::{Detail, Shown};
use crate::limit::Limit;
use crate::net::Subnet;
use crate::term::Notation;
use crate::tui::app::Target;
use crate::tui::panes::{Scene, frame};
use crate::tui::session::Session;
use crate::view::View;

/// What the views keep from one frame to the next.
pub struct Views {
    pub detail: Detail,
    pub camera: Camera,
    /// The view that the camera is on.
    shown: View,
    pub net: NetView,
    causes: Memo<CausesView>,
    rule: Memo<RuleView>,
    states: StatesView,
}

impl Default for Views {
    fn default() -> Self {
        Self {
            detail: Detail { key_places: Shown::Yes, reverses: Shown::No },
            camera: Camera::default(),
            shown: View::Net,
            net: NetView::default(),
            causes: Memo::default(),
            rule: Memo::default(),
            states: StatesView::default(),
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

    /// The subnet of the net that the Net view shows.
    pub fn subnet(&mut self, session: &mut Session) -> Result<Subnet, Limit> {
        self.net.subnet(session).cloned()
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
                    CausesView::of(Scene { session, notation })
                });
                causes.draw(Scene { session, notation }, stage);
            }
            View::Rule => {
                let room = frame::inner(area).width.into();
                self.rule
                    .get(session, session.selection(), area, |session| {
                        RuleView::of(Scene { session, notation }, room)
                    })
                    .draw(stage);
            }
            View::States => self.states.draw(session, notation, stage),
        }
    }
}
