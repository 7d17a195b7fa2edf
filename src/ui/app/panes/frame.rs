//! The frame around a pane, and the marks that lists share.
//!
//! Where lines are out of sight, the border says so.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Modifier};
use ratatui::widgets::{Block, BorderType, Widget};

use crate::export::panes::{Room, Window};
use crate::export::span::{SpanRole, span};
use crate::ui::app::theme;

pub fn inner(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

pub fn draw(title: &str, border: SpanRole, window: Window, area: Rect, buffer: &mut Buffer) {
    let title = [span(format!(" {title} "), SpanRole::Strong)];
    let more = |shown: bool, arrow| {
        ratatui::text::Line::from(ratatui::text::Span::styled(
            if shown { arrow } else { "" },
            theme::style(SpanRole::Accent),
        ))
        .right_aligned()
    };
    let is_cut = window.below || window.lines.len() > inner(area).height.into();
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(theme::style(border).remove_modifier(Modifier::BOLD))
        .title(theme::styled(&title).patch_style(Color::Reset))
        .title(more(window.above, " ↑ more "))
        .title_bottom(more(is_cut, " ↓ more "))
        .render(area, buffer);
    theme::put_lines(&window.lines, inner(area), buffer);
}

impl Room {
    pub fn inside(frame: Rect) -> Self {
        let inner = inner(frame);
        Self { width: inner.width.into(), height: inner.height.into() }
    }
}
