//! The games of history-preserving and forward-reverse bisimilarity.
//!
//! A position matches the events done on the left with those done on the right. The defender must
//! keep the matching an isomorphism of the two causal orders. The rules of hp forbid any other
//! answer. Under fr it is allowed but loses, since some sequence of undos then has no answer.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Answer, Arena, GameRules, MovesByLabel, Ply, Win};
use super::local::Solution;
use super::past::MatchedKey;
use super::sides::Sides;
use super::threads::Summaries;
use crate::analysis::space::{StateText, retake};
use crate::base::halt::broken;
use crate::base::id::IndexSet;
use crate::base::limit::spelled;
use crate::base::search::{Bound, Bounds, LabelId, Lease, Rows, Watch, boxed, hashed, indexed};
use crate::base::text::quoted;
use crate::engine::Run;
use crate::engine::configuration::{Configurations, EventId};
use crate::net::{Direction, Move, Spelling};
use crate::rccs::Keyed;
use crate::syntax::logic::Relation;
use crate::syntax::term::{History, KeyName, Notation, Side};

/// Pairs of a left and a right event, ascending by the left.
type Matching = Vec<[EventId; 2]>;

/// The number of a matching. The one that the game starts from is 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MatchingId(u32);

/// How far the game on two infinite nets is played.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Horizon {
    /// Only so many actions ahead.
    Depth(usize),
    /// To its end, on summaries of the past. That serves hp, where both sides have finitely many
    /// states.
    Summarised,
}

pub struct CausalArena {
    sides: [Configurations; 2],
    relation: Relation,
    /// How far ahead to look, if neither net is finite.
    depth: Option<usize>,
    work: usize,
    labels: IndexSet<String>,
    /// The label of each event of each side, as far as they have been asked for.
    label_ids: [Vec<LabelId>; 2],
    matchings: Rows<u32>,
    /// The summaries, and the first matching that had each.
    summaries: Option<(Summaries, Vec<MatchingId>)>,
    canonical: FxHashMap<MatchingId, Option<MatchingId>>,
    solution: Solution<MatchingId, EventId>,
    doubt: Option<Bound>,
    /// The events that are matched at the start, and their keys.
    past: Vec<(KeyName, [EventId; 2])>,
    /// The moves forward of each side.
    recent: [MovesByLabel<MatchingId, EventId>; 2],
    label_bytes: usize,
    lease: Lease,
}

impl CausalArena {
    /// `horizon` counts only if neither net is finite.
    pub fn new(
        processes: &Sides,
        past: Vec<MatchedKey>,
        relation: Relation,
        horizon: Horizon,
        work: usize,
    ) -> Result<Self, Bound> {
        let (runs, budget) = (processes.runs(), processes.budget());
        let (depth, summaries, work) = match horizon {
            _ if runs.iter().any(|run| run.game().is_finite()) => (None, None, work),
            // All the work there is would seldom give a verdict.
            Horizon::Depth(depth) => {
                (Some(depth), None, work.min(budget.stretched(Bounds::GAME.work * 2)))
            }
            Horizon::Summarised => (None, Some((Summaries::of(runs, budget)?, Vec::new())), work),
        };
        let [(left, left_done), (right, right_done)] =
            runs.map(|run| Configurations::within(run, budget));
        let past = Vec::from_iter(
            past.into_iter().map(|(key, at)| (key, [left_done[at[0]], right_done[at[1]]])),
        );
        let start = past.iter().map(|&(_, pair)| pair).collect();
        let mut arena = Self {
            sides: [left, right],
            relation,
            depth,
            work,
            labels: IndexSet::default(),
            label_ids: [Vec::new(), Vec::new()],
            matchings: Rows::default(),
            summaries,
            canonical: FxHashMap::default(),
            solution: Solution::within(budget),
            doubt: None,
            past,
            recent: Default::default(),
            label_bytes: 0,
            lease: budget.lease(),
        };
        arena.position(start)?;
        Ok(arena)
    }

    fn matching(&self, at: MatchingId) -> Matching {
        self.matchings.get(at.0).as_chunks().0.iter().map(|pair| pair.map(EventId)).collect()
    }

    fn position(&mut self, mut matching: Matching) -> Result<MatchingId, Bound> {
        matching.sort_unstable();
        let row = Vec::from_iter(matching.as_flattened().iter().map(|event| event.0));
        let number = self.matchings.intern(&row)?;
        self.charge()?;
        Ok(MatchingId(number))
    }

    fn charge(&mut self) -> Result<(), Bound> {
        self.lease
            .cover(self.matchings.bytes() + hashed(12) * self.canonical.len() + self.label_bytes)
    }

    fn ply(&mut self, side: Side, direction: Direction, subject: EventId) -> Ply<EventId> {
        let (events, ids) = (&self.sides[side as usize], &mut self.label_ids[side as usize]);
        for unnamed in ids.len() as u32..=subject.0 {
            let label =
                events.net().label(events.transition(EventId(unnamed))).observed().to_string();
            let bytes = indexed(24) + boxed(label.len());
            let (number, is_new) = self.labels.insert_full(label);
            self.label_bytes += 8 + if is_new { bytes } else { 0 };
            ids.push(LabelId(number as u32));
        }
        Ply { side, direction, label: ids[subject.0 as usize], subject }
    }

    /// The moves of one side. Undos come with the latest of the left side first.
    fn moves(
        &mut self,
        matching: &Matching,
        side: Side,
        direction: Direction,
    ) -> Result<Vec<Ply<EventId>>, Bound> {
        let events = match direction {
            Direction::Forward => self.sides[side as usize]
                .forward(matching.iter().map(|pair| pair[side as usize]))?
                .to_vec(),
            Direction::Reverse => self.undoable(matching, side),
        };
        let ply = |event| {
            let ply = self.ply(side, direction, event);
            let own = &self.sides[side as usize];
            if own.net().shows_fresh(own.transition(event)) {
                return Err(Bound::Fresh(quoted(self.label(ply.label))));
            }
            self.charge().map(|()| ply)
        };
        events.into_iter().map(ply).collect()
    }

    fn undoable(&self, matching: &Matching, side: Side) -> Vec<EventId> {
        self.sides[side as usize].backward(matching.iter().rev().map(|pair| pair[side as usize]))
    }

    /// Two orders are the same exactly when matched events cover matched events.
    fn orders_differ(&self, matching: &Matching) -> bool {
        let matched = |event: &EventId| {
            let [_, right] =
                matching[matching.binary_search_by_key(event, |&[left, _]| left).ok()?];
            Some(right)
        };
        matching.iter().any(|&[left, right]| {
            let (these, those) = (self.sides[0].covers(left), self.sides[1].covers(right));
            these.len() != those.len()
                || !these
                    .iter()
                    .all(|cause| matched(cause).is_some_and(|twin| those.contains(&twin)))
        })
    }

    /// Where the orders differ: an undo that has no answer, or else one after which they still do.
    fn exposing_undo(&mut self, matching: &Matching) -> Option<Ply<EventId>> {
        let undoable = Side::BOTH.map(|side| self.undoable(matching, side));
        let can = |pair: &[EventId; 2], side: Side| {
            undoable[side as usize].contains(&pair[side as usize])
        };
        let without = |pair| matching.iter().filter(|&other| other != pair).copied().collect();
        let one_sided =
            matching.iter().find(|pair| can(pair, Side::Left) != can(pair, Side::Right));
        let keeps_flaw = |&pair: &_| can(pair, Side::Left) && self.orders_differ(&without(pair));
        let pair = *one_sided.or_else(|| matching.iter().find(keeps_flaw))?;
        let side = if can(&pair, Side::Left) { Side::Left } else { Side::Right };
        Some(self.ply(side, Direction::Reverse, pair[side as usize]))
    }

    /// How many positions the defender's strategy has.
    pub fn held(&self) -> usize {
        self.solution.held.len()
    }

    /// A side that leaves the defender of hp no choice that an undo could expose, so that fr holds
    /// too. The defender must have won on summaries, and so has been to every state of each side.
    pub fn plain_side(&mut self) -> Result<Option<Plainness>, Bound> {
        let held = Vec::from_iter(self.solution.held.iter().copied());
        let mut deterministic = None;
        for side in Side::BOTH {
            match self.plainness(side, &held)? {
                sequential @ Some(Plainness::Sequential(_)) => return Ok(sequential),
                other => deterministic = deterministic.or(other),
            }
        }
        Ok(deterministic)
    }

    /// Looks at each state of `side` once, in the first of the positions `held` that has it.
    fn plainness(&mut self, side: Side, held: &[MatchingId]) -> Result<Option<Plainness>, Bound> {
        let mut seen = FxHashSet::default();
        let (mut is_sequential, mut is_deterministic) = (true, true);
        for &at in held {
            let matching = &self.matching(at);
            let done = matching.iter().map(|pair| pair[side as usize]);
            let Some((summaries, _)) = &mut self.summaries else { return Ok(None) };
            let events = &mut self.sides[side as usize];
            if !seen.insert(summaries.threads(side, events, matching)?.state) {
                continue;
            }
            // Where a place has several tokens, one move on offer may stand for several events.
            let game = events.marking(BTreeSet::from_iter(done.clone()).into_iter())?;
            if game.drawn().is_some_and(|drawn| drawn.counts().any(|(_, count)| count > 1)) {
                return Ok(None);
            }
            let enabled = self.moves(matching, side, Direction::Forward)?;
            let labels = FxHashSet::from_iter(enabled.iter().map(|ply| ply.label));
            is_deterministic &= labels.len() == enabled.len();
            // Two events are concurrent if one is still enabled after the other.
            let events = FxHashSet::from_iter(enabled.iter().map(|ply| ply.subject));
            for first in &enabled {
                if !is_sequential {
                    break;
                }
                let later =
                    self.sides[side as usize].forward(done.clone().chain([first.subject]))?;
                is_sequential = !later.iter().any(|event| events.contains(event));
            }
        }
        Ok(if is_sequential {
            Some(Plainness::Sequential(side))
        } else if is_deterministic {
            Some(Plainness::Deterministic(side))
        } else {
            None
        })
    }

    /// The attack at `at` that does what the winning one does at its canonical position.
    fn attack_within(&mut self, at: MatchingId, rank: u32) -> Result<Option<Ply<EventId>>, Bound> {
        'attacks: for attack in self.attacks(at)? {
            for (_, next) in self.answers(at, attack)? {
                let Some(next) = self.canonical(next)? else { continue };
                if self.solution.lost.get(&next).is_none_or(|&(_, later)| later >= rank) {
                    continue 'attacks;
                }
            }
            return Ok(Some(attack));
        }
        Ok(None)
    }
}

/// Why hp gives fr.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plainness {
    /// It never has two concurrent events. So only the last can be undone, which returns to an
    /// earlier position.
    Sequential(Side),
    /// It never enables two transitions with one label. So its answers are forced, whatever the
    /// order of concurrent events, and any that can be undone might have come last.
    Deterministic(Side),
}

impl GameRules for CausalArena {
    type Position = MatchingId;
    type Subject = EventId;

    /// Each answer copies, sorts, hashes and checks the matching, and allocates a few times. A
    /// summary costs as much again, and a marking.
    fn weight(&self, at: MatchingId) -> usize {
        let matching = 16 + 8 * self.done(at);
        if self.summaries.is_some() { 200 + 2 * matching } else { matching }
    }

    fn done(&self, at: MatchingId) -> usize {
        self.matchings.get(at.0).len() / 2
    }

    fn canonical(&mut self, at: MatchingId) -> Result<Option<MatchingId>, Bound> {
        if let Some(&known) = self.canonical.get(&at) {
            return Ok(known);
        }
        let matching = self.matching(at);
        let first = match (self.orders_differ(&matching), &mut self.summaries) {
            (true, _) => None,
            (false, None) => Some(at),
            (false, Some((summaries, firsts))) => {
                let number = summaries.number(&mut self.sides, &matching)?;
                if number == firsts.len() {
                    firsts.push(at);
                }
                Some(firsts[number])
            }
        };
        Ok(*self.canonical.entry(at).or_insert(first))
    }

    fn attacks(&mut self, at: MatchingId) -> Result<Vec<Ply<EventId>>, Bound> {
        let matching = self.matching(at);
        let mut attacks = Vec::new();
        for side in Side::BOTH {
            attacks.extend(self.moves(&matching, side, Direction::Forward)?);
            if self.relation == Relation::Fr {
                attacks.extend(self.moves(&matching, side, Direction::Reverse)?);
            }
        }
        Ok(attacks)
    }

    /// A step forward adds a pair to the matching. An undo takes its pair out, and so has at most
    /// one answer.
    fn answers(
        &mut self,
        at: MatchingId,
        attack: Ply<EventId>,
    ) -> Result<Vec<Answer<Self>>, Bound> {
        let matching = self.matching(at);
        let side = attack.side.other();
        let mut answers = Vec::new();
        let candidates = if attack.direction == Direction::Reverse {
            self.moves(&matching, side, Direction::Reverse)?
        } else {
            if !self.recent[side as usize].are_at(at) {
                let moves = self.moves(&matching, side, Direction::Forward)?;
                self.recent[side as usize] = MovesByLabel::of(at, moves);
            }
            self.recent[side as usize].with(attack.label).to_vec()
        };
        for answer in candidates {
            let pair = side.order(answer.subject, attack.subject).into();
            let next = match attack.direction {
                Direction::Forward => [&matching[..], &[pair]].concat(),
                Direction::Reverse if matching.binary_search(&pair).is_ok() => {
                    matching.iter().copied().filter(|&other| other != pair).collect()
                }
                _ => continue,
            };
            answers.push((answer, self.position(next)?));
        }
        Ok(answers)
    }
}

impl Arena for CausalArena {
    fn relation(&self) -> Relation {
        self.relation
    }

    fn start(&self) -> MatchingId {
        MatchingId(0)
    }

    fn is_held(&self, at: MatchingId) -> bool {
        self.solution.held.contains(&at)
    }

    fn can_repeat(&self) -> bool {
        self.summaries.is_some()
    }

    fn past(&self) -> &[(KeyName, [EventId; 2])] {
        &self.past
    }

    /// Keyed terms, in which matched events share a key. Those of the start keep theirs.
    fn terms(&self, at: MatchingId) -> Option<[StateText; 2]> {
        let matching = self.matching(at);
        let numbers = self.past.iter().filter_map(|(key, _)| key.number());
        let fresh = (numbers.max().unwrap_or(0) + 1..).map(KeyName::Number);
        let (old, new): (Vec<_>, Vec<_>) =
            matching.iter().partition(|&pair| self.past.iter().any(|(_, past)| past == pair));
        let old = self.past.iter().filter(|(_, pair)| old.contains(&pair)).cloned();
        let mut keyed = Vec::from_iter(old.chain(fresh.zip(new.into_iter().copied())));
        keyed.sort_by_key(|&(_, pair)| pair);
        let [left, right] = Side::BOTH.map(|side| {
            let events = &self.sides[side as usize];
            let mut run = events.start();
            for (key, pair) in &keyed {
                let transition = events.transition(pair[side as usize]);
                run.assume(transition, None).ok()?;
                run.written_keys.insert(transition, KeyName::Word(key.to_string()));
            }
            let keyed = Keyed::of(&run)?;
            Some(StateText {
                definitions: keyed.definitions(History::Kept, Notation::Ascii),
                term: spelled(keyed.term(History::Kept)).ok()?,
            })
        });
        Some([left?, right?])
    }

    fn allows(&self, at: MatchingId) -> bool {
        self.relation == Relation::Fr || !self.orders_differ(&self.matching(at))
    }

    /// Deepens the horizon step by step, so that a short win is found first. What is lost stays
    /// known, so a search that was stopped does not start from nothing when it is asked again.
    fn winning(&mut self, at: MatchingId, watch: Watch) -> Result<Option<Win<Self>>, Bound> {
        let Some(root) = self.canonical(at)? else {
            return Ok(self.exposing_undo(&self.matching(at)).map(|attack| (attack, 0)));
        };
        let mut budget = self.lease.budget().part(self.work);
        let farthest = self.depth.unwrap_or(usize::MAX);
        let mut checked = 0;
        self.doubt = if self.is_held(root) { None } else { self.depth.map(Bound::Depth) };
        while checked < farthest && !self.solution.lost.contains_key(&root) && !self.is_held(root) {
            let growth = if self.summaries.is_some() { checked } else { checked / 4 };
            let ahead = (checked + 1 + growth).min(farthest);
            let horizon = self.done(root).saturating_add(ahead);
            let mut solution = std::mem::take(&mut self.solution);
            let solved = solution.solve(self, root, horizon, &mut budget, watch);
            self.solution = solution;
            self.doubt = match solved {
                Ok(Some(_)) => {
                    checked = ahead;
                    continue;
                }
                // Nothing was cut off, so the strategy is whole.
                Ok(None) => None,
                // The depth that was reached says more than why it is no larger.
                Err(bound) if bound.is_allowance() && self.depth.is_some() && checked > 0 => {
                    Some(Bound::Depth(checked))
                }
                Err(bound) if bound.is_allowance() => Some(bound),
                Err(bound) => return Err(bound),
            };
            break;
        }
        Ok(match self.solution.lost.get(&root).copied() {
            Some((_, rank)) if root != at => {
                self.attack_within(at, rank)?.map(|attack| (attack, rank))
            }
            win => win,
        })
    }

    fn doubt(&self) -> Option<Bound> {
        self.doubt.clone()
    }

    fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    fn detail(&self, _: MatchingId, ply: Ply<EventId>, room: usize) -> String {
        let events = &self.sides[ply.side as usize];
        let spelling = Spelling::Within(room, Notation::Unicode);
        events.net().transition_name(events.transition(ply.subject), spelling)
    }

    fn enact(&mut self, _: MatchingId, ply: Ply<EventId>, run: &mut Run) -> Result<(), Bound> {
        let transition = self.sides[ply.side as usize].transition_in(ply.subject, run);
        let transition =
            transition.ok_or_else(|| broken("each event is a transition of the net"))?;
        Ok(retake(Move { transition, direction: ply.direction }, run)?)
    }
}
