//! `unravel check`: its verdicts, evidence and exit codes, and the questions that files hold.

use serde_json::{Value, json};

use crate::{items, piped, text, unravel};

fn verdicts(report: &Value) -> Vec<Option<bool>> {
    items(&report["results"]).iter().map(|result| result["holds"].as_bool()).collect()
}

fn answers(file: &str) -> Vec<Option<bool>> {
    verdicts(&piped(file.as_bytes(), &["check", "-", "--json"]).json())
}

const YES: Option<bool> = Some(true);
const NO: Option<bool> = Some(false);

#[test]
fn the_exit_code_is_the_verdict() {
    unravel(&["check", "a | b", "<a><b><undo a>tt"]).exits(0).prints("yes");
    unravel(&["check", "-e", "a.b + b.a", "<a><b><undo a>tt"]).exits(1).prints("no");
    unravel(&["check", "spawn", "always <->tt", "--max-states", "20"])
        .exits(3)
        .prints("bound of 20 states");
    unravel(&["check", "A = a.A", "always [a]<undo a>tt", "--depth", "4"])
        .exits(3)
        .prints("depth 4");
    unravel(&["check", "a"]).refuses("holds no question");
    unravel(&["check", "a.P", "<a>tt"]).refuses("`P`");
}

#[test]
fn the_way_to_a_broken_invariant_replays() {
    let report = unravel(&["check", "hyman", "always [clash]ff", "--json"]).exits(1).json();
    let steps = text(&report["results"][0]["steps"]);
    assert_eq!((&report["holds"], steps.split(';').count()), (&json!(false), 9));
    unravel(&["check", "hyman", "<clash>tt", "--do", steps]).exits(0);
}

#[test]
fn a_failed_eventually_has_a_way_and_a_loop() {
    let report = unravel(&["check", "A = a.B + stop; B = b.c.B; A", "eventually [-]ff", "--json"]);
    let result = &report.exits(1).json()["results"][0];
    assert_eq!([&result["steps"], &result["loop"]], ["a", "b; c"]);
}

#[test]
fn a_modality_shows_the_steps_that_decide_it() {
    for (term, formula, reason) in [
        ("a.b + b.a", "<a><b><undo a>tt", "After a; b, <undo a>tt fails, since there is no such"),
        ("a.b + a.c", "[a]<b>tt", "After a@2, <b>tt fails"),
        ("a.b + a.c", "<a><d>tt", "Here <a><d>tt fails, whichever of the 2 such steps"),
        ("tau.a", "<<a>>tt", "It can take the steps: tau; a."),
    ] {
        unravel(&["check", term, formula]).prints(reason);
    }
}

#[test]
fn a_faulty_formula_names_its_place_and_an_absent_action_draws_a_note() {
    unravel(&["check", "a", "<a>tt & <b>tt"]).refuses("formula:1:7");
    unravel(&["check", "a", "max X. not X"]).refuses("`X`");
    unravel(&["check", "coin.coffee", "<coin><cofee>tt"]).exits(1).notes("`coffee`");
}

#[test]
fn our_questions_come_in_one_table() {
    let file = "Spec = a.Spec; Sys = a.tau.Sys;
        check Sys: always not deadlock;
        check Sys: [a]<a>tt;
        compare Sys, Spec by weak;
        compare Spec, Sys by sim preorder;";
    insta::assert_snapshot!(piped(file.as_bytes(), &["check", "-"]).exits(1).out);
}

#[test]
fn a_faulty_question_spoils_neither_the_others_nor_the_model() {
    let file = b"A = a.A; check A: <a; check A: <a>tt;";
    piped(file, &["check", "-"]).exits(2).notes("question 1").prints("2  yes");
    piped(file, &["run", "-", "--do", "a"]).exits(0);
}

#[test]
fn the_examples_answer_their_own_questions() {
    let of = |name| verdicts(&unravel(&["check", name, "--json"]).json());
    assert_eq!(of("philosophers"), [NO, YES, YES]);
    assert_eq!(of("hyman"), [NO, NO]);
    assert_eq!(of("mutex"), [YES, NO]);
}

#[test]
fn a_caal_project_is_answered_and_its_statuses_are_not_trusted() {
    let pair = |class: &str, kind: &str, status: Value| {
        let options = json!({"type": kind, "firstProcess": "P", "secondProcess": "Q"});
        json!({"className": class, "status": status, "options": options})
    };
    let formula = json!({"process": "Q", "definitions": "X max= <a>T;", "topFormula": "X;"});
    let properties = [
        pair("Bisimulation", "strong", json!(0)),
        pair("Simulation", "strong", json!("1")),
        pair("SimulationEquivalence", "weak", json!(null)),
        pair("TraceEquivalence", "strong", json!(0)),
        json!({"className": "HML", "options": formula}),
    ];
    let project = json!({"ccs": "P = a.b.0 + a.c.0; Q = a.(b.0 + c.0);", "properties": properties});
    assert_eq!(answers(&project.to_string()), [NO, YES, NO, YES, YES]);
    piped(project.to_string().as_bytes(), &["check", "-"])
        .notes("question 1: the file records that this holds");
}

#[test]
fn the_workbench_asks_of_the_definitions_that_it_has_so_far() {
    let file = "agent A = a.0; agent B = tau.a.0;
        prop Can(k) = <<k>>T;
        checkprop(B, Can(a) & ~<a>T); strongeq(A, B); eq(A, B); cong(A, B); diveq(A, B);
        agent A = b.0;
        cp(A, Can(a));";
    assert_eq!(answers(file), [YES, NO, YES, NO, None, NO]);
}

#[test]
fn properties_may_come_from_another_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("safety.mu");
    std::fs::write(&path, "prop live = AG <->tt\nprop ends = A(tt U <c>tt)\nprop may = EF <t>tt")
        .unwrap();
    let args = ["check", "A = a.A + tau.c.A", "--properties", path.to_str().unwrap(), "--json"];
    assert_eq!(verdicts(&unravel(&args).exits(1).json()), [YES, NO, YES]);
}

#[test]
fn the_reason_that_compare_gives_can_be_checked() {
    let terms = ["a.(b + c) + (d | e)", "a.b + a.c + d.e + e.d + tau.f"];
    let report = unravel(&["compare", terms[0], terms[1], "--by", "all", "--json"]).exits(1).json();
    let reasons = report["reasons"].as_object().unwrap();
    assert_eq!(reasons.len(), 10);
    for reason in reasons.values() {
        for (side, term) in ["P", "Q"].into_iter().zip(terms) {
            let exit = if reason["holds_of"] == side { 0 } else { 1 };
            unravel(&["check", term, text(&reason["formula"])]).exits(exit);
        }
    }
}

#[test]
fn a_preorder_asks_one_direction() {
    let (early, late) = ("a.b + a.c", "a.(b + c)");
    unravel(&["compare", early, late, "--by", "sim", "--preorder", "--relation"])
        .exits(0)
        .prints("Q simulates P");
    unravel(&["compare", late, early, "--by", "sim", "--preorder"]).exits(1);
    unravel(&["compare", late, early, "--by", "trace,weak-trace"]).exits(0);
    unravel(&["compare", late, early, "--by", "strong", "--preorder"]).refuses("preorder");
}
