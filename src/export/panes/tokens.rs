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
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Batch, Move, Net, Place, Transition};

/// `name`, cut or padded to a column of its own.
fn cell(name: &str, column: usize) -> String {
    let name = head(name, column);
    format!("{name}{}", " ".repeat(column - name.width() + 2))
}

/// Each transition of the file, with what it takes and gives.
pub fn arcs(scene: Scene, marking: &UnfoldedMarking, scroll: &mut Scroll, room: Room) -> Window {
    let (net, words) = (&marking.net.folded, scene.words());
    let selected = scene.session.selected_transition().map(|own| marking.net.origin(own));
    if let Some(own) = selected.filter(|_| scroll.is_following()) {
        scroll.reveal(own.number(), own.number(), room.height);
    }
    let in_sight = net.transitions().skip(scroll.offset).take(room.height);
    let column =
        in_sight.map(|own| words.label(own).width()).max().unwrap_or(0).min(room.width / 3);
    Window::of(net.transitions(), scroll, room.height, |own: Transition| {
        let (name, rest) = match marking.folded.is_enabled(Move::forward(own)) {
            _ if selected == Some(own) => (scene.lit(), scene.tinted()),
            true => (SpanRole::Strong, SpanRole::Plain),
            false => (SpanRole::Plain, SpanRole::Faint),
        };
        let label = head(words.label(own), column);
        let arcs = words.arcs(own);
        let line = [span(label.clone(), name), gap(column - label.width() + 2), span(arcs, rest)];
        vec![rich::clip(line, room.width)]
    })
}

/// Each batch of tokens, with the events that it stems from, the latest first.
pub fn histories(
    scene: Scene,
    marking: &UnfoldedMarking,
    scroll: &mut Scroll,
    room: Room,
) -> Window {
    if marking.individuals().is_none() {
        let text = "Without keys a token has no history, so an undo takes any tokens that fit.";
        return Window::whole(rich::prose(text, SpanRole::Faint, room.width));
    }
    let (run, words) = (&scene.session.run, scene.words());
    let taken =
        scene.session.enabled_selection().map(|step| marking.taken(step)).unwrap_or_default();
    let is_taken = |batch: &Batch| {
        taken.iter().any(|own| (own.place, own.maker) == (batch.place, batch.maker))
    };
    let all = || marking.marked().0.flat_map(|place| marking.batches(place));
    let batches: Box<dyn Iterator<Item = Batch>> = match all().nth(room.height) {
        None => Box::new(all()),
        Some(_) => {
            let held = taken.iter().filter_map(|&own| marking.individuals()?.held(own));
            Box::new(held.chain(all().filter(|own| !is_taken(own))))
        }
    };
    let batches = Vec::from_iter(batches.take(scroll.offset + room.height + 1));
    let name = |batch: &Batch| words.counted(batch.place, batch.count);
    let column = batches.iter().map(|own| name(own).width()).max().unwrap_or(0).min(room.width / 2);
    Window::of(batches.iter(), scroll, room.height, |batch| {
        let (style, token) = match is_taken(batch) {
            true => (scene.tinted(), scene.lit()),
            false => (SpanRole::Plain, SpanRole::Strong),
        };
        let mut line = vec![span("●", token), gap(1), span(cell(&name(batch), column), style)];
        let past = batch.maker.into_iter().flat_map(|maker| run.past(maker)).map(|(key, event)| {
            vec![span(words.label(event) + &run.shown(key), scene.role_of(key))]
        });
        line.extend(rich::items(past, room.width.saturating_sub(column + 4)));
        line.extend(batch.maker.is_none().then(|| faint("from the start")));
        vec![rich::clip(line, room.width)]
    })
}

/// The marked places with their counts, and what the selection would take and give.
pub fn counts(scene: Scene, marking: &UnfoldedMarking, scroll: &mut Scroll, room: Room) -> Window {
    let mut moved = IndexMap::<Place, [u32; 2]>::default();
    if let Some(step) = scene.session.enabled_selection().map(|step| marking.fold(step)) {
        for (side, step) in [step, step.inverse()].into_iter().enumerate() {
            for &(place, weight) in marking.net.folded.inputs(step) {
                moved.entry(place).or_default()[side] = weight;
            }
        }
    }
    let staying = marking.marked().0.filter(|place| !moved.contains_key(place));
    let mut places = Vec::from_iter(moved.keys().copied().chain(staying));
    if places.len() <= room.height {
        places.sort_unstable();
    }
    Window::of(places.into_iter(), scroll, room.height, |place| {
        let (tokens, [taken, given]) =
            (marking.tokens(place), moved.get(&place).copied().unwrap_or_default());
        let sign = match (taken, given) {
            (0, 0) => " ",
            (_, 0) => "-",
            (0, _) => "+",
            _ => "±",
        };
        let style = if sign == " " { SpanRole::Plain } else { scene.tinted() };
        let glyph =
            span(if tokens > 0 { "●" } else { "○" }, if taken > 0 { scene.lit() } else { style });
        let name = span(scene.words().place(place), style);
        let after = Grouped((tokens - taken.min(tokens)) as usize + given as usize);
        let count: Spans = match sign {
            " " => vec![faint(Grouped(tokens as usize).to_string())],
            _ => vec![span(format!("{} → {after}", Grouped(tokens as usize)), style)],
        };
        let name = rich::clip([name], room.width.saturating_sub(rich::width(&count) + 5));
        let left = [vec![span(sign, SpanRole::Strong), gap(1), glyph, gap(1)], name].concat();
        vec![rich::spread(left, count, room.width)]
    })
}
