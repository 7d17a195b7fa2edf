//! Transition systems in `.aut` files, as other tools and we write them.

use std::fs;

use crate::{Outcome, in_folder, piped, unravel};

const LOSSY: &str = "des (0,4,3)\n(0,\"put\",1)\n(1,\"tau\",2)\n(2,\"tau\",1)\n(2,\"'get\",0)\n";

fn on(text: &str, command: &str, more: &[&str]) -> Outcome {
    piped(text.as_bytes(), &[&[command, "-"], more].concat())
}

#[test]
fn an_implementation_is_compared_with_its_specification() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("impl.aut"), LOSSY).unwrap();
    fs::write(folder.path().join("spec.ccs"), "Spec = put.'get.Spec;").unwrap();
    let by = |relation| {
        in_folder(folder.path(), b"", &["compare", "impl.aut", "spec.ccs", "--by", relation])
    };
    by("weak").exits(0);
    by("branching").exits(0);
    by("strong").exits(1);
}

#[test]
fn the_layouts_of_other_tools_give_one_graph() {
    let graph = |text: &str| on(text, "explore", &["--format", "aut"]).exits(0).out;
    let expected = "des (0,3,3)\n(0,\"PUT !1, x\",1)\n(1,\"tau\",2)\n(2,\"c(d1, true)\",0)\n";
    for text in [
        "des (0,3,3)          \n(0,\"PUT !1, x\",1)\n(1,\"tau\",2)\n(2,\"c(d1, true)\",0)\n",
        "\u{feff}des (2, 3, 3)\r\n(2, \"PUT !1, x\", 0)\r\n(0, i, 1)\r\n(1, c(d1, true), 2)\r\n\r\n",
        "\ndes(1,3,3)\n ( 0 ,\t\"c(d1, true)\" , 1 )\n\n(2,\"i\",0)\n(1,PUT !1, x,2)",
    ] {
        assert_eq!(graph(text), expected, "{text}");
    }
}

#[test]
fn i_is_silent_only_in_a_file_without_tau() {
    on("des (0,1,1)\n(0,i,0)", "check", &["<tau>tt"]).exits(0).notes("`i` is read as the silent");
    let both = on("des (0,2,2)\n(0,i,1)\n(1,tau,0)", "check", &["<i><tau>tt"]).exits(0);
    assert!(!both.err.contains("silent"), "{}", both.err);
    on("des (0,1,1)\n(0,\"%69;\",0)", "check", &["<i>tt and [tau]ff"]).exits(0);
}

#[test]
fn a_formula_can_name_each_label() {
    let text =
        "des (0,4,1)\n(0,\"SAY !\"hi\"\",0)\n(0,\"r(d1)\",0)\n(0,\"put(1, true)\",0)\n(0,50%,0)";
    let formula = r#"<"SAY !\"hi\""><"r(d1)"><put(1, true)><"50%">tt"#;
    on(text, "check", &[formula]).exits(0).notes("is read as `put(1,true)`");
    on(text, "check", &["<r(d1)>tt"]).exits(0);
    on("des (0,1,2)\n(0,\"put(1, true)\",1)", "compare", &["put(1, true)"]).exits(0);
}

#[test]
fn no_state_is_merged_or_lost_without_a_note() {
    let text = "des (0,5,6)\n(0,a,1)\n(0,a,2)\n(0,a,2)\n(0,b,3)\n(4,a,0)";
    on(text, "explore", &[])
        .exits(0)
        .prints("4 states, 3 transitions\n3 deadlocks, 0 terminated")
        .prints("state 3")
        .notes("to states 4 and 5, so the results leave them out")
        .notes("no transition leaves states 1, 2 and 3")
        .notes("listed more than once");
    let net = on(text, "net", &["--format", "pnml"]).exits(0).out;
    on(&net, "explore", &[]).prints("3 deadlocks, 0 terminated");
    on("des (0,0,1)", "check", &["deadlock"]).exits(0);
}

#[test]
fn a_mistake_is_refused_at_its_place() {
    for (text, why, place) in [
        ("des (0,2,2)\n(0,a,1)", "says 2 transitions, but the file lists 1", ":1:1"),
        ("des (0,0,2)\n(0,a,1)", "says 0 transitions, but the file lists 1", ":1:1"),
        ("des (0,1,2)\n(0,a,2)", "there is no state 2", ":2:6"),
        ("des (2,1,2)\n(0,a,1)", "there is no state 2", ":1:6"),
        ("des (0,0,0)", "there is no state 0", ":1:6"),
        ("des (0,1)\n(0,a,1)", "must have three numbers", ":1:1"),
        ("des (0,1,2)\n(0,a,-1)", "found `-1`", ":2:6"),
        ("des (0,1,2)\n(0,\"a,1)", "no closing quote", ":2:4"),
        ("des (0,1,2)\n(0, ,1)", "has no label", ":2:1"),
        ("des (0,1,2)\n(0,a,1", "not a transition", ":2:1"),
        ("des (0,1,2)\n(0,\"a(1)\",1) (1,\"b\",0)", "more than one transition", ":2:1"),
        ("des (0,1,2)\n(0,\"%1B;\",1)", "control character", ":2:5"),
        ("des (0 1/2 1,1,2)\n(0,a,1)", "probabilities", ":1:6"),
        ("des (0,1,2)\n(0,a,0 1/2 1)", "probabilities", ":2:6"),
        ("des (0,0,4000000000)", "limit of 1,000,000", ":1:1"),
    ] {
        on(text, "explore", &[]).notes(place).refuses(why);
    }
}

#[test]
fn an_action_called_des_is_still_an_action() {
    unravel(&["run", "des(0,0,1)"]).exits(0).prints("des(0,0,1).0");
    unravel(&["run", "des(0,0,1)\n| b"]).exits(0).prints("| b.0");
}

#[test]
fn undoing_treats_it_as_a_sequential_process() {
    let diamond = unravel(&["explore", "a | b", "--format", "aut"]).out;
    on(&diamond, "compare", &["a.b + b.a", "--by", "hp,fr"]).exits(0);
    on(&diamond, "compare", &["a | b", "--by", "hp"]).exits(1).notes("does not record concurrency");
    on(&diamond, "check", &["<a><b>(<undo b>tt and [undo a]ff)"]).exits(0);
    on(LOSSY, "run", &["--do", "put; tau; (2,tau,1); undo tau; 'get"]).exits(0).prints("state 0");
}

#[test]
fn a_file_of_100_000_transitions_opens() {
    const STATES: usize = 50_000;
    let moves = |from| {
        let [next, far] = [from + 1, from * 7].map(|to| to % STATES);
        format!("({from},\"a\",{next})\n({from},\"b({from})\",{far})\n")
    };
    let text = format!("des (0,100000,{STATES})\n{}", String::from_iter((0..STATES).map(moves)));
    on(&text, "explore", &[]).exits(0).prints("50,000 states, 100,000 transitions");
}
