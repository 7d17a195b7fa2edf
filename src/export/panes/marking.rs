//! Marking: the places that hold a token, and those that the selection would take and give.
//!
//! If not all can be seen, what moves comes first.

use super::rows::PlaceRow;
use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window};
use crate::base::id::IndexSet;
use crate::export::place_sign;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Place, Spelling};
use crate::syntax::term::Notation;
use crate::work::transition_list::Row;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stays,
    Taken,
    Given,
}

/// A transition of a wide sum moves more tokens than anyone reads.
const MOST_MOVED: usize = 2_000;

pub fn window(scene: Scene, scroll: &mut Scroll, room: Room) -> Window {
    let run = &scene.session.run;
    let (mut taken, mut given) = (IndexSet::default(), Vec::new());
    if let Some(Row::Enabled(step)) = scene.session.selection() {
        taken.extend(run.net().takes(step).take(MOST_MOVED));
        given.extend(run.net().gives(step).take(MOST_MOVED));
    }
    let fate = |place| (place, if taken.contains(&place) { Fate::Taken } else { Fate::Stays });
    let gifts = given.iter().map(|&place| (place, Fate::Given));
    let fits = run.marking().nth(room.height.saturating_sub(given.len())).is_none();
    // If not all can be seen, what moves comes first.
    let rows: Box<dyn Iterator<Item = (Place, Fate)>> = if fits {
        Box::new(run.marking().map(fate).chain(gifts))
    } else {
        let staying = run.marking().map(fate).filter(|&(_, fate)| fate == Fate::Stays);
        Box::new(taken.iter().map(|&place| (place, Fate::Taken)).chain(gifts).chain(staying))
    };
    Window::of(rows, scroll, room.height, |(place, fate)| {
        vec![line(scene, place, fate, room.width)]
    })
}

fn line(scene: Scene, place: Place, fate: Fate, width: usize) -> Spans {
    let run = &scene.session.run;
    let PlaceRow { key, tokens, is_unsafe } = scene.rows().place(place);
    let sign = match fate {
        Fate::Stays => gap(1),
        Fate::Taken => span("-", SpanRole::Strong),
        Fate::Given => span("+", SpanRole::Strong),
    };
    let glyph = place_sign(key.is_some(), fate != Fate::Given, Notation::Unicode);
    let role = match fate {
        Fate::Stays if key.is_some() => SpanRole::Faint,
        Fate::Stays => SpanRole::Place(place),
        Fate::Taken => scene.tinted(),
        Fate::Given => SpanRole::Action(scene.session.selected_key()),
    };
    let note: Spans = match (place, key) {
        _ if is_unsafe && fate != Fate::Given => {
            vec![span(format!("{tokens} tokens: unsafe"), SpanRole::Bad)]
        }
        (Place::Key(transition), Some(key)) => vec![
            faint(if width < 50 { "" } else { "key " }),
            span(format!("[{}]", run.key_name(transition)), scene.role_of(key)),
        ],
        (Place::Process(node), _) => scene.words().owner(node).map(faint).into_iter().collect(),
        _ => Spans::new(),
    };
    let note = rich::whole(note, width / 2).unwrap_or_default();
    let beside = if note.is_empty() { 0 } else { rich::width(&note) + 1 };
    let room = width.saturating_sub(4 + beside);
    let name = run.net().place_name(place, Spelling::Within(room, scene.notation));
    let at_rest = key.map_or(SpanRole::Plain, SpanRole::Action);
    let glyph = span(glyph, if fate == Fate::Taken { scene.lit() } else { at_rest });
    rich::spread(vec![sign, gap(1), glyph, gap(1), span(name, role)], note, width)
}
