//! Three panes for a net that is run as its unfolding: its transitions in place of a term, the
//! histories of its tokens in place of memories, and its marking as counts.
//!
//! If not all can be seen, what the selection moves comes first.

use unicode_width::UnicodeWidthStr;

use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use crate::base::id::IndexMap;
use crate::base::text::{Grouped, head};
use crate::engine::{TokenGame, UnfoldedMarking};
use crate::export::rich;
use crate::export::span::{SpanRole, faint, gap, span};
use crate::net::{Batch, Move, Net, Place};

/// `name`, cut or padded to a column of its own.
fn cell(name: &str, column: usize) -> String {
    let name = head(name, column);
    format!("{name}{}", " ".repeat(column - name.width() + 2))
}

/// Each transition of the file, with what it takes and gives.
pub fn arcs(scene: Scene, marking: &UnfoldedMarking, scroll: &mut Scroll, room: Room) -> Window {
    let (net, words) = (&marking.net.folded, scene.words());
    let selected = scene.session.selected_transition().map(|event| marking.net.origin(event));
    if scroll.is_following()
        && let Some(selected) = selected
    {
        scroll.reveal(selected.number(), selected.number(), room.height);
    }
    let in_sight = net.transitions().skip(scroll.offset).take(room.height);
    let widths = in_sight.map(|transition| words.label(transition).width());
    let column = widths.max().unwrap_or(0).min(room.width / 3);
    Window::of(net.transitions(), scroll, room.height, |transition| {
        let (name, rest) = if selected == Some(transition) {
            (scene.lit(), scene.tinted())
        } else if marking.folded.is_enabled(Move::forward(transition)) {
            (SpanRole::Strong, SpanRole::Plain)
        } else {
            (SpanRole::Plain, SpanRole::Faint)
        };
        let label = span(head(words.label(transition), column), name);
        let padding = gap(column - label.width() + 2);
        vec![rich::clip([label, padding, span(words.arcs(transition), rest)], room.width)]
    })
}

/// Each batch of tokens, with the events that it stems from, the latest first.
pub fn histories(
    scene: Scene,
    marking: &UnfoldedMarking,
    scroll: &mut Scroll,
    room: Room,
) -> Window {
    let rows = scene.rows();
    let taken =
        scene.session.enabled_selection().map(|step| marking.taken(step)).unwrap_or_default();
    let is_taken = |batch: &Batch| {
        taken.iter().any(|part| (part.place, part.maker) == (batch.place, batch.maker))
    };
    let batches: Box<dyn Iterator<Item = Batch>> = if rows.batches().nth(room.height).is_none() {
        Box::new(rows.batches())
    } else {
        let held = taken.iter().filter_map(|&part| marking.individuals()?.held(part));
        Box::new(held.chain(rows.batches().filter(|batch| !is_taken(batch))))
    };
    let batches = Vec::from_iter(batches.take(scroll.offset + room.height + 1));
    let name = |batch: &Batch| rows.words().counted(batch.place, batch.count);
    let widths = batches.iter().map(|batch| name(batch).width());
    let column = widths.max().unwrap_or(0).min(room.width / 2);
    Window::of(batches.iter(), scroll, room.height, |batch| {
        let (token, role) = if is_taken(batch) {
            (scene.lit(), scene.tinted())
        } else {
            (SpanRole::Strong, SpanRole::Plain)
        };
        let mut line = vec![span("●", token), gap(1), span(cell(&name(batch), column), role)];
        let past = rows.history(*batch).map(|(key, event)| vec![span(event, scene.role_of(key))]);
        line.extend(rich::items(past, room.width.saturating_sub(column + 4)));
        if batch.maker.is_none() {
            line.push(faint("from the start"));
        }
        vec![rich::clip(line, room.width)]
    })
}

/// How many tokens the selection takes from a place, and how many it gives to it.
#[derive(Clone, Copy, Default)]
struct Exchange {
    taken: u32,
    given: u32,
}

/// The marked places with their counts, and what the selection would take and give.
pub fn counts(scene: Scene, marking: &UnfoldedMarking, scroll: &mut Scroll, room: Room) -> Window {
    let mut moved = IndexMap::<Place, Exchange>::default();
    if let Some(step) = scene.session.enabled_selection().map(|step| marking.fold(step)) {
        for &(place, weight) in marking.net.folded.inputs(step) {
            moved.entry(place).or_default().taken = weight;
        }
        for &(place, weight) in marking.net.folded.inputs(step.inverse()) {
            moved.entry(place).or_default().given = weight;
        }
    }
    let staying = marking.marked().0.filter(|place| !moved.contains_key(place));
    let mut places = Vec::from_iter(moved.keys().copied().chain(staying));
    if places.len() <= room.height {
        places.sort_unstable();
    }
    Window::of(places.into_iter(), scroll, room.height, |place| {
        let tokens = scene.rows().place(place).tokens;
        let Exchange { taken, given } = moved.get(&place).copied().unwrap_or_default();
        let sign = match (taken, given) {
            (0, 0) => " ",
            (_, 0) => "-",
            (0, _) => "+",
            _ => "±",
        };
        let before = Grouped(tokens as usize);
        let after = Grouped(tokens.saturating_sub(taken) as usize + given as usize);
        let (role, count) = match sign {
            " " => (SpanRole::Plain, faint(before.to_string())),
            _ => (scene.tinted(), span(format!("{before} → {after}"), scene.tinted())),
        };
        let glyph =
            span(if tokens > 0 { "●" } else { "○" }, if taken > 0 { scene.lit() } else { role });
        let name = span(scene.words().place(place), role);
        let name = rich::clip([name], room.width.saturating_sub(count.width() + 5));
        let left = [vec![span(sign, SpanRole::Strong), gap(1), glyph, gap(1)], name].concat();
        vec![rich::spread(left, vec![count], room.width)]
    })
}
