//! The games against the definitions, and their evidence against the model checker.

mod bounded;
mod early;
mod on_runs;
mod proofs;
mod quotients;

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;

use self::on_runs::{naive, naive_fr};
use super::arena::Arena;
use super::causal::{CausalArena, Horizon, Plainness};
use super::definitions::Definitions;
use super::evidence::Evidence;
use super::game::{Role, new_game};
use super::sides::Sides;
use super::verdict::{Method, Verdict, compare_by};
use crate::base::id::Id;
use crate::base::search::{Bisimilarity, Bounds, Budget, LabelId, Lts, Partition, State, weak};
use crate::engine::{Random, Run};
use crate::syntax::logic::{Modality, Relation, Symmetry};
use crate::syntax::term::{Notation, Side};
use crate::testing::{model, open, satisfies, seeded, skip, small_system};

const SMALL: Bounds = Bounds { states: 40, depth: Some(4), ..Bounds::GAME };

fn compared(runs: &[Run; 2], relation: Relation, symmetry: Symmetry, bounds: Bounds) -> Verdict {
    let mut sides = Sides::of(runs.clone(), bounds).unwrap();
    compare_by(&mut sides, relation, symmetry, bounds, &mut |_| Ok(()))
}

/// Each verdict is reached by itself. Its formula is printed, read back and checked on both sides,
/// and has only the modalities that the relation respects.
fn checked(
    runs: &[Run; 2],
    relation: Relation,
    symmetry: Symmetry,
    bounds: Bounds,
) -> Option<bool> {
    let verdict = compared(runs, relation, symmetry, bounds);
    if let Verdict::Different(Evidence::Formula(side, formula)) = &verdict {
        for notation in [Notation::Ascii, Notation::Unicode] {
            let text = formula.print(formula.root, notation).to_string();
            let holds = |side| satisfies(&runs[side as usize], &text);
            assert!(
                holds(*side) != Some(false) && holds(side.other()) != Some(true),
                "{relation:?}: {text}"
            );
            assert!(holds(*side).is_some() || relation.is_weak(), "{text}");
            assert!(!Relation::PREORDERS.contains(&relation) || !text.contains('['), "{text}");
        }
        assert!(symmetry == Symmetry::Equivalence || *side == Side::Left);
        assert!(
            !Relation::Weak.implies(relation)
                || formula.modalities().all(|modality| matches!(modality, Modality::Weak(_)))
        );
        assert!(relation.sees_history() || !formula.undoes());
    }
    verdict.holds()
}

fn verdict(runs: &[Run; 2], relation: Relation) -> Option<bool> {
    checked(runs, relation, Symmetry::Equivalence, SMALL)
}

fn verdicts(p: &str, q: &str) -> [Option<bool>; 4] {
    Relation::USUAL.map(|relation| verdict(&[open(p), open(q)], relation))
}

/// Checks a table whose header names relations, after the columns that hold a model and two terms.
fn check_table(table: &str) {
    let mut rows = table.lines().map(|line| Vec::from_iter(line.split('\t')));
    let header = rows.next().unwrap();
    let first = header.iter().position(|&name| name == "P").unwrap();
    for row in rows {
        let runs = [first, first + 1]
            .map(|column| open(&format!("{} {}", row[..first].concat(), row[column])));
        for (name, cell) in header.iter().zip(&row).skip(first + 2) {
            let relation = Relation::chosen([*name], Symmetry::Equivalence).unwrap()[0];
            let found = checked(&runs, relation, Symmetry::Equivalence, Bounds::GAME);
            assert_eq!(found, Some(*cell == "yes"), "{name}: {row:?}");
        }
    }
}

#[test]
fn the_known_pairs_get_their_verdicts_with_sound_evidence() {
    check_table(include_str!("../../../tests/cases/equivalences.tsv"));
    check_table(include_str!("../../../tests/cases/relations.tsv"));
    check_table(include_str!("../../../tests/cases/recursive.tsv"));
}

#[test]
fn each_proof_of_fr_says_which_case_it_is() {
    let method = |p: &str, q: &str| match compared(
        &[open(p), open(q)],
        Relation::Fr,
        Symmetry::Equivalence,
        Bounds { states: 200, depth: Some(4), ..Bounds::GAME },
    ) {
        Verdict::Equivalent(method) => Some(method),
        _ => None,
    };
    assert_eq!(method("A = a.(A | b + 0)", "B = a.(b | 0 | a.(B | b))"), Some(Method::SameTree));
    assert_eq!(method("A = a.A + a.A", "B = a.B"), Some(Method::Sequential));
    // Any two of the three steps share a component, but no component is in all of them.
    assert_eq!(
        method(
            "X = x.X + 'y.X; Y = y.Y + 'z.Y; Z = z.Z + 'x.Z; (X | Y | Z) \\ {x, y, z}",
            "B = tau.B"
        ),
        Some(Method::Plain(Plainness::Sequential(Side::Left)))
    );
    assert_eq!(
        method("A = a.A + a.A; B = b.B; A | B", "A = a.A; B = b.B; A | B"),
        Some(Method::Plain(Plainness::Deterministic(Side::Right)))
    );
    assert_eq!(method("A = a.A + a.A; A | A", "A = a.A; A | A"), None);
    assert_eq!(method("A = a.(A | b | b)", "A = a.(A | b)"), None);
}

#[test]
fn a_near_difference_is_found_without_exploring_the_rest() {
    for (left, relation) in ["A = a.(A | b | tau)", "A = tau.(A | b)"]
        .into_iter()
        .flat_map(|left| Relation::all().map(move |by| (left, by)))
    {
        let mut sides = Sides::of([open(left), open("c")], Bounds::default()).unwrap();
        let found =
            compare_by(&mut sides, relation, Symmetry::Equivalence, Bounds::default(), &mut |_| {
                Ok(())
            });
        assert_eq!(found.holds(), Some(false), "{left} by {relation:?}");
        assert!(sides.graphs[0].lts.len() < 5_000);
    }
}

#[test]
fn on_infinite_nets_a_difference_is_final_and_none_is_unknown() {
    assert_eq!(
        verdicts("A = a.A + a.A; A | A", "A = a.A; A | A"),
        [Some(true), Some(true), Some(true), None]
    );
    assert_eq!(
        verdicts("A = a.A", "A = a.A; A | A"),
        [Some(true), Some(true), Some(false), Some(false)]
    );
    assert_eq!(verdicts("A = a.(A | b)", "B = a.(B | c)"), [Some(false); 4]);
    assert_eq!(verdicts("A = a.(A | b)", "B = a.(B | (b + b))"), [None; 4]);
    assert_eq!(verdicts("A = a.A", "a.a.a.a.a.a.a.a"), [Some(false); 4]);
}

#[test]
fn many_equal_actions_are_matched_in_one_way_only() {
    let runs = ["b", "(b + b)"].map(|last| open(&format!("{}{last}", "a | ".repeat(8))));
    assert!(matches!(
        compared(&runs, Relation::Fr, Symmetry::Equivalence, Bounds::default()),
        Verdict::Equivalent(Method::Strategy(_))
    ));
}

#[test]
fn a_long_difference_is_shown_as_a_play() {
    let runs = [open(&format!("{}0", "a.".repeat(99))), open(&format!("{}a", "a.".repeat(99)))];
    for relation in [Relation::Strong, Relation::Trace, Relation::WeakSim] {
        let verdict = compared(&runs, relation, Symmetry::Equivalence, Bounds::default());
        assert!(
            matches!(verdict, Verdict::Different(Evidence::Play(attacks)) if attacks.len() == 100)
        );
    }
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

/// Recursive pairs that are often equivalent, or nearly.
fn recursive_pair() -> impl Strategy<Value = (String, String)> {
    let body = || {
        select(
            &[
                "a.X",
                "a.a.X",
                "a.X + a.X",
                "a.tau.X",
                "tau.X + a.Y",
                "a.Y + b.X",
                "a.(b.X + tau.Y) + a.Y",
                "a.(b.X + tau.Y)",
                "'a.Y",
                "b.'a.X + b",
                "b.Y",
                "tau.a.X",
                "a.(X[b/a])",
                "tau.Y + tau.X",
                "a.b.X + a",
                "a.b.X",
            ][..],
        )
    };
    let main = || {
        select(
            &[
                "X",
                "X",
                "tau.X",
                "X | Y",
                "Y | X",
                "(X | Y)\\a",
                "X + Y",
                "Y[b/a] | X",
                "(X | Y)[tau/b]",
                "X | X",
                "X + tau.X",
            ][..],
        )
    };
    (body(), body(), main(), body(), main(), 0..4).prop_map(
        |(x, y, main, other, other_main, change)| {
            let model = |x, y, main| format!("X = {x}; Y = {y}; {main}");
            let doubled = format!("{x} + {x}");
            let right = [
                model(other, y, main),
                model(x, other, main),
                model(x, y, other_main),
                model(&doubled, y, main),
            ];
            (model(x, y, main), right[change as usize].clone())
        },
    )
}

fn any_pair() -> impl Strategy<Value = (String, String)> {
    prop_oneof![pair(), recursive_pair(), (model(), model())]
}

/// A loop on a channel of its own changes neither side's causes, but makes both nets infinite.
fn beside_a_loop(term: &str) -> Run {
    open(&format!("L = z.L; L | ({term})"))
}

fn system() -> impl Strategy<Value = Lts> {
    let triple = (0..9_usize, 0..3_u32, 0..9_usize)
        .prop_map(|(from, label, to)| (State::new(from), LabelId(label / 2), State::new(to)));
    proptest::collection::vec(triple, 0..16)
        .prop_map(|triples| Lts::from_triples(9, triples, &Budget::default()).unwrap())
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
    fn the_machine_never_loses_a_game_that_it_can_win((p, q) in pair(), relation in select(Vec::from_iter(Relation::all().filter(|relation| relation.is_playable()))), seed: u64) {
        let (runs, mut random) = ([open(&p), open(&q)], Random::new(seed));
        let loser = if verdict(&runs, relation) == Some(true) { Role::Attacker } else { Role::Defender };
        let mut game = new_game(runs, relation, Symmetry::Equivalence, Some(loser), Bounds::default()).unwrap();
        for _ in 0..20 {
            game.choose(random.below(game.board().choices.len())).unwrap();
        }
        prop_assert_ne!(game.board().ending.map(|ending| ending.winner()), Some(loser));
        prop_assert!(loser == Role::Attacker || game.board().ending.is_some());
    }

    #[test]
    fn no_relation_holds_where_a_coarser_one_fails((p, q) in any_pair()) {
        let runs = [open(&p), open(&q)];
        let found = BTreeMap::from_iter(Relation::all().map(|relation| (relation, verdict(&runs, relation))));
        for (finer, coarser) in Relation::all().flat_map(|one| Relation::all().map(move |other| (one, other))) {
            prop_assert!(!finer.implies(coarser) || found[&finer] != Some(true) || found[&coarser] != Some(false));
        }
    }

    #[test]
    fn the_relations_on_states_are_their_definitions((p, q) in any_pair()) {
        let runs = [open(&p), open(&q)];
        let [Some(left), Some(right)] = runs.each_ref().map(|run| small_system(run, 20)) else { return skip("too many states") };
        let both = Definitions::of(left, right);
        for relation in Relation::all().filter(|relation| !relation.sees_history()) {
            prop_assert_eq!(verdict(&runs, relation), Some(both.hold(relation, Symmetry::Equivalence)), "{:?}", relation);
        }
        for relation in Relation::PREORDERS {
            prop_assert_eq!(checked(&runs, relation, Symmetry::Preorder, SMALL), Some(both.hold(relation, Symmetry::Preorder)), "{:?}", relation);
        }
    }

    #[test]
    fn hp_on_summaries_is_its_definition((p, q) in pair()) {
        let looping = [beside_a_loop(&p), beside_a_loop(&q)];
        prop_assert_eq!(verdict(&looping, Relation::Hp), Some(naive(Relation::Hp, &open(&p), &open(&q))));
    }

    #[test]
    fn a_verdict_of_fr_on_infinite_nets_is_its_definition((p, q) in pair()) {
        let looping = [beside_a_loop(&p), beside_a_loop(&q)];
        let Some(holds) = verdict(&looping, Relation::Fr) else { return skip("no verdict within the depth") };
        prop_assert_eq!(holds, naive_fr(&open(&p), &open(&q)));
    }

    #[test]
    fn no_proof_of_hp_or_fr_is_refuted_by_the_search_to_a_depth((p, q) in recursive_pair()) {
        let runs = [open(&p), open(&q)];
        let is_small = runs.iter().all(|run| small_system(run, 20).is_some());
        for relation in [Relation::Hp, Relation::Fr] {
            let holds = verdict(&runs, relation);
            let mut bounded = CausalArena::new(&Sides::of(runs.clone(), SMALL).unwrap(), Vec::new(), relation, Horizon::Depth(4), 3_000_000).unwrap();
            let is_refuted = bounded.winning(bounded.start(), &mut |_| Ok(())).unwrap().is_some();
            prop_assert!(!is_refuted || holds == Some(false));
            prop_assert!(holds.is_some() || relation == Relation::Fr || !is_small);
        }
    }

    #[test]
    fn the_machine_holds_a_recursive_game_until_it_repeats((p, q) in recursive_pair(), relation in select(&[Relation::Hp, Relation::Sim, Relation::WeakSim][..]), seed: u64) {
        let (runs, mut random) = ([open(&p), open(&q)], Random::new(seed));
        if runs.iter().any(|run| small_system(run, 20).is_none()) {
            return skip("too many states");
        }
        let holds = verdict(&runs, relation).unwrap();
        let loser = if holds { Role::Attacker } else { Role::Defender };
        let mut game = new_game(runs, relation, Symmetry::Equivalence, Some(loser), Bounds::GAME).unwrap();
        for _ in 0..30 {
            game.choose(random.below(game.board().choices.len())).unwrap();
        }
        prop_assert_ne!(game.board().ending.map(|ending| ending.winner()), Some(loser));
        prop_assert!(holds || game.board().ending.is_some());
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
