//! One pane, as far as it is in sight.

use super::rows::{Lacking, MarkingRows, MemoryRows, ProcessRows};
use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use super::{components, marking, memories, process, tokens, transitions};
use crate::export::rich;
use crate::export::span::SpanRole;
use crate::work::view::Pane;

pub fn title(pane: Pane, scene: Scene) -> &'static str {
    let has_arcs = matches!(scene.rows().process(), ProcessRows::Arcs(_));
    match pane {
        Pane::Process if has_arcs => "The net's arcs",
        Pane::Process => "Process",
        Pane::Memories if has_arcs => "Token histories",
        Pane::Memories if scene.by_components().is_some() => "Memories, latest first",
        Pane::Memories => "Memories",
        Pane::Transitions => "Transitions",
        Pane::Marking => "Marking",
    }
}

/// In place of the term of a net that has none.
pub fn without_term(room: Room) -> Window {
    let text = "This net was read from a file, so it has no CCS term. Key places and reversing transitions were added to it, so that steps can be undone.";
    Window::whole(rich::prose(text, SpanRole::Faint, room.width))
}

/// `scroll` follows the selection, unless the user has moved it.
pub fn window(pane: Pane, scene: Scene, scroll: &mut Scroll, room: Room) -> Window {
    let excuse = |text| Window::whole(rich::prose(text, SpanRole::Faint, room.width));
    match pane {
        Pane::Process => match scene.rows().process() {
            ProcessRows::Term(marking) if !scene.session.run.level.is_reversible() => {
                process::without_past(scene, marking, room)
                    .unwrap_or_else(|| components::states(scene, marking, scroll, room))
            }
            ProcessRows::Term(marking) => process::window(scene, marking, scroll, room),
            ProcessRows::Components(marking) => components::states(scene, marking, scroll, room),
            ProcessRows::Arcs(marking) => tokens::arcs(scene, marking, scroll, room),
            ProcessRows::NoTerm => without_term(room),
        },
        Pane::Memories => match scene.rows().memories() {
            MemoryRows::Threads(marking) => memories::window(scene, marking, scroll, room),
            MemoryRows::Components(marking) => components::pasts(scene, marking, scroll, room),
            MemoryRows::Tokens(marking) => tokens::histories(scene, marking, scroll, room),
            MemoryRows::Missing(Lacking::Term) => excuse(
                "This net has no CCS term, so it has no memories. Its key places record what has happened.",
            ),
            MemoryRows::Missing(Lacking::KeyPlaces) => excuse(
                "Without key places the marking does not say what has happened, so there are no memories to read from it.",
            ),
            MemoryRows::Missing(Lacking::TokenHistories) => excuse(
                "With --no-keys a token has no history, so an undo can take any tokens of the right places.",
            ),
        },
        Pane::Transitions => transitions::window(scene, scroll, room),
        Pane::Marking => match scene.rows().marking() {
            MarkingRows::Places => marking::window(scene, scroll, room),
            MarkingRows::Components(marking) => components::marked(scene, marking, scroll, room),
            MarkingRows::Counts(marking) => tokens::counts(scene, marking, scroll, room),
        },
    }
}
