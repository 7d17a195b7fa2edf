//! From the name that a browser gives a key to the screen's [`Keystroke`].

use crate::ui::app::{Input, Keypress, Keystroke};

/// A key that we do not know does nothing.
pub fn key(name: &str) -> Input {
    Input::Key(Keypress { key: keystroke(name).unwrap_or_default(), ..Keypress::default() })
}

/// `name` is `KeyboardEvent.key`. Tab has no keystroke, since it moves between the buttons.
pub fn keystroke(name: &str) -> Option<Keystroke> {
    Some(match name {
        "Enter" => Keystroke::Enter,
        "Escape" => Keystroke::Esc,
        "Backspace" => Keystroke::Backspace,
        "Delete" => Keystroke::Delete,
        "ArrowUp" => Keystroke::Up,
        "ArrowDown" => Keystroke::Down,
        "ArrowLeft" => Keystroke::Left,
        "ArrowRight" => Keystroke::Right,
        "Home" => Keystroke::Home,
        "End" => Keystroke::End,
        "PageUp" => Keystroke::PageUp,
        "PageDown" => Keystroke::PageDown,
        "F1" => Keystroke::F(1),
        other => Keystroke::Char(other.parse().ok()?),
    })
}
