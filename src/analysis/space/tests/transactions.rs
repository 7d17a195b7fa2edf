//! The graph of transactions against its definition, which is played on the net with all interleavings.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;

use crate::analysis::space::{Exploration, space_of};
use crate::base::id::{Id, IndexSet, closure};
use crate::base::search::{Budget, State};
use crate::engine::{Marking, Run, Standstill};
use crate::net::{Move, Reversal, Transition, Undoer};
use crate::syntax::term::History;
use crate::testing::valued::valued_model;
use crate::testing::{model, open, seeded, skip, take, wander};

fn backtracking(text: &str, irreversible: &[&str]) -> Run {
    let irreversible = irreversible.iter().map(|&name| name.to_owned()).collect();
    let reversal = Reversal { irreversible, undoer: Undoer::Process, ..Reversal::default() };
    open(text).with_commits(&reversal).unwrap()
}

/// Shows `visit` each marking that steps without a commit lead to, with those steps. `None` if there
/// are too many, or if a run of them is longer than `longest`.
fn silent_markings(
    game: &mut dyn Marking,
    longest: usize,
    mut visit: impl FnMut(&mut dyn Marking, &[Move]),
) -> Option<bool> {
    let (mut seen, mut pending, mut is_whole) =
        (IndexSet::default(), vec![Vec::<Move>::new()], true);
    while let Some(way) = pending.pop() {
        if !seen.insert(BTreeSet::from_iter(way.iter().copied())) {
            continue;
        } else if seen.len() > 400 {
            return None;
        }
        let silent = game.peek(&way, |game| {
            visit(game, &way);
            Vec::from_iter(
                game.forward().into_iter().filter(|&step| game.net().is_reversible(step)),
            )
        });
        let silent = game.with_each_value(silent.ok()?).ok()?;
        is_whole &= way.len() < longest || silent.is_empty();
        if way.len() < longest {
            pending
                .extend(silent.into_iter().map(|step| [&way[..], &[Move::forward(step)]].concat()));
        }
    }
    Some(is_whole)
}

/// The moves of the state where `run` stands must be its transactions, as they are defined. Where the
/// silent steps have no end, only those with few causes are known, and these must be among the moves.
fn check_state(run: &Run) -> Result<(), TestCaseError> {
    let mut space = space_of(run, History::Forgotten, &Budget::of_bytes(20_000_000)).unwrap();
    let mut edges = Vec::new();
    space.budget().grant(300_000);
    if space.moves(State::new(0), &mut edges).is_err() {
        return skip("too many transactions");
    }
    let found = BTreeSet::from_iter(
        edges.iter().map(|edge| (space.label(edge.label), edge.target.index())),
    );
    let (mut defined, mut can_end) = (BTreeSet::new(), false);
    let is_whole = silent_markings(&mut *run.settled().copy_of_game(), 7, |game, way| {
        can_end |= Standstill::of(game) == Some(Standstill::Finished);
        for commit in game.with_each_value(game.forward()).unwrap() {
            let causes = closure([commit], |event: Transition| game.causes(event));
            if !game.net().is_reversible(commit)
                && way.iter().all(|step| causes.contains(&step.transition))
            {
                let target = game
                    .peek(&[Move::forward(commit)], |game| space.locate(game))
                    .unwrap()
                    .unwrap();
                defined.insert((game.net().label(commit).observed().to_string(), target.index()));
            }
        }
    });
    let Some(is_whole) = is_whole else { return skip("too many markings") };
    prop_assert!(defined.is_subset(&found), "{defined:?} in {found:?}");
    if is_whole {
        prop_assert_eq!(&defined, &found);
        prop_assert!(!found.is_empty() || space.is_terminated(State::new(0)) == can_end);
    }
    Ok(())
}

/// Components that mostly talk to each other, so that transactions are long and compete.
fn conversation() -> impl Strategy<Value = String> {
    let action =
        select(&["a", "'a", "b", "'b", "c", "'c", "a", "'a", "b", "'b", "tau", "x", "y"][..]);
    let chain = (prop::collection::vec(action, 1..4), select(&["0", "0", "x", "y", "X"][..]));
    let chain = chain.prop_map(|(actions, end)| format!("{}.{end}", actions.join(".")));
    let shape = select(
        &[
            "P",
            "P",
            "P + Q",
            "P + Q",
            "(P | Q) + c",
            "tau.(P | Q)",
            "(P)[b/a,a/b]",
            "a.((P | Q)\\b)",
        ][..],
    );
    let component = (shape, chain.clone(), chain.clone())
        .prop_map(|(shape, p, q)| format!("({})", shape.replace('P', &p).replace('Q', &q)));
    (prop::collection::vec(component, 2..6), chain).prop_map(|(components, x)| {
        format!(
            "X = {}; ({}) \\ {{a, b, c}}",
            x.replace("'", "").replace(".X", ".x.X"),
            components.join(" | ")
        )
    })
}

const IRREVERSIBLE: &[&[&str]] = &[&[], &[], &["b"], &["tau"]];

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_moves_of_a_state_are_its_transactions(
        text in prop_oneof![
            3 => conversation(),
            1 => model(),
            1 => valued_model(&["0", "X", "Y"]).prop_map(|model| model.text()),
        ],
        irreversible in select(IRREVERSIBLE),
        seed: u64,
        steps in 0..8_usize,
    ) {
        let mut run = backtracking(&text, irreversible);
        wander(&mut run, seed, steps, |_, _| {});
        check_state(&run)?;
    }

    #[test]
    fn the_way_to_a_deadlock_replays_as_ordinary_steps(text in conversation(), seed: u64) {
        let mut run = backtracking(&text, &[]);
        wander(&mut run, seed, 3, |_, _| {});
        let mut found = Exploration::of(&run, History::Forgotten).unwrap();
        found.space.budget().grant(300_000);
        if found.run(200, None, &mut |_| Ok(())).is_err() {
            return skip("too many states");
        }
        for (way, &deadlock) in found.deadlock_ways(&run, 3).unwrap().iter().zip(&found.census.deadlocks) {
            let mut replayed = run.clone();
            take(&mut replayed, &way.steps.join("; "));
            prop_assert!(replayed.retreat().is_empty());
            prop_assert_eq!(found.space.locate(replayed.game()), Ok(deadlock));
        }
    }
}

/// States, transitions, deadlocks and terminated states.
fn counts(text: &str) -> [usize; 4] {
    let mut found = Exploration::of(&backtracking(text, &[]), History::Forgotten).unwrap();
    found.run(1_000, None, &mut |_| Ok(())).unwrap();
    super::numbers(&found.census)
}

#[test]
fn silent_loops_and_silent_endings_are_decided() {
    for (text, expected) in [
        ("A = tau.A + a.A", [1, 1, 0, 0]),
        ("A = tau.A", [1, 0, 1, 0]),
        ("a.(tau | tau.tau)", [2, 1, 0, 1]),
        ("a.((b | 'b) \\ b)", [2, 1, 0, 1]),
        ("a.((tau.b + tau) \\ b)", [2, 1, 0, 1]),
        ("a.((tau.b | tau) \\ b)", [2, 1, 1, 0]),
        // The two silent steps are concurrent, so neither is a cause of the other's commit.
        ("(tau.a | tau.b) + c", [4, 5, 0, 1]),
        (
            "C(n) = when (n < 100) tau.C(n + 1) + when (n == 100) 'go; (C(0) | go.a) \\ go",
            [2, 1, 0, 1],
        ),
    ] {
        assert_eq!(counts(text), expected, "{text}");
    }
}

#[test]
fn the_search_leaves_out_the_components_that_take_no_part() {
    // With every interleaving, the first state alone would have more than 4 to the power of 30.
    let busy = "Busy(i) = tau.'own(i).Busy(i); Mate(i) = tau.own(=i).Mate(i);
        (tau.'x.a | tau.x | par (i:1..30) (Busy(i) | Mate(i))) \\ {x, own}";
    assert_eq!(counts(busy), [2, 1, 1, 0]);
}
