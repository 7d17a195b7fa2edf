//! A short and exact name for a transition, relative to the actions that are done.
//!
//! Full names grow with the history, so a file of them would grow with its square.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::base::id::{Id, IndexSet};
use crate::engine::{Key, ModelKind, Run, TermMarking, UnfoldedMarking};
use crate::net::{Batch, Direction, Move, Net, Node, Place, Transition, Unfolding, Way};
use crate::syntax::term::Value;

/// Ranks count from 0 here, and from 1 in a file. The key 0 stands for the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    /// `3.2`: the second of the prefixes that action 3 uncovered. In a net, `0.2` is the second
    /// transition of the file.
    Prefix { after: Option<Key>, rank: u32 },
    /// `3:2*4`: four of the tokens that action 3 put on the second place of the file.
    Tokens { maker: Option<Key>, place: u32, count: u32 },
    /// `=2`: the second of the values that the open input before it can take.
    Choice(u32),
    /// `3/2`: the second of the channels that action 3 opened. An input may take it.
    Opened { by: Key, position: u32 },
    /// `[3]`: the event that has this key. In a term, it is an opener that the step reads.
    Done(Key),
}

impl Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let number = |key: Option<Key>| key.map_or(0, |key| key.0);
        match *self {
            Self::Prefix { after, rank } => write!(f, "{}.{}", number(after), rank + 1),
            Self::Tokens { maker, place, count } => {
                write!(f, "{}:{}", number(maker), place + 1)?;
                if count == 1 { Ok(()) } else { write!(f, "*{count}") }
            }
            Self::Choice(number) => write!(f, "={}", number + 1),
            Self::Opened { by, position } => write!(f, "{}/{}", by.0, position + 1),
            Self::Done(key) => write!(f, "[{}]", key.0),
        }
    }
}

impl FromStr for Address {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let number = |text: &str| text.parse::<u32>().map_err(drop);
        let key = |text| number(text).map(|key| (key > 0).then_some(Key(key)));
        let position = |text| number(text)?.checked_sub(1).ok_or(());
        if let Some(done) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            return key(done)?.map(Self::Done).ok_or(());
        } else if let Some(number) = text.strip_prefix('=') {
            return position(number).map(Self::Choice);
        } else if let Some((by, opened)) = text.split_once('/') {
            return Ok(Self::Opened { by: key(by)?.ok_or(())?, position: position(opened)? });
        } else if let Some((after, rank)) = text.split_once('.') {
            return Ok(Self::Prefix { after: key(after)?, rank: position(rank)? });
        }
        let (maker, rest) = text.split_once(':').ok_or(())?;
        let (place, count) = rest.split_once('*').unwrap_or((rest, "1"));
        Ok(Self::Tokens {
            maker: key(maker)?,
            place: position(place)?,
            count: position(count)? + 1,
        })
    }
}

/// The prefixes that an action uncovered, in the term's order.
fn uncovered(run: &Run, net: &Unfolding, after: Option<Key>) -> Option<impl Iterator<Item = Node>> {
    let regions = match after {
        None => vec![net.root()],
        Some(key) => {
            run.action(key)?.prefixes().filter_map(|prefix| net[prefix].continuation).collect()
        }
    };
    Some(regions.into_iter().flat_map(|region| net.first_prefixes(region)))
}

impl Address {
    /// One for each prefix of `step`. In a net that is run as its unfolding, the file's transition
    /// is followed by the tokens that it takes, or for an undo by its key.
    pub fn of(run: &Run, step: Move) -> Vec<Self> {
        let origin = run.net().origin(step.transition);
        let in_file = Self::Prefix { after: None, rank: origin.number() as u32 };
        match run.game().kind() {
            ModelKind::Term(marking) => {
                let way = Self::of_way(run, marking, step.transition).unwrap_or_default();
                [Self::in_term(run, &marking.net, step.transition), way].concat()
            }
            ModelKind::UnravelNet(_) => vec![in_file],
            ModelKind::Unfolded(marking) => {
                [vec![in_file], Self::of_event(run, marking, step)].concat()
            }
        }
    }

    fn in_term(run: &Run, net: &Unfolding, transition: Transition) -> Vec<Self> {
        let of_prefix = |prefix: Node| {
            let prefix = net.base(prefix);
            let after = net[prefix].guard.and_then(|guard| run.key_at(guard));
            let rank = uncovered(run, net, after)
                .and_then(|mut all| all.position(|other| other == prefix));
            Self::Prefix { after, rank: rank.unwrap_or(prefix.index()) as u32 }
        };
        let mut addresses = Vec::from_iter(transition.prefixes().map(of_prefix));
        if let Some(number) = net.choice_of(transition) {
            addresses.push(Self::Choice(number as u32));
        }
        addresses
    }

    /// What tells a way from the others of its prefix: the opened channels that it takes, the openers that
    /// it reads, and the number of its values if the outside knew no other opened channel.
    fn of_way(run: &Run, marking: &TermMarking, transition: Transition) -> Option<Vec<Self>> {
        let net = &marking.net;
        let way = net.way(transition)?;
        let taken = IndexSet::from_iter(
            way.values.iter().filter(|value| value.is_fresh() && value.stand_in().is_none()),
        );
        let mut addresses = Vec::new();
        for &value in &taken {
            let channel = net.terms.channels.of_value(value)?;
            let (by, opener) = marking
                .openers
                .of(channel)
                .filter_map(|opener| Some((run.key_at(opener)?, opener)))
                .min()?;
            let position =
                net.opens(Transition::Solo(opener)).iter().position(|&other| other == channel)?
                    as u32;
            addresses.push(Self::Opened { by, position });
        }
        for &opener in &way.openers {
            addresses.push(Self::Done(run.key_at(opener)?));
        }
        let tuples = tuples(net, net.base(transition.first()), taken.into_iter().cloned())?;
        let is_same = |one: &Value, other: &Value| {
            one == other || one.stand_in().is_some_and(|new| other.stand_in() == Some(new))
        };
        let number = tuples.iter().position(|tuple| {
            tuple.iter().zip(&way.values).all(|(one, other)| is_same(one, other))
        })?;
        addresses.push(Self::Choice(number as u32));
        Some(addresses)
    }

    /// What tells an event from the others of its transition. [`event`] is the inverse.
    fn of_event(run: &Run, marking: &UnfoldedMarking, step: Move) -> Vec<Self> {
        let of_batch = |batch: Batch| Self::Tokens {
            maker: batch.maker.and_then(|maker| run.key(maker)),
            place: batch.place.number() as u32,
            count: batch.count,
        };
        match step.direction {
            Direction::Forward if marking.individuals().is_none() => Vec::new(),
            Direction::Forward => marking.taken(step).into_iter().map(of_batch).collect(),
            Direction::Reverse => Vec::from_iter(run.key(step.transition).map(Self::Done)),
        }
    }

    /// The same address in a run that has other keys.
    pub fn rekeyed(self, new: impl Fn(Key) -> Option<Key>) -> Option<Self> {
        Some(match self {
            Self::Prefix { after: Some(key), rank } => {
                Self::Prefix { after: Some(new(key)?), rank }
            }
            Self::Tokens { maker: Some(key), place, count } => {
                Self::Tokens { maker: Some(new(key)?), place, count }
            }
            Self::Opened { by, position } => Self::Opened { by: new(by)?, position },
            Self::Done(key) => Self::Done(new(key)?),
            without_key => without_key,
        })
    }

    /// The inverse of [`Self::of`]. It costs as much as the prefixes that one action uncovered.
    pub fn resolve(addresses: &[Self], direction: Direction, run: &mut Run) -> Option<Transition> {
        let [Self::Prefix { after, rank }, ref rest @ ..] = *addresses else { return None };
        let in_file = Transition::numbered(rank as usize);
        match run.game().kind() {
            ModelKind::Term(marking) => {
                let prefix = |after, rank| uncovered(run, &marking.net, after)?.nth(rank as usize);
                let first = prefix(after, rank)?;
                match *rest {
                    [] => Some(Transition::Solo(first)),
                    [ref named @ .., Self::Choice(number)] if marking.net.has_ways(first) => {
                        let way = way(run, &marking.net, first, named, number as usize)?;
                        run.game_mut().term_mut()?.net.alone(first, &way)
                    }
                    [Self::Choice(number)] => {
                        run.game_mut().term_mut()?.net.receiving(first, number as usize)
                    }
                    [Self::Prefix { after, rank }] => {
                        marking.net.parallel_synchronisation(first, prefix(after, rank)?)
                    }
                    _ => None,
                }
            }
            ModelKind::UnravelNet(_) | ModelKind::Unfolded(_) if after.is_some() => None,
            ModelKind::UnravelNet(_) => {
                let exists = run.is_enabled(Move::forward(in_file))
                    || run.is_enabled(Move::reverse(in_file))
                    || run.key(in_file).is_some();
                (rest.is_empty() && exists).then_some(in_file)
            }
            ModelKind::Unfolded(marking) => {
                event(run, marking, Move { transition: in_file, direction }, rest)
            }
        }
    }
}

/// What `prefix` can take, if the outside knows the free channels and those that are `opened`.
fn tuples(
    net: &Unfolding,
    prefix: Node,
    opened: impl Iterator<Item = Value>,
) -> Option<Vec<Vec<Value>>> {
    let known = Vec::from_iter(net.openings.free.iter().cloned().chain(opened));
    net.terms.choices(net.action(prefix)).ok()?.all(&known, 0).ok()
}

/// The inverse of [`Address::of_way`].
fn way(
    run: &Run,
    net: &Unfolding,
    prefix: Node,
    addresses: &[Address],
    number: usize,
) -> Option<Way> {
    let (mut opened, mut openers) = (Vec::new(), Vec::new());
    for &address in addresses {
        match address {
            Address::Opened { by, position } => {
                opened.push(
                    net.terms
                        .channels
                        .as_value(*net.opens(run.action(by)?).get(position as usize)?)?,
                );
            }
            Address::Done(key) => openers.push(run.action(key)?.first()),
            _ => return None,
        }
    }
    Some(Way { values: tuples(net, prefix, opened.into_iter())?.into_iter().nth(number)?, openers })
}

/// The event of a move of the file's net that `addresses` pick out. None are needed if it has only
/// one.
fn event(
    run: &Run,
    marking: &UnfoldedMarking,
    step: Move,
    addresses: &[Address],
) -> Option<Transition> {
    if step.transition.number() >= marking.net.folded.transition_count() {
        return None;
    }
    let batch = |&address: &Address| {
        let Address::Tokens { maker, place, count } = address else { return None };
        let maker = match maker {
            Some(key) => Some(run.action(key)?),
            None => None,
        };
        Some(Batch { place: Place::numbered(place as usize), maker, count })
    };
    match *addresses {
        [] => match marking.ways(step, 2)[..] {
            [only] => Some(only),
            _ => None,
        },
        [Address::Done(key)] => {
            run.action(key).filter(|&done| marking.net.origin(done) == step.transition)
        }
        _ => marking.taking(step.transition, addresses.iter().map(batch).collect::<Option<_>>()?),
    }
}
