//! A short and exact name for a transition, relative to the actions that are done.
//!
//! Full names grow with the history, so a file of them would grow with its square.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::base::id::Id;
use crate::engine::{Key, Run, UnfoldedMarking};
use crate::net::{Batch, Direction, Move, Net, Node, Place, Transition};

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
    /// `[3]`: the event that has this key.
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
fn uncovered(run: &Run, after: Option<Key>) -> Option<impl Iterator<Item = Node>> {
    let net = &run.process()?.net;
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
        let of_prefix = |prefix: Node| {
            let prefix = run.process().map_or(prefix, |marking| marking.net.base(prefix));
            let guard = run.process().and_then(|marking| marking.net[prefix].guard);
            let after = guard.and_then(|guard| run.key_at(guard));
            let rank =
                uncovered(run, after).and_then(|mut all| all.position(|other| other == prefix));
            Self::Prefix { after, rank: rank.unwrap_or(prefix.index()) as u32 }
        };
        let mut addresses =
            Vec::from_iter(run.net().origin(step.transition).prefixes().map(of_prefix));
        let choice = run.process().and_then(|marking| marking.net.choice_of(step.transition));
        addresses.extend(choice.map(|number| Self::Choice(number as u32)));
        match (run.unfolded(), step.direction) {
            (Some(marking), Direction::Forward) if marking.individuals().is_some() => {
                addresses.extend(marking.taken(step).into_iter().map(|batch| Self::Tokens {
                    maker: batch.maker.and_then(|maker| run.key(maker)),
                    place: batch.place.number() as u32,
                    count: batch.count,
                }));
            }
            (Some(_), Direction::Reverse) => {
                addresses.extend(run.key(step.transition).map(Self::Done))
            }
            _ => {}
        }
        addresses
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
            Self::Done(key) => Self::Done(new(key)?),
            without_key => without_key,
        })
    }

    /// The inverse of [`Self::of`]. It costs as much as the prefixes that one action uncovered.
    pub fn resolve(addresses: &[Self], direction: Direction, run: &mut Run) -> Option<Transition> {
        let prefix = |address: Self| {
            let Self::Prefix { after, rank } = address else { return None };
            uncovered(run, after)?.nth(rank as usize)
        };
        match (run.process(), addresses) {
            (Some(_), &[only]) => prefix(only).map(Transition::Solo),
            (Some(_), &[input, Self::Choice(number)]) => {
                let input = prefix(input)?;
                run.game_mut().process_mut()?.net.receiving(input, number as usize)
            }
            (Some(marking), &[left, right]) => {
                marking.net.parallel_synchronisation(prefix(left)?, prefix(right)?)
            }
            (None, &[Self::Prefix { after: None, rank }, ref rest @ ..]) => {
                let wanted = Transition::numbered(rank as usize);
                if let Some(marking) = run.unfolded() {
                    return event(run, marking, Move { transition: wanted, direction }, rest);
                }
                let is_enabled =
                    run.is_enabled(Move::forward(wanted)) || run.is_enabled(Move::reverse(wanted));
                let exists = is_enabled || run.key(wanted).is_some();
                (rest.is_empty() && exists).then_some(wanted)
            }
            _ => None,
        }
    }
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
