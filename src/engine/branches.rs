//! The states that a run can go back to, and the shortest way there.
//!
//! By the parabolic lemma (Danos and Krivine, 2004), any two markings are joined by undoing what
//! only the first has done and then firing what only the second has. Each of those moves is in
//! every way between the two, so no way is shorter.

use std::cmp::Reverse;

use super::journal::{Bookmark, Difference};
use super::obstacle::Obstacle;
use super::run::{Operation, Run};
use crate::base::id::closure;
use crate::net::{KeyPlaces, Move};

impl Run {
    /// How many abandoned branches are listed. Older ones stay in the run.
    pub const MOST_BRANCHES: usize = 50;

    /// Names the present state. A state that had the name loses it.
    pub fn mark(&mut self, name: &str) {
        self.bookmarks.retain(|known| known.name != name);
        self.bookmarks.push(Bookmark { name: name.to_owned(), after: self.log().len() });
    }

    /// The ends of abandoned branches, the latest first, each by how many operations led to it.
    /// Without key places the actions do not determine the marking, so there are none.
    pub fn branch_ends(&self) -> Vec<usize> {
        match self.net().key_places() {
            KeyPlaces::Kept => self.journal().ends(Self::MOST_BRANCHES),
            KeyPlaces::Dropped => Vec::new(),
        }
    }

    /// The fewest moves to the marking that the run had after so many operations.
    ///
    /// A transition that both have done may still have had other causes there: in `a.b | 'a`, `b`
    /// follows `a` or the synchronisation. It must go with its cause, and is then fired again.
    pub fn way_to(&self, operations: usize) -> Result<Vec<Move>, Obstacle> {
        let (Difference { missing, extra }, keys) = self.journal().at(operations);
        let mut undos =
            Vec::from_iter(closure(extra.iter().copied(), |done| self.game().consequences(done)));
        undos.sort_by_cached_key(|&done| Reverse(self.key(done)));
        if let Some(committed) = undos.iter().find_map(|&done| self.pinned_by(done)) {
            return Err(self.action(committed).map_or(Obstacle::Committed, Obstacle::Pinned));
        }
        let again = undos.iter().copied().filter(|done| !extra.contains(done));
        let mut firings = Vec::from_iter(missing.into_iter().chain(again));
        // A cause had a smaller key than its consequence.
        firings.sort_by_key(|transition| keys.get(transition));
        let back = undos.into_iter().map(Move::reverse);
        Ok(back.chain(firings.into_iter().map(Move::forward)).collect())
    }

    /// This run, taken as a second attempt: first all of `earlier`, which starts where this does,
    /// then a reset, and then its own operations.
    pub fn after(&self, earlier: &[Operation]) -> Result<Self, Obstacle> {
        let mut run = self.rewound();
        let assumed =
            Vec::from_iter(run.actions().map(|done| Operation::Fire(Move::forward(done))));
        let all = [earlier, &[Operation::Reset], &assumed, self.log()];
        for &operation in all.into_iter().flatten() {
            run.perform(operation)?;
        }
        Ok(run)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::testing::{self, after, finite_term, model, seeded, skip, tokens, wander};

    fn labels(run: &Run, way: &[Move]) -> String {
        let said =
            |step: &Move| format!("{} {}", step.direction.name(), run.net().label(step.transition));
        Vec::from_iter(way.iter().map(said)).join(", ")
    }

    fn ways(run: &Run) -> Vec<String> {
        run.branch_ends().into_iter().map(|end| labels(run, &run.way_to(end).unwrap())).collect()
    }

    #[test]
    fn a_branch_ends_where_the_run_turned_back_for_good() {
        let term = "a.(b.c + d) | e";
        assert!(ways(&after(term, "a; b; undo; b")).is_empty());
        assert_eq!(
            ways(&after(term, "a; e; b; c; rollback b; d")),
            ["reverse d, forward b, forward c"]
        );
        // The first turn lies on the way to the second.
        assert_eq!(ways(&after(term, "a; b; undo; b; c; rollback b")), ["forward b, forward c"]);
    }

    #[test]
    fn an_action_goes_and_comes_again_if_its_cause_is_another() {
        let run = after("a.b | 'a", "a; b; rollback a; tau; b");
        assert_eq!(ways(&run), ["reverse b, reverse tau(a), forward a, forward b"]);
    }

    #[test]
    fn no_way_leads_back_past_a_commitment() {
        let mut run = testing::reversed("a + b.pay", &["pay"], KeyPlaces::Kept);
        testing::take(&mut run, "a; undo; b; pay");
        assert_eq!(
            run.explain(&run.way_to(1).unwrap_err()),
            "it is a cause of pay [2], which is irreversible"
        );
    }

    /// The length of a shortest way to the marking with these tokens, by trying every move.
    fn distance(run: &Run, goal: &[String]) -> usize {
        let mut level = vec![run.clone()];
        let mut seen = FxHashSet::from_iter([tokens(run)]);
        let mut moves = 0;
        while !seen.contains(goal) {
            let after = |run: &Run, step| {
                let mut next = run.clone();
                next.perform(Operation::Fire(step)).unwrap();
                next
            };
            let next =
                level.iter().flat_map(|run| run.enabled().into_iter().map(|step| after(run, step)));
            level = next.filter(|run| seen.insert(tokens(run))).collect();
            moves += 1;
        }
        moves
    }

    proptest! {
        #![proptest_config(seeded(80))]

        #[test]
        fn every_earlier_marking_is_reached_and_none_is_lost(text in model(), seed: u64) {
            let mut run = testing::open(&text);
            let mut visited = vec![(tokens(&run), Vec::new())];
            wander(&mut run, seed, 24, |run, _| visited.push((tokens(run), run.actions().collect())));
            for (operations, (marking, _)) in visited.iter().enumerate() {
                let mut there = run.clone();
                for step in run.way_to(operations).unwrap() {
                    there.perform(Operation::Fire(step)).unwrap();
                }
                prop_assert_eq!(&tokens(&there), marking);
            }
            let kept = Vec::from_iter(run.branch_ends().into_iter().chain([visited.len() - 1]));
            for (_, done) in &visited {
                let has_all_done = |&end: &usize| {
                    let (_, done_at_end) = &visited[end];
                    done.iter().all(|action| done_at_end.contains(action))
                };
                prop_assert!(kept.iter().any(has_all_done));
            }
        }

        #[test]
        fn no_way_is_shorter(text in finite_term(), seed: u64) {
            let (mut run, mut visited) = (testing::open(&text), Vec::new());
            wander(&mut run, seed, 8, |run, _| visited.push(tokens(run)));
            let Some(goal) = visited.get(3) else { return skip("the run ends within four steps") };
            prop_assert_eq!(run.way_to(4).unwrap().len(), distance(&run, goal));
        }
    }
}
