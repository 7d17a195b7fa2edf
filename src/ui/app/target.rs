//! The ids of what a command can be on.
//!
//! The view model gives each row, mark and panel its id, and a front end gives that id back. So the
//! application never learns where anything is.

use serde::{Deserialize, Serialize};

use crate::engine::Level;
use crate::export::Referent;
use crate::export::span::SpanRole;
use crate::work::view::{Pane, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    /// Whatever has no id of its own.
    Background,
    Pane(Pane),
    /// The picture of a view.
    Picture,
    /// The tab of a view.
    View(View),
    Level(Level),
    /// An entry of the list in use, by its position among all of them, in sight or not.
    Row(usize),
    /// What a mark of a picture stands for.
    Mark(Referent),
    /// What a span with this role stands for.
    Text(SpanRole),
    Question(usize),
    /// The reason for the selected question's verdict.
    Reason,
}

impl Target {
    /// Whether it scrolls by itself.
    pub fn scrolls(self) -> bool {
        matches!(self, Self::Pane(_) | Self::Picture | Self::Reason)
    }
}
