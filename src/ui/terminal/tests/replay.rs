//! A replay, forward and back, with its captions.

use super::User;
use crate::net::Reversal;
use crate::testing::setup;
use crate::work::setup::Setup;

impl User {
    fn writes_caption(&mut self, text: &str) -> &mut Self {
        self.presses("\"").pastes(text).presses("Enter")
    }

    /// The screen without the status, which tells what the last key did.
    fn panes(&mut self) -> String {
        Vec::from_iter(self.text().lines().take(21)).join("\n")
    }
}

#[test]
fn going_back_shows_each_screen_again_over_every_kind_of_step() {
    let reversal = Reversal { irreversible: ["pay".to_owned()].into(), ..Reversal::default() };
    let mut user = User::with(Setup { reversal, ..setup("a.b.c | pay") });
    // a, b, c, an undo, a rollback of a, a redo, pay, a reset and a redo.
    user.presses("1 1 1 u End b r 2 0 r P").sees("step 0 of 9");
    let mut screens = vec![user.panes()];
    for _ in 0..9 {
        screens.push(user.presses("n").panes());
    }
    user.presses("n").sees("no more steps").sees("step 9 of 9");
    while let Some(screen) = screens.pop() {
        assert_eq!(user.panes(), screen);
        user.presses("N");
    }
    user.sees("this is the start").sees("step 0 of 9");
}

#[test]
fn going_back_starts_a_replay_and_returns_to_one_that_was_left() {
    let mut user = User::opens("a.b.c | d");
    user.presses("1 1 1 N").sees("step 2 of 3").sees("a[1].b[2].c.0").presses("N");
    user.presses("2").sees("left the replay").sees("d[2]");
    user.presses("N").sees("step 1 of 3").sees("| d.0").presses("n").sees("b[2]");
    // The step that was tried is not shown again, but it is kept.
    user.presses("n n").sees("no more steps").presses("P").sees("step 0 of 3");
    user.presses("g").sees("branch after c");
    assert_eq!(user.app.simulation().unwrap().session.operations().len(), 6);
    // A step after the last one makes the run longer.
    User::opens("a.b").presses("1 P n 1").sees("2 done").presses("N").sees("step 1 of 2");
}

#[test]
fn a_caption_is_written_shown_at_its_step_changed_and_removed() {
    let mut user = User::opens("a.b.c");
    user.writes_caption("\"Nothing\" is done; yet.").sees("┃ \"Nothing\" is done; yet.");
    user.presses("1").sees_no("┃").presses("1").writes_caption("Two are done.").presses("1 P");
    let top = |user: &mut User| user.text().lines().position(|line| line.contains("Process"));
    let first = top(user.sees("is done; yet."));
    assert_eq!(top(user.presses("n").sees_no("┃")), first);
    user.presses("Space").waits().sees("step 2 of 3").sees("Two are done.");
    user.writes_caption("Half way.").sees_no("Two").presses("N n").sees("Half way.");
    user.presses("\" ^h Enter").sees_no("Half way.");
    user.presses("q").sees("captions");
}

#[test]
fn a_long_caption_leaves_room_for_the_panes() {
    let mut user = User::opens("a");
    user.writes_caption(&"many words ".repeat(200)).sees("…").sees("Marking");
    assert_eq!(user.text().matches('┃').count(), 6);
}

#[test]
fn captions_are_kept_in_a_saved_run_and_after_an_edit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("demo.run");
    let mut user = User::opens("a.b | c");
    user.presses("1").writes_caption("end 1").presses("2").writes_caption("| After c.");
    user.presses("1 N s").pastes(path.display()).presses("Enter");

    let mut user = User::new();
    user.presses("f").pastes(path.display()).presses("Enter P n").sees("┃ end 1");
    user.presses("n").sees("┃ | After c.");
    user.presses("e ^a").pastes("x | a.b | c").presses("^s").sees("step 2 of 3");
    user.presses("N").sees("┃ end 1");
    user.presses("e ^a").pastes("a.b").presses("^s").sees("Check your").sees("step 0 of");
    user.presses("n").sees("┃ end 1 | After c.");
}
