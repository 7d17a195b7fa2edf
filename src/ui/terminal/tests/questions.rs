use super::User;
use crate::base::source::Source;
use crate::work::store::Link;

impl User {
    fn asks(&mut self, question: &str) -> &mut Self {
        self.presses("a").pastes(question).presses("Enter").gets_answers()
    }
}

#[test]
fn a_verdict_follows_the_steps_and_the_undos() {
    let mut user = User::opens("a.b + c");
    user.asks("possibly <b>tt")
        .sees("yes     possibly <b>tt")
        .sees("Witness: after `a`, the formula `<b>tt` is true");
    user.presses("2").sees("…       possibly").gets_answers().sees("no      possibly");
    user.presses("u").gets_answers().sees("yes     possibly");
    user.asks("<undo a>tt").sees("no      <undo a>tt");
    user.presses("1").gets_answers().sees("yes     <undo a>tt");
}

#[test]
fn enter_walks_the_evidence() {
    let mut user = User::opens("philosophers");
    user.presses("BackTab").gets_answers();
    insta::assert_snapshot!(user.text());
    user.presses("Enter").sees("Took 3 steps. In this state, the process is in a deadlock.");
    assert!(user.run().standstill().is_some());
    user.gets_answers().presses("Enter").sees("no steps to take");
}

#[test]
fn a_counterexample_is_walked_to_its_last_step_and_keeps_its_verdict() {
    let mut user = User::opens("a.b.bad.c");
    user.asks("always [bad]ff").presses("Enter").sees("bad[3]").sees("The last step, bad, decides");
    user.gets_answers().sees("no      always [bad]ff").sees("before these steps");
    user.sees("In the current state").presses("1").gets_answers();
    user.sees("yes     always [bad]ff").sees("in this state").sees_no("before these steps");

    // Opening another process keeps the same question selected.
    let mut user = User::opens("A = a.A; B = b.bad; check A: tt; check B: always [bad]ff; A");
    user.presses("BackTab Down").gets_answers().presses("Enter").gets_answers();
    user.sees("bad[2]").sees("no      B: always [bad]ff").sees("before these steps");
}

#[test]
fn a_loop_is_walked_to_and_then_round() {
    let mut user = User::opens("A = a.B + stop; B = b.c.B; A");
    user.asks("eventually [-]ff").presses("Enter").sees("1 done");
    user.gets_answers().presses("Enter").sees("3 done").sees("repeat `b; c` for ever");
}

#[test]
fn keys_work_while_an_answer_is_owed_and_a_late_one_is_dropped() {
    let mut user = User::opens("a.b");
    user.presses("a").pastes("<a>tt").presses("Enter");
    let late = user.app.job().unwrap();
    user.sees("Searching for the answer")
        .presses("Enter")
        .sees("not ready yet")
        .presses("1")
        .sees("1 done");
    late.run(|_, _| {});
    user.sees("Searching for the answer").gets_answers().sees("no      <a>tt");
    assert_eq!(user.app.awaited(), 0);
}

#[test]
fn a_question_too_large_for_a_glance_is_still_answered() {
    let mut user = User::opens(&Vec::from_iter((0..12).map(|i| format!("a{i}"))).join(" | "));
    user.asks("always not deadlock").sees("yes     always not deadlock");
}

#[test]
fn a_faulty_question_comes_back_to_be_mended() {
    let mut user = User::opens("a.b");
    user.asks("<a tt").sees("▸ <a tt").sees("Enter go");
    user.presses("Home Right Right > Enter").gets_answers().sees("yes     <a> tt");
    user.asks("<cofee>tt").sees("Note: ");
}

#[test]
fn typed_questions_outlive_an_edit_and_only_they_are_removed() {
    let mut user = User::opens("A = a.A; check A: <a>tt;");
    user.asks("<b>tt").sees("no      <b>tt");
    user.presses("e ^a").pastes("A = b.A; check A: <a>tt;").presses("^s").gets_answers();
    user.sees("no      A: <a>tt").sees("yes     <b>tt");
    user.presses("D").sees("Removed `<b>tt`").presses("D").sees("is part of the model");
}

#[test]
fn evidence_about_another_process_opens_it() {
    let mut user = User::opens("A = a.B; B = b.c.A; check B: possibly <c>tt; A");
    user.asks("<c>tt")
        .presses("Home")
        .sees("at the start")
        .sees("Press Enter to open B and take 2 steps");
    user.presses("Enter")
        .gets_answers()
        .sees("· B · 2 done")
        .presses("u")
        .gets_answers()
        .sees("yes     <c>tt");
}

#[test]
fn a_comparison_is_played_and_left_again() {
    let mut user = User::opens("a.(b + c)");
    user.asks("compare a.(b + c), a.b + a.c by sim").sees("no      a.(b + c), a.b + a.c by sim");
    user.presses("Enter").sees("the game of").presses("Esc").sees("by sim");
    user.asks("compare a, a by trace").presses("Enter").sees("there is no game for trace");
}

#[test]
fn the_transitions_can_be_chosen_here_too() {
    let mut user = User::opens("a | b");
    user.presses("BackTab").sees("Press a to ask a question");
    user.presses("Right Down Enter").sees("b[1]");
}

#[test]
fn typed_questions_are_saved_with_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("asked.run");
    let mut user = User::opens("a.b; check: <a>tt;");
    user.asks("<undo a>tt").presses("1 s").pastes(path.display()).presses("Enter").sees("Wrote");
    for user in [&mut User::new(), &mut user] {
        user.presses("f").pastes(path.display()).presses("Enter a Esc").gets_answers();
        user.sees("no      <a>tt").sees("yes     <undo a>tt");
        assert_eq!(user.app.link().unwrap().questions, ["<undo a>tt"]);
    }
}

#[test]
fn the_questions_of_a_link_wait_for_the_choice_of_a_process() {
    let file = Some(Source::new("two", "A = a; B = b"));
    let link =
        Link { file, questions: vec!["<b>tt".to_owned(), "<b".to_owned()], ..Link::default() };
    let mut user = User::new();
    user.pastes(link.fragment().unwrap())
        .sees("Which process?")
        .presses("2 BackTab")
        .gets_answers();
    user.sees("yes     <b>tt").sees("error   <b");
}
