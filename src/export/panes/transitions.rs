//! Transitions: what can fire, forward and in reverse, and then what cannot, with the reason.
//!
//! Only enabled rows have a number.

use unicode_width::UnicodeWidthStr;

use super::folds::{Folds, Listed};
use super::rows::RowSign;
use super::scene::{Room, Scene};
use super::scroll::{Scroll, Window, cursor, number};
use crate::base::text::{Grouped, head, listed};
use crate::engine::{Naming, Obstacle, Standstill, TermMarking};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, TextSpan, faint, gap, plain, span};
use crate::net::{Direction, Move, Spelling};
use crate::rccs::Keyed;
use crate::syntax::term::Notation;
use crate::work::transition_list::Row;

/// The cursor, the number and the arrow.
const GUTTER: usize = 5;

pub fn window(scene: Scene, scroll: &mut Scroll, room: Room) -> Window {
    let banner = banner(scene, room);
    let height = room.height - banner.len();
    let folds = Folds::of(scene);
    // A fold that has closed may have left the pane scrolled past its end.
    scroll.offset -= scroll.offset.min(height - folds.lines(scroll.offset, height).len());
    scroll.reveal(folds.selected(), folds.selected(), height);
    let listed = folds.lines(scroll.offset, height + 1);
    let widths = listed.iter().map(|listed| match *listed {
        Listed::Row(index, row) => label(scene, row, index).width(),
        Listed::Fold(..) => 0,
    });
    let labels = widths.max().unwrap_or(0).min(room.width / 2);
    let mut window = Window::starting_at(listed.iter(), scroll, height, |listed| match *listed {
        Listed::Row(index, row) => vec![line(scene, row, index, labels, room.width)],
        Listed::Fold(ref rows, first) => {
            vec![rich::clip([gap(GUTTER - 2), fold(scene, rows.len(), first)], room.width)]
        }
    });
    window.selects = vec![None; banner.len()];
    window.selects.extend(listed.iter().map(|line| Some(line.index())));
    window.lines.splice(..0, banner);
    window
}

/// What stands above the rows, in half of the room at most: that the run has ended, or that not all
/// of its moves are listed.
fn banner(scene: Scene, room: Room) -> Vec<Spans> {
    let mut lines = match scene.session.run.standstill() {
        None => Vec::new(),
        Some(Standstill::Stuck(_)) if scene.by_components().is_some() => {
            rich::prose("Deadlock: no action has a partner.", SpanRole::Bad, room.width)
        }
        Some(standstill) => {
            let role = match standstill {
                Standstill::Finished => SpanRole::Good,
                Standstill::Stuck(_) => SpanRole::Bad,
                Standstill::DeadEnd => SpanRole::Strong,
            };
            let naming = |most| {
                rich::prose(&scene.words().standstill_of(&standstill, most), role, room.width)
            };
            let fits = |lines: &Vec<Spans>| lines.len() <= (room.height / 2).min(6);
            [8, 4, 2].into_iter().map(naming).find(fits).unwrap_or_else(|| naming(1))
        }
    };
    if let Some(note) = scene.words().crowding() {
        lines.extend(rich::prose(&note, SpanRole::Faint, room.width));
    }
    lines.truncate(room.height / 2);
    lines
}

/// What stands for so many rows like `first`.
pub fn fold(scene: Scene, count: usize, first: Row) -> TextSpan {
    let sign = scene.rows().transition(first).sign;
    let what = match sign {
        RowSign::Hindered => "prefixes cannot fire",
        RowSign::Pinned if scene.session.run.backtracks() => "more are final",
        RowSign::Pinned | RowSign::Blocked | RowSign::Enabled(_) => "more cannot be undone",
    };
    faint(format!("{} {} {what}", sign.spelled(Notation::Unicode), Grouped(count)))
}

pub fn sign(scene: Scene, row: Row) -> TextSpan {
    let sign = scene.rows().transition(row).sign;
    let role = match sign {
        RowSign::Enabled(direction) => SpanRole::of(direction),
        RowSign::Pinned => SpanRole::Strong,
        RowSign::Blocked | RowSign::Hindered => SpanRole::Faint,
    };
    span(sign.spelled(Notation::Unicode), role)
}

/// The label of the row at the position `index`. What is to be undone has its key too.
pub fn label(scene: Scene, row: Row, index: usize) -> TextSpan {
    let text = match row.step().direction {
        Direction::Forward => scene.words().label(row.transition()),
        Direction::Reverse => scene.words().action(row.transition()),
    };
    let role = match (row, scene.session.run.key(row.transition())) {
        _ if index == scene.session.selected() => scene.lit(),
        (Row::Hindered(_), _) => SpanRole::Faint,
        (_, Some(key)) => scene.role_of(key),
        (_, None) => SpanRole::Strong,
    };
    span(text, role)
}

/// `labels` is the width of the labels' column.
fn line(scene: Scene, row: Row, index: usize, labels: usize, width: usize) -> Spans {
    let TextSpan { text, role } = label(scene, row, index);
    let label = span(head(text, labels), role);
    let padding = gap(labels - label.width() + 1);
    let room = width.saturating_sub(GUTTER + labels + 1);
    let (number, rest) = match row {
        Row::Enabled(step) => (number(index), detail(scene, step, room)),
        Row::Blocked(_) | Row::Hindered(_) => {
            (gap(1), {
                // A reason lines up with what the steps of plain CCS lead to.
                let indent = scene.session.run.level.pick(1, 0).min(room);
                vec![gap(indent), faint(head(reason(scene, row, room - indent), room - indent))]
            })
        }
    };
    let cursor = cursor(index == scene.session.selected());
    [vec![cursor, number, gap(1), sign(scene, row), gap(1), label, padding], rest].concat()
}

/// Who takes part in an enabled move, and its name if there is room.
fn detail(scene: Scene, step: Move, room: usize) -> Spans {
    let (run, transition) = (&scene.session.run, step.transition);
    if scene.rows().transition(Row::Enabled(step)).never_happened {
        return vec![span(head("never happened!", room), SpanRole::Bad)];
    }
    if !run.level.is_reversible()
        && let Some(marking) = run.term()
    {
        return target(scene, marking, step, room);
    }
    let mut spans = Spans::new();
    if !run.net().is_reversible(transition) {
        spans.push(if run.backtracks() {
            span("(commit) ", SpanRole::Accent)
        } else {
            span("irreversible ", SpanRole::Bad)
        });
    }
    if let Some(opening) = scene.words().opening(transition) {
        spans.extend([span(head(opening, room), SpanRole::Accent), gap(2)]);
    }
    let room_for_parties = room.saturating_sub(rich::width(&spans));
    if let Some(who) = scene.rows().parties(transition).or_else(|| tokens(scene, step, room)) {
        spans.extend([
            plain(head(who, if run.game().passes_channels() { room_for_parties } else { room })),
            gap(2),
        ]);
    }
    // Beside the constants, a stump of a name says nothing.
    let left = room.saturating_sub(rich::width(&spans));
    let has_room = spans.is_empty() || (left >= 20 && scene.naming == Naming::Exact);
    if has_room && scene.session.shows_marking() {
        let name = run.net().transition_name(transition, Spelling::Within(left, scene.notation));
        if name != scene.words().label(transition) {
            spans.push(faint(name));
        }
    }
    spans
}

/// What a step of plain CCS leads to: the whole term if it fits, or else the components that change.
fn target(scene: Scene, marking: &TermMarking, step: Move, room: usize) -> Spans {
    /// In fewer columns, a change would be cut to nothing.
    const NARROW: usize = 36;
    let keyed = Keyed { run: &scene.session.run, marking };
    if scene.naming == Naming::Exact
        && let Some(tokens) = scene.session.target(step.transition)
    {
        let term = tokens.iter().map(|&token| plain(head(keyed.text(token, scene.notation), room)));
        if let Some(whole) = rich::whole([faint(" leads to  ")].into_iter().chain(term), room) {
            return whole;
        }
    }
    let text = match scene.rows().parties(step.transition) {
        Some(who) if room < NARROW => who,
        _ => scene.rows().changes(marking, step, room.saturating_sub(1)),
    };
    rich::clip([gap(1), plain(text)], room)
}

/// The tokens that an event takes. Where those do not fit, their makers tell it from its rivals,
/// in the order of the places.
fn tokens(scene: Scene, step: Move, room: usize) -> Option<String> {
    let (run, words) = (&scene.session.run, scene.words());
    let all = scene.rows().tokens_taken(step)?;
    let taken = run.game().batches_taken(step);
    let mut makers = Vec::from_iter(taken.iter().filter_map(|batch| batch.maker));
    makers.dedup();
    if all.width() <= room || makers.is_empty() {
        return Some(all);
    }
    let named = format!("from {}", listed(makers.iter().map(|&maker| words.action(maker)), 3));
    if named.width() <= room {
        return Some(named);
    }
    let keys = makers.iter().take(room).filter_map(|&maker| run.key(maker));
    Some(format!("from {}", String::from_iter(keys.map(|key| run.shown(key)))))
}

/// Why a row cannot fire, in the fullest words that fit in `room`.
fn reason(scene: Scene, row: Row, room: usize) -> String {
    let run = &scene.session.run;
    let obstacle = run.obstacle(row.step());
    if let (
        Row::Hindered(prefix),
        Obstacle::NoPartner | Obstacle::Unopened { opener: None, .. },
        Naming::Components,
    ) = (row, &obstacle, scene.naming)
    {
        return format!("{} waits", scene.component(prefix).unwrap_or_default());
    }
    let mut text = scene.words().obstacle(&obstacle);
    let key = |&transition| run.key(transition).map_or(String::new(), |key| run.shown(key));
    // Where the labels do not fit, the keys say the same.
    if text.width() > room {
        match &obstacle {
            Obstacle::Consequences(all) | Obstacle::Readers { readers: all, .. } => {
                let full = format!("undo {} first", listed(all.iter().map(key), 3));
                let short = format!("undo {}", String::from_iter(all.iter().take(4).map(key)));
                text = if full.width() <= room { full } else { short };
            }
            Obstacle::LostChoice(winner) => text = format!("{} was chosen", key(winner)),
            Obstacle::Pinned(_) | Obstacle::Committed if run.backtracks() => {
                text = "final".to_owned()
            }
            Obstacle::Pinned(by) => text = format!("{} is irreversible", key(by)),
            Obstacle::Unopened { opener: Some(opener), .. } => {
                text = format!("needs {}", scene.words().prefix(*opener))
            }
            Obstacle::Committed => text = "irreversible".to_owned(),
            _ => {}
        }
    }
    if let Row::Hindered(_) = row
        && let Some(owner) = scene.rows().parties(row.transition())
        && text.width() + owner.width() + " ()".len() <= room
    {
        text = format!("{text} ({owner})");
    }
    text
}
