//! What the page's script and the simulator say to each other, as JSON.

use serde::{Deserialize, Serialize};

use super::keyboard::BrowserKey;
use super::rows::TextRun;
use crate::ui::app::{Handover, Origin, ShownAnswer};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PageEvent {
    Key(BrowserKey),
    /// What was typed, once the browser has put dead keys and input methods together.
    Text(String),
    Paste(String),
    Click(u16, u16),
    Wheel(u16, u16, Turn),
    Button(Button),
    /// The address has a new fragment.
    Link(String),
    Copied,
    Answer {
        job: JobId,
        report: WorkerReport,
    },
    /// The recent work that this tab or another has stored.
    Recent(String),
    /// It is time to store what is on the screen.
    Keep,
    /// Nothing has happened for a moment.
    Idle,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Turn {
    Up,
    Down,
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Button {
    Examples,
    Lessons,
    Recent,
    Edit,
    Open,
    Save,
    Export,
    Link,
}

/// What only the browser can do.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum BrowserTask {
    ChooseFile,
    Download {
        name: String,
        text: String,
    },
    Copy(String),
    /// The fragment of a link to this page.
    Share(String),
    StoreProgress(String),
    StoreRecent(String),
    StoreWork(KeptWork),
    /// Has a worker answer questions.
    Start {
        job: JobId,
        order: WorkerOrder,
    },
    Stop(JobId),
}

/// What a reload is to bring back.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum KeptWork {
    /// The first screen.
    Nothing,
    Fragment(String),
    TooLarge,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobId(pub u32);

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WorkerOrder {
    pub handover: Handover,
    pub asked: Vec<Origin>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum WorkerReport {
    /// By the position of its question in the order.
    Answered(usize, ShownAnswer),
    /// No more answers will come, for this reason.
    Failed(String),
}

/// What comes of an event.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PageState {
    pub tasks: Vec<BrowserTask>,
    /// Whether the event meant something here. If not, the browser does what it would.
    pub is_taken: bool,
    /// Whether keys are text now, and no commands.
    pub is_typing: bool,
    pub has_model: bool,
    pub awaits_answers: bool,
    /// The milliseconds until a tick is due.
    pub pulse: Option<u128>,
}

#[derive(Debug, Serialize)]
pub struct PageFrame {
    pub title: String,
    pub rows: Vec<Vec<TextRun>>,
}
