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

/// What a summary keeps of one side's configuration.
#[derive(Clone)]
pub struct Threads {
    pub state: State,
    /// The last event of each prefix that is ready. In a net, that is the maker of each batch, which
    /// comes with its number of tokens.
    last: Vec<(Option<EventId>, u32)>,
}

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
    if let Some(net) = game.occurrences() {
        let (marked, _) = game.marked();
        let of_transitions =
            net.folded.transitions().filter_map(|transition| net.own_place(transition));
        let batches = marked.chain(of_transitions).flat_map(|place| game.batches(place));
        return batches.map(|batch| (batch.maker, batch.count)).collect();
    }
    let Some(marking) = game.term() else { return Vec::new() };
    let last = |prefix| marking.net[prefix].guard.and_then(|guard| marking.performer(guard));
    marking.ready().map(|prefix| (last(prefix), 1)).collect()
}

impl Summaries {
    pub fn of(runs: [&Run; 2], budget: &Budget) -> Result<Self, Bound> {
        let [left, right] = runs.map(|run| space_of(run, History::Forgotten, budget));
        Ok(Self {
            spaces: [left?, right?],
            threads: Default::default(),
            rows: Rows::default(),
            stored: 0,
            lease: budget.lease(),
        })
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
        let event = |maker: Option<Transition>| happened.get(&maker?).copied();
        let last = last_events(game).into_iter().map(|(maker, count)| (event(maker), count));
        let threads =
            Threads { state: self.spaces[side as usize].locate(game)?, last: last.collect() };
        self.stored += hashed(56) + boxed(4 * done.len()) + boxed(24 * threads.last.len());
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
        let mut row = Vec::new();
        let mut named = IndexSet::<EventId>::default();
        for side in Side::BOTH {
            let Threads { state, last } =
                self.threads(side, &mut sides[side as usize], matching)?;
            let left = |event| {
                matching.iter().rfind(|pair| pair[side as usize] == event).map(|pair| pair[0])
            };
            row.push(state.index() as u32);
            for (event, count) in last {
                let name = event.and_then(left).map_or(0, |event| named.insert_full(event).0 + 1);
                row.extend([name as u32, count]);
            }
        }
        // Causes have smaller numbers, so nothing below the oldest named event can lead to one.
        let oldest = named.iter().min().copied();
        self.lease.cover(self.stored + self.rows.bytes() + 12 * named.len() * named.len())?;
        for &event in &named {
            let past = closure([event], |later| {
                sides[0]
                    .covers(later)
                    .iter()
                    .copied()
                    .filter(|&cause| Some(cause) >= oldest)
                    .collect()
            });
            row.extend(named.iter().map(|other| u32::from(past.contains(other))));
        }
        let number = self.rows.intern(&row)? as usize;
        self.lease.cover(self.stored + self.rows.bytes())?;
        Ok(number)
    }
}
