use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::derivation::RccsRule;
use super::mu::Paths;
use super::process::{Calculus, Process};
use super::rules::{RccsStep, RccsSteps};
use super::{Abstraction, Proof, ProofSystem, Typography, readback};
use crate::engine::{Naming, Operation, Run};
use crate::export::{keyed_term, rccs_term};
use crate::net::{Direction, Net, Place, Spelling};
use crate::syntax::term::{Notation, Term, TermId, Terms};
use crate::testing::pi::pi_model;
use crate::testing::{after, model, open, seeded, setup, take, tokens, wander, wandered};

fn state(run: &Run) -> (Calculus, Process) {
    readback::process(run).unwrap()
}

fn labels(run: &Run, direction: Direction) -> Vec<String> {
    let (mut calculus, process) = state(run);
    let steps = calculus.steps(&process, direction).unwrap().all;
    let print = calculus.terms.print(Notation::Ascii);
    let mut labels = Vec::from_iter(steps.iter().map(|step| print.action(step.label).to_string()));
    labels.sort();
    labels
}

fn step_labelled(run: &Run, direction: Direction, label: &str) -> (Calculus, RccsSteps, RccsStep) {
    let (mut calculus, process) = state(run);
    let steps = calculus.steps(&process, direction).unwrap();
    let print = calculus.terms.print(Notation::Ascii);
    let step =
        *steps.all.iter().find(|step| print.action(step.label).to_string() == label).unwrap();
    (calculus, steps, step)
}

fn rules(run: &Run, direction: Direction, label: &str) -> String {
    let (mut calculus, steps, step) = step_labelled(run, direction, label);
    Vec::from_iter(calculus.derivation(&steps, step).iter().map(|inference| inference.rule.name()))
        .join(" ")
}

fn refusal(text: &str) -> String {
    setup(text).open().err().unwrap().to_string()
}

/// Whether two runs mark the same places, each in its own net.
///
/// The names cannot just be compared. That of a process place ends in its term as it was typed,
/// while a printed state has its sums flattened, without their `0`s, and some constants unfolded.
/// So the paths are compared as text, and the terms as trees.
fn same_marking(one: &Run, other: &Run) -> bool {
    let places = |run: &Run| {
        let net = &run.term().unwrap().net;
        let described = |place| match place {
            Place::Process(node) => {
                (net.names(Spelling::Exact).thread(node).to_string(), Some(net[node].written))
            }
            Place::Key(_) | Place::Choice(..) => (net.place_name(place, Spelling::Exact), None),
        };
        let places = run.marking().map(described).map(|(name, term)| (unnumbered(&name), term));
        let places = BTreeMap::from_iter(places);
        assert_eq!(places.len(), run.marking().count(), "two places have one path");
        places
    };
    let tables = [one, other].map(|run| &run.term().unwrap().net.terms);
    let (ones, others) = (places(one), places(other));
    ones.keys().eq(others.keys())
        && ones.into_values().zip(others.into_values()).all(|terms| match terms {
            (Some(term), Some(other_term)) => same_tree(tables, [term, other_term]),
            (term, other_term) => term == other_term,
        })
}

/// `name` without each `~2`. The instances of one prefix are numbered as a run first meets them.
fn unnumbered(name: &str) -> String {
    let mut parts = name.split('~');
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()))).collect()
}

/// Whether a term of each table unfolds to the same tree, where a sum is the list of its summands.
/// A pair that is met again is taken to be the same, so it ends on recursive terms.
fn same_tree([left, right]: [&Terms; 2], roots: [TermId; 2]) -> bool {
    let action = |terms: &Terms, action| terms.print(Notation::Ascii).action(action).to_string();
    let scope =
        |terms: &Terms, scope| terms.print(Notation::Ascii).scope_in_full(scope).to_string();
    let text = |terms: &Terms, term| terms.print(Notation::Ascii).term(term).to_string();
    let (mut met, mut pending) = (Vec::new(), vec![roots]);
    while let Some(pair @ [one, other]) = pending.pop() {
        if met.contains(&pair) {
            continue;
        }
        met.push(pair);
        let (ones, others) = (left.summands(one), right.summands(other));
        if ones.len() != others.len() {
            return false;
        }
        for (one, other) in ones.into_iter().zip(others) {
            match (&left[left.head(one)], &right[right.head(other)]) {
                (&Term::Prefix(a, p), &Term::Prefix(b, q))
                    if action(left, a) == action(right, b) =>
                {
                    pending.push([p, q])
                }
                (&Term::Scope(s, p), &Term::Scope(t, q)) if scope(left, s) == scope(right, t) => {
                    pending.push([p, q])
                }
                (&Term::Par(p1, p2), &Term::Par(q1, q2)) => pending.extend([[p1, q1], [p2, q2]]),
                // These have no head until they are reached.
                (Term::New(..) | Term::If(..) | Term::Replicated(_), _)
                    if text(left, one) == text(right, other) => {}
                _ => return false,
            }
        }
    }
    true
}

#[test]
fn the_oracle_of_markings_ignores_only_how_a_term_is_spelled() {
    for (one, other) in [
        ("c.(a + b)", "c.a.b"),
        ("c.(a.b + d)", "c.a.(b + d)"),
        ("c.(a + b)", "c.(b + a)"),
        ("c.(a + a)", "c.a"),
        ("c.(a | 0)", "c.a"),
        ("c.((a | b) | d)", "c.(a | (b | d))"),
        ("c.(a.b)\\b", "c.a.(b\\b)"),
        ("c.(a\\a)", "c.(a\\b)"),
        ("c.a0", "c.a"),
        ("a[1] | a", "a | a[1]"),
        ("a[1] | 'a[1]", "a[1] | 'a[2]"),
        ("X = a.X; X", "X = a.a.b.X; X"),
    ] {
        assert!(!same_marking(&open(one), &open(other)), "{one} is taken for {other}");
    }
    for (one, other) in [
        ("c.((a + 0) + (b + d))", "c.(a.0 + b + d)"),
        ("X = a + b; c.(X + d)", "c.(a + b + d)"),
        ("X = a.X; X", "X = a.X; a.a.X"),
    ] {
        assert!(same_marking(&open(one), &open(other)), "{one} is told from {other}");
    }
}

#[test]
fn the_papers_synchronisation_gives_each_partner_the_others_memory() {
    let (mut calculus, steps, step) =
        step_labelled(&open("a.(b | c) | 'a | d"), Direction::Forward, "tau");
    let target = calculus.target(&steps, step);
    assert_eq!(
        calculus.written(&target, Notation::Ascii).to_string(),
        "(<0>.<m2,a,0>.m1 |> b.0 | <1>.<m2,a,0>.m1 |> c.0) | <m1,'a,0>.m2 |> 0 | <1>.<1>.<> |> d.0 \
         where m1 = <0>.<>, m2 = <0>.<1>.<>"
    );
}

#[test]
fn the_papers_ancestor_is_found_from_the_state_as_the_paper_writes_it() {
    let mut run = open(
        "⟨0⟩·⟨m₂,a^1,0⟩·⟨0⟩·⟨⟩ ▷ b ∥ ⟨1⟩·⟨m₂,a^1,0⟩·⟨0⟩·⟨⟩ ▷ c ∥ ⟨m₁,ā^1,0⟩·⟨0⟩·⟨1⟩·⟨⟩ ▷ 0 \
         ∥ ⟨1⟩·⟨1⟩·⟨⟩ ▷ d where m₁ = ⟨0⟩·⟨⟩, m₂ = ⟨0⟩·⟨1⟩·⟨⟩",
    );
    take(&mut run, "undo tau");
    assert_eq!(keyed_term(&run).unwrap().unwrap(), "a.(b.0 | c.0) | 'a.0 | d.0");
}

#[test]
fn the_papers_two_states_have_its_paths_and_markings() {
    let r1 = open("<*,a,0>.<0>.<> |> b | <1>.<> |> 'a.c");
    assert_eq!(tokens(&r1), ["|0:^a._a", "|0:^a.b.0", "|1:'a.c.0"]);
    let r2 = open("<*,b,0>.<m2,a,0>.m1 |> 0 | <m1,'a,0>.m2 |> c where m1 = <0>.<>, m2 = <1>.<>");
    assert_eq!(tokens(&r2), ["_{|0:a,|1:'a}", "|0:^a.^b.0", "|0:^a.^b._b", "|1:^'a.c.0"]);
    for (run, expected) in [(r1, ["|0:^a.b.0", "|1:'a.c.0"]), (r2, ["|0:^a.^b.0", "|1:^'a.c.0"])] {
        let (calculus, process) = state(&run);
        let mut paths = Paths::new(run.term().unwrap().net.clone());
        for ((memory, _), expected) in process.threads().zip(expected) {
            let node = paths.path(&calculus, memory).unwrap();
            let name = paths.net.place_name(Place::Process(node), Spelling::Exact);
            assert_eq!(name, expected);
        }
        let mu = paths.mu(&calculus, &process).unwrap().into_iter();
        let mut mu = Vec::from_iter(mu.map(|place| paths.net.place_name(place, Spelling::Exact)));
        mu.sort();
        assert_eq!(mu, tokens(&run));
    }
}

#[test]
fn the_appendix_has_these_two_menus() {
    let mut run = open("X = a.X; Y = 'b.Y + 'a; (X | Y)\\a");
    assert_eq!(labels(&run, Direction::Forward), ["'b", "tau"]);
    assert_eq!(run.enabled().len(), 2);
    take(&mut run, "'b");
    assert_eq!(labels(&run, Direction::Forward), ["'b", "tau"]);
    assert_eq!(labels(&run, Direction::Reverse), ["'b"]);
    assert_eq!(run.enabled().len(), 3);
}

#[test]
fn derivations_use_the_papers_rules() {
    let fork = "(a.(b | c) | 'a | d)\\a";
    let both = "r-act r-par-l r-act r-equiv r-syn r-res";
    assert_eq!(rules(&open(fork), Direction::Forward, "tau"), both);
    assert_eq!(rules(&after(fork, "tau"), Direction::Reverse, "tau"), both);
    let sum = "(a | b)[c/a] + d";
    assert_eq!(rules(&open(sum), Direction::Forward, "c"), "r-act r-par-l r-rel r-sum");
    assert_eq!(rules(&after(sum, "c"), Direction::Reverse, "c"), "r-act r-par-l r-rel r-sum");
    assert_eq!(rules(&after(sum, "c; b"), Direction::Reverse, "c"), "r-act r-par-l r-rel");
}

#[test]
fn a_state_that_no_run_reaches_is_refused_with_the_reason() {
    for (state, reason) in [
        ("x.y[1]", "something after x has a key, but x has none"),
        ("x[1] | y[1]", "x and y share the key [1], but cannot synchronise"),
        ("(x[1])\\x", "x is restricted"),
        ("a[1].'b[2] | b[2].'a[1]", "a cycle of synchronisations"),
        ("a[1] + b[2]", "b cannot have happened: a [1] was chosen instead"),
        ("a[1].'a[1]", "cannot synchronise"),
        ("a[1] | 'a[1] | a[1]", "3 prefixes share the key [1]"),
        ("<0>.<> |> a", "the split <0>, but no other thread has the matching <1>"),
        ("<> |> a | <> |> b", "two threads would have the same memory"),
        ("<*,a^3,b>.<> |> 0", "summand 3"),
        ("<+0,c>.<> |> (a | b)", "but no action of that summand"),
        ("<<1>.<>,a,0>.<0>.<> |> 0 | <1>.<> |> 'a", "no other thread records the other half"),
        ("<<1>.<>,a,0>.<0>.<> |> 0 | <<0>.<>,b,0>.<1>.<> |> 0", "cannot synchronise"),
        ("(<*,a,0>.<> |> 0)\\a", "a is restricted"),
        ("<*,a,0>.<> |> b[1]", "not a valid state"),
    ] {
        let refusal = refusal(state);
        assert!(
            refusal.starts_with("no run reaches this state") && refusal.contains(reason),
            "{state}: {refusal}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_printed_forms_read_back(text in prop_oneof![model(), pi_model()], seed: u64) {
        let mut run = wandered(&text, seed, 10);
        let (keyed, rccs) = (keyed_term(&run).unwrap().unwrap(), rccs_term(&run).unwrap().unwrap());
        let names = |run: &Run| {
            let moves = run.enabled().into_iter();
            let mut names = Vec::from_iter(moves.map(|step| (step.direction, unnumbered(&run.net().full_name(step.transition)))));
            names.sort();
            names
        };
        let mut copies = [open(&keyed), open(&rccs)];
        for copy in &copies {
            prop_assert_eq!(names(copy), names(&run));
            prop_assert!(same_marking(copy, &run), "{:?} is not {:?}", tokens(copy), tokens(&run));
        }
        prop_assert_eq!(keyed_term(&copies[0]).unwrap().unwrap(), keyed);
        prop_assert_eq!(rccs_term(&copies[1]).unwrap().unwrap(), rccs);
        run.perform(Operation::Reset).unwrap();
        for copy in &mut copies {
            while copy.latest().is_some() {
                take(copy, "undo");
            }
            prop_assert_eq!(names(copy), names(&run));
        }
    }

    /// The Memories pane reads the marking. The rules must arrive at the same memories.
    #[test]
    fn what_is_read_from_the_marking_is_what_the_rules_derive(text in model(), seed: u64) {
        let mut run = open(&text);
        let (mut calculus, mut process) = state(&run);
        wander(&mut run, seed, 8, |run, fired| {
            let expected = open(&rccs_term(run).unwrap().unwrap());
            let steps = calculus.steps(&process, fired.direction).unwrap();
            let same_memories = |calculus: &Calculus, target: &Process| {
                let derived = open(&calculus.written(target, Notation::Ascii).to_string());
                let done = |run: &Run| BTreeSet::from_iter(run.actions().map(|action| run.net().full_name(action)));
                done(&derived) == done(&expected)
            };
            let step = steps.all.iter().copied().find(|&step| {
                let target = calculus.target(&steps, step);
                same_memories(&calculus, &target)
            });
            let last = calculus.derivation(&steps, step.unwrap()).pop().unwrap();
            let conclusion = calculus.judgement(&steps, step.unwrap(), &last);
            assert!(calculus.same(&conclusion.source, &process));
            process = calculus.target(&steps, step.unwrap());
            assert!(last.rule == RccsRule::Act || calculus.same(&conclusion.target, &process));
        });
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_derivation_in_ccsk_ends_in_the_state_that_the_net_reaches(text in prop_oneof![model(), pi_model()], seed: u64) {
        let mut run = wandered(&text, seed, 6);
        let how = Typography { notation: Notation::Ascii, naming: Naming::Exact, room: None };
        let definitions = text.rsplit_once(';').map_or("", |(definitions, _)| definitions);
        let enabled = run.enabled();
        for step in run.game_mut().with_some_values(&enabled, 8).into_iter().take(6) {
            // Where an input is still to do, its derivation writes it as a sum, which is no state.
            if step.direction == Direction::Reverse && run.term().unwrap().net.values(step.transition.first()).is_some() {
                continue;
            }
            let mut proof = Proof::of(&run, step, ProofSystem::Ccsk, Abstraction::Named).unwrap();
            let last = proof.lines.len() - 1;
            let sequent = proof.sequent(&run, last, how, usize::MAX);
            run.perform(Operation::Fire(step)).unwrap();
            let (printed, _) = &sequent.target[0];
            let target = open(&format!("{definitions}; {printed}"));
            prop_assert!(same_marking(&target, &run), "{printed} does not mark {:?}", tokens(&run));
            run.perform(Operation::Fire(step.inverse())).unwrap();
        }
    }
}
