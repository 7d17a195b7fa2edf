//! A transition system that must be strongly bisimilar to a process.
//!
//! Edges such as `s0 -a-> s1` are turned into the `.aut` format, which has a reader already.

use std::fmt::Write;

use super::{Miss, Shares};
use crate::analysis::compare::{Sides, Verdict, compare_by, shows_fresh};
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bisimilarity, Bounds, Budget, LabelId, Lts, Partition, State};
use crate::base::source::{Fault, Source};
use crate::base::text::quoted;
use crate::engine::Run;
use crate::net::Label;
use crate::read::{Substring, aut};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::value::{
    canonical, outside_strings, split_list, split_outside_strings, starts_comment,
};
use crate::syntax::term::word;
use crate::work::setup::Setup;
use crate::work::sheet::mark::{Grounds, MarkStatus, Remark};

pub(super) fn judge(
    process: Run,
    is_minimal: bool,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    if shows_fresh(&process) {
        return Err(Miss::unnameable("a graph"));
    }
    let (file, names) = match answer.is_aut() {
        true => (answer.clone(), IndexSet::default()),
        false => as_aut(&answer.text).map_err(|fault| answer.locate(fault))?,
    };
    let graph = Setup::new(file.clone()).open()?.run;
    let mut sides = Sides::of([graph, process], bounds)?;
    match compare_by(&mut sides, Relation::Strong, Symmetry::Equivalence, bounds, &mut |_| Ok(())) {
        Verdict::Equivalent(_) => {}
        Verdict::Unknown(bound) => return Err(bound.into()),
        different @ Verdict::Different(_) => {
            let text = "Your graph is not strongly bisimilar to the process.";
            return Err(Miss(
                MarkStatus::Wrong,
                Remark::on(Grounds::Graph(Box::new(different)), text),
            ));
        }
    }
    if is_minimal && let Some(states) = bisimilar_states(&file)? {
        let [one, other] = states
            .map(|state| names.get_index(state).map_or(state.to_string(), |name| quoted(name)));
        return Err(Miss::wrong(format!(
            "Your graph is right, but it is not minimal: the states {one} and {other} are bisimilar."
        )));
    }
    Ok(Shares::right("Your graph is strongly bisimilar to the process."))
}

/// Two states of an `.aut` file that are bisimilar. Those that cannot be reached count too.
fn bisimilar_states(file: &Source) -> Result<Option<[usize; 2]>, Miss> {
    let net = aut::read(&file.text).map_err(|fault| file.locate(fault))?;
    let (mut labels, mut triples) = (IndexSet::default(), Vec::new());
    for transition in &net.transitions {
        let (label, _) = labels.insert_full(Label::read(&transition.label).observed().to_string());
        for (&(from, _), &(to, _)) in transition.pre.iter().zip(&transition.post) {
            triples.push((State::new(from), LabelId(label as u32), State::new(to)));
        }
    }
    let lts = Lts::from_triples(net.places.len(), triples, &Budget::default())?;
    let classes = Partition::of(&lts, Bisimilarity::Strong, &mut |_| Ok(()))?.classes();
    let mut seen = IndexSet::default();
    // Until a class comes again, each state has the position of its class.
    Ok(classes.iter().enumerate().find_map(|(state, class)| match seen.insert_full(class) {
        (earlier, false) => Some([earlier, state]),
        (_, true) => None,
    }))
}

/// The `.aut` file of some edges, and the name of each of its states.
fn as_aut(text: &str) -> Result<(Source, IndexSet<String>), Fault> {
    let (mut names, mut edges) = (IndexSet::default(), Vec::new());
    for line in Substring::lines(text).map(Substring::trimmed) {
        let plain =
            without_comment(line.text).replace(['–', '—', '−', '─'], "-").replace(['→', '⟶'], "->");
        for path in
            split_outside_strings(&plain, ';').map(str::trim).filter(|path| !path.is_empty())
        {
            read_path(path, &mut names, &mut edges).ok_or_else(|| {
                let help = "write one transition on each line, with one action, as in `s0 -a-> s1`";
                line.span().fault("this line is not a transition").help(help)
            })?;
        }
    }
    if names.is_empty() {
        return Err(Fault::general("this graph has no state"));
    }
    let has_tau = edges.iter().any(|(_, label, _)| label == "tau");
    let mut file = format!("des (0, {}, {})\n", edges.len(), names.len());
    for (from, label, to) in edges {
        let _ = writeln!(file, "({from}, \"{}\", {to})", aut::escaped(&label, has_tau));
    }
    Ok((Source::new("answer", &file), names))
}

/// A comment starts a line, or follows a blank. Inside brackets, `*` multiplies.
fn without_comment(line: &str) -> &str {
    let is_start = |&(at, _): &(usize, char)| {
        let (before, rest) = line.split_at(at);
        starts_comment(rest)
            && before.chars().next_back().is_none_or(char::is_whitespace)
            && before.matches('(').count() == before.matches(')').count()
    };
    outside_strings(line).find(is_start).map_or(line, |(at, _)| &line[..at])
}

/// `s0 -a-> s1`, and perhaps further steps from there. The initial state may also stand alone.
fn read_path(
    path: &str,
    names: &mut IndexSet<String>,
    edges: &mut Vec<(usize, String, usize)>,
) -> Option<()> {
    let mut parts = Vec::from_iter(path.trim_end_matches([',', '.']).split("->"));
    let last = parts.pop()?;
    if parts.is_empty() && (!names.is_empty() || last.contains(char::is_whitespace)) {
        return None;
    }
    let mut state = |name: &str| {
        // A term may name a state, however it is spaced. A comma would be part of another notation.
        let name = String::from_iter(name.split_whitespace());
        (!name.is_empty() && split_list(&name).len() == 1).then(|| names.insert_full(name).0)
    };
    let mut steps = Vec::new();
    for part in parts {
        let part = part.trim_end().trim_end_matches('-');
        let (from, action) = part.split_once(" -").or_else(|| part.split_once('-'))?;
        steps.push((state(from)?, label(action.trim_start_matches('-').trim())?));
    }
    let targets = Vec::from_iter(steps.iter().skip(1).map(|&(from, _)| from).chain([state(last)?]));
    edges.extend(steps.into_iter().zip(targets).map(|((from, label), to)| (from, label, to)));
    Some(())
}

/// An action in its one spelling. A synchronisation such as `tau(a)` is τ.
fn label(written: &str) -> Option<String> {
    let spelled = |name: &str| {
        let is_word =
            !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || ",\"()".contains(c));
        word::action(name).label().filter(|_| is_word)
    };
    if let Some((channel, sent)) =
        written.strip_suffix('>').and_then(|output| output.split_once('<'))
    {
        return canonical(&format!("{channel}({sent})"), spelled);
    }
    match written.split_once('(') {
        Some((name, _)) if word::is_tau(name) => Some("tau".to_owned()),
        Some(_) => canonical(written, spelled),
        None => spelled(written),
    }
}
