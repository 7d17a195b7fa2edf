//! One of the four panes, in its frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::frame;
use crate::export::panes::{self, Room, Scene, Scroll};
use crate::export::span::SpanRole;
use crate::ui::app::target::{Target, Targets};
use crate::work::view::Pane;

pub fn draw_pane(
    pane: Pane,
    scene: Scene,
    scroll: &mut Scroll,
    border: SpanRole,
    area: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) {
    targets.push((area, Target::Pane(pane)));
    let window = panes::window(pane, scene, scroll, Room::inside(area));
    let lines = frame::inner(area).rows().zip(&window.selects);
    targets.extend(lines.filter_map(|(line, &row)| Some((line, Target::Row(row?)))));
    frame::draw(panes::title(pane, scene), border, window, area, buffer);
}
