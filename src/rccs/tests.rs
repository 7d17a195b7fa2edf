use proptest::prelude::*;

use super::derivation::RccsRule;
use super::mu::Paths;
use super::process::{Calculus, Process};
use super::readback;
use super::rules::{RccsStep, RccsSteps};
use crate::engine::{Operation, Run};
use crate::export::{keyed_term, rccs_term};
use crate::net::{Direction, Net, Place, Spelling};
use crate::syntax::term::Notation;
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
    Vec::from_iter(calculus.derivation(&steps, step).iter().map(|by| by.rule.name())).join(" ")
}

fn refusal(text: &str) -> String {
    setup(text).open().err().unwrap().to_string()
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
        let mut paths = Paths::new(run.process().unwrap().net.clone());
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
        ("a[1] + b[2]", "b lost a choice to a [1]"),
        ("a[1].'a[1]", "cannot synchronise"),
        ("a[1] | 'a[1] | a[1]", "3 prefixes share the key [1]"),
        ("<0>.<> |> a", "the split <0> has no <1>"),
        ("<> |> a | <> |> b", "two threads go back to one memory"),
        ("<*,a^3,b>.<> |> 0", "summand 3"),
        ("<+0,c>.<> |> (a | b)", "nothing in it has happened"),
        ("<<1>.<>,a,0>.<0>.<> |> 0 | <1>.<> |> 'a", "no thread there names it back"),
        ("<<1>.<>,a,0>.<0>.<> |> 0 | <<0>.<>,b,0>.<1>.<> |> 0", "cannot synchronise"),
        ("(<*,a,0>.<> |> 0)\\a", "a is restricted"),
        ("<*,a,0>.<> |> b[1]", "no monitored process"),
    ] {
        let refusal = refusal(state);
        assert!(
            refusal.starts_with("no run reaches this state") && refusal.contains(reason),
            "{state}: {refusal}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn both_printed_forms_read_back(text in model(), seed: u64) {
        let mut run = wandered(&text, seed, 10);
        let (keyed, rccs) = (keyed_term(&run).unwrap().unwrap(), rccs_term(&run).unwrap().unwrap());
        let names = |run: &Run| {
            let moves = run.enabled().into_iter();
            let mut names = Vec::from_iter(moves.map(|m| (m.direction, run.net().full_name(m.transition))));
            names.sort();
            names
        };
        let mut copies = [open(&keyed), open(&rccs)];
        for copy in &copies {
            prop_assert_eq!(names(copy), names(&run));
            prop_assert_eq!(tokens(copy).len(), tokens(&run).len());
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
                let done = |run: &Run| std::collections::BTreeSet::from_iter(run.actions().map(|t| run.net().full_name(t)));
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
    #![proptest_config(seeded(100))]

    #[test]
    fn a_derivation_in_ccsk_ends_in_the_state_that_the_net_reaches(text in model(), seed: u64) {
        use crate::rccs::{Abstraction, Proof, ProofSystem, Typography};
        let mut run = crate::testing::wandered(&text, seed, 6);
        let (notation, naming) = (crate::syntax::term::Notation::Ascii, crate::engine::Naming::Exact);
        for step in run.enabled().into_iter().take(6) {
            let mut proof = Proof::of(&run, step, ProofSystem::Ccsk, Abstraction::Named).unwrap();
            let last = proof.lines.len() - 1;
            let sequent = proof.sequent(&run, last, Typography { notation, naming, room: None }, usize::MAX);
            run.perform(crate::engine::Operation::Fire(step)).unwrap();
            let definitions = text.rsplit_once(';').map_or("", |(definitions, _)| definitions);
            let target = crate::testing::open(&format!("{definitions}; {}", sequent.target[0].0));
            // A place's name spells a sum as it was typed. The net flattens it, and drops each `0`.
            let places = |run: &Run| {
                let mut names = Vec::from_iter(tokens(run).iter().map(|name| name.replace(['(', ')', '0', '+', ' '], "")));
                names.sort();
                names
            };
            prop_assert_eq!(places(&target), places(&run));
            run.perform(crate::engine::Operation::Fire(step.inverse())).unwrap();
        }
    }
}
