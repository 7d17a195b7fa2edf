//! `theorems`, its old name `verify`, and nets that come from no term.

use crate::{items, piped, sorted, unravel};

const OR_CAUSALITY: &str = "tests/cases/or-causality.pnml";

/// A net from arcs such as `p>a`, where places are `p` to `z`, and `p` and `q` are marked.
fn pnml(arcs: &str) -> Vec<u8> {
    let ends = || arcs.split(' ').map(|arc| arc.split_once('>').unwrap());
    let ids = std::collections::BTreeSet::from_iter(ends().flat_map(|(from, to)| [from, to]));
    let nodes = ids.into_iter().map(|id| match id {
        "p" | "q" => {
            format!("<place id='{id}'><initialMarking><text>1</text></initialMarking></place>")
        }
        _ if id >= "p" => format!("<place id='{id}'/>"),
        _ => format!("<transition id='{id}'/>"),
    });
    let arcs =
        ends().map(|(from, to)| format!("<arc id='{from}{to}' source='{from}' target='{to}'/>"));
    format!("<pnml><net id='n'>\n{}</net></pnml>", Vec::from_iter(nodes.chain(arcs)).join("\n"))
        .into_bytes()
}

#[test]
fn verify_prints_each_property_with_what_was_covered() {
    insta::assert_snapshot!(unravel(&["theorems", "handshake"]).exits(0).out);
}

#[test]
fn the_old_name_gives_the_same_output_and_exit_code() {
    for (arguments, exit) in [
        (&["handshake"][..], 0),
        (&["buffer", "--depth", "2", "--max-states", "50", "--json"], 0),
        (&[OR_CAUSALITY, "--no-keys", "--json"], 1),
        (&["a.b", "--irreversible", "a", "--ascii"], 0),
        (&["a.("], 2),
        (&["--help"], 0),
    ] {
        let [old, new] = ["verify", "theorems"].map(|name| unravel(&[&[name], arguments].concat()));
        assert_eq!(old, new.exits(exit));
    }
}

#[test]
fn help_leads_from_the_old_name_to_the_new_one_and_to_check() {
    let commands = unravel(&["--help"]).exits(0).out;
    let (_, from_theorems) = commands.split_once("\n  theorems ").unwrap();
    let (entry, _) = from_theorems.split_once("\n  explore ").unwrap();
    assert!(entry.contains("verify") && entry.contains("`check`"), "{entry}");
    for page in [&["verify", "--help"][..], &["man"]] {
        unravel(page).prints("`unravel verify` is the old name").prints("unravel theorems");
    }
    for shell in ["bash", "zsh", "fish"] {
        unravel(&["completions", shell]).prints("verify").prints("theorems");
    }
}

#[test]
fn scripts_find_each_property_under_its_released_name() {
    let report = unravel(&["theorems", "handshake", "--json"]).json();
    let names = items(&report["properties"]).iter().map(|property| crate::text(&property["name"]));
    assert_eq!(
        Vec::from_iter(names),
        [
            "RCCS and the net are forward-reverse bisimilar",
            "every RCCS step has its opposite (loop lemma)",
            "reversing reaches no new marking",
            "the net is safe",
            "the net is complete",
            "each execution's subnet is a causal net",
            "the simulator plays this token game",
            "the event structure says what can be undone",
            "transactions are weakly bisimilar to backtracking",
        ]
    );
    unravel(&["theorems", "turnstile", "--json"])
        .prints("the unfolding fires as the file's net does");
}

#[test]
fn the_theorems_hold_on_every_example() {
    for line in unravel(&["examples"]).out.lines() {
        let name = line.split(' ').next().unwrap();
        let report = unravel(&["theorems", name, "--depth", "4", "--json"]).exits(0).json();
        assert_eq!(report["holds"], true, "{name}");
    }
}

#[test]
fn a_bound_is_named() {
    unravel(&["theorems", "recursion"]).exits(0).prints("incomplete").prints("only to depth 12");
    let report = unravel(&["theorems", "a | b | c", "--max-states", "5", "--json"]).exits(0).json();
    assert_eq!((&report["markings"], &report["complete"]), (&5.into(), &false.into()));
}

#[test]
fn under_a_bound_nothing_is_ticked_that_was_not_checked() {
    let text = unravel(&["theorems", "philosophers", "--max-states", "1"]).exits(0);
    assert!(!text.prints("(loop lemma)   not checked\n").out.contains('✓'));
    for model in ["handshake", OR_CAUSALITY] {
        let holds = |most: usize| {
            let report = unravel(&[
                "theorems",
                model,
                "--no-keys",
                "--json",
                &format!("--max-states={most}"),
            ])
            .json();
            Vec::from_iter(
                items(&report["properties"]).iter().map(|property| property["holds"].as_bool()),
            )
        };
        let whole = holds(100);
        for most in 1..9 {
            assert!(
                holds(most)
                    .iter()
                    .zip(&whole)
                    .all(|(bounded, whole)| bounded.is_none() || bounded == whole)
            );
        }
    }
}

#[test]
fn on_an_infinite_net_it_takes_random_runs_and_says_so() {
    let report = unravel(&["theorems", "buffer", "--depth", "2", "--json"]).exits(0).json();
    assert!(report["walks"]["deepest"].as_u64() > Some(200));
    unravel(&["theorems", "buffer", "--depth", "2"])
        .prints("4 random runs with undos, 2,400 steps");
}

#[test]
fn the_papers_net_is_completed_and_stepped() {
    assert_eq!(
        items(&unravel(&["net", OR_CAUSALITY, "--format", "json"]).json()["places"]).len(),
        8
    );
    assert_eq!(unravel(&["theorems", OR_CAUSALITY, "--json"]).exits(0).json()["markings"], 5);
    let state = unravel(&["run", OR_CAUSALITY, "--do", "a; c", "--json"]).json();
    assert_eq!(sorted(items(&state["marking"])), ["_a", "_c", "p3", "p5"]);
    unravel(&["run", OR_CAUSALITY, "--do", "a; undo b"]).refuses("it has not happened");
    unravel(&["run", OR_CAUSALITY, "--do", "a; c; undo a"]).refuses("undo c [2] first");
    unravel(&["run", OR_CAUSALITY, "--irreversible", "c", "--do", "a; c; rollback a"])
        .refuses("it is a cause of c");
}

#[test]
fn without_key_places_the_papers_net_undoes_what_never_happened() {
    unravel(&["run", OR_CAUSALITY, "--no-keys", "--do", "a"]).prints("never happened");
    unravel(&["run", OR_CAUSALITY, "--no-keys", "--do", "a; undo b"]).prints("p3  2 tokens");
    insta::assert_snapshot!(unravel(&["theorems", OR_CAUSALITY, "--no-keys"]).exits(1).out);
    unravel(&["theorems", "handshake", "--no-keys"]).exits(1).prints("that action never happened");
}

#[test]
fn a_net_that_is_no_unravel_net_gets_a_note_with_the_place_and_the_execution() {
    for (arcs, reason) in [
        ("p>a a>r r>b b>p", "the execution `a; b` puts a token in `p` a second time"),
        ("p>a a>r q>b b>r", "the execution `a; b` puts two tokens in `r`"),
        ("p>a a>r p>b b>r", "`a` and `b` have the same preset and postset"),
        ("p>a b>r", "`b` takes no token"),
    ] {
        piped(&pnml(arcs), &["run", "-"]).exits(0).notes(reason);
    }
    piped(&pnml("p>q"), &["run", "-"]).refuses("an arc must join a place and a transition");
    // The givers of `t` share no place, yet they are in conflict.
    piped(&pnml("p>a a>r p>b b>s r>c c>t s>d d>t t>e"), &["theorems", "-"]).exits(0);
}

#[test]
fn pages_graphics_and_other_tools_elements_are_no_obstacle() {
    let net = r#"
        <?xml version="1.0" encoding="ISO-8859-1"?>
        <pnml><net id="n"><name><text>demo</text></name>
          <page id="one">
            <place id="p1"><name><value>ready</value><graphics/></name>
              <initialMarking><value>Default,1</value></initialMarking></place>
            <toolspecific tool="other"><place id="p1"/></toolspecific>
            <page id="two">
              <referencePlace id="r" ref="p1"/>
              <transition id="t1"><name><text>go &amp; see</text></name></transition>
              <arc id="f" source="r" target="t1"><inscription><text>1</text></inscription></arc>
            </page>
          </page>
        </net></pnml>"#;
    piped(net.as_bytes(), &["run", "-"]).exits(0).prints("● ready");
    piped(net.as_bytes(), &["run", "-", "--do", "go & see; undo t1; t1"]).exits(0).prints("◆ _t1");
}

#[test]
fn a_violation_under_a_prefix_is_named_by_steps_that_run() {
    for term in [
        "tau.(b | 'b)",
        "x.(0 | a) + y.(b | 'b)",
        &format!("A = a.A; {}(b | 'b) | A", "c.".repeat(9)),
    ] {
        let report =
            unravel(&["theorems", term, "--no-keys", "--depth", "3", "--json"]).exits(1).json();
        let bisimulation = &report["properties"][0];
        let steps =
            Vec::from_iter(items(&bisimulation["steps"]).iter().map(crate::text)).join("; ");
        let undo = bisimulation["flaw"].as_str().unwrap().split('`').nth(1).unwrap();
        assert!(undo.starts_with("undo ") && undo.contains('b'), "{undo}");
        unravel(&["run", term, "--no-keys", "--do", &steps, "--do", undo]).exits(0);
    }
}
