//! Transitions: what can fire, forward and in reverse, and then what cannot, with the reason.
//!
//! Only enabled rows have a number.

use unicode_width::UnicodeWidthStr;

use super::folds::{Folds, Listed};
use super::scene::{Room, Scene};
use super::scroll::{self, Scroll, Window};
use crate::base::text::{Grouped, head, listed};
use crate::engine::{Naming, Obstacle, Standstill};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, TextSpan, faint, gap, move_arrow, span};
use crate::net::{Direction, Move, Spelling, Transition};
use crate::work::session::Vocabulary;
use crate::work::transition_list::Row;

/// The cursor, the number and the arrow.
const GUTTER: usize = 5;

/// Also says which row a click on each line selects.
pub fn window(scene: Scene, scroll: &mut Scroll, room: Room) -> (Window, Vec<Option<usize>>) {
    let session = scene.session;
    let mut banner = session.run.standstill().map_or_else(Vec::new, |standstill| {
        let style = if standstill == Standstill::Finished { SpanRole::Good } else { SpanRole::Bad };
        if scene.by_components().is_some() && standstill != Standstill::Finished {
            return rich::prose("Stuck: nobody has a partner.", style, room.width);
        }
        let wordings = [8, 4, 2, 1].map(|most| {
            rich::prose(&scene.words().standstill_of(&standstill, most), style, room.width)
        });
        let [.., shortest] = wordings.clone();
        let fits = |lines: &Vec<Spans>| lines.len() <= (room.height / 2).min(6);
        wordings.into_iter().find(fits).unwrap_or(shortest)
    });
    let crowding = scene.words().crowding();
    banner.extend(crowding.iter().flat_map(|note| rich::prose(note, SpanRole::Faint, room.width)));
    banner.truncate(room.height / 2);
    let height = room.height - banner.len();
    let folds = Folds::of(scene);
    // A fold that has closed may have left the pane scrolled past its end.
    scroll.offset -= scroll.offset.min(height - folds.lines(scroll.offset, height).len());
    scroll.reveal(folds.selected(), folds.selected(), height);
    let listed = folds.lines(scroll.offset, height + 1);
    let widths = listed.iter().map(|listed| match *listed {
        Listed::Row(_, row) => label(scene, row).width(),
        Listed::Fold(..) => 0,
    });
    let labels = widths.max().unwrap_or(0).min(room.width / 2);
    let rows =
        banner.iter().map(|_| None).chain(listed.iter().map(|line| Some(line.index()))).collect();
    let mut window =
        Window::starting_at(listed.into_iter(), scroll, height, |listed| match listed {
            Listed::Row(index, row) => vec![line(scene, row, index, labels, room.width)],
            Listed::Fold(rows, first) => {
                let line = [gap(GUTTER - 2), fold(scene, rows.len(), first)];
                vec![rich::clip(line, room.width)]
            }
        });
    window.lines.splice(..0, banner);
    (window, rows)
}

/// What stands for so many rows like `first`.
pub fn fold(scene: Scene, count: usize, first: Row) -> TextSpan {
    faint(match first {
        Row::Blocked(done) if scene.session.run.pinned_by(done).is_some() => {
            format!("■ {} more, pinned or blocked", Grouped(count))
        }
        Row::Hindered(_) => format!("· {} prefixes cannot fire", Grouped(count)),
        _ => format!("✗ {} more, done and blocked", Grouped(count)),
    })
}

pub fn label(scene: Scene, row: Row) -> String {
    match row.step().direction {
        Direction::Forward => scene.words().label(row.transition()),
        Direction::Reverse => scene.words().action(row.transition()),
    }
}

/// A row's number and sign, and the style of its label.
pub fn marks(scene: Scene, row: Row, index: usize) -> (TextSpan, TextSpan, SpanRole) {
    let run = &scene.session.run;
    let selected = index == scene.session.selected();
    let (number, sign) = match row {
        Row::Enabled(step) => (scroll::number(index), move_arrow(step.direction)),
        Row::Blocked(done) if run.pinned_by(done).is_some() => {
            (gap(1), span("■", SpanRole::Strong))
        }
        Row::Blocked(_) => (gap(1), faint("✗")),
        Row::Hindered(_) => (gap(1), faint("·")),
    };
    let style = match (row, run.key(row.transition())) {
        _ if selected => scene.lit(),
        (Row::Hindered(_), _) => SpanRole::Faint,
        (_, Some(key)) => scene.role_of(key),
        (_, None) => SpanRole::Strong,
    };
    (number, sign, style)
}

fn line(scene: Scene, row: Row, index: usize, labels: usize, width: usize) -> Spans {
    let (selected, (number, sign, style)) =
        (index == scene.session.selected(), marks(scene, row, index));
    let label = head(label(scene, row), labels);
    let padding = gap(labels - label.width() + 1);
    let mut spans =
        vec![scroll::cursor(selected), number, gap(1), sign, gap(1), span(label, style), padding];
    spans.extend(detail(scene, row, width.saturating_sub(GUTTER + labels + 1)));
    spans
}

fn detail(scene: Scene, row: Row, room: usize) -> Spans {
    let (run, words, transition) = (&scene.session.run, scene.words(), row.transition());
    let Row::Enabled(step) = row else { return reason(scene, row, room) };
    if step.direction == Direction::Reverse && run.key(transition).is_none() {
        return vec![span(head("never happened!", room), SpanRole::Bad)];
    }
    let tokens =
        || tokens(scene, transition, room).filter(|_| step.direction == Direction::Forward);
    let parties = scene.parties(transition).or_else(tokens);
    let parties = parties.map(|who| span(head(who, room), SpanRole::Plain));
    let mut spans = Spans::from_iter(parties.into_iter().flat_map(|who| [who, gap(2)]));
    if !run.net().is_reversible(transition) {
        spans.insert(0, span("commits ", SpanRole::Bad));
    }
    // Beside the constants, a stump of a name says nothing.
    let left = room.saturating_sub(rich::width(&spans));
    let has_room = spans.is_empty() || (left >= 20 && scene.naming == Naming::Exact);
    if has_room && scene.session.vocabulary == Vocabulary::Names {
        let name = run.net().transition_name(transition, Spelling::Within(left, scene.notation));
        spans.extend((name != words.label(transition)).then(|| faint(name)));
    }
    spans
}

/// The tokens that an event takes. Where those do not fit, their makers tell it from its rivals,
/// in the order of the places.
fn tokens(scene: Scene, event: Transition, room: usize) -> Option<String> {
    let (run, words) = (&scene.session.run, scene.words());
    let (all, taken) = (words.tokens(event)?, run.unfolded()?.taken(Move::forward(event)));
    let mut makers = Vec::from_iter(taken.iter().filter_map(|batch| batch.maker));
    makers.dedup();
    if all.width() <= room || makers.is_empty() {
        return Some(all);
    }
    let named = format!("from {}", listed(makers.iter().map(|&maker| words.action(maker)), 3));
    let keys =
        makers.iter().take(room).filter_map(|&maker| run.key(maker)).map(|key| run.shown(key));
    Some(if named.width() <= room { named } else { format!("from {}", String::from_iter(keys)) })
}

fn reason(scene: Scene, row: Row, room: usize) -> Spans {
    let (run, words) = (&scene.session.run, scene.words());
    let obstacle = run.obstacle(row.step());
    let mut text = words.obstacle(&obstacle);
    let key = |&transition| run.key(transition).map_or(String::new(), |key| run.shown(key));
    // Where the labels do not fit, the keys say the same.
    if text.width() > room {
        match &obstacle {
            Obstacle::Consequences(all) => {
                let full = format!("undo {} first", listed(all.iter().map(key), 3));
                let short = format!("undo {}", String::from_iter(all.iter().take(4).map(key)));
                text = if full.width() <= room { full } else { short };
            }
            Obstacle::LostChoice(winner) => text = format!("lost to {}", key(winner)),
            Obstacle::Pinned(by) => text = format!("pinned by {}", key(by)),
            Obstacle::Committed => text = "committed".to_owned(),
            _ => {}
        }
    }
    if let (Row::Hindered(prefix), Obstacle::NoPartner, Naming::Components) =
        (row, &obstacle, scene.naming)
    {
        text = format!("{} waits", scene.component(prefix).unwrap_or_default());
        return vec![faint(head(text, room))];
    }
    let owner = if let Row::Hindered(_) = row { scene.parties(row.transition()) } else { None };
    text.extend(
        owner.map(|owner| format!(" ({owner})")).filter(|more| text.width() + more.width() <= room),
    );
    vec![faint(head(text, room))]
}
