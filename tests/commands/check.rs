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
        .prints("limit of 20 states")
        .notes("use --max-states with a number above 20");
    unravel(&["check", "A = a.A", "always [a]<undo a>tt", "--depth", "4"])
        .exits(3)
        .prints("depth 4")
        .notes("use --depth with a number above 4");
    unravel(&["check", "a"]).refuses("no question in the model");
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
    assert_eq!(result["steps"], "a");
    assert_eq!(result["loop"], json!({"after": "a", "round": "b; c"}));
    let nested = unravel(&["check", "A = a.b.A", "always [a]eventually <c>tt", "--json"]).json();
    assert_eq!(nested["results"][0]["loop"], json!({"after": "a", "round": "b; a"}));
}

#[test]
fn a_modality_shows_the_steps_that_decide_it() {
    for (term, formula, reason) in [
        (
            "a.b + b.a",
            "<a><b><undo a>tt",
            "After `a; b`, the formula `<undo a>tt` is false: the process cannot undo `a`.",
        ),
        ("a.b + a.c", "[a]<b>tt", "After `a@2`, the formula `<b>tt` is false"),
        ("a.b + a.c", "[a]<b>tt", "Several steps are called `a`; `a@2` is number 2 of them."),
        ("a.b + a.c", "<a><d>tt", "2 steps match, and after each of them `<d>tt` is false."),
        ("a.b", "<a>[b]ff", "the formula `[b]ff` is false, because of the step `b`."),
        ("tau.a", "<<a>>tt", "The process can do `tau; a`."),
        ("tau.a", "<<b>>tt", "The process cannot do `b`, even after tau steps."),
        ("a", "<b,c>tt", "the process cannot do any of `b` and `c`."),
        ("a", "<-a>tt", "the process cannot do any action other than `a`."),
        ("a.b", "<a:1><b><undo 1>tt", "the process cannot undo the action with the key 1."),
        (
            "(a.b)\\b",
            "always not deadlock",
            "Counterexample: after `a`, the process is in a deadlock.",
        ),
        ("a.b", "possibly <b>tt", "Witness: after `a`, the formula `<b>tt` is true."),
        ("A = a.A", "X min= <a>X; [a]X", "After `a`, the formula `X` is false."),
        ("A = a.A", "[a]min X. <a>X", "After `a`, the formula `min X. <a>X` is false."),
    ] {
        unravel(&["check", term, formula]).prints(reason);
    }
}

#[test]
fn a_faulty_formula_names_its_place_and_an_absent_action_draws_a_note() {
    unravel(&["check", "a", "<a>tt & <b>tt"]).refuses("formula:1:7");
    for (formula, advice) in [
        ("mu X. <a>X", "write `min X. F`"),
        ("AG <a>tt", "write `always F`"),
        ("<a>tt => <b>tt", "an implication is"),
        ("!<a>tt", "a negation is"),
        ("<*>tt", "for any action, write `-`"),
        ("<<undo a>>tt", "`undo` is not allowed in `<< >>`"),
        ("X = <a>X", "`X max= F;`"),
        ("<a:1><undo 1,2>tt", "a key cannot be part of a list"),
        ("safety.mu", "--properties"),
    ] {
        unravel(&["check", "a", formula]).refuses(advice);
    }
    unravel(&["check", "a", "<a><undo>tt"]).notes("`<undo ->`");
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
fn any_blank_may_follow_the_word_that_starts_a_question() {
    for blank in [" ", "\t", "\u{a0} "] {
        let file = "A_= a.A;\ncheck_A: X max= <a>X;\ncompare_A, A by weak\n_check_A: <b>tt\nB_= b";
        assert_eq!(answers(&file.replace('_', blank)), [YES, YES, NO]);
    }
}

#[test]
fn props_that_expand_without_measure_meet_a_limit() {
    let (long, uses) = ("<>".repeat(10_000), "cp(A, P);".repeat(101));
    let file = format!("agent A = 0; prop P = {long}T; {uses}");
    piped(file.as_bytes(), &["check", "-"]).refuses("limit of 1,000,000");
}

#[test]
fn a_faulty_question_spoils_neither_the_others_nor_the_model() {
    for slip in [
        "check A: <a",
        "check A <a>tt",
        "check <a>tt",
        "check A",
        "compare A, A trace",
        "compare A A by weak",
        "compare A, A, weak",
        "X max= <a>X",
    ] {
        let file = format!("A = a.A;\n{slip};\ncheck A: X; X max= <a>X;");
        piped(file.as_bytes(), &["check", "-"]).exits(2).notes("question 1").prints("2  yes");
        piped(file.as_bytes(), &["run", "-", "--do", "a"]).exits(0);
    }
}

#[test]
fn a_note_says_which_questions_the_steps_do_not_reach() {
    let file = "A = a.b; B = a.b; check A: <a>tt; check B: <a>tt;";
    let done = unravel(&["check", file, "-p", "A", "--do", "a", "--json"]);
    assert_eq!(verdicts(&done.notes("asked at the start instead: 2").json()), [NO, YES]);
}

#[test]
fn every_flag_is_heeded_or_noted_or_refused() {
    let ask = |question: &str, flags: &[&str]| {
        let model = format!("P = a | b; Q = a.b + b.a; R = c; {question}; P");
        unravel(&[&["check", &model], flags].concat())
    };
    let irreversible = ["--irreversible", "a,b"];
    ask("compare P, Q by fr", &irreversible).refuses("`fr` must be able to undo every action");
    ask("compare R, R by fr", &irreversible).exits(0).notes("neither process uses");
    ask("compare P, Q by hp", &irreversible).exits(1).notes("--irreversible changes no answer");
    ask("compare P, Q", &irreversible).exits(1).notes("leaves out `fr`").prints("3 questions");
    assert_eq!(ask("check P: <a><undo a>tt", &irreversible).exits(1).err, "");
    ask("compare P, Q by fr", &["--no-keys"]).exits(1).notes("--no-keys does not apply");
    ask("compare P, Q by weak", &["--no-keys"]).exits(0).notes("--no-keys changes no answer");
    ask("check P: <a><undo a>tt", &["--no-keys"]).refuses("needs the key places");
    ask("compare P, Q by weak", &["--depth", "1"]).exits(0).notes("--depth does not apply");
    ask("compare P, Q by weak", &["--max-states", "1"]).exits(3);
    for flags in [["-p", "Q"], ["--do", "a"]] {
        ask("compare P, Q by weak", &flags).exits(0).notes("Every question is asked at the start");
    }
    unravel(&["check", "-e", "a", "tt", "--properties", "-"]).refuses("and not both");
}

#[test]
fn the_examples_answer_their_own_questions() {
    let of = |name| verdicts(&unravel(&["check", name, "--json"]).json());
    assert_eq!(of("philosophers"), [NO, YES, YES, YES]);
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
        .notes("question 1: the file is wrong: it says that this holds");
}

#[test]
fn a_caal_property_about_time_has_no_verdict() {
    let pair = |time: &str| {
        let options =
            json!({"type": "weak", "time": time, "firstProcess": "P", "secondProcess": "Q"});
        json!({"className": "Bisimulation", "options": options})
    };
    let formula = |definitions: &str, top: &str| {
        let options = json!({"process": "Q", "definitions": definitions, "topFormula": top});
        json!({"className": "HML", "options": options})
    };
    let properties = [
        pair("timed"),
        pair("untimed"),
        formula("", "<1>tt;"),
        formula("X max= [[0,2]]X", "X;"),
        formula("X max= <tau>X * no end", "X;"),
    ];
    let project = |mode: &str| {
        json!({"ccs": "P = 0; Q = tau.Q;", "inputMode": mode, "properties": properties}).to_string()
    };
    assert_eq!(answers(&project("TCCS")), [None, YES, None, None, YES]);
    piped(project("TCCS").as_bytes(), &["check", "-"]).exits(3).prints("is about time");
    piped(project("CCS").as_bytes(), &["check", "-"]).notes("ignored `timed` outside TCCS");
}

#[test]
fn what_a_caal_project_says_to_no_effect_is_named() {
    let options = json!({"process": "P", "topFormula": "tt;", "fair": true});
    let properties = [json!({"className": "HML", "options": options})];
    let project =
        json!({"ccs": "P = 0;", "inputMode": "PCCS", "Properties": [], "properties": properties});
    piped(project.to_string().as_bytes(), &["check", "-"])
        .exits(0)
        .notes("ignored `Properties`, the input mode `\"PCCS\"` and `fair`");
}

#[test]
fn the_workbench_asks_of_the_definitions_that_it_has_so_far() {
    let file = "agent A = a.0; agent B = tau.a.0;
        prop Can(k) = <<k>>T;
        checkprop(B, Can(a) & ~<a>T); strongeq(A, B); eq(A, B); cong(A, B); diveq(A, B);
        agent A = b.0;
        cp(A, Can(a)); chekprop(A, T);";
    assert_eq!(answers(file), [YES, NO, YES, NO, None, NO, None]);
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

fn with_properties(model: &str, properties: &str) -> crate::Outcome {
    piped(properties.as_bytes(), &["check", "-e", model, "--properties", "-", "--json"])
}

#[test]
fn a_question_sees_the_definitions_of_its_own_file() {
    let options = json!({"type": "weak", "firstProcess": "Impl", "secondProcess": "Spec"});
    let project = json!({"ccs": "Spec = b.0;", "properties": [{"className": "Bisimulation", "options": options}]});
    for properties in [
        "Spec = b.0; compare Impl, Spec by weak;",
        "compare Impl, Spec by weak; Spec = Other; Other = b.0;",
        "agent Spec = b.0; eq(Impl, Spec);",
        &project.to_string(),
    ] {
        for model in [
            "Spec = a.0; Impl = a.0;",
            "Spec = a.0; Impl = Spec;",
            "Impl = a.0;",
            "Impl := a?",
            "proc Impl = a.nil",
        ] {
            let outcome = with_properties(model, properties);
            assert_eq!(outcome.err.contains("questions define `Spec`"), model.contains("Spec"));
            assert_eq!(verdicts(&outcome.json()), [NO], "{model} {properties}");
        }
    }
    let model = r"set L = {a}; range R = 0..1; range Bit = 0..1; C(n) = 'm(n); Sys = (a | b | get(x:R).C(x))\L;";
    for (properties, expected) in [
        (
            r"set L = {b}; check Sys\L: [b]ff and [a]ff; check (a | b)\L: <a>tt; check Sys: <b>tt",
            &[YES; 3][..],
        ),
        ("range R = 2..2; G = put(x:R, y:Bit); check G | Sys: <put(2,1)>tt and <get(0)>tt", &[YES]),
        (
            "C(n) = 'p(n); check Sys | C(0): <'p(0)><get(0)><'m(0)>tt; compare C(0), 'm(0) by strong",
            &[YES, NO],
        ),
        ("agent S = a.0; cp(S, <a>T); cp(Sys, <b>T); agent S = b.0; cp(S, <a>T);", &[YES, YES, NO]),
        ("agent S = a.0; clear; agent S = Sys; cp(S, <b>T);", &[YES]),
    ] {
        assert_eq!(verdicts(&with_properties(model, properties).json()), expected, "{properties}");
    }
    let chosen = ["check", "Spec = a.0;", "-p", "Spec", "--properties", "-"];
    piped(b"Spec = b.0; check Spec: <b>tt; check: <a>tt;", &chosen).exits(0);
    piped(b"S = a; compare S, a by weak", &["check", "letters", "--properties", "-"]).exits(0);
    with_properties("A = a;", "S(n) = 'a(1 / n);\ncheck S(0): tt").refuses("standard input:1:13");
}

#[test]
fn the_questions_of_a_whole_project_are_about_the_model_that_replaces_it() {
    let options = json!({"type": "weak", "firstProcess": "Impl", "secondProcess": "Spec"});
    let properties = [json!({"className": "Bisimulation", "options": options})];
    let project = json!({"ccs": "Spec = a.0; Impl = a.0;", "properties": properties}).to_string();
    with_properties("Spec = a.0; Impl = b.0;", &project)
        .exits(1)
        .notes("the model's definitions are used");
    with_properties("Other = b.0;", &project).exits(0).notes("no question is about the model");
}

#[test]
fn a_note_says_when_no_question_is_about_the_model() {
    for (properties, is_unused) in [
        ("P = a; check P: <a>tt;", true),
        ("Mine = a; compare Mine, a.tau by weak;", true),
        ("P = a; check P: <a>tt; check: tt;", false),
        ("P = a.Mine; check P: <a>tt;", false),
        ("P = a; check P | Mine: <a>tt;", false),
    ] {
        let notes = with_properties("Mine = c;", properties).exits(0).err;
        assert_eq!(notes.contains("no question is about the model"), is_unused, "{properties}");
    }
}

#[test]
fn nothing_in_a_file_of_properties_is_dropped_in_silence() {
    with_properties("a", "prop p = <a>tt\nproc P = b.nil")
        .exits(0)
        .notes("the definitions in this file are not used");
    with_properties("a", "check: <a>tt; b.c").exits(0).notes("no question is about this process");
    with_properties("A = a", "cp(A, T); size(A);").exits(0).notes("skipped 1 command");
    with_properties("a", "prop p = <a>tt; q = ff").exits(2).notes("this is not a prop");
    with_properties("A = a", "prop P = T; check A: ff;").exits(1);
    with_properties("A = a", "prop P = T; diveq(A, A);").exits(3);
    with_properties("proc | agent", "<proc><agent>tt").exits(0);
}

#[test]
fn no_question_is_lost_to_a_slip_between_statements() {
    let check = |file: &str| piped(file.as_bytes(), &["check", "-"]);
    for commands in [
        "cp(A, <a>T) cp(A, F);",
        "cp(A, T)eq(A, 0);",
        "prop P = <a>T cp(A, F); cp(A, T);",
        "size(A) cp(A, F); cp(A, T);",
        "prop P = T; cp(A, P) prop P = F; cp(A, P);",
    ] {
        check(&format!("agent A = a.0;\n{commands}")).exits(2).notes("on the same line as another");
    }
    check("proc A = a.nil\nprop p = tt prop q = ff").exits(2).notes("on the same line as another");
    check("agent A = a.0; Cp(A, F); cp(A, T);").exits(2).notes("write `cp`");
    check("A = (a.b)\\b; check: always not deadlock; deadlock;")
        .exits(2)
        .notes("it has no `check`");
    for file in [
        "agent A = eq.0; prop P = <cp, eq>(T) * or cp(A, F)\n; cp(A, P);",
        "Eq(n) = a; check: <a>tt; Eq(1)",
        "check: <deadlock>tt; deadlock.0",
    ] {
        check(file).exits(0);
    }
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
fn the_formula_that_tells_two_apart_is_also_given_in_words() {
    for (p, q, by, words) in [
        ("a.b.c", "a.b", "trace", "P can do a, then do b, then do c."),
        ("a.b + a", "a.b", "strong", "P can do a and reach a state where it cannot do b."),
        ("a.(b + c)", "a.b + a.c", "sim", "where (it can do c) and (it can do b)."),
        ("a", "tau.b", "weak", "P can do a.\n  Any number of tau steps may come before and after"),
        (
            "a | b",
            "a.b + b.a",
            "fr",
            "P can do a [1], then do b [2], then undo a [1].\n  The key in",
        ),
    ] {
        unravel(&["compare", p, q, "--by", by]).exits(1).prints("In words: ").prints(words);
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
