use super::User;
use crate::lesson::{COURSE, Lesson};

/// For each lesson: keys that solve it, and keys that a student might try in vain.
const ANSWERS: [(&str, &str, &str); 11] = [
    ("step", "Enter Enter u u", "Enter u"),
    ("choice", "1 u 2 1", "2 1"),
    ("together", "3 2 u u", "1 2 2 u u u"),
    ("concurrent", "1 1 Down Enter", "1 1 u"),
    ("causes", "1 3 4", "u u u u 2"),
    ("either", "1 1 u u 2 1", "1 1 u u 1 1"),
    ("keys", "1 1 3", "3 u"),
    ("recursion", "1 1 1 1 1 u u u u", "1 1 1 u u"),
    ("deadlock", "1 2 1 1 Down Down b 1 1", "1 2 1 1 Down Down Down b 1 1"),
    ("interleaving", "1 1 2", "1 1 1"),
    ("absorption", "4 1 2 4", "1 1 1"),
];

fn taking(name: &str) -> User {
    let mut user = User::new();
    user.app.start_lesson(Lesson::built_in(name).unwrap().unwrap()).unwrap();
    user
}

#[test]
fn the_whole_course_is_solved_by_keypresses() {
    assert!(COURSE.iter().map(|lesson| lesson.0).eq(ANSWERS.map(|answer| answer.0)));
    let mut user = User::new();
    user.presses("L Enter");
    for (number, (_, right, _)) in (1..).zip(ANSWERS) {
        user.sees(&format!("Lesson {number} of 11"))
            .presses("c")
            .sees("not solved yet")
            .presses("i")
            .sees("Hint:");
        user.presses(right).sees("Solved").presses("c");
    }
}

#[test]
fn a_wrong_answer_is_not_accepted() {
    for (name, _, wrong) in ANSWERS {
        taking(name).presses(wrong).sees_no("Solved");
    }
}

#[test]
fn a_forbidden_step_needs_a_fresh_start() {
    taking("causes")
        .presses("u u")
        .sees("That undid d")
        .presses("0")
        .sees("4 done")
        .presses("1 3 4")
        .sees("Solved");
}

#[test]
fn a_lesson_on_the_screen() {
    insta::assert_snapshot!(taking("together").presses("3 i").text());
}
