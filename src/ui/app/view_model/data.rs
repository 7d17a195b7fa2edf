//! The types of the view model. None of them holds a position on a screen, or a colour.

use serde::{Deserialize, Serialize};

use super::panel::Panel;
use crate::engine::Level;
use crate::export::span::{Spans, TextSpan, as_printable};
use crate::ui::app::keys::Command;
use crate::ui::app::modes::{ShownTask, Topic};
use crate::work::view::{Pane, View};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ViewModel {
    /// Facts about what is open. The last matters most.
    pub header: Spans,
    pub task: Option<ShownTask>,
    pub caption: Option<ShownCaption>,
    pub body: ShownBody,
    /// Those that were asked for and apply now, in that order.
    pub panels: Vec<(PanelId, Panel)>,
    pub status: StatusLine,
    /// While it is open it takes every input.
    pub dialog: Option<ShownDialog>,
    /// The commands that apply now.
    pub commands: Vec<Offer>,
    /// A page is closed by its browser.
    pub can_quit: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ShownCaption {
    /// Empty at a step of a replay that has none.
    #[serde(serialize_with = "as_printable")]
    pub text: String,
    /// The longest one of the replay. Room is kept for it, so that the panes stay still.
    #[serde(serialize_with = "as_printable")]
    pub longest: String,
}

/// What is open, and so which panels there are to ask for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ShownBody {
    Empty,
    Help(Topic),
    Editor,
    /// A list to choose from, whose names take so many columns, and a preview.
    Picker {
        name_width: usize,
    },
    Game,
    /// A question of a sheet, beside its answer. And the same while that is typed.
    Exercise,
    Answering,
    Model(ModelBody),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ModelBody {
    pub level: Level,
    pub view: View,
    /// Those that the level has.
    pub views: Vec<View>,
    pub is_zoomed: bool,
    pub focus: Pane,
    /// Those that the level has. A lesson may leave out more.
    pub panes: Vec<Pane>,
    /// How many questions the Questions view lists.
    pub questions: usize,
}

impl ModelBody {
    /// The picture that goes with the panes where there is room, unless a lesson has chosen panes.
    pub fn companion(&self) -> Option<View> {
        if self.panes != Pane::all_at(self.level) {
            return None;
        }
        Some(match self.level {
            Level::Ccs => View::States,
            Level::Ccsk | Level::Rccs => View::Causes,
            Level::Net => View::Net,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PanelId {
    Pane(Pane),
    /// The Transitions pane in one line.
    Strip,
    /// The actions that are done, in one line.
    Trace,
    /// A view on a grid of cells, and the same with curves. A derivation is rows of text there.
    Picture(View),
    Figure(View),
    Questions,
    Reason,
    Help,
    Editor,
    /// A picker's list, and the preview of its selection.
    Choices,
    Preview,
    /// Of a game: its two processes, the moves on offer, and the play so far.
    LeftProcess,
    RightProcess,
    Moves,
    Play,
    /// Of a sheet: the question, and the answer with its mark.
    Statement,
    Attempt,
    /// What the user has typed into a dialog, in one line.
    Answer,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum StatusLine {
    Quiet,
    /// It stays until the next key.
    Notice(TextSpan),
    /// What the selection would do, cut to the room for it.
    Selection(Spans),
    /// How a game stands.
    Game(Spans),
    /// What the reader says of the text in the editor, in paragraphs.
    Verdict(Vec<TextSpan>),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ShownDialog {
    pub title: &'static str,
    pub prompt: TextSpan,
    /// Whether it asks for a line of text, and not for yes or no.
    pub takes_text: bool,
    pub text: String,
    /// Whether typing would replace that text.
    pub is_suggesting: bool,
    /// It asks where to export what is shown, so it should take no room from that.
    pub is_export: bool,
}

/// A command that applies now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Offer {
    /// `None` for a key that only edits the text that is being typed.
    pub command: Option<Command>,
    /// How its key is written.
    pub key: &'static str,
    pub word: &'static str,
    /// Where there is no room for all, the one with the largest number is left out first.
    pub rank: u8,
}
