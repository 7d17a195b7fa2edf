use super::User;
use crate::base::source::Source;
use crate::engine::Level;
use crate::syntax::term::Notation;
use crate::ui::app::SIGNS;
use crate::ui::cli::ProgressFile;
use crate::work::lesson::{COURSE, Lesson, Progress};

/// For each lesson: keys that solve it, and keys that a student might try in vain.
const ANSWERS: [(&str, &str, &str); 36] = [
    ("prefix", "Enter Enter Enter u u", "Enter Enter Enter u"),
    ("sum", "Enter 1 Enter 2", "1 2 1 2"),
    ("synchronisation", "1 3 1 u u u 2 2", "1 1 1 1"),
    ("restriction", "1 1 1 u u u 2", "2 u 1 1 1"),
    ("bisimulation", "2 2", "2 1"),
    ("formula", "Enter u u 1", "Enter u u 2"),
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
    ("loop", "1 u u 3", "2 u u 3"),
    ("square", "1 1 2 2 2 1", "1 1 u u 2 1"),
    ("parabolic", "1 2 3 2 3 1 u u 1 1 u u 2 1", "u u 2 1"),
    ("consistency", "1 1 2 1 u u 3 1 u u 4 1", "1 1 2 1 u u 3 1 u u 3 1"),
    ("memory", "1 2 u 1", "1 2 1"),
    ("partners", "1 4 u 3 3", "1 4 2"),
    ("tokens", "1 1 1 2 3", "1 1 1 u u u"),
    ("conflict", "1 u 2", "1 u 1"),
    ("records", "1 1 u u 3", "3 u 1"),
    ("names", "1 3 u u 3", "3 u 3"),
    ("invariant", "Enter u u u u u 1", "Enter u u u u"),
    ("undoing", "1 Down Enter u u 2", "2 1 1"),
    ("swapping", "1 1 1 3", "1 1 1 2"),
    ("history", "u u End b", "u u u"),
    ("update", "1 2 1 1 1 1 1 1 Down Down Down Down Down Down b 1 1 1 1 1 1 1", "1 1 1 1 1 1 1 1"),
    ("backtracking", "1 2 u T End Enter", "1 1 1"),
    ("sending", "1 3 u u", "1 1 1 u u u"),
    ("private", "2 1 1 u u u 1 1 1", "1 1 1"),
    ("opening", "1 1 2 2 u u", "1 1 1 u u u"),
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
    let labels = ('A'..='F').map(String::from).chain((1..).map(|number| format!("{number} of 30")));
    for (label, (_, right, _)) in labels.zip(ANSWERS) {
        user.sees(&format!("Lesson {label}  "))
            .presses("c")
            .sees("not solved yet")
            .presses("i")
            .sees("Hint:");
        user.presses(right).sees("Solved").presses("c");
    }
}

#[test]
fn the_list_has_headings_and_its_digits_are_those_of_the_lessons() {
    insta::assert_snapshot!(User::new().presses("L").text());
    User::new().presses("L 2").sees("Lesson 2 of 30");
    User::new().presses("L End").sees("▸30 Undoing an").presses("Home").sees("Plain CCS");
    User::new().presses("L").clicks("Plain CCS").clicks("Plain CCS").sees("▸ A ");
    User::new().presses("L").clicks("Causes must").sees("▸ 5 ").presses("Enter").sees("Lesson 5");
}

#[test]
fn each_foreseen_mistake_in_plain_ccs_gets_its_advice() {
    for (name, keys, advice) in [
        ("prefix", "1 u", "That went back to the start"),
        ("prefix", "1 1 1 u", "Here the next action is post"),
        ("sum", "1 2", "That chose coffee"),
        ("sum", "1 1 1 1", "That was tea"),
        ("sum", "1 1 u 2", "That is coffee instead of tea"),
        ("synchronisation", "2", "That was the guest's action"),
        ("synchronisation", "1 1", "That was the output alone"),
        ("synchronisation", "1 2", "That was the input alone"),
        ("synchronisation", "1 3 1 u u u 1", "The cook must do nothing"),
        ("restriction", "2", "That was bake"),
        ("restriction", "1 1 1 u u u 1", "After boil the guest gets soup"),
        ("formula", "1", "After this coin, coffee is not possible"),
        ("formula", "1 1", "That was tea"),
        ("formula", "Enter u u 2", "After this coin, coffee is possible"),
    ] {
        taking(name).presses(keys).sees(advice);
    }
}

/// Too long a text would lose its first line, which is the title.
#[test]
fn every_task_fits_the_screen_with_its_hint() {
    for (name, right, wrong) in ANSWERS {
        for keys in [right, wrong] {
            let mut user = taking(name);
            for key in ["Home"].into_iter().chain(keys.split(' ')) {
                // A list has the whole screen, until its row is chosen.
                if !user.presses(key).text().contains("Esc close") {
                    user.presses("i").sees("┃ Lesson ").presses("i");
                }
            }
        }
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

#[test]
fn a_wrong_turn_gets_a_word_until_it_is_taken_back() {
    taking("choice").presses("2").sees("That chose coffee").presses("u").sees_no("That chose");
    taking("loop")
        .presses("2")
        .sees("That fired c, which leads away")
        .presses("u")
        .sees_no("leads away");
    taking("recursion").presses("1 1 u").sees("That undid tock, which this task still needs");
    taking("concurrent").presses("2 1").sees("That was b and then a");
    // In plain CCS, going back is no undo.
    taking("prefix").presses("1 1 u").sees("That went back before seal, which");
    // A step that does no harm gets none.
    taking("tokens").presses("2").sees_no("That ");
    for (name, right, _) in ANSWERS {
        let mut user = taking(name);
        right.split(' ').for_each(|key| _ = user.presses(key).sees_no("┃ That "));
    }
}

/// Every frame on the way through a lesson, with its hints.
fn frames(name: &str, keys: &str) -> Vec<String> {
    let mut user = taking(name);
    ["Home"].into_iter().chain(keys.split(' ')).map(|key| user.presses(key).text()).collect()
}

#[test]
fn no_sign_or_word_comes_before_the_lesson_that_explains_it() {
    let firsts = [
        ("τ", "synchronisation"),
        ("cause", "causes"),
        ("rollback", "deadlock"),
        ("‖", "absorption"),
        ("◉ here", "square"),
        ("▷", "memory"),
        ("⟨", "memory"),
        ("emor", "memory"),
        ("thread", "partners"),
        ("token", "tokens"),
        ("place", "tokens"),
        ("◆", "tokens"),
        ("^a.", "names"),
        ("─ Marking ", "names"),
    ];
    let all =
        ANSWERS.map(|(name, keys, _)| (name, frames(name, keys).concat().replace("because", "")));
    for (word, lesson) in firsts {
        let first = all
            .iter()
            .find(|(_, text)| text.contains(word.trim_start_matches('─')))
            .map(|&(name, _)| name);
        assert_eq!(first, Some(lesson), "{word}");
    }
}

#[test]
fn the_lessons_on_plain_ccs_have_no_word_of_a_later_level() {
    for (name, right, wrong) in &ANSWERS[..6] {
        for keys in [format!("i {right}"), wrong.to_string()] {
            for frame in frames(name, &keys) {
                assert!(Level::Ccs.has_words_of(&frame), "\n{frame}");
            }
        }
        let lesson = Lesson::built_in(name).unwrap().unwrap();
        assert!(Level::Ccs.has_words_of(&lesson.file.text), "{name}");
    }
}

#[test]
fn the_run_of_each_lesson_is_marked_as_solved_at_any_level() {
    for (name, right, _) in ANSWERS {
        let lesson = Lesson::built_in(name).unwrap().unwrap();
        if lesson.game.is_some() {
            continue;
        }
        let mut user = taking(name);
        user.presses(right);
        for _ in 0..4 {
            let saved = user.presses("V").app.link().unwrap().file.unwrap();
            let answer = lesson.load_answer(&saved).unwrap();
            let progress = Progress::of(&lesson, &answer.setup, &answer.opened.run).unwrap();
            assert_eq!(progress, Progress { met: lesson.tasks.len(), broken: None }, "{name}");
        }
    }
}

#[test]
fn the_help_explains_every_sign_on_the_screen() {
    let mut screens = Vec::from_iter(ANSWERS.iter().flat_map(|(name, keys, _)| frames(name, keys)));
    for model in ["handshake", "hyman", "(a | b) + c", "spawn"] {
        let mut user = User::opens(model);
        let keys = "1 1 Tab Tab Tab Down C C Tab M Tab v Tab Tab Tab Tab Tab End".split(' ');
        screens.extend(keys.map(|key| user.presses(key).text()));
    }
    for screen in screens {
        let explained = SIGNS.iter().filter(|sign| sign.is_in(&screen));
        let explained = String::from_iter(
            explained.map(|sign| format!("{}{}", sign.shown(Notation::Unicode), sign.meaning)),
        );
        // Lines, the indices of names and the dots between words are no signs.
        let is_sign = |c: &char| !c.is_ascii() && !"─│╭╮╰╯├┤┬┴┼┃·₀₁₂₃₄₅₆₇₈₉".contains(*c);
        let body = screen.lines().filter(|line| !line.starts_with(" ┃"));
        let unexplained = String::from_iter(
            body.flat_map(str::chars).filter(is_sign).filter(|&c| !explained.contains(c)),
        );
        assert_eq!(unexplained, "", "\n{screen}");
    }
    insta::assert_snapshot!(taking("partners").presses("1 4 ?").text());
}

#[test]
fn progress_outlives_a_sitting_and_the_list_opens_on_the_next_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("unravel").join("progress");
    let sitting = |keys: &str| {
        let mut user = User::new();
        let mut file = ProgressFile::open(Some(path.clone()), &mut user.app);
        file.keep_up(&mut user.presses(keys).app);
        user
    };
    sitting("L 1 1 1 u u").sees("Solved");
    sitting("L").sees("Step and undo ✓").sees("▸ 2 A choice");

    // `unravel learn` opens on the list, before the progress is read.
    let mut listed = User::new();
    ProgressFile::open(Some(path.clone()), &mut listed.presses("L").app);
    listed.sees("Step and undo ✓").sees("▸ 2 A choice");

    std::fs::write(&path, include_str!("../../../../tests/formats/v1.progress")).unwrap();
    sitting("L Enter 3 2 u u").sees("Lesson 3").sees("Solved");
    assert!(
        std::fs::read_to_string(&path)
            .unwrap()
            .ends_with("version\nsolved choice\nsolved step\nsolved together\n")
    );

    // What cannot be read is told of, and kept.
    std::fs::write(&path, b"unravel progress 1\nsol\xffved").unwrap();
    sitting("Down").sees_no("progress");
    sitting("L").sees("Your progress could not be read");
    sitting("L 1 1 1 u u").sees("Solved").sees("saved in a new file");
    assert_eq!(
        std::fs::read(path.with_extension("old1")).unwrap(),
        b"unravel progress 1\nsol\xffved"
    );

    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path.parent().unwrap(), "a file where the folder should be").unwrap();
    sitting("L 1 1 1 u u").sees("Your progress is not saved").presses("c").sees("Lesson 2");
}

fn taking_file(fields: &str) -> User {
    let (mut user, text) = (User::new(), format!("unravel lesson 2\n{fields}"));
    user.app.start_lesson(Lesson::read(&Source::new("own", &text)).unwrap()).unwrap();
    user
}

#[test]
fn a_defender_who_always_answers_wins_an_endless_game() {
    for (model, by) in [
        ("P = a.P; Q = a.a.Q", "fr"),
        ("P = a.(P | b); Q = a.(b | Q)", "hp"),
        ("N(n) = a.N((n + 1) % 500); P = N(0); Q = a.Q", "strong"),
    ] {
        let game = format!("model {model}\nleft P\nright Q\nby {by}\nas defender\ntask Defend.");
        let mut user = taking_file(&game);
        user.sees("answering 12").presses(&"1 ".repeat(12)).sees("You win").sees("Solved");
    }
}

#[test]
fn a_redo_fires_an_action_again() {
    taking("loop").presses("1 u u r").sees("Solved");
    taking("square").presses("1 1 2 2 r").sees_no("Solved").presses("r").sees("Solved");
    taking("consistency").presses("1 1 2 r").sees("The same state.");
    taking("loop").presses("2 u r").sees("That fired c, which leads away");
}

#[test]
fn a_task_that_asks_for_an_undo_needs_that_undo() {
    // Both end where the task does: b and a are undone, b is fired, and then the last step is right.
    taking("square").presses("1 1 u u 2 u").sees_no("Now go forward");
    taking("consistency").presses("1 1 u u 2 1").sees_no("The same state.");
}

#[test]
fn an_answer_to_hand_in_is_kept_until_it_is_saved() {
    let mut user = taking_file("model x.y\ntask Finish.\ngoal finished");
    user.presses("1 1").sees("Solved").presses("L 1 1 L 2 q").sees("in an earlier run");
    user.presses("n o End Up Enter").sees("Solved").sees("x[1].y[2].0");
}

#[test]
fn a_lesson_goes_on_after_a_playback() {
    let mut user = taking("loop");
    user.presses("1 u P").sees("outside the lesson").sees_no("There and back").presses("n n n");
    user.presses("o End Enter").sees("There and back").presses("u r").sees("Solved");
}
