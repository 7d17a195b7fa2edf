//! One part of the screen, as data: a list of rows or a picture, with its title.

use serde::Serialize;

use super::live::LiveFigure;
use crate::export::panes::{Room, Window};
use crate::export::picture::Picture;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans};
use crate::ui::app::target::Target;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Panel {
    pub title: String,
    /// Whether the arrow keys and Enter belong to it.
    pub has_focus: bool,
    /// What its signs mean. It may be empty.
    pub legend: String,
    /// What a command on the panel as a whole is a command on.
    pub target: Option<Target>,
    pub content: PanelContent,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PanelContent {
    /// The rows in sight, and whether there are more.
    Rows {
        rows: Vec<PanelRow>,
        more_above: bool,
        more_below: bool,
    },
    /// Parts that stand side by side in one line, without a frame.
    Strip(Vec<PanelRow>),
    Picture(Picture),
    /// A picture with curves, as in the paper.
    Figure(LiveFigure),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PanelRow {
    pub spans: Spans,
    pub target: Option<Target>,
}

impl Panel {
    pub fn new(title: impl Into<String>, content: PanelContent) -> Self {
        Self { title: title.into(), has_focus: false, legend: String::new(), target: None, content }
    }

    /// As many lines of `window` as `room` has. Those of a list to choose from select its rows.
    pub fn rows(title: impl Into<String>, window: Window, room: Room) -> Self {
        Self::list(title, window, room, Target::Row)
    }

    /// The same, for a list whose entries have other ids.
    pub fn list(
        title: impl Into<String>,
        window: Window,
        room: Room,
        id: fn(usize) -> Target,
    ) -> Self {
        let Window { lines, selects, above, below } = window;
        let more_below = below || lines.len() > room.height;
        let mut targets = selects.into_iter().map(|entry| entry.map(id));
        let row = |spans| PanelRow { spans, target: targets.next().flatten() };
        let rows = lines.into_iter().take(room.height).map(row).collect();
        Self::new(title, PanelContent::Rows { rows, more_above: above, more_below })
    }

    pub fn prose(title: impl Into<String>, text: &str, room: Room) -> Self {
        Self::rows(title, Window::whole(rich::prose(text, SpanRole::Plain, room.width)), room)
    }

    pub fn picture(title: impl Into<String>, legend: impl Into<String>, picture: Picture) -> Self {
        Self { legend: legend.into(), ..Self::new(title, PanelContent::Picture(picture)) }
    }

    pub fn figure(title: impl Into<String>, legend: impl Into<String>, figure: LiveFigure) -> Self {
        Self { legend: legend.into(), ..Self::new(title, PanelContent::Figure(figure)) }
    }

    /// One line that is not chosen from.
    pub fn line(spans: Spans) -> Self {
        Self::new("", PanelContent::Strip(vec![PanelRow { spans, target: None }]))
    }
}
