//! Which rows of the Transitions pane are folded into one line.
//!
//! Where the panes speak of components, the blocked actions are one line, and so are the prefixes
//! that cannot fire. A fold is open while the selection is in it, so every row can still be
//! reached.

use std::ops::Range;

use super::scene::Scene;
use crate::engine::Naming;
use crate::work::session::Session;
use crate::work::transition_list::Row;

#[derive(Clone, Debug)]
pub enum Listed {
    /// A row, with its number among all.
    Row(usize, Row),
    /// These rows, which are all of one kind, as the first is.
    Fold(Range<usize>, Row),
}

impl Listed {
    /// The row that a click selects.
    pub fn index(&self) -> usize {
        match self {
            Self::Row(index, _) | Self::Fold(Range { start: index, .. }, _) => *index,
        }
    }
}

pub struct Folds<'a> {
    session: &'a Session,
    /// In order, and each of two rows or more.
    closed: Vec<Range<usize>>,
}

impl<'a> Folds<'a> {
    pub fn of(scene: Scene<'a>) -> Self {
        let session = scene.session;
        let mut closed = Vec::new();
        if scene.naming == Naming::Components {
            closed.push(session.list.blocked());
            // In a deadlock, who waits for what is the news.
            if session.run.standstill().is_none() {
                closed.push(session.list.hindered());
            }
        }
        closed.retain(|rows| rows.len() > 1 && !rows.contains(&session.selected()));
        Self { session, closed }
    }

    /// The line of the selection.
    pub fn selected(&self) -> usize {
        let row = self.session.selected();
        let before = self.closed.iter().filter(|rows| rows.end <= row);
        row - before.map(|rows| rows.len() - 1).sum::<usize>()
    }

    /// At most `count` lines, from the one with the number `first`.
    pub fn lines(&self, first: usize, count: usize) -> Vec<Listed> {
        let Session { list, run, .. } = self.session;
        let mut next = first;
        for rows in &self.closed {
            if next > rows.start {
                next += rows.len() - 1;
            }
        }
        let (mut rows, mut lines) = (list.rows_from(run, next), Vec::new());
        while lines.len() < count
            && let Some(row) = rows.next()
        {
            if let Some(fold) = self.closed.iter().find(|rows| rows.start == next) {
                lines.push(Listed::Fold(fold.clone(), row));
                (next, rows) = (fold.end, list.rows_from(run, fold.end));
            } else {
                lines.push(Listed::Row(next, row));
                next += 1;
            }
        }
        lines
    }
}
