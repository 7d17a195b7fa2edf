//! Colours that show on light and dark themes alike, and how to do without.
//!
//! Without colour, signs and bold type still tell what is selected and what can fire.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::base::text;
use crate::engine::Key;
use crate::export;
use crate::net::Direction;
use crate::syntax::term::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    On,
    Off,
}

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub notation: Notation,
    pub colour: Colour,
}

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = PLAIN.fg(Color::DarkGray);
pub const ACCENT: Style = STRONG.fg(Color::LightBlue);
pub const GOOD: Style = STRONG.fg(Color::Green);
pub const BAD: Style = STRONG.fg(Color::LightRed);
/// The paper draws key places blue, and reversing transitions red.
pub const KEY_PLACE: Style = PLAIN.fg(Color::LightBlue);
pub const REVERSING: Style = PLAIN.fg(Color::LightRed);
pub const CONSEQUENCE: Style = PLAIN.fg(Color::Magenta);
pub const CHOSEN: Style = STRONG.add_modifier(Modifier::REVERSED);

pub fn direction(direction: Direction) -> Style {
    match direction {
        Direction::Forward => GOOD,
        Direction::Reverse => BAD,
    }
}

pub fn arrow(direction: Direction) -> &'static str {
    export::arrow(direction, Notation::Unicode)
}

/// One action keeps one colour, everywhere. Green means "can fire" and red "can undo", so neither
/// is a key's. Yellow and cyan vanish on white, so the teal is a fixed one, which shows on both.
fn colour(key: Key) -> Color {
    const CYCLE: [Color; 3] = [Color::Indexed(30), Color::Magenta, Color::LightBlue];
    CYCLE[key.0 as usize % CYCLE.len()]
}

pub fn keyed(key: Key) -> Style {
    PLAIN.fg(colour(key))
}

/// The selected action, wherever it shows.
pub fn lit(key: Key) -> Style {
    CHOSEN.fg(colour(key))
}

impl Look {
    /// Takes from a finished frame what this terminal should not get.
    pub fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if self.colour == Colour::Off {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            }
            if cell.symbol().contains(text::is_obeyed) {
                cell.set_char('\u{fffd}');
            }
            if self.notation == Notation::Ascii && !cell.symbol().is_ascii() {
                cell.set_char(cell.symbol().chars().next().map_or('?', ascii));
            }
        }
    }
}

fn ascii(glyph: char) -> char {
    match glyph {
        '─' => '-',
        '━' => '=',
        '│' | '┃' => '|',
        '┊' | '┄' => ':',
        '◁' => '{',
        '▷' => '}',
        '\u{2500}'..='\u{257f}' => '+',
        '●' | '•' => '*',
        '◉' => '@',
        '✓' | '±' => '+',
        '↺' => '^',
        '↔' => '%',
        '⟨' => '<',
        '⟩' => '>',
        'τ' => 't',
        '‖' => '|',
        '₀'..='₉' => char::from(b'0' + (glyph as u32 - '₀' as u32) as u8),
        '○' => 'o',
        '◆' => '#',
        '◇' => '=',
        '→' | '▸' | '▶' | '»' => '>',
        '←' | '◀' | '«' => '<',
        '↑' | '▲' => '^',
        '↓' | '▼' => 'v',
        '✗' | '×' => 'x',
        '■' => '!',
        '…' => '~',
        '·' => '-',
        _ => '?',
    }
}
