//! A frame as rows of text, for the script to set in spans.
//!
//! Each run says how many columns it fills, so a glyph from another font cannot shift the grid.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct TextRun {
    pub text: String,
    pub columns: usize,
    /// The classes of `page.css`.
    pub classes: String,
}

pub fn rows(buffer: &Buffer) -> Vec<Vec<TextRun>> {
    buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(row).collect()
}

fn row(mut cells: &[Cell]) -> Vec<TextRun> {
    let (mut runs, mut can_go_on) = (Vec::<TextRun>::new(), false);
    while let Some(cell) = cells.first() {
        let (text, classes) = (cell.symbol(), classes(cell));
        // A wide glyph hides the cell after it.
        let columns = text.width().clamp(1, cells.len());
        let is_regular = text.chars().all(|c| c.is_ascii() || ('─'..='╿').contains(&c));
        match runs.last_mut().filter(|run| can_go_on && is_regular && run.classes == classes) {
            Some(run) => {
                run.text += text;
                run.columns += columns;
            }
            None => runs.push(TextRun { text: text.to_owned(), columns, classes }),
        }
        (cells, can_go_on) = (&cells[columns..], is_regular);
    }
    runs
}

/// The colours are those of `terminal/theme`.
fn classes(cell: &Cell) -> String {
    let colour = match cell.fg {
        Color::DarkGray => Some("faint"),
        Color::Green => Some("green"),
        Color::LightRed => Some("red"),
        Color::LightBlue => Some("blue"),
        Color::Magenta => Some("magenta"),
        Color::Indexed(_) => Some("teal"),
        _ => None,
    };
    let styles = [
        (Modifier::BOLD, "bold"),
        (Modifier::ITALIC, "italic"),
        (Modifier::UNDERLINED, "underlined"),
        (Modifier::REVERSED, "reversed"),
    ];
    let styles = styles.into_iter().filter(|&(modifier, _)| cell.modifier.contains(modifier));
    Vec::from_iter(colour.into_iter().chain(styles.map(|(_, class)| class))).join(" ")
}
