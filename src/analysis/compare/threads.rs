//! What the game of history-preserving bisimilarity must remember of the past (Vogler, for finite
//! safe nets; Cesco and Gorrieri, for bounded ones).
//!
//! The causes of any later event are the pasts of some threads. So it is enough to know each
//! thread's last event, and the order among those. With finitely many states, that is finitely many
//! summaries.

use rustc_hash::FxHashMap;

use crate::analysis::space::{Space, space_of};
use crate::base::id::{Id, IndexSet, closure};
use crate::base::search::{Bound, Budget, Lease, Rows, State, boxed, hashed};
use crate::engine::configuration::{Configurations, EventId};
use crate::engine::{Marking, Run};
use crate::net::Transition;
use crate::syntax::term::{History, Side};

/// The state of a configuration, and the last event of each prefix that is ready in it. In a net,
/// that is the maker of each batch, which comes with its number of tokens.
type Threads = (State, Vec<(Option<EventId>, u32)>);

pub struct Summaries {
    spaces: [Box<dyn Space>; 2],
    threads: [FxHashMap<Vec<EventId>, Threads>; 2],
    rows: Rows<u32>,
    /// The bytes of `threads`.
    stored: usize,
    lease: Lease,
}

/// The event that put each token there, in an order that the state decides.
fn last_events(game: &dyn Marking) -> Vec<(Option<Transition>, u32)> {
    if let Some(marking) = game.unfolded() {
        let own = marking.net.folded.transitions().filter_map(|own| marking.net.own_place(own));
        let batches = game.marked().0.chain(own).flat_map(|place| marking.batches(place));
        return batches.map(|batch| (batch.maker, batch.count)).collect();
    }
    let Some(marking) = game.process() else { return Vec::new() };
    let last = |prefix| marking.net[prefix].guard.and_then(|guard| marking.performer(guard));
    marking.ready().map(|prefix| (last(prefix), 1)).collect()
}

impl Summaries {
    pub fn of(runs: [&Run; 2], budget: &Budget) -> Result<Self, Bound> {
        let [left, right] = runs.map(|run| space_of(run, History::Forgotten, budget));
        let ((threads, rows), lease) = (Default::default(), budget.lease());
        Ok(Self { spaces: [left?, right?], threads, rows, stored: 0, lease })
    }

    pub fn threads(
        &mut self,
        side: Side,
        events: &mut Configurations,
        matching: &[[EventId; 2]],
    ) -> Result<Threads, Bound> {
        let mut done = Vec::from_iter(matching.iter().map(|pair| pair[side as usize]));
        done.sort_unstable();
        if let Some(known) = self.threads[side as usize].get(&done) {
            return Ok(known.clone());
        }
        let happened =
            FxHashMap::from_iter(done.iter().map(|&event| (events.transition(event), event)));
        let game = events.marking(done.iter().copied())?;
        let last = last_events(game).into_iter();
        let last =
            last.map(|(event, count)| (event.and_then(|own| happened.get(&own).copied()), count));
        let threads: Threads = (self.spaces[side as usize].locate(game)?, last.collect());
        self.stored += hashed(56) + boxed(4 * done.len()) + boxed(24 * threads.1.len());
        Ok(self.threads[side as usize].entry(done).or_insert(threads).clone())
    }

    /// The number of the summary of a matching, which must keep the causal order. Summaries are
    /// numbered as they are met. A matched pair has one name: its rank among the threads' last
    /// events.
    pub fn number(
        &mut self,
        sides: &mut [Configurations; 2],
        matching: &[[EventId; 2]],
    ) -> Result<usize, Bound> {
        let (mut row, mut named) = (Vec::new(), IndexSet::<EventId>::default());
        for side in Side::BOTH {
            let (state, last) = self.threads(side, &mut sides[side as usize], matching)?;
            let left = |event| {
                matching.iter().rfind(|pair| pair[side as usize] == event).map(|pair| pair[0])
            };
            row.push(state.index() as u32);
            row.extend(last.into_iter().flat_map(|(own, count)| {
                [own.and_then(left).map_or(0, |own| named.insert_full(own).0 as u32 + 1), count]
            }));
        }
        // Causes have smaller numbers, so nothing below the oldest named event can lead to one.
        let oldest = named.iter().min().copied();
        self.lease.cover(self.stored + self.rows.bytes() + 12 * named.len() * named.len())?;
        for &event in &named {
            let past = closure([event], |own| {
                sides[0].covers(own).iter().copied().filter(|&own| Some(own) >= oldest).collect()
            });
            row.extend(named.iter().map(|own| u32::from(past.contains(own))));
        }
        let number = self.rows.intern(&row)? as usize;
        self.lease.cover(self.stored + self.rows.bytes()).map(|()| number)
    }
}
