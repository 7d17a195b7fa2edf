//! Damaged inputs for every reader. Each must give an error, or something that works.

use proptest::prelude::*;
use proptest::sample::select;

use crate::analysis::check::CheckBounds;
use crate::analysis::compare::Bounds;
use crate::base::source::Source;
use crate::engine::{Operation, Random, Run, Step};
use crate::export::draw::Detail;
use crate::export::{self, Answers, CausesFormat, NetFormat, Panes, keyed_term, rccs_term};
use crate::net::{Direction, Extent};
use crate::read::read_properties;
use crate::syntax::logic::Question;
use crate::syntax::term::Notation;
use crate::testing::{open, seeded};
use crate::work::inquiry::{Inquiry, InquiryBounds, Response};
use crate::work::lesson::{COURSE, Lesson, Progress};
use crate::work::setup::Setup;
use crate::work::store::{self, Loaded};

const SEEDS: &[&str] = &[
    "set L = {a}; A = a.('b.A + tau) | c[d/c]; (A | rec X. 'a.X)\\L",
    "agent A = a!.'b#.A + c^1; checkprop(A, <a>T); eq(A, A);",
    "{\"ccs\": \"A = a.'b.A;\\nB = (A | b)\\\\{b};\"}",
    "proc A = a.t.nil + 'tau.A\nset L = {a}\nproc B = (A | A)\\L",
    "P := a!.i.P + a.0 (* c *)\n(P | a?.b!.0)\\{*,b}",
    "Rec X ((Out 2 :. Var X) :+ (In 0 :. Nil)) :| (In 2 :. Tau :. Nil) :\\ 2",
    "(a[1].(b[2] + c) | 'a[k1].(d[3] | e)[f/d] + g)\\a",
    "(<*,b^1,c>.<\\d>.<m2,a,0>.m1 |> 0)\\d | <0>.<+0,e>.<m1,'a,0>.m2 |> f | <*,g,0>.<1>.<+0,e>.<m1,'a,0>.m2 |> 0 where m1 = <0>.<>, m2 = <1>.<>",
    "range R = 0..2; A(n, s) = when (n < 2 && s != \"x\") 'a(-n * 2 / 1, s ^ n).A(n + 1, s) + b(x:R, =n).if x % 2 == 0 then c(3) else A(x, s); (A(0, \"\") | a(y, z).'d(!(y >= 1)))[e/d]\\a",
    "range R := 0..1\nP[n:R, c] := when (n == 0 || false) c(n)!(n + 1).P[n + 1, c] + a?x:R.b!x.0\n(P[0, d] | d(0)?(1).0)\\{d}",
    "(a(1)[1].'b(1).0 + a(other x:0..2).'b(x).0) | 'a(1)[1].0",
    "<*,a(1)^0,a(other x:0..2).'b(x).0 + c.0>.<> |> 'b(1).0",
    include_str!("../tests/cases/or-causality.pnml"),
    include_str!("../tests/formats/v1.pnml"),
    include_str!("../tests/formats/v2.pnml"),
    include_str!("../tests/cases/pnml/subpage.pnml"),
    include_str!("../assets/examples/letters.pnml"),
    include_str!("../tests/formats/v1.run"),
    include_str!("../tests/formats/v3.run"),
];

const QUESTIONS: &[&str] = &[
    "X max= [a,'b]ff and [[-]]X; Y min= <<tau>>X or <-c>Y; always (not Y or eventually deadlock)",
    "max X. min Y. <a:1>(<b:k>[undo 1]X or <undo k><undo ->Y) and possibly <\"a\">tt",
    "A = a.A + b; B = a.B;\ncheck A: X max= <a>X; X;\ncheck A | B: [undo a]ff\ncompare A, B by sim, trace preorder; compare a.A, B by all;",
    "agent A = a.A; set K = {a,'b}; prop B(P, k) = max(Z. P & [k]Z); checkprop(A, B(~<<eps>>T => <K>F, -a) | T);\nagent A = 0; eq(A, A\\K); stable(A);",
    "prop p = AG (not <t>tt \\/ EF [-a]ff)\nprop q = max X = A(p U E(X W ff)) /\\ EG p",
    r#"{"ccs": "A = a.A;", "properties": [{"className": "HML", "status": "1", "options": {"process": "A", "definitions": "X max= <a>X;", "topFormula": "X or F;"}}, {"className": "Simulation", "options": {"type": "weak", "firstProcess": "A", "secondProcess": "A"}}]}"#,
];

/// Answers each question in words, and counts the verdicts.
fn answer(text: &str, questions: &[Question]) -> usize {
    let mut inquiry = Inquiry::new(
        Setup::new(Source::new("fuzz", text)),
        Some((open("A = a.(b | A)\\b + b"), None)),
    );
    let (asked, mut rows) = (Vec::from_iter(questions), Vec::new());
    let bounds = InquiryBounds {
        check: CheckBounds { depth: Some(3), work: 100_000 },
        compare: Bounds { states: 50, depth: 2, work: 100_000 },
    };
    inquiry.answer_all(&asked, bounds, &mut |_| Ok(()), |index, answered| {
        rows.push((asked[index], answered))
    });
    let answers = Answers { rows: &rows, notation: Notation::Unicode };
    assert!(!answers.to_string().contains('\x1b') && answers.json().is_object());
    rows.iter().filter(|row| !matches!(row.1.response, Response::Refused(_))).count()
}

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "<", ">", "|", "+", ".", ",", ";", "\\", "'", "\"", "^", "!", "?", "=", ":", "/", "*", "#", "@", " ", "\n",
    "0", "1", "2", "4294967295", "99999999999999999999", "a", "A", "tau", "rec X.", "[1]", "<0>.", "|>", "é", "τ", "茶", "\u{304}", "₁", "\x1b", "\u{feff}",
    "&", "~", "-", " not ", " undo ", "min X.", "max=", "prop ", "check ",
];

fn damaged(text: &str, random: &mut Random) -> String {
    let mut chars = Vec::from_iter(text.chars());
    for _ in 0..=random.below(3) {
        let at = random.below(chars.len() + 1);
        let end = (at + random.below(2) * random.below(12)).min(chars.len());
        let from = random.below(chars.len());
        let new = match random.below(4) {
            0 => Vec::new(),
            1 => chars[from..].iter().take(random.below(40)).copied().collect(),
            _ => SCRAPS[random.below(SCRAPS.len())].chars().collect(),
        };
        chars.splice(at..end, new);
    }
    String::from_iter(chars)
}

/// What opens can be stepped, shown, exported, saved and read again.
fn exercise(Loaded { setup, opened }: Loaded, random: &mut Random) {
    let mut run = opened.run;
    for _ in 0..4 {
        random
            .choose(&mut run, 0.2)
            .into_iter()
            .for_each(|step| run.perform(Operation::Fire(step)).unwrap());
    }
    Panes::of(&run, Notation::Ascii).unwrap().to_string();
    let subnet = run.game_mut().subnet(Extent::Depth(2)).unwrap();
    for format in [NetFormat::Svg, NetFormat::Pnml] {
        let xml = export::net(&run, &subnet, format, Detail::ALL, Notation::Ascii);
        roxmltree::Document::parse(&xml.unwrap()).unwrap();
    }
    export::causes(&run, CausesFormat::Tikz).unwrap();
    let saved = store::save(&setup, &run, run.log()).unwrap();
    let counts = |run: &Run| Direction::BOTH.map(|way| run.game().enabled(way).len());
    assert_eq!(
        counts(&store::load(&Source::new("saved", &saved)).unwrap().opened.run),
        counts(&run)
    );
    for state in rccs_term(&run)
        .unwrap()
        .into_iter()
        .flat_map(|rccs| [rccs, keyed_term(&run).unwrap().unwrap()])
    {
        assert_eq!(counts(&open(&state))[0], counts(&run)[0], "{state}");
    }
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn models_states_nets_and_saved_runs(text in select(SEEDS), seed: u64) {
        let mut random = Random::new(seed);
        let text = damaged(text, &mut random);
        println!("{text}");
        match store::open(&Setup::new(Source::new("fuzz", &text))) {
            Ok(loaded) => exercise(loaded, &mut random),
            Err(error) => prop_assert!((1..1_000).contains(&error.to_string().len())),
        }
    }

    #[test]
    fn steps(seed: u64) {
        let (mut run, mut random) = (open("(a.b | 'a.(c + d)[e/c])\\b"), Random::new(seed));
        let script = "tau(a)@1; \\{b}:|1:^'a.[e/c]:+0:c; undo e; rollback \\{b}:{|0:a,|1:'a}; undo";
        for step in Step::all(&damaged(script, &mut random)) {
            let before = run.log().len();
            let is_taken = run.take(step).is_ok();
            prop_assert_eq!(run.log().len(), before + usize::from(is_taken));
        }
    }

    #[test]
    fn questions(text in select(QUESTIONS), seed: u64) {
        let text = damaged(text, &mut Random::new(seed));
        println!("{text}");
        match read_properties(&Source::new("fuzz", &text)) {
            Ok(questions) => drop(answer(&text, &questions)),
            Err(error) => prop_assert!((1..1_000).contains(&error.to_string().len())),
        }
    }

    #[test]
    fn lessons(lesson in select(COURSE), seed: u64) {
        let mut random = Random::new(seed);
        let Ok(lesson) = Lesson::read(&Source::new("fuzz", &damaged(lesson.1, &mut random))) else { return Ok(()) };
        let Ok(mut run) = lesson.open().map(|opened| opened.run) else { return Ok(()) };
        let mut progress = Progress::default();
        for _ in 0..6 {
            random.choose(&mut run, 0.3).into_iter().for_each(|step| _ = progress.perform(&lesson, &mut run, Operation::Fire(step)).unwrap());
        }
        prop_assert!(lesson.game.is_some() || Progress::of(&lesson, &lesson.setup, &run).unwrap() == progress);
    }
}

#[test]
fn every_seed_is_valid_before_it_is_damaged() {
    for seed in QUESTIONS {
        let questions = read_properties(&Source::new("seed", seed)).unwrap();
        assert!(!questions.is_empty() && answer(seed, &questions) == questions.len(), "{seed}");
    }
    for seed in SEEDS {
        exercise(store::open(&Setup::new(Source::new("seed", seed))).unwrap(), &mut Random::new(1));
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    /// Any tokens in a bracket are refused, or are an expression that prints as it reads.
    #[test]
    fn an_expression_is_refused_or_reads_back(
        tokens in prop::collection::vec((select(OPERANDS), select(OPERATORS)), 0..6),
        last in select(OPERANDS),
    ) {
        let text = String::from_iter(tokens.iter().flat_map(|&(one, sign)| [one, sign])) + last;
        let setup = |text: &str| Setup::new(Source::new("fuzz", text));
        let Ok(mut opened) = setup(&format!("a(n:-1..1).'b({text})")).open() else { return Ok(()) };
        let printed = keyed_term(&opened.run).unwrap().unwrap();
        let mut again = setup(&printed).open().unwrap().run;
        for step in Step::all("a(-1); undo; a(0); undo; a(1)") {
            prop_assert_eq!(opened.run.take(step).is_ok(), again.take(step).is_ok());
            prop_assert_eq!(keyed_term(&opened.run), keyed_term(&again));
        }
    }
}

const OPERANDS: &[&str] = &[
    "n",
    "n",
    "n",
    "1",
    "-2",
    "0",
    "-n",
    "!n",
    "true",
    "\"é*;\"",
    "(n",
    "n)",
    "(n - 1)",
    "-(n)",
    "\"",
    "9223372036854775807",
    "99999999999999999999",
    "茶",
    "",
];

const OPERATORS: &[&str] =
    &["+", " - ", "-", "*", "/", "%", "^", "<", ">=", "==", "!=", "&&", "||", ",", "=", "..", " "];
