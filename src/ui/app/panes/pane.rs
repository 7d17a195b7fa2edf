//! One of the four panes, in its frame.
//!
//! Each gives the lines in sight, and the frame says if there are more.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::frame;
use crate::export::panes::Scroll;
use crate::export::panes::process_window;
use crate::export::panes::{Room, Scene};
use crate::export::panes::{components, marking, memories, tokens, transitions};
use crate::export::span::SpanRole;
use crate::net::{KeyPlaces, Net};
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
    let room = Room::inside(area);
    targets.push((area, Target::Pane(pane)));
    let unfolded = scene.session.run.unfolded();
    let window = match (pane, scene.by_components(), unfolded) {
        (Pane::Process, _, Some(marking)) => tokens::arcs(scene, marking, scroll, room),
        (Pane::Process, Some(marking), _) => components::states(scene, marking, scroll, room),
        (Pane::Process, ..) => process_window(scene, scroll, room),
        (Pane::Memories, _, Some(marking)) => tokens::histories(scene, marking, scroll, room),
        (Pane::Memories, Some(marking), _) if marking.net.key_places() == KeyPlaces::Kept => {
            components::pasts(scene, marking, scroll, room)
        }
        (Pane::Memories, ..) => memories::window(scene, scroll, room),
        (Pane::Marking, _, Some(marking)) => tokens::counts(scene, marking, scroll, room),
        (Pane::Marking, Some(marking), _) => components::marked(scene, marking, scroll, room),
        (Pane::Marking, ..) => marking::window(scene, scroll, room),
        (Pane::Transitions, ..) => {
            let (window, rows) = transitions::window(scene, scroll, room);
            let lines = frame::inner(area).rows().zip(rows);
            targets.extend(lines.filter_map(|(line, row)| Some((line, Target::Row(row?)))));
            window
        }
    };
    let title = match pane {
        Pane::Process if unfolded.is_some() => "The net's arcs",
        Pane::Memories if unfolded.is_some() => "Token histories",
        Pane::Process => "Process",
        Pane::Memories if scene.by_components().is_some() => "Memories, latest first",
        Pane::Memories => "Memories",
        Pane::Transitions => "Transitions",
        Pane::Marking => "Marking",
    };
    frame::draw(title, border, window, area, buffer);
}
