//! What a formula may say about a process that passes channels.
//!
//! A state is taken up to renaming, so a fresh channel has no name that a formula could use. A formula
//! that names only free channels, with `_` for any other, does not depend on the renaming, and is decided.
//! So is any formula, as long as no label shows a fresh channel.

use crate::base::search::Bound;
use crate::base::source::Fault;
use crate::base::text::{head, quoted};
use crate::engine::{Run, TermMarking};
use crate::syntax::logic::{Formula, Modality, synchronised};
use crate::syntax::term::Value;
use crate::syntax::term::value::split_label;

/// The labels that `formula` lists.
pub fn listed_labels(formula: &Formula) -> impl Iterator<Item = &str> {
    let lists = formula.modalities().filter_map(|modality| match modality {
        Modality::Step(labels, _) | Modality::Weak(labels) | Modality::Undo(labels) => {
            Some(labels.listed())
        }
        Modality::UndoKey(_) => None,
    });
    lists.flatten().map(String::as_str)
}

/// The channel of a label, and the names among its values.
pub fn names_in(label: &str) -> impl Iterator<Item = String> {
    let (channel, values) = split_label(label);
    let values = values.and_then(Value::read_all).unwrap_or_default().to_vec();
    let names = values
        .into_iter()
        .filter(|value| matches!(value, Value::Name(_)))
        .map(|name| name.to_string());
    [channel.trim_start_matches('\'').to_owned()].into_iter().chain(names)
}

/// The names in the visible labels of `formula` that are neither a free channel of `run` nor a declared
/// value. There are none unless it passes channels.
pub fn named_channels(formula: &Formula, run: &Run) -> Vec<String> {
    let Some(TermMarking { net, .. }) = run.term().filter(|_| run.game().passes_channels()) else {
        return Vec::new();
    };
    let is_key = |label: &str| {
        formula.undoes() && run.written_keys.values().any(|key| key.to_string() == label)
    };
    let visible = listed_labels(formula)
        .filter(|&label| label != "tau" && synchronised(label).is_none() && !is_key(label));
    let is_fixed = |name: &String| {
        net.terms.declarations.outside.contains(name.as_str())
            || net.terms.declarations.value(name).is_some()
    };
    visible.flat_map(names_in).filter(|name| !is_fixed(name)).collect()
}

/// What ends the check of `formula`, if that meets a label with a fresh channel.
pub fn refusal(formula: &Formula, run: &Run) -> Option<Bound> {
    let name = named_channels(formula, run).into_iter().next()?;
    let message = format!(
        "the formula names {}, which is not a free channel of the model. A private channel, or one from outside, \
         has no name that a formula can use. Write `_` for any value, or `-` for any action. If the outside may \
         send a channel of this name, declare it in the model: `chan {};`",
        quoted(&name),
        head(&name, 40)
    );
    Some(Bound::Formula(formula.locate(Fault::general(message))))
}
