//! `explore` and `compare`.

use serde_json::json;

use crate::{items, text, unravel};

#[test]
fn the_way_to_each_deadlock_replays_to_one() {
    for (model, deadlocks) in [
        ("philosophers", 1),
        ("mutex", 1),
        ("booking", 1),
        ("(a.x | a.y | 'a.undo.'z)\\{a,x,y,z}", 2),
    ] {
        let found = unravel(&["explore", model, "--json"]).exits(0).json();
        assert_eq!(
            (&found["deadlocks"], items(&found["ways"]).len()),
            (&json!(deadlocks), deadlocks),
            "{model}"
        );
        for way in items(&found["ways"]) {
            let steps = Vec::from_iter(items(&way["steps"]).iter().map(text)).join("; ");
            unravel(&["run", model, "--do", &steps])
                .exits(0)
                .prints(text(&way["stuck"]))
                .prints("Deadlock:");
        }
    }
}

#[test]
fn milners_scheduler_has_its_known_size() {
    let started = |i: usize| format!("a{i}.(b{i}.'c{j}.C{i} + 'c{j}.b{i}.C{i})", j = (i + 1) % 10);
    let definitions = String::from_iter((0..10).map(|i| format!("C{i} = c{i}.{};", started(i))));
    let others = String::from_iter((1..10).map(|i| format!(" | C{i}")));
    let model =
        format!("{definitions} ({}{others}) \\ {{c0,c1,c2,c3,c4,c5,c6,c7,c8,c9}}", started(0));
    unravel(&["explore", &model]).exits(0).prints("15,360 states, 84,480 transitions");
}

#[test]
fn a_bound_prints_what_was_found_as_incomplete() {
    let found = unravel(&["explore", "spawn", "--max-states", "50", "--json"])
        .exits(3)
        .notes("incomplete")
        .json();
    assert_eq!((&found["states"], &found["complete"]), (&json!(50), &json!(false)));
    unravel(&["explore", "recursion", "--markings", "--max-states", "9"])
        .exits(3)
        .prints("incomplete");
}

#[test]
fn aldebaran_is_ascii_with_either_name_for_tau() {
    let aut = |more: &[&str]| {
        unravel(&[&["explore", "tau.i.'é", "--format", "aut"], more].concat()).exits(0).out
    };
    assert_eq!(aut(&[]), "des (0,3,4)\n(0,\"tau\",1)\n(1,\"i\",2)\n(2,\"'%E9;\",3)\n");
    assert!(aut(&["--cadp"]).starts_with("des (0,3,4)\n(0,\"i\",1)\n(1,\"%69;\",2)"));
}

#[test]
fn minimising_merges_bisimilar_states() {
    let model = "B = in.'out.B; B | B";
    unravel(&["explore", model]).prints("4 states, 8 transitions");
    unravel(&["explore", model, "--minimise"]).prints("3 states, 4 transitions");
}

#[test]
fn compare_gives_a_table_and_a_reason() {
    insta::assert_snapshot!(unravel(&["compare", "a | b", "a.b + b.a"]).exits(1).out);
}

#[test]
fn the_exit_code_follows_the_verdicts_asked_for() {
    unravel(&["compare", "a | b", "a.b + b.a", "--by", "strong"]).exits(0);
    unravel(&["compare", "A = a.A", "B = a.a.B"]).exits(0);
    let unproved = ["compare", "A = a.A + a.A; A | A", "B = a.B; B | B", "--depth", "3", "--json"];
    let verdicts = unravel(&unproved).exits(3).json();
    assert_eq!(
        ["weak", "strong", "hp", "fr"].map(|by| verdicts[by].as_bool()),
        [Some(true), Some(true), Some(true), None]
    );
    unravel(&["compare", "a[1]", "a"]).exits(1);
}

#[test]
fn a_model_supplies_definitions_and_errors_point_at_the_right_text() {
    let three = "S0 = get.S1; S1 = get.S2 + 'put.S0; S2 = get.'put.S2 + 'put.S1";
    unravel(&["compare", "Buffer", three, "--model", "buffer", "--by", "weak"]).exits(0);
    unravel(&["compare", "Buffer", "a.Cel", "--model", "buffer"])
        .notes("Q:1:3")
        .refuses("did you mean `Cell`?");
}

#[test]
fn every_deadlock_among_the_markings_has_its_way() {
    let found =
        unravel(&["explore", "(a.b + b.c) | (d)\\d", "--markings", "--json"]).exits(0).json();
    assert_eq!((&found["states"], items(&found["ways"]).len()), (&json!(5), 2));
}

#[test]
fn terms_are_read_in_the_syntax_of_their_model() {
    for (model, term) in [
        ("agent A = go!.0;", "go!.0"),
        ("A := i.a.0 | a!.0", "i.a.0 | a!.0"),
        ("proc A = t.a.nil", "t.a.nil"),
    ] {
        unravel(&["compare", "A", term, "--model", model]).exits(0);
    }
}

#[test]
fn a_run_with_irreversible_steps_is_explored_from_where_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("i.run").display().to_string();
    for (model, steps, states, way) in
        [("(a.b.c)\\c", "", 3, "a; b"), ("(a.b | d.a.c)\\c", "d; a@2", 3, "a; b")]
    {
        unravel(&["run", model, "--irreversible", "a", "--do", steps, "--save", &path, "--force"])
            .exits(0);
        unravel(&["explore", &path, "--markings"])
            .exits(0)
            .prints(&format!("{states} states"))
            .prints(way);
    }
}

#[test]
fn a_long_way_is_followed_by_its_events() {
    for (body, step) in [("a.(0 | NEXT)", "a"), ("a + a.(0 | NEXT)", "a@2")] {
        let chain =
            (0..3_000).map(|i| format!("A{i} = {};", body.replace("NEXT", &format!("A{}", i + 1))));
        let model = String::from_iter(chain) + "A3000 = x\\x; A0";
        let found = crate::piped(model.as_bytes(), &["explore", "-", "--json"]).exits(0).json();
        assert_eq!(items(&found["ways"][0]["steps"]), vec![json!(step); 3_000]);
    }
}

#[test]
fn a_search_that_is_exhausted_gives_a_verdict_on_recursive_terms_too() {
    unravel(&["compare", "A = a.A; b.(A\\a)", "A = a.A; b.((A|A)\\a)"]).exits(0);
    unravel(&["compare", "A = x.A; (c | d | A)\\x", "B = y.B; d | c | B\\y", "--by", "fr"])
        .exits(0);
}

#[test]
fn two_files_are_compared_as_models() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let (spec, same) = (file("spec.ccs", "S = a.'b;"), file("impl.ccs", "S = a.'b;"));
    unravel(&["compare", &spec, &same]).exits(0);
    unravel(&["compare", &spec, &file("other.pseuco", "a?.b!.0")]).exits(0);
    unravel(&["compare", "a.b", &spec]).exits(1);
    unravel(&["compare", "spec.css", &spec]).notes("`spec.css` is read as a term");
    unravel(&["compare", "a | b.run", "b.run | a"]).exits(0);
    let several = file("two.ccs", "S = a.'b; T = c;");
    unravel(&["compare", &several, &several, "-p", "S", "-p", "T"]).exits(1);
    unravel(&["compare", &spec, &several, "-p", "S"]).exits(0);
    unravel(&["compare", "spec.ccs", "impl.ccs"]).refuses("cannot read spec.ccs");
    unravel(&["compare", &spec, "a", "-o", &spec, "--json"])
        .refuses("which this command also uses");
    unravel(&["compare", "tests/formats/v1.run", "a"]).refuses("is a saved run");
    let net = |name| format!("tests/cases/pnml/{name}.pnml");
    unravel(&["compare", &net("sinks"), "a + b"]).exits(0);
    unravel(&["compare", &net("sinks"), &net("stuck")]).exits(1);
    unravel(&["compare", "S", "T"]).refuses("if it is defined in a file, add --model FILE");
    unravel(&["compare", &several, "S", "T"]).refuses("<NAME> <NAME> --model <FILE>");
    unravel(&["compare", "LICENSE", "a"]).exits(2).notes("write ./LICENSE for the file");
    unravel(&["compare", "a.0", "a?.0", "--syntax", "pseuco"])
        .notes("they count as the same action");
}

#[test]
fn the_state_graph_is_drawn_and_markings_have_undo_edges() {
    let drawn =
        |term: &str, more: &[&str]| unravel(&[&["explore", term], more].concat()).exits(0).out;
    // One box, and in TikZ one undo edge, is the sample in the legend.
    let boxes = |svg: String| svg.matches("rx=").count() - 1;
    assert_eq!(boxes(drawn("a.b + b.a", &["--format", "svg"])), 4);
    assert_eq!(boxes(drawn("a.b + b.a", &["--format", "svg", "--markings"])), 5);
    for (format, undo, count) in [("tikz", "dashed, red", 4 + 1), ("dot", "style=dashed", 4)] {
        assert_eq!(drawn("a | b", &["--format", format]).matches(undo).count(), 0);
        assert_eq!(
            drawn("a | b", &["--format", format, "--markings"]).matches(undo).count(),
            count
        );
    }
    // What is irreversible has no undo edge.
    let shop = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/v1.run");
    let saved = std::fs::read_to_string(shop).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let start = folder.path().join("start.run");
    std::fs::write(&start, saved.split("steps\n").next().unwrap().to_owned() + "steps\nend 0\n")
        .unwrap();
    let dot = drawn(start.to_str().unwrap(), &["--format", "dot", "--markings"]);
    let pays = dot.matches("[label=\"pay\"]").count();
    assert_eq!((pays, dot.matches("->").count() - 2 * dot.matches("dashed").count()), (2, 2));
}

#[test]
fn complete_runs_are_grouped_by_causal_equivalence() {
    let many = Vec::from_iter((0..14).map(|i| format!("a{i}"))).join(" | ");
    for (term, runs, classes) in [
        ("a | b", 2, 1),
        ("a.b + b.a", 2, 2),
        ("a | 'a", 3, 2),
        ("0", 1, 1),
        (&many, 87_178_291_200_u64, 1),
    ] {
        let found =
            unravel(&["explore", term, "--runs", "--max-runs", "5", "--json"]).exits(0).json();
        assert_eq!([&found["runs"], &found["classes"]], [runs, classes], "{term}");
    }
    unravel(&["explore", "a | b", "--runs", "--max-runs", "1"])
        .prints("Class 1, 2 runs:\n  a; b\n  and one other");
    unravel(&["explore", "buffer", "--runs"]).refuses("needs a finite net");
    let cut =
        unravel(&["explore", "a.b + b.a", "--runs", "--max-states", "4", "--json"]).exits(3).json();
    assert!(cut["runs"].is_null() && cut["complete"] == false);
}

/// The labels of the nodes in the DOT of an exploration.
fn state_names(arguments: &[&str]) -> Vec<String> {
    let dot = unravel(&[&["explore", "--format", "dot"], arguments].concat()).out;
    let nodes = dot.lines().filter(|line| line.starts_with("  s") && !line.contains("->"));
    nodes.map(|line| line.split('"').nth(1).unwrap().to_owned()).collect()
}

#[test]
fn each_marking_is_named_by_its_keys_and_no_two_states_alike() {
    let names = state_names(&["a.b | 'a.c", "--markings"]);
    assert_eq!((names.len(), names[0].as_str()), (13, "a.b.0 | 'a.c.0"));
    for keyed in ["a[1].b.0 | 'a[1].c.0", "a[1].b.0 | 'a[2].c.0"] {
        assert!(names.iter().any(|name| name == keyed), "{names:?}");
    }
    let net = "<pnml><net id='n'><place id='p' initialMarking='2'/><transition id='t'/>\
               <arc source='p' target='t'/></net></pnml>";
    assert_eq!(state_names(&[net, "--markings"]), ["M0", "M1: t[1]", "M2: t[1] t[2]"]);
    assert_eq!(state_names(&[net]), ["p:2", "p", "s2"]);
    for arguments in [
        &["a.b | 'a.c", "--markings"][..],
        &["a.b | 'a.c", "--markings", "--minimise"],
        &["philosophers", "--markings", "--max-states", "100"],
        &["A = a.A; A | A", "--markings", "--max-states", "20"],
        &["a.((b | c) | d) + e.(b | (c | d))"],
    ] {
        let names = state_names(arguments);
        let distinct = std::collections::BTreeSet::from_iter(&names);
        assert!(distinct.len() == names.len() && !distinct.contains(&String::new()), "{names:?}");
    }
    let tikz = unravel(&["explore", "a | 'a", "--markings", "--format", "tikz"]).exits(0).out;
    assert_eq!(["{[}1{]}", "{[}2{]}"].map(|key| tikz.matches(key).count()), [5, 1], "{tikz}");
}

#[test]
fn a_flag_that_does_not_apply_draws_a_note() {
    for format in ["text", "json", "aut", "dot", "svg", "tikz"] {
        let notes = |flag| unravel(&["explore", "a.tau", "--format", format, flag]).exits(0).err;
        assert_eq!(notes("--cadp").contains("--cadp changes nothing"), format != "aut");
        let has_ways = matches!(format, "text" | "json");
        assert_eq!(notes("--max-ways=100").contains("--max-ways changes nothing"), !has_ways);
    }
    unravel(&["verify", "A = a.A", "--max-states", "40000"])
        .exits(0)
        .notes("quick check of at most 30,000");
    unravel(&["verify", "turnstile", "--no-keys", "--depth", "2"]).notes("--depth changes nothing");
    unravel(&["events", "a | b", "--forward-only"]).exits(0).notes("leaves nothing out");
    assert!(!unravel(&["events", "a.b", "--forward-only"]).exits(0).out.contains("prevent"));
    for command in ["verify", "events"] {
        unravel(&[command, "tests/formats/v1.run"]).notes("the steps of this run are ignored");
    }
}
