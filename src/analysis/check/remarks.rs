//! What is valid in a formula, but likely not what was meant of this model.
//!
//! These are only ever notes: the formula is checked as it is written.

mod endings;
mod labels;

use crate::analysis::space::StateGraph;
use crate::base::id::{IndexMap, IndexSet};
use crate::syntax::logic::{Formula, Labels, Modality};
use crate::syntax::term::KeyName;

pub use labels::{LabelCheck, no_synchronisation};

/// Notes on the actions that the model lacks, on the keys that nothing has, and on runs that end
/// early. `graph` is what the check of the formula has explored.
pub fn remarks(formula: &Formula, graph: &mut StateGraph) -> Vec<String> {
    const MOST: usize = 100;
    let run = &graph.run;
    let done = if formula.undoes() { run.written_keys() } else { IndexMap::default() };
    let mut labels = IndexSet::default();
    let (mut bound, mut undone) = (IndexSet::default(), IndexSet::default());
    for modality in formula.modalities() {
        match modality {
            // This word is a key of the state, and no label.
            Modality::Undo(Labels::Only(listed))
                if listed.len() == 1 && done.contains_key(&KeyName::read(&listed[0])) => {}
            Modality::Step(listed, key) => {
                labels.extend(listed.listed());
                bound.extend(*key);
            }
            Modality::Weak(listed) | Modality::Undo(listed) => labels.extend(listed.listed()),
            Modality::UndoKey(key) => {
                undone.insert(*key);
            }
        }
    }
    let free = undone
        .difference(&bound)
        .map(|&key| &formula.keys[key].name)
        .filter(|&name| !done.contains_key(name));
    let keys =
        free.map(|name| format!("no action has the key {name}. Give this key to an earlier action in the formula, as in `<a:{name}>`"));
    let labels = Vec::from_iter(labels.into_iter().take(MOST).map(String::as_str));
    let between = (graph.run.backtracks() && formula.counts()).then(|| {
        "the process backtracks, so `at` and `count` see only the start and the state after each \
         commit. They do not see the states between two commits"
            .to_owned()
    });
    let others = [
        graph.run.no_commit_note(),
        between,
        graph.run.stopped_call(),
        endings::sinks(formula, graph),
    ];
    let notes =
        labels::notes(&labels, graph).into_iter().chain(keys).chain(others.into_iter().flatten());
    Vec::from_iter(IndexSet::from_iter(notes))
}
