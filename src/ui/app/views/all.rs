//! The views as one: which is shown, and what they share.
//!
//! They have one camera, which starts afresh when the view changes.

use super::camera::Camera;
use super::causes::CausesView;
use super::channels::ChannelsView;
use super::net::NetView;
use super::rule::RuleView;
use super::stage::{Depiction, Memo};
use super::states::StatesView;
use crate::engine::Naming;
use crate::export::ExportError;
use crate::export::draw::Figure;
use crate::export::panes::Room;
use crate::ui::app::target::Target;
use crate::ui::app::view_model::panel::Panel;
use crate::work::session::Session;
use crate::work::view::View;

/// What the views keep from one frame to the next.
#[derive(Default)]
pub struct Views {
    pub camera: Camera,
    /// The view that the camera is on.
    shown: View,
    pub net: NetView,
    causes: Memo<CausesView>,
    channels: Memo<Option<ChannelsView>>,
    rule: Memo<RuleView>,
    states: StatesView,
}

impl Views {
    /// The picture of a view, and the names that it came out in.
    pub fn panel(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> (Panel, Naming) {
        if self.shown != depiction.view {
            (self.shown, self.camera) = (depiction.view, Camera::default());
        }
        let camera = &mut self.camera;
        let (panel, naming) = match depiction.view {
            View::Step | View::Questions | View::Net => {
                self.net.panel(session, depiction, camera, room)
            }
            View::Causes => {
                let draw = |session: &mut Session| CausesView::of(depiction.scene(session));
                let causes = self.causes.get(session, depiction, room, draw);
                (causes.panel(depiction.scene(session), camera, room), depiction.naming)
            }
            View::Channels => {
                let draw = |session: &mut Session| ChannelsView::of(depiction.scene(session));
                let panel = match self.channels.get(session, depiction, room, draw) {
                    Some(channels) => channels.panel(depiction.scene(session), camera, room),
                    None => ChannelsView::empty(room),
                };
                (panel, depiction.naming)
            }
            View::Rule => {
                let derive =
                    |session: &mut Session| RuleView::of(depiction.scene(session), depiction, room);
                let rule = self.rule.get(session, depiction, room, derive);
                (rule.panel(camera, room), rule.naming)
            }
            View::States => (self.states.panel(session, depiction, camera, room), depiction.naming),
        };
        (Panel { target: Some(Target::Picture), ..panel }, naming)
    }

    /// The same with curves, for a front end that moves and scales a picture itself.
    pub fn live_panel(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> (Panel, Naming) {
        match depiction.view {
            View::Step | View::Questions | View::Net => {
                self.net.live_panel(session, depiction, room)
            }
            View::Causes => {
                let scene = depiction.scene(session);
                (CausesView::for_figure(scene).live_panel(scene, room), depiction.naming)
            }
            View::Channels => {
                let scene = depiction.scene(session);
                let panel =
                    ChannelsView::of(scene).map(|channels| channels.live_panel(scene, room));
                (panel.unwrap_or_else(|| ChannelsView::empty(room)), depiction.naming)
            }
            View::Rule => {
                let rule = RuleView::of(depiction.scene(session), depiction, room);
                (rule.rows_panel(room), rule.naming)
            }
            View::States => (self.states.live_panel(session, depiction, room), depiction.naming),
        }
    }

    /// The figure of that panel, for a file. A derivation has none.
    pub fn figure(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Option<Result<Figure, ExportError>> {
        match depiction.view {
            View::Net => Some(self.net_figure(session, depiction, room)),
            View::States => Some(self.states_figure(session, depiction, room)),
            View::Causes => {
                let scene = depiction.scene(session);
                Some(Ok(CausesView::for_figure(scene).figure(scene)))
            }
            View::Channels => Some(Ok(ChannelsView::of(depiction.scene(session))?.figure())),
            View::Step | View::Rule | View::Questions => None,
        }
    }

    /// What the Net view shows in `room`, drawn as in the paper.
    pub fn net_figure(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<Figure, ExportError> {
        let drawing =
            self.net.drawing(session, Depiction { view: View::Net, ..depiction }, room)?;
        Ok(Figure::of_net(&session.run, &drawing.subnet, drawing.detail)?)
    }

    /// The same for the States view.
    pub fn states_figure(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<Figure, ExportError> {
        let chart = self.states.chart(session, Depiction { view: View::States, ..depiction }, room);
        Ok(Figure::of_states(&chart.map_err(ExportError::NoPicture)?)?)
    }
}
