use proptest::prelude::*;
use serde_json::json;

use super::edition::Edition;
use super::program::Program;
use crate::base::source::Source;
use crate::export::state;
use crate::syntax::logic::{Labels, Query};
use crate::syntax::term::Notation;
use crate::syntax::term::value::split_label;
use crate::syntax::term::{Prefixes, Value};
use crate::testing::{after, model, open, satisfies, seeded, setup, valued_model, wander};

fn program(text: &str) -> Result<Program, String> {
    Program::parse(Source::new("test", text), None, Edition::Current, "", &[])
        .map_err(|error| error.to_string())
}

/// The model as a text of its own, or the error.
fn reading(text: &str) -> String {
    let model =
        program(text).and_then(|program| program.model(None).map_err(|error| error.to_string()));
    model.map_or_else(
        |error| error,
        |model| {
            let print = model.terms.print(Notation::Ascii);
            let mut parts = print.definitions([model.start.term], [], []);
            parts.push(print.term(model.start.term).to_string());
            parts.join(" ")
        },
    )
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(reading(text).contains(words), "{text} gave {}", reading(text));
}

#[test]
fn scope_binds_tightest_then_prefix_then_parallel_then_sum() {
    assert_eq!(reading("a + b | c"), "a.0 + (b.0 | c.0)");
    assert_eq!(reading("a.b | c | d"), "a.b.0 | c.0 | d.0");
    assert_eq!(reading("(a | b) | c"), "(a.0 | b.0) | c.0");
    assert_eq!(reading("a\\a"), "(a.0)\\a");
    assert_eq!(reading("a.0\\a"), "a.0\\a");
    assert_eq!(reading("rec X. a.X + b"), "X = a.X + b.0; X");
}

#[test]
fn mixing_parallel_and_sum_draws_a_note() {
    let notes = |text| program(text).unwrap().notes();
    assert!(notes("a + b | c")[0].message().ends_with("read as a.0 + (b.0 | c.0)"));
    assert!(notes("(a + b) | c").is_empty());
}

#[test]
fn pasted_text_reads_as_typed_text() {
    let typed = reading("X = tau.X; ('a.b | a | 'c | X)\\{a}");
    assert_eq!(reading("X ≝ τ.X; (ā.b\u{a0}∥ a || ’c ∣ X)∖{a}"), typed);
    assert_eq!(reading("X = 𝜏.X; (a\u{305}.𝑏 | a | ‘c | X)\\a"), typed);
    assert_eq!(reading("μX.a.X"), reading("rec X. a.X"));
    assert_eq!(reading("cafe\u{301} | 'café"), "café.0 | 'café.0");
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_text() {
    let clean = "* café\nA = a.A;\nA | 'a";
    let read = |bytes: &[u8]| Source::read("test".to_owned(), bytes).unwrap().text;
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(unit));
    let marked = format!("\u{feff}{clean}");
    assert_eq!(read(marked.as_bytes()), clean);
    assert_eq!(read(clean.replace('\n', "\r\n").as_bytes()), clean);
    assert_eq!(read(clean.replace('\n', "\r").as_bytes()), clean);
    for text in [clean, &marked] {
        assert_eq!(read(&utf16(text, u16::to_le_bytes)), clean);
        assert_eq!(read(&utf16(text, u16::to_be_bytes)), clean);
    }
    assert_eq!(read(&Vec::from_iter(clean.chars().map(|c| c as u8))), clean);
}

#[test]
fn an_error_shows_the_line_a_caret_and_what_to_do() {
    insta::assert_snapshot!(reading("Cell = get.Cel;\nCell"), @r"
    the constant `Cel` is not defined
     --> test:1:12
    1 | Cell = get.Cel;
      |            ^^^
      = did you mean `Cell`?
    ");
    assert_says("A = a;\nA = b;", "`A` is defined twice, first on line 1");
    assert_says("a.(b | c", "this bracket is never closed");
    assert_says("a.b)", "this `)` has no matching `(`");
    assert_says("a + ", "expected a process, found the end of the text");
    assert_says("a b", "expected `.`, `+`, `|` or `;`, found `b`");
    assert_says("A = a; A.b", "it is a constant, but an action is needed here");
    assert_says("(a)\\L", "the set `L` is not defined");
    assert_says("'out(x + 1).0", "the variable `x` is not defined here");
}

#[test]
fn a_slash_for_a_restriction_is_named() {
    for model in ["Office = (A | B) / {pen};", "P = a.P/a;", "(a | 'a)/{a}"] {
        assert_says(model, "a restriction uses a backslash");
    }
    assert!(!reading("A = a.A; /* a comment */").contains("backslash"));
}

#[test]
fn a_process_named_in_lower_case_is_told_to_use_a_capital() {
    for model in ["pen = pen.Pen;", "A = a.A\npen = a;", "A = a; pen(x) = a;", "agent pen = a.0;"] {
        assert_says(model, "the name of a process must start with a capital letter");
        assert_says(model, "write `Pen`");
    }
    assert_says("pen = pen.Pen;", "test:1:1");
    assert_says("A = a.b = c;", "only the name of a process can come before `=`");
    assert_says("pens = {a, b};", "the definition of a set must start with `set`");
}

#[test]
fn unguarded_recursion_is_shown_with_its_cycle() {
    assert_says("A = B + x; B = A", "unguarded recursion: A → B → A");
    assert_says("rec X. X | a", "unguarded recursion: X → X");
    assert_eq!(reading("W = w.V; V = r.V + W"), "W = w.V; V = r.V + W; W");
}

#[test]
fn the_process_is_the_one_that_no_other_uses() {
    assert!(reading("A = a.A; Main = A | A; Broken = Main | Missing; Main").ends_with("; Main"));
    assert!(reading("A = a.A; Main = A | A").ends_with("; Main"));
    assert_says("A = a; B = b", "choose one with -p: A and B");
}

#[test]
fn brackets_cost_linear_time_up_to_their_limit() {
    let nested = |open, close| format!("{}x{}", "(".repeat(open), ")".repeat(close));
    assert_eq!(reading(&nested(30, 30)), "x.0");
    assert_says(&nested(30, 29), "never closed");
    assert_eq!(reading(&nested(1000, 1000)), "x.0");
    assert_says(&nested(1001, 1001), "limit of 1,000");
}

#[test]
fn an_error_in_a_value_at_the_start_has_a_caret() {
    for (model, position, carets) in [
        ("A(n) = 'a(n + true);\nA(1)", (1, 13), "  |             ^"),
        ("b |\nget(x).0", (2, 1), "  | ^^^^^^"),
    ] {
        let error = setup(model).open().err().unwrap();
        assert_eq!(
            (error.position(), error.to_string().lines().last()),
            (Some(position), Some(carets))
        );
    }
}

#[test]
fn a_project_is_written_as_a_file_with_the_same_questions() {
    let formula = |definitions: &str, top: &str| {
        let options = json!({"process": "P", "definitions": definitions, "topFormula": top});
        json!({"className": "HML", "options": options})
    };
    let pair = |class: &str, time: &str| {
        let comment = "two\nlines";
        let options =
            json!({"firstProcess": "P", "secondProcess": "Q", "time": time, "comment": comment});
        json!({"className": class, "options": options})
    };
    let properties = [
        formula("* first\r\nX max= <a>Y;\r\nY max= X * last", "X and [b]ff; * why"),
        pair("Simulation", "untimed"),
        formula("", "<1>tt;"),
        formula("X min= <a>X;", "X"),
        pair("Bisimulation", "timed"),
        formula("", "<a"),
    ];
    for model in ["P = a.P; Q = b.0 * no end", "agent P = a.P; agent Q = b.0;"] {
        let project = json!({"ccs": model, "inputMode": "TCCS", "properties": properties});
        let written = setup(&project.to_string()).as_ccs_text().unwrap();
        assert_eq!(written.left_as_comments, ["P: <1>tt", "P, Q by weak", "P: <a"]);
        assert!(written.text.starts_with(model) && written.text.contains("* two lines\ncompare"));
        let questions = setup(&written.text).questions().unwrap();
        assert_eq!(
            Vec::from_iter(questions.iter().map(|question| question.text.as_str())),
            [
                "P: X max= <a>Y; Y max= X; X and [b]ff",
                "P, Q by weak-sim preorder",
                "P: X min= <a>X; X"
            ]
        );
    }
}

#[test]
fn a_string_has_four_escapes() {
    let read = Value::read(r#""x\ty\n\"\\t""#);
    assert_eq!(read, Some(Value::Text("x\ty\n\"\\t".into())));
    assert_eq!(reading(r#"'a("x\ty" == "xty")"#), "'a(false).0");
    assert_says(r#"'a("x\qy")"#, "unknown escape\n --> test:1:6");
    assert_says(r#"a!"\é""#, "unknown escape");
    assert_says("'a(\"x\ty\")", r"write `\t` for a tab");
    for (formula, start) in [(r#"<'a("\\", "\q")>tt"#, 11), (r#"<"a\b">tt"#, 3)] {
        let fault = super::read_formula(formula).unwrap_err();
        assert_eq!(fault.span().map(|at| at.start), Some(start), "{fault:?}");
    }
    assert_eq!(reading(&format!("'a(\"{}\")", "(".repeat(2_000))).len(), 2_008);
}

/// Texts of the characters and words that mean something outside a string.
fn awkward_text() -> impl Strategy<Value = String> {
    r#"([\t\n"\\;(),_<>\[\]{}*#/|:=!?@.'“”’ 1tné²Ⅷ茶\u{a0}\u{304}]|\(\*|\*\)|:=|//|agent A|then|k1|tau|undo){0,6}"#
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_string_reads_back_in_a_term_a_state_and_a_formula(text in awkward_text()) {
        let value = Value::Text(text.into());
        prop_assert_eq!(Value::read(&value.to_string()), Some(value.clone()));
        let model = format!(
            "A(s) = 'a(s).(if s == {value} then 'b({value}) else c) + 'd(s); A({value}) | a(x:0..0)"
        );
        prop_assert_eq!(reading(&reading(&model)), reading(&model));
        let run = after(&model, "'a");
        let formula = format!("<'b({value})>tt and <undo 'a({value})><'d({value})>tt");
        prop_assert_eq!(satisfies(&run, &formula), Some(true));
        for printed in [state::keyed_term(&run), state::rccs_term(&run)] {
            prop_assert_eq!(satisfies(&open(&printed.unwrap().unwrap()), &formula), Some(true));
        }
        let label = format!("'d({value})");
        let file = format!("check 'e({value}): <{}>tt; check: ff; {model}", Labels::one(&label));
        let questions = setup(&file).questions().unwrap();
        let Query::Check(_, formula) = &questions[0].query else { panic!("{questions:?}") };
        prop_assert_eq!(formula.print(formula.root, Notation::Ascii).to_string(), format!("<{label}>tt"));
        prop_assert_eq!(questions.len(), 2);
    }

    /// So a label that happens is never said to be absent, however large the model is.
    #[test]
    fn every_label_that_happens_fits_a_prefix_of_the_text(model in valued_model(&["0", "X", "Y"]), seed: u64) {
        let text = model.text();
        let mut run = open(&text);
        let terms = run.term().unwrap().net.first_terms().clone();
        let prefixes = Prefixes::of(&terms, run.term().unwrap().net.process());
        wander(&mut run, seed, 20, |run, step| {
            let label = run.net().label(step.transition).observed().to_string();
            let (name, values) = split_label(&label);
            let values = values.and_then(Value::read_all).unwrap_or_default();
            let values = Vec::from_iter(values.iter().map(Some));
            let written = prefixes.on(name.trim_start_matches('\''), name.starts_with('\''));
            let fits = written.into_iter().any(|action| prefixes.may_carry(action, &values));
            assert!(fits || label == "tau", "{label} in {text}");
        });
    }

    #[test]
    fn any_label_of_a_net_reads_back_in_a_formula(label in awkward_text()) {
        use crate::syntax::logic::{Connective, Formula, Modality, Quantifier};
        let labels = || Labels::one(&label);
        for modality in [Modality::Step(labels(), None), Modality::Weak(labels()), Modality::Undo(labels())] {
            let mut formula = Formula::default();
            let root = formula.add(Connective::Modal(Quantifier::Some, modality.clone(), formula.root));
            let printed = formula.print(root, Notation::Ascii).to_string();
            let read = super::read_formula(&printed).map_err(|fault| TestCaseError::fail(format!("{printed}: {fault:?}")))?;
            prop_assert_eq!(Vec::from_iter(read.modalities()), [&modality], "{}", printed);
        }
    }

    #[test]
    fn a_printed_term_parses_back_to_itself(text in model()) {
        let printed = reading(&text);
        prop_assert_eq!(&reading(&printed), &printed);
        // In one file, the two are one entry of the table of terms.
        let last = |text: &str| text.rsplit("; ").next().unwrap().to_owned();
        let definitions = text.strip_suffix(&last(&text)).unwrap();
        let both = format!("{definitions} ({}) | ({})", last(&text), last(&printed));
        let model = program(&both).unwrap().model(None).unwrap();
        let sides = Vec::from_iter(model.terms.parts(model.start.term));
        prop_assert_eq!(sides[0], sides[1]);
    }
}
