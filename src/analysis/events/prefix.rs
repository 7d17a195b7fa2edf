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
    let (tokens, by_place, events) = Default::default();
    let mut prefix = UnfoldingPrefix { net, tokens, by_place, events, budget: Budget::of(WORK) };
    let own = net.folded.transitions().filter_map(|origin| Some((net.own_place(origin)?, 1)));
    prefix.add_tokens(net.folded.initial.iter().copied().chain(own), Vec::new())?;
    let (initial, mut old, mut rounds) = (prefix.tokens.len(), 0, 0);
    let is_cut = loop {
        let most = if rounds == depth { 1 } else { Limit::Unfolding.most() };
        let extensions = prefix.extensions(old, most)?;
        if extensions.is_empty() || rounds == depth {
            break !extensions.is_empty();
        }
        (old, rounds) = (prefix.tokens.len(), rounds + 1);
        extensions.into_iter().try_for_each(|(origin, takes)| prefix.add_event(origin, takes))?;
    };
    // No name is asked to be irreversible, so none can be unknown.
    let explicit =
        Explicit::completed(&prefix.drawn(initial), &Reversal::default()).unwrap_or_default();
    Ok((Run::new(Box::new(NetMarking::initial(explicit))), is_cut))
}

/// A set of tokens, one bit for each.
type TokenSet = Vec<u64>;

fn insert(set: &mut TokenSet, token: usize) {
    set.resize(set.len().max(token / 64 + 1), 0);
    set[token / 64] |= 1 << (token % 64);
}

fn contains(set: &TokenSet, token: usize) -> bool {
    set.get(token / 64).is_some_and(|word| word >> (token % 64) & 1 == 1)
}

struct UnfoldingPrefix<'a> {
    net: &'a Occurrences,
    /// The place of each token, and the tokens that can be there at the same time.
    tokens: Vec<(Place, TokenSet)>,
    by_place: FxHashMap<Place, Vec<usize>>,
    /// The file's transition, and the tokens that it takes and gives.
    events: Vec<(Transition, [Vec<usize>; 2])>,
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
            self.tokens.push((place, Vec::new()));
        }
        let new = first..self.tokens.len();
        for old in (0..first).filter(|&old| contains(&others, old)) {
            new.clone().for_each(|token| insert(&mut self.tokens[old].1, token));
        }
        new.clone().for_each(|token| insert(&mut others, token));
        for token in new.clone() {
            self.tokens[token].1.clone_from(&others);
            self.tokens[token].1[token / 64] &= !(1 << (token % 64));
        }
        Ok(new.collect())
    }

    /// What an event gives is concurrent with whatever is so with all that it takes.
    fn add_event(&mut self, origin: Transition, takes: Vec<usize>) -> Result<(), Limit> {
        let common =
            |one: TokenSet, other: TokenSet| one.iter().zip(other).map(|(a, b)| a & b).collect();
        let others = takes.iter().map(|&token| self.tokens[token].1.clone()).reduce(common);
        let gives =
            self.add_tokens(self.net.inputs(Move::reverse(origin)), others.unwrap_or_default())?;
        self.events.push((origin, [takes, gives]));
        Limit::Unfolding.check(self.tokens.len() + self.events.len())
    }

    /// Up to `most` of the events that take a token which is not among the `old` first ones.
    fn extensions(
        &mut self,
        old: usize,
        most: usize,
    ) -> Result<Vec<(Transition, Vec<usize>)>, Bound> {
        let (net, mut found) = (self.net, Vec::new());
        let fresh = FxHashSet::from_iter(self.tokens[old..].iter().map(|token| token.0));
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
        let (mut found, mut ranks, mut takes, mut next) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while found.len() < most {
            self.budget.spend(1 + takes.len())?;
            match slots.get(takes.len()) {
                Some(&(candidates, more)) if next + more < candidates.len() => {
                    let token = candidates[next];
                    if takes.iter().all(|&other| contains(&self.tokens[token].1, other)) {
                        takes.push(token);
                        ranks.push(next);
                        next = if more > 0 { next + 1 } else { 0 };
                    } else {
                        next += 1;
                    }
                }
                slot => {
                    let is_new = slot.is_none() && takes.iter().any(|&token| token >= old);
                    found.extend(is_new.then(|| takes.clone()));
                    let Some((rank, _)) = ranks.pop().zip(takes.pop()) else { break };
                    next = rank + 1;
                }
            }
        }
        Ok(found)
    }

    /// Where the file's name would stand for several, each gets a number: `take#2`.
    fn drawn(self, initial: usize) -> PetriNet {
        let Self { net, tokens, events, .. } = self;
        let place_name = |place: Place| match net
            .folded
            .transitions()
            .find(|&own| net.own_place(own) == Some(place))
        {
            Some(source) => format!("{}.ready", net.full_name(source)),
            None => net.place_name(place, Spelling::Exact),
        };
        let mut names = FxHashMap::default();
        let names = numbered(
            tokens
                .iter()
                .map(|own| names.entry(own.0).or_insert_with(|| place_name(own.0)).clone()),
        );
        let places = names.into_iter().enumerate().map(|(token, name)| DrawnPlace {
            name,
            tokens: u32::from(token < initial),
            purpose: Purpose::Own,
            at: None,
            span: Span::default(),
        });
        let names = numbered(events.iter().map(|own| net.full_name(own.0)));
        let transitions = events.into_iter().zip(names).map(|((origin, sides), name)| {
            let [pre, post] = sides.map(|side| side.into_iter().map(|token| (token, 1)).collect());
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

fn numbered(names: impl Iterator<Item = String>) -> Vec<String> {
    let names = Vec::from_iter(names);
    let mut counts = FxHashMap::<&str, [usize; 2]>::default();
    names.iter().for_each(|name| counts.entry(name).or_default()[0] += 1);
    let mut taken = FxHashSet::from_iter(names.iter().cloned());
    let mut unique = Vec::new();
    for name in &names {
        let [all, before] = counts.entry(name).or_default();
        *before += 1;
        let mut own = if *all == 1 { name.clone() } else { format!("{name}#{before}") };
        while *all > 1 && !taken.insert(own.clone()) {
            own.push('\'');
        }
        unique.push(own);
    }
    unique
}
