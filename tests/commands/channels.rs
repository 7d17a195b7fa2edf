//! Channels as values: the π-calculus.

use serde_json::Value;

use crate::{in_folder, items, piped, sorted, text, unravel};

const TWO_OPENERS: &str = "(new x)('a(x) | 'b(x) | x)";

/// Each enabled step of a state by its label, with the step of a script that takes it.
fn enabled(state: &Value) -> Vec<[String; 2]> {
    let step = |row: &Value| {
        let undo = if row["direction"] == "reverse" { "undo " } else { "" };
        ["label", "name"].map(|field| format!("{undo}{}", text(&row[field])))
    };
    items(&state["enabled"]).iter().map(step).collect()
}

fn labels(state: &Value) -> Vec<String> {
    let mut labels = Vec::from_iter(enabled(state).into_iter().map(|[label, _]| label));
    labels.sort();
    labels
}

#[test]
fn markings_and_walks_are_those_of_the_cases_and_each_state_reads_back() {
    let cases: Value = serde_json::from_str(include_str!("../cases/channels.json")).unwrap();
    for case in items(&cases) {
        let (model, mut steps) = (text(&case["model"]), String::new());
        let found = unravel(&["explore", model, "--markings", "--json"]).json();
        assert_eq!(
            [&found["states"], &found["transitions"]],
            [&case["markings"], &case["firings"]],
            "{model}"
        );
        for expected in items(&case["walk"]) {
            let state = unravel(&["run", model, "--do", &steps, "--json"]).json();
            assert_eq!(
                labels(&state),
                sorted(items(&expected["enabled"])),
                "{model} after {steps}"
            );
            for form in ["process", "rccs"] {
                assert_eq!(
                    labels(&unravel(&["run", text(&state[form]), "--json"]).json()),
                    labels(&state)
                );
            }
            let next = enabled(&state).into_iter().find(|[label, _]| expected["then"] == **label);
            steps.extend(next.map(|[_, step]| step + ";"));
        }
    }
}

#[test]
fn pairs_are_early_bisimilar_as_the_cases_say() {
    for line in include_str!("../cases/channels.tsv").lines().skip(1) {
        let [p, q, strong, weak] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        for (by, expected) in [("strong", strong), ("weak", weak)] {
            unravel(&["compare", p, q, "--by", by]).exits(i32::from(expected == "no"));
        }
    }
}

#[test]
fn a_system_that_makes_channels_for_ever_is_finite() {
    unravel(&["explore", "phones"]).exits(0).prints("12 states, 18 transitions");
    unravel(&["explore", "A = (new x)'a(x).A"]).exits(0).prints("1 state, 1 transition");
    for example in ["printer", "session", "phones"] {
        unravel(&["check", example]).exits(0).prints("2 questions: 2 yes");
    }
}

#[test]
fn what_is_not_decided_is_refused_by_name() {
    let opens = "(new x)'a(x).'x";
    unravel(&["compare", opens, "(new y)'a(y)", "--by", "trace"]).refuses("trace");
    unravel(&["check", opens, "<'a(x)><'x>tt"]).refuses("`x`");
    unravel(&["explore", opens, "--minimise"]).refuses("--minimise does not work here");
    unravel(&["explore", opens, "--backtrack"]).refuses("backtrack");
    unravel(&["run", "('a(b))\\{b} | a(y).'y", "--do", "tau"]).refuses("new");
}

#[test]
fn every_format_of_the_net_has_the_read_arcs_and_the_inhibitor_arcs() {
    let net = |format| unravel(&["net", TWO_OPENERS, "--format", format]).exits(0);
    for (format, read, inhibitor) in [
        ("text", "reads  ", "inhibited by  "),
        ("json", "\"reads\"", "\"inhibitors\""),
        ("dot", "arrowhead=none", "arrowhead=odot"),
        ("pnml", "<type value=\"read\"/>", "<type value=\"inhibitor\"/>"),
    ] {
        let out = net(format).out;
        assert_eq!([read, inhibitor].map(|arc| out.matches(arc).count()), [2, 2], "{out}");
    }
    assert_eq!(net("svg").out.matches("r=\"2.7\"").count(), 2);
    net("tikz").prints(r"{\sim}{2}");
    piped(net("pnml").out.as_bytes(), &["run", "-"]).refuses("arcs of the kind `read`");
    unravel(&["events", TWO_OPENERS])
        .prints("{'b(x)} ↦ x#2")
        .prints("x#2 prevents the undo of 'b(x)");
}

#[test]
fn a_link_moves_with_a_step_and_moves_back_with_its_undo() {
    let after = |steps| unravel(&["channels", "printer", "--do", steps]).exits(0);
    after("").prints("job      Printer (ready), Server\n");
    after("tau@1").prints("job      Printer (ready), Server, Ann (ready)\n");
    assert_eq!(after("tau@1; undo"), after(""));
    unravel(&["channels", "(new x)'a(x).x", "--do", "'a(x)"]).prints("x  #1 (ready), outside\n");
    let hidden_twice = unravel(&["channels", "(a | 'a)\\a | (b.0)[a/b]\\a"]);
    assert_eq!(hidden_twice.out, "a  #1 (ready), #2 (ready)\na  #3 (ready)\n");
    unravel(&["channels", "turnstile"]).refuses("has no channels");
}

#[test]
fn a_file_of_pifra_opens_with_its_precedence() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("n.pi"), "P(a) = $x.a'<x>.P(a)\nb(y).0 + c(y).0 | P(d)")
        .unwrap();
    let args =
        ["compare", "n.pi", "P = (new x)'d(x).P; (b(y:chan) + c(y:chan)) | P", "--by", "strong"];
    in_folder(folder.path(), b"", &args).exits(0).notes("read as pifra");
    piped(b"a(x).[x!=b]x<a>.0", &["run", "-", "--syntax", "pifra"]).exits(0).prints("a(b)");
}

#[test]
fn a_sent_name_that_may_be_a_slip_draws_a_note() {
    for (model, help) in [
        ("A(count) = 'a(cuont); A(1)", "did you mean the variable `count`?"),
        ("A(n) = 'a(m); A(1)", "declare it: `chan m;`"),
        ("par (i:0..1) a | 'b(i)", "Use brackets"),
    ] {
        unravel(&["run", model]).exits(0).notes("so it is a free channel").notes(help);
    }
    for model in ["'a(b)", "'a(b) | a(y).'y", "chan m; A(n) = 'a(m); A(1)"] {
        assert_eq!(unravel(&["run", model]).exits(0).err, "", "{model}");
    }
}

#[test]
fn a_sheet_asks_about_channels() {
    unravel(&["sheet", "tests/cases/channels.sheet", "--test"]).exits(0);
}

#[test]
fn a_printed_state_keeps_what_the_outside_may_send() {
    for (model, steps) in [
        ("!b(w:chan)", "b(b); b(b)"),
        ("(a(u:chan).a(v:chan))[b/a]", "b(u)"),
        ("(new x)[x=b]'x | a(y:chan)", ""),
        ("'a(b) + c.a(y)", "c"),
    ] {
        let state = unravel(&["run", model, "--do", steps, "--json"]).json();
        for form in ["process", "rccs"] {
            assert_eq!(
                labels(&unravel(&["run", text(&state[form]), "--json"]).json()),
                labels(&state),
                "{}",
                state[form]
            );
        }
    }
}

#[test]
fn a_misused_form_is_an_error_that_names_it() {
    for (model, cause) in [
        ("!(new x)'a(x)", "`!` must be followed by a prefix"),
        ("!(a | b)", "`!` must be followed by a prefix"),
        ("(new x)(x | 'x)[b/x]", "a private channel cannot be relabelled"),
        ("(new x)('a(x) \\ {x})", "works only on a free name"),
        ("(new x, x) 'x", "binds `x` twice"),
    ] {
        unravel(&["run", "-e", model]).refuses(cause);
    }
}

#[test]
fn a_derivation_records_the_opener() {
    let derived = |rules| {
        unravel(&["run", "(new x)('a(x) | x)", "--do", "'a(x); x; undo", "--rules", rules])
            .exits(0)
            .out
    };
    assert_eq!(derived("ccsk").matches("x[2 after 1].0").count(), 6);
    assert_eq!(
        derived("rccs")
            .matches("<*,x,0>.<after <*,'a(x),0>.<0>.<new x>.<>>.<1>.<new x>.<> |> 0")
            .count(),
        4
    );
}

#[test]
fn a_right_answer_about_channels_is_never_marked_wrong() {
    let closed = "relation (new x,y)('x(y) | x(z).'done), (new k)('k | k.'done) by strong";
    for (question, answer, status) in [
        (
            closed,
            "(new u,v)('u(v) | u(w).'done) ~ (new k)('k | k.'done)\n| 'done ~ 'done\n| 0 ~ 0",
            "right",
        ),
        (closed, "(new u,v)('u(v) | u(w).'done) ~ (new k)('k | k.'done)\n| 0 ~ 0", "wrong"),
        (
            "relation (new x)'a(x), (new y)'a(y) by strong",
            "(new x)'a(x) ~ (new y)'a(y)\n| 0 ~ 0",
            "undecided",
        ),
        ("graph (new x)'a(x).x", "s0 -'a(x)-> s1 -x-> s2", "undecided"),
        ("graph (new a)('a(b) | a(y).'y(c))", "s0 -tau-> s1 -'b<c>-> s2", "right"),
        ("formula\nholds (new x)'a(x).'done\nfails (new x)'a(x)", "<'a(_)><'done>tt", "right"),
        ("define F\nrequire check F: [-]['bad]ff", "F = (new bad)'a(bad).'bad;", "right"),
        ("define F\nrequire check F: [-]['bad]ff", "F = a(y).'y;", "wrong"),
        ("define F\nrequire compare F, a(y:chan).'b(y) by strong", "F = a(z).'b(z);", "right"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let sheet = format!("unravel sheet 1\ntitle T\nquestion q\ntask Do it.\n{question}\n");
        let answers = format!("unravel answers 1\nstudent s1\nanswer q\n| {answer}\n");
        for (name, text) in [("t.sheet", sheet), ("a.txt", answers)] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let marks = in_folder(folder.path(), b"", &["mark", "t.sheet", "a.txt", "--json"]).json();
        assert_eq!(marks["students"][0]["questions"]["q"]["status"], status, "{question}: {marks}");
    }
}

#[test]
fn latex_has_the_new_of_a_term_without_its_history() {
    unravel(&["run", "(new x)'a(x)", "--do", "'a(x)", "--level", "ccs", "--latex"])
        .prints(r"{(}\nu x{)}");
}
