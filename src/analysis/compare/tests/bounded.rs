//! Comparisons under small bounds, and those that need no history.

use crate::analysis::compare::sides::Sides;
use crate::analysis::compare::verdict::{Method, Verdict, compare};
use crate::analysis::space::StateGraph;
use crate::base::search::{Bound, Bounds, Budget};
use crate::syntax::logic::{Relation, Symmetry};
use crate::testing::open;

fn sides_within(terms: [&str; 2], states: usize, budget: &Budget) -> Sides {
    Sides::new(terms.map(|term| StateGraph::within(open(term), states, budget).unwrap())).unwrap()
}

fn verdicts(sides: &mut Sides, asked: &[Relation], bounds: Bounds) -> Vec<Verdict> {
    let found = compare(sides, asked, Symmetry::Equivalence, bounds, &mut |_| Ok(()));
    found.into_iter().map(|(_, verdict)| verdict).collect()
}

#[test]
fn two_sequential_processes_need_no_history() {
    let ring = |more: &str| {
        format!(
            "<pnml><net id='n'><place id='p' initialMarking='1'/><place id='q'/>{more}\
             <transition id='a'/><arc source='p' target='a'/><arc source='a' target='q'/>\
             <transition id='b'/><arc source='q' target='b'/><arc source='b' target='p'/></net></pnml>"
        )
    };
    for terms in [
        [
            "V(v) = 'r(v).V(v) + w(x:0..255).V(x); V(0)",
            "W(v) = 'r(v).W(v) + w(x:0..255).W(x); W(0)",
        ],
        ["A = a(x:1..4000).'b(x).A", "A = a(x:1..4000).'b(x + 0).A"],
        [
            "S = a(x:0..99).'c(x).d.S; R = c(y).'b(y).'d.R; (S | R) \\ {c, d}",
            "A = a(x:0..99).tau.'b(x).tau.A",
        ],
        [
            &ring(""),
            &ring("<place id='empty'/><transition id='dead'/><arc source='empty' target='dead'/>"),
        ],
    ] {
        for relation in [Relation::Hp, Relation::Fr] {
            let mut sides = sides_within(terms, 10_000, &Budget::of_bytes(50_000_000));
            let found = verdicts(&mut sides, &[relation], Bounds::default());
            assert!(
                matches!(found[..], [Verdict::Equivalent(Method::Sequential)]),
                "{terms:?}: {found:?}"
            );
        }
    }
}

#[test]
fn concurrency_anywhere_keeps_the_history() {
    let far = |end: &str| format!("C(n) = if n < 2500 then t.C(n + 1) else ({end}); C(0)");
    let two_tokens = "<pnml><net id='n'><place id='p' initialMarking='2'/><transition id='a'/>\
                      <arc source='p' target='a'/></net></pnml>";
    for terms in
        [["(a | b) + c", "a.b + b.a + c"], [two_tokens, "a.a"], [&far("a | b"), &far("a.b + b.a")]]
    {
        let mut sides = sides_within(terms, 10_000, &Budget::default());
        let found = verdicts(&mut sides, &[Relation::Strong, Relation::Hp], Bounds::GAME);
        assert!(
            found[0].holds() == Some(true) && found[1].holds() != Some(true),
            "{terms:?}: {found:?}"
        );
    }
}

#[test]
fn a_smaller_bound_never_explores_more() {
    for relation in Relation::all() {
        let explored = |states| {
            let mut sides = sides_within(["A = a.(A | b)", "B = a.B"], states, &Budget::default());
            let found = verdicts(&mut sides, &[relation], Bounds { states, ..Bounds::default() });
            assert_eq!(found[0].holds(), Some(false), "{relation:?} in {states} states");
            sides.graphs[0].lts.len()
        };
        let counts = [10, 1_999, 2_000, 2_001, 2_000_000].map(explored);
        assert!(counts.is_sorted() && counts[4] < 200, "{relation:?}: {counts:?}");
    }
}

#[test]
fn more_states_than_usual_allow_more_work() {
    let verdict = |states| {
        let bounds = Bounds { states, work: 1_000, ..Bounds::default() };
        let runs = ["a | b | c | d | e", "a | b | c | d | (e + e)"].map(open);
        verdicts(&mut Sides::of(runs, bounds).unwrap(), &[Relation::Hp], bounds).remove(0)
    };
    let usual = Bounds::default().states;
    assert!(matches!(verdict(usual), Verdict::Unknown(Bound::Work(_))), "{:?}", verdict(usual));
    assert_eq!(verdict(100_000 * usual).holds(), Some(true));
}

#[test]
fn running_out_of_memory_loses_no_other_verdict_and_gives_all_back() {
    let terms = ["x", "x + 0"]
        .map(|sent| format!("V(v) = 'r(v).V(v) + w(x:0..30).V({sent}); C = c.C; V(0) | C"));
    let budget = Budget::of_bytes(3_000_000);
    let mut sides = sides_within(terms.each_ref().map(String::as_str), 10_000, &budget);
    let found =
        verdicts(&mut sides, &[Relation::Weak, Relation::Strong, Relation::Hp], Bounds::default());
    assert_eq!([found[0].holds(), found[1].holds()], [Some(true); 2]);
    assert!(matches!(found[2], Verdict::Unknown(Bound::Memory)), "{found:?}");
    drop(sides);
    assert_eq!(budget.bytes_left(), 3_000_000);
}

/// Whichever store the memory ends in, a verdict is the right one, or says that it ended.
#[test]
fn no_allowance_gives_a_wrong_verdict() {
    let all = Vec::from_iter(Relation::all());
    let (mut decided, mut undecided) = (0, 0);
    for terms in [
        ["A = a(x:0..3).tau.'b(x).A; A | c", "A = a(x:0..3).'b(x).A; A | c"],
        ["a | b | c", "(a.b + b.a) | c"],
    ] {
        let holds = |bytes| {
            let found = verdicts(
                &mut sides_within(terms, 1_000, &Budget::of_bytes(bytes)),
                &all,
                Bounds::default(),
            );
            let is_cut = |verdict: &Verdict| {
                matches!(verdict, Verdict::Unknown(Bound::Memory | Bound::Depth(_)))
            };
            assert!(
                found.iter().all(|verdict| verdict.holds().is_some() || is_cut(verdict)),
                "{found:?}"
            );
            Vec::from_iter(found.iter().map(Verdict::holds))
        };
        let right = holds(Budget::USUAL_BYTES);
        for bytes in (4_000..80_000).step_by(1_500) {
            for (found, right) in holds(bytes).into_iter().zip(&right) {
                assert!(found.is_none() || found == *right, "{terms:?} in {bytes} bytes");
                if found.is_some() {
                    decided += 1;
                } else {
                    undecided += 1;
                }
            }
        }
    }
    assert!(decided > 100 && undecided > 30, "{decided} and {undecided}");
}
