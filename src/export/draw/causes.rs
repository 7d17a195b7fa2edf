//! Done actions as a partial order: a lane for each thread, time running down.
//!
//! Packed, a diagram does not depend on the order in which the actions were done, beyond that
//! causes come first. So two interleavings of one computation give the same figure.

use rustc_hash::FxHashMap;

use crate::base::id::{IndexMap, IndexSet};
use crate::engine::{Run, TermMarking};
use crate::net::{Move, Node, Spelling, Thread, Transition, Unfolding};
use crate::syntax::term::{Notation, Print, clipped, printed};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lane {
    /// How many arguments of the call that it started as tell it from the other lanes.
    arguments: usize,
    /// Where its thread starts, if the net comes from a term.
    pub start: Option<Node>,
    /// The first and the last row of its line.
    pub rows: (usize, usize),
    /// The event after which it split off, and the lane that it split from.
    pub origin: Option<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub struct DrawnEvent {
    pub transition: Transition,
    /// In ascending order. A synchronisation has two.
    pub lanes: Vec<usize>,
    pub row: usize,
    /// The events whose tokens it took or read.
    pub causes: Vec<usize>,
    /// Those of them that opened a channel for it. No lane leads from them to it.
    pub openers: Vec<usize>,
    /// How many events come before it, along its longest chain of causes.
    depth: usize,
}

/// Which row an event gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowOrder {
    /// The first that is free below its causes, so concurrent events may share one.
    Packed,
    /// One of its own, below all that fired before it.
    Firing,
}

#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub lanes: Vec<Lane>,
    pub events: Vec<DrawnEvent>,
    pub rows: usize,
}

impl Lane {
    /// The constant that its thread started as, or else the path to where it starts.
    pub fn name(&self, run: &Run, notation: Notation) -> impl Print {
        const LONGEST: usize = 12;
        printed(move |out| {
            let (Some(start), Some(TermMarking { net, .. })) = (self.start, run.term()) else {
                return Ok(());
            };
            match net.started_as(start).map(|call| net.terms.abridged(call, self.arguments)) {
                Some(name) => clipped(printed(|out| out.name(&name)), Some(LONGEST)).print(out),
                None => net.names(Spelling::Within(LONGEST, notation)).thread(start).print(out),
            }
        })
    }
}

impl Diagram {
    /// Draws `actions`, in which causes come first. The threads at `idle` get a lane in any case.
    pub fn of(run: &Run, actions: &IndexSet<Transition>, idle: &[Node], order: RowOrder) -> Self {
        let mut diagram = Self::default();
        for (index, &transition) in actions.iter().enumerate() {
            let causes = run.game().causes(transition).into_iter();
            let drawn = causes.filter_map(|cause| actions.get_index_of(&cause));
            let causes = Vec::from_iter(drawn.filter(|&cause| cause < index));
            let depths = causes.iter().map(|&cause| diagram.events[cause].depth + 1);
            let depth = depths.max().unwrap_or(0);
            let read = run.term().map_or(&[][..], |marking| marking.net.openers(transition));
            let openers =
                read.iter().filter_map(|&opener| actions.get_index_of(&Transition::Solo(opener)));
            diagram.events.push(DrawnEvent {
                openers: openers.filter(|&opener| opener < index).collect(),
                transition,
                lanes: Vec::new(),
                row: 0,
                causes,
                depth,
            });
        }
        match run.term() {
            Some(TermMarking { net, .. }) => {
                diagram.lanes_by_thread(net, idle);
                let telling =
                    net.telling_arguments(diagram.lanes.iter().filter_map(|lane| lane.start));
                for lane in &mut diagram.lanes {
                    let start = lane.start.and_then(|start| net.started_as(start));
                    let count = start.and_then(|call| telling.get(&net.terms.family(call)));
                    lane.arguments = count.copied().unwrap_or(0);
                }
            }
            None => diagram.lanes_by_token(run),
        }
        for event in &mut diagram.events {
            event.lanes.sort_unstable();
        }
        diagram.stack(order);
        // A thread that has done nothing yet still shows where it split off to.
        for lane in &mut diagram.lanes {
            let (first, last) = &mut lane.rows;
            if lane.origin.is_some() && first == last {
                *last += 1;
                diagram.rows = diagram.rows.max(*last + 1);
            }
        }
        diagram
    }

    /// The events in the order of reading.
    pub fn in_order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.events.len());
        order.sort_by_key(|&event| (self.events[event].row, &self.events[event].lanes));
        order
    }

    /// A lane for each thread that acts or is idle, in the order of the term. It splits off at the
    /// event that performed the prefix over it.
    fn lanes_by_thread(&mut self, net: &Unfolding, idle: &[Node]) {
        let prefixes = || {
            self.events.iter().enumerate().flat_map(|(index, event)| {
                event.transition.prefixes().map(move |prefix| (prefix, index))
            })
        };
        let performers = FxHashMap::from_iter(prefixes());
        let mut threads = IndexMap::<Thread, Node>::default();
        for node in prefixes().map(|(prefix, _)| prefix).chain(idle.iter().copied()) {
            threads.entry(net[node].thread).or_insert(node);
        }
        threads.sort_by(|_, &one, _, &other| net.order(one, other));
        let lane_of = |node: Node| threads.get_index_of(&net[node].thread);
        for &thread in threads.keys() {
            let start = net.thread_start(thread);
            let split = |guard| Some((*performers.get(&guard)?, lane_of(guard)?));
            let origin = net[start].guard.and_then(split);
            self.lanes.push(Lane { start: Some(start), origin, ..Lane::default() });
        }
        for event in &mut self.events {
            event.lanes = event.transition.prefixes().filter_map(lane_of).collect();
        }
    }

    /// A net that comes from no term has no threads, so lanes follow its tokens. In an unfolding,
    /// an event that takes all that its cause gave goes on in all its lanes. So tokens that join
    /// and part again on each lap of a cycle need no new ones.
    fn lanes_by_token(&mut self, run: &Run) {
        let game = run.game();
        let takes_all = |event: Transition, cause: Transition| {
            let taken = game.batches_taken(Move::forward(event));
            game.can_repeat()
                && game
                    .batches_taken(Move::reverse(cause))
                    .iter()
                    .all(|given| taken.contains(given))
        };
        let mut order = Vec::from_iter(0..self.events.len());
        order.sort_by_key(|&event| (self.events[event].depth, self.events[event].transition));
        // How many lanes of each event its effects have asked for.
        let mut continued = vec![0; self.events.len()];
        for event in order {
            let transition = self.events[event].transition;
            let mut causes = self.events[event].causes.clone();
            causes.sort_by_key(|&cause| self.events[cause].transition);
            let mut lanes = Vec::new();
            if causes.is_empty() {
                lanes.push(self.new_lane(None));
            }
            for cause in causes {
                let earlier = &self.events[cause];
                if continued[cause] == 0 && takes_all(transition, earlier.transition) {
                    continued[cause] = earlier.lanes.len();
                    lanes.extend(&earlier.lanes);
                    continue;
                }
                lanes.push(match earlier.lanes.get(continued[cause]) {
                    Some(&free) => free,
                    None => self.new_lane(Some((cause, earlier.lanes[0]))),
                });
                continued[cause] += 1;
            }
            self.events[event].lanes = lanes;
        }
    }

    fn new_lane(&mut self, origin: Option<(usize, usize)>) -> usize {
        self.lanes.push(Lane { origin, ..Lane::default() });
        self.lanes.len() - 1
    }

    /// Drops each event, and then each split after it, to the first row that is free for it. Its
    /// line crosses the lanes between its ends, so it takes that row of them all, and costs as much.
    fn stack(&mut self, rows: RowOrder) {
        let mut order = Vec::from_iter(0..self.events.len());
        if rows == RowOrder::Packed {
            order.sort_by_key(|&index| (self.events[index].depth, &self.events[index].lanes));
        }
        // For each event, the lanes that split off after it, by the lane that they come from.
        let mut splits = vec![IndexMap::<usize, Vec<usize>>::default(); self.events.len()];
        for (index, lane) in self.lanes.iter().enumerate() {
            if let Some((event, parent)) = lane.origin {
                splits[event].entry(parent).or_default().push(index);
            }
        }
        // The first free row of each lane.
        let mut free = vec![0; self.lanes.len()];
        let mut land = |joined: &[usize], floor: usize, lanes: &mut [Lane]| {
            let first = joined.iter().copied().min().unwrap_or(0);
            let end = joined.iter().max().map_or(0, |last| last + 1);
            let row = free[first..end].iter().copied().fold(floor, usize::max);
            free[first..end].fill(row + 1);
            for &lane in joined {
                let (_, last_row) = &mut lanes[lane].rows;
                *last_row = row;
            }
            row
        };
        for index in order {
            let below_openers =
                self.events[index].openers.iter().map(|&opener| self.events[opener].row + 1);
            let floor = below_openers
                .fold(if rows == RowOrder::Firing { self.rows } else { 0 }, usize::max);
            let mut row = land(&self.events[index].lanes, floor, &mut self.lanes);
            self.events[index].row = row;
            for (&parent, children) in &splits[index] {
                let split = land(&[&children[..], &[parent]].concat(), 0, &mut self.lanes);
                for &child in children {
                    self.lanes[child].rows = (split, split);
                }
                row = row.max(split);
            }
            self.rows = self.rows.max(row + 1);
        }
    }
}
