//! What the page's scripts and the simulator say to each other, as JSON. `page/src/protocol.ts` has
//! the same types.

use serde::{Deserialize, Serialize};

use super::layout::PageWindow;
use crate::ui::app::{
    Command, EntryId, Handover, Origin, PieceId, ShelfChange, ShownAnswer, Target,
};
use crate::work::view::View;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PageEvent {
    /// A key without Ctrl or Alt, by the browser's name for it, outside any text field.
    Key(String),
    /// The same while the editor is in sight, so that it cannot be meant for the text.
    Shortcut(String),
    Command(Command),
    On(Target, Command),
    /// All the text of the editor.
    Text(String),
    CloseEditor,
    /// The text of a dialog, which is accepted with it.
    Answer(String),
    Paste(String),
    /// The address has a fragment.
    Link(String),
    Figure(View, FigureFile),
    Window(PageWindow),
    /// Back, Forward or a reload has come to an entry of the history, which has this copy.
    Return {
        entry: EntryId,
        text: String,
    },
    /// A new tab has no history, and goes on with the latest work.
    ResumeLatest,
    /// Whether the user looks at the list of their work.
    ListWork(bool),
    Piece(PieceId, PieceCommand),
    NewModel,
    /// What this tab finds in the storage, or another has put there. `None` has been deleted.
    Stored(PieceId, Option<String>),
    Progress(String),
    /// The links that the first version of the page stored, the latest first.
    Migrate(Vec<String>),
    /// Whether the browser has refused to store the work.
    Refused(bool),
    Report {
        job: JobId,
        report: WorkerReport,
    },
    /// It is time to store what is on the screen.
    Keep,
    /// Nothing has happened for a moment.
    Idle,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PieceCommand {
    Open,
    Rename(String),
    Download,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FigureFile {
    Svg,
    Png,
    Tikz,
}

/// What only the browser can do.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BrowserTask {
    ChooseFile,
    Download {
        name: String,
        text: String,
    },
    /// Paints this SVG, and downloads the pixels.
    DownloadPng {
        name: String,
        svg: String,
    },
    /// Offers a link to this page, and says what it is a link to.
    Share {
        fragment: String,
        about: &'static str,
    },
    Shelf(ShelfChange),
    StoreProgress(String),
    /// Keeps this text under another name, since it cannot be read and would be overwritten.
    SetProgressAside(String),
    /// All that `Migrate` gave has been stored by the tasks before this.
    Migrated,
    /// Has a worker answer questions.
    Start {
        job: JobId,
        order: WorkerOrder,
    },
    Stop(JobId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobId(pub u32);

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WorkerOrder {
    pub handover: Handover,
    pub asked: Vec<Origin>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WorkerReport {
    /// By the position of its question in the order.
    Answered(usize, ShownAnswer),
    /// No more answers will come, for this reason.
    Failed(String),
}

/// What comes of some events.
#[derive(Debug, Serialize)]
pub struct PageState {
    pub tasks: Vec<BrowserTask>,
    /// Whether the work may have changed since the last `Keep`.
    pub awaits_keeping: bool,
    /// Whether the run or the model is so large that keeping it may hold up a step.
    pub is_costly: bool,
    pub is_too_large: bool,
    /// The milliseconds until a tick is due.
    pub pulse: Option<u128>,
}
