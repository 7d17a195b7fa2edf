//! The games against the definitions, transcribed naively on whole runs.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;

use super::bounds::Bounds;
use super::evidence::{Evidence, Formula, Modality};
use super::game::{Role, new_game};
use super::verdict::{Verdict, compare};
use super::weak;
use crate::engine::{Key, Operation, Random, Run};
use crate::id::{Id, closure};
use crate::logic::Relation;
use crate::net::{Direction, Move, Transition};
use crate::search::{Bisimilarity, LabelId, Lts, Partition, State};
use crate::testing::{open, seeded};

fn fired(run: &Run, step: Move) -> Run {
    let mut next = run.clone();
    next.perform(Operation::Fire(step)).unwrap();
    next
}

fn steps(run: &Run) -> Vec<(String, Run)> {
    let forward = run.game().enabled(Direction::Forward).iter();
    forward
        .map(|&t| (run.net().label(t).observed().to_string(), fired(run, Move::forward(t))))
        .collect()
}

fn after(run: &Run, label: &str) -> Vec<Run> {
    steps(run).into_iter().filter(|step| step.0 == label).map(|step| step.1).collect()
}

fn weakly_after(run: &Run, label: &str) -> Vec<Run> {
    let silent = after(run, "tau").into_iter().flat_map(|next| weakly_after(&next, label));
    match label {
        "tau" => silent.chain([run.clone()]).collect(),
        _ => silent
            .chain(after(run, label).iter().flat_map(|next| weakly_after(next, "tau")))
            .collect(),
    }
}

fn undone(run: &Run, key: Key) -> Option<Run> {
    let step = Move::reverse(run.action(key)?);
    run.is_enabled(step).then(|| fired(run, step))
}

/// The keys of all that the latest action depends on.
fn past(run: &Run) -> BTreeSet<Option<Key>> {
    let latest = run.actions().next_back();
    closure(latest, |action: Transition| run.game().causes(action))
        .iter()
        .map(|&cause| run.key(cause))
        .collect()
}

/// Terms are finite, so going forward ends.
fn naive(relation: Relation, p: &Run, q: &Run) -> bool {
    [(p, q), (q, p)].iter().all(|(one, other)| {
        steps(one).iter().all(|(label, next)| {
            let answers = if relation == Relation::Weak {
                weakly_after(other, label)
            } else {
                after(other, label)
            };
            answers.iter().any(|answer| {
                (relation != Relation::Hp || past(next) == past(answer))
                    && naive(relation, next, answer)
            })
        })
    })
}

/// The greatest relation in which steps and undos are matched, with equal keys. Causes are not
/// read.
fn naive_fr(p: &Run, q: &Run) -> bool {
    let id = |runs: &[Run; 2]| {
        let names = |run: &Run| Vec::from_iter(run.actions().map(|done| run.net().full_name(done)));
        BTreeSet::from_iter(names(&runs[0]).into_iter().zip(names(&runs[1])))
    };
    let (mut attacks, mut pending) = (BTreeMap::new(), vec![[p.clone(), q.clone()]]);
    while let Some(runs) = pending.pop() {
        if attacks.contains_key(&id(&runs)) {
            continue;
        }
        let [p, q] = &runs;
        let mut all: Vec<Vec<[Run; 2]>> = Vec::new();
        all.extend(
            steps(p)
                .iter()
                .map(|(label, p)| after(q, label).into_iter().map(|q| [p.clone(), q]).collect()),
        );
        all.extend(
            steps(q)
                .iter()
                .map(|(label, q)| after(p, label).into_iter().map(|p| [p, q.clone()]).collect()),
        );
        for (key, _) in p.done() {
            match (undone(p, key), undone(q, key)) {
                (None, None) => {}
                (p, q) => all.push(Vec::from_iter(p.zip(q).map(Into::into))),
            }
        }
        attacks.insert(
            id(&runs),
            Vec::from_iter(all.iter().map(|answers| Vec::from_iter(answers.iter().map(id)))),
        );
        pending.extend(all.into_iter().flatten());
    }
    while let Some((lost, _)) = attacks.iter().find(|(_, all)| {
        all.iter().any(|answers| !answers.iter().any(|next| attacks.contains_key(next)))
    }) {
        attacks.remove(&lost.clone());
    }
    attacks.contains_key(&BTreeSet::new())
}

fn satisfies(run: &Run, formula: &Formula, keys: &BTreeMap<u32, Key>) -> bool {
    let ((modality, inner), mut keys) = (formula.parts(), keys.clone());
    let nexts = match modality {
        Modality::Do(label, name) => {
            keys.insert(*name, run.next_key());
            after(run, label)
        }
        Modality::Weak(label) => weakly_after(run, label),
        Modality::Undo(_, name) => Vec::from_iter(undone(run, keys[name])),
    };
    match formula {
        Formula::Can(..) => {
            nexts.iter().any(|next| inner.iter().all(|part| satisfies(next, part, &keys)))
        }
        Formula::Always(..) => {
            nexts.iter().all(|next| inner.iter().any(|part| satisfies(next, part, &keys)))
        }
    }
}

/// Each verdict is reached by itself, and its evidence is checked.
fn verdict(runs: &[Run; 2], relation: Relation) -> Option<bool> {
    match compare(
        runs,
        &[relation],
        Bounds { states: 40, depth: 4, ..Bounds::default() },
        &mut |_| Ok(()),
    )
    .remove(0)
    .1
    {
        Verdict::Different(Evidence::Past(mismatch)) => panic!("nothing is done, yet {mismatch}"),
        Verdict::Equivalent => Some(true),
        Verdict::Unknown(_) => None,
        Verdict::Different(Evidence::Play(_)) => Some(false),
        Verdict::Different(Evidence::Formula(side, formula)) => {
            let holds = |side| satisfies(&runs[side as usize], &formula, &BTreeMap::new());
            assert!(holds(side) && !holds(side.other()), "{relation:?}: {formula:?}");
            Some(false)
        }
    }
}

fn verdicts(p: &str, q: &str) -> [Option<bool>; 4] {
    Relation::ALL.map(|relation| verdict(&[open(p), open(q)], relation))
}

#[test]
fn the_known_pairs_get_their_verdicts_with_sound_evidence() {
    for line in include_str!("../../tests/cases/equivalences.tsv").lines().skip(1) {
        let cells = Vec::from_iter(line.split('\t'));
        assert!(
            verdicts(cells[0], cells[1])
                .into_iter()
                .eq(cells[2..].iter().map(|&cell| Some(cell == "yes"))),
            "{line}"
        );
    }
}

#[test]
fn on_infinite_nets_a_difference_is_final_and_none_is_unknown() {
    assert_eq!(verdicts("A = a.A", "B = a.a.B"), [Some(true), Some(true), None, None]);
    assert_eq!(
        verdicts("A = a.A", "A = a.A; A | A"),
        [Some(true), Some(true), Some(false), Some(false)]
    );
    assert_eq!(verdicts("A = a.(A | b)", "B = a.(B | c)"), [Some(false); 4]);
    assert_eq!(verdicts("A = a.(A | b)", "B = a.(b | B)"), [None; 4]);
    assert_eq!(verdicts("A = a.A", "a.a.a.a.a.a.a.a"), [Some(false); 4]);
}

#[test]
fn many_equal_actions_are_matched_in_one_way_only() {
    let runs = [open("a | a | a | a | a | a | a | a"), open("(a | a | a | a) | (a | a | a | a)")];
    assert_eq!(
        compare(&runs, &[Relation::Fr], Bounds::GAME, &mut |_| Ok(()))[0].1,
        Verdict::Equivalent
    );
}

#[test]
fn a_long_difference_is_shown_as_a_play() {
    let runs = [open(&format!("{}0", "a.".repeat(99))), open(&format!("{}a", "a.".repeat(99)))];
    let verdict =
        compare(&runs, &[Relation::Strong], Bounds::default(), &mut |_| Ok(())).remove(0).1;
    assert!(matches!(verdict, Verdict::Different(Evidence::Play(attacks)) if attacks.len() == 100));
}

/// Pairs that are often equivalent, or nearly.
fn pair() -> impl Strategy<Value = (String, String)> {
    let term = || {
        select(
            &["a", "a", "b", "'a", "tau", "a.a", "a.b", "tau.a", "(a + b)", "(a | b)", "(a + tau)"]
                [..],
        )
    };
    let shape = || {
        select(
            &[
                "P | Q",
                "Q | P",
                "P + Q",
                "(P | Q) + (Q | P)",
                "a.P | Q",
                "a | P",
                "a.P + (a | P)",
                "a.(P + Q)",
                "a.P + a.Q",
                "a.tau.P",
                "a.P",
                "(a.P | 'a.Q)\\a",
                "tau.(P | Q)",
                "a.b + b.a",
                "(P | Q) + a.b",
            ][..],
        )
    };
    (term(), term(), shape(), shape()).prop_map(|(p, q, one, other)| {
        [one, other].map(|shape| shape.replace('P', p).replace('Q', q)).into()
    })
}

fn system() -> impl Strategy<Value = Lts> {
    let triple = (0..9_usize, 0..3_u32, 0..9_usize)
        .prop_map(|(from, label, to)| (State::new(from), LabelId(label / 2), State::new(to)));
    proptest::collection::vec(triple, 0..16).prop_map(|triples| Lts::from_triples(9, triples))
}

/// The round in which each two states part.
fn naive_rounds(lts: &Lts) -> BTreeMap<(State, State), u32> {
    let mut parted = BTreeMap::new();
    for round in 1..=lts.len() as u32 {
        let known = parted.clone();
        let follows = |p, q| {
            lts.edges(p).iter().all(|&(a, p)| {
                lts.edges(q).iter().any(|&(b, q)| a == b && !known.contains_key(&(p, q)))
            })
        };
        for (p, q) in lts
            .states()
            .flat_map(|p| lts.states().map(move |q| (p, q)))
            .filter(|&(p, q)| !follows(p, q) || !follows(q, p))
        {
            parted.entry((p, q)).or_insert(round);
        }
    }
    parted
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_games_agree_with_the_definitions_and_each_relation_implies_the_last((p, q) in pair()) {
        let (one, other) = (open(&p), open(&q));
        let [weak, strong, hp] = [Relation::Weak, Relation::Strong, Relation::Hp].map(|relation| naive(relation, &one, &other));
        let found = verdicts(&p, &q);
        prop_assert_eq!(found, [weak, strong, hp, naive_fr(&one, &other)].map(Some));
        prop_assert!(found.windows(2).all(|pair| pair[0] >= pair[1]));
    }

    #[test]
    fn the_machine_never_loses_a_game_that_it_can_win((p, q) in pair(), relation in select(&Relation::ALL[..]), seed: u64) {
        let (runs, mut random) = ([open(&p), open(&q)], Random::new(seed));
        let loser = if verdict(&runs, relation) == Some(true) { Role::Attacker } else { Role::Defender };
        let mut game = new_game(runs, relation, Some(loser), Bounds::default()).unwrap();
        for _ in 0..20 {
            game.choose(random.below(game.board().choices.len())).unwrap();
        }
        prop_assert_ne!(game.board().ending.map(|ending| ending.winner()), Some(loser));
        prop_assert!(loser == Role::Attacker || game.board().ending.is_some());
    }

    #[test]
    fn refinement_parts_states_in_the_same_round_as_the_definition(lts in system()) {
        let (partition, rounds) = (Partition::of(&lts, Bisimilarity::Strong, &mut |_| Ok(())).unwrap(), naive_rounds(&lts));
        for (p, q) in lts.states().flat_map(|p| lts.states().map(move |q| (p, q))) {
            prop_assert_eq!(partition.parting(p, q), rounds.get(&(p, q)).copied());
        }
    }

    #[test]
    fn dropping_cycles_and_inert_steps_keeps_weak_bisimilarity(lts in system()) {
        let weakly = |lts: &Lts| naive_rounds(&weak::saturated(lts, &mut |_| Ok(())).unwrap().0);
        let (small, class) = weak::reduced(&lts, &mut |_| Ok(())).unwrap();
        let (before, after) = (weakly(&lts), weakly(&small));
        for (p, q) in lts.states().flat_map(|p| lts.states().map(move |q| (p, q))) {
            prop_assert_eq!(before.get(&(p, q)), after.get(&(class[p.index()], class[q.index()])));
        }
    }
}
