//! From a browser's `keydown` to the screen's [`Input`].
//!
//! Ctrl and ⌘ belong to the browser, except for the few combinations that edit text. So zooming,
//! finding and reloading work as on any page.

use serde::Deserialize;

use crate::ui::app::{Input, Keypress, Keystroke};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct BrowserKey {
    /// `KeyboardEvent.key`.
    pub key: String,
    /// Ctrl or ⌘.
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum KeyMeaning {
    Input(Input),
    Copy,
    Cut,
}

impl BrowserKey {
    /// `None` leaves the key to the browser. While the user types, so are plain characters: they come
    /// back as text, with any dead key before them.
    pub fn meaning(&self, is_typing: bool) -> Option<KeyMeaning> {
        let Self { ctrl, alt, shift, .. } = *self;
        let input = |key, ctrl, shift| {
            KeyMeaning::Input(Input::Key(Keypress { key, ctrl, alt: false, shift }))
        };
        // Windows reports AltGr as both.
        let is_plain = ctrl == alt;
        match self.keystroke()? {
            Keystroke::Char(_) if is_plain && is_typing => None,
            key if is_plain => Some(input(key, false, shift)),
            _ if !is_typing => None,
            Keystroke::Char(c) => match c.to_ascii_lowercase() {
                _ if alt => None,
                'c' => Some(KeyMeaning::Copy),
                'x' => Some(KeyMeaning::Cut),
                'z' if shift => Some(input(Keystroke::Char('y'), true, false)),
                c if "aekrsuyz".contains(c) && !shift => {
                    Some(input(Keystroke::Char(c), true, false))
                }
                _ => None,
            },
            // Either modifier makes an arrow move by a word.
            key @ (Keystroke::Left | Keystroke::Right) => Some(input(key, true, shift)),
            key @ (Keystroke::Backspace | Keystroke::Delete) => {
                Some(KeyMeaning::Input(Input::Key(Keypress { key, ctrl: false, alt: true, shift })))
            }
            _ => None,
        }
    }

    fn keystroke(&self) -> Option<Keystroke> {
        Some(match self.key.as_str() {
            "Enter" => Keystroke::Enter,
            "Tab" => Keystroke::Tab,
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
            "F2" => Keystroke::F(2),
            other => Keystroke::Char(other.parse().ok()?),
        })
    }
}
