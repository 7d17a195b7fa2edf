//! The start of the unfolding of a place/transition net, written out as a net of its own.
//!
//! It has a place for each token and a transition for each event, so it is an unravel net. Unlike
//! the engine, it tells apart even the tokens that one event made in one place: two of three events
//! that compete for two tokens can happen, which no binary conflict could say. The construction is
//! the usual one, with the relation *co* kept for each token (Esparza, Römer and Vogler, 2002).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget};
use crate::base::source::Span;
use crate::engine::{NetMarking, Run};
use crate::net::{
    DrawnPlace, DrawnTransition, Explicit, Move, Net, Occurrences, PetriNet, Place, Purpose,
    Reversal, Spelling, Transition,
};

/// A few seconds' worth.
const WORK: usize = 500_000_000;

/// The events with fewer than `depth` causes in a row, as a run at its start; and whether the
/// unfolding has more.
pub fn unfolding(net: &Occurrences, depth: usize) -> Result<(Run, bool), Bound> {
    let mut prefix = UnfoldingPrefix {
        net,
        tokens: Vec::new(),
        by_place: FxHashMap::default(),
        events: Vec::new(),
        budget: Budget::of_steps(WORK),
    };
    // A transition without input takes a token from a place of its own.
    let ready = net.folded.transitions().filter_map(|origin| Some((net.own_place(origin)?, 1)));
    prefix.add_tokens(net.folded.initial.iter().copied().chain(ready), TokenSet::default())?;
    let initial = prefix.tokens.len();
    // Each round adds the events that take a token of the round before, so it is one cause deeper.
    let (mut old, mut rounds) = (0, 0);
    let is_cut = loop {
        let most = if rounds == depth { 1 } else { Limit::Unfolding.most() };
        let extensions = prefix.extensions(old, most)?;
        if extensions.is_empty() || rounds == depth {
            break !extensions.is_empty();
        }
        (old, rounds) = (prefix.tokens.len(), rounds + 1);
        for (origin, takes) in extensions {
            prefix.add_event(origin, takes)?;
        }
    };
    // No name is asked to be irreversible, so none can be unknown.
    let explicit =
        Explicit::completed(&prefix.drawn(initial), &Reversal::default()).unwrap_or_default();
    Ok((Run::new(Box::new(NetMarking::initial(explicit))), is_cut))
}

/// A set of tokens, one bit for each.
#[derive(Clone, Default)]
struct TokenSet {
    words: Vec<u64>,
}

impl TokenSet {
    fn insert(&mut self, token: usize) {
        self.words.resize(self.words.len().max(token / 64 + 1), 0);
        self.words[token / 64] |= 1 << (token % 64);
    }

    /// The token has been inserted.
    fn remove(&mut self, token: usize) {
        self.words[token / 64] &= !(1 << (token % 64));
    }

    fn contains(&self, token: usize) -> bool {
        self.words.get(token / 64).is_some_and(|word| word >> (token % 64) & 1 == 1)
    }

    fn intersection(self, other: Self) -> Self {
        let pairs = self.words.iter().zip(other.words);
        Self { words: pairs.map(|(word, other_word)| word & other_word).collect() }
    }
}

struct PrefixToken {
    place: Place,
    /// The tokens that can be there at the same time.
    concurrent: TokenSet,
}

struct PrefixEvent {
    /// The file's transition.
    origin: Transition,
    takes: Vec<usize>,
    gives: Vec<usize>,
}

/// Tokens and events are known by their positions, and each comes after its causes.
struct UnfoldingPrefix<'a> {
    net: &'a Occurrences,
    tokens: Vec<PrefixToken>,
    by_place: FxHashMap<Place, Vec<usize>>,
    events: Vec<PrefixEvent>,
    budget: Budget,
}

impl UnfoldingPrefix<'_> {
    /// New tokens, which are concurrent with each other and with `others`.
    fn add_tokens(
        &mut self,
        counts: impl Iterator<Item = (Place, u32)>,
        mut others: TokenSet,
    ) -> Result<Vec<usize>, Limit> {
        let first = self.tokens.len();
        for place in counts.flat_map(|(place, count)| std::iter::repeat_n(place, count as usize)) {
            Limit::Unfolding.check(self.tokens.len() + self.events.len() + 1)?;
            self.by_place.entry(place).or_default().push(self.tokens.len());
            self.tokens.push(PrefixToken { place, concurrent: TokenSet::default() });
        }
        let new = first..self.tokens.len();
        for old in (0..first).filter(|&old| others.contains(old)) {
            for token in new.clone() {
                self.tokens[old].concurrent.insert(token);
            }
        }
        for token in new.clone() {
            others.insert(token);
        }
        for token in new.clone() {
            self.tokens[token].concurrent = others.clone();
            self.tokens[token].concurrent.remove(token);
        }
        Ok(new.collect())
    }

    /// What an event gives is concurrent with whatever is so with all that it takes.
    fn add_event(&mut self, origin: Transition, takes: Vec<usize>) -> Result<(), Limit> {
        let sets = takes.iter().map(|&token| self.tokens[token].concurrent.clone());
        let others = sets.reduce(TokenSet::intersection);
        let gives =
            self.add_tokens(self.net.inputs(Move::reverse(origin)), others.unwrap_or_default())?;
        self.events.push(PrefixEvent { origin, takes, gives });
        Limit::Unfolding.check(self.tokens.len() + self.events.len())
    }

    /// Up to `most` of the events that take a token which is not among the `old` first ones.
    fn extensions(
        &mut self,
        old: usize,
        most: usize,
    ) -> Result<Vec<(Transition, Vec<usize>)>, Bound> {
        let (net, mut found) = (self.net, Vec::new());
        let fresh = FxHashSet::from_iter(self.tokens[old..].iter().map(|token| token.place));
        for origin in net.folded.transitions() {
            let inputs = Vec::from_iter(net.inputs(Move::forward(origin)));
            self.budget.spend(inputs.len())?;
            if inputs.iter().any(|(place, _)| fresh.contains(place)) {
                let sets = self.concurrent(&inputs, old, most - found.len())?;
                found.extend(sets.into_iter().map(|takes| (origin, takes)));
            }
        }
        Ok(found)
    }

    /// Up to `most` sets of concurrent tokens that fill `inputs` and are not all `old`, by
    /// backtracking. The tokens of one place are chosen in ascending order.
    fn concurrent(
        &mut self,
        inputs: &[(Place, u32)],
        old: usize,
        most: usize,
    ) -> Result<Vec<Vec<usize>>, Bound> {
        // For each token that is wanted: its candidates, and how many more are wanted of those.
        let mut slots = Vec::<(&[usize], usize)>::new();
        for (place, weight) in inputs {
            let candidates = self.by_place.get(place).map_or(&[][..], Vec::as_slice);
            if candidates.len() < *weight as usize {
                return Ok(Vec::new());
            }
            slots.extend((0..*weight as usize).rev().map(|more| (candidates, more)));
        }
        let mut found = Vec::new();
        // The token in each slot so far, and its position among the candidates.
        let (mut takes, mut ranks) = (Vec::new(), Vec::new());
        // The position to try in the next slot.
        let mut next = 0;
        while found.len() < most {
            self.budget.spend(1 + takes.len())?;
            match slots.get(takes.len()) {
                Some(&(candidates, more)) if next + more < candidates.len() => {
                    let token = candidates[next];
                    if takes.iter().all(|&other| self.tokens[token].concurrent.contains(other)) {
                        takes.push(token);
                        ranks.push(next);
                        next = if more > 0 { next + 1 } else { 0 };
                    } else {
                        next += 1;
                    }
                }
                slot => {
                    let is_new = slot.is_none() && takes.iter().any(|&token| token >= old);
                    if is_new {
                        found.push(takes.clone());
                    }
                    let Some(rank) = ranks.pop() else { break };
                    takes.pop();
                    next = rank + 1;
                }
            }
        }
        Ok(found)
    }

    /// Where the file's name would stand for several, each gets a number: `take#2`.
    fn drawn(self, initial: usize) -> PetriNet {
        let Self { net, tokens, events, .. } = self;
        let place_name = |place: Place| {
            let mut origins = net.folded.transitions();
            match origins.find(|&origin| net.own_place(origin) == Some(place)) {
                Some(source) => format!("{}.ready", net.full_name(source)),
                None => net.place_name(place, Spelling::Exact),
            }
        };
        let mut known = FxHashMap::default();
        let names = numbered(tokens.iter().map(|&PrefixToken { place, .. }| {
            known.entry(place).or_insert_with(|| place_name(place)).clone()
        }));
        let places = names.into_iter().enumerate().map(|(token, name)| DrawnPlace {
            name,
            tokens: u32::from(token < initial),
            purpose: Purpose::Own,
            at: None,
            span: Span::default(),
        });
        let names = numbered(events.iter().map(|event| net.full_name(event.origin)));
        let transitions =
            events.into_iter().zip(names).map(|(PrefixEvent { origin, takes, gives }, name)| {
                let [pre, post] =
                    [takes, gives].map(|side| side.into_iter().map(|token| (token, 1)).collect());
                DrawnTransition {
                    title: name.clone(),
                    name,
                    pre,
                    post,
                    at: None,
                    ..net.folded.drawn(origin).clone()
                }
            });
        PetriNet {
            places: places.collect(),
            transitions: transitions.collect(),
            ..PetriNet::default()
        }
    }
}

/// The names, with `#1`, `#2` and so on after each that comes more than once. Primes are added
/// where that is some other name.
fn numbered(names: impl Iterator<Item = String>) -> Vec<String> {
    let names = Vec::from_iter(names);
    let mut totals = FxHashMap::<&str, usize>::default();
    for name in &names {
        *totals.entry(name).or_default() += 1;
    }
    let mut ranks = FxHashMap::<&str, usize>::default();
    let mut taken = FxHashSet::from_iter(names.iter().cloned());
    let mut unique = Vec::new();
    for name in &names {
        if totals[name.as_str()] == 1 {
            unique.push(name.clone());
            continue;
        }
        let rank = ranks.entry(name).or_default();
        *rank += 1;
        let mut ranked = format!("{name}#{rank}");
        while !taken.insert(ranked.clone()) {
            ranked.push('\'');
        }
        unique.push(ranked);
    }
    unique
}
