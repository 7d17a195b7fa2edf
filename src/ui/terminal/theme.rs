//! Colours that show on light and dark themes alike, and how to do without.
//!
//! Without colour, signs and bold type still tell what is selected and what can fire.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::base::text;
use crate::engine::Key;
use crate::export::span::{SpanRole, Spans, TextSpan};
use crate::syntax::term::Notation;
use crate::ui::app::{Colour, Look};

/// How a role looks. The paper draws key places blue, and reversing transitions red.
pub fn style(role: SpanRole) -> Style {
    let plain = Style::new();
    match role {
        SpanRole::Plain | SpanRole::Place(_) => plain,
        SpanRole::Strong | SpanRole::Pointer | SpanRole::Digit | SpanRole::Prefix(_) => {
            plain.bold()
        }
        SpanRole::Faint => plain.fg(Color::DarkGray),
        SpanRole::Accent => plain.fg(Color::LightBlue).bold(),
        SpanRole::Good => plain.fg(Color::Green).bold(),
        SpanRole::Bad => plain.fg(Color::LightRed).bold(),
        SpanRole::KeyPlace | SpanRole::Cause => plain.fg(Color::LightBlue),
        SpanRole::Reversing => plain.fg(Color::LightRed),
        SpanRole::Consequence => plain.fg(Color::Magenta),
        SpanRole::StrongConsequence => plain.fg(Color::Magenta).bold(),
        SpanRole::Chosen => plain.bold().reversed(),
        SpanRole::Action(key) => plain.fg(colour(key)),
        SpanRole::Selected(key) => plain.fg(colour(key)).bold().reversed(),
        SpanRole::Touched(key) => plain.fg(colour(key)).bold(),
        SpanRole::RolledBack(key) => plain.fg(colour(key)).underlined(),
        SpanRole::Cursor => plain.reversed(),
        SpanRole::Highlighted => plain.underlined(),
    }
}

fn styled(spans: &[TextSpan]) -> Line<'_> {
    spans.iter().map(|span| Span::styled(&*span.text, style(span.role))).collect()
}

/// Writes one line in the first row of `area`. What does not fit is left out.
pub fn put_line(spans: &[TextSpan], area: Rect, buffer: &mut Buffer) {
    styled(spans).render(area, buffer);
}

pub fn put_lines(lines: &[Spans], area: Rect, buffer: &mut Buffer) {
    for (line, row) in lines.iter().zip(area.rows()) {
        put_line(line, row, buffer);
    }
}

/// One action keeps one colour, everywhere. Green means "can fire" and red "can undo", so neither
/// is a key's. Yellow and cyan vanish on white, so the teal is a fixed one, which shows on both.
fn colour(key: Key) -> Color {
    const CYCLE: [Color; 3] = [Color::Indexed(30), Color::Magenta, Color::LightBlue];
    CYCLE[key.0 as usize % CYCLE.len()]
}

/// Takes from a finished frame what this terminal should not get.
pub fn restrict(look: Look, buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if look.colour == Colour::Off {
            cell.set_fg(Color::Reset).set_bg(Color::Reset);
        }
        if cell.symbol().contains(text::is_obeyed) {
            cell.set_char('\u{fffd}');
        }
        if look.notation == Notation::Ascii && !cell.symbol().is_ascii() {
            cell.set_char(cell.symbol().chars().next().map_or('?', ascii));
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
        '◐' => '/',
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
