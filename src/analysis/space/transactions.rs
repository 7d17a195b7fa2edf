//! The graph of transactions (Danos and Krivine, "Transactions in RCCS", CONCUR 2005).
//!
//! A *transaction* is a commit with exactly those of its causes that are not yet done. After it all
//! that is done stays done, so its target is a process without history.
//!
//! The search for the transactions of a state takes silent steps forward. With each state it keeps
//! which threads each *loose* event has produced: one that has no consequence yet. Once one of these
//! threads moves, the event is forgotten. A commit ends a transaction if it leaves no loose event.
//!
//! Some thread of each loose event must still move. So the search picks one loose event, and takes only
//! the steps of its threads and of those that they may wait for (see `partners.rs`). Every transaction
//! can be ordered to go on with such a step, so none is lost.

use std::fmt;

use rustc_hash::FxHashSet;

use super::local::ThreadOrigin;
use super::partners::Partners;
use super::processes::{OpenState, Processes};
use super::skeleton::Combination;
use super::state_space::{Edge, Holder, Path, Space, StateText, repeated};
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Budget, LabelId, Lease, Rows, Search, State, hashed, indexed};
use crate::engine::{Event, Marking};
use crate::syntax::term::{Action, Sink, TermId, Terms};

/// The search from one state gives up after so many states with their loose events.
const MOST_SILENT: usize = 500_000;

/// The steps of work for each component and each move of such a state.
const WORK: usize = 4;

/// For each thread from the left: the number of the loose event that produced it, or [`SETTLED`].
/// Events are numbered from 1 in the order of their first threads, so equal lists mean the same.
type Marks = [u32];
const SETTLED: u32 = 0;

pub struct Transactions {
    steps: Processes,
    /// Each state, by its number in `steps`.
    states: IndexSet<State>,
    /// Of the states without a transaction: those that silent steps can bring to an end.
    terminated: FxHashSet<State>,
    partners: Partners,
    /// The latest search. A row is a state of `steps`, and then its marks.
    visited: Rows<u32>,
    ways: Search<Event>,
    lease: Lease,
}

/// A transaction: its commit, and the state of the search that the commit is taken in.
struct Committed {
    edge: Edge,
    before: State,
}

impl Transactions {
    pub fn new(steps: Processes, budget: &Budget) -> Self {
        Self {
            steps,
            states: IndexSet::default(),
            terminated: FxHashSet::default(),
            partners: Partners::default(),
            visited: Rows::default(),
            ways: Search::default(),
            lease: budget.lease(),
        }
    }

    fn intern(&mut self, inner: State) -> State {
        State::new(self.states.insert_full(inner).0)
    }

    fn inner(&self, state: State) -> State {
        self.states[state.index()]
    }

    /// All transactions of `state`, those with the fewest steps first. Several may make one edge.
    fn search(&mut self, state: State) -> Result<Vec<Committed>, Bound> {
        let (mut found, mut row, mut next) = (Vec::new(), Vec::new(), Vec::new());
        self.restart(self.inner(state))?;
        while let Some(before) = self.ways.pop() {
            self.visited.get(before.index() as u32).clone_into(&mut row);
            let mut open = self.open(State::new(row[0] as usize))?;
            row.resize(1 + open.locals().len(), SETTLED);
            let marks = &row[1..];
            let loose = marks.iter().copied().max().unwrap_or(SETTLED);
            for position in 0..open.moves().len() {
                let step = open.moves()[position];
                let taken = movers(&open, step).map(|component| marks[component]);
                if self.is_commit(&open, step) && (1..=loose).all(|event| taken.contains(&event)) {
                    let target = self.steps.target(&mut open, step)?;
                    let label = self.steps.label_id(
                        step.action,
                        open.skeleton.parts_of(step),
                        &open.skeleton,
                    );
                    let edge = Edge { label, target: self.intern(target), event: open.event(step) };
                    found.push(Committed { edge, before });
                }
            }
            let produced_by = |event| {
                (0..).zip(marks).filter(move |&(_, &mark)| mark == event).map(|(thread, _)| thread)
            };
            for step in self.silent_steps(&mut open, (1..=loose).map(produced_by))? {
                next.clear();
                next.push(self.steps.target(&mut open, step)?.index() as u32);
                // An event that produces no thread would stay loose for ever.
                if self.mark_after(&open, step, marks, &mut next) {
                    self.visit(&next, before, open.event(step))?;
                }
            }
            self.steps.close(open);
        }
        Ok(found)
    }

    /// Whether silent steps alone can leave `state` without a prefix. Every thread must move then, so it
    /// is enough to follow the first.
    fn can_end_silently(&mut self, state: State) -> Result<bool, Bound> {
        self.restart(self.inner(state))?;
        while let Some(before) = self.ways.pop() {
            let here = State::new(self.visited.get(before.index() as u32)[0] as usize);
            if self.steps.is_terminated(here) {
                return Ok(true);
            }
            let mut open = self.open(here)?;
            for step in self.silent_steps(&mut open, [[0].into_iter()].into_iter())? {
                let target = self.steps.target(&mut open, step)?;
                self.visit(&[target.index() as u32], before, open.event(step))?;
            }
            self.steps.close(open);
        }
        Ok(false)
    }

    fn restart(&mut self, inner: State) -> Result<(), Bound> {
        self.ways = Search::default();
        self.visited.clear();
        self.visited.intern(&[inner.index() as u32]).map(drop)
    }

    fn open(&mut self, inner: State) -> Result<OpenState, Bound> {
        let open = self.steps.open(inner)?;
        self.steps.budget.spend(WORK * (open.locals().len() + open.moves().len()))?;
        Ok(open)
    }

    fn visit(&mut self, row: &[u32], before: State, event: Event) -> Result<(), Bound> {
        self.steps.budget.spend(row.len())?;
        self.visited.intern(row)?;
        self.ways.reach(self.visited.len(), before, event);
        let most = self.steps.budget.stretched(MOST_SILENT);
        if self.visited.len() > most {
            return Err(Bound::Silent(most));
        }
        self.charge()
    }

    fn charge(&mut self) -> Result<(), Bound> {
        let states = indexed(4) * self.states.len() + hashed(4) * self.terminated.len();
        self.lease.cover(states + self.visited.bytes() + 16 * self.ways.found())
    }

    fn is_commit(&self, open: &OpenState, step: Combination) -> bool {
        step.action != Action::Tau || self.steps.is_irreversible(open.skeleton.parts_of(step))
    }

    /// The steps to take, if some thread in each of these `groups` must move: those that the most
    /// constrained group needs. Without a group, all steps that are no commit.
    fn silent_steps(
        &mut self,
        open: &mut OpenState,
        groups: impl Iterator<Item = impl Iterator<Item = u32>>,
    ) -> Result<Vec<Combination>, Bound> {
        let silent = Vec::from_iter(
            open.moves().iter().copied().filter(|&step| !self.is_commit(open, step)),
        );
        let mut groups = groups.peekable();
        if silent.is_empty() || groups.peek().is_none() {
            return Ok(silent);
        }
        self.partners.survey(open, &mut self.steps)?;
        let (mut fewest, mut is_needed) = (silent.clone(), Vec::new());
        for group in groups {
            self.steps.budget.spend(open.locals().len() + silent.len())?;
            let mut needed = Vec::from_iter(group);
            is_needed.clear();
            is_needed.resize(open.locals().len(), false);
            needed.iter().for_each(|&thread| is_needed[thread as usize] = true);
            self.partners.add_awaited(&mut needed, &mut is_needed, open);
            let helps =
                |step: &&Combination| movers(open, **step).iter().any(|&thread| is_needed[thread]);
            if silent.iter().filter(helps).count() < fewest.len() {
                fewest = silent.iter().filter(helps).copied().collect();
            }
        }
        Ok(fewest)
    }

    /// Adds to `next` the marks after `step`. It says whether the step has produced a thread.
    fn mark_after(
        &self,
        open: &OpenState,
        step: Combination,
        marks: &Marks,
        next: &mut Vec<u32>,
    ) -> bool {
        /// What the new event is called until it has its number.
        const NEW: u32 = u32::MAX;
        let (first, partner) = open.skeleton.parts_of(step);
        let forgotten = movers(open, step).map(|component| marks[component]);
        let (mut events, mut origins) = (Vec::new(), Vec::new());
        let mut number = |event: u32| {
            if event == SETTLED || forgotten.contains(&event) {
                return SETTLED;
            }
            let position = events.iter().position(|&known| known == event).unwrap_or_else(|| {
                events.push(event);
                events.len() - 1
            });
            position as u32 + 1
        };
        for (component, &mark) in marks.iter().enumerate() {
            let Some(moved) =
                partner.into_iter().chain([first]).find(|moved| moved.component == component)
            else {
                next.push(number(mark));
                continue;
            };
            self.steps.moves.origins(moved.local, &mut origins);
            next.extend(
                origins.drain(..).map(|origin| {
                    if origin == ThreadOrigin::Beside { SETTLED } else { number(NEW) }
                }),
            );
        }
        events.contains(&NEW)
    }
}

/// The components that take part in a step. One that moves alone is there twice.
fn movers(open: &OpenState, step: Combination) -> [usize; 2] {
    let (first, partner) = open.skeleton.parts_of(step);
    [first.component, partner.unwrap_or(first).component]
}

impl Space for Transactions {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn budget(&mut self) -> &mut Budget {
        self.steps.budget()
    }

    /// `game` must have done only what is final.
    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let inner = self.steps.locate(game)?;
        Ok(self.intern(inner))
    }

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        let found = self.search(state)?;
        if found.is_empty() && self.can_end_silently(state)? {
            self.terminated.insert(state);
        }
        edges.extend(found.into_iter().map(|committed| committed.edge));
        self.charge()
    }

    fn paths(
        &mut self,
        from: State,
        is_wanted: &dyn Fn(&Edge) -> bool,
    ) -> Result<Vec<Path>, Bound> {
        let steps = self.budget().stretched(Budget::EXPLORATION);
        let found = repeated(self, steps, |space| space.search(from))?;
        let wanted = found.into_iter().filter(|committed| is_wanted(&committed.edge));
        let path = |Committed { edge, before }| {
            let causes = self.ways.way(before).into_iter().map(|(event, _)| event);
            Path { edge, events: causes.chain([edge.event]).collect() }
        };
        Ok(wanted.map(path).collect())
    }

    fn is_terminated(&mut self, state: State) -> bool {
        self.terminated.contains(&state) || self.steps.is_terminated(self.inner(state))
    }

    fn label(&self, label: LabelId) -> String {
        self.steps.label(label)
    }

    fn can_undo(&mut self, _: State, _: Event) -> bool {
        false
    }

    fn each_holder(&self, state: State, visit: &mut dyn FnMut(Holder, usize)) {
        self.steps.each_holder(self.inner(state), visit);
    }

    fn calls(&mut self) -> Option<(&mut Terms, &[TermId])> {
        self.steps.calls()
    }

    fn print(&self, state: State, room: usize, out: &mut dyn Sink) -> fmt::Result {
        self.steps.print(self.inner(state), room, out)
    }

    fn print_restriction(&self, state: State, out: &mut dyn Sink) -> fmt::Result {
        self.steps.print_restriction(self.inner(state), out)
    }

    fn text(&self, state: State) -> Option<StateText> {
        self.steps.text(self.inner(state))
    }
}
