//! The complete runs of a finite net, grouped by causal equivalence.
//!
//! Two runs from one marking are causally equivalent exactly when they end in one marking (Danos
//! and Krivine's causal consistency, 2004). So the classes are the markings without a forward move,
//! and the runs of one are the orders in which its execution can fire.

use super::exploration::Exploration;
use super::replay::{move_of, printed};
use crate::base::id::{Id, IndexMap};
use crate::base::search::{Bound, Budget, Lts, Watch};
use crate::engine::{Event, Ready, Run};
use crate::net::{Direction, Move, Transition};
use crate::syntax::term::History;

/// The runs that end in one marking.
pub struct RunClass {
    /// `None` if there are more than a word can count.
    pub count: Option<u64>,
    /// The first of them, each as the steps of a script.
    pub listed: Vec<Vec<String>>,
    pub is_deadlock: bool,
}

/// The work that listing may take, in transitions looked at. What is left over is only counted.
const LISTING: usize = 20_000_000;

/// The classes ahead of `run`, the shortest first, from at most so many `markings`. They share
/// `most` listed runs.
pub fn run_classes(
    run: &Run,
    markings: usize,
    most: usize,
    watch: Watch,
) -> Result<Vec<RunClass>, Bound> {
    let mut found = Exploration::of(run, History::Kept)?;
    let mut graph = Lts::within(found.budget());
    found.run(markings, Some(&mut graph), watch)?;
    let classes = found.census.terminated + found.census.deadlocks.len();
    let mut budget = found.budget().part(LISTING);
    budget.grow(16 * graph.len() + 56 * classes)?;
    // Every step adds an action, so a marking is found after all that lead to it.
    let mut counts = vec![Some(0_u64); graph.len()];
    counts[0] = Some(1);
    for (from, _, to) in graph.triples() {
        counts[to.index()] = match (counts[to.index()], counts[from.index()]) {
            (Some(known), Some(more)) => known.checked_add(more),
            _ => None,
        };
    }
    // For each class the run is copied, and the way there is found again.
    let size =
        10 * (run.term().map_or(0, |marking| marking.net.len()) + run.game().forward().len());
    let ends = Vec::from_iter(graph.states().filter(|&state| graph.edges(state).is_empty()));
    let total = ends.iter().try_fold(0_u64, |sum, end| sum.checked_add(counts[end.index()]?));
    let all_fit = total.is_some_and(|total| total <= most as u64);
    let mut classes = Vec::with_capacity(classes);
    let mut left = most;
    for (position, &end) in ends.iter().enumerate() {
        let share = if all_fit { left } else { left.div_ceil(ends.len() - position) };
        let listed = if share > 0 && budget.spend(size).is_ok() {
            orders(run.clone(), &found.way(end)?, share, &mut budget)?
        } else {
            Vec::new()
        };
        left -= listed.len();
        let is_deadlock = found.census.deadlocks.binary_search(&end).is_ok();
        classes.push(RunClass { count: counts[end.index()], listed, is_deadlock });
        watch(graph.len())?;
    }
    Ok(classes)
}

/// At most so many orders in which the transitions of `way` can fire, by a depth-first search that
/// undoes to go back. Within one execution nothing is in conflict, so no branch of it fails.
fn orders(
    mut run: Run,
    way: &[Event],
    most: usize,
    budget: &mut Budget,
) -> Result<Vec<Vec<String>>, Bound> {
    let (mut ready, mut execution) = (Ready::of(run.game()), Vec::new());
    for &event in way {
        let step = move_of(event, &ready, &mut run)?;
        run.game_mut().fire(step)?;
        ready.advance(run.game());
        execution.push(step.transition);
    }
    for &done in execution.iter().rev() {
        run.game_mut().fire(Move::reverse(done))?;
    }
    let execution =
        IndexMap::from_iter(execution.into_iter().map(|done| (run.game().listed(done), done)));
    let choices = |run: &Run| {
        let enabled = run.game().enabled(Direction::Forward).iter();
        let mut enabled =
            Vec::from_iter(enabled.filter_map(|listed| execution.get(listed).copied()));
        run.sort(Direction::Forward, &mut enabled);
        Vec::from_iter(enabled.into_iter().rev())
    };
    let mut orders = Vec::new();
    let mut taken = Vec::<(Transition, String)>::new();
    // What is left to try at each depth, the next one last.
    let mut pending = vec![choices(&run)];
    while orders.len() < most
        && let Some(untried) = pending.last_mut()
    {
        if let Some(next) = untried.pop() {
            if budget.spend(10 + 4 * run.game().enabled(Direction::Forward).len()).is_err() {
                break;
            }
            taken.push((next, run.step_for(Move::forward(next))));
            run.game_mut().fire(Move::forward(next))?;
            pending.push(choices(&run));
            continue;
        }
        if taken.len() == execution.len() {
            if budget.grow(taken.iter().map(|(_, step)| printed(step)).sum()).is_err() {
                break;
            }
            orders.push(taken.iter().map(|(_, step)| step.clone()).collect());
        }
        pending.pop();
        if let Some((last, _)) = taken.pop() {
            run.game_mut().fire(Move::reverse(last))?;
        }
    }
    Ok(orders)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;
    use crate::base::id::IndexSet;
    use crate::engine::Operation;
    use crate::testing::{self, finite_term, seeded, tokens};

    /// The marking at the end of every complete run.
    fn ends(run: &Run, found: &mut BTreeMap<Vec<String>, u64>) {
        let enabled = run.game().forward();
        if enabled.is_empty() {
            *found.entry(tokens(run)).or_default() += 1;
        }
        for transition in enabled {
            let mut next = run.clone();
            next.perform(Operation::Fire(Move::forward(transition))).unwrap();
            ends(&next, found);
        }
    }

    proptest! {
        #![proptest_config(seeded(80))]

        #[test]
        fn the_classes_are_all_runs_by_the_marking_that_they_end_in(text in finite_term()) {
            let run = testing::open(&text);
            let classes = run_classes(&run, 100_000, 200, &mut |_| Ok(())).unwrap();
            prop_assume!(classes.iter().filter_map(|class| class.count).sum::<u64>() <= 200);
            let (mut expected, mut found) = (BTreeMap::new(), BTreeMap::new());
            ends(&run, &mut expected);
            for RunClass { count, listed, .. } in classes {
                let reached = IndexSet::from_iter(listed.iter().map(|steps| tokens(&testing::after(&text, &steps.join(";")))));
                prop_assert_eq!((reached.len(), Some(IndexSet::from_iter(&listed).len() as u64)), (1, count));
                found.insert(reached[0].clone(), listed.len() as u64);
            }
            prop_assert_eq!(found, expected);
        }
    }
}
