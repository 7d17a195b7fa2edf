//! The games of history-preserving and forward-reverse bisimilarity.
//!
//! A position matches the events done on the left with those done on the right. It is *torn* if the
//! two causal orders differ. The rules of hp forbid that; under fr it is merely lost, to undoing.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Ply, Position};
use super::relation::{Bounds, Relation};
use crate::configuration::{EventId, Events};
use crate::engine::{Operation, Run};
use crate::id::IndexSet;
use crate::net::{Direction, Move, Spelling};
use crate::search::{Bound, Fuel, Rows, Watch};
use crate::term::{Notation, Side};

/// Ascending by the left event.
type Matching = Vec<[EventId; 2]>;

pub struct CausalArena {
    sides: [Events; 2],
    relation: Relation,
    /// How far ahead to look, if neither net is finite.
    depth: Option<usize>,
    labels: IndexSet<String>,
    letters: [Vec<u32>; 2],
    matchings: Rows<u32>,
    /// The positions that the defender is known to lose: to which attack, and in how many rounds.
    lost: FxHashMap<Position, (Ply, u32)>,
    doubt: Option<Bound>,
    work: usize,
    fuel: Fuel,
}

impl CausalArena {
    pub fn new(runs: &[Run; 2], relation: Relation, bounds: Bounds) -> Self {
        let depth = runs.iter().all(|run| !run.game().is_finite()).then_some(bounds.depth);
        let mut matchings = Rows::default();
        let _ = matchings.intern(&[]);
        Self {
            sides: runs.each_ref().map(Events::of),
            relation,
            depth,
            // On infinite nets, all the work there is would still give no verdict.
            work: if depth.is_some() {
                bounds.work.min(Bounds::GAME.work * 2)
            } else {
                bounds.work
            },
            labels: IndexSet::default(),
            letters: Default::default(),
            matchings,
            lost: FxHashMap::default(),
            doubt: None,
            fuel: Fuel::new(0),
        }
    }

    fn matching(&self, at: Position) -> Matching {
        self.matchings.get(at.0).as_chunks().0.to_vec()
    }

    fn position(&mut self, mut matching: Matching) -> Result<Position, Bound> {
        matching.sort_unstable();
        Ok((self.matchings.intern(matching.as_flattened())?, 0))
    }

    fn ply(&mut self, side: Side, direction: Direction, event: EventId) -> Ply {
        let (events, letters) = (&self.sides[side as usize], &mut self.letters[side as usize]);
        for unnamed in letters.len() as EventId..=event {
            let label = events.net().label(events.transition(unnamed)).observed().to_string();
            letters.push(self.labels.insert_full(label).0 as u32);
        }
        Ply { side, direction, letter: letters[event as usize], subject: event }
    }

    fn forward(&mut self, matching: &Matching, side: Side) -> Result<Vec<Ply>, Bound> {
        let mut configuration = Vec::from_iter(matching.iter().map(|pair| pair[side as usize]));
        configuration.sort_unstable();
        let enabled = self.sides[side as usize].enabled(&configuration)?.to_vec();
        Ok(enabled.into_iter().map(|event| self.ply(side, Direction::Forward, event)).collect())
    }

    /// The events of one side that nothing done depends on, the latest first.
    fn undoable(&self, matching: &Matching, side: Side) -> Vec<EventId> {
        let events = || matching.iter().rev().map(|pair| pair[side as usize]);
        let causes =
            IndexSet::from_iter(events().flat_map(|event| self.sides[side as usize].covers(event)));
        events().filter(|event| !causes.contains(event)).collect()
    }

    fn orders_differ(&self, matching: &Matching) -> bool {
        let matched = |event: &EventId| {
            Some(matching[matching.binary_search_by_key(event, |pair| pair[0]).ok()?][1])
        };
        matching.iter().any(|&[left, right]| {
            let (these, those) = (self.sides[0].covers(left), self.sides[1].covers(right));
            these.len() != those.len()
                || !these.iter().all(|cause| matched(cause).is_some_and(|m| those.contains(&m)))
        })
    }

    /// An undo that has no answer, or else one that leaves the position torn.
    fn exposing_undo(&mut self, matching: &Matching) -> Option<Ply> {
        let undoable = [Side::Left, Side::Right].map(|side| self.undoable(matching, side));
        let can = |pair: &[EventId; 2], side: Side| {
            undoable[side as usize].contains(&pair[side as usize])
        };
        let one_sided =
            matching.iter().find(|pair| can(pair, Side::Left) != can(pair, Side::Right));
        let pair = *one_sided.or_else(|| {
            let still_differ = |pair| {
                self.orders_differ(
                    &matching.iter().filter(|&other| other != pair).copied().collect(),
                )
            };
            matching.iter().find(|&pair| can(pair, Side::Left) && still_differ(pair))
        })?;
        let side = if can(&pair, Side::Left) { Side::Left } else { Side::Right };
        Some(self.ply(side, Direction::Reverse, pair[side as usize]))
    }

    /// Looks for a strategy of the defender's, by trusting one answer to each attack until it turns
    /// out to lose. No more than `horizon` events are matched. Says whether that cut anything off.
    fn solve(&mut self, root: Position, horizon: usize, watch: Watch) -> Result<bool, Bound> {
        let mut relying = FxHashMap::<Position, Vec<(Position, Ply)>>::default();
        let (mut obligations, mut fresh, mut is_cut) = (VecDeque::new(), Some(root), false);
        let mut partners = FxHashMap::<(Side, EventId), EventId>::default();
        relying.insert(root, Vec::new());
        while !self.lost.contains_key(&root) {
            if let Some(at) = fresh.take() {
                watch(relying.len())?;
                let is_far = self.matching(at).len() >= horizon;
                for attack in self.attacks(at)? {
                    let is_beyond = is_far && attack.direction == Direction::Forward;
                    is_cut |= is_beyond;
                    obligations.extend((!is_beyond).then_some((at, attack)));
                }
            }
            let Some((at, attack)) = obligations.pop_front() else { break };
            if self.lost.contains_key(&at) {
                continue;
            }
            let mut answers = self.answers(at, attack)?;
            self.fuel.burn((1 + answers.len()) * (16 + 4 * self.matchings.get(at.0).len()))?;
            let longest = answers.iter().filter_map(|(_, next)| Some(self.lost.get(next)?.1)).max();
            answers.retain(|(_, next)| {
                !self.lost.contains_key(next) && !self.orders_differ(&self.matching(*next))
            });
            // Keeping to the partners chosen before keeps the strategy small: n equal actions can
            // be matched in n! ways, and one of them is enough.
            let preference = |&&(answer, next): &&(Ply, Position)| {
                let partner = partners.get(&(answer.side, answer.subject));
                (partner != Some(&attack.subject), partner.is_some(), !relying.contains_key(&next))
            };
            match answers.iter().min_by_key(preference) {
                Some(&(answer, next)) => {
                    partners.entry((answer.side, answer.subject)).or_insert(attack.subject);
                    partners.entry((attack.side, attack.subject)).or_insert(answer.subject);
                    fresh = (!relying.contains_key(&next)).then_some(next);
                    relying.entry(next).or_default().push((at, attack));
                }
                None => {
                    self.lost.insert(at, (attack, longest.unwrap_or(0) + 1));
                    relying
                        .remove(&at)
                        .into_iter()
                        .flatten()
                        .rev()
                        .for_each(|obligation| obligations.push_front(obligation));
                }
            }
        }
        Ok(is_cut)
    }
}

impl Arena for CausalArena {
    fn start(&self) -> Position {
        (0, 0)
    }

    fn attacks(&mut self, at: Position) -> Result<Vec<Ply>, Bound> {
        let (matching, mut attacks) = (self.matching(at), Vec::new());
        for side in [Side::Left, Side::Right] {
            attacks.extend(self.forward(&matching, side)?);
            if self.relation == Relation::Fr {
                attacks.extend(
                    self.undoable(&matching, side)
                        .into_iter()
                        .map(|event| self.ply(side, Direction::Reverse, event)),
                );
            }
        }
        Ok(attacks)
    }

    fn answers(&mut self, at: Position, attack: Ply) -> Result<Vec<(Ply, Position)>, Bound> {
        let (mut matching, side) = (self.matching(at), attack.side.other());
        if attack.direction == Direction::Reverse {
            let undoable = self.undoable(&matching, side);
            let pair =
                matching.iter().position(|pair| pair[attack.side as usize] == attack.subject);
            let matched = pair
                .map(|pair| matching.remove(pair)[side as usize])
                .filter(|event| undoable.contains(event));
            let Some(event) = matched else { return Ok(Vec::new()) };
            return Ok(vec![(self.ply(side, Direction::Reverse, event), self.position(matching)?)]);
        }
        let alike = self
            .forward(&matching, side)?
            .into_iter()
            .filter(|answer| answer.letter == attack.letter);
        alike
            .map(|answer| {
                let pair = side.order(answer.subject, attack.subject).into();
                Ok((answer, self.position([&matching[..], &[pair]].concat())?))
            })
            .collect()
    }

    fn allows(&self, at: Position) -> bool {
        self.relation == Relation::Fr || !self.orders_differ(&self.matching(at))
    }

    fn winning(&mut self, at: Position, watch: Watch) -> Result<Option<(Ply, u32)>, Bound> {
        let matching = self.matching(at);
        if self.orders_differ(&matching) {
            return Ok(self.exposing_undo(&matching).map(|attack| (attack, 0)));
        }
        self.fuel = Fuel::new(self.work);
        self.doubt = self.depth.map(Bound::Depth);
        // Looking a little further each time finds a short win first.
        let (mut checked, farthest) = (0, self.depth.unwrap_or(usize::MAX));
        while checked < farthest && !self.lost.contains_key(&at) {
            let ahead = (checked + 1 + checked / 4).min(farthest);
            match self.solve(at, matching.len().saturating_add(ahead), watch) {
                Ok(true) => checked = ahead,
                // Nothing was cut off, so the strategy is whole.
                Ok(false) => {
                    self.doubt = None;
                    break;
                }
                Err(Bound::Work) => {
                    self.doubt = Some(self.depth.map_or(Bound::Work, |_| Bound::Depth(checked)));
                    break;
                }
                Err(bound) => return Err(bound),
            }
        }
        Ok(self.lost.get(&at).copied())
    }

    fn doubt(&self) -> Option<Bound> {
        self.doubt
    }

    fn label(&self, ply: Ply) -> &str {
        &self.labels[ply.letter as usize]
    }

    fn detail(&self, _: Position, ply: Ply, room: usize) -> String {
        let events = &self.sides[ply.side as usize];
        events.net().transition_name(
            events.transition(ply.subject),
            Spelling::Within(room, Notation::Unicode),
        )
    }

    /// The run has a net of its own, so the transition goes over by name.
    fn enact(&mut self, _: Position, ply: Ply, run: &mut Run) -> Option<()> {
        let events = &self.sides[ply.side as usize];
        let name = events.net().transition_name(events.transition(ply.subject), Spelling::Exact);
        let transition = run.game_mut().find(&name)?;
        run.perform(Operation::Fire(Move { transition, direction: ply.direction })).ok()
    }
}
