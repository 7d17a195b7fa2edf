//! `run`, `net` and `examples`, and the ways to name a model.

use serde_json::json;

use crate::{piped, text, unravel};

#[test]
fn run_prints_the_four_panes() {
    insta::assert_snapshot!(unravel(&["run", "handshake", "--do", "tau; b"]).exits(0).out);
}

#[test]
fn net_prints_places_and_transitions() {
    insta::assert_snapshot!(unravel(&["net", "sequence", "--do", "a"]).exits(0).out);
}

#[test]
fn json_has_the_keys_that_scripts_rely_on() {
    let expected = json!({
        "process": "a[1].b.0 | 'a[1].0",
        "rccs": "<m2,a,0>.m1 |> b.0 | <m1,'a,0>.m2 |> 0 where m1 = <0>.<>, m2 = <1>.<>",
        "marking": ["|0:^a.b.0", "|1:^'a.0", "_{|0:a,|1:'a}"],
        "done": ["{|0:a,|1:'a}"],
        "enabled": [
            {"name": "|0:^a.b", "label": "b", "direction": "forward"},
            {"name": "{|0:a,|1:'a}", "label": "tau", "direction": "reverse"},
        ],
    });
    assert_eq!(unravel(&["run", "a.b | 'a", "--do", "tau", "--json"]).json(), expected);
    let summary = unravel(&["run", "a.b", "--do", "a; b; undo", "--summary", "--json"]);
    assert_eq!(summary.json(), json!({"steps": 3, "done": 1}));
}

#[test]
fn a_model_is_a_file_standard_input_an_example_or_a_term() {
    let example = unravel(&["run", "vending"]).exits(0).out;
    assert_eq!(unravel(&["run", "assets/examples/vending.ccs"]).out, example);
    assert_eq!(piped(unravel(&["examples", "vending"]).out.as_bytes(), &["run", "-"]).out, example);
    unravel(&["run", "-e", "vending"]).prints("vending.0");
    unravel(&["run", "model.ccs"]).refuses("cannot read model.ccs");
    unravel(&["run", "A = a; B = b"]).refuses("choose one with -p: A and B");
    unravel(&["run", "A = a; B = b", "-p", "B"]).prints("B = b.0;");
}

#[test]
fn every_example_runs_and_says_what_to_notice() {
    let list = unravel(&["examples"]).exits(0).out;
    assert!(list.lines().count() >= 12);
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        unravel(&["run", name, "--random", "30", "--seed", "1", "--backward", "0.3"]).exits(0);
        let text = unravel(&["examples", name]).out;
        let comment = text.split_once("-->").map(|(comment, _)| comment.lines().count());
        assert!(comment.unwrap_or(text.lines().filter(|line| line.starts_with('*')).count()) > 2);
    }
}

#[test]
fn a_seed_fixes_the_random_steps() {
    let run = |seed| unravel(&["run", "buffer", "--random", "30", "--seed", seed]).exits(0).out;
    assert_eq!(run("7"), run("7"));
    assert_ne!(run("7"), run("8"));
    unravel(&["run", "a.b", "--random", "9"]).exits(0).notes("stopped after 2 random steps");
}

#[test]
fn a_refused_step_is_named_with_its_place_and_its_reason() {
    unravel(&["run", "a.b", "--do", "b"]).refuses("step 1: cannot fire b: a must happen first");
    unravel(&["run", "(a | b)\\a", "--do", "a"])
        .refuses("cannot fire a: it is restricted, and no partner");
    unravel(&["run", "a | a", "--do", "a"]).refuses("a@2  a  |1:a");
    piped(b"a\nb\nundo a", &["run", "a.b", "--script", "-"])
        .refuses("standard input:3: cannot undo a: undo b [2] first");
}

#[test]
fn an_infinite_net_is_cut_with_a_note() {
    unravel(&["net", "recursion"]).exits(0).notes("the net is infinite, so it is cut at depth 3");
}

#[test]
fn without_a_terminal_the_simulator_points_to_run() {
    unravel(&["a.b"]).refuses("unravel run");
}

#[test]
fn ascii_output_is_ascii() {
    for command in ["run", "net"] {
        assert!(
            unravel(&[command, "handshake", "--do", "tau; b", "--ascii"]).exits(0).out.is_ascii()
        );
    }
}

#[test]
fn short_names_speak_of_components_and_a_pipe_keeps_the_exact_ones() {
    let run =
        |more: &[&str]| unravel(&[&["run", "mutex", "--do", "tau(upL)"], more].concat()).exits(0);
    run(&["--short"])
        .prints("  FlagL  downL.FlagL\n")
        .prints("Left   'upL[1]\n")
        .prints("← τ(upL) [1]  ")
        .prints("Left to FlagL");
    assert!(run(&["--short", "--ascii"]).out.is_ascii());
    assert_eq!(run(&["--short", "--full"]).out, run(&[]).prints("\\{upL,").out);
    assert_eq!(run(&["--short", "--json"]).notes("exact names").out, run(&["--json"]).out);
    // The paper's terms fit as they are, and a long run fits when it is short.
    assert_eq!(unravel(&["run", "a | b", "--short"]).out, unravel(&["run", "a | b"]).out);
    assert!(unravel(&["run", "buffer", "--random", "20000", "--short"]).exits(0).out.len() < 1500);
}

#[test]
fn with_short_names_the_net_near_a_real_marking_fits_a_slide() {
    let near = ["net", "hyman", "--random", "30", "--seed", "1", "--near", "--short"];
    let svg = unravel(&[&near[..], &["--format", "svg"]].concat()).exits(0).out;
    let width: u32 =
        svg.split_once("width=\"").unwrap().1.split_once("pt").unwrap().0.parse().unwrap();
    assert!(width <= 960, "{width} points");
    assert!(!unravel(&near).exits(0).prints("Room: ").out.contains('^'));
}

#[test]
fn a_key_may_be_any_name_and_keeps_it() {
    let run = |steps| {
        unravel(&["run", "a[k].b[k'].c | 'a[k].d[m] | e[k1]", "--do", steps, "--json"])
            .exits(0)
            .json()
    };
    assert_eq!(run("")["process"], "a[k].b[k'].c.0 | 'a[k].d[m].0 | e[1].0");
    assert_eq!(run("undo b; undo d; b; c")["process"], "a[k].b[k'].c[4].0 | 'a[k].d.0 | e[1].0");
    unravel(&["run", "a[k].b[k']"])
        .prints("← b [k']")
        .prints("undo b [k'] first")
        .prints("key [k]");
    unravel(&["run", "a[k] | b[k]"]).refuses("share the key [k], but cannot synchronise");
}

#[test]
fn an_action_may_start_with_digits() {
    let machine = "V = 2p.big.collect.V + 1p.little.collect.V";
    let state = unravel(&["run", machine, "--do", "+₀2p; big", "--json"]).exits(0).json();
    assert_eq!(state["done"][1], "+0:^2p.big");
    for form in ["process", "rccs"] {
        assert_eq!(unravel(&["run", text(&state[form]), "--json"]).json()["done"], state["done"]);
    }
    unravel(&["run", "2.a"]).refuses("(timed CCS) are not supported");
}

#[test]
fn every_calculus_derives_the_steps_beside_a_placeholder() {
    for rules in ["ccs", "ccsk", "rccs"] {
        for term in ["a + P", "a.P | Q", "(P | a) + (Q | R)", "(P + 'a.Q) | a.R"] {
            let done = unravel(&["run", term, "--do", "a", "--rules", rules]);
            done.exits(0).prints("act");
        }
    }
}

#[test]
fn a_placeholder_does_not_move_and_allows_no_verdict() {
    let term = "(a.P + b) | 'a.Q";
    let state = unravel(&["run", term, "--do", "tau", "--json"])
        .notes("`P` and `Q` are not defined")
        .json();
    assert_eq!(state["process"], "(a[1].P + b.0) | 'a[1].Q");
    assert_eq!(
        unravel(&["run", text(&state["rccs"]), "--json"]).json()["marking"],
        state["marking"]
    );
    unravel(&["run", "a + P", "--do", "a"])
        .prints("<*,a^0,P>")
        .prints("only undefined processes are left");
    for command in ["net", "causes"] {
        unravel(&[command, term]).exits(0);
    }
    for args in [
        &["verify", term][..],
        &["explore", term],
        &["compare", "a", term],
        &["run", "P"],
        &["run", "A = a; A | P"],
    ] {
        unravel(args).refuses("the constant `P` is not defined");
    }
}

#[test]
fn each_step_is_derived_in_the_calculus_that_is_asked_for() {
    let derived = |calculus| {
        unravel(&["run", "(a.P + b) | 'a.Q", "--do", "tau; undo", "--rules", calculus]).exits(0)
    };
    derived("ccs")
        .prints("4. syn 2,3      (a.P + b.0) | 'a.Q  -tau->  P | Q\n")
        .prints("no backward rules");
    derived("ccsk")
        .prints("2. sum 1        a.P + b.0  -a[1]->  a[1].P + b.0\n")
        .prints("4. syn* 2,3     (a[1].P + b.0) | 'a[1].Q  ~tau[1]~>  (a.P + b.0) | 'a.Q\n");
    derived("rccs").prints("2. r-act*       <*,'a,0>.<1>.<> |> Q  ~<1>.<>:'a~>  <1>.<> |> 'a.Q\n");
    // A rollback is its undos, and an undo folds a constant again.
    let rolled = unravel(&["run", "A = a.b.A; A", "--do", "a; b; rollback a", "--rules", "ccsk"]);
    rolled.prints("Step 3: undo b").prints("2. const* 1     a[1].b.A  ~a[1]~>  A\n");
    let tex = unravel(&["run", "a | 'a", "--do", "tau", "--rules", "ccsk", "--latex"]).exits(0).out;
    assert_eq!(tex.matches("\\unravelrule{").count(), 3);
    unravel(&["run", "a | 'a", "--no-keys", "--do", "a", "--rules", "ccsk"])
        .refuses("step 1 has no derivation");
}

#[test]
fn compare_prints_the_verdicts_that_it_found_beside_one_that_a_mistake_stopped() {
    let by =
        |names| unravel(&["compare", "a.b.c.'e(1/0)", "tau.a.b.c.'e(1)", "--by", names, "--json"]);
    let verdicts = by("weak,hp").exits(2).notes("division by zero").json();
    assert_eq!((verdicts["weak"].as_bool(), verdicts["hp"].as_bool()), (None, Some(false)));
    by("weak").refuses("division by zero");
}
