//! What the states of an exploration are called in a picture.
//!
//! A state is called by its term, and a marking by its keys; or else by a number, which a legend
//! explains. No name is empty, and no two are equal.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::analysis::space::{Exploration, Space};
use crate::base::search::{Bound, State};
use crate::base::text::{Named, head, when};
use crate::engine::{Marking, Run, TermMarking};
use crate::export::draw::Caption;
use crate::net::Transition;
use crate::rccs::{Keyed, KeyedAtom};
use crate::syntax::term::{History, Notation, Print, Token, Typeface, clipped, printed};

/// A term is cut after so many columns.
pub const LONGEST: usize = 160;

/// What stands in the states of a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateLabels {
    Terms,
    Numbers,
}

impl Named for StateLabels {
    const NAMES: &[(Self, &str)] = &[(Self::Terms, "terms"), (Self::Numbers, "numbers")];
}

impl StateLabels {
    /// Terms if the graph stays narrow with them: they are all short, or else few.
    pub fn suiting(terms: &[Caption]) -> Self {
        let widths = terms.iter().map(|term| term.text.width());
        let (longest, total) = (widths.clone().max().unwrap_or(0), widths.sum::<usize>());
        if longest <= 20 || (longest <= 50 && total <= 400) { Self::Terms } else { Self::Numbers }
    }
}

/// `captions`, with its number before each one that is empty or is shared with another state.
pub fn told_apart(letter: &str, mut captions: Vec<Caption>) -> Vec<Caption> {
    let mut counts = FxHashMap::<String, usize>::default();
    for caption in &captions {
        *counts.entry(caption.text.clone()).or_default() += 1;
    }
    for (number, caption) in captions.iter_mut().enumerate() {
        if caption.text.is_empty() || counts[&caption.text] > 1 {
            *caption = after_number(letter, number, std::mem::take(caption));
        }
    }
    captions
}

/// `M₃: a[1]`.
pub fn after_number(letter: &str, number: usize, rest: Caption) -> Caption {
    let colon = Caption::signs(when(!rest.text.is_empty(), ": "));
    Caption::joined([Caption::numbered(letter, number, Notation::Ascii), colon, rest])
}

/// The terms of `states`. If all that still run have one restriction around them, that comes apart.
pub fn of_states(space: &mut dyn Space, states: &[State]) -> (Vec<Caption>, Option<Caption>) {
    let running =
        Vec::from_iter(states.iter().copied().filter(|&state| !space.is_terminated(state)));
    let restriction = |state| {
        let space = &*space;
        printed(move |out| space.print_restriction(state, out))
    };
    let mut restrictions = running.iter().map(|&state| restriction(state).to_string());
    let first = restrictions.next().unwrap_or_default();
    let is_shared = restrictions.all(|other| other == first);
    let term = |&state: &State| {
        let has_brackets = !is_shared && !head(restriction(state), 1).is_empty();
        let whole = printed(|out| {
            out.signs(when(has_brackets, "("))?;
            space.print(state, LONGEST, out)?;
            if has_brackets {
                out.signs(")")?;
                restriction(state).print(out)?;
            }
            Ok(())
        });
        Caption::of(clipped(whole, Some(LONGEST)))
    };
    let mut shared = None;
    if is_shared && !first.is_empty() {
        shared = Some(Caption::of(clipped(restriction(running[0]), Some(LONGEST / 2))));
    }
    (states.iter().map(term).collect(), shared)
}

/// The keyed terms of `markings`; for a net from a file, the actions that are done. Keys count
/// along a shortest path. `run` stands where the exploration started.
pub fn of_markings(
    run: &Run,
    found: &mut Exploration,
    markings: &[State],
) -> Result<Vec<Caption>, Bound> {
    let mut captions = FxHashMap::default();
    found.tour(run, &markings.iter().copied().collect(), |stop| {
        let caption = match stop.game.term() {
            Some(marking) => keyed_term(run, marking, stop.path),
            None => done_actions(run, stop.game, stop.path),
        };
        captions.insert(stop.state, caption);
        Ok(())
    })?;
    Ok(markings.iter().map(|marking| captions.remove(marking).unwrap_or_default()).collect())
}

/// The key of the step with this number, from 0, after those of `run`.
fn later_key(run: &Run, step: usize) -> String {
    format!("[{}]", run.next_key().0 as usize + step)
}

/// `send[1] receive[2]`: the actions of `run`, and then those of `path`.
fn done_actions(run: &Run, game: &dyn Marking, path: &[Transition]) -> Caption {
    let done = printed(|out| {
        let given = run.done().map(|(key, transition)| (transition, run.shown(key)));
        let later = path.iter().enumerate().map(|(step, &fired)| (fired, later_key(run, step)));
        given.chain(later).enumerate().try_for_each(|(position, (transition, key))| {
            out.signs(when(position > 0, " "))?;
            out.put(Typeface::Name, &format!("{}{key}", game.net().label(transition)))
        })
    });
    Caption::of(clipped(done, Some(LONGEST)))
}

/// The term of `marking`, which `path` leads to from `run`.
fn keyed_term(run: &Run, marking: &TermMarking, path: &[Transition]) -> Caption {
    let net = &marking.net;
    let print = net.terms.print(Notation::Ascii);
    let key = |transition| match path.iter().position(|&fired| fired == transition) {
        Some(step) => Some(later_key(run, step)),
        None => run.key(transition).map(|key| run.shown(key)),
    };
    let keyed = Keyed { run, marking };
    let term = printed(|out| {
        keyed.tokens(History::Kept).try_for_each(|token| match token {
            Token::Atom(KeyedAtom::Action(prefix)) => {
                print.action(net.action(prefix)).print(out)?;
                let Some(done) = marking.performer(prefix) else { return Ok(()) };
                let Some(own) = key(done) else { return Ok(()) };
                out.signs("[")?;
                out.put(Typeface::Name, own.trim_matches(['[', ']']))?;
                let openers =
                    net.openers(done).iter().filter_map(|&opener| key(Transition::Solo(opener)));
                for (position, opener) in openers.enumerate() {
                    out.put(Typeface::Name, if position == 0 { " after " } else { "," })?;
                    out.put(Typeface::Name, opener.trim_matches(['[', ']']))?;
                }
                out.signs("]")
            }
            _ => keyed.text(token, Notation::Ascii).print(out),
        })
    });
    Caption::of(clipped(term, Some(LONGEST)))
}
