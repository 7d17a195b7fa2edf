//! One open model: its run, the list of what can and cannot happen, and the selection.

use crate::engine::{Deed, Key, Marking, Obstacle, Run};
use crate::id::IndexSet;
use crate::net::{Direction, Move, Node, Transition};
use crate::setup::Setup;

/// A line of the Transitions pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Enabled(Move),
    /// Done, and cannot be undone yet.
    Blocked(Transition),
    /// A prefix that has no partner, or has just lost a choice.
    Hindered(Node),
}

impl Row {
    pub fn transition(self) -> Transition {
        match self {
            Self::Enabled(Move { transition, .. }) | Self::Blocked(transition) => transition,
            Self::Hindered(prefix) => Transition::Solo(prefix),
        }
    }

    /// The move that it is, or would be if nothing were in the way.
    pub fn step(self) -> Move {
        match self {
            Self::Enabled(step) => step,
            Self::Blocked(transition) => Move::reverse(transition),
            Self::Hindered(_) => Move::forward(self.transition()),
        }
    }
}

pub struct Session {
    pub setup: Setup,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub run: Run,
    pub enabled: Vec<Move>,
    /// Where the running threads stand.
    pub threads: Vec<Node>,
    hindered: Vec<Node>,
    blocked: usize,
    selected: usize,
    selection: Option<Row>,
    /// What rolling back the selection would undo.
    pub doomed: IndexSet<Transition>,
}

impl Session {
    pub fn new(setup: Setup, name: Option<String>, run: Run) -> Self {
        let mut session = Self {
            setup,
            name,
            run,
            enabled: Vec::new(),
            threads: Vec::new(),
            hindered: Vec::new(),
            blocked: 0,
            selected: 0,
            selection: None,
            doomed: IndexSet::default(),
        };
        session.refresh();
        session
    }

    pub fn perform(&mut self, deed: Deed) -> Result<(), Obstacle> {
        self.run.perform(deed)?;
        self.refresh();
        // What was undone is offered again, and showing it there is the point of undoing.
        if let Deed::Fire(Move { transition, direction: Direction::Reverse })
        | Deed::Rollback(transition) = deed
        {
            self.select_transition(transition);
        }
        Ok(())
    }

    /// Reads the lists again, after the run has changed.
    pub fn refresh(&mut self) {
        let run = &self.run;
        self.enabled = run.enabled();
        self.threads = run.process().into_iter().flat_map(Marking::threads).collect();
        self.hindered = run.process().map_or_else(Vec::new, |marking| {
            let ready = self.threads.iter().flat_map(|&thread| marking.net.first_prefixes(thread));
            ready
                .filter(|&prefix| !marking.can_perform(prefix))
                .chain(marking.just_lost())
                .collect()
        });
        let undoable = run.game().enabled(Direction::Reverse).iter();
        self.blocked = run.done().len() - undoable.filter(|&&done| run.key(done).is_some()).count();
        self.select(0);
    }

    pub fn row_count(&self) -> usize {
        self.first_hindered() + self.hindered.len()
    }

    pub fn first_hindered(&self) -> usize {
        self.enabled.len() + self.blocked
    }

    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row> {
        let done = self.run.done().rev().map(|(_, transition)| transition);
        let blocked = done.filter(|&transition| self.is_blocked(transition));
        let skipped = |before: usize| first.saturating_sub(before);
        let blocked =
            (first < self.first_hindered()).then(|| blocked.skip(skipped(self.enabled.len())));
        (self.enabled.iter().skip(first).map(|&step| Row::Enabled(step)))
            .chain(blocked.into_iter().flatten().map(Row::Blocked))
            .chain(
                self.hindered
                    .iter()
                    .skip(skipped(self.first_hindered()))
                    .map(|&p| Row::Hindered(p)),
            )
    }

    fn is_blocked(&self, done: Transition) -> bool {
        !self.run.is_enabled(Move::reverse(done)) || self.run.key(done).is_none()
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn selection(&self) -> Option<Row> {
        self.selection
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index.min(self.row_count().saturating_sub(1));
        let row = self.rows_from(self.selected).next();
        self.selection = row;
        if let Some(Row::Enabled(step)) = self.selection {
            // Past a limit there is no postset to show; firing then says why.
            let _ = self.run.game_mut().look_past(step.transition);
        }
        self.doomed = match self.selection {
            Some(Row::Blocked(done)) if self.run.pinned_by(done).is_none() => self.run.future(done),
            _ => IndexSet::default(),
        };
    }

    pub fn select_transition(&mut self, transition: Transition) {
        let index = self.rows_from(0).position(|row| row.transition() == transition);
        self.select(index.unwrap_or(self.selected));
    }

    /// The key of the selected action, or the one that it would get.
    pub fn selected_key(&self) -> Key {
        let key = self.selection.and_then(|row| self.run.key(row.transition()));
        key.unwrap_or(self.run.next_key())
    }

    pub fn selected_prefixes(&self) -> impl Iterator<Item = Node> + Clone + use<> {
        self.selection.into_iter().flat_map(|row| row.transition().prefixes())
    }
}
