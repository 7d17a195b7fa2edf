//! One open model: its run, the list of what can and cannot happen, and the selection.
//!
//! The lists are read from the run after each change, so every pane draws from the same state.

use std::ops::Range;

use crate::base::text::quoted;
use crate::engine::{Components, Key, Operation, Run, TermMarking};
use crate::net::{Direction, Move, Node, Transition};
use crate::syntax::term::value::spelled;
use crate::syntax::term::{Domain, Value};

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

/// How much of the net the screen may speak of. A lesson brings it in a part at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    Terms,
    Tokens,
    /// The names of places and transitions too.
    Names,
}

pub struct Session {
    pub vocabulary: Vocabulary,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub run: Run,
    /// Counts the changes to the run.
    pub epoch: u64,
    /// The operations that are being played back, and how many of them the run has followed.
    recording: Option<(Vec<Operation>, usize)>,
    pub enabled: Vec<Move>,
    pub components: Components,
    hindered: Vec<Node>,
    /// The keys of the actions that can be undone, the latest first.
    undoable: Vec<Key>,
    selected: usize,
    selection: Option<Row>,
    /// If the selection is an open input: the transition that takes its least value.
    sample: Option<Transition>,
    /// What rolling back the selection would undo, oldest first.
    pub future: Vec<Transition>,
}

impl Session {
    pub fn new(name: Option<String>, run: Run) -> Self {
        let mut session = Self {
            vocabulary: Vocabulary::Names,
            epoch: 0,
            recording: None,
            name,
            run,
            enabled: Vec::new(),
            components: Components::default(),
            hindered: Vec::new(),
            undoable: Vec::new(),
            selected: 0,
            selection: None,
            sample: None,
            future: Vec::new(),
        };
        session.refresh();
        session
    }

    /// For showing a run that is not the user's to step.
    pub fn unselected(run: Run) -> Self {
        Self { selection: None, ..Self::new(None, run) }
    }

    /// Catches up with an operation that was just performed on the run.
    pub fn note(&mut self, operation: Operation) {
        if let Some((operations, followed)) = &mut self.recording {
            let (log, common) = (self.run.log(), self.run.log().len().min(operations.len()));
            // Whoever leaves a recording keeps it, as a branch. It was performed once, so it
            // replays.
            if log[*followed..common] != operations[*followed..common] {
                self.run = self.run.after(operations).unwrap_or_else(|_| self.run.clone());
                *followed = operations.len();
            } else {
                *followed = common;
            }
        }
        self.recording.take_if(|(operations, followed)| *followed == operations.len());
        self.refresh();
        // What was undone is offered again, and showing it there is the point of undoing.
        let is_forward =
            matches!(operation, Operation::Fire(step) if step.direction == Direction::Forward);
        self.select_subject(self.recorded().or((!is_forward).then_some(operation)));
    }

    /// Goes back to the start of the recording, or of the run. Returns how many steps lie ahead.
    pub fn rewind(&mut self) -> usize {
        let recorded = self.recording.take().map(|(operations, _)| operations);
        let operations = recorded.unwrap_or_else(|| self.run.log().to_vec());
        let count = operations.len();
        (self.run, self.recording) = (self.run.rewound(), (count > 0).then_some((operations, 0)));
        self.refresh();
        self.select_subject(self.recorded());
        count
    }

    /// The recording, and how far it has come.
    pub fn playback(&self) -> Option<(&[Operation], usize)> {
        self.recording.as_ref().map(|(operations, followed)| (&operations[..], *followed))
    }

    pub fn recorded(&self) -> Option<Operation> {
        self.playback().and_then(|(operations, followed)| operations.get(followed).copied())
    }

    /// What saving keeps: in the middle of a recording, all of it.
    pub fn operations(&self) -> &[Operation] {
        self.playback().map_or(self.run.log(), |(operations, _)| operations)
    }

    /// The run, after the steps of a recording that are still to come.
    pub fn run_to_the_end(&self) -> Run {
        let mut run = self.run.clone();
        // A recording holds only what was performed once, from the same start.
        let _ = self.operations()[run.log().len()..]
            .iter()
            .try_for_each(|&operation| run.perform(operation));
        run
    }

    /// About how many operators the running term has, counted no further than matters.
    pub fn size(&self) -> usize {
        let Some(TermMarking { net, .. }) = self.run.process() else { return self.enabled.len() };
        let first = self.components.threads.first().and_then(|&thread| net[thread].scope);
        self.components.threads.len().max(self.enabled.len())
            + std::iter::successors(first, |&scope| net[scope].scope).take(20_000).count()
    }

    /// Reads the lists again, after the run has changed.
    fn refresh(&mut self) {
        self.epoch += 1;
        let run = &self.run;
        self.enabled = run.enabled();
        self.components = Components::of(run.process());
        self.hindered = run.process().map_or_else(Vec::new, |marking| {
            let ready = self
                .components
                .threads
                .iter()
                .flat_map(|&thread| marking.net.first_prefixes(thread));
            let alone = ready.filter(|&prefix| !marking.can_perform(prefix));
            alone.chain(marking.just_lost()).collect()
        });
        let undoable = self.enabled.iter().filter(|step| step.direction == Direction::Reverse);
        self.undoable = undoable.filter_map(|step| run.key(step.transition)).collect();
        self.select(0);
    }

    pub fn row_count(&self) -> usize {
        self.first_hindered() + self.hindered.len()
    }

    pub fn first_hindered(&self) -> usize {
        self.enabled.len() + self.run.done().len() - self.undoable.len()
    }

    /// The rows from `first` on: what is enabled, then the other done actions, then the prefixes
    /// that cannot fire. A long run has many rows, so they are made only as they are read.
    pub fn rows_from(&self, first: usize) -> impl Iterator<Item = Row> {
        // Both lists have the latest first, so one pass takes the undoable out of the done.
        let mut undoable = self.undoable.iter().peekable();
        let done =
            self.run.done().rev().filter(move |(key, _)| undoable.next_if_eq(&key).is_none());
        let blocked =
            done.skip(first.saturating_sub(self.enabled.len())).map(|(_, t)| Row::Blocked(t));
        let blocked = (first < self.first_hindered()).then_some(blocked).into_iter().flatten();
        let hindered = self.hindered.iter().skip(first.saturating_sub(self.first_hindered()));
        let enabled = self.enabled.iter().skip(first).map(|&step| Row::Enabled(step));
        enabled.chain(blocked).chain(hindered.map(|&prefix| Row::Hindered(prefix)))
    }

    pub fn is_in_future(&self, key: Key) -> bool {
        self.future
            .binary_search_by_key(&Some(key), |action| self.run.key_at(action.first()))
            .is_ok()
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn selection(&self) -> Option<Row> {
        self.selection
    }

    /// The selection as a move of the net. A prefix that cannot fire may have none.
    pub fn selected_move(&self) -> Option<Move> {
        self.selection.filter(|row| !matches!(row, Row::Hindered(_))).map(Row::step)
    }

    /// The same for a picture, which has a transition for each value of an open input.
    pub fn pictured_move(&self) -> Option<Move> {
        self.selected_move().map(|step| self.sample.map_or(step, Move::forward))
    }

    pub fn pictured_transition(&self) -> Option<Transition> {
        self.pictured_move().map(|step| step.transition)
    }

    /// The selection, if it can fire.
    pub fn enabled_selection(&self) -> Option<Move> {
        self.selection.filter(|row| matches!(row, Row::Enabled(_))).map(Row::step)
    }

    pub fn selected_transition(&self) -> Option<Transition> {
        self.selected_move().map(|step| step.transition)
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index.min(self.row_count().saturating_sub(1));
        let row = self.rows_from(self.selected).next();
        self.selection = row;
        self.sample = None;
        if let Some(Row::Enabled(Move { transition, .. })) = self.selection {
            let game = self.run.game_mut();
            self.sample = game.choice(transition, 0).filter(|&own| own != transition);
            // Past a limit there is no postset to show; firing then says why.
            let _ = game.look_past(self.sample.unwrap_or(transition));
        }
        self.future = match self.selection {
            Some(Row::Blocked(done)) if self.run.pinned_by(done).is_none() => self.run.future(done),
            _ => Vec::new(),
        };
    }

    /// The row of a transition that is enabled or done. Failing that, the first enabled row that
    /// folds onto the same transition of a file's net.
    pub fn row_of(&self, transition: Transition) -> Option<usize> {
        let enabled = self.enabled.iter().position(|step| step.transition == transition);
        let done = || {
            let key = self.run.key(transition)?;
            let later = self.run.done_since(key).count() - 1;
            Some(self.enabled.len() + later - self.undoable.partition_point(|&other| other > key))
        };
        let origin = |own| self.run.game().listed(self.run.net().origin(own));
        let alike =
            || self.enabled.iter().position(|step| origin(step.transition) == origin(transition));
        enabled.or_else(done).or_else(alike)
    }

    /// The row and the values of an open input that is enabled.
    pub fn choices(&self, input: Transition) -> Option<(usize, Domain)> {
        let row = self.enabled.iter().position(|step| step.transition == input)?;
        let net = &self.run.process()?.net;
        Some((row, net.terms.choices(net.action(net.as_open(input)?)).ok()?))
    }

    /// The transition by which an open input takes the values that the user has typed.
    pub fn receiving(&mut self, input: Transition, typed: &str) -> Result<Transition, String> {
        let choices = self.choices(input).zip(self.run.game_mut().process_mut());
        let ((_, choices), TermMarking { net, .. }) =
            choices.ok_or("that input is no longer enabled")?;
        let instance =
            Value::read_all(typed).and_then(|values| net.instance(input.first(), &values));
        instance.map(Transition::Solo).ok_or_else(|| {
            let written = net.label_of(net.action(input.first())).to_string();
            let example = quoted(&spelled(&choices.get(0)));
            format!(
                "{} does not take {}; it takes {example}, for example",
                quoted(&written),
                quoted(typed)
            )
        })
    }

    fn select_subject(&mut self, operation: Option<Operation>) {
        if let Some(transition) = operation.and_then(Operation::transition) {
            self.select(self.row_of(transition).unwrap_or(0));
        }
    }

    /// The rows of the done actions that cannot be undone now.
    pub fn blocked(&self) -> Range<usize> {
        self.enabled.len()..self.first_hindered()
    }

    pub fn threads(&self) -> &[Node] {
        &self.components.threads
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
