//! The one table of keys. It decides what a key does, and feeds the footer and the help.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::syntax::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    Fire,
    /// Counted from 0.
    FireNumber(usize),
    Undo,
    Redo,
    Rollback,
    Reset,
    Random,
    Autoplay,
    Faster,
    Slower,
    WhyNot,
    Zoom,
    Open,
    Process,
    Help,
    Back,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Step,
    Look,
    Model,
}

pub struct Binding {
    pub group: Group,
    /// How the keys are written, in ASCII and otherwise.
    shown: (&'static str, &'static str),
    pub keys: &'static [(KeyCode, Command)],
    pub help: &'static str,
    /// Its word in the footer, and its rank when there is no room for all.
    pub footer: Option<(&'static str, u8)>,
}

impl Binding {
    const fn new(
        group: Group,
        shown: &'static str,
        keys: &'static [(KeyCode, Command)],
        help: &'static str,
    ) -> Self {
        Self { group, shown: (shown, shown), keys, help, footer: None }
    }

    const fn glyph(self, glyph: &'static str) -> Self {
        Self { shown: (self.shown.0, glyph), ..self }
    }

    const fn footer(self, word: &'static str, rank: u8) -> Self {
        Self { footer: Some((word, rank)), ..self }
    }

    pub fn shown(&self, notation: Notation) -> &'static str {
        notation.pick(self.shown.0, self.shown.1)
    }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = {
    use Command as C;
    use Group::{Look, Model, Step};
    use KeyCode::{Backspace, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Up};
    const DIGITS: [(KeyCode, Command); 9] = {
        let mut digits = [(Enter, C::Fire); 9];
        let mut index = 0;
        while index < 9 {
            digits[index] = (Char((b'1' + index as u8) as char), C::FireNumber(index));
            index += 1;
        }
        digits
    };
    &[
        Binding::new(Step, "j k", &[(Up, C::Up), (Char('k'), C::Up), (Down, C::Down), (Char('j'), C::Down)], "select; also j, k and a click").glyph("↑↓").footer("select", 1),
        Binding::new(Step, "Enter", &[(Enter, C::Fire)], "fire the selection").glyph("⏎").footer("fire", 0),
        Binding::new(Step, "1-9", &DIGITS, "fire by number"),
        Binding::new(Step, "u", &[(Char('u'), C::Undo), (Backspace, C::Undo)], "undo the latest action").footer("undo", 0),
        Binding::new(Step, "r", &[(Char('r'), C::Redo)], "redo").footer("redo", 2),
        Binding::new(Step, "b", &[(Char('b'), C::Rollback)], "roll back, with consequences").footer("roll back", 3),
        Binding::new(Step, "0", &[(Char('0'), C::Reset)], "reset; redo replays the run").footer("reset", 6),
        Binding::new(Step, "n", &[(Char('n'), C::Random)], "a random step").footer("random", 4),
        Binding::new(Step, "Space", &[(Char(' '), C::Autoplay)], "play, or pause").footer("play", 5),
        Binding::new(Step, "+ -", &[(Char('+'), C::Faster), (Char('='), C::Faster), (Char('-'), C::Slower)], "play faster, slower"),
        Binding::new(Step, "w", &[(Char('w'), C::WhyNot)], "why not: what cannot fire"),
        Binding::new(Look, "h l", &[(Left, C::Left), (Char('h'), C::Left), (Right, C::Right), (Char('l'), C::Right)], "choose a pane; also h, l").glyph("←→"),
        Binding::new(Look, "PgUp PgDn", &[(PageUp, C::PageUp), (PageDown, C::PageDown)], "scroll; also the wheel"),
        Binding::new(Look, "Home End", &[(Home, C::First), (End, C::Last)], "first, last"),
        Binding::new(Look, "z", &[(Char('z'), C::Zoom)], "zoom the pane").footer("zoom", 7),
        Binding::new(Model, "o", &[(Char('o'), C::Open)], "open an example").footer("open", 8),
        Binding::new(Model, "p", &[(Char('p'), C::Process)], "another process of this file"),
        Binding::new(Model, "?", &[(Char('?'), C::Help), (KeyCode::F(1), C::Help)], "this help").footer("help", 0),
        Binding::new(Model, "Esc", &[(Esc, C::Back)], "close, or zoom out"),
        Binding::new(Model, "q", &[(Char('q'), C::Quit)], "quit; also Ctrl-C").footer("quit", 0),
    ]
};

/// Windows reports AltGr as Ctrl and Alt together, and that is plain typing.
pub fn is_chord(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::CONTROL) != key.modifiers.contains(KeyModifiers::ALT)
}

pub fn is_interrupt(key: KeyEvent) -> bool {
    key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL
}

pub fn command(key: KeyEvent) -> Option<Command> {
    if is_chord(key) {
        return is_interrupt(key).then_some(Command::Quit);
    }
    let mut keys = BINDINGS.iter().flat_map(|binding| binding.keys);
    keys.find(|(code, _)| *code == key.code).map(|&(_, command)| command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_does_two_things() {
        let mut seen = std::collections::HashSet::new();
        for (code, _) in BINDINGS.iter().flat_map(|binding| binding.keys) {
            assert!(seen.insert(code), "{code:?} is bound twice");
        }
    }
}
