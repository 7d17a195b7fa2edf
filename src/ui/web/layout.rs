//! Which panels a page has at each width, and the room that each is made for.
//!
//! The style sheet places them. The page measures its panes of text, and reports their rooms.

use serde::Deserialize;

use crate::export::panes::Room;
use crate::ui::app::view_model::{ModelBody, PanelId, ShownBody};
use crate::work::view::{Pane, View};

/// Room for one column of panes, for two, or for two and a figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PageWidth {
    #[default]
    Narrow,
    Medium,
    Wide,
}

#[derive(Clone, Debug, Default, Deserialize)]
pub struct PageWindow {
    /// Of what is left beside the editor.
    pub width: PageWidth,
    /// Whether the editor has room beside the result.
    pub has_two_sides: bool,
    pub rooms: Vec<(PanelId, Room)>,
}

/// A list that the browser scrolls. Buttons page through a longer one.
const LIST: Room = Room { width: 72, height: 60 };

impl PageWindow {
    /// The terminal whose names the page uses: exact ones where they would fit there.
    pub fn as_terminal(&self) -> Room {
        match self.width {
            PageWidth::Narrow => Room { width: 80, height: 24 },
            PageWidth::Medium | PageWidth::Wide => Room { width: 90, height: 33 },
        }
    }

    pub fn panels(&self, body: &ShownBody) -> Vec<(PanelId, Room)> {
        let all = match body {
            ShownBody::Empty | ShownBody::Editor => Vec::new(),
            ShownBody::Exercise => vec![PanelId::Statement, PanelId::Attempt],
            ShownBody::Answering => vec![PanelId::Statement],
            ShownBody::Help(_) => vec![PanelId::Help],
            ShownBody::Picker { .. } => vec![PanelId::Choices, PanelId::Preview],
            ShownBody::Game => {
                vec![PanelId::LeftProcess, PanelId::RightProcess, PanelId::Moves, PanelId::Play]
            }
            ShownBody::Model(model) => [self.of_model(model), vec![PanelId::Trace]].concat(),
        };
        all.into_iter().map(|id| (id, self.room(id))).collect()
    }

    fn of_model(&self, model: &ModelBody) -> Vec<PanelId> {
        let [process, transitions] = [Pane::Process, Pane::Transitions].map(PanelId::Pane);
        // On a phone a figure needs the room, but a question needs its process.
        let is_tight =
            model.is_zoomed || (self.width == PageWidth::Narrow && model.view != View::Questions);
        let beside = match model.panes.contains(&Pane::Process) {
            _ if is_tight => vec![PanelId::Strip],
            true => vec![process, transitions],
            false => vec![transitions],
        };
        match model.view {
            View::Step if model.is_zoomed => vec![PanelId::Pane(model.focus)],
            View::Step => {
                let columns =
                    if model.panes.len() > 2 { PageWidth::Wide } else { PageWidth::Medium };
                let figure =
                    model.companion().filter(|_| self.width >= columns).map(PanelId::Figure);
                model.panes.iter().copied().map(PanelId::Pane).chain(figure).collect()
            }
            View::Questions => [vec![PanelId::Questions, PanelId::Reason], beside].concat(),
            view => [vec![PanelId::Figure(view)], beside].concat(),
        }
    }

    pub fn room(&self, id: PanelId) -> Room {
        let measured = self.rooms.iter().find(|(other, _)| *other == id).map(|&(_, room)| room);
        let Room { width, height } = measured.unwrap_or(Room { width: 36, height: 10 });
        match id {
            PanelId::Help
            | PanelId::Choices
            | PanelId::Preview
            | PanelId::Reason
            | PanelId::Statement
            | PanelId::Attempt
            | PanelId::Play => Room::FLOWING,
            PanelId::Questions => Room { width: 300, ..LIST },
            PanelId::Strip => Room { width: 600, height: 1 },
            PanelId::Trace => Room { width: width.clamp(24, 200), height: 1 },
            // A row may take a second line.
            PanelId::Pane(Pane::Transitions) | PanelId::Moves => {
                Room { width: width.clamp(56, 120), ..LIST }
            }
            PanelId::Figure(View::Rule) => {
                Room { width: width.clamp(24, 160), height: height.clamp(18, 60) }
            }
            PanelId::Figure(View::Net | View::Channels) => {
                Room { width: width.clamp(40, 160), height: height.clamp(18, 50) }
            }
            // A figure can be moved, so it has at least what a terminal of 80 by 24 shows.
            PanelId::Figure(_) => {
                Room { width: width.clamp(78, 160), height: height.clamp(20, 50) }
            }
            _ => Room { width: width.clamp(20, 200), height: height.clamp(4, 60) },
        }
    }
}
