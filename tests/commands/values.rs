//! Models with values: their sizes, their labels, and their errors.

use serde_json::Value;

use crate::{items, piped, sorted, text, unravel};

const VARIABLE: &str = "Var(v) = 'read(v).Var(v) + write(x:0..9).Var(x); Var(3)";

fn labels(model: &str, steps: &str) -> Vec<String> {
    let state = unravel(&["run", model, "--do", steps, "--json"]).exits(0).json();
    let forward = items(&state["enabled"]).iter().filter(|step| step["direction"] == "forward");
    sorted(forward.map(|step| &step["label"])).into_iter().map(str::to_owned).collect()
}

#[test]
fn the_cases_have_their_sizes() {
    let cases: Value = serde_json::from_str(include_str!("../cases/values.json")).unwrap();
    for case in items(&cases) {
        let model = text(&case["model"]).as_bytes();
        let found = piped(model, &["explore", "-", "--minimise", "--json"]).exits(0).json();
        for size in ["states", "transitions"] {
            assert_eq!(found[size], case[size], "{}", case["about"]);
        }
        piped(model, &["verify", "-", "--depth", "4"]).exits(0);
    }
}

#[test]
fn expressions_have_the_values_that_pseuco_gives() {
    for (expression, value) in [
        ("2 + 3 * 4", "14"),
        ("10 - 3 - 2", "5"),
        ("-7 / 2, -7 % 2, 7 / -2, 7 % -2", "-4,-1,-4,1"),
        ("1 + 2 ^ 3 + 4", "\"37\""),
        ("1 < 2 == 3 < 4", "true"),
        ("true || true && false, !false && false", "true,false"),
        ("false && 1 / 0 == 0, true || 1 / 0 == 0", "false,true"),
        ("-(2 * 3), -9223372036854775808", "-6,-9223372036854775808"),
        ("\"a;\\\"*\" ^ true, 1 == \"1\"", "\"a;\\\"*true\",false"),
    ] {
        let label = format!("'v({value})");
        assert_eq!(labels(&format!("'v({expression})"), ""), [label.as_str()]);
        assert!(labels(&format!("'v({expression})"), &label).is_empty());
    }
}

#[test]
fn an_undo_puts_the_variable_back() {
    assert!(labels(VARIABLE, "write(4)").contains(&"'read(4)".to_owned()));
    assert_eq!(labels(VARIABLE, "write(4); undo write"), labels(VARIABLE, ""));
    assert_eq!(labels(VARIABLE, "").len(), 11);
    unravel(&["run", VARIABLE, "--do", "write"]).refuses("give it a value, as in write(0)");
    unravel(&["run", VARIABLE, "--do", "write(10)"]).refuses("only with other values");
    let pair = "(get(x, y).'sum(x + y) | 'get(1, 2))\\get";
    for step in ["tau", "tau(get)", "τ(get(1, 2))"] {
        assert_eq!(labels(pair, step), ["'sum(3)"]);
    }
}

#[test]
fn only_what_is_reached_is_built() {
    let counter = "Count(n) = tick.Count(n + 1); Count(0)";
    unravel(&["run", counter, "--random", "5000", "--summary"]).exits(0).prints("5,000 done");
    unravel(&["explore", counter, "--max-states", "1000"]).exits(3).prints("1,000 states");
    unravel(&["run", "get(x:1..1000000).'put(x)", "--do", "get(999999); 'put(999999)"]).exits(0);
    unravel(&["explore", "(a.'b(1 / 0) + c)\\a"]).exits(0).prints("2 states");
    unravel(&["verify", "(a.'b(1 / 0) + c)\\a"]).exits(0);
    let countdown = "Down(n) = when (n > 0) tick.Down(n - 1); Down(3) | a";
    unravel(&["explore", countdown, "--runs"]).exits(0).prints("4 complete runs");
    unravel(&["explore", "lost-update", "--runs"]).exits(0).prints("complete runs");
}

#[test]
fn a_name_that_is_bound_twice_draws_a_note() {
    let chain =
        "C(i, o) = i.'o; L(n, i, o) = if n == 1 then C(i, o) else (C(i, m) | L(n - 1, m, o))\\m";
    unravel(&["run", chain, "-p", "L(3, a, b)"])
        .exits(0)
        .notes("`m` is passed to `L`, which restricts the same name");
    let pipe = "C(i, o) = i.'o; P(i, o) = (C(i, m) | C(m, o))\\m; P(a, b)";
    assert_eq!(unravel(&["run", pipe]).exits(0).err, "");
    unravel(&["run", "F(i) = up(i).0; (F(0) | 'up(1))\\up"]).exits(0).notes("write `=i`");
    unravel(&["run", "P[n] := a!n.0", "-p", "P(2)"]).exits(0).prints("'a(2)");
}

#[test]
fn a_bare_label_in_a_formula_has_any_value() {
    unravel(&["check", VARIABLE, "<write>tt and [write(7)]<'read(7)>tt and ['read(2)]ff"]).exits(0);
    unravel(&["check", VARIABLE, "<write(5):1><'read(5)><undo 'read><undo 1><'read(3)>tt"])
        .exits(0);
    unravel(&["check", VARIABLE, "[-write,'read]ff and [write()]ff"]).exits(0);
    unravel(&["compare", "a + a(1)", "a(1)", "--by", "strong"]).exits(1).prints("P can do a().");
}

#[test]
fn an_underscore_in_a_formula_is_any_one_value() {
    unravel(&["check", "'a(1)", "['a(_)]ff"]).exits(1);
    let model = r#"'a(1, "x,y").'b("_") + 'a(2) + 'b + get(x:0..1)"#;
    for formula in [
        r#"<'a(_,"x,y")>tt and <'a(1,_)>tt and <'a(_,_)><'b(_)>tt and ['a(_)][-]ff"#,
        r#"['a(2,_)]ff and ['a(_,_,_)]ff and ['b(_)]ff and ['a("_")]ff"#,
        "<<get(_)>>tt and <get(1)><undo get(_)>tt and [-'a(_,_)]['b]ff",
    ] {
        unravel(&["check", model, formula]).exits(0);
    }
    unravel(&["check", "a(1)!.0 + a(2)!3.0 + a!4.0", "<'a(1,_)>tt and ['a(2,_)]ff"])
        .exits(0)
        .notes("The model has a value called `_`");
}

#[test]
fn a_label_that_cannot_happen_draws_a_note_with_those_that_can() {
    let endless = "C(n) = 'c(n).C(n + 1) + get(x:0..3).'p(x, \"s\").C(n)";
    let (counter, renamed) = (format!("{endless}; C(0)"), format!("{endless}; C(0)[d/c, e/p]"));
    let cell = "C(i, o) = i.'o.C(i, o); (C(a, m) | C(m, b))\\m";
    for (model, label, known) in [
        ("S = 'put(1,2).S; S", "'put(1)", "on this channel it has `'put(1,2)`"),
        ("S = 'put(1,2).S; S", "'put(1,3)", "`'put(1,2)`"),
        ("S = 'put(1,2).S; S", "'put(_)", "`'put(1,2)`"),
        ("S = 'put(1,2).S; S", "'put()", "`'put(1,2)`"),
        ("S = 'put(1,2).S; S", "put(1,2)", "visible actions are `'put`"),
        ("('a(1) | a(x))\\a | b", "'a(1)", "restricted"),
        ("('a(1))\\a | 'a(2)", "'a(1)", "`'a(2)`"),
        ("a + b", "a(1)", "visible actions are `a` and `b`"),
        (VARIABLE, "'read(10)", "`'read(3)`"),
        (&counter, "'c(true)", "`'c(n)`"),
        (&counter, "'c(1,2)", "`'c(n)`"),
        (&counter, "get(4)", "`get(x:0..3)`"),
        (&counter, "'p(4,_)", "`'p(x,\"s\")`"),
        (&renamed, "'d(\"0\")", "`'c(n)`"),
        (cell, "b", "`'b`"),
        (cell, "m", "visible actions are `a` and `'b`"),
    ] {
        let formula = format!("[{label}]ff");
        unravel(&["check", model, &formula]).exits(0).notes(&format!("`{label}`")).notes(known);
    }
    for (model, labels) in [
        (VARIABLE, "'read(9),write(_),'read"),
        (&counter, "'c(1000000),'p(3,_),'p(_,\"s\")"),
        (&renamed, "'d(7),'e(0,\"s\")"),
        (cell, "'b"),
    ] {
        assert_eq!(unravel(&["check", model, &format!("[{labels}]tt")]).exits(0).err, "");
    }
    assert_eq!(unravel(&["check", "'a(1).'a(2)", "['a(1)]ff", "--do", "'a"]).exits(0).err, "");
}

#[test]
fn a_verdict_that_passes_a_call_outside_its_range_says_so() {
    let ring = "Ring(n:0..2) = 'at(n).Ring((n - 1) % 3)";
    unravel(&["check", &format!("{ring}; Ring(0)"), "always not deadlock"])
        .exits(0)
        .notes("`Ring(-1)` is outside its range, `n:0..2`, so it behaves like `0`")
        .notes("`-1 % 3` is -1, and not 2");
    unravel(&["explore", &format!("{ring}; Ring(0)")]).exits(0).notes("`Ring(-1)`");
    unravel(&["compare", &format!("{ring}; Ring(0)"), "'at(0)"]).exits(0).notes("`Ring(-1)`");
    let file = format!("{ring}; compare Ring(0), 'at(0) by strong; check a: tt;");
    let notes = unravel(&["check", &file]).exits(0).notes("question 1: `Ring(-1)`").err;
    assert!(!notes.contains("question 2"));
    let start = unravel(&["check", "A(n:0..2) = a; A(7) | b", "<b>tt"]).exits(0).notes("`A(7)`");
    assert!(!start.err.contains('%'));
    for unreached in ["A(n:0..2) = a; (b.A(7) + c)\\b", "A(n:0..2) = a.A((n + 1) % 3); A(0)"] {
        assert!(
            !unravel(&["check", unreached, "always tt and always not deadlock"])
                .err
                .contains("range")
        );
    }
}

#[test]
fn what_the_text_shows_to_be_wrong_is_refused_on_loading() {
    for (model, message, place) in [
        ("A(n) = 'a(m + n).0; A(1)", "the variable `m` is not defined here", ":1:11"),
        ("a(x).0 + 'b(x + 1).0", "the variable `x` is not defined here", ":1:13"),
        ("A(n) = a.A(n, 1); A(1)", "`A` takes 1 value, but is given 2 here", ":1:10"),
        ("A(n) = a.A; A(1)", "`A` takes 1 value, but is given 0 here", ":1:10"),
        ("a(x:Bit).0", "the range `Bit` is not defined", ":1:5"),
        (
            "P(c) = a(x:0..1).'c.P(c); P(x)",
            "`x` is passed to `P`, which has a variable with the same name",
            ":1:29",
        ),
        ("P(c) = c; P(tau)", "tau is not a channel", ":1:13"),
        ("'a(x:0..2)", "an output cannot have a range", ":1:4"),
        ("a(x:0..3)[1]", "must show the value that it received", ":1:1"),
        ("('a(1))\\{a(1)}", "applies to the whole channel", ":1:11"),
        ("A(n) = when n < 3 a; A(0)", "put the test in brackets", ":1:"),
        ("A(n) = if (n < 3) a else b; A(0)", "`if n > 0 then P else Q`", ":1:"),
        ("get (x:0..2).0", "with no space", ":1:"),
        ("A[n] = a; A[1]", "parameters go in round brackets", ":1:"),
        ("a(other x).0", "`other` can only be used beside an input", ":1:1"),
        ("a(1)[1].b + a(other x).c", "does not match the input that is written beside it", ":1:1"),
    ] {
        unravel(&["run", model]).notes(place).refuses(message);
    }
}

#[test]
fn an_error_that_is_reached_has_its_place_its_values_and_its_steps() {
    for (body, message, place) in [
        ("'c(6 / (n - 2))", "division by zero in `6 / 0`", ":1:13"),
        ("'c(n * 4611686018427387904)", "`2 * 4611686018427387904` overflows", ":1:13"),
        ("'c(n + true)", "wrong type in `2 + true`", ":1:13"),
        ("when (n) c", "wrong type in `when (2)`", ":1:13"),
        ("c(y).0", "`c(y)` could receive infinitely many values", ":1:8"),
        ("A(n)", "`A(2)` calls itself and never reaches an action", ":1:1"),
        ("A(n + 1)", "calls follow each other without an action: more than the limit", ":1:1"),
    ] {
        let model = format!("A(n) = {body}; a.b(x:2..2).A(x)");
        unravel(&["run", &model, "--do", "a"]).exits(0);
        unravel(&["run", &model, "--do", "a; b(2)"]).notes(place).refuses(message);
        let commands: &[&[&str]] = match body {
            "'c(n + true)" | "c(y).0" => &[
                &["explore"],
                &["verify"],
                &["net"],
                &["events"],
                &["run", "--random", "5"],
                &["check", "always not deadlock"],
                &["compare", "a.b(2).c"],
            ],
            _ => &[&["explore"]],
        };
        for command in commands {
            let outcome = unravel(&[&[command[0], &model], &command[1..]].concat());
            outcome.notes(place).notes("These steps lead there: a; b(2)").refuses(message);
        }
    }
}

#[test]
fn the_new_words_are_still_actions() {
    assert_eq!(
        labels("when.if + then.else + range.other + else", ""),
        ["else", "range", "then", "when"]
    );
    assert_eq!(labels("if 1 < 2 then a else b + when (false) c + if false then d", ""), ["a"]);
}

#[test]
fn the_examples_answer_their_questions_and_verify() {
    for (example, answers) in [
        ("lost-update", [true, false]),
        ("peterson", [true, true]),
        ("bounded-buffer", [true, true]),
        ("n-philosophers", [false, true]),
    ] {
        let found = unravel(&["check", example, "--json"]).json();
        let holds = items(&found["results"]).iter().map(|result| result["holds"].as_bool());
        assert!(holds.eq(answers.map(Some)), "{example}: {found}");
        unravel(&["verify", example, "--depth", "3", "--max-states", "2000"]).exits(0);
    }
}

#[test]
fn an_underscore_in_a_process_draws_a_note() {
    unravel(&["run", "('a(1) | a(_).b)\\a"]).exits(0).notes("`_` does not mean any value");
    assert_eq!(unravel(&["run", "('a(1,_) | a(1,_).b)\\a"]).exits(0).err, "");
    unravel(&["compare", "('f(_))", "('f(1))"])
        .exits(1)
        .notes("One process has a value called `_`");
}

#[test]
fn nil_at_the_end_of_a_process_draws_a_note() {
    unravel(&["run", "P = a.nil;"]).exits(0).notes("`nil` is read as an action");
    assert_eq!(unravel(&["run", "P = nil.P;"]).exits(0).err, "");
}
