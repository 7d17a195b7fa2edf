//! The frame around a pane, and the marks that lists share.
//!
//! Where lines are out of sight, the border says so.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Widget};

use super::scroll::Window;
use crate::ui::app::rich::{faint, span};
use crate::ui::app::theme;

pub fn inner(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

pub fn draw(title: &str, border: Style, window: Window, area: Rect, buffer: &mut Buffer) {
    let title = span(format!(" {title} "), theme::STRONG.fg(ratatui::style::Color::Reset));
    let more = |shown: bool, arrow| {
        Line::from(span(if shown { arrow } else { "" }, theme::ACCENT)).right_aligned()
    };
    let is_cut = window.below || window.lines.len() > inner(area).height.into();
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(border.remove_modifier(Modifier::BOLD))
        .title(title)
        .title(more(window.above, " ↑ more "))
        .title_bottom(more(is_cut, " ↓ more "))
        .render(area, buffer);
    Text::from(window.lines).render(inner(area), buffer);
}

/// A line of small print in the lower border, if it fits.
pub fn footnote(note: &str, area: Rect, buffer: &mut Buffer) {
    let note = faint(format!(" {note} "));
    let border = area.inner(Margin::new(1, 0)).rows().next_back();
    if let Some(border) = border.filter(|border| note.width() + 3 <= border.width.into()) {
        note.render(border, buffer);
    }
}

pub fn cursor(selected: bool) -> Span<'static> {
    span(if selected { "▸" } else { " " }, theme::STRONG)
}

/// The digit that picks the item at `index`, if one does.
pub fn number(index: usize) -> Span<'static> {
    if index < 9 { span((index + 1).to_string(), theme::STRONG) } else { faint(" ") }
}
