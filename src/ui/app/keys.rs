//! The one table of keys.
//!
//! It decides what a key does, and how the footer and the help write that key, so they always agree.

use serde::{Deserialize, Serialize};

use crate::engine::Level;
use crate::export::panes::{Motion, Scroll};
use crate::syntax::term::Notation;

/// A key without its modifiers.
pub type Keystroke = ratatui_textarea::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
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
    Mark,
    Branches,
    /// The next step of a recording, or else a random one.
    Next,
    /// One step back in a replay.
    Previous,
    Caption,
    Replay,
    Deadlock,
    Find,
    NextView,
    PreviousView,
    Names,
    KeyPlaces,
    Reverses,
    Markings,
    Calculus,
    Level,
    Question,
    Remove,
    Edit,
    Save,
    Export,
    Share,
    OpenFile,
    Lessons,
    Hint,
    Continue,
    Trade,
    /// Of a sheet.
    NextExercise,
    PreviousExercise,
    HandIn,
    Autoplay,
    Faster,
    Slower,
    WhyNot,
    Zoom,
    Open,
    Process,
    Irreversible,
    Backtrack,
    Transactions,
    Help,
    Back,
    Quit,
    /// Selects what it is on, or fires that if it is selected already.
    Pick,
    /// Only selects it. `Fire` on a target selects it, and fires it if it can fire.
    Select,
    /// Of a dialog or the editor: takes the text, or says yes.
    Accept,
    /// Leaves either without a change.
    Cancel,
    /// Of the editor: brings a cancelled edit back.
    Draft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Step,
    Look,
    Model,
    Learn,
}

pub struct KeyBinding {
    pub group: Group,
    /// How the keys are written, in ASCII and otherwise.
    ascii: &'static str,
    unicode: &'static str,
    pub keys: &'static [(Keystroke, Command)],
    /// What the help says of it: in plain CCS, and at the other levels.
    ccs_help: &'static str,
    help: &'static str,
}

impl KeyBinding {
    const fn new(
        group: Group,
        shown: &'static str,
        keys: &'static [(Keystroke, Command)],
        help: &'static str,
    ) -> Self {
        Self { group, ascii: shown, unicode: shown, keys, ccs_help: help, help }
    }

    const fn glyph(self, glyph: &'static str) -> Self {
        Self { unicode: glyph, ..self }
    }

    const fn in_ccs(self, ccs_help: &'static str) -> Self {
        Self { ccs_help, ..self }
    }

    pub fn help(&self, level: Level) -> &'static str {
        level.pick(self.ccs_help, self.help)
    }

    pub fn commands(&self) -> impl Iterator<Item = Command> {
        self.keys.iter().map(|&(_, command)| command)
    }

    pub fn shown(&self, notation: Notation) -> &'static str {
        notation.pick(self.ascii, self.unicode)
    }
}

#[rustfmt::skip]
pub const BINDINGS: &[KeyBinding] = {
    use Command as C;
    use Group::{Learn, Look, Model, Step};
    use ratatui_textarea::Key::{Backspace, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up};
    const DIGITS: [(Keystroke, Command); 9] = {
        let mut digits = [(Enter, C::Fire); 9];
        let mut index = 0;
        while index < 9 {
            digits[index] = (Char((b'1' + index as u8) as char), C::FireNumber(index));
            index += 1;
        }
        digits
    };
    &[
        KeyBinding::new(Step, "j k", &[(Up, C::Up), (Char('k'), C::Up), (Down, C::Down), (Char('j'), C::Down)], "select: arrows, j, k, click").glyph("↑↓"),
        KeyBinding::new(Step, "Enter", &[(Enter, C::Fire)], "fire the selection").glyph("⏎"),
        KeyBinding::new(Step, "1-9", &DIGITS, "fire the row with a number"),
        KeyBinding::new(Step, "u", &[(Char('u'), C::Undo), (Backspace, C::Undo)], "undo the latest action").in_ccs("go back one step"),
        KeyBinding::new(Step, "r", &[(Char('r'), C::Redo)], "redo what was undone").in_ccs("take that step again"),
        KeyBinding::new(Step, "b", &[(Char('b'), C::Rollback)], "roll back, with consequences"),
        KeyBinding::new(Step, "0", &[(Char('0'), C::Reset)], "go back to the start"),
        KeyBinding::new(Step, "m", &[(Char('m'), C::Mark)], "mark this state with a name"),
        KeyBinding::new(Step, "g", &[(Char('g'), C::Branches)], "list states to go back to"),
        KeyBinding::new(Step, "n", &[(Char('n'), C::Next)], "take a random step"),
        KeyBinding::new(Step, "Space", &[(Char(' '), C::Autoplay)], "autoplay: start, or pause"),
        KeyBinding::new(Step, "+ -", &[(Char('+'), C::Faster), (Char('='), C::Faster), (Char('-'), C::Slower)], "autoplay: faster, slower"),
        KeyBinding::new(Step, "w", &[(Char('w'), C::WhyNot)], "why an action cannot fire"),
        KeyBinding::new(Step, "P", &[(Char('P'), C::Replay)], "replay from the start"),
        KeyBinding::new(Step, "N", &[(Char('N'), C::Previous)], "replay: N back, n forward"),
        KeyBinding::new(Step, "\"", &[(Char('"'), C::Caption)], "write a caption for a replay"),
        KeyBinding::new(Step, "d", &[(Char('d'), C::Deadlock)], "go to the nearest deadlock"),
        KeyBinding::new(Step, "/", &[(Char('/'), C::Find)], "go where an action can fire"),
        KeyBinding::new(Step, "T", &[(Char('T'), C::Transactions)], "list the transactions"),
        KeyBinding::new(Look, "Tab", &[(Tab, C::NextView), (Char(']'), C::NextView), (Char('['), C::PreviousView)], "the next view"),
        KeyBinding::new(Look, "V", &[(Char('V'), C::Level)], "level: ccs, ccsk, rccs, net"),
        KeyBinding::new(Look, "h l", &[(Left, C::Left), (Char('h'), C::Left), (Right, C::Right), (Char('l'), C::Right)], "choose pane; move picture").glyph("←→"),
        KeyBinding::new(Look, "PgUp PgDn", &[(PageUp, C::PageUp), (PageDown, C::PageDown)], "scroll; also the wheel"),
        KeyBinding::new(Look, "Home End", &[(Home, C::First), (End, C::Last)], "first, last"),
        KeyBinding::new(Look, "z", &[(Char('z'), C::Zoom)], "zoom the pane"),
        KeyBinding::new(Look, "v", &[(Char('v'), C::Names)], "exact names, or components").in_ccs("whole term, or components"),
        KeyBinding::new(Look, "K", &[(Char('K'), C::KeyPlaces)], "Net view: key places"),
        KeyBinding::new(Look, "R", &[(Char('R'), C::Reverses)], "Net view: undo transitions"),
        KeyBinding::new(Look, "M", &[(Char('M'), C::Markings)], "States view: markings"),
        KeyBinding::new(Look, "C", &[(Char('C'), C::Calculus)], "Rule view: another calculus"),
        KeyBinding::new(Look, "a", &[(Char('a'), C::Question)], "ask a question"),
        KeyBinding::new(Look, "D", &[(Char('D'), C::Remove), (Keystroke::Delete, C::Remove)], "remove a typed question"),
        KeyBinding::new(Learn, "L", &[(Char('L'), C::Lessons)], "the list of lessons"),
        KeyBinding::new(Learn, "i", &[(Char('i'), C::Hint)], "a hint"),
        KeyBinding::new(Learn, "c", &[(Char('c'), C::Continue)], "continue to the next lesson"),
        KeyBinding::new(Learn, "t", &[(Char('t'), C::Trade)], "trade roles in a game"),
        KeyBinding::new(Learn, "< >", &[(Char('<'), C::PreviousExercise), (Char('>'), C::NextExercise)], "sheet: another question"),
        KeyBinding::new(Learn, "H", &[(Char('H'), C::HandIn)], "sheet: hand in"),
        KeyBinding::new(Model, "e", &[(Char('e'), C::Edit)], "edit the model"),
        KeyBinding::new(Model, "s", &[(Char('s'), C::Save)], "save the run, or the model"),
        KeyBinding::new(Model, "x", &[(Char('x'), C::Export)], "export a figure"),
        KeyBinding::new(Model, "f", &[(Char('f'), C::OpenFile)], "open a file"),
        KeyBinding::new(Model, "o", &[(Char('o'), C::Open)], "open an example"),
        KeyBinding::new(Model, "p", &[(Char('p'), C::Process)], "choose another process"),
        KeyBinding::new(Model, "I", &[(Char('I'), C::Irreversible)], "choose irreversible actions"),
        KeyBinding::new(Model, "B", &[(Char('B'), C::Backtrack)], "backtracking: on, or off"),
        KeyBinding::new(Model, "y", &[(Char('y'), C::Share)], "copy a link to your work"),
        KeyBinding::new(Model, "?", &[(Char('?'), C::Help), (Keystroke::F(1), C::Help)], "this help"),
        KeyBinding::new(Model, "Esc", &[(Esc, C::Back)], "close, or zoom out"),
        KeyBinding::new(Model, "q", &[(Char('q'), C::Quit)], "quit; also Ctrl-C"),
    ]
};

impl Command {
    pub fn of(key: Keystroke) -> Option<Self> {
        let mut keys = BINDINGS.iter().flat_map(|binding| binding.keys);
        keys.find(|(code, _)| *code == key).map(|&(_, command)| command)
    }

    /// The lowest level that has it.
    pub fn level(self) -> Level {
        match self {
            Self::Rollback
            | Self::Calculus
            | Self::Irreversible
            | Self::Backtrack
            | Self::Transactions => Level::Ccsk,
            Self::KeyPlaces | Self::Reverses | Self::Markings => Level::Net,
            _ => Level::Ccs,
        }
    }

    /// Moves a list as this command does, if it is one that moves lists.
    pub fn scroll(self, list: &mut Scroll) {
        match self {
            Self::Up => list.go(Motion::Up),
            Self::Down => list.go(Motion::Down),
            Self::PageUp => list.go(Motion::PageUp),
            Self::PageDown => list.go(Motion::PageDown),
            Self::First => list.go(Motion::First),
            Self::Last => list.go(Motion::Last),
            _ => {}
        }
    }

    /// How its key is written.
    pub fn shown(self, notation: Notation) -> &'static str {
        let binding =
            BINDINGS.iter().find(|binding| binding.commands().any(|command| command == self));
        binding.map_or("", |binding| binding.shown(notation))
    }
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
