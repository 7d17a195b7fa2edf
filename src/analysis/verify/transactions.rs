//! Danos and Krivine's theorem ("Transactions in RCCS", CONCUR 2005): the graph of transactions is
//! weakly bisimilar to the markings, if every move but a commit is silent and can be undone.
//!
//! The bisimulation relates a marking to the state that is left when all that can be undone has been.
//! This checks that it is one:
//!
//! - a silent step, forward or back, keeps that state;
//! - a commit is an edge from it;
//! - where nothing can be undone, each edge from it can be taken, as silent steps and one commit.

use super::report::{Flaw, Report};
use crate::analysis::space::{StateGraph, transitions};
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Budget, Rows, Search, State, Watch, indexed};
use crate::engine::{Cursor, Marking, Ready, Run};
use crate::net::{Direction, Move, Reversal, Transition, Undoer};

/// On an infinite net the silent steps may never end, and the other checks should not wait for that.
const QUICK_WORK: usize = 5_000_000;

struct TransactionCheck {
    graph: StateGraph,
    cursor: Cursor,
    /// A marking is the ascending numbers of the transitions that are done in it.
    markings: Rows<u32>,
    numbers: IndexSet<Transition>,
    ways: Search<Transition>,
    /// The state of each marking that has been checked.
    states: Vec<State>,
}

/// Checks the markings of a term's net, with the prefixes up to `depth`, and says how many they are.
pub fn check(
    run: &Run,
    depth: Option<usize>,
    most: usize,
    report: &mut Report,
    watch: Watch,
) -> Result<usize, Bound> {
    let backtracking = Reversal { undoer: Undoer::Process, ..Reversal::default() };
    let Ok(start) = Run::new(run.game().restarted()?).with_commits(&backtracking) else {
        return Ok(0);
    };
    let budget = Budget::default();
    let (cursor, mut lease) = (Cursor::new(start.copy_of_game(), &budget), budget.lease());
    let mut graph = StateGraph::within(start, most, &budget)?;
    graph.grant(if depth.is_some() { QUICK_WORK } else { Budget::EXPLORATION });
    let (markings, numbers, ways) = (Rows::default(), IndexSet::default(), Search::default());
    let mut check = TransactionCheck { graph, cursor, markings, numbers, ways, states: Vec::new() };
    check.markings.intern(&[])?;
    while let Some(marking) = check.ways.pop() {
        let way = Vec::from_iter(check.ways.way(marking).into_iter().map(|(step, _)| step));
        check.cursor.go_to(&way)?;
        if let Some(flaw) = check.flaw(marking, &way)? {
            report.fail(flaw, check.cursor.game.net(), || {
                way.into_iter().map(Move::forward).collect()
            });
            break;
        }
        check.add_next(marking, depth)?;
        if check.markings.len() > most {
            return Err(Bound::States(most));
        }
        lease.cover(
            check.markings.bytes() + 20 * check.ways.found() + indexed(12) * check.numbers.len(),
        )?;
        watch(check.markings.len())?;
    }
    Ok(check.states.len())
}

impl TransactionCheck {
    /// The row of `marking`, with `transition` done if it is not, and else undone.
    fn toggled(&mut self, marking: State, transition: Transition) -> Vec<u32> {
        let mut row = self.markings.get(marking.index() as u32).to_vec();
        let number = self.numbers.insert_full(transition).0 as u32;
        match row.binary_search(&number) {
            Ok(position) => drop(row.remove(position)),
            Err(position) => row.insert(position, number),
        }
        row
    }

    fn add_next(&mut self, marking: State, depth: Option<usize>) -> Result<(), Bound> {
        for next in self.cursor.every_forward()? {
            if depth.is_none_or(|depth| is_within(next, depth, &*self.cursor.game)) {
                let row = self.toggled(marking, next);
                self.markings.intern(&row)?;
                self.ways.reach(self.markings.len(), marking, next);
            }
        }
        Ok(())
    }

    /// Gives a marking its state, and checks each move that leads to it. The markings with one action
    /// fewer have been checked before, since the search is breadth first.
    fn flaw(&mut self, marking: State, done: &[Transition]) -> Result<Option<Flaw>, Bound> {
        let (mut silent, mut commits) = (Vec::new(), Vec::new());
        for &last in done {
            if !self.cursor.game.consequences(last).is_empty() {
                continue;
            }
            let row = self.toggled(marking, last);
            let before =
                self.markings.find(&row).and_then(|before| self.states.get(before as usize));
            let Some(&before) = before else { return Ok(Some(Flaw::NewMarking)) };
            let is_silent = self.cursor.game.is_enabled(Move::reverse(last));
            if is_silent { &mut silent } else { &mut commits }.push((last, before));
        }
        let state = match silent.first() {
            Some(&(_, before)) => before,
            None => self.graph.locate(&*self.cursor.game)?,
        };
        self.states.push(state);
        if let Some(&(last, _)) = silent.iter().find(|&&(_, before)| before != state) {
            return Ok(Some(Flaw::NoTransaction(Move::reverse(last))));
        }
        for (commit, before) in commits {
            self.graph.expand(before)?;
            let label = self.cursor.game.net().label(commit).observed().to_string();
            let mut edges = self.graph.lts.edges(before).iter();
            if !edges.any(|&(other, to)| to == state && self.graph.label(other) == label) {
                return Ok(Some(Flaw::NoTransaction(Move::forward(commit))));
            }
        }
        // Every marking that can be undone to this one has its state, and so can take its edges too.
        let is_sound = !silent.is_empty() || self.takes_each_edge(state)?;
        Ok((!is_sound).then_some(Flaw::OnlyTransaction))
    }

    fn takes_each_edge(&mut self, state: State) -> Result<bool, Bound> {
        self.graph.expand(state)?;
        let (game, graph) = (&mut *self.cursor.game, &mut self.graph);
        let ready = Ready::of(game);
        for path in graph.space.paths(state, &|_| true)? {
            let steps = transitions(&path.events, &ready, game)?;
            let Some((&commit, causes)) = steps.split_last() else { return Ok(false) };
            let moves = Vec::from_iter(steps.iter().copied().map(Move::forward));
            let target = game.peek(&moves, |game| {
                let is_settled = game.enabled(Direction::Reverse).is_empty();
                is_settled.then(|| graph.locate(game)).transpose()
            })??;
            let net = game.net();
            let is_transaction =
                causes.iter().all(|&cause| net.is_reversible(cause)) && !net.is_reversible(commit);
            let has_label =
                net.label(commit).observed().to_string() == graph.space.label(path.edge.label);
            if !is_transaction || !has_label || target != Some(path.edge.target) {
                return Ok(false);
            }
        }
        self.cursor.charge().map(|()| true)
    }
}

/// Whether each prefix of `transition` is among the first so many of its sequence.
fn is_within(transition: Transition, depth: usize, game: &dyn Marking) -> bool {
    let Some(marking) = game.term() else { return true };
    transition.prefixes().all(|prefix| marking.net.past(prefix).take(depth).count() < depth)
}
