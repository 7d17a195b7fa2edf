//! Pieces of text, each with its role. A front end decides how a role looks.

use std::borrow::Cow;

use serde::{Deserialize, Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use super::signs::arrow;
use crate::base::text::printable;
use crate::engine::Key;
use crate::net::{Direction, Node, Place};
use crate::syntax::term::Notation;

/// What a piece of text means to the reader. One action has one colour, so its roles hold its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SpanRole {
    Plain,
    Strong,
    /// It matters less than what stands around it.
    Faint,
    /// Where to look, or what to press.
    Accent,
    /// It can fire, holds, or is solved.
    Good,
    /// It can be undone, fails, or is wrong.
    Bad,
    KeyPlace,
    /// A reversing transition.
    Reversing,
    /// A cause of the selection, and a consequence of it.
    Cause,
    Consequence,
    StrongConsequence,
    /// The selected entry of a list that is no list of actions.
    Chosen,
    /// Before an entry of a list: the sign that it is selected, and the digit that picks it.
    Pointer,
    Digit,
    /// A prefix that is not done, or a constant that is not unfolded.
    Prefix(Node),
    /// A place that the selection leaves alone.
    Place(Place),
    /// An action, or something that belongs to it.
    Action(Key),
    /// The selected action, wherever it shows.
    Selected(Key),
    /// What the selected action takes, gives or changes.
    Touched(Key),
    /// An action that a rollback of the selection would undo.
    RolledBack(Key),
    /// In a text that is being typed: the cursor, and what is selected there.
    Cursor,
    Highlighted,
}

impl SpanRole {
    /// The role of a move that is enabled.
    pub fn of(direction: Direction) -> Self {
        match direction {
            Direction::Forward => Self::Good,
            Direction::Reverse => Self::Bad,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct TextSpan {
    #[serde(serialize_with = "as_printable")]
    pub text: Cow<'static, str>,
    pub role: SpanRole,
}

/// A user's text must not reorder or hide what a page shows around it.
pub fn as_printable<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&printable(text))
}

impl TextSpan {
    /// In columns.
    pub fn width(&self) -> usize {
        self.text.width()
    }
}

/// A line, or a part of one.
pub type Spans = Vec<TextSpan>;

pub fn span(text: impl Into<Cow<'static, str>>, role: SpanRole) -> TextSpan {
    TextSpan { text: text.into(), role }
}

pub fn plain(text: impl Into<Cow<'static, str>>) -> TextSpan {
    span(text, SpanRole::Plain)
}

pub fn strong(text: impl Into<Cow<'static, str>>) -> TextSpan {
    span(text, SpanRole::Strong)
}

pub fn faint(text: impl Into<Cow<'static, str>>) -> TextSpan {
    span(text, SpanRole::Faint)
}

pub fn gap(columns: usize) -> TextSpan {
    plain(" ".repeat(columns))
}

/// The arrow of a move that is enabled.
pub fn move_arrow(direction: Direction) -> TextSpan {
    span(arrow(direction, Notation::Unicode), SpanRole::of(direction))
}
