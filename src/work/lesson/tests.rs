//! Marks that must be right, whichever keys a student has used.

use proptest::prelude::*;

use super::{Lesson, Progress, Solved, TEMPLATE, course};
use crate::base::source::Source;
use crate::engine::{Operation, Run, Step};
use crate::net::Reversal;
use crate::read::Edition;
use crate::testing::seeded;
use crate::work::setup::Setup;

#[derive(Debug, PartialEq, Eq)]
enum Mark {
    Solved,
    Unsolved,
    Spoiled,
}

fn lesson(fields: &str) -> Lesson {
    Lesson::read(&Source::new("test", &format!("unravel lesson 3\n{fields}"))).unwrap()
}

/// `steps` is a script that may also have `redo` and `reset`.
fn answer(mut run: Run, steps: &str) -> Run {
    for step in Step::all(steps) {
        match step.text {
            "redo" => run.perform(Operation::Redo).unwrap(),
            "reset" => run.perform(Operation::Reset).unwrap(),
            _ => run.take(step).unwrap(),
        }
    }
    run
}

fn mark(lesson: &Lesson, steps: &str) -> Mark {
    let run = answer(lesson.open().unwrap().run, steps);
    let progress = Progress::of(lesson, &lesson.setup, &run).unwrap();
    match (&progress.broken, progress.task(lesson)) {
        (Some(_), _) => Mark::Spoiled,
        (None, Some(_)) => Mark::Unsolved,
        (None, None) => Mark::Solved,
    }
}

/// A net in which each transition, given by its id and its label, can fire once.
fn net(transitions: &[(&str, &str)]) -> String {
    let parts = transitions.iter().map(|(id, label)| {
        format!(
            "<place id='before-{id}' initialMarking='1'/><transition id='{id}' name='{label}'/>\
             <arc source='before-{id}' target='{id}'/>"
        )
    });
    format!("model <pnml><net id='n'>{}</net></pnml>", String::from_iter(parts))
}

#[test]
fn a_lesson_is_found_by_its_letter_or_by_the_number_that_it_always_had() {
    let name = |wanted| Lesson::built_in(wanted).map(|lesson| lesson.unwrap().file.name);
    for (wanted, found) in
        [("A", "prefix"), ("f", "formula"), ("1", "step"), ("09", "deadlock"), ("26", "update")]
    {
        assert_eq!(name(wanted).as_deref(), Some(found));
    }
    for wanted in ["", "0", "31", "G", "18446744073709551615"] {
        assert_eq!(name(wanted), None, "{wanted}");
    }
}

#[test]
fn a_student_of_the_numbered_lessons_is_not_sent_back_to_the_letters() {
    let next = |names: &[&str]| {
        course::label(Solved(names.iter().map(|&name| name.to_owned()).collect()).next())
    };
    let all = Vec::from_iter(course::COURSE.iter().map(|&(name, _)| name));
    assert_eq!([next(&[]), next(&all[..2]), next(&all[..6])], ["A", "C", "1"]);
    assert_eq!([next(&["step"]), next(&["deadlock"]), next(&all[6..])], ["2", "1", "1"]);
}

#[test]
fn each_condition_tells_two_runs_apart() {
    let model = "model (a.b + c.x)\\x | d";
    for (goal, meets, fails) in [
        ("done a, d", "d; a", "a; b; d"),
        ("has b", "a; b", "a"),
        ("lacks c", "a", "c"),
        ("can b", "a", "c"),
        ("cannot c", "a", "d"),
        ("cannot undo a; has a", "a; b", "a; d"),
        ("can rollback a; has b", "a; b", "a"),
        ("last undo a", "a; undo", "d; undo; a"),
        ("stuck", "c; d", "a; b; d"),
        ("finished", "a; b; d", "c; d"),
    ] {
        let lesson = lesson(&format!("{model}\ntask T\ngoal {goal}"));
        assert!(lesson.notes.is_empty(), "{goal}");
        assert_eq!(mark(&lesson, meets), Mark::Solved, "{goal}");
        assert_eq!(mark(&lesson, fails), Mark::Unsolved, "{goal}");
    }
}

#[test]
fn a_goal_that_cannot_be_judged_is_refused() {
    for (goal, why) in [
        ("has", "is not a condition"),
        ("stuck a", "is not a condition"),
        ("has b", "names nothing in the model"),
    ] {
        let file = Source::new("test", &format!("unravel lesson 3\nmodel a\ntask T\ngoal {goal}"));
        assert!(Lesson::read(&file).unwrap_err().to_string().contains(why), "{goal}");
    }
}

#[test]
fn a_task_knows_whether_it_asks_for_a_rollback() {
    let asks = |goal| lesson(&format!("model a\ntask T\ngoal {goal}")).tasks[0].asks_for_rollback();
    assert_eq!(["has a; last rollback a", "last undo a"].map(asks), [true, false]);
}

#[test]
fn an_answer_is_judged_as_its_release_read_the_model() {
    // The second edition dropped the backslash.
    let lesson = lesson("model 'say(\"a\\n\")\ntask T\ngoal finished");
    for edition in [Edition::Second, Edition::Current] {
        let setup = Setup { edition, ..lesson.setup.clone() };
        let run = answer(setup.open().unwrap().run, "'say");
        assert_eq!(Progress::of(&lesson, &setup, &run).unwrap().met, 1, "{edition:?}");
    }
}

#[test]
fn the_irreversible_actions_are_a_set() {
    let lesson = lesson("model a | b\nirreversible a\nirreversible b\ntask T\ngoal done a");
    let judged = |names: &[&str]| {
        let irreversible = names.iter().map(|&name| name.to_owned()).collect();
        let reversal = Reversal { irreversible, ..Reversal::default() };
        let setup = Setup { reversal, ..lesson.setup.clone() };
        let run = answer(setup.open().unwrap().run, "a");
        Progress::of(&lesson, &setup, &run).ok().map(|progress| progress.met)
    };
    assert_eq!([&["b", "a"][..], &["a", "b", "a"], &["a"]].map(judged), [Some(1), Some(1), None]);
}

#[test]
fn a_rollback_counts_for_all_that_it_undoes_and_is_no_undo() {
    let banning =
        |steps| lesson(&format!("model a.b\nstart a; b\nnever {steps}\ntask T\ngoal done nothing"));
    assert_eq!(mark(&banning("undo b; rollback b"), "rollback a"), Mark::Spoiled);
    assert_eq!(mark(&banning("undo b"), "rollback a"), Mark::Solved);
    assert_eq!(mark(&banning("rollback b"), "undo b; rollback a"), Mark::Solved);
    let wanting = lesson("model a.b\nstart a; b\ntask T\ngoal last rollback b");
    assert_eq!(mark(&wanting, "rollback a"), Mark::Solved);
}

#[test]
fn a_redo_counts_for_all_that_it_fires() {
    let model = "model a.b | c\nstart a; b; rollback a";
    for banned in ["a", "b", "redo"] {
        let lesson = lesson(&format!("{model}\nnever {banned}\ntask T\ngoal has b"));
        assert_eq!(mark(&lesson, "redo"), Mark::Spoiled, "{banned}");
    }
    assert_eq!(mark(&lesson(&format!("{model}\ntask T\ngoal last b")), "redo"), Mark::Solved);
    assert_eq!(mark(&lesson(&format!("{model}\ntask T\ngoal last c")), "redo"), Mark::Unsolved);
}

#[test]
fn a_reset_starts_again_unless_it_is_banned() {
    let tasks = "task T\ngoal has a\ntask U\ngoal has b";
    assert_eq!(mark(&lesson(&format!("model a | b\n{tasks}")), "a; reset; b"), Mark::Unsolved);
    assert_eq!(mark(&lesson(&format!("model a | b\n{tasks}")), "a; reset; a; b"), Mark::Solved);
    let banning = lesson(&format!("model a | b\nnever reset\n{tasks}"));
    assert_eq!(mark(&banning, "a; reset; a; b"), Mark::Spoiled);
}

#[test]
fn a_goal_is_read_as_steps_are() {
    let model = "model 'put(1,2) | 'say(\"a;b\") | 'say(\"c,d\") | get(x:0..2)";
    for (goal, steps) in [
        ("done 'put(1,2)", "'put"),
        ("done 'put(1, 2), 'say(\"c,d\")", "'say(\"c,d\"); 'put"),
        ("has 'say(\"a;b\"); lacks 'put", "'say(\"a;b\")"),
        ("has ‖₀'put(1, 2)", "'put"),
        ("last undo |0: 'put(1,2)", "'put; undo"),
        ("has |1:|1:|1:get(x:0..2)", "get(1)"),
    ] {
        let lesson = lesson(&format!("{model}\ntask T\ngoal {goal}"));
        assert_eq!(mark(&lesson, steps), Mark::Solved, "{goal}");
        assert_eq!(mark(&lesson, "'say(\"c,d\")"), Mark::Unsolved, "{goal}");
    }
    let net = net(&[("t1", "1) open"), ("t2", "pay, twice"), ("t;3", "#3")]);
    let lesson = lesson(&format!("{net}\ntask T\ngoal done 1) open, \"pay, twice\", \"t;3\""));
    assert_eq!(mark(&lesson, "t1; t2; \"#3\""), Mark::Solved);
}

#[test]
fn a_line_without_effect_draws_a_note() {
    for (fields, note) in [
        ("never\ntask T\ngoal has a", "a step is missing here"),
        ("task T\ngoal has a; lacks #b", "a step is missing here"),
        ("task T\ngoal has undo a", "`undo a` is not an action"),
        ("task T\ngoal lacks 'a", "the model has no action"),
    ] {
        assert!(
            lesson(&format!("model a\n{fields}")).notes[0].message().contains(note),
            "{fields}"
        );
    }
}

#[test]
fn a_task_can_ban_steps_for_as_long_as_it_lasts() {
    for text in [TEMPLATE, include_str!("../../../tests/formats/v3.lesson")] {
        let cafe = Lesson::read(&Source::new("cafe", text)).unwrap();
        let after_coffee = |steps| mark(&cafe, &format!("coin; undo; coin; coffee; read; {steps}"));
        assert_eq!(after_coffee("undo coffee; tea"), Mark::Solved);
        assert_eq!(after_coffee("undo coffee; undo coin; coin; tea"), Mark::Spoiled);
        assert_eq!(after_coffee("rollback coin; coin; tea"), Mark::Spoiled);
    }
}

#[test]
fn the_parabolic_journey_turns_only_once() {
    let lesson = Lesson::built_in("parabolic").unwrap().unwrap();
    let zigzag = "e; undo b; undo a; c; undo e; d; undo; undo; a; b";
    for (journey, expected) in [
        ("undo; undo; c; d", Mark::Solved),
        ("rollback a; c; d", Mark::Solved),
        ("undo; b; undo; undo; c; d", Mark::Spoiled),
        ("undo; redo; undo; undo; c; d", Mark::Spoiled),
        ("e; undo; undo; undo; c; d", Mark::Spoiled),
        ("undo; undo; c; undo; c; d", Mark::Spoiled),
    ] {
        assert_eq!(mark(&lesson, &format!("{zigzag}; {journey}")), expected, "{journey}");
    }
}

#[test]
fn a_redo_of_one_order_does_not_pass_for_the_other() {
    let lesson = Lesson::built_in("consistency").unwrap().unwrap();
    for (ending, expected) in [
        ("c; d; undo; undo; d; c", Mark::Solved),
        ("c; d; rollback c; redo", Mark::Unsolved),
        ("d; c; rollback d; redo; undo; undo; d; c", Mark::Unsolved),
    ] {
        let steps = format!("a; b; undo a; a; undo; undo; {ending}");
        assert_eq!(mark(&lesson, &steps), expected, "{ending}");
    }
}

/// Whether the actions can be put in an order in which each has the word at its position.
fn fit_in_some_order(words: &[&str], actions: &[(&str, &str)]) -> bool {
    let Some((word, rest)) = words.split_first() else { return actions.is_empty() };
    (0..actions.len()).any(|chosen| {
        let mut others = actions.to_vec();
        let (id, label) = others.remove(chosen);
        [id, label].contains(word) && fit_in_some_order(rest, &others)
    })
}

const APPROVALS: [(&str, &str); 4] =
    [("t1", "approve"), ("t2", "approve"), ("t3", "t1"), ("t4", "approve")];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn done_does_not_depend_on_the_order_of_its_words_or_of_the_steps(
        words in prop::collection::vec(prop::sample::select(&["approve", "approve", "t1", "t2", "t3"][..]), 1..5),
        order in Just(APPROVALS.to_vec()).prop_shuffle(),
    ) {
        let lesson = lesson(&format!("{}\ntask T\ngoal done {}", net(&APPROVALS), words.join(", ")));
        let fired = &order[..words.len()];
        let steps = Vec::from_iter(fired.iter().map(|(id, _)| *id)).join("; ");
        prop_assert_eq!(mark(&lesson, &steps) == Mark::Solved, fit_in_some_order(&words, fired));
    }
}

#[test]
fn values_that_no_action_carries_draw_a_note() {
    let notes = |step| notes_on("model ('put(1,2).'c(3) | c(x)) \\ c", step);
    for step in ["'put(1)", "undo 'put(2,1)"] {
        assert!(notes(step).contains("on this channel it has `'put(1,2)`"), "{}", notes(step));
    }
    assert!(notes_on("model get(1)", "get(2)").contains("on this channel it has `get(1)`"));
    for step in ["'put", "'put(1, 2)", "tau(c(3))", "τ(c)", "undo"] {
        assert_eq!(notes(step), "", "{step}");
    }
}

#[test]
fn an_error_in_the_model_is_told_once() {
    let file = Source::new("test", "unravel lesson 3\nmodel a | (b\ntask T\ngoal finished");
    let told = format!("{:#}", anyhow::Error::from(Lesson::read(&file).err().unwrap()));
    assert_eq!(told.matches("never closed").count(), 1, "{told}");
}

#[test]
fn an_underscore_in_a_lesson_is_any_one_value() {
    let marked = |ban: &str| {
        let model = "('put(1,2).'c(3) | c(x)) \\ c";
        let lesson = lesson(&format!("model {model}\nnever {ban}\ntask T\ngoal finished"));
        mark(&lesson, "'put; tau")
    };
    for ban in ["'put(_,2)", "'put(_, _)", "tau(c(_))"] {
        assert_ne!(marked(ban), Mark::Solved, "{ban}");
    }
    for ban in ["'put(_,1)", "'put(_)"] {
        assert_eq!(marked(ban), Mark::Solved, "{ban}");
    }
}

fn notes_on(model: &str, ban: &str) -> String {
    let lesson = lesson(&format!("{model}\nnever {ban}\ntask T\ngoal finished"));
    String::from_iter(lesson.notes.iter().map(|note| note.message()))
}

#[test]
fn a_synchronisation_that_cannot_happen_draws_a_note() {
    let model = "model a | 'b | ('c(3) | c(x)) \\ c | (d[e/d] | 'e)";
    for (step, absent) in [("tau(a)", "output"), ("undo tau(b)", "input"), ("tau(c(2))", "output")]
    {
        assert!(notes_on(model, step).contains(&format!("no {absent} that matches")), "{step}");
    }
    for step in ["tau(c)", "tau(c(3))", "tau(c(_))", "tau(e)", "tau"] {
        assert_eq!(notes_on(model, step), "", "{step}");
    }
}

#[test]
fn a_word_that_is_an_id_and_a_label_draws_a_note() {
    assert!(notes_on(&net(&APPROVALS), "t1").contains("the label of \"t3\""));
    for step in ["\"t1\"", "t2", "approve"] {
        assert_eq!(notes_on(&net(&APPROVALS), step), "", "{step}");
    }
}

#[test]
fn an_id_in_quotes_means_that_transition_alone() {
    let lesson = lesson(&format!("{}\ntask T\ngoal has \"t1\"", net(&APPROVALS)));
    assert_eq!([mark(&lesson, "t1"), mark(&lesson, "t3")], [Mark::Solved, Mark::Unsolved]);
}

#[test]
fn an_underscore_that_is_a_value_is_no_wildcard() {
    let lesson = lesson("model 'put(_) | 'put(1)\ntask T\ngoal has 'put(_)");
    assert_eq!(mark(&lesson, "'put(1)"), Mark::Unsolved);
}

#[test]
fn a_lesson_asks_only_for_what_its_level_has() {
    let text = include_str!("../../../tests/formats/v4.lesson");
    let cafe = Lesson::read(&Source::new("cafe", text)).unwrap();
    assert_eq!(cafe.open().unwrap().run.level, crate::engine::Level::Ccs);
    assert_eq!(cafe.presentation.system, crate::rccs::ProofSystem::Ccs);
    assert_eq!(mark(&cafe, "coin; tea"), Mark::Solved);
    for (line, needed) in [
        ("view causes", "ccsk"),
        ("panes process, memories", "rccs"),
        ("states markings", "net"),
        ("rules ccsk", "ccsk"),
        ("irreversible coin", "ccsk"),
        ("no-keys", "net"),
        ("task Back.\ngoal last rollback coin", "ccsk"),
    ] {
        let error = Lesson::read(&Source::new("cafe", &format!("{text}{line}"))).unwrap_err();
        assert!(error.to_string().contains(&format!("needs the level `{needed}`")), "{error}");
    }
}
