//! One open model: its run, the list of what can and cannot happen, and the selection.
//!
//! The lists are read from the run after each change, so every pane draws from the same state.

use rustc_hash::FxHashMap;

use super::transition_list::{Row, TransitionList};
use super::view::Pane;
use crate::base::text::quoted;
use crate::engine::{Components, Key, Level, Operation, Run, TermMarking};
use crate::net::{Direction, Move, Node, Transition};
use crate::rccs::{KeyedAtom, Subterm, keyed_tokens};
use crate::syntax::term::value::{spelled, split_label};
use crate::syntax::term::{Domain, History, Token, Value};

/// Operations that were performed once, and are being performed again from the same start.
struct ReplayedRun {
    operations: Vec<Operation>,
    at: ReplayPosition,
}

#[derive(Clone, Copy)]
struct ReplayPosition {
    /// How many of the operations the run has followed.
    followed: usize,
    /// How many of them are shown. The others were tried during the replay, and are only kept.
    end: usize,
}

pub struct Session {
    /// The panes of the run's level, or those of them that a lesson has chosen.
    panes: Vec<Pane>,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub run: Run,
    /// Counts the changes to the run.
    pub epoch: u64,
    replay: Option<ReplayedRun>,
    /// Where the replay stood when the run took another step instead.
    left_replay: Option<ReplayPosition>,
    pub list: TransitionList,
    pub components: Components,
    selected: usize,
    selection: Option<Row>,
    /// If the selection is an open input: the transition that takes its least value.
    sample: Option<Transition>,
    /// What rolling back the selection would undo, oldest first.
    pub future: Vec<Transition>,
    /// The terms that some enabled transitions lead to. [`Session::look_ahead`] fills it in.
    targets: FxHashMap<Transition, Option<Vec<Token<KeyedAtom>>>>,
}

impl Session {
    pub fn new(name: Option<String>, run: Run) -> Self {
        let mut session = Self {
            panes: Pane::all_at(run.level),
            epoch: 0,
            replay: None,
            left_replay: None,
            name,
            run,
            list: TransitionList::default(),
            components: Components::default(),
            selected: 0,
            selection: None,
            sample: None,
            future: Vec::new(),
            targets: FxHashMap::default(),
        };
        session.refresh();
        session
    }

    /// For showing a run that is not the user's to step.
    pub fn unselected(run: Run) -> Self {
        Self { selection: None, ..Self::new(None, run) }
    }

    /// Shows the run at `level`, in those of the `wanted` panes that the level has.
    pub fn show_at(&mut self, level: Level, wanted: &[Pane]) {
        self.panes = Pane::all_at(level);
        self.panes.retain(|pane| wanted.contains(pane));
        if self.run.level != level {
            let selected = self.selected_transition();
            self.run.level = level;
            self.refresh();
            let row = selected.and_then(|selected| self.list.position_of(&self.run, selected));
            self.select(row.unwrap_or(0));
        }
    }

    pub fn panes(&self) -> &[Pane] {
        &self.panes
    }

    /// The screen speaks of tokens, and of the paper's names, only beside the Marking pane.
    pub fn shows_marking(&self) -> bool {
        self.panes.contains(&Pane::Marking)
    }

    /// Catches up with an operation that was just performed on the run.
    pub fn note(&mut self, operation: Operation) {
        if let Some(ReplayedRun { operations, at }) = &mut self.replay {
            let (log, common) = (self.run.log(), self.run.log().len().min(operations.len()));
            let other = (at.followed..common).find(|&step| log[step] != operations[step]);
            at.followed = other.unwrap_or(common);
            if at.followed > at.end {
                at.end = operations.len();
            }
            // Whoever leaves a replay keeps it, as a branch. It was performed once, so nothing in
            // it is refused.
            if other.is_some() {
                self.run = self.run.after(operations).unwrap_or_else(|_| self.run.clone());
                self.left_replay = Some(*at);
            }
        }
        if self.left_replay.is_some() || self.run.log().len() > self.operations().len() {
            self.replay = None;
        }
        self.refresh();
        // What was undone is offered again, and showing it there is the point of undoing.
        let undoing = match operation {
            Operation::Fire(step) if step.direction == Direction::Forward => None,
            _ => Some(operation),
        };
        self.select_subject(self.recorded().or(undoing));
    }

    /// Shows the state after so many steps of the replay. If there is no replay, the run so far
    /// becomes one. It costs as much as those steps.
    pub fn replay_to(&mut self, steps: usize) {
        let (operations, end) = match self.replay.take() {
            Some(ReplayedRun { operations, at }) => (operations, at.end),
            None => (self.run.log().to_vec(), self.run.log().len()),
        };
        self.run = self.run.rewound();
        let performed = operations.iter().take(steps).try_for_each(|&step| self.run.perform(step));
        debug_assert!(performed.is_ok(), "these were performed once, from this same start");
        let followed = self.run.log().len();
        let end = if followed > end { operations.len() } else { end };
        self.left_replay = None;
        if !operations.is_empty() {
            self.replay = Some(ReplayedRun { operations, at: ReplayPosition { followed, end } });
        }
        self.refresh();
        self.select_subject(self.recorded());
    }

    /// Returns to the place where the run left its replay. Says whether it had left one.
    pub fn return_to_replay(&mut self) -> bool {
        let Some(left) = self.left_replay else { return false };
        self.replay = Some(ReplayedRun { operations: self.run.log().to_vec(), at: left });
        self.replay_to(left.followed);
        true
    }

    /// The steps of the replay, and how many the run has followed. A replay lasts until the run
    /// takes a step that it lacks.
    pub fn playback(&self) -> Option<(&[Operation], usize)> {
        self.replay
            .as_ref()
            .map(|ReplayedRun { operations, at }| (&operations[..at.end], at.followed))
    }

    pub fn recorded(&self) -> Option<Operation> {
        self.playback().and_then(|(operations, followed)| operations.get(followed).copied())
    }

    /// What saving keeps: in the middle of a replay, all of it.
    pub fn operations(&self) -> &[Operation] {
        self.replay.as_ref().map_or(self.run.log(), |replay| &replay.operations)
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
        let Some(TermMarking { net, .. }) = self.run.term() else {
            return self.list.enabled.len();
        };
        let first = self.components.threads.first().and_then(|&thread| net[thread].scope);
        self.components.threads.len().max(self.list.enabled.len())
            + std::iter::successors(first, |&scope| net[scope].scope).take(20_000).count()
    }

    /// Reads the lists again, after the run has changed.
    fn refresh(&mut self) {
        self.epoch += 1;
        self.targets.clear();
        self.components = Components::of(self.run.term());
        self.list = TransitionList::with_hindered(&self.run, &self.components.threads)
            .with_few_ways(&mut self.run);
        self.select(0);
    }

    /// Finds the term that each transition within so many `rows` of the selection leads to. It
    /// fires and undoes each once, and keeps no term that is too long for a row.
    pub fn look_ahead(&mut self, rows: usize) {
        const LONGEST: usize = 200;
        let near = self.list.enabled.iter().skip(self.selected.saturating_sub(rows));
        let game = self.run.game_mut();
        for &step in near.take(2 * rows + 1) {
            if game.is_open(step.transition) || self.targets.contains_key(&step.transition) {
                continue;
            }
            let target = game.peek(&[step], |game| {
                let marking = game.term()?;
                let all = Subterm::Thread(marking.net.root());
                let tokens = keyed_tokens(marking, all, History::Forgotten);
                let tokens = Vec::from_iter(tokens.take(LONGEST));
                (tokens.len() < LONGEST).then_some(tokens)
            });
            self.targets.insert(step.transition, target.ok().flatten());
        }
    }

    pub fn target(&self, transition: Transition) -> Option<&[Token<KeyedAtom>]> {
        self.targets.get(&transition)?.as_deref()
    }

    /// Whether a rollback of the selection would undo the action with this key.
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
        self.selected = index.min(self.list.row_count().saturating_sub(1));
        let row = self.list.rows_from(&self.run, self.selected).next();
        self.selection = row;
        self.sample = None;
        if let Some(Row::Enabled(Move { transition, .. })) = self.selection {
            let game = self.run.game_mut();
            self.sample = game.choice(transition, 0).filter(|&instance| instance != transition);
            // Past a limit there is no postset to show; firing then says why.
            let _ = game.look_past(self.sample.unwrap_or(transition));
        }
        self.future = match self.selection {
            Some(Row::Blocked(done)) if self.run.pinned_by(done).is_none() => self.run.future(done),
            _ => Vec::new(),
        };
    }

    /// The row and the values of an open input that is enabled.
    pub fn choices(&self, input: Transition) -> Option<(usize, Domain)> {
        let row = self.list.enabled.iter().position(|step| step.transition == input)?;
        let net = &self.run.term()?.net;
        Some((row, net.terms.choices(net.action(net.as_open(input)?)).ok()?))
    }

    /// The transition by which an open input takes the values that the user has typed.
    pub fn receiving(&mut self, input: Transition, typed: &str) -> Result<Transition, String> {
        if self.run.term().is_some_and(|marking| marking.with_ways(input).is_some()) {
            return self.way_taking(input, typed);
        }
        let (Some((_, choices)), Some(TermMarking { net, .. })) =
            (self.choices(input), self.run.game_mut().term_mut())
        else {
            return Err("that input is no longer enabled".to_owned());
        };
        let instance =
            Value::read_all(typed).and_then(|values| net.instance(input.first(), &values));
        instance.map(Transition::Solo).ok_or_else(|| {
            let written = net.label_of(net.action(input.first())).to_string();
            let example = quoted(&spelled(&choices.get(0)));
            format!(
                "{} cannot receive {}. Try a value such as {example}",
                quoted(&written),
                quoted(typed)
            )
        })
    }

    /// The same for a prefix with ways. Where several fit, `x@2` is the second.
    fn way_taking(&mut self, listed: Transition, typed: &str) -> Result<Transition, String> {
        let (values, rank) =
            match typed.rsplit_once('@').map(|(values, rank)| (values, rank.trim().parse())) {
                Some((values, Ok(rank))) => (values.trim(), Some::<usize>(rank)),
                _ => (typed.trim(), None),
            };
        let written = self.run.net().label(listed).to_string();
        let (channel, _) = split_label(&written);
        let label =
            if values.is_empty() { channel.to_owned() } else { format!("{channel}({values})") };
        let fitting = self.run.with_fitting_ways(vec![listed], &self.run.pattern(&label));
        let is_shown_so = |way: &&Transition| self.run.net().label(**way).to_string() == label;
        let exact = Vec::from_iter(fitting.iter().filter(is_shown_so).copied());
        match (if exact.is_empty() || rank.is_some() { &fitting[..] } else { &exact[..] }, rank) {
            ([], _) => Err(format!(
                "{} cannot receive {}. Write a free channel, an opened one, or the variable's own name for a new one",
                quoted(&written),
                quoted(typed)
            )),
            (&[only], None) => Ok(only),
            (several, rank) => rank.and_then(|rank| several.get(rank.checked_sub(1)?).copied()).ok_or_else(|| {
                format!("this can happen in several ways. Choose one, from `{values}@1` to `{values}@{}`", fitting.len())
            }),
        }
    }

    fn select_subject(&mut self, operation: Option<Operation>) {
        if let Some(transition) = operation.and_then(Operation::transition) {
            self.select(self.list.position_of(&self.run, transition).unwrap_or(0));
        }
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
