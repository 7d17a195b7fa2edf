//! The Transitions pane in one line, for when a picture needs the room.
//!
//! It has the same rows and numbers, and always shows the selection.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::export::panes::Scene;
use crate::export::panes::folds::{Folds, Listed};
use crate::export::panes::transitions::{fold, label, marks};
use crate::export::rich;
use crate::export::span::{Spans, faint, gap, span};
use crate::ui::app::target::{Target, Targets};
use crate::ui::app::theme;

pub fn draw(scene: Scene, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let (selected, room) = (scene.session.selected(), usize::from(area.width).saturating_sub(3));
    let folds = Folds::of(scene);
    let listed = folds.lines(folds.selected().saturating_sub(room / 5), 2 * room / 5 + 1);
    let mut items = Vec::from_iter(listed.into_iter().map(|listed| match listed {
        Listed::Row(index, row) => {
            let (number, sign, style) = marks(scene, row, index);
            let number = if number.text == " " { gap(0) } else { number };
            (index, vec![gap(1), number, sign, span(label(scene, row), style), gap(1)])
        }
        Listed::Fold(rows, first) => {
            (rows.start, vec![gap(1), fold(scene, rows.len(), first), gap(1)])
        }
    }));
    let through_selection = |items: &[(usize, Spans)]| -> usize {
        items.iter().filter(|item| item.0 <= selected + 1).map(|item| rich::width(&item.1)).sum()
    };
    while through_selection(&items) > room && items.first().is_some_and(|item| item.0 < selected) {
        items.remove(0);
    }
    let mut line = Vec::from_iter(items.first().filter(|item| item.0 > 0).map(|_| faint(" …")));
    for (index, spans) in items {
        let (used, width) = (rich::width(&line), rich::width(&spans));
        if used + width > room + 2 && index > selected {
            line.push(faint("…"));
            break;
        }
        let spot = Rect { x: area.x.saturating_add(used as u16), width: width as u16, ..area };
        targets.push((spot.intersection(area), Target::Row(index)));
        line.extend(spans);
    }
    theme::put_line(&line, area, buffer);
}
