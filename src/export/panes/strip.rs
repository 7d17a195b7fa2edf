//! The Transitions pane in one line, for when a picture needs the room.
//!
//! It has the same rows and numbers, and always shows the selection.

use super::folds::{Folds, Listed};
use super::scene::Scene;
use super::scroll::number;
use super::transitions::{fold, label, sign};
use crate::export::rich;
use crate::export::span::{Spans, faint, gap};
use crate::work::transition_list::Row;

/// The parts of the line from the left, each with the position of the row that it selects.
pub fn strip(scene: Scene, width: usize) -> Vec<(Spans, Option<usize>)> {
    /// No entry has fewer columns.
    const NARROWEST: usize = 5;
    let (selected, room) = (scene.session.selected(), width.saturating_sub(3));
    let folds = Folds::of(scene);
    let first = folds.selected().saturating_sub(room / NARROWEST);
    let near = folds.lines(first, 2 * room / NARROWEST + 1);
    let mut entries = Vec::from_iter(near.iter().map(|line| (entry(scene, line), line.index())));
    let through_selection = |entries: &[(Spans, usize)]| -> usize {
        let wanted = entries.iter().filter(|(_, index)| *index <= selected + 1);
        wanted.map(|(spans, _)| rich::width(spans)).sum()
    };
    let starts_before =
        |entries: &[(Spans, usize)], row| entries.first().is_some_and(|(_, index)| *index < row);
    while through_selection(&entries) > room && starts_before(&entries, selected) {
        entries.remove(0);
    }
    let (mut parts, mut used) = (Vec::new(), 0);
    if entries.first().is_some_and(|(_, index)| *index > 0) {
        parts.push((vec![faint(" …")], None));
        used = 2;
    }
    for (spans, index) in entries {
        used += rich::width(&spans);
        if used > room + 2 && index > selected {
            parts.push((vec![faint("…")], None));
            break;
        }
        parts.push((spans, Some(index)));
    }
    parts
}

fn entry(scene: Scene, line: &Listed) -> Spans {
    match *line {
        Listed::Row(index, row) => {
            let has_number = matches!(row, Row::Enabled(_)) && index < 9;
            let number = if has_number { number(index) } else { gap(0) };
            vec![gap(1), number, sign(scene, row), label(scene, row, index), gap(1)]
        }
        Listed::Fold(ref rows, first) => vec![gap(1), fold(scene, rows.len(), first), gap(1)],
    }
}
