//! Solves a game on the fly, from one position outwards.
//!
//! This is Liu and Smolka's local algorithm for fixed points on dependency graphs. Each attack at
//! each position reached is an *obligation*, which is met by relying on one answer. When a position
//! turns out lost, the obligations that relied on it are taken up again.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{GameRules, Ply};
use crate::base::search::{Bound, Budget, Lease, Watch, boxed, hashed};
use crate::net::Direction;
use crate::syntax::term::Side;

pub struct Solution<Position, Subject> {
    /// The positions that the defender is known to lose: to which attack, and in how many rounds.
    pub lost: FxHashMap<Position, (Ply<Subject>, u32)>,
    /// The positions of the whole strategies that have been found for the defender.
    pub held: FxHashSet<Position>,
    lease: Lease,
}

impl<Position, Subject> Default for Solution<Position, Subject> {
    fn default() -> Self {
        Self::within(&Budget::default())
    }
}

impl<Position, Subject> Solution<Position, Subject> {
    pub fn within(budget: &Budget) -> Self {
        Self { lost: FxHashMap::default(), held: FxHashSet::default(), lease: budget.lease() }
    }

    /// Positions and moves hold no pointer, so their sizes are the same on every machine.
    fn bytes(&self) -> usize {
        let lost = hashed(size_of::<(Position, Ply<Subject>, u32)>()) * self.lost.len();
        lost + hashed(size_of::<Position>()) * self.held.len()
    }
}

impl<P: Copy + Eq + Hash, S: Copy + Eq + Hash> Solution<P, S> {
    /// Decides whether the defender loses `root`, with at most `horizon` actions done. The verdict
    /// is left in `self`. What is returned is the bound that hid some attacks, if one did.
    ///
    /// A position enters `lost` only when some attack has no answer outside `lost`, so those are
    /// truly lost. When no obligation is left, the answers relied on are a winning strategy for the
    /// defender. An obligation comes back at most once for each of its answers.
    pub fn solve(
        &mut self,
        rules: &mut impl GameRules<Position = P, Subject = S>,
        root: P,
        horizon: usize,
        budget: &mut Budget,
        watch: Watch,
    ) -> Result<Option<Bound>, Bound> {
        // For each position reached, the obligations that rely on it.
        let mut relying = FxHashMap::<P, Vec<(P, Ply<S>)>>::from_iter([(root, Vec::new())]);
        // The subject of the other side that each was first matched with.
        let mut partners = FxHashMap::<(Side, S), S>::default();
        let mut obligations = VecDeque::new();
        // How many obligations there are in `relying`.
        let mut reliances = 0;
        // A position that has been reached, and whose attacks are not yet obligations.
        let mut fresh = if self.held.contains(&root) { None } else { Some(root) };
        let mut cut = None;
        let mut lease = budget.lease();
        // An obligation waits in the queue, and then in a short list. Both double.
        let obligation_bytes = size_of::<(P, Ply<S>)>();
        let position_bytes = hashed(size_of::<P>() + 24) + boxed(2 * obligation_bytes);
        let partner_bytes = hashed(size_of::<(Side, S, S)>());
        while !self.lost.contains_key(&root) {
            let waiting = obligation_bytes * (2 * obligations.len() + 3 * reliances / 2);
            lease
                .cover(waiting + position_bytes * relying.len() + partner_bytes * partners.len())?;
            if let Some(at) = fresh.take() {
                watch(relying.len())?;
                for attack in within_bound(rules.attacks(at), &mut cut)?.unwrap_or_default() {
                    budget.spend(8)?;
                    if rules.done(at) >= horizon && attack.direction == Direction::Forward {
                        cut = Some(Bound::Depth(horizon));
                    } else {
                        obligations.push_back((at, attack));
                    }
                }
            }
            let Some((at, attack)) = obligations.pop_front() else { break };
            if self.lost.contains_key(&at) {
                continue;
            }
            let Some(all) = within_bound(rules.answers(at, attack), &mut cut)? else { continue };
            budget.spend((1 + all.len()) * rules.weight(at))?;
            // The answers that are not known to lose, and the longest defence among the others.
            let mut answers = Vec::with_capacity(all.len());
            let mut longest = 0;
            for (answer, next) in all {
                let Some(next) = rules.canonical(next)? else { continue };
                match self.lost.get(&next) {
                    None => answers.push((answer, next)),
                    Some(&(_, rank)) => longest = longest.max(rank),
                }
            }
            // n equal actions can be matched in n! ways, and one is enough. So the answer of choice
            // is the attack's old partner, then a subject without one, then a known position.
            let preference = |&&(answer, next): &&(Ply<S>, P)| {
                let partner = partners.get(&(answer.side, answer.subject));
                (partner != Some(&attack.subject), partner.is_some(), !relying.contains_key(&next))
            };
            if let Some(&(answer, next)) = answers.iter().min_by_key(preference) {
                partners.entry((answer.side, answer.subject)).or_insert(attack.subject);
                partners.entry((attack.side, attack.subject)).or_insert(answer.subject);
                if !relying.contains_key(&next) && !self.held.contains(&next) {
                    fresh = Some(next);
                }
                relying.entry(next).or_default().push((at, attack));
                reliances += 1;
            } else {
                self.lease.cover(self.bytes())?;
                self.lost.insert(at, (attack, longest + 1));
                let again = relying.remove(&at).unwrap_or_default();
                reliances -= again.len();
                for obligation in again.into_iter().rev() {
                    obligations.push_front(obligation);
                }
            }
        }
        if cut.is_none() && !self.lost.contains_key(&root) {
            // They take less than the obligations, so the verdict is not lost for their memory.
            drop((lease, obligations, partners));
            self.held.extend(Vec::from_iter(relying.into_keys()));
            self.lease.cover(self.bytes())?;
        }
        Ok(cut)
    }
}

/// Moves that lie past the bound on states are left out, since another attack may still win.
fn within_bound<T>(moves: Result<T, Bound>, cut: &mut Option<Bound>) -> Result<Option<T>, Bound> {
    match moves {
        Err(bound @ Bound::States(_)) => {
            *cut = Some(bound);
            Ok(None)
        }
        other => other.map(Some),
    }
}
