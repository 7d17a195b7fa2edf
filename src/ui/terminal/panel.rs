//! One panel in cells: its frame, and its rows or its picture.
//!
//! Where something is out of sight, the border says so.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Modifier};
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};

use super::picture::paint_picture;
use super::targets::Targets;
use super::theme::{put_line, style};
use crate::export::panes::Room;
use crate::export::picture::Bearing;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint};
use crate::ui::app::view_model::panel::{Panel, PanelContent, PanelRow};

/// What is inside the frame of a panel in `area`.
pub fn inner(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

pub fn room_of(area: Rect) -> Room {
    Room { width: area.width.into(), height: area.height.into() }
}

pub fn paint_panel(panel: &Panel, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    if let Some(target) = panel.target {
        targets.add(area, target);
    }
    match &panel.content {
        PanelContent::Strip(parts) => strip(parts, area, buffer, targets),
        PanelContent::Rows { rows, more_above, more_below } => {
            let mut frame = frame(panel);
            let more = |words| Line::styled(words, style(SpanRole::Accent)).right_aligned();
            if *more_above {
                frame = frame.title(more(" ↑ more "));
            }
            if *more_below {
                frame = frame.title_bottom(more(" ↓ more "));
            }
            frame.render(area, buffer);
            for (row, line) in rows.iter().zip(inner(area).rows()) {
                put_line(&row.spans, line, buffer);
                if let Some(target) = row.target {
                    targets.add(line, target);
                }
            }
        }
        // Cells have no curves, so none is asked for.
        PanelContent::Figure(_) => frame(panel).render(area, buffer),
        PanelContent::Picture(picture) => {
            frame(panel).render(area, buffer);
            legend(&panel.legend, area, buffer);
            for &side in &picture.more {
                border_arrow(side, area, buffer);
            }
            paint_picture(picture, inner(area), buffer, targets);
        }
    }
}

fn frame(panel: &Panel) -> Block<'static> {
    let border = if panel.has_focus { SpanRole::Accent } else { SpanRole::Faint };
    let title =
        Line::styled(format!(" {} ", panel.title), style(SpanRole::Strong).fg(Color::Reset));
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(style(border).remove_modifier(Modifier::BOLD))
        .title(title)
}

/// A line of small print in the lower border, if it fits.
fn legend(text: &str, area: Rect, buffer: &mut Buffer) {
    let note = faint(format!(" {text} "));
    if let Some(border) = area.inner(Margin::new(1, 0)).rows().next_back()
        && note.width() + 3 <= border.width.into()
    {
        put_line(&[note], border, buffer);
    }
}

fn border_arrow(side: Bearing, frame: Rect, buffer: &mut Buffer) {
    let (right, bottom) = (frame.right().saturating_sub(1), frame.bottom().saturating_sub(1));
    let (middle, corner) = (frame.y + frame.height / 2, right.saturating_sub(2));
    let (x, y, sign) = match side {
        Bearing::Left => (frame.x, middle, "◀"),
        Bearing::Right => (right, middle, "▶"),
        Bearing::Up => (corner, frame.y, "▲"),
        Bearing::Down => (corner, bottom, "▼"),
    };
    buffer.set_string(x, y, sign, style(SpanRole::Accent));
}

fn strip(parts: &[PanelRow], area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let mut line = Spans::new();
    for part in parts {
        if let Some(target) = part.target {
            let x = area.x.saturating_add(rich::width(&line) as u16);
            let spot = Rect { x, width: rich::width(&part.spans) as u16, ..area };
            targets.add(spot.intersection(area), target);
        }
        line.extend(part.spans.iter().cloned());
    }
    put_line(&line, area, buffer);
}
