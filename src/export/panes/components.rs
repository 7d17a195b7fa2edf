//! Process, Memories and Marking where exact names do not fit: one line for each component.
//!
//! The three list the components in the term's order, so a line means the same one in each.

use unicode_width::UnicodeWidthStr;

use super::process::{append, definitions, styled};
use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use crate::base::text::head;
use crate::engine::TermMarking;
use crate::export::arrow;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Direction, Move, Node, Place};
use crate::rccs::{Subterm, keyed_tokens};
use crate::syntax::term::History;
use crate::syntax::term::Notation;

/// The room after a component's name, and what the selection does to that component.
#[derive(Clone, Copy)]
struct ComponentRow {
    thread: Node,
    /// The move, and the prefix that it performs or takes back here.
    moved: Option<(Move, Node)>,
    room: usize,
}

/// The components in sight, each as its name and what `rest` says of it.
fn rows(
    scene: Scene,
    marking: &TermMarking,
    scroll: &mut Scroll,
    Room { width, height }: Room,
    rest: impl Fn(ComponentRow) -> Spans,
) -> Window {
    let threads = scene.session.threads();
    scene.reveal_threads(marking, scroll, height);
    scroll.offset = scroll.offset.min(threads.len().saturating_sub(height));
    let named = |&thread| (thread, head(scene.component(thread).unwrap_or_default(), width / 3));
    let in_sight = Vec::from_iter(threads[scroll.offset..].iter().take(height + 1).map(named));
    let column = in_sight.iter().map(|(_, name)| name.width()).max().unwrap_or(0) + 2;
    Window::starting_at(in_sight.into_iter(), scroll, height, |(thread, name)| {
        let mover = scene.mover(marking, thread);
        let role = if mover.is_some() { scene.tinted() } else { SpanRole::Plain };
        let padding = gap(column - name.width());
        let moved = mover.and_then(|prefix| Some((scene.session.enabled_selection()?, prefix)));
        let room = width.saturating_sub(column);
        let rest = rich::clip(rest(ComponentRow { thread, moved, room }), room);
        vec![Spans::from_iter([span(name, role), padding].into_iter().chain(rest))]
    })
}

/// Each component's state, and the one that the selection would leave it in.
pub fn states(scene: Scene, marking: &TermMarking, scroll: &mut Scroll, room: Room) -> Window {
    let (net, print) = (&marking.net, marking.net.terms.print(scene.notation));
    let mut window = rows(scene, marking, scroll, room, |ComponentRow { thread, moved, room }| {
        let tokens = keyed_tokens(marking, Subterm::Node(thread), History::Kept);
        let mut now = rich::clip(styled(scene, marking, tokens, room), room);
        let Some((step, prefix)) = moved else { return now };
        let then = print.term(net.state_after(step, prefix));
        let then = head(then, room.saturating_sub(rich::width(&now) + 3).max(room / 3));
        now = rich::clip(now, room.saturating_sub(then.width() + 3));
        let arrow = format!(" {} ", arrow(step.direction, Notation::Unicode));
        now.extend([span(arrow, SpanRole::of(step.direction)), span(then, scene.tinted())]);
        now
    });
    if room.height > window.lines.len() + 2 {
        append(&mut window, definitions(scene, marking, room), room);
    }
    window
}

/// The actions in each component's memory, the latest first, after the one that it would push.
pub fn pasts(scene: Scene, marking: &TermMarking, scroll: &mut Scroll, room: Room) -> Window {
    rows(scene, marking, scroll, room, |ComponentRow { thread, moved, room }| {
        let pushed = match moved {
            Some((step, prefix)) if step.direction == Direction::Forward => {
                let entry = head(scene.rows().entry(marking, prefix), room);
                Some(span(format!("+{entry}"), scene.lit()))
            }
            _ => None,
        };
        let past = scene.rows().past(marking, thread).map(|(key, entry)| {
            span(head(entry, room), key.map_or(SpanRole::Plain, |key| scene.role_of(key)))
        });
        let entries = rich::items(pushed.into_iter().chain(past).map(|entry| vec![entry]), room);
        if entries.is_empty() { vec![faint("nothing yet")] } else { entries }
    })
}

/// Each component's tokens, by the prefixes that they stand before; then the key places.
pub fn marked(scene: Scene, marking: &TermMarking, scroll: &mut Scroll, room: Room) -> Window {
    let (run, net) = (&scene.session.run, &marking.net);
    let places = |sign: &'static str, node: Node, role, room| {
        let places = scene.rows().places_at(marking, node).map(|(place, name)| {
            let is_chosen =
                scene.session.selected_prefixes().any(|prefix| place == Place::Process(prefix));
            let role = match role {
                _ if is_chosen => scene.lit(),
                SpanRole::Plain => SpanRole::Place(place),
                other => other,
            };
            vec![span(format!("{sign} {}", head(name, room)), role)]
        });
        rich::items(places, room)
    };
    let step = scene.session.enabled_selection();
    let keys = keys(scene, room.width.saturating_sub(2));
    let height = room.height.saturating_sub(if keys.is_some() { 1 } else { 0 }).max(1);
    let inner = Room { width: room.width.saturating_sub(2), height };
    let mut window = rows(scene, marking, scroll, inner, |ComponentRow { thread, moved, room }| {
        places("●", thread, if moved.is_some() { scene.tinted() } else { SpanRole::Plain }, room)
    });
    for (line, &thread) in window.lines.iter_mut().zip(&scene.session.threads()[scroll.offset..]) {
        let is_taken = step.is_some() && scene.mover(marking, thread).is_some();
        line.insert(0, span(if is_taken { "- " } else { "  " }, SpanRole::Strong));
    }
    if let Some(keys) = keys {
        window.lines.push([vec![gap(2)], keys].concat());
    }

    let Some(step) = step else { return window };
    // A line is its sign, the name, and the padding after that.
    let column =
        window.lines.first().map_or(0, |line| rich::width(line.get(1..3).unwrap_or_default()));
    let given = step.transition.prefixes().filter_map(|prefix| {
        let start = match step.direction {
            Direction::Forward => net[prefix].continuation?,
            Direction::Reverse => net.standing(prefix),
        };
        let name = head(scene.component(prefix).unwrap_or_default(), inner.width / 3);
        let name = name.clone() + &" ".repeat(column.saturating_sub(name.width()).max(2));
        let places = places("○", start, scene.tinted(), inner.width.saturating_sub(name.width()));
        let lead = [span("+ ", SpanRole::Strong), span(name, scene.tinted())];
        Some(Spans::from_iter(lead.into_iter().chain(places)))
    });
    // What is given shows whole or not at all: the Process pane says the same in other words.
    let given = Vec::from_iter(given);
    if window.lines.len() + given.len() <= room.height && run.is_enabled(step) {
        window.lines.extend(given);
    }
    window
}

/// The marked key places, the latest first.
fn keys(scene: Scene, room: usize) -> Option<Spans> {
    const LEAD: &str = "keys  ";
    let run = &scene.session.run;
    let named = |key| vec![span(format!("◆{}", run.name_of(key)), scene.role_of(key))];
    let keys = rich::items(scene.rows().keys()?.map(named), room.saturating_sub(LEAD.len()));
    Some([vec![faint(LEAD)], keys].concat())
}
