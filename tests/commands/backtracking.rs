//! `irreversible`, `--backtrack` and `backtracking`, in each command that they reach.

use crate::{items, piped, text, unravel};

#[test]
fn the_known_graphs_of_transactions() {
    for line in include_str!("../cases/backtracking.tsv").lines().skip(1) {
        let [term, irreversible, states, transitions, alike] = Vec::from_iter(line.split('\t'))[..]
        else {
            panic!("{line}")
        };
        let (mut flags, mut model) =
            (vec!["explore", term, "--backtrack", "--minimise", "--json"], String::new());
        if !irreversible.is_empty() {
            flags.extend(["--irreversible", irreversible]);
            model = format!("irreversible {irreversible};");
        }
        let found = unravel(&flags).exits(0).json();
        assert_eq!(
            [&found["states"], &found["transitions"]].map(ToString::to_string),
            [states, transitions],
            "{line}"
        );
        unravel(&[
            "check",
            &format!("{model} P = {term}; compare backtracking P, {alike} by strong;"),
        ])
        .exits(0);
        unravel(&["theorems", &format!("{model} {term}")])
            .exits(0)
            .prints("backtracking behaves like its transactions");
    }
}

#[test]
fn the_examples_meet_their_specifications_only_as_they_say() {
    let verdicts = |args: &[&str]| {
        let found = unravel(&[&["check", "--json"], args].concat()).json();
        Vec::from_iter(items(&found["results"]).iter().map(|row| row["holds"].as_bool().unwrap()))
    };
    assert_eq!(verdicts(&["travellers"]), [false, true]);
    assert_eq!(verdicts(&["philosophers"]), [false, true, true, true]);
    assert_eq!(verdicts(&["n-philosophers", "--backtrack"]), [true, true]);
    for size in ["N=1", "N=3", "N=4"] {
        assert_eq!(verdicts(&["two-phase-commit", "--set", size]), [true; 4]);
    }
    assert_eq!(
        verdicts(&["two-phase-commit", "--set", "Majority=true"]),
        [false, false, true, true]
    );
}

#[test]
fn evidence_replays_as_ordinary_steps_from_the_middle_of_a_run() {
    let (asked, before) = ("[bobTravels]ff", "tau(seat); tau(room)@Bob");
    let found = unravel(&["check", "travellers", asked, "--backtrack", "--do", before, "--json"])
        .exits(1)
        .json();
    let reason = text(&items(&found["results"])[0]["reason"]).to_owned();
    assert!(reason.contains("undo"), "{reason}");
    let found = unravel(&[
        "check",
        "travellers",
        "always not deadlock",
        "--backtrack",
        "--do",
        before,
        "--json",
    ])
    .json();
    let steps = format!("{before}; {}", text(&items(&found["results"])[0]["steps"]));
    unravel(&["run", "travellers", "--do", &steps]).exits(0).prints("Deadlock");
    // The word asks the same of a run that does not backtrack itself.
    let file = "P = tau.a + b; check backtracking P: <b>tt; check P: [b]ff; P";
    unravel(&["check", file, "--do", "tau"]).exits(0);
}

#[test]
fn a_commit_and_its_causes_stay_done() {
    let run = |steps| unravel(&["run", "tau.a.tau | b", "--backtrack", "--do", steps]);
    run("tau; a; tau; undo").exits(0);
    run("tau; a; undo").refuses("it is a commit");
    run("tau; a; rollback tau").refuses("it is a cause of the commit a");
    unravel(&["run", "travellers", "--backtrack", "--random", "200", "--seed", "1"])
        .prints("Travels[");
    let link = unravel(&["link", "a.b", "--backtrack", "--do", "a"]).exits(0).out;
    unravel(&["run", link.trim(), "--do", "undo"]).refuses("it is a commit");
}

#[test]
fn no_command_ignores_an_irreversible_channel_of_the_model() {
    let model = "irreversible pay; A = pay.ship; B = pay.ship.0; A";
    unravel(&["run", model, "--do", "pay; undo"]).refuses("it is irreversible");
    unravel(&["run", model, "--irreversible", "ship", "--do", "pay; ship; undo"])
        .refuses("irreversible");
    unravel(&["check", model, "[pay][undo pay]ff"]).exits(0);
    unravel(&["net", model, "--format", "pnml"]).prints("<irreversible/>");
    unravel(&["causes", model, "--do", "pay; ship"]).notes("note: pay [1] can never be undone");
    unravel(&["events", model]).prints("0 preventions");
    unravel(&["compare", "A", "B", "--model", model, "--by", "fr"])
        .refuses("a channel is irreversible");
    let compared =
        unravel(&["compare", "A", "B", "--model", model]).exits(0).notes("leaves out `fr`");
    assert!(compared.out.contains("hp") && !compared.out.contains("fr "));
    unravel(&["check", &format!("compare A, B; {model}")]).exits(0).notes("leaves out `fr`");
    let state = unravel(&["run", model, "--do", "pay", "--json"]).json();
    for form in ["process", "rccs"] {
        unravel(&["run", text(&state[form]), "--do", "undo"]).refuses("it is irreversible");
    }
    let properties = b"irreversible ship; check A: [pay][ship][undo ship]ff;";
    piped(properties, &["check", model, "--properties", "-"]).exits(0);
}

#[test]
fn what_needs_a_history_is_refused_by_name() {
    for (args, message) in [
        (&["check", "a", "<a><undo a>tt"][..], "cannot use `undo`"),
        (&["compare", "a", "a", "--by", "hp"], "`hp` compares the histories"),
        (&["compare", "a", "a", "--by", "fr", "--play"], "`fr` compares the histories"),
        (&["explore", "a", "--markings"], "--markings needs the history"),
        (&["explore", "a", "--runs"], "--runs needs the history"),
        (&["run", "a", "--no-keys"], "cannot backtrack without key places"),
        (&["run", "a", "--level", "ccs"], "--backtrack is not part of the level ccs"),
        (&["explore", "turnstile"], "only a CCS process can backtrack"),
    ] {
        unravel(&[args, &["--backtrack"]].concat()).refuses(message);
    }
    let found =
        unravel(&["compare", "tau.a + b", "a + b", "--backtrack", "--json"]).exits(0).json();
    assert!(found["weak"] == true && found["strong"] == true && found["hp"].is_null());
    unravel(&["compare", "backtracking tau.a + b", "tau.a + b", "--by", "weak"]).exits(1);
}

#[test]
fn a_misuse_is_an_error_at_its_place_and_the_words_stay_actions() {
    unravel(&["run", "irreversible pya; pay"]).notes(":1:14").refuses("did you mean `pay`?");
    unravel(&["run", "irreversible put(1); 'put(1)"]).notes(":1:17").refuses("with all its values");
    unravel(&["explore", "A(n) = tau.'a(1 / n); A(0)", "--backtrack"])
        .notes("lead there: tau")
        .refuses("division by zero");
    unravel(&["explore", "A = tau.(A | a)", "--backtrack"]).exits(3);
    unravel(&["check", "(a.b | 'a) \\ a", "<tau(a)>tt", "--backtrack"])
        .exits(1)
        .notes("is not a commit");
    unravel(&["check", "irreversible.backtracking", "<irreversible><backtracking>tt"]).exits(0);
    unravel(&["check", "check backtracking: <backtracking>tt; compare a.0, backtracking by weak;"])
        .exits(1)
        .notes("is read as an action");
}

#[test]
fn a_note_says_what_backtracking_cannot_see() {
    let busy = "Idle = tau.Busy; Busy = work.Idle; Idle";
    unravel(&["check", busy, "possibly at Busy", "--backtrack"])
        .exits(1)
        .notes("between two commits");
    let silent = "(pay | 'pay) \\ pay";
    for command in [&["explore", silent][..], &["check", silent, "tt"], &["compare", silent, "0"]] {
        unravel(&[command, &["--backtrack"]].concat()).notes("has no commit");
    }
    let renamed = "can still be undone";
    unravel(&["run", "irreversible b; a[b/a]"]).notes(renamed);
    unravel(&["compare", "irreversible b; a[b/a]", "b", "--backtrack"]).notes(renamed);
    unravel(&["compare", "a[b/a]", "b", "--backtrack", "--irreversible", "b"]).notes(renamed);
    for (model, advice) in [
        ("irreversible {a}; a", "irreversible pay, ship;"),
        ("irreversible a b; a", "irreversible pay, ship;"),
        ("A = a; B = backtracking A; B", "at the end of the model"),
        ("A = a; check backtrack A: tt;", "check backtracking Sys"),
    ] {
        let refused = unravel(&["check", model]).exits(2);
        assert!((refused.out + &refused.err).contains(advice), "{model}");
    }
}
