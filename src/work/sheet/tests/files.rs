//! Sheets, their variants and handouts, and what students hand in.

use proptest::prelude::*;

use super::{read, template};
use crate::base::source::Source;
use crate::testing::seeded;
use crate::work::sheet::{
    ClassHandIns, ClassMarker, HandIn, MARKING, Points, Received, SheetTemplate, StudentId,
    sheet_identity,
};

fn id(text: &str) -> StudentId {
    StudentId::new(text).unwrap()
}

#[test]
fn a_line_without_effect_or_with_a_fault_is_refused_at_its_place() {
    let head = "question q\ntask T\n";
    for (fields, why) in [
        ("title T".to_owned(), "has no question"),
        ("question q\ngraph a".to_owned(), "no `task`"),
        (head.to_owned(), "no kind of answer"),
        (format!("{head}graph a\nrun a"), "has `graph` already"),
        (format!("{head}graph a\nuses A"), "`uses` has no meaning in a `graph` question"),
        (format!("{head}grahp a"), "did you mean `graph`?"),
        (format!("{head}graph a\nfeedback none"), "before the first `question`"),
        (format!("hint H\n{head}graph a"), "`hint` has no meaning before"),
        (format!("{head}graph a\npoints 1\npoints 2"), "given twice"),
        (format!("{head}graph a\npoints -1"), "needs a number"),
        (format!("{head}graph a\n{head}graph a"), "two questions have the id"),
        ("question Total\ntask T\ngraph a".to_owned(), "has a column"),
        (format!("given\n| A = a;\n| B = (b;\n{head}graph a"), "test.sheet:4:7"),
        (format!("given\n| A = a;\n\n| B = b;\n{head}graph a"), "Remove the empty line"),
        (format!("given a.b\n{head}graph a"), "only definitions"),
        (format!("given A = a;\n{head}given A = b;\ngraph A"), "cannot be changed"),
        (format!("{head}graph A = a"), "not a definition"),
        (format!("{head}either backtracking tau.a, a by weak"), "cannot backtrack"),
        (format!("{head}verdict compare backtracking a, a by hp"), "compares the histories"),
        (format!("{head}graph a.Lost"), "`Lost` is not defined"),
        (format!("{head}define Impl\nrequire compare Impl, Spec by weak"), "`Spec` is not defined"),
        (format!("given A = Lost;\n{head}define Impl\nuses A"), "`Lost` is not defined"),
        (format!("given A = a;\n{head}define A"), "is given"),
        (format!("{head}define impl"), "upper case"),
        (format!("{head}define Impl\nuses Cell"), "not a given constant"),
        (format!("{head}define Impl\nrequire always <a>tt"), "names its processes"),
        (format!("{head}define Impl\nrequire check Impl: <a>"), "test.sheet:5:"),
        (format!("{head}formula"), "`holds P`"),
        (format!("{head}relation a, b by trace"), "the choices for R"),
        (format!("{head}either a, b by weak\nallow undo"), "`allow` has no meaning"),
        (format!("{head}state a after b"), "cannot fire b"),
        (format!("{head}verdict compare a, b"), "one question"),
        (format!("{head}run a"), "needs a `goal`"),
        (format!("{head}run a\ngoal has z"), "names nothing in the model"),
        (format!("{head}game a, b by weak"), "`as attacker`"),
        (format!("{head}graph ${{n}}\nvary n from a"), "no `vary` line above this one names `n`"),
        (format!("vary n from a\nvary n from b\n{head}graph a"), "varied twice"),
        (format!("vary n from a,\n{head}graph a"), "a value is missing"),
        (format!("vary p, q from\n| a; b\n| c\n{head}graph a"), "choice 2 has 1 value"),
    ] {
        let error = read(&fields).unwrap_err();
        assert!(error.contains(why), "{fields}\n{error}");
    }
}

const VARIED: &str = "seed autumn
vary n from 2, 3, 4
vary p, q from
| a.b; 'put(${n}, 1)
| c; d
# the solution is ${secret}
question first
task ${n} ${p} ${q}
define Impl
require check Impl: <a>tt
hidden check Impl: <secret>tt
solution Impl = a + secret;
vary m from x(1,2), y
question second
task ${m}
graph ${p}";

/// These values are in every release.
#[test]
fn a_variant_is_a_function_of_the_seed_and_the_id() {
    let tasks = |fields: &str, student| {
        let handout = template(fields).unwrap().handout(Some(&id(student))).unwrap();
        Vec::from_iter(handout.exercises.into_iter().map(|exercise| exercise.task)).join(" / ")
    };
    let all = ["s001", "s002", "s003", "Zoë"].map(|student| tasks(VARIED, student));
    assert_eq!(
        all,
        [
            "4 a.b 'put(4, 1) / x(1,2)",
            "2 c d / x(1,2)",
            "2 a.b 'put(2, 1) / y",
            "2 a.b 'put(2, 1) / y"
        ]
    );
    assert_eq!(tasks(VARIED, " ZOE\u{308} "), all[3]);
    // Another line changes no choice, and another seed does.
    assert_eq!(tasks(&format!("vary z from 1, 2\n{VARIED}"), "s001"), all[0]);
    assert_ne!(
        ["s001", "s002", "s003", "Zoë"]
            .map(|student| tasks(&VARIED.replace("autumn", "spring"), student)),
        all
    );

    let mut counts = [0; 3];
    let three = template(VARIED).unwrap();
    for number in 0..300 {
        let task = &three.handout(Some(&id(&format!("s{number:03}")))).unwrap().exercises[0].task;
        counts[usize::from(task.as_bytes()[0] - b'2')] += 1;
    }
    assert!(counts.iter().all(|count| (75..125).contains(count)), "{counts:?}");
}

#[test]
fn each_question_is_tested_in_the_variants_that_it_depends_on() {
    let counts = Vec::from_iter(
        template(VARIED).unwrap().variants_by_question().unwrap().iter().map(Vec::len),
    );
    assert_eq!(counts, [3 * 2, 3 * 2 * 2]);
    let question = |number| {
        format!("vary v{number} from a, b, c\nquestion q{number}\ntask T\ngraph ${{ v{number} }}\n")
    };
    let many = template(&String::from_iter((0..20).map(question))).unwrap();
    assert_eq!(many.variants_by_question().unwrap().concat().len(), 20 * 3);
}

#[test]
fn a_handout_has_no_secret_and_is_its_own_handout() {
    let handout = template(VARIED).unwrap().handout(Some(&id("s001"))).unwrap();
    for secret in ["secret", "solution", "hidden", "seed", "autumn", "vary", "${", "#"] {
        assert!(!handout.file.text.contains(secret), "{}", handout.file.text);
    }
    let again = SheetTemplate::read(&handout.file).unwrap().handout(None).unwrap();
    assert_eq!((again.file, again.student), (handout.file, Some(id("s001"))));
}

#[test]
fn a_number_can_be_the_id_of_a_later_question() {
    let sheet = read("question intro\ntask T\ngraph a\nquestion 1\ntask T\ngraph a").unwrap();
    assert_eq!(["Intro", "1", "2"].map(|id| sheet.position(id)), [Some(0), Some(1), None]);
}

#[test]
fn points_are_exact() {
    let shown =
        ["2", "0", "10", "1.5", "0.25", "3."].map(|text| Points::read(text).unwrap().to_string());
    assert_eq!(shown, ["2", "0", "10", "1.5", "0.25", "3"]);
    assert_eq!(["", ".5", "1,5", "0.125", "+1", "1e3", "99999999999"].map(Points::read), [None; 7]);
}

fn hand_ins(text: &str) -> Vec<HandIn> {
    HandIn::all_in(&Source::new("mail", text)).unwrap()
}

fn answers(hand_in: &HandIn) -> Vec<(&str, &str)> {
    hand_in.answers.iter().map(|(id, text)| (id.as_str(), text.as_str())).collect()
}

#[test]
fn a_hand_in_is_found_in_a_message_however_it_was_typed() {
    let mail = "Dear all,\r\n\r\n  Unravel answers 1\r\nStudent: S1\r\nanswer one\r\n| a\r\n|\r\n| | b\r\n\
                Answer two:\r\nanswer.P\r\n| b\r\nanswer three yes\r\n\r\nBest wishes\r\n";
    let [found] = &hand_ins(mail)[..] else { panic!("one hand-in") };
    assert_eq!(answers(found), [("one", "a\n\n| b"), ("two", "answer.P\n| b"), ("three", "yes")]);
    assert_eq!((&found.student, &found.notes[..]), (&Some(id("S1")), &[][..]));

    let reply = "unravel answers 1\nanswer one\nnew\n> unravel answers 1\n> answer one\n> | old\n>\nanswer late\n";
    assert_eq!(
        Vec::from_iter(hand_ins(reply).iter().map(answers)),
        [[("one", "new")], [("one", "old")]]
    );
    let newer = HandIn::all_in(&Source::new("", "unravel answers 2\n")).unwrap_err();
    assert!(newer.message().contains("format 2"));
}

#[test]
fn text_that_is_left_out_gets_a_note() {
    for (text, line) in [
        ("answer one\na ~ a\n\nb ~ b", 5),
        ("answer one\n| a\n\n+ b", 5),
        ("anwser one\nyes\n\nanswer two\nno", 2),
        ("answer one\n| a +\nb\nanswer two", 4),
    ] {
        let notes = &hand_ins(&format!("unravel answers 1\n{text}"))[0].notes;
        assert!(notes.len() == 1 && notes[0].starts_with(&format!("line {line},")), "{notes:?}");
    }
}

#[test]
fn an_answer_that_may_be_lost_or_cannot_be_read_gets_a_note() {
    let question = |id| format!("question {id}\ntask T\nverdict compare a, a by strong\n");
    let template = template(&(question("one") + &question("two"))).unwrap();
    let marked = |texts: &[&str]| {
        let file = |text: String| Received::read("f".to_owned(), &Source::new("", &text), false);
        let files = texts.iter().map(|text| file(format!("unravel answers 1\nanswer one\n{text}")));
        let entrants = ClassHandIns::gather(files.collect(), Some(&[id("f")])).entrants;
        let marks = ClassMarker::new(&template, MARKING).mark(&entrants[0]).unwrap();
        format!("{} {}", marks.total(), marks.notes.join("; "))
    };
    for (text, expected) in [
        ("yes\nanswer two\nyes\n\nBest wishes", "2 "),
        ("yes\nstudent f\nAnswer 2\nyes\n-- \nSent from my phone", "2 "),
        ("yes\nanswer two\nyes\nThanks, Ann", "1 cannot be read: two"),
        ("yes\nanswer two\n\nyes", "1 line 6, `yes`, is not part of any answer"),
        ("yes\nanswer two\n> yes", "1 line 5, `yes`, is not part of any answer"),
        ("yes\n\nquestion two\nyes", "1 line 5, `question two`, is not part of any answer"),
        ("yes\nanswer 3\nyes", "1 no question of the sheet is called `3`"),
    ] {
        assert_eq!(marked(&[text]), expected);
    }
    assert!(marked(&["yes.", "yes ."]).contains("undecided"));
    assert_eq!(marked(&["no.", "no. "]), "0 handed in twice: f and f");
}

#[test]
fn stored_answers_belong_to_the_questions_and_not_to_their_wording() {
    let identity = |lines: &str| sheet_identity(&format!("unravel sheet 1\nquestion q1\n{lines}"));
    assert_eq!(identity("task Draw.\ngraph a"), identity("task Draw it.\npoints 2\ngraph a"));
    assert_ne!(identity("task Draw.\ngraph a"), identity("task Draw.\ngraph b"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_answer_comes_back_as_it_went(text in "(\\PC|[\n\r\t |>]|\nanswer b\n|\nunravel answers 1\n|\nstudent x){1,20}") {
        let text = Source::new("", &text).text.trim_end().to_owned();
        let answers = vec![("a".to_owned(), text), ("b".to_owned(), "yes".to_owned())];
        let hand_in = HandIn { student: Some(id("s 1")), answers, ..HandIn::default() };
        prop_assert_eq!(hand_ins(&hand_in.to_string()), [hand_in]);
    }

    #[test]
    fn no_id_leaves_its_folder_or_shares_a_file(one in "[a./\\\\%2F:]{1,5}", other in "[a./\\\\%2F:]{1,5}") {
        let stem = id(&one).file_stem();
        prop_assert!(!stem.contains(['/', '\\', ':']) && !stem.starts_with('.'));
        prop_assert_eq!(stem == id(&other).file_stem(), one == other);
    }
}

#[test]
fn an_id_in_the_path_wins_and_a_file_that_is_nobodys_is_listed() {
    let list = ["s1", "s10", "ann", "ann-marie"].map(id);
    let owner = |path: &str, student: &str| {
        let file = Received::read(
            path.to_owned(),
            &Source::new(path, &format!("unravel answers 1\n{student}")),
            false,
        );
        let ClassHandIns { entrants, unread } = ClassHandIns::gather(vec![file], Some(&list));
        let found = entrants.iter().find(|entrant| !entrant.hand_ins.is_empty());
        found.map_or_else(
            || unread[0].1.clone(),
            |entrant| format!("{} {}", entrant.student, entrant.notes.join("; ")),
        )
    };
    assert_eq!(owner("in/S10_late/a.txt", ""), "s10 ");
    assert_eq!(owner("in/Ann-Marie.txt", ""), "ann-marie ");
    assert_eq!(owner("in/s100.txt", "student ANN"), "ann ");
    assert_eq!(
        owner("s1/s1.txt", "student s10"),
        "s1 s1/s1.txt says `student s10`, but the id in its path counts"
    );
    assert!(
        owner("s1/s10.txt", "student s10")
            .starts_with("s10 s1/s10.txt counts by its `student` line")
    );
    assert_eq!(
        owner("s1/s10.txt", "student ann"),
        "its path has the ids of several students: s1 and s10"
    );
    assert_eq!(owner("xs1.txt", "student bob"), "the student `bob` is not in the class list");
    assert!(owner("joanna.txt", "").contains("no `student` line"));
    assert_eq!(
        ["con", "COM1.x", "conrad"].map(|name| id(name).file_stem()),
        ["%63on", "%43OM1.x", "conrad"]
    );
}
