//! One of the four panes, in its frame.
//!
//! Each gives the lines in sight, and the frame says if there are more.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::process::process_window;
use super::scene::{Room, Scene};
use super::scroll::Scroll;
use super::{components, frame, marking, memories, transitions};
use crate::net::{KeyPlaces, Net};
use crate::tui::target::{Target, Targets};
use crate::view::Pane;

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
    let window = match (pane, scene.by_components()) {
        (Pane::Process, Some(marking)) => components::states(scene, marking, scroll, room),
        (Pane::Process, None) => process_window(scene, scroll, room),
        (Pane::Memories, Some(marking)) if marking.net.key_places() == KeyPlaces::Kept => {
            components::pasts(scene, marking, scroll, room)
        }
        (Pane::Memories, _) => memories::window(scene, scroll, room),
        (Pane::Marking, Some(marking)) => components::marked(scene, marking, scroll, room),
        (Pane::Marking, None) => marking::window(scene, scroll, room),
        (Pane::Transitions, _) => {
            let (window, rows) = transitions::window(scene, scroll, room);
            let lines = frame::inner(area).rows().zip(rows);
            targets.extend(lines.filter_map(|(line, row)| Some((line, Target::Row(row?)))));
            window
        }
    };
    let title = match pane {
        Pane::Process => "Process",
        Pane::Memories if scene.by_components().is_some() => "Memories, latest first",
        Pane::Memories => "Memories",
        Pane::Transitions => "Transitions",
        Pane::Marking => "Marking",
    };
    frame::draw(title, border, window, area, buffer);
}
