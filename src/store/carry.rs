//! A run, carried over to a model that has changed, or that is now read differently.
//!
//! A step is carried over only if exactly one transition can be meant. None is guessed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::address::Address;
use crate::engine::{Key, Operation, Run};
use crate::net::{Direction, Label, Move, Transition};
use crate::rccs::Keyed;
use crate::term::Notation;

/// Whether a step with the first label may be the one that now has the second.
type SameLabel = fn(Label, Label) -> bool;

/// Does in `new`, a changed model, those actions of `old` that still apply. Returns how many.
/// If the change is only one of comments, spacing or unused definitions, every undo is kept too.
pub fn carry_over(old: &Run, new: &mut Run) -> usize {
    let term = |run: &Run| Keyed::of(run).map(|keyed| keyed.to_string());
    if term(&old.rewound()) == term(new) && replay_log(old, new, |one, other| one == other).is_ok()
    {
        return old.done().len();
    }
    redo_actions(old, new, None)
}

/// Carries `old`, in the first release's reading of a model, over to today's.
/// The error is the first step that no longer applies, counted from 0.
pub fn carry_over_reading(old: &Run, new: &mut Run) -> Result<(), usize> {
    // An action may have turned out to be silent, or its name may have got one more underscore.
    let same_label: SameLabel = |one, other| {
        let [this, that] = [one, other].map(|label| label.to_string().replace('_', ""));
        this == that || other == Label::Tau
    };
    // The transitions of a file's net are the same ones, whatever they are called now.
    let same_label = if new.process().is_some() { same_label } else { |_: Label, _: Label| true };
    replay_log(old, new, same_label).inspect_err(|_| {
        redo_actions(old, new, Some(same_label));
    })
}

/// Takes every step and undo of `old` at the same address, or else says which fails and changes
/// nothing.
fn replay_log(old: &Run, new: &mut Run, same_label: SameLabel) -> Result<(), usize> {
    let (mut before, mut after) = (old.rewound(), new.clone());
    for (number, &operation) in old.log().iter().enumerate() {
        let mut counterpart = |step: Move| {
            let found = Address::resolve(&Address::of(&before, step), step.direction, &mut after);
            let label = before.net().label(step.transition);
            found.filter(|&other| same_label(label, after.net().label(other))).ok_or(number)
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
    *new = after;
    Ok(())
}

/// Fires each done action of `old` again if exactly one enabled transition is most like it. If the
/// text is only `reread`, no prefix has moved, and so none but the same one will do.
fn redo_actions(old: &Run, new: &mut Run, reread: Option<SameLabel>) -> usize {
    let given = FxHashSet::from_iter(new.done().map(|(key, _)| key));
    // The new key of each old action that has been carried over.
    let mut keys = FxHashMap::default();
    for (key, done) in old.done() {
        // Both models may be states, and have done this from the start.
        let has_label = |same| new.net().label(same) == old.net().label(done);
        if given.contains(&key) && new.action(key).is_some_and(has_label) {
            keys.insert(key, key);
        } else if let Some(best) = most_like(old, done, new, &keys, reread) {
            let next = new.next_key();
            if new.perform(Operation::Fire(Move::forward(best))).is_ok() {
                keys.insert(key, next);
            }
        }
    }
    keys.len()
}

/// Among the enabled transitions with the label of `done`, the same constants count most, and
/// then the same position. A tie is no answer.
fn most_like(
    old: &Run,
    done: Transition,
    new: &mut Run,
    keys: &FxHashMap<Key, Key>,
    reread: Option<SameLabel>,
) -> Option<Transition> {
    let addresses = Address::of(old, Move::forward(done)).into_iter();
    let moved: Option<Vec<_>> =
        addresses.map(|own| own.rekeyed(|key| keys.get(&key).copied())).collect();
    let same_position = moved.and_then(|moved| Address::resolve(&moved, Direction::Forward, new));
    let (label, parties) = (old.net().label(done), old.words(Notation::Ascii).parties(done));
    if let Some(same_label) = reread {
        return same_position.filter(|&same| same_label(label, new.net().label(same)));
    }
    let enabled = new.game().enabled(Direction::Forward).iter().copied();
    // Of an open input, only the instance at the same position is tried.
    let instance = same_position.filter(|&own| new.game().listed(own) != own);
    let candidates = enabled.chain(instance).filter(|&other| new.net().label(other) == label);
    let likeness = |other| {
        let same_parties =
            parties.is_some() && new.words(Notation::Ascii).parties(other) == parties;
        (same_parties, Some(other) == same_position)
    };
    let mut ranked = Vec::from_iter(candidates.map(|other| (likeness(other), other)));
    ranked.sort_unstable();
    match ranked[..] {
        [.., (second, _), (first, _)] if first == second => None,
        [.., (_, best)] => Some(best),
        [] => None,
    }
}
