//! What is valid as it stands, but likely not what was meant.
//!
//! These are only ever notes: the model runs as it is written.

use crate::base::id::IndexMap;
use crate::base::source::{Fault, Span};
use crate::base::text::{listed, nearest, quoted};
use crate::syntax::term::{Action, Notation, Sort, TermId, Terms};

/// Notes on the process `root`. `place_of` says where an action was first written.
pub fn slips(terms: &Terms, root: TermId, place_of: impl Fn(Action) -> Option<Span>) -> Vec<Fault> {
    let Some(sort) = terms.sort(root) else { return Vec::new() };
    let fault = |action, message: String| {
        place_of(action).map_or(Fault::general(&message), |at| at.fault(&message))
    };
    let name = |action| quoted(&terms.print(Notation::Ascii).action(action).to_string());
    let mut notes = Vec::new();
    if let Some(&first) = sort.unpartnered.first() {
        let all = listed(sort.unpartnered.iter().map(|&action| name(action)), 4);
        let why = match sort.unpartnered.len() {
            1 => "is restricted and has no co-action to synchronise with, so it",
            _ => "are restricted and have no co-actions to synchronise with, so they",
        };
        let note = fault(first, format!("{all} {why} can never fire"));
        notes.push(match misspelt_partner(terms, &sort, first) {
            Some(other) => note.help(format!(
                "should it synchronise with {}? Then spell the two names the same",
                name(other)
            )),
            None => note,
        });
    }
    if let Some((primed, plain)) = prime_for_bar(terms, &sort) {
        let output = plain.complement().map(name).unwrap_or_default();
        let (written, plain) = (name(primed), name(plain));
        let note = format!(
            "{written} is not {output}: it is a different channel, so it cannot synchronise with \
             {plain}"
        );
        notes.push(fault(primed, note).help("for a co-action, put the quote before the name"));
    }
    // Where a partner is missing, the first note has given this advice.
    if sort.unpartnered.is_empty()
        && let Some((visible, hidden)) = capitals_differ(terms, &sort)
    {
        let (written, meant) = (name(visible), name(hidden));
        let note = format!("{written} is not restricted, but {meant} is. Did you mean {meant}?");
        notes.push(fault(visible, note).help("capital and small letters make different names"));
    }
    notes
}

/// A visible action and a restricted one, whose names differ only in their capitals.
fn capitals_differ(terms: &Terms, sort: &Sort) -> Option<(Action, Action)> {
    let in_lower_case = |action: Action| {
        let name = terms.channels[action.channel()?].to_lowercase();
        Some((matches!(action, Action::Out(_)), name))
    };
    let hidden = sort.hidden.iter().filter_map(|&action| Some((in_lower_case(action)?, action)));
    let hidden = IndexMap::from_iter(hidden);
    sort.visible
        .iter()
        .filter(|&action| !sort.hidden.contains(action))
        .find_map(|&visible| Some((visible, *hidden.get(&in_lower_case(visible)?)?)))
}

/// An action in the other direction, on a channel whose name is nearly that of `action`.
fn misspelt_partner(terms: &Terms, sort: &Sort, action: Action) -> Option<Action> {
    let is_output = |action: Action| matches!(action, Action::Out(_));
    let name = |action: Action| Some(&terms.channels[action.channel()?]);
    let others = sort.unpartnered.iter().chain(&sort.visible).copied();
    let mut others = others.filter(|&other| {
        is_output(other) != is_output(action) && other.channel() != action.channel()
    });
    let near = nearest(name(action)?, others.clone().filter_map(name))?;
    others.find(|&other| name(other) == Some(near))
}

/// `a'` and `a`, where nothing sends on either. Some books write the bar as a prime.
fn prime_for_bar(terms: &Terms, sort: &Sort) -> Option<(Action, Action)> {
    let has = |action: Action| sort.visible.contains(&action) || sort.hidden.contains(&action);
    sort.visible.iter().chain(&sort.hidden).find_map(|&action| {
        let Action::In(primed) = action else { return None };
        let plain = terms.channels.find(terms.channels[primed].strip_suffix('\'')?)?;
        let is_sent = has(Action::Out(primed)) || has(Action::Out(plain));
        (has(Action::In(plain)) && !is_sent).then_some((action, Action::In(plain)))
    })
}
