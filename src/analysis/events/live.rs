//! The transitions of an unravel net that can ever fire.
//!
//! A transition can fire if it has a *history*: a set of transitions with one producer for each
//! place that they need, no two in conflict, and no cycle. To find one is NP-complete, so the
//! search has a budget. It goes backward and tries only producers that are known to fire. That
//! loses nothing, since each member of a history has a smaller history of its own.

use std::collections::VecDeque;

use crate::base::id::Id;
use crate::base::search::{Bound, Budget, Watch};
use crate::net::{PlaceId, Subnet};

/// A few seconds' worth.
const WORK: usize = 500_000_000;

/// The numbers of the flows that can fire, each after some producer of each place that it needs.
/// With a bound, the search was cut, and more of them may.
pub fn live(subnet: &Subnet, is_initial: &[bool], watch: Watch) -> (Vec<usize>, Option<Bound>) {
    let places = subnet.places.len();
    let mut search = HistorySearch {
        subnet,
        is_initial,
        producers: vec![Vec::new(); places],
        taker: vec![None; places],
        is_given: vec![false; places],
        chosen: Vec::new(),
        needs: Vec::new(),
        budget: Budget::of_steps(WORK),
    };
    let mut found = Vec::new();
    let cut = search.all(&mut found, watch).err();
    (found, cut)
}

struct HistorySearch<'a> {
    subnet: &'a Subnet,
    is_initial: &'a [bool],
    /// Of each place, those that are known to fire.
    producers: Vec<Vec<usize>>,
    /// Of each place, the position in `chosen` of the flow that takes it.
    taker: Vec<Option<usize>>,
    is_given: Vec<bool>,
    /// The history so far, and the unmarked places that it takes.
    chosen: Vec<usize>,
    needs: Vec<PlaceId>,
    budget: Budget,
}

impl HistorySearch<'_> {
    fn unmarked(&self, flow: usize) -> impl Iterator<Item = PlaceId> {
        self.subnet.flows[flow].pre.iter().copied().filter(|place| !self.is_initial[place.index()])
    }

    /// A flow is tried once each place that it needs has a producer, and again for as long as new
    /// ones are found.
    fn all(&mut self, found: &mut Vec<usize>, watch: Watch) -> Result<(), Bound> {
        let flows = 0..self.subnet.flows.len();
        let mut waiting = vec![Vec::new(); self.producers.len()];
        for flow in flows.clone() {
            // Only a net with nothing but live transitions has read arcs, so they matter for the order alone.
            for place in self.unmarked(flow).chain(self.subnet.flows[flow].reads.iter().copied()) {
                waiting[place.index()].push(flow);
            }
        }
        let mut missing = Vec::from_iter(
            flows
                .clone()
                .map(|flow| self.unmarked(flow).count() + self.subnet.flows[flow].reads.len()),
        );
        let mut pending = VecDeque::from_iter(flows.filter(|&flow| missing[flow] == 0));
        loop {
            let (before, mut failed) = (found.len(), VecDeque::new());
            while let Some(flow) = pending.pop_front() {
                watch(found.len())?;
                if !self.follows_one(flow) && !self.has_history(flow)? {
                    failed.push_back(flow);
                    continue;
                }
                found.push(flow);
                for place in &self.subnet.flows[flow].post {
                    self.producers[place.index()].push(flow);
                    for next in std::mem::take(&mut waiting[place.index()]) {
                        missing[next] -= 1;
                        if missing[next] == 0 {
                            pending.push_back(next);
                        }
                    }
                }
            }
            if found.len() == before {
                return Ok(());
            }
            pending = failed;
        }
    }

    /// Whether one producer gives all that `flow` takes. That keeps a long chain linear.
    fn follows_one(&self, flow: usize) -> bool {
        let first_producer = |place: &PlaceId| self.producers[place.index()].first();
        let pre = &self.subnet.flows[flow].pre;
        let only = pre.first().and_then(first_producer);
        only.is_some() && pre.iter().all(|place| first_producer(place) == only)
    }

    /// Backtracking, with a choice of producer for each need in turn.
    fn has_history(&mut self, flow: usize) -> Result<bool, Bound> {
        // A position in `needs`, and how many of its producers have been tried. Each choice but
        // the last has put one flow into `chosen`.
        let mut choices = Vec::<(usize, usize)>::new();
        let (mut is_consistent, mut next) = (self.choose(flow)?, 0);
        while is_consistent {
            match (next..self.needs.len()).find(|&at| !self.is_given[self.needs[at].index()]) {
                Some(open) => choices.push((open, 0)),
                None if self.is_acyclic()? => break,
                None => self.unchoose(),
            }
            is_consistent = false;
            while !is_consistent && let Some((at, tried)) = choices.last_mut() {
                let producer = self.producers[self.needs[*at].index()].get(*tried).copied();
                (next, *tried) = (*at + 1, *tried + 1);
                match producer {
                    Some(producer) => is_consistent = self.choose(producer)?,
                    None => {
                        choices.pop();
                        self.unchoose();
                    }
                }
            }
        }
        while !self.chosen.is_empty() {
            self.unchoose();
        }
        debug_assert!(self.needs.is_empty(), "each need goes with the flow that brought it");
        Ok(is_consistent)
    }

    /// Adds a flow to the history, unless it is in conflict with that.
    fn choose(&mut self, flow: usize) -> Result<bool, Bound> {
        let (pre, post) = (&self.subnet.flows[flow].pre, &self.subnet.flows[flow].post);
        self.budget.spend(4 + pre.len() + post.len())?;
        let is_marked_again =
            |place: &PlaceId| self.is_given[place.index()] || self.is_initial[place.index()];
        if pre.iter().any(|place| self.taker[place.index()].is_some())
            || post.iter().any(is_marked_again)
        {
            return Ok(false);
        }
        for place in pre {
            self.taker[place.index()] = Some(self.chosen.len());
        }
        for place in post {
            self.is_given[place.index()] = true;
        }
        self.needs.extend(pre.iter().filter(|place| !self.is_initial[place.index()]));
        self.chosen.push(flow);
        Ok(true)
    }

    fn unchoose(&mut self) {
        let Some(flow) = self.chosen.pop() else { return };
        self.needs.truncate(self.needs.len() - self.unmarked(flow).count());
        for place in &self.subnet.flows[flow].pre {
            self.taker[place.index()] = None;
        }
        for place in &self.subnet.flows[flow].post {
            self.is_given[place.index()] = false;
        }
    }

    /// Whether all of the history can fire, in some order.
    fn is_acyclic(&mut self) -> Result<bool, Bound> {
        self.budget.spend(4 * (self.chosen.len() + self.needs.len()))?;
        let mut missing =
            Vec::from_iter(self.chosen.iter().map(|&flow| self.unmarked(flow).count()));
        let mut ready =
            Vec::from_iter((0..missing.len()).filter(|&position| missing[position] == 0));
        let mut fired = 0;
        while let Some(position) = ready.pop() {
            fired += 1;
            let given = self.subnet.flows[self.chosen[position]].post.iter();
            for taker in given.filter_map(|place| self.taker[place.index()]) {
                missing[taker] -= 1;
                if missing[taker] == 0 {
                    ready.push(taker);
                }
            }
        }
        Ok(fired == self.chosen.len())
    }
}
