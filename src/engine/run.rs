//! A marking with its trace: the actions done, in order, each under its key.
//!
//! The trace is one firing sequence that reaches the marking; without its order, it is the paper's
//! *execution* (section 3.1). An operation is done whole or not at all, and the log of operations,
//! performed again from the start, gives the same run.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::journal::{Bookmark, Captions, Journal, Key};
use super::level::Level;
use super::marking::{Marking, Standstill};
use super::obstacle::Obstacle;
use super::term_marking::TermMarking;
use crate::base::halt::Halt;
use crate::base::id::{Id, IndexMap, Table};
use crate::base::text::quoted;
use crate::net::{Direction, Move, Net, Node, Place, Transition};
use crate::syntax::term::KeyName;

#[derive(Debug, thiserror::Error)]
#[error("the answer depends on what {} stands for", quoted(.0))]
pub struct Placeholder(String);

/// Something that a user does to a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Fire(Move),
    /// Undoes an action and exactly what depends on it.
    Rollback(Transition),
    /// Brings back what the last undo or rollback took.
    Redo,
    Reset,
}

impl Operation {
    /// The move that it is, or for a rollback the one that it ends with.
    pub fn step(self) -> Option<Move> {
        match self {
            Self::Fire(step) => Some(step),
            Self::Rollback(transition) => Some(Move::reverse(transition)),
            Self::Redo | Self::Reset => None,
        }
    }

    /// The transition that it names, if it names one.
    pub fn transition(self) -> Option<Transition> {
        self.step().map(|step| step.transition)
    }
}

/// An action that an undo took back, with the key that it had.
#[derive(Clone, Copy)]
struct Retracted {
    /// `None` if it had never happened, which only a net without key places allows.
    key: Option<Key>,
    transition: Transition,
}

/// What the trace knows of one prefix.
#[derive(Clone, Copy, Default)]
struct Record {
    key: Option<Key>,
    /// The irreversible action that keeps this one done; it may be this one.
    pinned_by: Option<Key>,
}

#[derive(Clone)]
pub struct Run {
    game: Box<dyn Marking>,
    done: BTreeMap<Key, Transition>,
    records: Table<Node, Record>,
    log: Vec<Operation>,
    /// What was done already in the state that the run started in.
    assumed: Vec<(Key, Transition)>,
    /// What each undo took, the latest action first. A new step forward forgets it.
    undone: Vec<Vec<Retracted>>,
    journal: Journal,
    /// Of a run that is played back, some lie ahead of its log.
    pub bookmarks: Vec<Bookmark>,
    /// The same holds for these.
    pub captions: Captions,
    /// The keys of the state that the run started in, as they were written.
    pub written_keys: FxHashMap<Transition, KeyName>,
    /// What the words and the panes of this run may speak of.
    pub level: Level,
}

impl Run {
    pub fn new(game: Box<dyn Marking>) -> Self {
        Self {
            game,
            done: BTreeMap::new(),
            records: Table::default(),
            log: Vec::new(),
            assumed: Vec::new(),
            undone: Vec::new(),
            journal: Journal::default(),
            bookmarks: Vec::new(),
            captions: Captions::new(),
            written_keys: FxHashMap::default(),
            level: Level::default(),
        }
    }

    /// A marking that a search can move about, without the trace.
    pub fn copy_of_game(&self) -> Box<dyn Marking> {
        self.game.clone()
    }

    pub fn game(&self) -> &dyn Marking {
        &*self.game
    }

    /// For unfolding the net. Firing goes through [`Run::perform`], which keeps the trace.
    pub fn game_mut(&mut self) -> &mut (dyn Marking + 'static) {
        &mut *self.game
    }

    pub fn net(&self) -> &dyn Net {
        self.game.net()
    }

    /// The term with its marking, if the net is the encoding of one.
    pub fn term(&self) -> Option<&TermMarking> {
        self.game.term()
    }

    /// The actions that are done and not undone, oldest first.
    pub fn done(&self) -> impl DoubleEndedIterator<Item = (Key, Transition)> + ExactSizeIterator {
        self.done.iter().map(|(&key, &transition)| (key, transition))
    }

    /// The same without their keys.
    pub fn actions(&self) -> impl DoubleEndedIterator<Item = Transition> + ExactSizeIterator {
        self.done.values().copied()
    }

    /// The actions up to the one with this key, oldest first.
    pub fn done_through(&self, key: Key) -> impl DoubleEndedIterator<Item = (Key, Transition)> {
        self.done.range(..=key).map(|(&key, &transition)| (key, transition))
    }

    /// The action with this key, and those after it.
    pub fn done_since(&self, key: Key) -> impl Iterator<Item = Transition> {
        self.done.range(key..).map(|(_, &transition)| transition)
    }

    pub fn action(&self, key: Key) -> Option<Transition> {
        self.done.get(&key).copied()
    }

    /// The key of a transition that is done.
    pub fn key(&self, transition: Transition) -> Option<Key> {
        let key = self.key_at(transition.first())?;
        let intact = transition.prefixes().all(|prefix| self.key_at(prefix) == Some(key));
        (intact && self.action(key) == Some(transition)).then_some(key)
    }

    /// What the key of `transition` is called, or would be if it fired now. A word stays with its
    /// transition, through any undo.
    pub fn key_name(&self, transition: Transition) -> KeyName {
        match self.written_keys.get(&transition) {
            Some(word @ KeyName::Word(_)) => word.clone(),
            _ => KeyName::Number(self.key(transition).unwrap_or(self.next_key()).0),
        }
    }

    /// What a key is called.
    pub fn name_of(&self, key: Key) -> KeyName {
        match self.action(key).and_then(|done| self.written_keys.get(&done)) {
            Some(word @ KeyName::Word(_)) => word.clone(),
            _ => KeyName::Number(key.0),
        }
    }

    /// The done actions, each under its key. Before the first step, a key is as the state wrote it,
    /// though its number may have been raised.
    pub fn written_keys(&self) -> IndexMap<KeyName, Transition> {
        let named = |(key, done)| match self.written_keys.get(&done) {
            Some(written) if self.log.is_empty() => (written.clone(), done),
            _ => (self.name_of(key), done),
        };
        self.done().map(named).collect()
    }

    /// A key as it is shown: `[1]` or `[k]`.
    pub fn shown(&self, key: Key) -> String {
        format!("[{}]", self.name_of(key))
    }

    /// The key of the action that performed a prefix.
    pub fn key_at(&self, prefix: Node) -> Option<Key> {
        self.records.get(prefix)?.key
    }

    /// The prefixes of all done actions are among the first so many nodes.
    pub(super) fn nodes_recorded(&self) -> usize {
        self.records.len()
    }

    /// The key that the next step forward will get.
    pub fn next_key(&self) -> Key {
        Key(self.done.last_key_value().map_or(1, |(key, _)| key.0.saturating_add(1)))
    }

    pub fn pinned_by(&self, transition: Transition) -> Option<Key> {
        self.records.get(transition.first())?.pinned_by
    }

    /// All that the user did, in order.
    pub fn log(&self) -> &[Operation] {
        &self.log
    }

    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// The run as it started, on the same net, so that its log can be performed again.
    pub fn rewound(&self) -> Self {
        let mut game = self.game.clone();
        game.reset();
        let mut start = Self {
            bookmarks: self.bookmarks.clone(),
            captions: self.captions.clone(),
            written_keys: self.written_keys.clone(),
            level: self.level,
            ..Self::new(game)
        };
        let assumed =
            self.assumed.iter().try_for_each(|&(key, done)| start.assume(done, Some(key)));
        debug_assert!(assumed.is_ok(), "these fired once before, from this same marking");
        start
    }

    /// A run on `game`, a copy of this one's, that starts with some of these actions done. With an
    /// action, its causes must be kept.
    pub(super) fn restarted_with(
        &self,
        mut game: Box<dyn Marking>,
        is_kept: impl Fn(Transition) -> bool,
    ) -> Self {
        game.reset();
        let mut start =
            Self { written_keys: self.written_keys.clone(), level: self.level, ..Self::new(game) };
        let mut kept = self.done().filter(|&(_, done)| is_kept(done));
        let assumed = kept.try_for_each(|(key, done)| start.assume(done, Some(key)));
        debug_assert!(assumed.is_ok(), "these fired once before, in this order");
        start
    }

    pub fn is_enabled(&self, step: Move) -> bool {
        self.game.is_enabled(step)
    }

    /// Forward transitions in the term's order, then reverse ones, latest first.
    pub fn enabled(&self) -> Vec<Move> {
        let listed = |direction| {
            let mut transitions = Vec::from_iter(self.game.enabled(direction).iter().copied());
            self.sort(direction, &mut transitions);
            transitions.into_iter().map(move |transition| Move { transition, direction })
        };
        listed(Direction::Forward).chain(listed(Direction::Reverse)).collect()
    }

    /// The same, with a move for each value of an open input.
    pub fn every_move(&mut self) -> Result<Vec<Move>, Halt> {
        let (forward, reverse): (Vec<_>, Vec<_>) =
            self.enabled().into_iter().partition(|step| step.direction == Direction::Forward);
        let forward =
            self.game.with_each_value(forward.iter().map(|step| step.transition).collect())?;
        Ok(forward.into_iter().map(Move::forward).chain(reverse).collect())
    }

    pub fn sort(&self, direction: Direction, transitions: &mut [Transition]) {
        match direction {
            Direction::Forward => self.game.sort(transitions),
            Direction::Reverse => transitions.sort_by_cached_key(|&done| self.undo_order(done)),
        }
    }

    /// The order of undos: the latest action first, and those without a key by their origins.
    fn undo_order(&self, transition: Transition) -> (Reverse<Option<Key>>, Transition) {
        (Reverse(self.key(transition)), self.net().origin(transition))
    }

    /// The latest action that can be undone.
    pub fn latest(&self) -> Option<Transition> {
        let undoable = self.game.enabled(Direction::Reverse);
        let last = self.actions().next_back().filter(|last| undoable.contains(last));
        last.or_else(|| undoable.iter().copied().max_by_key(|&done| Reverse(self.undo_order(done))))
    }

    /// What a bare undo means: the latest action that can be undone, or else the last one, so that
    /// the refusal can say why not.
    pub fn to_undo(&self) -> Option<Transition> {
        self.latest().or(self.actions().next_back())
    }

    /// Every marked place: the running threads, then the keys from the latest, then what lost
    /// summands have left.
    pub fn marking(&self) -> impl Iterator<Item = Place> {
        let (running, left_over) = self.game.marked();
        let keys = self.actions().rev().map(Place::Key);
        running.chain(keys.take_while(|&key| self.game.tokens(key) > 0)).chain(left_over)
    }

    /// Does `operation` whole, or says why not and changes nothing.
    pub fn perform(&mut self, operation: Operation) -> Result<(), Obstacle> {
        if let Err(obstacle) = self.attempt(operation) {
            self.journal.truncate(self.log.len());
            return Err(obstacle);
        }
        self.log.push(operation);
        Ok(())
    }

    fn attempt(&mut self, operation: Operation) -> Result<(), Obstacle> {
        match operation {
            Operation::Fire(step) if !self.is_enabled(step) => return Err(self.obstacle(step)),
            Operation::Fire(Move { transition, .. }) if self.game.is_open(transition) => {
                return Err(Obstacle::NeedsValue(transition.first()));
            }
            Operation::Fire(Move { transition, direction: Direction::Forward }) => {
                self.advance(transition, None)?;
                self.undone.clear();
            }
            Operation::Fire(Move { transition, .. }) => self.undo_all(vec![transition])?,
            Operation::Rollback(transition) => self.undo_all(self.rollback_of(transition)?)?,
            Operation::Redo => self.redo()?,
            Operation::Reset => self.reset(),
        }
        Ok(())
    }

    /// Fires a transition as part of the state that a run starts in: it is no step of the user's.
    pub fn assume(&mut self, transition: Transition, key: Option<Key>) -> Result<(), Obstacle> {
        self.check(Move::forward(transition))?;
        self.advance(transition, key.map(|key| key.max(self.next_key())))?;
        self.journal.truncate(self.log.len());
        if let Some((&key, &done)) = self.done.last_key_value() {
            self.assumed.push((key, done));
        }
        Ok(())
    }

    fn check(&self, step: Move) -> Result<(), Obstacle> {
        if self.is_enabled(step) { Ok(()) } else { Err(self.obstacle(step)) }
    }

    /// Fires forward, under `key` if that is free, and else under the next one.
    fn advance(&mut self, transition: Transition, key: Option<Key>) -> Result<(), Halt> {
        self.game.fire(Move::forward(transition))?;
        let key = key.filter(|key| !self.done.contains_key(key)).unwrap_or(self.next_key());
        self.done.insert(key, transition);
        self.journal.record(self.log.len(), transition, None);
        for prefix in transition.prefixes() {
            self.records.grow(prefix.index() + 1);
            self.records[prefix].key = Some(key);
        }
        if !self.net().is_reversible(transition) {
            self.pin(transition, key);
        }
        Ok(())
    }

    /// Pins an irreversible action and all its causes. What is pinned stays pinned, so each action
    /// is visited here once in a whole run.
    fn pin(&mut self, committed: Transition, key: Key) {
        let mut pending = vec![committed];
        while let Some(transition) = pending.pop() {
            self.records.grow(transition.first().index() + 1);
            if self.pinned_by(transition).is_none() {
                self.records[transition.first()].pinned_by = Some(key);
                pending.extend(self.game.causes(transition));
            }
        }
    }

    /// Fires the reversing transition, which frees the key.
    fn retract(&mut self, transition: Transition) -> Result<Retracted, Halt> {
        self.game.fire(Move::reverse(transition))?;
        let key = self.key(transition);
        if key.is_some() {
            self.journal.record(self.log.len(), transition, key);
        }
        for prefix in transition.prefixes() {
            self.records.grow(prefix.index() + 1);
            // Without key places, one undo can take back other actions than its own.
            if let Some(taken) = self.records[prefix].key.take()
                && let Some(action) = self.action(taken)
                && action.prefixes().all(|other| self.key_at(other) != Some(taken))
            {
                self.done.remove(&taken);
            }
        }
        Ok(Retracted { key, transition })
    }

    /// Undoes these in turn. If one is refused, the others are done again under their old keys.
    fn undo_all(&mut self, transitions: Vec<Transition>) -> Result<(), Obstacle> {
        let mut taken = Vec::with_capacity(transitions.len());
        for transition in transitions {
            let step = Move::reverse(transition);
            match self.check(step).and_then(|()| Ok(self.retract(transition)?)) {
                Ok(retracted) => taken.push(retracted),
                Err(obstacle) => {
                    for Retracted { key, transition } in taken.into_iter().rev() {
                        self.advance(transition, key)?;
                    }
                    return Err(obstacle);
                }
            }
        }
        self.undone.push(taken);
        Ok(())
    }

    /// Fires again what the last undo took. If one is refused, the others are undone again.
    fn redo(&mut self) -> Result<(), Obstacle> {
        let taken = self.undone.pop().ok_or(Obstacle::NothingToRedo)?;
        for (position, &Retracted { key, transition }) in taken.iter().enumerate().rev() {
            let step = Move::forward(transition);
            if let Err(obstacle) =
                self.check(step).and_then(|()| Ok(self.advance(transition, key)?))
            {
                for redone in &taken[position + 1..] {
                    self.retract(redone.transition)?;
                }
                self.undone.push(taken);
                return Err(obstacle);
            }
        }
        Ok(())
    }

    /// Back to the initial marking, past irreversible actions too. Redo replays the run.
    fn reset(&mut self) {
        self.game.reset();
        self.records = Table::default();
        let done = std::mem::take(&mut self.done);
        for (key, transition) in done.into_iter().rev() {
            self.journal.record(self.log.len(), transition, Some(key));
            self.undone.push(vec![Retracted { key: Some(key), transition }]);
        }
    }

    /// Whether a picture of the net has a reversing transition for this one. Where tokens have a
    /// history, an undo is no transition of the net as it is drawn.
    pub fn has_reverse(&self, transition: Transition) -> bool {
        self.net().is_reversible(transition) && !self.game().has_token_histories()
    }

    /// The name of a constant in the model that has no definition, and so stands for any process.
    pub fn placeholder(&self) -> Option<&str> {
        let terms = &self.term()?.net.terms;
        Some(&terms.constants[*terms.placeholders.first()?].name)
    }

    /// This run, unless a placeholder in it would make any verdict a guess.
    pub fn closed(&self) -> Result<&Self, Placeholder> {
        match self.placeholder() {
            Some(name) => Err(Placeholder(name.to_owned())),
            None => Ok(self),
        }
    }

    pub fn standstill(&self) -> Option<Standstill> {
        Standstill::of(self.game())
    }
}
