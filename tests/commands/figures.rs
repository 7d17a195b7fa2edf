//! What the figures of `explore` and `causes` say, and the three ways to minimise.

use crate::{in_folder, unravel};

const TWO_CELLS: &str = "Cell = in.'out.Cell; (Cell[c/out] | Cell[c/in]) \\ {c}";

fn dot(arguments: &[&str]) -> String {
    unravel(&[&["explore", "--format", "dot"], arguments].concat()).exits(0).out
}

/// Each edge as `s0 a s1`.
fn edges(dot: &str) -> Vec<String> {
    let edge = |line: &str| {
        let (from, rest) = line.trim().split_once(" -> ")?;
        let (to, label) = rest.split_once(" [label=\"")?;
        Some(format!("{from} {} {to}", label.strip_suffix("\"];")?))
    };
    dot.lines().filter_map(edge).collect()
}

#[test]
fn two_cells_in_a_row_become_the_buffer_with_two_places() {
    for mode in ["weak", "branching"] {
        let found = dot(&[TWO_CELLS, "--minimise", mode]);
        assert_eq!(edges(&found), ["s0 in s1", "s1 in s2", "s1 'out s0", "s2 'out s1"]);
        let size =
            format!("3 states, 4 transitions (minimised by {mode} bisimilarity, from 4 states");
        unravel(&["explore", "--minimise", mode, TWO_CELLS]).exits(0).prints(&size);
    }
    unravel(&["explore", TWO_CELLS, "--minimise", "strong"]).prints("4 states, 5 transitions (min");
}

#[test]
fn only_the_weak_quotient_drops_a_step_that_a_path_implies() {
    let minimised = |mode| edges(&dot(&["a + b + tau.b", "--minimise", mode])).len();
    assert_eq!([minimised("weak"), minimised("branching")], [3, 4]);
    for (mode, aut) in [("strong", "des (0,1,1)\n(0,\"tau\",0)\n"), ("weak", "des (0,0,1)\n")] {
        assert_eq!(
            unravel(&["explore", "A = tau.A", "--minimise", mode, "--format", "aut"]).out,
            aut
        );
    }
}

#[test]
fn a_class_is_named_by_its_shortest_term_unless_that_hides_a_deadlock() {
    let found = dot(&["a.tau.tau.b", "--minimise", "weak"]);
    assert!(found.contains("s1 [label=\"b.0\"]"), "{found}");
    let found = dot(&["a + b.(c\\c)", "--minimise"]);
    assert!(found.contains(r#"s1 [label="(c.0)\\{c}", peripheries=2]"#), "{found}");
}

#[test]
fn the_word_after_minimise_is_a_mode_only_if_a_model_is_given_too() {
    let folder = tempfile::tempdir().unwrap();
    let explore = |arguments: &[&str]| {
        in_folder(folder.path(), b"", &[&["explore", "--minimise"], arguments].concat())
    };
    explore(&["mutex"]).exits(0).prints("by strong");
    explore(&["weak"]).exits(0).prints("2 states").notes("`weak` is read as the name of the model");
    std::fs::write(folder.path().join("weak"), "tau.tau.a").unwrap();
    assert_eq!(explore(&["weak"]).exits(0).prints("4 states, 3 transitions (min").err, "");
    explore(&["weak", "weak"]).exits(0).prints("2 states, 1 transition (min");
    explore(&["weak", "-e", "tau.a"]).exits(0).prints("2 states, 1 transition (min");
    explore(&["wek", "mutex"]).refuses("`wek` is not a mode");
    explore(&["weak", "-o", "weak"]).refuses("-o would replace weak");
    explore(&[]).refuses("name a model");
}

#[test]
fn a_graph_that_was_cut_is_not_called_minimal() {
    let cut = |format| {
        unravel(&[
            "explore",
            "spawn",
            "--minimise",
            "weak",
            "--max-states",
            "9",
            "--format",
            format,
        ])
        .exits(3)
        .notes("not minimised")
    };
    assert!(!cut("text").prints("9 states").prints("incomplete").out.contains("minimised by"));
    for format in ["dot", "svg", "tikz"] {
        assert!(!cut(format).prints("may have more steps").out.contains("bisimilar"));
    }
}

#[test]
fn a_synchronisation_shows_its_channel_in_figures_only() {
    let model = "((a + b + tau) | ('a.'c(1) + 'b.'c(1)) | c(x)) \\ {a, b, c}";
    assert_eq!(edges(&dot(&[model])), ["s0 τ s1", "s0 τ(a), τ(b) s2", "s2 τ(c(1)) s3"]);
    assert_eq!(edges(&dot(&["(a | 'a) \\ a", "--markings"])), ["s0 τ(a) s1"]);
    // A class shows the channel only if the term that names it has the step.
    let weak = |model| edges(&dot(&[model, "--minimise", "weak"]));
    assert!(weak("b + (c.d | 'c) \\ c").contains(&"s0 τ(c) s2".to_owned()));
    let other = weak("A = tau.B + b; B = tau.A + (c.d | 'c) \\ c; A");
    assert!(other.iter().any(|edge| edge.starts_with("s0 τ s")), "{other:?}");
    let aut = unravel(&["explore", "(a | 'a) \\ a", "--format", "aut"]).out;
    assert_eq!(aut, "des (0,1,2)\n(0,\"tau\",1)\n");
}

#[test]
fn numbered_states_have_a_legend_of_their_terms() {
    let numbered = dot(&["a.b", "--labels", "numbers"]);
    assert!(numbered.contains("s1 [label=\"s1\"]") && numbered.contains("\"s1 = b.0\""));
    assert!(dot(&["a.b", "--labels", "numbers", "--markings"]).contains("\"M1 = a[1].b.0\""));
    assert!(dot(&["a.b"]).contains("s1 [label=\"b.0\"]"));
    assert!(dot(&["mutex"]).contains("\"s0 = Left | FlagL | FlagR | Right\""));
    assert!(
        dot(&["mutex", "--labels", "terms"]).contains("s0 [label=\"Left | FlagL | FlagR | Right\"")
    );
    for format in ["svg", "tikz"] {
        for labels in ["terms", "numbers"] {
            let figure = unravel(&["explore", "mutex", "--labels", labels, "--format", format]);
            assert!(figure.exits(0).out.matches("FlagL").count() >= 16, "{format} {labels}");
        }
    }
    unravel(&["explore", "a", "--labels", "terms"]).exits(0).notes("It applies only to SVG");
}

#[test]
fn a_key_explains_just_the_signs_that_are_used() {
    let signs = ["initial state", "deadlock", "undo", "synchronisation", "restriction"];
    for format in ["svg", "tikz", "dot"] {
        let explained = |arguments: &[&str]| {
            let figure = unravel(&[&["explore", "--format", format], arguments].concat()).exits(0);
            signs.map(|sign| figure.out.contains(sign))
        };
        assert_eq!(explained(&["a.tau"]), [true, false, false, false, false]);
        assert_eq!(explained(&["a", "--markings"]), [true, false, true, false, false]);
        assert_eq!(explained(&["mutex"]), [true, true, false, true, true]);
    }
}

#[test]
fn short_causes_name_the_components() {
    let causes = |format| {
        let model = "A = 'a.b; B = a; A | B | B";
        unravel(&["causes", model, "--do", "tau@2; b", "--short", "--format", format]).exits(0)
    };
    assert_eq!(causes("text").out, "tau(a) [1]  (A to B#2)\nb [2]  (A)  after tau(a) [1]\n");
    causes("dot").prints("A to B#2");
    causes("svg").prints("B#2");
    unravel(&["causes", "turnstile", "--random", "1", "--short"])
        .exits(0)
        .notes("--short does not apply");
}
