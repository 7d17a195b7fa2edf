//! From the terminal's events to the screen's [`Input`].
//!
//! A Windows console needs more than that. There crossterm delivers pasted text as key after key,
//! which would run as commands. And a character that is entered by its Alt code arrives only as the
//! release of a key.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use ratatui::layout::Position;

use crate::ui::app::{Command, Input, Keystroke};
use crate::ui::terminal::CellScreen;

/// `None` for an event that only needs a new frame, or nothing.
pub fn translate(event: &Event, screen: &CellScreen) -> Option<Input> {
    match event {
        Event::Key(key) if key.kind != KeyEventKind::Release => Some(Input::Key((*key).into())),
        Event::Paste(text) => Some(Input::Paste(text.clone())),
        Event::Mouse(mouse) => {
            let at = Position::new(mouse.column, mouse.row);
            Some(match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => screen.targets.click(at),
                MouseEventKind::ScrollUp => screen.targets.wheel(at, Command::Up),
                MouseEventKind::ScrollDown => screen.targets.wheel(at, Command::Down),
                MouseEventKind::ScrollLeft => screen.targets.wheel(at, Command::Left),
                MouseEventKind::ScrollRight => screen.targets.wheel(at, Command::Right),
                _ => return None,
            })
        }
        _ => None,
    }
}

/// Nobody presses so many keys at one instant.
const SHORTEST_PASTE: usize = 3;

/// The character keys that are down.
#[derive(Default)]
pub struct Keyboard(Vec<char>);

impl Keyboard {
    /// `None` for a release, unless it stands for a key that was never pressed.
    pub fn pressed(&mut self, event: Event) -> Option<Event> {
        let Event::Key(key) = event else { return Some(event) };
        match (key.kind, key.code) {
            (KeyEventKind::Release, KeyCode::Char(_)) if self.0.is_empty() => {
                Some(Event::Key(KeyEvent::new(key.code, KeyModifiers::NONE)))
            }
            (KeyEventKind::Release, KeyCode::Char(c)) => {
                // If Shift went up first, the key is released as another character.
                self.0.remove(self.0.iter().position(|&down| down == c).unwrap_or(0));
                None
            }
            (KeyEventKind::Release, _) => None,
            (_, KeyCode::Char(c)) if !self.0.contains(&c) => {
                self.0.push(c);
                Some(event)
            }
            _ => Some(event),
        }
    }
}

/// Presses that arrived at one instant: as one paste, if they are all text.
pub fn burst(presses: Vec<Event>) -> Vec<Event> {
    let character = |event: &Event| match Input::Key(event.as_key_event()?.into()).plain_key()? {
        Keystroke::Char(c) => Some(c),
        Keystroke::Enter => Some('\n'),
        Keystroke::Tab => Some('\t'),
        _ => None,
    };
    // A key that is held down may also queue up.
    let is_paste =
        presses.len() >= SHORTEST_PASTE && presses.iter().any(|press| *press != presses[0]);
    match presses.iter().map(character).collect::<Option<String>>() {
        Some(text) if is_paste => vec![Event::Paste(text)],
        _ => presses,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use KeyEventKind::{Press, Release};

    fn key(c: char, kind: KeyEventKind) -> Event {
        let code = if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) };
        Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind))
    }

    fn read(events: impl IntoIterator<Item = Event>) -> Vec<Event> {
        let mut keyboard = Keyboard::default();
        burst(events.into_iter().filter_map(|event| keyboard.pressed(event)).collect())
    }

    fn typed(text: &str) -> Vec<Event> {
        read(text.chars().flat_map(|c| [key(c, Press), key(c, Release)]))
    }

    #[test]
    fn a_burst_of_keys_is_a_paste() {
        assert_eq!(typed("Q = q.Q;\nQ"), [Event::Paste("Q = q.Q;\nQ".to_owned())]);
        assert_eq!(typed("1u"), [key('1', Press), key('u', Press)]);
        assert_eq!(typed("uuu"), vec![key('u', Press); 3]);
    }

    #[test]
    fn an_alt_code_is_typed_and_no_other_release_is() {
        assert_eq!(read([key('τ', Release)]), [key('τ', Press)]);
        assert_eq!(
            read([key('|', Press), key('\\', Release), key('é', Release)]),
            [key('|', Press), key('é', Press)]
        );
        assert_eq!(read([key('\n', Release)]), []);
    }
}
