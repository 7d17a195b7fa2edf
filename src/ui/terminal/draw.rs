//! From a view model to cells. It reads nothing else, and changes nothing but the cells.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Clear, Widget};

use super::bars;
use super::layout::ScreenLayout;
use super::panel::paint_panel;
use super::targets::Targets;
use super::theme::{put_line, put_lines};
use crate::export::rich;
use crate::export::span::{SpanRole, span};
use crate::ui::app::view_model::{PanelId, ViewModel};

/// `layout` is that of `view` in the area of `buffer`.
pub fn draw(view: &ViewModel, layout: &ScreenLayout, buffer: &mut Buffer) -> Targets {
    let mut targets = Targets::default();
    if layout.is_too_small {
        draw_plea(view, buffer);
        return targets;
    }
    bars::header(view, layout.header, buffer, &mut targets);
    put_lines(&layout.task_lines, layout.task, buffer);
    // The status may lie over the body, and the answer to a dialog lies over the status.
    let (answer, others): (Vec<_>, Vec<_>) =
        layout.panels.iter().partition(|(id, _)| *id == PanelId::Answer);
    draw_panels(view, &others, buffer, &mut targets);
    Clear.render(layout.status, buffer);
    put_lines(&layout.status_lines, layout.status.inner(Margin::new(1, 0)), buffer);
    if let [(_, field)] = answer[..] {
        let row = Rect { x: field.x - 2, width: field.width + 2, ..field };
        Clear.render(row, buffer);
        put_line(&[span("▸", SpanRole::Accent)], row, buffer);
        draw_panels(view, &answer, buffer, &mut targets);
    }
    bars::footer(view, layout.footer, buffer, &mut targets);
    targets
}

pub fn draw_panels(
    view: &ViewModel,
    areas: &[(PanelId, Rect)],
    buffer: &mut Buffer,
    targets: &mut Targets,
) {
    for (id, panel) in &view.panels {
        if let Some(&(_, area)) = areas.iter().find(|(placed, _)| placed == id) {
            paint_panel(panel, area, buffer, targets);
        }
    }
}

/// In a window that is too small, only a question is still asked.
fn draw_plea(view: &ViewModel, buffer: &mut Buffer) {
    let width = buffer.area.width.into();
    let plea = if view.can_quit {
        "Too small: enlarge the window, or press q to quit."
    } else {
        "Too small: enlarge the window."
    };
    let lines = match &view.dialog {
        Some(dialog) => rich::prose(&dialog.prompt.text, dialog.prompt.role, width),
        None => rich::prose(plea, SpanRole::Plain, width),
    };
    put_lines(&lines, buffer.area, buffer);
}
