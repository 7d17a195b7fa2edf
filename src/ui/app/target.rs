//! What the mouse can point at. Drawing a frame records where each target is.
//!
//! So a click always means what was on the screen.

use ratatui::layout::Rect;
use serde::{Deserialize, Serialize};

use super::keys::Command;
use crate::export::Referent;
use crate::work::view::{Pane, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Pane(Pane),
    /// The picture of a view.
    Picture,
    View(View),
    Row(usize),
    /// What a mark of a picture stands for.
    Mark(Referent),
    Question(usize),
    /// The reason for the selected question's verdict.
    Reason,
    Command(Command),
}

/// The targets of one frame. A later one lies on top of an earlier one.
pub type Targets = Vec<(Rect, Target)>;
