//! The Transitions pane in one line.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::export::panes::{Scene, strip};
use crate::export::rich;
use crate::ui::app::target::{Target, Targets};
use crate::ui::app::theme;

pub fn draw(scene: Scene, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let mut line = Vec::new();
    for (spans, row) in strip(scene, area.width.into()) {
        let x = area.x.saturating_add(rich::width(&line) as u16);
        let spot = Rect { x, width: rich::width(&spans) as u16, ..area };
        targets.extend(row.map(|row| (spot.intersection(area), Target::Row(row))));
        line.extend(spans);
    }
    theme::put_line(&line, area, buffer);
}
