//! A refused operation says what is in its way, and changes nothing.

use super::{forward, refusal, transition};
use crate::engine::{Obstacle, Operation, Run};
use crate::net::{KeyPlaces, Move};
use crate::syntax::term::Notation;
use crate::testing::{after, open, reversed, take, tokens};

/// Why `operation` is refused.
pub(super) fn refused(run: &mut Run, operation: Operation) -> String {
    let state = |run: &Run| (tokens(run), Vec::from_iter(run.done()), run.log().len());
    let before = state(run);
    let obstacle = run.perform(operation).unwrap_err();
    assert_eq!(state(run), before);
    run.explain(&obstacle)
}

/// Why the transition with this label does not fire.
pub(super) fn why_not(run: &mut Run, label: &str) -> String {
    let step = Move::forward(transition(run, label));
    refused(run, Operation::Fire(step))
}

#[test]
fn a_transition_that_is_not_enabled_does_not_fire() {
    for (model, steps, label, why) in [
        ("a.b.c", "", "c", "a must happen first"),
        ("a | b.'a", "", "tau(a)", "b must happen first"),
        ("a + b", "a", "b", "a [1] was chosen instead"),
        ("a", "a", "a", "it is already done, as a [1]"),
        ("a | 'a", "tau", "a", "it is already done, as tau(a) [1]"),
    ] {
        assert_eq!(why_not(&mut after(model, steps), label), why, "{model}");
    }
}

#[test]
fn a_step_is_refused_for_the_prefix_that_it_means() {
    for (model, steps, step, why) in [
        (
            "(b | a | 'a)\\{a,b}",
            "",
            "a",
            "it is restricted, so it can only happen in a synchronisation",
        ),
        ("(b | a | 'a)\\{a,b}", "", "b", "it is restricted, and no partner is ready"),
        ("a | b.'a", "", "tau(a)", "b must happen first"),
        ("a.c.d + b", "a; c", "b", "a [1] was chosen instead"),
        ("get(x:0..2)", "", "get(7)", "this action is enabled, but only with other values"),
        ("get(x:0..2)", "", "put(1)", "no transition has this name or label"),
    ] {
        let said = refusal(&mut after(model, steps), step);
        assert!(said.starts_with(&format!("cannot fire {step}: {why}")), "{said}");
    }
}

#[test]
fn an_ambiguous_step_shows_a_dozen_candidates_and_counts_the_rest() {
    let among = |count| refusal(&mut open(&vec!["a"; count].join(" | ")), "a");
    assert!(!among(12).contains("more"));
    assert!(among(14).ends_with("and 2 more"));
}

#[test]
fn a_refusal_says_which_way_the_move_went() {
    let mut run = open("a.b");
    let b = transition(&mut run, "b");
    let words = run.words(Notation::Ascii);
    assert_eq!(words.why_not(Move::forward(b)), "Cannot fire b: a must happen first.");
    assert_eq!(words.why_not(Move::reverse(b)), "Cannot undo b: it has not happened.");
}

#[test]
fn an_open_input_does_not_fire_without_a_value() {
    let mut run = open("get(x:3..5)");
    let input = run.enabled()[0];
    assert!(run.game().is_open(input.transition));
    assert_eq!(
        refused(&mut run, Operation::Fire(input)),
        "it is an input, so give it a value, as in get(3)"
    );
}

#[test]
fn a_step_that_halts_half_way_is_taken_back() {
    // Only once its prefixes are recorded does it turn out that an input has no range.
    let mut run = open("a.get(x).'put(x) | 'a.b");
    let before = tokens(&run);
    let together = *run.enabled().last().unwrap();
    assert!(matches!(run.perform(Operation::Fire(together)), Err(Obstacle::Halt(_))));
    assert_eq!(tokens(&run), before);
    assert_eq!(forward(&run), ["a", "'a", "tau(a)"]);
}

#[test]
fn a_redo_that_is_refused_half_way_is_taken_back() {
    // Without keys, `a` can synchronise twice. After the reset, its first time stands in the way.
    let mut run = reversed("a | 'a | x.'a", &[], KeyPlaces::Dropped);
    take(&mut run, "tau; undo a; x; tau; rollback x");
    run.perform(Operation::Reset).unwrap();
    run.perform(Operation::Redo).unwrap();
    assert_eq!(refused(&mut run, Operation::Redo), "it is already done, as tau(a) [1]");
}

#[test]
fn a_placeholder_keeps_a_run_from_any_verdict() {
    let run = after("a.P", "a");
    assert_eq!(run.placeholder(), Some("P"));
    assert!(run.closed().is_err() && open("a").closed().is_ok());
    assert_eq!(
        run.words(Notation::Ascii).standstill(&run.standstill().unwrap()),
        "Terminated: only undefined processes are left, and they do nothing."
    );
}
