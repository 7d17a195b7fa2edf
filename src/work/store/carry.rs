//! A run, carried over to a model that has changed, or that is now read differently.
//!
//! A step is carried over only if exactly one transition can be meant. None is guessed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::address::Address;
use crate::base::text::head;
use crate::engine::{Operation, Run, TermMarking};
use crate::net::{Direction, KeyPlaces, Label, Move, Transition};
use crate::rccs::Keyed;
use crate::syntax::term::{Notation, Values};

/// Whether a step with the first label may be the one that now has the second.
type SameLabel = fn(Label, Label) -> bool;

/// How much of a run still applies in a changed model.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Carried {
    /// How many of the actions that were done are done again.
    pub actions: usize,
    /// The marks whose states no longer exist.
    pub lost_marks: Vec<String>,
    /// The same for the ends of branches, each by how many operations led to it.
    pub lost_branches: Vec<usize>,
}

/// Does in `new`, a changed model, all of `old` that still applies: steps, undos and marks.
/// No caption is lost: where its step is left out, it joins the caption before it.
pub fn carry_over(old: &Run, new: &mut Run) -> Carried {
    let term = |run: &Run| Keyed::of(run).map(|keyed| keyed.to_string());
    if term(&old.rewound()) == term(new) && replay_log(old, new, |one, other| one == other).is_ok()
    {
        return Carried { actions: old.done().len(), ..Carried::default() };
    }
    Imitation::follow(old, new, None)
}

/// Carries `old`, in an earlier release's reading of a model, over to today's.
/// The error is the first step that no longer applies, counted from 0.
pub fn carry_over_reading(old: &Run, new: &mut Run) -> Result<(), usize> {
    // An action may have turned out to be silent, or its name may have got one more underscore. A
    // string may have got an escape, or turned out to be a number.
    let same_label: SameLabel = |one, other| {
        let [this, that] =
            [one, other].map(|label| label.to_string().replace(['_', '\\', '"'], ""));
        this == that || other == Label::Tau
    };
    // The transitions of a file's net are the same ones, whatever they are called now.
    let same_label =
        if new.game().has_ccs_labels() { same_label } else { |_: Label, _: Label| true };
    replay_log(old, new, same_label).inspect_err(|_| {
        Imitation::follow(old, new, Some(same_label));
    })
}

/// Takes every step and undo of `old` at the same address, or else says which fails and changes
/// nothing.
fn replay_log(old: &Run, new: &mut Run, same_label: SameLabel) -> Result<(), usize> {
    let mut before = old.rewound();
    let mut after = new.clone();
    for (number, &operation) in old.log().iter().enumerate() {
        let mut counterpart = |step: Move| {
            let found = Address::resolve(&Address::of(&before, step), step.direction, &mut after);
            let label = before.net().written_label(step.transition);
            let is_same = |other| {
                same_label(Label::read(&label), Label::read(&after.net().written_label(other)))
            };
            found.filter(|&other| is_same(other)).ok_or(number)
        };
        let same = match operation {
            Operation::Fire(step) => {
                Operation::Fire(Move { transition: counterpart(step)?, ..step })
            }
            Operation::Rollback(transition) => {
                Operation::Rollback(counterpart(Move::reverse(transition))?)
            }
            Operation::Redo | Operation::Reset => operation,
        };
        before.perform(operation).and(after.perform(same)).map_err(|_| number)?;
        if before.done().len() != after.done().len() {
            return Err(number);
        }
    }
    after.bookmarks.clone_from(&old.bookmarks);
    after.captions.clone_from(&old.captions);
    *new = after;
    Ok(())
}

/// A run of a changed model that does, move by move, what a run of the old one did.
struct Imitation<'a> {
    new: &'a mut Run,
    /// If the text is only read differently, no prefix has moved, so none but the same one will do.
    reread: Option<SameLabel>,
    /// For each action that is done in the old run, the one that stands for it in `new`, if any.
    counterparts: FxHashMap<Transition, Transition>,
}

impl<'a> Imitation<'a> {
    /// Follows the log of `old`. A move that no longer applies is left out. It may apply later, so
    /// it is tried again in each state that the user can go to: a mark, a branch's end, the last.
    /// Each such state costs a pass over the done actions.
    fn follow(old: &Run, new: &'a mut Run, reread: Option<SameLabel>) -> Carried {
        let mut before = old.rewound();
        // Both models may be states, and have done some actions from the start.
        let given = before.done().filter_map(|(key, done)| {
            let same = new.action(key)?;
            (new.net().label(same) == before.net().label(done)).then_some((done, same))
        });
        let mut imitation = Self { counterparts: given.collect(), new, reread };
        let mut carried = Carried::default();
        // Without key places an undo may take back what never happened, so only the end is followed.
        let log = if old.net().key_places() == KeyPlaces::Kept { old.log() } else { &[] };
        let branch_ends = FxHashSet::from_iter(old.branch_ends());
        let mut marks = FxHashMap::<usize, Vec<&str>>::default();
        for mark in &old.bookmarks {
            marks.entry(mark.after).or_default().push(&mark.name);
        }
        imitation.catch_up(&before);
        for taken in 0..=log.len() {
            let names = marks.remove(&taken).unwrap_or_default();
            let is_destination = !names.is_empty() || branch_ends.contains(&taken);
            if is_destination && imitation.catch_up(&before) {
                for name in names {
                    imitation.new.mark(name);
                }
            } else if !names.is_empty() {
                carried.lost_marks.extend(names.into_iter().map(str::to_owned));
            } else if is_destination {
                carried.lost_branches.push(taken);
            }
            if let Some(caption) = old.captions.get(&taken) {
                imitation.new.say(caption);
            }
            // The log was performed once from this same start, so nothing in it is refused.
            if let Some(&operation) = log.get(taken)
                && before.perform(operation).is_ok()
            {
                imitation.imitate(&before, operation);
            }
        }
        carried.lost_marks.extend(marks.into_values().flatten().map(str::to_owned));
        imitation.catch_up(old);
        for (_, caption) in old.captions.range(log.len() + 1..) {
            imitation.new.say(caption);
        }
        let is_done = |done: &Transition| imitation.counterparts.contains_key(done);
        Carried { actions: old.actions().filter(is_done).count(), ..carried }
    }

    /// Does what `operation` has just done in `old`.
    fn imitate(&mut self, old: &Run, operation: Operation) {
        if operation == Operation::Reset {
            return self.reset();
        }
        for step in old.journal().moves_of(old.log().len() - 1) {
            match step.direction {
                Direction::Forward => self.fire(old, step.transition),
                Direction::Reverse => self.undo(old, step.transition),
            }
        }
    }

    fn fire(&mut self, old: &Run, done: Transition) {
        let new_key = |key| self.new.key(*self.counterparts.get(&old.action(key)?)?);
        let mut addresses = Address::of(old, Move::forward(done));
        if self.reread.is_none() && !old.game().passes_channels() {
            // An edit may give a value another number in its range.
            addresses.retain(|address| !matches!(address, Address::Choice(_)));
        }
        let moved: Option<Vec<_>> =
            addresses.into_iter().map(|address| address.rekeyed(new_key)).collect();
        let same_position =
            moved.and_then(|moved| Address::resolve(&moved, Direction::Forward, self.new));
        let best = match self.reread {
            Some(same_label) => same_position
                .filter(|&same| same_label(old.net().label(done), self.new.net().label(same))),
            None => most_like(old, done, self.new, same_position),
        };
        if let Some(best) = best
            && self.new.perform(Operation::Fire(Move::forward(best))).is_ok()
        {
            self.counterparts.insert(done, best);
        }
    }

    /// In the changed model the action may have new consequences, which must go with it.
    fn undo(&mut self, old: &Run, undone: Transition) {
        let Some(counterpart) = self.counterparts.remove(&undone) else { return };
        if self.new.perform(Operation::Fire(Move::reverse(counterpart))).is_ok() {
            return;
        }
        if self.new.perform(Operation::Rollback(counterpart)).is_ok() {
            self.counterparts.retain(|_, counterpart| self.new.key(*counterpart).is_some());
        } else {
            // One of them is irreversible, and only a reset goes back past that.
            self.reset();
            self.catch_up(old);
        }
    }

    fn reset(&mut self) {
        if self.new.perform(Operation::Reset).is_ok() {
            self.counterparts.clear();
        }
    }

    /// Fires what `old` has done and the new run has not. Says whether that left nothing out.
    fn catch_up(&mut self, old: &Run) -> bool {
        for done in old.actions() {
            if !self.counterparts.contains_key(&done) {
                self.fire(old, done);
            }
        }
        old.actions().all(|done| self.counterparts.contains_key(&done))
    }
}

/// What tells a transition from others with its label, wherever an edit has moved it.
struct Traits {
    /// The constants that take part.
    parties: Option<String>,
    /// The start of the term after each of its prefixes.
    continuations: Vec<String>,
}

impl Traits {
    fn of(run: &Run, transition: Transition) -> Self {
        let mut continuations = Vec::new();
        if let Some(TermMarking { net, .. }) = run.term() {
            let print = net.terms.print(Notation::Ascii);
            let after = |prefix| head(print.term(net.after(net.base(prefix))), 200);
            continuations = transition.prefixes().map(after).collect();
        }
        Self { parties: run.words(Notation::Ascii).parties(transition), continuations }
    }

    fn likeness(&self, other: &Self) -> Likeness {
        Likeness {
            same_parties: self.parties.is_some() && self.parties == other.parties,
            same_continuations: self.continuations == other.continuations,
        }
    }
}

/// The greater, the more alike. The first field counts most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    same_parties: bool,
    same_continuations: bool,
}

/// The enabled transitions with this label. An open input is among them if it takes the `values`.
///
/// [`Run::is_labelled`] will not do here. A pattern is looser than a label, since `tau` fits every
/// synchronisation, and it leaves an open input without its value.
fn enabled_with(run: &mut Run, label: &str, values: Option<&Values>) -> Vec<Transition> {
    let listed = Vec::from_iter(run.game().enabled(Direction::Forward).iter().copied());
    let mut enabled = run.with_fitting_ways(listed, &run.pattern(label));
    if let Some(values) = values
        && let Some(TermMarking { net, .. }) = run.game_mut().term_mut()
    {
        for transition in &mut enabled {
            let instance = net.as_open(*transition).and_then(|input| net.instance(input, values));
            *transition = instance.map_or(*transition, Transition::Solo);
        }
    }
    enabled.retain(|&transition| run.net().written_label(transition) == label);
    enabled
}

/// The transition of `new` that stands for `done`. Among the enabled ones with its label, the same
/// constants count most, then the same continuation, and then the same position. A tie is no answer.
/// Nor is a transition that is more like another of `old`: that is another component's.
fn most_like(
    old: &Run,
    done: Transition,
    new: &mut Run,
    same_position: Option<Transition>,
) -> Option<Transition> {
    let label = old.net().written_label(done);
    let wanted = Traits::of(old, done);
    let values = match (done, old.term()) {
        (Transition::Solo(prefix), Some(marking)) => marking.net.values(prefix),
        _ => None,
    };
    let candidates = enabled_with(new, &label, values);
    let rank = |candidate| {
        let has_position =
            [new.game().listed(candidate), candidate].map(Some).contains(&same_position);
        ((wanted.likeness(&Traits::of(new, candidate)), has_position), candidate)
    };
    let mut ranked = Vec::from_iter(candidates.into_iter().map(rank));
    ranked.sort_unstable();
    let ((likeness, _), best) = match ranked[..] {
        [.., (second, _), (first, _)] if first == second => return None,
        _ => ranked.pop()?,
    };
    let found = Traits::of(new, best);
    let pattern = old.pattern(&label);
    let is_closer = |&rival: &Transition| {
        old.is_labelled(rival, &pattern) && Traits::of(old, rival).likeness(&found) > likeness
    };
    if old.game().enabled(Direction::Forward).iter().any(is_closer) { None } else { Some(best) }
}
