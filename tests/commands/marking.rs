//! `learn --new`, and the marking of many answers.

use std::fs;

use serde_json::json;

use crate::{items, unravel};

const CAFE: &str = "Cafe = coin.(tea + coffee) | read";

#[test]
fn a_new_lesson_runs_and_a_folder_of_answers_is_marked_in_one_call() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    unravel(&["learn", "--new", &path("week.lesson")]).exits(0);
    unravel(&["learn", "--new", &path("week.lesson")]).refuses("exists");
    fs::create_dir(path("in")).unwrap();
    for (name, steps) in
        [("in/a.run", "coin; coffee; read; undo coffee; tea"), ("in/c.run", "coin; coffee; read")]
    {
        unravel(&["run", CAFE, "--do", steps, "--save", &path(name)]).exits(0);
    }
    let (lesson, good, half) = (path("week.lesson"), path("in/a.run"), path("in/c.run"));
    for lesson in [lesson.as_str(), "tests/formats/v2.lesson"] {
        assert_eq!(unravel(&["learn", lesson, "--check", &good, &good]).exits(0).err, "");
        unravel(&["learn", "--check", &half, lesson]).exits(1).prints("Not solved: 1 of 2 tasks");
    }
    unravel(&["learn", &lesson, "--check", &path("in")])
        .exits(1)
        .prints("c.run  not solved  1/2    the next task is");

    fs::write(path("in/b.run"), &fs::read(&good).unwrap()[..60]).unwrap();
    let sheet = unravel(&["learn", &lesson, "--check", &path("in"), &path("none.run"), "--json"])
        .exits(2)
        .json();
    let marks = Vec::from_iter(
        items(&sheet["results"]).iter().map(|grade| json!([grade["solved"], grade["met"]])),
    );
    assert_eq!(json!(marks), json!([[true, 2], [null, 0], [false, 1], [null, 0]]));
    unravel(&["learn", &lesson, "--check", &good, &half, "-o", &half]).refuses("-o would replace");
}

/// The answers in `tests/formats/answers` were saved by the first release, which gave them these
/// marks.
#[test]
fn answers_to_the_first_course_are_marked_as_they_were_by_name_and_by_number() {
    for (number, name, met, tasks) in [
        ("1", "step", 2, 2),
        ("2", "choice", 1, 2),
        ("3", "together", 3, 3),
        ("4", "concurrent", 2, 2),
        ("5", "causes", 0, 1),
        ("6", "either", 2, 2),
        ("7", "keys", 2, 2),
        ("8", "recursion", 1, 2),
        ("9", "deadlock", 3, 3),
    ] {
        for lesson in [number, name] {
            let mark = unravel(&[
                "learn",
                lesson,
                "--check",
                &format!("tests/formats/answers/{name}.run"),
                "--json",
            ])
            .json();
            assert_eq!(
                json!([mark["solved"], mark["met"], mark["tasks"]]),
                json!([met == tasks, met, tasks]),
                "{name}"
            );
        }
    }
}
