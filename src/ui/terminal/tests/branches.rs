//! Going back, trying another way, and returning.

use insta::assert_snapshot;

use super::User;
use crate::net::Reversal;
use crate::testing::{setup, tokens};
use crate::work::setup::Setup;

#[test]
fn a_lecturer_finds_how_hyman_fails_tries_another_way_and_returns() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lecture.run");
    let mut user = User::opens("hyman");
    user.presses("/").pastes("clash").presses("Enter").waits().sees("Took 9 steps");
    user.sees("Ann    'outA")
        .sees("Bob    'outB")
        .presses("m")
        .pastes("both inside")
        .presses("Enter");
    let both_inside = tokens(user.run());

    // Ann read the turn as hers, when Bob was already on his way to take it.
    user.presses("Tab Tab")
        .clicks("[5] τ(isA)")
        .sees("b to roll back 5 actions")
        .presses("b")
        .sees("4 done");
    user.presses("Tab Tab Tab").clicks("τ(setB)").presses("Enter").sees("Turn   TurnB");
    user.presses("1").sees("Ann    freeB.");
    let ann_waits = tokens(user.run());

    assert_snapshot!(user.presses("g").text());
    user.presses("Enter")
        .sees("Went there in 7 steps: undid τ(isB) [6] and τ(setB) [5], then fired τ(isA)");
    assert_eq!(tokens(user.run()), both_inside);

    user.presses("s").pastes(path.display()).presses("Enter").sees("Wrote");
    let mut later = User::new();
    later
        .presses("f")
        .pastes(path.display())
        .presses("Enter g")
        .sees("both inside")
        .sees("branch after τ(isB)");
    assert_eq!(tokens(later.presses("2").run()), ann_waits);
    assert_eq!(tokens(later.presses("g 1").run()), both_inside);
}

#[test]
fn there_is_nowhere_to_go_at_first_nor_back_past_a_commitment() {
    let reversal = Reversal { irreversible: ["pay".to_owned()].into(), ..Reversal::default() };
    let mut user = User::with(Setup { reversal, ..setup("a + pay") });
    user.presses("g").sees("no other state to go to yet");
    user.presses("1 u 2 g")
        .sees("a step cannot be undone:")
        .sees("pay [1] is irreversible")
        .presses("Enter")
        .sees("Cannot go there")
        .sees("pay[1]");
    user.presses("0 g Down Enter").sees("a[1]");
}

#[test]
fn marks_outlive_a_playback_and_an_edit_that_changes_no_step() {
    let mut user = User::opens("a.b + c");
    user.presses("1 1 m Enter P 2 g").sees("mark 1").presses("1").sees("a[1].b[2]");
    user.presses("e End").pastes(" ").presses("^s u g 1").sees("Went there in 1 step: fired b.");
}

#[test]
fn an_edit_keeps_the_marks_and_branches_that_still_apply_and_names_the_others() {
    let mut user = User::opens("a.b.c | d.e");
    user.presses("1 m Enter 2 e End . f ^s").sees("replayed 2 of 2").sees_no("earlier run");
    user.presses("g").sees("mark 1").presses("1").sees("a[1].b.c.0 | d.e.f.0");
    user.presses("1 m Enter u e ^a").pastes("a.x | d.e").presses("^s");
    user.sees("The new model cannot reach the mark")
        .sees("`mark 2`. Press o to find the earlier run");
    user.presses("g").sees("mark 1").sees("branch after d").sees_no("mark 2");
}

#[test]
fn a_playback_lists_its_marks_and_branches_and_moves_between_them() {
    let mut user = User::opens("a.b.d + c");
    user.presses("1 m Enter 1 m Enter 1 u u u 2 P g").sees("mark 1").sees("branch after d");
    user.sees("2 steps ahead in the replay").presses("Enter").sees("step 2 of 7").sees("b[2].d.0");
    user.presses("g Down")
        .sees("1 step back")
        .presses("Enter n n")
        .sees("step 3 of 7")
        .sees("d[3]");
}
