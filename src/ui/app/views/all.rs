//! The views as one: which is shown, and what they share.
//!
//! They have one camera, which starts afresh when the view changes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::camera::Camera;
use super::causes::CausesView;
use super::net::NetView;
use super::net_drawing::NetDrawing;
use super::rule::RuleView;
use super::stage::{Depiction, Memo, Stage};
use super::states::StatesView;
use crate::base::halt::Halt;
use crate::engine::Naming;
use crate::export::draw::{StateChart, Undrawn};
use crate::export::panes::{Room, Scene};
use crate::ui::app::target::{Target, Targets};
use crate::work::session::Session;
use crate::work::view::View;

/// What the views keep from one frame to the next.
#[derive(Default)]
pub struct Views {
    pub camera: Camera,
    /// The view that the camera is on.
    shown: View,
    /// Where a view is drawn, or would be.
    pub area: Rect,
    pub net: NetView,
    causes: Memo<CausesView>,
    rule: Memo<RuleView>,
    states: StatesView,
}

impl Views {
    /// What the Net view shows, or would in the room that the last frame had for a view.
    pub fn net_drawing(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
    ) -> Result<&NetDrawing, Halt> {
        self.net.drawing(session, depiction, Room::inside(self.area))
    }

    /// The same for the States view.
    pub fn state_chart(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
    ) -> Result<StateChart, Undrawn> {
        self.states.chart(session, Depiction { view: View::States, ..depiction }, self.area)
    }

    /// Returns the names that the picture came out in.
    pub fn draw(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Targets,
    ) -> Naming {
        let Depiction { view, notation, naming, .. } = depiction;
        if std::mem::replace(&mut self.shown, view) != view {
            self.camera = Camera::default();
        }
        targets.push((area, Target::Picture));
        let stage = Stage { camera: &mut self.camera, area, buffer, targets };
        match view {
            View::Step | View::Questions | View::Net => {
                return self.net.draw(session, depiction, stage);
            }
            View::Causes => {
                let causes = self.causes.get(session, depiction, area, |session| {
                    CausesView::of(Scene { session, notation, naming })
                });
                causes.draw(Scene { session, notation, naming }, stage);
            }
            View::Rule => {
                let derive = |session: &mut Session| {
                    RuleView::of(depiction.scene(session), depiction, Room::inside(area))
                };
                let rule = self.rule.get(session, depiction, area, derive);
                rule.draw(stage);
                return rule.naming;
            }
            View::States => self.states.draw(session, depiction, stage),
        }
        naming
    }
}
