//! The labels of a formula that the model cannot perform, and those that it can.
//!
//! A note is given only where that is certain: by the text, or by all the states of a small model.

use crate::analysis::check::channels::names_in;
use crate::analysis::check::frame::matching_for;
use crate::analysis::space::StateGraph;
use crate::base::id::IndexSet;
use crate::base::search::Budget;
use crate::base::text::{head, listed, nearest, quoted, when};
use crate::engine::{Absent, NetMarking, Run, TermMarking};
use crate::net::{Label, Net};
use crate::syntax::logic::synchronised;
use crate::syntax::term::value::split_label;
use crate::syntax::term::{Action, Matching, Notation, Prefixes, Value};

/// A note looks at no more states than this, beyond those that the verdict has needed.
const MOST_STATES: usize = 5_000;

/// The states of the whole model from its start, as far as a note may look.
pub fn survey(run: &Run) -> Option<StateGraph> {
    let start = Run::new(run.game().restarted().ok()?);
    let mut graph = small_graph(start, MOST_STATES)?;
    // Whatever ends it early leaves a state without its edges.
    let _ = graph.explore(MOST_STATES, &mut |_| Ok(()));
    Some(graph)
}

/// For the search behind a note. It fits beside a verdict's search that has used all its memory.
pub fn small_graph(start: Run, states: usize) -> Option<StateGraph> {
    StateGraph::within(start, states + 1, &Budget::of_bytes(Budget::USUAL_BYTES / 20)).ok()
}

/// The labels on the edges that have been found.
fn performed(graph: &StateGraph) -> Vec<&str> {
    let mut is_performed = vec![false; graph.labels().len()];
    for (label, _) in graph.lts.states().flat_map(|state| graph.lts.edges(state)) {
        is_performed[label.0 as usize] = true;
    }
    let labels = graph.labels().iter().zip(is_performed);
    labels.filter(|&(_, is_performed)| is_performed).map(|(label, _)| label.as_str()).collect()
}

/// Judges labels outside any formula, such as those in a lesson. One survey of the model clears
/// all that it performs; each other label costs a survey of its own.
pub struct LabelCheck(StateGraph);

impl LabelCheck {
    pub fn of(run: &Run) -> Option<Self> {
        survey(run).map(Self)
    }

    /// Why the model cannot perform `label`, if that is certain.
    pub fn note(&mut self, label: &str) -> Option<String> {
        notes(&[label], &mut self.0).pop()
    }
}

/// Why the model cannot synchronise on `channel`, which may have values, if its text shows that.
pub fn no_synchronisation(run: &Run, channel: &str) -> Option<String> {
    if let Some(NetMarking { net, .. }) = run.game().drawn() {
        let has = net.transitions().any(|transition| net.label(transition) == Label::Sync(channel));
        return (!has).then(|| {
            format!("the net has no transition with the label `tau({})`", head(channel, 40))
        });
    }
    let TermMarking { net, .. } = run.term()?;
    if net.terms.passes_channels() {
        return unknown_channel(run, channel);
    }
    let prefixes = Prefixes::of(&net.terms, net.process());
    let (name, values) = split_label(channel);
    let is_absent = |&(is_output, _): &(bool, &str)| {
        !may_carry(&prefixes, &prefixes.on(name, is_output), values, matching_for(run))
    };
    let (_, side) = [(true, "output"), (false, "input")].into_iter().find(is_absent)?;
    Some(format!(
        "the model has no {side} that matches {}, so this synchronisation cannot happen",
        quoted(channel)
    ))
}

/// Where channels are passed, a variable may stand for any. So only a name that the text lacks is certain
/// never to show.
fn unknown_channel(run: &Run, label: &str) -> Option<String> {
    let terms = &run.term()?.net.terms;
    let is_known = |name: &str| {
        terms.has_channel(name)
            || terms.names.has_name(name)
            || terms.declarations.value(name).is_some()
    };
    let name = names_in(label).find(|name| !is_known(name))?;
    let near = nearest(&name, terms.channels.names())
        .map(|near| format!("; did you mean {}?", quoted(near)));
    Some(format!("the model has no channel {}{}", quoted(&name), near.unwrap_or_default()))
}

/// Why no transaction has a synchronisation on `channel` as its label, if that is certain. After a
/// relabelling, a prefix may have been written on another channel.
fn unseen(run: &Run, channel: &str) -> Option<String> {
    let TermMarking { net, .. } = run.term().filter(|_| run.backtracks())?;
    let (name, _) = split_label(channel);
    let prefixes = Prefixes::of(&net.terms, net.process());
    let may_commit = [true, false]
        .into_iter()
        .flat_map(|is_output| prefixes.on(name, is_output))
        .any(|action| net.commits.may_be_irreversible(&net.terms, action));
    (!may_commit).then(|| format!(
        "{} is not a commit, so a formula never sees it when the process backtracks. To see it, make {} irreversible",
        quoted(&format!("tau({channel})")), quoted(name)
    ))
}

/// Whether one of `actions` might carry `values`. Without values, any action will do.
fn may_carry(
    prefixes: &Prefixes,
    actions: &[Action],
    values: Option<&str>,
    matching: Matching,
) -> bool {
    let Some(values) = values else { return !actions.is_empty() };
    let values = Value::read_all(values).unwrap_or_default();
    let is_fixed =
        |value: &&Value| **value != Value::Nothing || matching != Matching::WithWildcards;
    let wanted = Vec::from_iter(values.iter().map(|value| Some(value).filter(is_fixed)));
    actions.iter().any(|&action| prefixes.may_carry(action, &wanted))
}

/// `graph` is what the check of the formula has explored.
pub fn notes(labels: &[&str], graph: &mut StateGraph) -> Vec<String> {
    let (mut notes, mut doubtful) = (Vec::new(), Vec::new());
    let alphabet = graph.run.alphabet().map(|(visible, _)| visible);
    for &label in labels.iter().filter(|&&label| label != "tau") {
        let (name, values) = split_label(label);
        if let Some(channel) = synchronised(label) {
            notes.extend(
                no_synchronisation(&graph.run, channel).or_else(|| unseen(&graph.run, channel)),
            );
        } else if graph.run.game().passes_channels() {
            let is_private = graph.run.term().is_some_and(|marking| {
                let (terms, name) = (&marking.net.terms, name.trim_start_matches('\''));
                terms.names.private.contains(name) && terms.channels.find(name).is_none()
            });
            let channel = label.trim_start_matches('\'');
            notes.extend(unknown_channel(&graph.run, label).or_else(|| {
                is_private.then(|| format!("{} is on a private channel. For a synchronisation on it, write `tau({channel})`", quoted(label)))
            }));
        } else if let Some(absent) = graph.run.lacks(label) {
            let visible =
                alphabet.iter().flatten().map(|label| Label::read(label).observed().to_string());
            let known = among(&IndexSet::from_iter(visible.filter(|label| label != "tau")));
            let channel = label.trim_start_matches('\'');
            let hint = match absent {
                Absent::Restricted(_) => {
                    format!(". For that synchronisation, write `tau({channel})`")
                }
                _ => when(label == "undo", "; to undo any action, write `<undo ->`").to_owned(),
            };
            let absent = absent.to_string();
            let lead = if absent.ends_with('?') { " Its" } else { "; its" };
            notes.push(format!("{absent}{lead} visible actions are {known}{hint}"));
        } else if graph.run.game().has_values() && (values.is_some() || alphabet.is_none()) {
            // The alphabet has no values, and is not known where a parameter is a channel.
            doubtful.push((label, name, values));
        }
    }
    if doubtful.is_empty() {
        return notes;
    }
    let (run, matching) = (&graph.run, matching_for(&graph.run));
    let has_wildcard =
        |values: &str| Value::read_all(values).is_some_and(|all| all.contains(&Value::Nothing));
    if matching == Matching::ByChannel
        && doubtful.iter().any(|(.., values)| values.is_some_and(has_wildcard))
    {
        notes.push(
            "`_` in the formula does not mean \"any value\" here. The model has a value called `_`, and only that value matches"
                .to_owned(),
        );
    }
    let seen = performed(graph);
    doubtful.retain(|(label, ..)| !seen.iter().any(|other| matching.fits(label, other)));
    let Some(TermMarking { net, .. }) = run.term() else { return notes };
    if doubtful.is_empty() {
        return notes;
    }
    let surveyed = survey(run).filter(|graph| graph.lts.is_whole());
    // All that the model can ever perform, if that is known.
    let all = surveyed.as_ref().map(performed);
    let prefixes = Prefixes::of(&net.terms, net.process());
    for (label, name, values) in doubtful {
        let on_channel = match &all {
            Some(all) if all.iter().any(|other| matching.fits(label, other)) => continue,
            Some(all) => {
                let channel = name.trim_start_matches('\'');
                let is_on_it =
                    |other: &&&str| split_label(other).0.trim_start_matches('\'') == channel;
                IndexSet::from_iter(all.iter().filter(is_on_it).map(|other| other.to_string()))
            }
            None => {
                let written = prefixes.on(name.trim_start_matches('\''), name.starts_with('\''));
                if may_carry(&prefixes, &written, values, matching) {
                    continue;
                }
                let print = net.terms.print(Notation::Ascii);
                written.into_iter().map(|action| print.action(action).to_string()).collect()
            }
        };
        let others = match &all {
            _ if !on_channel.is_empty() => {
                format!("; on this channel it has {}", among(&on_channel))
            }
            Some(all) => {
                let visible =
                    all.iter().filter(|&&other| other != "tau").map(|other| other.to_string());
                format!("; its visible actions are {}", among(&visible.collect()))
            }
            None => String::new(),
        };
        notes.push(format!("the model has no action {}{others}", quoted(label)));
    }
    notes
}

fn among(labels: &IndexSet<String>) -> String {
    if labels.is_empty() {
        "none".to_owned()
    } else {
        listed(labels.iter().map(|label| quoted(label)), 8)
    }
}
