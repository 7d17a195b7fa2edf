//! One of the four panes, in its frame.
//!
//! Each gives the lines in sight, and the frame says if there are more.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::process::process_window;
use super::scene::{Room, Scene};
use super::scroll::Scroll;
use super::{frame, marking, memories, transitions};
use crate::tui::settings::Pane;
use crate::tui::target::{Target, Targets};

pub fn draw_pane(
    pane: Pane,
    scene: Scene,
    scroll: &mut Scroll,
    border: Style,
    area: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) {
    let room = Room::inside(area);
    targets.push((area, Target::Pane(pane)));
    let (title, window) = match pane {
        Pane::Process => ("Process", process_window(scene, scroll, room)),
        Pane::Memories => ("Memories", memories::window(scene, scroll, room)),
        Pane::Marking => ("Marking", marking::window(scene, scroll, room)),
        Pane::Transitions => {
            let (window, first_line) = transitions::window(scene, scroll, room);
            let lines = frame::inner(area).rows().skip(first_line);
            targets.extend(lines.zip((scroll.offset..scene.session.row_count()).map(Target::Row)));
            ("Transitions", window)
        }
    };
    frame::draw(title, border, window, area, buffer);
}
