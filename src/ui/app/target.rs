//! What the mouse can point at. Drawing a frame records where each target is.
//!
//! So a click always means what was on the screen.

use ratatui::layout::Rect;

use super::keys::Command;
use crate::net::Transition;
use crate::work::view::{Pane, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(Pane),
    /// The picture of a view.
    Picture,
    View(View),
    Row(usize),
    Transition(Transition),
    Question(usize),
    /// The reason for the selected question's verdict.
    Reason,
    Command(Command),
}

/// The targets of one frame. A later one lies on top of an earlier one.
pub type Targets = Vec<(Rect, Target)>;
