//! What the user does, in terms that no terminal library decides. A front end translates its own
//! events into these.

use super::keys::{Command, Keystroke};
use super::target::Target;

/// A key with its modifiers, as the text area has it. That crate reads every backend's keys.
pub type Keypress = ratatui_textarea::Input;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Keypress),
    Paste(String),
    /// All the text of the editor or the dialog, from a front end that has text fields of its own.
    Text(String),
    /// One of the commands that the view model offers.
    Command(Command),
    /// A command on something in the view model. A click is [`Command::Pick`], and a turn of the
    /// wheel is the command of the arrow key in that direction.
    On(Target, Command),
}

impl Input {
    /// The key, if it was pressed without Ctrl or Alt. Windows reports AltGr as both of them
    /// together, and that is plain typing.
    pub fn plain_key(&self) -> Option<Keystroke> {
        match *self {
            Self::Key(Keypress { key, ctrl, alt, .. }) if ctrl == alt => Some(key),
            _ => None,
        }
    }

    /// The letter, if it was pressed with Ctrl alone.
    pub fn control_key(&self) -> Option<char> {
        let Self::Key(Keypress { key: Keystroke::Char(c), ctrl, alt, shift }) = *self else {
            return None;
        };
        (ctrl && !alt && !shift).then_some(c)
    }

    /// The command that it is, or that the table of keys makes of it. Shift turns Tab around.
    pub fn command(&self) -> Option<Command> {
        if let Self::Command(command) = *self {
            return Some(command);
        }
        match (Command::of(self.plain_key()?)?, self) {
            (Command::NextView, Self::Key(Keypress { shift: true, .. })) => {
                Some(Command::PreviousView)
            }
            (command, _) => Some(command),
        }
    }
}
