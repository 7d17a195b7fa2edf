//! The games of history-preserving and forward-reverse bisimilarity.
//!
//! A position matches the events done on the left with those done on the right. The defender must
//! keep the matching an isomorphism of the two causal orders. The rules of hp forbid any other
//! answer. Under fr it is allowed but loses, since some sequence of undos then has no answer.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Answer, Arena, Ply, Win};
use super::bounds::Bounds;
use super::past::MatchedKey;
use crate::configuration::{Configurations, EventId};
use crate::engine::{Operation, Run};
use crate::id::IndexSet;
use crate::limit::spelled;
use crate::logic::Relation;
use crate::net::{Direction, Move, Spelling};
use crate::rccs::Keyed;
use crate::search::{Bound, Budget, LabelId, Rows, Watch};
use crate::space::StateText;
use crate::term::{History, KeyName, Notation, Side};

/// Pairs of a left and a right event, ascending by the left.
type Matching = Vec<[EventId; 2]>;

/// The number of a matching. The one that the game starts from is 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MatchingId(u32);

type Attack = (MatchingId, Ply<EventId>);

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
    /// The positions that the defender is known to lose: to which attack, and in how many rounds.
    lost: FxHashMap<MatchingId, (Ply<EventId>, u32)>,
    /// The positions of the whole strategies that have been found for the defender.
    held: FxHashSet<MatchingId>,
    doubt: Option<Bound>,
    /// The events that are matched at the start, and their keys.
    past: Vec<(KeyName, [EventId; 2])>,
}

impl CausalArena {
    pub fn new(
        runs: &[Run; 2],
        past: Vec<MatchedKey>,
        relation: Relation,
        bounds: Bounds,
    ) -> Result<Self, Bound> {
        let depth = runs.iter().all(|run| !run.game().is_finite()).then_some(bounds.depth);
        // On infinite nets, all the work there is would seldom give a verdict.
        let work =
            if depth.is_some() { bounds.work.min(Bounds::GAME.work * 2) } else { bounds.work };
        let [(left, left_done), (right, right_done)] = runs.each_ref().map(Configurations::of);
        let past = Vec::from_iter(
            past.into_iter().map(|(key, at)| (key, [left_done[at[0]], right_done[at[1]]])),
        );
        let (start, sides) = (past.iter().map(|&(_, pair)| pair).collect(), [left, right]);
        let (labels, label_ids, matchings, lost, held) = Default::default();
        let mut arena = Self {
            sides,
            relation,
            depth,
            work,
            labels,
            label_ids,
            matchings,
            lost,
            held,
            doubt: None,
            past,
        };
        arena.position(start).map(|_| arena)
    }

    fn matching(&self, at: MatchingId) -> Matching {
        self.matchings.get(at.0).as_chunks().0.iter().map(|pair| pair.map(EventId)).collect()
    }

    fn position(&mut self, mut matching: Matching) -> Result<MatchingId, Bound> {
        matching.sort_unstable();
        let row = Vec::from_iter(matching.as_flattened().iter().map(|event| event.0));
        self.matchings.intern(&row).map(MatchingId)
    }

    fn ply(&mut self, side: Side, direction: Direction, subject: EventId) -> Ply<EventId> {
        let (events, ids) = (&self.sides[side as usize], &mut self.label_ids[side as usize]);
        for unnamed in ids.len() as u32..=subject.0 {
            let label =
                events.net().label(events.transition(EventId(unnamed))).observed().to_string();
            ids.push(LabelId(self.labels.insert_full(label).0 as u32));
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
        Ok(events.into_iter().map(|event| self.ply(side, direction, event)).collect())
    }

    fn undoable(&self, matching: &Matching, side: Side) -> Vec<EventId> {
        self.sides[side as usize].backward(matching.iter().rev().map(|pair| pair[side as usize]))
    }

    /// Two orders are the same exactly when matched events cover matched events.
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

    /// Decides whether the defender loses `root`, with at most `horizon` events matched. The
    /// verdict is left in `self.lost`. What is returned is whether that horizon cut anything off.
    ///
    /// This is Liu and Smolka's local algorithm for fixed points on dependency graphs. Each attack
    /// at each position reached is an *obligation*, which is met by relying on one answer. When a
    /// position turns out lost, the obligations that relied on it are taken up again.
    ///
    /// A position enters `lost` only when some attack has no answer outside `lost`, so those are
    /// truly lost. When no obligation is left, the answers relied on are a winning strategy for the
    /// defender. An obligation comes back at most once for each of its answers.
    fn solve(
        &mut self,
        root: MatchingId,
        horizon: usize,
        budget: &mut Budget,
        watch: Watch,
    ) -> Result<bool, Bound> {
        // For each position reached, the obligations that rely on it.
        let mut relying = FxHashMap::<MatchingId, Vec<Attack>>::from_iter([(root, Vec::new())]);
        // The event of the other side that each event was first matched with.
        let mut partners = FxHashMap::<(Side, EventId), EventId>::default();
        let (mut obligations, mut fresh, mut is_cut) = (VecDeque::new(), Some(root), false);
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
            // Each answer copies, sorts, hashes and checks the matching, and allocates a few times.
            budget.spend((1 + answers.len()) * (16 + 4 * self.matchings.get(at.0).len()))?;
            let longest = answers.iter().filter_map(|(_, next)| Some(self.lost.get(next)?.1)).max();
            answers.retain(|(_, next)| {
                !self.lost.contains_key(next) && !self.orders_differ(&self.matching(*next))
            });
            // n equal actions can be matched in n! ways, and one is enough. So the answer of choice
            // is the attack's old partner, then an event without one, then a known position.
            let preference = |&&(answer, next): &&Answer<Self>| {
                let partner = partners.get(&(answer.side, answer.subject));
                (partner != Some(&attack.subject), partner.is_some(), !relying.contains_key(&next))
            };
            if let Some(&(answer, next)) = answers.iter().min_by_key(preference) {
                partners.entry((answer.side, answer.subject)).or_insert(attack.subject);
                partners.entry((attack.side, attack.subject)).or_insert(answer.subject);
                fresh = (!relying.contains_key(&next)).then_some(next);
                relying.entry(next).or_default().push((at, attack));
            } else {
                self.lost.insert(at, (attack, longest.unwrap_or(0) + 1));
                let again = relying.remove(&at).unwrap_or_default();
                again.into_iter().rev().for_each(|obligation| obligations.push_front(obligation));
            }
        }
        if !is_cut && !self.lost.contains_key(&root) {
            self.held.extend(relying.into_keys());
        }
        Ok(is_cut)
    }
}

impl Arena for CausalArena {
    type Position = MatchingId;
    type Subject = EventId;

    fn relation(&self) -> Relation {
        self.relation
    }

    fn start(&self) -> MatchingId {
        MatchingId(0)
    }

    fn attacks(&mut self, at: MatchingId) -> Result<Vec<Ply<EventId>>, Bound> {
        let (matching, mut attacks) = (self.matching(at), Vec::new());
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
        let (matching, side, mut answers) = (self.matching(at), attack.side.other(), Vec::new());
        for answer in self.moves(&matching, side, attack.direction)? {
            let pair = side.order(answer.subject, attack.subject).into();
            let next = match attack.direction {
                Direction::Forward if answer.label == attack.label => {
                    [&matching[..], &[pair]].concat()
                }
                Direction::Reverse if matching.binary_search(&pair).is_ok() => {
                    matching.iter().copied().filter(|&other| other != pair).collect()
                }
                _ => continue,
            };
            answers.push((answer, self.position(next)?));
        }
        Ok(answers)
    }

    fn is_held(&self, at: MatchingId) -> bool {
        self.held.contains(&at)
    }

    fn past(&self) -> Vec<[EventId; 2]> {
        self.past.iter().map(|&(_, pair)| pair).collect()
    }

    /// Keyed terms, in which matched events share a key. Those of the start keep theirs.
    fn terms(&self, at: MatchingId) -> Option<[StateText; 2]> {
        let matching = self.matching(at);
        let numbers = self.past.iter().filter_map(|(key, _)| key.number());
        let fresh = (numbers.max().unwrap_or(0) + 1..).map(KeyName::Number);
        let (old, new): (Vec<_>, Vec<_>) =
            matching.iter().partition(|&pair| self.past.iter().any(|own| own.1 == *pair));
        let old = self.past.iter().filter(|own| old.contains(&&own.1)).cloned();
        let mut keyed = Vec::from_iter(old.chain(fresh.zip(new.into_iter().copied())));
        keyed.sort_by_key(|&(_, pair)| pair);
        let [left, right] = Side::BOTH.map(|side| {
            let (events, mut run) = (&self.sides[side as usize], self.sides[side as usize].start());
            for (key, pair) in &keyed {
                let transition = events.transition(pair[side as usize]);
                run.assume(transition, None).ok()?;
                run.written_keys.insert(transition, KeyName::Word(key.to_string()));
            }
            let keyed = Keyed::of(&run)?;
            Some(StateText {
                definitions: keyed.definitions(),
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
        if self.is_held(at) {
            self.doubt = None;
            return Ok(None);
        }
        let matching = self.matching(at);
        if self.orders_differ(&matching) {
            return Ok(self.exposing_undo(&matching).map(|attack| (attack, 0)));
        }
        let (mut checked, farthest, mut budget) =
            (0, self.depth.unwrap_or(usize::MAX), Budget::of(self.work));
        self.doubt = self.depth.map(Bound::Depth);
        while checked < farthest && !self.lost.contains_key(&at) {
            let ahead = (checked + 1 + checked / 4).min(farthest);
            self.doubt =
                match self.solve(at, matching.len().saturating_add(ahead), &mut budget, watch) {
                    Ok(true) => {
                        checked = ahead;
                        continue;
                    }
                    // Nothing was cut off, so the strategy is whole.
                    Ok(false) => None,
                    Err(Bound::Work) => {
                        Some(self.depth.map_or(Bound::Work, |_| Bound::Depth(checked)))
                    }
                    Err(bound) => return Err(bound),
                };
            break;
        }
        Ok(self.lost.get(&at).copied())
    }

    fn doubt(&self) -> Option<Bound> {
        self.doubt
    }

    fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    fn detail(&self, _: MatchingId, ply: Ply<EventId>, room: usize) -> String {
        let events = &self.sides[ply.side as usize];
        let spelling = Spelling::Within(room, Notation::Unicode);
        events.net().transition_name(events.transition(ply.subject), spelling)
    }

    /// The run has a net of its own, so the transition goes over by name.
    fn enact(&mut self, _: MatchingId, ply: Ply<EventId>, run: &mut Run) -> Option<()> {
        let events = &self.sides[ply.side as usize];
        let name = events.net().transition_name(events.transition(ply.subject), Spelling::Exact);
        let transition = run.game_mut().find(&name)?;
        run.perform(Operation::Fire(Move { transition, direction: ply.direction })).ok()
    }
}
