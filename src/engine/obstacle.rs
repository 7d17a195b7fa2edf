//! Why something cannot happen, in the words that the screen and the commands share.

use super::{Deed, Marking, Run, TokenGame};
use crate::limit::Limit;
use crate::net::{Direction, Kind, Label, Move, Node, Place, Spelling, Transition};
use crate::syntax::Notation;
use crate::text::{head, listed};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// These consequences are still done.
    Consequences(Vec<Transition>),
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
    Unmarked(Place),
    NothingToRedo,
    Limit(Limit),
}

impl From<Limit> for Obstacle {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Why no transition is enabled forward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standstill {
    Finished,
    /// The prefixes at these places wait for a partner, or in a file's net, the tokens there for
    /// other tokens. There may be none, if the marking is only not the one that the file calls final.
    Stuck(Vec<Place>),
}

impl Standstill {
    pub fn of(game: &dyn TokenGame) -> Option<Self> {
        game.enabled(Direction::Forward).is_empty().then(|| game.standstill())
    }
}

impl Marking {
    /// The prefixes that lost a choice to the last action of a running thread.
    pub fn just_lost(&self) -> impl Iterator<Item = Node> {
        let mut seen = rustc_hash::FxHashSet::default();
        let last_actions = self.threads().filter_map(|thread| self.net[thread].guard);
        let choices = last_actions.flat_map(|prefix| self.net.choices(prefix));
        let choices = choices.filter(move |&(sum, _)| seen.insert(sum));
        choices.flat_map(|(sum, summand)| self.net.rivals(sum, summand))
    }

    /// Every prefix that lost a choice, the latest unfolded first.
    pub(super) fn all_lost(&self) -> impl Iterator<Item = Node> {
        let prefixes =
            self.net.nodes().rev().filter(|&n| matches!(self.net[n].kind, Kind::Prefix(_)));
        prefixes.filter(|&prefix| self.lost(prefix).is_some())
    }

    /// Why a prefix cannot fire alone.
    pub fn obstacle(&self, prefix: Node) -> Obstacle {
        let guards = std::iter::successors(Some(prefix), |&node| self.net[node].guard);
        let unperformed = guards.take_while(|&node| self.performer(node).is_none()).last();
        let Some(first) = unperformed else {
            return self.performer(prefix).map_or(Obstacle::NotDone, Obstacle::AlreadyDone);
        };
        let winner = self.lost(first).and_then(|chosen| {
            self.net.first_prefixes(chosen).find_map(|rival| self.performer(rival))
        });
        match winner {
            Some(winner) => Obstacle::LostChoice(winner),
            None if first != prefix => Obstacle::Guarded(first),
            None if self.can_perform(prefix) => Obstacle::NotAlone,
            None => Obstacle::NoPartner,
        }
    }
}

impl Run {
    /// Why `step` is not enabled.
    pub fn obstacle(&self, step: Move) -> Obstacle {
        let Move { transition, direction } = step;
        let unmarked = || {
            let place = self.net().takes(step).find(|&place| self.game().tokens(place) == 0);
            place.map_or(Obstacle::NotDone, Obstacle::Unmarked)
        };
        match (direction, self.key(transition), self.process()) {
            (Direction::Reverse, None, _) => Obstacle::NotDone,
            (Direction::Reverse, Some(_), _) => self.commitment(transition).unwrap_or_else(|| {
                let mut consequences = self.game().consequences(transition);
                consequences.sort_by_cached_key(|&done| std::cmp::Reverse(self.key(done)));
                if consequences.is_empty() {
                    unmarked()
                } else {
                    Obstacle::Consequences(consequences)
                }
            }),
            (Direction::Forward, Some(_), _) => Obstacle::AlreadyDone(transition),
            (Direction::Forward, None, Some(marking)) => {
                let unready = transition.prefixes().find(|&prefix| !marking.is_ready(prefix));
                marking.obstacle(unready.unwrap_or(transition.first()))
            }
            (Direction::Forward, None, None) => unmarked(),
        }
    }

    /// What irreversibility has against undoing a done action.
    pub(super) fn commitment(&self, transition: Transition) -> Option<Obstacle> {
        let committed = self.action(self.pinned_by(transition)?)?;
        Some(match self.net().is_reversible(transition) {
            true => Obstacle::Pinned(committed),
            false => Obstacle::Committed,
        })
    }

    pub fn standstill(&self) -> Option<Standstill> {
        Standstill::of(self.game())
    }

    pub fn words(&self, notation: Notation) -> Words<'_> {
        Words { run: self, notation }
    }
}

/// How people speak of the parts of a run.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    run: &'a Run,
    notation: Notation,
}

impl Words<'_> {
    const LONGEST: usize = 40;

    /// `b`, `τ(a)`.
    pub fn label(self, transition: Transition) -> String {
        head(self.run.net().label(transition).spelled(self.notation), Self::LONGEST)
    }

    /// The label, with the key if it is done: `τ(a) [1]`.
    pub fn action(self, transition: Transition) -> String {
        let key = self.run.key(transition).map(|key| format!(" {key}"));
        self.label(transition) + &key.unwrap_or_default()
    }

    /// What a prefix is called: by its label, or as written if it has none.
    pub fn prefix(self, prefix: Node) -> String {
        self.label(Transition::Solo(prefix))
    }

    /// The constant that a prefix belongs to.
    pub fn owner(self, node: Node) -> Option<String> {
        let net = &self.run.process()?.net;
        Some(head(&net.terms.constants[net[node].owner?].name, Self::LONGEST))
    }

    /// Who takes part, by their constants, the sender first: `Phil1 → Fork1`.
    pub fn parties(self, transition: Transition) -> Option<String> {
        let net = &self.run.process()?.net;
        let mut prefixes: Vec<Node> = transition.prefixes().collect();
        prefixes.sort_by_key(|&prefix| matches!(net.label_of(net.action(prefix)), Label::In(_)));
        prefixes.iter().find(|&&prefix| net[prefix].owner.is_some())?;
        let party = |prefix| self.owner(prefix).unwrap_or_else(|| self.prefix(prefix));
        Some(
            Vec::from_iter(prefixes.into_iter().map(party)).join(self.notation.pick(" -> ", " → ")),
        )
    }

    pub fn obstacle(self, obstacle: &Obstacle) -> String {
        match obstacle {
            Obstacle::Consequences(consequences) => {
                format!("undo {} first", listed(consequences.iter().map(|&t| self.action(t)), 3))
            }
            Obstacle::Committed => "committed: it is irreversible".to_owned(),
            Obstacle::Pinned(by) => {
                format!("pinned by {}, which is irreversible", self.action(*by))
            }
            Obstacle::NotDone => "it has not happened".to_owned(),
            Obstacle::AlreadyDone(by) => format!("already done, as {}", self.action(*by)),
            Obstacle::Guarded(guard) => format!("{} must happen first", self.prefix(*guard)),
            Obstacle::LostChoice(winner) => format!("lost a choice to {}", self.action(*winner)),
            Obstacle::NoPartner => "no partner".to_owned(),
            Obstacle::NotAlone => "restricted: it can only synchronise".to_owned(),
            Obstacle::Unmarked(place) => {
                let spelling = Spelling::Within(Self::LONGEST, self.notation);
                format!("no token in {}", self.run.net().place_name(*place, spelling))
            }
            Obstacle::NothingToRedo => "nothing has been undone".to_owned(),
            Obstacle::Limit(limit) => limit.to_string(),
        }
    }

    /// A whole sentence: what was tried, and what is in its way.
    pub fn refusal(self, deed: Deed, obstacle: &Obstacle) -> String {
        let attempt = match deed {
            Deed::Fire(step) if step.direction == Direction::Forward => {
                format!("fire {}", self.label(step.transition))
            }
            Deed::Fire(step) => format!("undo {}", self.action(step.transition)),
            Deed::Rollback(transition) => format!("roll back {}", self.action(transition)),
            Deed::Redo => "redo".to_owned(),
            Deed::Reset => "reset".to_owned(),
        };
        format!("Cannot {attempt}: {}.", self.obstacle(obstacle))
    }

    pub fn standstill(self, standstill: &Standstill) -> String {
        self.standstill_of(standstill, 8)
    }

    /// Names at most so many of those who wait.
    pub fn standstill_of(self, standstill: &Standstill, most: usize) -> String {
        let waiting = match standstill {
            Standstill::Finished => return "Finished: nothing is left to run.".to_owned(),
            Standstill::Stuck(waiting) => waiting,
        };
        if self.run.process().is_none() {
            let spelling = Spelling::Within(Self::LONGEST, self.notation);
            let places = listed(
                waiting.iter().map(|&place| self.run.net().place_name(place, spelling)),
                most,
            );
            return match waiting.len() {
                0 => "Stuck: nothing can fire, and the file does not name this marking as final."
                    .to_owned(),
                1 => format!("Stuck: the token in {places} cannot move."),
                _ => format!("Stuck: the tokens in {places} cannot move."),
            };
        }
        let who = waiting.iter().map(|place| place.node()).map(|prefix| {
            crate::text::display(move |f| match self.owner(prefix) {
                Some(owner) => write!(f, "{} in {owner}", self.prefix(prefix)),
                None => f.write_str(&self.prefix(prefix)),
            })
        });
        let verb = if waiting.len() == 1 { "waits" } else { "wait" };
        format!("Stuck: {} {verb} without a partner.", listed(who, most))
    }
}
