//! Links, as the commands write and open them.

use crate::{piped, unravel};

const PAGE: &str = "https://example.org/unravel/";
const ANSWER: &str = "tests/formats/v1.link";

fn link(args: &[&str]) -> String {
    unravel(&[&["link", "--page", PAGE], args].concat()).exits(0).out.trim().to_owned()
}

#[test]
fn a_link_stands_for_its_model_or_its_run_in_every_command() {
    let (model, run) = (link(&["mutex"]), link(&["mutex", "--random", "9", "--seed", "3"]));
    assert!(model.starts_with(&format!("{PAGE}#unravel-")));
    for command in ["run", "net", "causes", "explore", "check", "events"] {
        let direct = unravel(&[command, "mutex"]);
        assert_eq!(unravel(&[command, &model]).exits(direct.exit.unwrap()).out, direct.out);
    }
    let stepped = unravel(&["run", "mutex", "--random", "9", "--seed", "3"]).out;
    assert_eq!(unravel(&["run", &run]).exits(0).out, stepped);
    assert_eq!(piped(run.as_bytes(), &["run", "-"]).exits(0).out, stepped);
    assert_eq!(link(&[&run]), run);
    unravel(&["compare", &link(&["a | b"]), "a.b + b.a", "--by", "hp"]).exits(1).prints("a link");
}

#[test]
fn options_travel_with_the_model() {
    let committed = link(&["A = a.b; B = c;", "-p", "A", "--irreversible", "a"]);
    unravel(&["run", &committed, "--do", "a; undo a"]).refuses("irreversible");
    unravel(&["run", &link(&["A = a.b; B = c;"]), "-p", "B", "--do", "c"]).exits(0);
}

#[test]
fn an_answer_comes_back_as_a_link_and_is_marked() {
    let lesson = "tests/formats/v2.lesson";
    let exercise = link(&[lesson]);
    for lesson in [lesson, &exercise] {
        unravel(&["learn", lesson, "--check", ANSWER]).exits(0);
    }
    let short = link(&["Cafe = coin.(tea + coffee) | read;", "--do", "coin", "--lesson", lesson]);
    unravel(&["learn", lesson, "--check", &short]).exits(1).prints("the next task is");
    let sheet = unravel(&["learn", lesson, "--check", ANSWER, &short[..99], &exercise]).exits(2);
    sheet.prints("v1.link").prints("link is damaged").prints("contains no steps");
    let mail = format!("My answer is {}.\nThanks", include_str!("../formats/v1.link").trim());
    piped(mail.as_bytes(), &["learn", lesson, "--check", "-"]).exits(0);
    unravel(&["run", &exercise]).refuses("no model and no steps");
}

#[test]
fn no_link_is_written_that_would_not_open() {
    unravel(&["link"]).refuses("name a model");
    unravel(&["link", "a.("]).refuses("expected a process");
    unravel(&["link", "a", "--do", "b"]).refuses("step 1");
    unravel(&["link", "A = a; B = b;", "--do", "a"]).refuses("choose one with -p");
    unravel(&["link", "x", "--do", "x", "--lesson", "step"]).refuses("a different model");
    unravel(&["link", "x", "--lesson", "step"]).refuses("a lesson has its own model");
    unravel(&["link", "a", "--page", "example.org"]).refuses("https://");
    unravel(&["learn", &link(&["a"]), "--check", ANSWER]).refuses("contains no lesson");
}

#[test]
fn every_released_link_opens() {
    unravel(&["run", ANSWER]).exits(0).prints("tea[");
    unravel(&["run", "tests/formats/v1-work.link", "--do", "a; b; a"]).exits(0);
    assert_eq!(link(&["tests/formats/v1-course.link"]), link(&["--lesson", "deadlock"]));
}

#[test]
fn check_answers_the_questions_in_a_link() {
    let asking = link(&["unravel run 4\nmodel a.b\nquestion <b>tt\nsteps\nend 0"]);
    unravel(&["check", &asking]).exits(1).prints("no  <b>tt");
}
