//! What is valid in a formula, but likely not what was meant of this model.
//!
//! These are only ever notes: the formula is checked as it is written.

use crate::engine::Run;
use crate::id::{IndexMap, IndexSet};
use crate::logic::{Formula, Labels, Modality};
use crate::term::KeyName;
use crate::text::when;

/// Notes on the actions that the model lacks, and on the keys that nothing has.
pub fn remarks(formula: &Formula, run: &mut Run) -> Vec<String> {
    const MOST: usize = 100;
    let done = if formula.undoes() { run.written_keys() } else { IndexMap::default() };
    let (mut labels, mut bound, mut undone) =
        (IndexSet::default(), IndexSet::default(), IndexSet::default());
    for modality in formula.modalities() {
        match modality {
            Modality::Undo(Labels::Only(listed))
                if listed.iter().all(|own| done.contains_key(&KeyName::read(own)))
                    && listed.len() == 1 => {}
            Modality::Step(listed, key) => {
                labels.extend(listed.listed());
                bound.extend(*key);
            }
            Modality::Weak(listed) | Modality::Undo(listed) => labels.extend(listed.listed()),
            Modality::UndoKey(key) => undone.extend([*key]),
        }
    }
    let free = undone
        .difference(&bound)
        .map(|&key| &formula.keys[key].name)
        .filter(|&name| !done.contains_key(name));
    let keys =
        free.map(|name| format!("no action has the key {name} here, and no `<a:{name}>` binds it"));
    let absent = labels.into_iter().take(MOST).filter_map(|label| {
        let hint = when(label == "undo", "; to undo any action, write `<undo ->`");
        Some(format!("{}{hint}", run.lacks(label)?))
    });
    Vec::from_iter(IndexSet::from_iter(absent.chain(keys)))
}
