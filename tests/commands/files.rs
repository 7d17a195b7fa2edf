//! Exports, saved runs, and the check of an answer.

use serde_json::json;

use crate::{in_folder, items, piped, sorted, unravel};

#[test]
fn an_exported_net_reads_back_at_its_marking() {
    for (model, flags) in [
        (&["two-chances", "--do", "a; tau"][..], &[][..]),
        (&["two-chances", "--do", "a; tau"], &["--forward-only"]),
        (&["handshake", "--do", "tau; c", "--irreversible", "c"], &[]),
    ] {
        let pnml = unravel(&[&["net", "--format", "pnml"], model, flags].concat()).exits(0).out;
        let original = unravel(&[&["run", "--json"], model].concat()).json();
        let copy = piped(pnml.as_bytes(), &["run", "-", "--json"]).exits(0).json();
        assert_eq!(sorted(items(&copy["marking"])), sorted(items(&original["marking"])));
        assert_eq!((&copy["done"], &copy["enabled"]), (&original["done"], &original["enabled"]));
    }
}

#[test]
fn names_stay_text_in_every_format() {
    let net = r#"<pnml><net id="n"><place id="p"><name><text>&lt;b&gt; &amp; "\N" 50% $_</text></name>
        <initialMarking><text>1</text></initialMarking></place><transition id="t"/><arc source="p" target="t"/></net></pnml>"#;
    let export = |format| piped(net.as_bytes(), &["net", "-", "--format", format]).exits(0);
    export("svg").prints("&lt;b&gt; &amp; &quot;\\N&quot; 50% $_");
    export("dot").prints(r#""<b> &amp; \"\\N\" 50% $_""#);
    export("tikz").prints(r"$<$b$>$ {\rm\&} ''$\backslash$N'' 50{\rm\%} {\rm\$}{\rm\_}");
    piped(export("pnml").out.as_bytes(), &["run", "-"]).prints(r#"<b> & "\N" 50% $_"#);
}

#[test]
fn figures_have_hats_bars_and_the_papers_colours() {
    let tikz = unravel(&["net", "handshake", "--format", "tikz"]).exits(0);
    tikz.prints(r"{\parallel}_{1}\hat{\bar{a}}{.}\underline{\bar{a}}")
        .prints("fill=blue!20")
        .prints("fill=red!30");
    unravel(&["run", "handshake", "--do", "tau; undo", "--latex"])
        .prints(r"\stackrel{{\tau}}{\rightsquigarrow}")
        .prints("m_{2}");
}

#[test]
fn two_interleavings_export_the_same_causes() {
    for format in ["svg", "tikz", "dot"] {
        let [one, other] = ["tau; b; c; d", "d; tau; c; b"].map(|steps| {
            unravel(&["causes", "fork", "--do", steps, "--format", format]).exits(0).out
        });
        assert_eq!(one, other);
    }
    unravel(&["causes", "fork", "--do", "tau; d; b"]).prints("b [3]  after tau(a) [1]");
}

#[test]
fn files_of_every_released_format_still_open() {
    let state = unravel(&["run", "tests/formats/v1.run", "--json"]).exits(0).json();
    assert_eq!(state["process"], "(a[1].b[2].0 | 'a.0 | 'a[1].pay[3].0)\\a");
    assert_eq!(
        unravel(&["run", "tests/formats/v1.run", "--summary", "--json"]).json(),
        json!({"steps": 9, "done": 3})
    );
    unravel(&["run", "tests/formats/v1.run", "--do", "undo pay"]).refuses("irreversible");
    unravel(&["learn", "tests/formats/v1.lesson", "--check", "tests/formats/v1.run"]).exits(0);
    unravel(&["run", "tests/formats/v1.pnml", "--do", "undo b; undo tau(a)"])
        .exits(0)
        .prints("● |0:a.b.0");
    unravel(&["run", "tests/formats/v2.pnml"])
        .exits(0)
        .prints("Deadlock: no step is possible from \\{a}:|0:^b.a.0.");
}

#[test]
fn a_saved_run_is_checked_against_a_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answer.run").display().to_string();
    let check = |model, steps| {
        unravel(&["run", model, "--do", steps, "--save", &path, "--force"]).exits(0);
        unravel(&["learn", "concurrent", "--check", &path])
    };
    check("a|b.0 * mine", "a; b; undo a").exits(0).prints("Solved: 2 of 2");
    check("a | b", "a; b; undo b").exits(1).prints("Not solved: 1 of 2");
    check("a.0 | b.c", "a; b; undo a").exits(1).prints("a different model");
    unravel(&["run", "a", "--save", &path]).refuses("already exists; --force replaces it");
    unravel(&["run", &path, "-o", &path]).refuses("which this command also uses");
    unravel(&["run", &path, "--no-keys"]).refuses("is a saved run");
}

#[test]
fn a_faulty_lesson_is_refused_at_its_line() {
    let check =
        |lesson: &str| piped(lesson.as_bytes(), &["learn", "-", "--check", "tests/formats/v1.run"]);
    check("unravel lesson 1\nmodel a\ntask Go.\ngoal did a")
        .notes(":4:1")
        .refuses("`did a` is not a condition");
    check("unravel lesson 1\nmodel a\ntask Go.").refuses("this task has no `goal`");
    check("unravel lesson 1\nmodel a\ntask Go.\ngoal lacks zz")
        .refuses("`zz` names nothing in the model");
    check("unravel lesson 7").refuses("from a newer version");
}

#[test]
fn what_a_lesson_says_to_no_effect_draws_a_note() {
    for (lines, note) in [
        ("model 'bad\ntask Go.\ngoal lacks bad", "no action `bad`; did you mean `'bad`?"),
        ("model (a | 'a)\\a\nnever a\ntask Go.\ngoal finished", "`a` is restricted"),
        ("model a\nmodel b\ntask Go.\ngoal finished", "`model` is given twice"),
        ("model a\nno-keys false\ntask Go.\ngoal finished", "`no-keys` takes no value"),
        ("model A = a\nprocess A\n| B\ntask Go.\ngoal finished", "takes one line"),
        ("left a\nright b\nstart a\ntask Win.", "a game does not use `start`"),
    ] {
        let lesson = format!("unravel lesson 1\n{lines}");
        piped(lesson.as_bytes(), &["learn", "-", "--check", "tests/formats/v1.run"]).notes(note);
    }
}

#[test]
fn a_file_gets_the_format_of_its_ending_or_is_not_written() {
    let folder = tempfile::tempdir().unwrap();
    let to = |command: &[&str], name: &str| {
        let path = folder.path().join(name);
        (
            unravel(&[command, &["-o", path.to_str().unwrap()]].concat()),
            std::fs::read_to_string(path).ok(),
        )
    };
    for (command, name) in [
        (&["explore", "a | b"][..], "states.pnml"),
        (&["net", "a"], "net.PNG"),
        (&["causes", "a"], "causes.json"),
        (&["run", "a"], "answer.run"),
        (&["run", "a", "--summary"], "summary.tex"),
        (&["verify", "a"], "report.pdf"),
        (&["compare", "a", "a"], "same.dot"),
        (&["examples"], "list.ccs"),
        (&["man"], "man.html"),
        (&["link", "a"], "a.ccs"),
        (&["examples", "choice"], "choice.pnml"),
        (&["examples", "letters"], "letters.ccs"),
    ] {
        let (outcome, written) = to(command, name);
        outcome.refuses("cannot write a .");
        assert_eq!(written, None);
    }
    for (command, name, start) in [
        (&["run", "a"][..], "run.json", "{"),
        (&["run", "a"], "run.tex", "% Compile"),
        (&["verify", "a"], "report.json", "{"),
        (&["compare", "a", "a"], "same.json", "{"),
        (&["net", "a"], "net.xml", "<?xml"),
        (&["explore", "a"], "states.gv", "digraph"),
        (&["explore", "a"], "states.log", "2 states"),
        (&["net", "a", "--format", "dot"], "net.txt", "digraph"),
        (&["examples", "choice"], "choice.ccs", "*"),
    ] {
        assert!(to(command, name).1.unwrap().starts_with(start), "{name}");
    }
    for (command, name, right) in [
        (&["net", "a", "--format", "dot"][..], "other.svg", ".dot"),
        (&["net", "a", "--format", "svg"], "fig.tex", ".svg"),
        (&["net", "letters", "--format", "pnml"], "x.ccs", ".pnml"),
        (&["run", "a", "--json"], "x.pnml", ".json"),
        (&["explore", "a", "--format", "aut"], "x.proc", ".aut"),
    ] {
        let (outcome, written) = to(command, name);
        outcome.exits(0).notes(&format!("usually ends in {right}"));
        assert_eq!(written, Some(unravel(command).out));
    }
    to(&["net", "a"], "fig")
        .0
        .exits(0)
        .notes("plain text is written, because the file name has no known ending");
}

#[test]
fn a_run_is_saved_under_no_other_formats_ending() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |args: &[&str]| in_folder(folder.path(), b"", &[&["run", "a", "--save"], args].concat());
    for name in ["x.pnml", "x.ccs", "x.JSON", "x.lesson", "x.svg", "x.pdf"] {
        run(&[name]).refuses("Use a name that ends in .run");
    }
    run(&["-"]).refuses("needs the name of a file");
    run(&["x.txt", "-o", "./x.txt"]).refuses("-o and --save name the same file");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    for name in ["x.run", "x.txt", "x", "x.old"] {
        run(&[name]).exits(0);
    }
}

#[test]
fn pnml_leaves_the_iso_grammar_only_for_final_markings_that_its_source_had() {
    let has_them = |model| {
        unravel(&["net", model, "--format", "pnml"]).exits(0).out.contains("<finalmarkings>")
    };
    assert!(
        !has_them("handshake")
            && !has_them("turnstile")
            && !has_them("tests/cases/pnml/sinks.pnml")
    );
    let net = "<pnml><net id='n'><place id='p'/><finalmarkings><marking>
        <place idref='p'><text>1</text></place></marking></finalmarkings></net></pnml>";
    piped(net.as_bytes(), &["net", "-", "--format", "pnml"]).prints("</page>\n    <finalmarkings>");
}

#[test]
fn tex_has_the_letters_and_not_their_codes() {
    let tex = unravel(&["run", "Δ = a.0; aØ.œ.ł.ά.a''.Δ", "--latex"]).exits(0);
    assert_eq!((tex.out.contains("U+"), tex.err.as_str()), (false, ""));
    tex.prints(r"$\Delta$")
        .prints(r"a\O{}")
        .prints(r"\oe{}")
        .prints(r"\l{}")
        .prints(r"$\acute{\alpha}$")
        .prints(r"a${}'$${}'$");
    unravel(&["net", "чай", "--format", "tikz"]).exits(0).notes("letters such as ч");
}
