//! Damaged inputs for every reader. Each must give an error, or something that works.

use std::fmt::Display;

use proptest::prelude::*;
use proptest::sample::select;

use crate::base::halt::Halt;
use crate::base::search::Bounds;
use crate::base::source::Source;
use crate::engine::{Naming, Obstacle, Operation, Random, Run, Step};
use crate::export::draw::Detail;
use crate::export::sheets::{latex_handout, reasons};
use crate::export::{self, Answers, DiagramFormat, NetFormat, Panes, keyed_term, rccs_term};
use crate::net::{Direction, Extent};
use crate::read::read_properties;
use crate::syntax::logic::Question;
use crate::syntax::term::Notation;
use crate::testing::{open, seeded, skip};
use crate::work::inquiry::{Inquiry, Response};
use crate::work::lesson::{COURSE, Lesson, Progress};
use crate::work::setup::Setup;
use crate::work::sheet::{SheetTemplate, StudentId};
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
    "des (1, 4, 3)\n(1, \"a(1, 2)\", 0)\n(0, i, 1)\n(0, \"'%E9;\", 2)\n(0, B !1, 0)",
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
    let asked = Vec::from_iter(questions);
    let mut rows = Vec::new();
    let bounds = Bounds { states: 50, depth: Some(3), work: 100_000, ..Bounds::default() };
    inquiry.answer_all(&asked, bounds, &mut |_| Ok(()), |index, answered| {
        rows.push((asked[index], answered))
    });
    let answers = Answers { rows: &rows, notation: Notation::Unicode };
    assert!(!answers.to_string().contains('\x1b') && answers.json().is_object());
    rows.iter().filter(|(_, answered)| !matches!(answered.response, Response::Refused(_))).count()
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

/// How many texts one case tries. Most damage is refused, and only what is accepted can be run.
const TRIES: usize = 20;
const ALL_REFUSED: &str = "every text that was tried was refused";

/// The first of `texts` that `read` accepts. Each one before it must get a short message.
fn first_accepted<T, E: Display>(
    texts: impl IntoIterator<Item = String>,
    read: impl Fn(&Source) -> Result<T, E>,
) -> Option<(String, T)> {
    for text in texts {
        println!("Trying:\n{text}");
        match read(&Source::new("fuzz", &text)) {
            Ok(accepted) => return Some((text, accepted)),
            Err(error) => assert!((1..1_000).contains(&error.to_string().len()), "{error}"),
        }
    }
    None
}

fn damaged_copies(text: &str, random: &mut Random) -> impl Iterator<Item = String> {
    std::iter::repeat_with(move || damaged(text, random)).take(TRIES)
}

/// What opens can be stepped, shown, exported, saved and read again.
fn exercise(Loaded { setup, opened }: Loaded, random: &mut Random) {
    let mut run = opened.run;
    for _ in 0..4 {
        let Some(step) = random.choose(&mut run, 0.2) else { continue };
        // An error in a value shows only when a step reaches it. The run must go on working.
        let fired = run.perform(Operation::Fire(step));
        assert!(matches!(fired, Ok(()) | Err(Obstacle::Halt(Halt::Value(_)))), "{fired:?}");
    }
    Panes::of(&run, Notation::Ascii).unwrap().to_string();
    let subnet = run.game_mut().subnet(Extent::Depth(2)).unwrap();
    for format in [NetFormat::Svg, NetFormat::Pnml] {
        let xml = export::net(&run, &subnet, format, Detail::ALL, Notation::Ascii);
        roxmltree::Document::parse(&xml.unwrap()).unwrap();
    }
    export::causes(&run, DiagramFormat::Tikz, Naming::Components).unwrap();
    let saved = store::save(&setup, &run, run.log()).unwrap();
    let counts = |run: &Run| Direction::BOTH.map(|way| run.game().enabled(way).len());
    assert_eq!(
        counts(&store::load(&Source::new("saved", &saved)).unwrap().opened.run),
        counts(&run)
    );
    if let Some(rccs) = rccs_term(&run).unwrap() {
        for state in [rccs, keyed_term(&run).unwrap().unwrap()] {
            assert_eq!(counts(&open(&state))[0], counts(&run)[0], "{state}");
        }
    }
}

/// A lesson that reads can be started, and its run alone shows the progress made in it.
fn exercise_lesson(lesson: &Lesson, random: &mut Random) {
    let mut run = lesson.open().unwrap().run;
    let mut progress = Progress::default();
    for _ in 0..6 {
        if let Some(step) = random.choose(&mut run, 0.3) {
            progress.perform(lesson, &mut run, Operation::Fire(step)).unwrap();
        }
    }
    assert!(Progress::of(lesson, &lesson.setup, &run).unwrap() == progress);
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn models_states_nets_and_saved_runs(text in select(SEEDS), seed: u64) {
        let mut random = Random::new(seed);
        let read = |source: &Source| store::open(&Setup::new(source.clone()));
        let Some((_, loaded)) = first_accepted(damaged_copies(text, &mut random), read) else {
            return skip(ALL_REFUSED);
        };
        exercise(loaded, &mut random);
    }



    #[test]
    fn questions(text in select(QUESTIONS), seed: u64) {
        let mut random = Random::new(seed);
        let texts = damaged_copies(text, &mut random);
        let Some((text, questions)) = first_accepted(texts, read_properties) else {
            return skip(ALL_REFUSED);
        };
        answer(&text, &questions);
    }
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn lessons((_, text) in select(COURSE), seed: u64) {
        let mut random = Random::new(seed);
        let Some((_, lesson)) = first_accepted(damaged_copies(text, &mut random), Lesson::read) else {
            return skip(ALL_REFUSED);
        };
        match &lesson.game {
            Some(game) => {
                let sides = game.terms.each_ref().map(String::as_str);
                prop_assert!(lesson.setup.open_pair(sides).is_ok());
            }
            None => exercise_lesson(&lesson, &mut random),
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// A sheet that reads has a handout, and marks any text. So does a damaged solution.
    #[test]
    fn sheets_and_their_answers(seed: u64) {
        let mut random = Random::new(seed);
        let texts = damaged_copies(include_str!("../assets/new.sheet"), &mut random);
        let read = |file: &Source| {
            let template = SheetTemplate::read(file)?;
            template.sheet(&template.variant_of(&StudentId::example())).map(|sheet| (template, sheet))
        };
        let Some((_, (template, sheet))) = first_accepted(texts, read) else { return skip(ALL_REFUSED) };
        prop_assert!(!latex_handout(&template.handout(None).unwrap()).to_string().is_empty());
        for exercise in &sheet.exercises {
            let answer = damaged(exercise.solution.as_deref().unwrap_or("a"), &mut random);
            let mark = exercise.judge(&answer, Bounds::GLANCE);
            prop_assert!(mark.points <= Some(exercise.points));
            prop_assert_eq!(reasons(&mark).is_empty(), answer.trim().is_empty(), "{}", answer);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn steps(seed: u64) {
        let mut run = open("(a.b | 'a.(c + d)[e/c])\\b");
        let script = "tau(a)@1; \\{b}:|1:^'a.[e/c]:+0:c; undo e; rollback \\{b}:{|0:a,|1:'a}; undo";
        for step in Step::all(&damaged(script, &mut Random::new(seed))) {
            let before = run.log().len();
            let is_taken = run.take(step).is_ok();
            prop_assert_eq!(run.log().len(), before + usize::from(is_taken));
        }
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
    #![proptest_config(seeded(800))]

    /// Any tokens in a bracket are refused, or are an expression that prints as it reads.
    #[test]
    fn an_expression_is_refused_or_reads_back(texts in prop::collection::vec(expression(), TRIES)) {
        let models = texts.iter().map(|text| format!("a(n:-1..1).'b({text})"));
        let read = |source: &Source| Setup::new(source.clone()).open();
        let Some((_, mut opened)) = first_accepted(models, read) else { return skip(ALL_REFUSED) };
        let printed = keyed_term(&opened.run).unwrap().unwrap();
        let mut again = read(&Source::new("fuzz", &printed)).unwrap().run;
        for step in Step::all("a(-1); undo; a(0); undo; a(1)") {
            prop_assert_eq!(opened.run.take(step).is_ok(), again.take(step).is_ok());
            prop_assert_eq!(keyed_term(&opened.run), keyed_term(&again));
        }
    }
}

/// Operands and operators in turn, many of them wrong.
fn expression() -> impl Strategy<Value = String> {
    let pairs = prop::collection::vec((select(OPERANDS), select(OPERATORS)), 0..6);
    (pairs, select(OPERANDS)).prop_map(|(pairs, last)| {
        String::from_iter(pairs.into_iter().flat_map(|(operand, sign)| [operand, sign])) + last
    })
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
