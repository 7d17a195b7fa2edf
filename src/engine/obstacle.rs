//! Why a transition cannot fire.
//!
//! An obstacle only explains. Whether a transition is enabled is for the marking alone to say.

use rustc_hash::FxHashSet;

use super::term_marking::TermMarking;
use crate::base::halt::Halt;
use crate::net::{Node, Operator, Place, Transition};
use crate::syntax::term::{Action, Channel};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// These consequences are still done.
    Consequences(Vec<Transition>),
    /// The same, where each needs a channel that this opener has opened.
    Readers {
        opener: Transition,
        readers: Vec<Transition>,
    },
    /// It has no reversing transition.
    Committed,
    /// This consequence has none.
    Pinned(Transition),
    NotDone,
    AlreadyDone(Transition),
    /// It stands under this prefix, which has not been performed.
    Guarded(Node),
    LostChoice(Transition),
    /// It is restricted, and nothing is ready to synchronise with it.
    NoPartner,
    /// It is restricted, so it can only synchronise.
    NotAlone,
    /// It needs this private channel opened. If a prefix is known that could do so, that is the opener.
    Unopened {
        channel: Channel,
        opener: Option<Node>,
    },
    /// This place has too few tokens.
    Unmarked(Place),
    /// It is an open input, and has been given no value.
    NeedsValue(Node),
    NothingToRedo,
    Halt(Halt),
}

impl From<Halt> for Obstacle {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl TermMarking {
    /// The prefixes that lost a choice to the last action of a running thread.
    pub fn just_lost(&self) -> impl Iterator<Item = Node> {
        let mut seen = FxHashSet::default();
        let last_actions = self.threads().filter_map(|thread| self.net[thread].guard);
        let choices = last_actions.flat_map(|prefix| self.net.choices(prefix));
        let choices = choices.filter(move |&(sum, _)| seen.insert(sum));
        choices.flat_map(|(sum, summand)| self.net.rivals(sum, summand))
    }

    /// Every prefix that lost a choice, the latest unfolded first.
    pub fn all_lost(&self) -> impl Iterator<Item = Node> {
        let is_prefix = |&node: &Node| matches!(self.net[node].kind, Operator::Prefix(_));
        self.net.nodes().rev().filter(is_prefix).filter(|&prefix| self.lost(prefix).is_some())
    }

    /// Why a prefix cannot fire alone. The reason lies at the first prefix on the way down to it
    /// that has not been performed.
    pub fn obstacle(&self, prefix: Node) -> Obstacle {
        let guards = std::iter::successors(Some(prefix), |&node| self.net[node].guard);
        let unperformed = guards.take_while(|&node| self.performer(node).is_none()).last();
        let Some(first) = unperformed else {
            return self.performer(prefix).map_or(Obstacle::NotDone, Obstacle::AlreadyDone);
        };
        let winner = self.performer(self.net.base(first)).or_else(|| {
            self.net.first_prefixes(self.lost(first)?).find_map(|rival| self.performer(rival))
        });
        match winner {
            Some(winner) => Obstacle::LostChoice(winner),
            None if first != prefix => Obstacle::Guarded(first),
            None => self.unopened(prefix).unwrap_or_else(|| {
                if self.can_perform(prefix) { Obstacle::NotAlone } else { Obstacle::NoPartner }
            }),
        }
    }

    /// The opener is looked for among the first ready prefixes.
    fn unopened(&self, prefix: Node) -> Option<Obstacle> {
        const SEARCHED: usize = 64;
        let net = &self.net;
        let channel = net
            .needed(prefix, &[])
            .into_iter()
            .find(|&channel| !self.openers.is_opened(channel))?;
        let value = net.terms.channels.as_value(channel)?;
        let opens = |&other: &Node| {
            matches!(net.seen(other), Some(Action::Out(_)))
                && net.values(other).is_some_and(|values| values.contains(&value))
                && net.needed(other, &[]).into_iter().all(|needed| self.openers.is_opened(needed))
        };
        Some(Obstacle::Unopened { channel, opener: self.ready().take(SEARCHED).find(opens) })
    }
}
