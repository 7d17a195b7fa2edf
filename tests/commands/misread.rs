//! Runs, lessons and links that earlier releases stored, of models that it misread.

use serde_json::json;

use crate::{Outcome, piped, unravel};

/// `unravel run --summary --json` on a run in format 1.
fn reopened(syntax: &str, model: &str, steps: &[&str]) -> Outcome {
    let syntax = if syntax.is_empty() { String::new() } else { format!("syntax {syntax}\n") };
    let model = String::from_iter(model.lines().map(|line| format!("| {line}\n")));
    let lines = String::from_iter(steps.iter().map(|step| format!("{step}\n")));
    let file =
        format!("unravel run 1\nname m\n{syntax}model\n{model}steps\n{lines}end {}\n", steps.len());
    piped(file.as_bytes(), &["run", "-", "--summary", "--json"])
}

#[test]
fn a_run_of_a_model_that_is_now_refused_opens_whole_with_a_note() {
    for (syntax, model, steps, cause) in [
        ("pseuco", "a!.e | b?.0", &["do 'a at 0.1", "do e at 1.1"][..], "pseuCo's exit action"),
        ("pseuco", "(* (* *) a!.b!", &["do 'a at 0.1", "do 'b at 1.1"], "never closed"),
        ("cwb-nc", "proc P = a.stop", &["do a at 0.1", "do stop at 1.1"], "`stop` is not defined"),
        (
            "ccs",
            "agent A = a.B; a",
            &["do a at 0.1", "undo a at 0.1", "do a at 0.1"],
            "not defined",
        ),
    ] {
        let opened_done =
            steps.len() - 2 * steps.iter().filter(|step| step.starts_with("undo")).count();
        let opened = reopened(syntax, model, steps).exits(0).notes(cause).notes("misread");
        assert_eq!(opened.json(), json!({"steps": steps.len(), "done": opened_done}), "{model}");
    }
}

#[test]
fn a_step_that_only_has_another_label_now_still_applies() {
    let steps = ["do tau_ at 0.1", "do 'a at 1.1", "undo 'a at 1.1"];
    assert_eq!(reopened("pseuco", "𝜏.a!", &steps).json(), json!({"steps": 3, "done": 1}));
}

#[test]
fn the_first_step_that_no_longer_applies_is_named_and_the_others_are_kept() {
    let steps = ["do 'b at 0.3", "do tau(tau_) at 0.1 0.2", "do 'c at 1.1"];
    let opened = reopened("pseuco", "tau!.0 | tau_?.0 | b!.c!", &steps)
        .exits(0)
        .notes("Step 2, `do tau(tau_)`, is the first that no longer applies")
        .notes("The run keeps 2 of 3 done actions");
    assert_eq!(opened.json()["done"], 2);
}

#[test]
fn a_run_of_a_model_that_cannot_move_opens_at_its_start() {
    let opened = reopened("cwb-nc", "proc P = a.b.nil\\{a}", &["do a at 0.1", "do b at 1.1"]);
    assert_eq!(opened.notes("Step 1, `do a`").json(), json!({"steps": 0, "done": 0}));
}

#[test]
fn runs_of_misread_nets_open() {
    let net = |name| {
        std::fs::read_to_string(format!(
            "{}/tests/cases/pnml/{name}.pnml",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
    };
    for (name, step, done, note) in [
        ("inhibitor", "do t at 0.1", 1, "`inhibitorArc`"),
        ("inhibitor-inscription", "do t at 0.1", 1, "`inhibitor`"),
        ("input-arc", "do t at 0.1", 0, "Step 1, `do t`"),
        ("invisible", "do skip_1 at 0.1", 1, ""),
        ("sinks", "do b at 0.2", 1, ""),
    ] {
        assert_eq!(reopened("", &net(name), &[step]).notes(note).json()["done"], done, "{name}");
    }
}

#[test]
fn a_lost_step_is_never_taken_for_another_with_its_label() {
    let opened = reopened("cwb-nc", "proc P = a.good.nil\\{a} + a.bad.nil", &["do a at 0.1"]);
    assert_eq!(opened.notes("The run keeps 0 of 1").json()["done"], 0);
    reopened("ccs", "agent A = a.0; toggle debug;", &["do debug at 0.1"])
        .exits(0)
        .notes("`do debug`");
}

#[test]
fn a_step_that_never_applied_is_damage() {
    reopened("pseuco", "𝜏.a!", &["do 'a at 0.1"]).refuses("this saved run is damaged");
}

#[test]
fn a_lesson_on_a_misread_model_can_still_be_checked() {
    let folder = tempfile::tempdir().unwrap();
    let answer = folder.path().join("answer.run");
    let run = "unravel run 1\nsyntax pseuco\nmodel a!.e\nsteps\ndo 'a at 0.1\ndo e at 1.1\nend 2";
    std::fs::write(&answer, run).unwrap();
    let lesson = "unravel lesson 1\nmodel a!.e\ntask Finish.\ngoal has e";
    piped(lesson.as_bytes(), &["learn", "-", "--check", answer.to_str().unwrap()])
        .exits(0)
        .notes("pseuCo's exit action");
    std::fs::write(
        &answer,
        "unravel run 1\nsyntax pseuco\nmodel 𝜏.a!\nsteps\ndo tau_ at 0.1\nend 1",
    )
    .unwrap();
    let lesson = "unravel lesson 1\nmodel 𝜏.a!\ntask Go.\ngoal has tau_";
    piped(lesson.as_bytes(), &["learn", "-", "--check", answer.to_str().unwrap()]).exits(0);
}

fn stored(name: &str) -> String {
    format!("tests/formats/misread/{name}")
}

#[test]
fn what_a_later_release_stored_opens_with_every_step() {
    for (name, steps, done, cause) in [
        ("tab.run", 3, 1, None),
        ("escape.run", 2, 2, Some("unknown escape")),
        ("escape-run.link", 2, 2, Some("unknown escape")),
        ("escape.link", 0, 0, Some("unknown escape")),
        ("numeral.run", 2, 2, Some("step 1 does not apply")),
        ("order.run", 2, 2, Some("wrong type")),
        ("restriction.run", 2, 2, Some("step 1 does not apply")),
        ("summand.run", 1, 1, Some("`b` is not defined")),
        ("down.run", 2, 2, Some("counts down")),
        ("capacity.run", 2, 2, Some("capacities")),
        ("capacity.link", 0, 0, Some("capacities")),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let again = folder.path().join("again.run").display().to_string();
        let first = unravel(&["run", &stored(name), "--summary", "--json", "--save", &again]);
        for opened in [first, unravel(&["run", &again, "--summary", "--json"])] {
            assert_eq!(
                opened.err.contains("an earlier release"),
                cause.is_some(),
                "{name}: {opened:?}"
            );
            let summary = opened.exits(0).notes(cause.unwrap_or_default()).json();
            assert_eq!(summary, json!({"steps": steps, "done": done}), "{name}");
        }
    }
    unravel(&["run", &stored("tab.run")]).prints(r#"'a("x\ty")[1]"#);
}

#[test]
fn the_answers_that_a_later_release_accepted_keep_their_marks() {
    for name in ["escape", "tab", "restriction"] {
        let [lesson, answer] = ["lesson", "run"].map(|kind| stored(&format!("{name}.{kind}")));
        unravel(&["learn", &lesson, "--check", &answer]).exits(0);
    }
}
