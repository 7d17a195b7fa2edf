//! The work on some questions, which a front end does beside the screen.
//!
//! A job fills in a cell for each answer. Dropping a cell cancels the work on it, so an answer
//! about a state that the user has left is never finished, and never shown.

use std::cell::Cell;
use std::sync::{Arc, LazyLock, OnceLock, Weak};

use serde::{Deserialize, Serialize};

use super::answer::ShownAnswer;
use crate::base::search::{Bound, Bounds, Budget};
use crate::syntax::logic::Question;
use crate::syntax::term::Notation;
use crate::work::inquiry::Inquiry;

/// The memory of all the screen's searches together, since several can run at once. It leaves room
/// for the screen, and for what the system sets aside for each thread.
pub static BUDGET: LazyLock<Budget> =
    LazyLock::new(|| Budget::of_bytes(Budget::USUAL_BYTES / 8 * 7));

pub struct Job {
    pub inquiry: Inquiry,
    pub open: Vec<OpenQuestion>,
    pub notation: Notation,
}

/// Where a question was read, and which of those there it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Origin {
    File(usize),
    Typed { line: usize, index: usize },
}

pub struct OpenQuestion {
    pub question: Arc<Question>,
    pub origin: Origin,
    pub cell: Weak<OnceLock<ShownAnswer>>,
}

impl OpenQuestion {
    pub fn is_wanted(&self) -> bool {
        self.cell.upgrade().is_some_and(|cell| cell.get().is_none())
    }

    pub fn fill(&self, answer: ShownAnswer) {
        if let Some(cell) = self.cell.upgrade() {
            cell.get_or_init(|| answer);
        }
    }
}

impl Job {
    /// Fills in the cells, and tells `each` the position and the answer of every question. It takes a
    /// glance at all of them first, so that a slow one holds up no quick one.
    pub fn run(mut self, mut each: impl FnMut(usize, &ShownAnswer)) {
        self.inquiry.share_memory(&BUDGET);
        let rounds = [(Bounds::GLANCE, false), (Bounds::default(), true)];
        for (bounds, is_last) in rounds {
            let open =
                Vec::from_iter(self.open.iter().enumerate().filter(|(_, asked)| asked.is_wanted()));
            let questions = Vec::from_iter(open.iter().map(|(_, asked)| &*asked.question));
            let current = Cell::new(0);
            let watch = &mut |_| match open.get(current.get()) {
                Some((_, asked)) if asked.cell.strong_count() > 0 => Ok(()),
                _ => Err(Bound::Interrupted),
            };
            self.inquiry.answer_all(&questions, bounds, watch, |index, answered| {
                current.set(index + 1);
                let (position, asked) = open[index];
                if asked.is_wanted() && (is_last || answered.response.is_final()) {
                    let answer = ShownAnswer::of(&asked.question, answered, self.notation);
                    each(position, &answer);
                    asked.fill(answer);
                }
            });
        }
    }
}
