//! What the states of an exploration are called in a picture.
//!
//! A state is called by its term, and a marking by its keys. No name is empty, and no two are equal.

use rustc_hash::FxHashMap;

use crate::analysis::space::Exploration;
use crate::base::halt::broken;
use crate::base::id::Id;
use crate::base::search::{Bound, State};
use crate::base::text::{display, head, when};
use crate::engine::{Cursor, Ready, Run, TermMarking};
use crate::export::draw::Caption;
use crate::net::Transition;
use crate::rccs::{Keyed, KeyedAtom};
use crate::syntax::term::{Binding, History, Notation, Print, Token, Typeface, printed};

/// The most columns of a marking's name.
const LONGEST: usize = 44;

/// Each state by its number alone.
pub fn numbered(letter: &str, count: usize) -> Vec<Caption> {
    (0..count).map(|number| Caption::numbered(letter, number, Notation::Ascii)).collect()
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
fn after_number(letter: &str, number: usize, rest: Caption) -> Caption {
    let colon = Caption::of(printed(|out| out.signs(when(!rest.text.is_empty(), ": "))));
    let parts = [Caption::numbered(letter, number, Notation::Ascii), colon, rest];
    Caption {
        text: parts.iter().map(|part| part.text.as_str()).collect(),
        atoms: parts.into_iter().flat_map(|part| part.atoms).collect(),
    }
}

/// The keyed terms of `markings` if all are short, and else their numbers with their done actions.
/// Keys count along a shortest way. `run` stands where the exploration started. The game is
/// taken to each marking in turn, so each costs as much as its way is long.
pub fn of_markings(
    run: &Run,
    found: &mut Exploration,
    markings: &[State],
) -> Result<Vec<Caption>, Bound> {
    let mut cursor = Cursor::new(run.copy_of_game(), found.budget());
    // The transition by which each state was first reached.
    let mut arrivals = FxHashMap::<State, Transition>::default();
    // The terms are given up at the first that is too long.
    let mut terms = Vec::new();
    let mut lists = Vec::new();
    for (number, &marking) in markings.iter().enumerate() {
        let mut way = Vec::new();
        let mut from = State::new(0);
        for to in found.states_on_way(marking) {
            let transition = match arrivals.get(&to) {
                Some(&known) => known,
                None => {
                    cursor.go_to(&way)?;
                    let event = found.space.event(from, None, to)?;
                    let new = Ready::of(&*cursor.game).transition(&mut *cursor.game, event);
                    let new = new
                        .ok_or_else(|| broken("each move of a state is a transition of the net"))?;
                    *arrivals.entry(to).or_insert(new)
                }
            };
            way.push(transition);
            from = to;
        }
        cursor.go_to(&way)?;
        if terms.len() == number
            && let Some(marking) = cursor.game.term()
            && let Some(term) = keyed_term(run, marking, &way)
        {
            terms.push(term);
        }
        let done = display(|f| {
            let given = run.done().map(|(key, transition)| (transition, run.shown(key)));
            let later = way.iter().enumerate().map(|(step, &fired)| (fired, later_key(run, step)));
            given.chain(later).enumerate().try_for_each(|(position, (transition, key))| {
                let label = cursor.game.net().label(transition);
                write!(f, "{}{label}{key}", when(position > 0, " "))
            })
        });
        lists.push(after_number("M", number, Caption::verbatim(head(done, LONGEST))));
    }
    Ok(if terms.len() == markings.len() { told_apart("M", terms) } else { lists })
}

/// The key of the step with this number, from 0, after those of `run`.
fn later_key(run: &Run, step: usize) -> String {
    format!("[{}]", run.next_key().0 as usize + step)
}

/// The term of `marking`, which `way` leads to from `run`, if it is short.
fn keyed_term(run: &Run, marking: &TermMarking, way: &[Transition]) -> Option<Caption> {
    let net = &marking.net;
    let print = net.terms.print(Notation::Ascii);
    let key = |transition| match way.iter().position(|&fired| fired == transition) {
        Some(step) => Some(later_key(run, step)),
        None => run.key(transition).map(|key| run.shown(key)),
    };
    let keyed = Keyed { run, marking };
    let term = printed(|out| {
        keyed.tokens(History::Kept).try_for_each(|token| match token {
            Token::Sign(sign) => out.signs(sign),
            Token::Atom(KeyedAtom::Action(prefix)) => {
                print.action(net.action(prefix)).print(out)?;
                let Some(key) = marking.performer(prefix).and_then(key) else { return Ok(()) };
                out.signs("[")?;
                out.put(Typeface::Name, key.trim_matches(['[', ']']))?;
                out.signs("]")
            }
            Token::Atom(KeyedAtom::Folded(node)) => print.term(net[node].written).print(out),
            Token::Atom(KeyedAtom::Later(term)) => print.operand(term, Binding::Prefix).print(out),
            Token::Atom(KeyedAtom::Scope(scope)) => print.scope(scope).print(out),
        })
    });
    (!head(&term, LONGEST).contains('…')).then(|| Caption::of(term))
}
