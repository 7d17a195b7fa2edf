//! A text that the user types into: the editor's, or the answer in a dialog.
//!
//! `ratatui_textarea` keeps the text, its cursor, its selection and its own undo.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::widgets::Widget;
use ratatui_textarea::TextArea;
use unicode_width::UnicodeWidthStr;

use crate::base::source::Source;
use crate::export::panes::Room;
use crate::export::span::{SpanRole, Spans, span};
use crate::ui::app::input::Input;
use crate::ui::app::keys::Keystroke;

/// The text area tells what is in sight only by drawing it. These styles mark the roles there.
const CURSOR: Modifier = Modifier::REVERSED;
const SELECTION: Modifier = Modifier::UNDERLINED;
const LINE_NUMBER: Modifier = Modifier::DIM;

pub fn text_field(text: &str) -> TextArea<'static> {
    let mut area = TextArea::from(text.split('\n'));
    area.set_cursor_line_style(Style::new());
    area.set_cursor_style(CURSOR.into());
    area.set_selection_style(SELECTION.into());
    area
}

pub fn number_lines(area: &mut TextArea) {
    area.set_line_number_style(LINE_NUMBER.into());
}

/// Says whether the text changed.
pub fn type_into(area: &mut TextArea, input: &Input) -> bool {
    match (input.plain_key(), input.control_key(), input) {
        (Some(Keystroke::Char(c)), ..) => area.insert_str(c.encode_utf8(&mut [0; 4])),
        (_, Some('z'), _) => area.undo(),
        (_, Some('y'), _) => area.redo(),
        (_, Some('u'), _) => area.delete_line_by_head(),
        (_, Some('a'), _) => {
            area.select_all();
            false
        }
        // Some terminals send a pasted line end as this.
        (_, Some('j'), _) => area.insert_str("\n"),
        (.., Input::Key(key)) => area.input(key.clone()),
        (.., Input::Paste(text)) => area.insert_str(Source::new("", &text.replace('\0', "")).text),
        _ => false,
    }
}

/// The part of the text that `room` holds. It scrolls as little as shows the cursor.
pub fn lines_in_sight(area: &TextArea, room: Room) -> Vec<Spans> {
    let size = |length: usize| u16::try_from(length).unwrap_or(u16::MAX);
    let mut drawn = Buffer::empty(Rect::new(0, 0, size(room.width), size(room.height)));
    area.render(drawn.area, &mut drawn);
    drawn.content.chunks(room.width.max(1)).map(line).collect()
}

fn line(mut cells: &[Cell]) -> Spans {
    let mut spans = Spans::new();
    while let Some(cell) = cells.first() {
        match spans.last_mut() {
            Some(last) if last.role == role(cell) => last.text.to_mut().push_str(cell.symbol()),
            _ => spans.push(span(cell.symbol().to_owned(), role(cell))),
        }
        // A wide glyph hides the cell after it.
        cells = &cells[cell.symbol().width().clamp(1, cells.len())..];
    }
    spans
}

fn role(cell: &Cell) -> SpanRole {
    if cell.modifier.contains(CURSOR) {
        SpanRole::Cursor
    } else if cell.modifier.contains(SELECTION) {
        SpanRole::Highlighted
    } else if cell.modifier.contains(LINE_NUMBER) {
        SpanRole::Faint
    } else {
        SpanRole::Plain
    }
}
