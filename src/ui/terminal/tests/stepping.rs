use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use insta::assert_snapshot;
use ratatui::style::{Color, Modifier};

use super::User;
use crate::net::{KeyPlaces, Reversal};
use crate::syntax::term::Notation;
use crate::testing::{open, setup, tokens};
use crate::ui::app::Colour;
use crate::work::setup::Setup;

#[test]
fn the_four_panes() {
    assert_snapshot!(User::opens("handshake").presses("3 1 Down").text());
}

#[test]
fn a_deadlock_says_who_waits() {
    assert_snapshot!(User::opens("philosophers").presses("d").waits().text());
}

#[test]
fn a_real_model_speaks_of_components() {
    assert_snapshot!(User::opens("hyman").presses("1 2 1 1 2 Down Down").text());
}

#[test]
fn a_key_switches_to_exact_names_and_back() {
    let mut user = User::opens("mutex");
    user.presses("1").sees("FlagL  downL.FlagL").sees_no("⟨");
    user.presses("v").sees("⟨m₂,'upL,0⟩").presses("v").sees_no("⟨");
    User::opens("a.b | 'a").presses("v").sees("#2 to #1").sees_no("‖").presses("v").sees("‖");
}

#[test]
fn names_are_exact_for_as_long_as_they_fit() {
    let mut user = User::opens("A = a.A; A");
    user.presses(&"1 ".repeat(9)).sees("^a.^a.").presses("1 1").sees_no("^a.").sees("a[11] a[10]");
}

#[test]
fn blocked_actions_are_one_row_until_the_selection_enters_them() {
    let mut user = User::opens("mutex");
    user.presses("1 1 1 1").sees("✗ 3 more").sees_no("✗ τ(upL)");
    user.clicks("✗ 3 more").sees("✗ τ(upL) [1]").presses("Down Down b").sees("0 done");
}

#[test]
fn the_list_of_examples() {
    assert_snapshot!(User::new().text());
}

#[test]
fn the_help() {
    assert_snapshot!(User::opens("a").presses("?").text());
}

#[test]
fn tab_turns_the_help_to_the_signs_and_the_glossary() {
    let mut user = User::opens("a");
    user.presses("? Tab").sees("Signs on the screen").sees("Tab glossary");
    assert_snapshot!(user.presses("Tab").text());
    user.presses("End").sees("The standard file format for Petri nets.");
    user.presses("Left").sees("Signs on the screen");
    user.presses("Right Right").sees("[keyboard]");
}

#[test]
fn a_step_that_did_not_happen_leaves_no_history() {
    // The second Enter undoes x, and the third does it again.
    let mut user = User::opens("x");
    user.presses("Enter Enter Enter u").sees("0 done");
    assert_eq!(tokens(user.run()), tokens(&open("x")));
    user.presses("u").sees("Nothing to undo").presses("5").sees("No transition has the number 5");
}

#[test]
fn a_key_and_its_release_are_one_step() {
    let mut user = User::opens("a.b");
    for kind in [KeyEventKind::Press, KeyEventKind::Release] {
        user.sends(Event::Key(KeyEvent::new_with_kind(KeyCode::Enter, KeyModifiers::NONE, kind)));
    }
    user.sees("1 done");
}

#[test]
fn any_size_keeps_the_run() {
    let mut user = User::opens("handshake");
    user.presses("3 ?");
    for size in [(94, 21), (40, 10), (1, 1), (0, 0), (80, 24)] {
        user.size = size;
        user.frame();
    }
    user.presses("Esc").sees("a[1].b.0 | 'a[1].c.0");
}

#[test]
fn rollback_shows_what_will_go_and_redo_brings_it_back() {
    let mut user = User::opens("a.b.c | d");
    user.presses("1 2 1 1 End").sees("b to roll back 3 actions: a [1], b [3] and c [4]");
    user.presses("Enter").sees("Cannot undo a [1]: undo b [3] first");
    user.presses("b").sees("a.b.c.0 | d[2].0").presses("r").sees("a[1].b[3].c[4].0 | d[2].0");
}

#[test]
fn why_not_lists_what_cannot_fire() {
    User::opens("((tea + coffee) | x)\\x")
        .presses("1 w")
        .sees("no partner")
        .sees("coffee  [1] was chosen");
}

#[test]
fn autoplay_runs_to_the_end_and_pauses() {
    let mut user = User::opens("a.b.c");
    user.presses("Space").sees("playing").presses("Space").sees_no("playing").sees("1 done");
    user.presses("Space").waits().sees("Terminated").sees("3 done").presses("0").sees("0 done");
}

#[test]
fn a_click_selects_and_a_second_one_fires() {
    let mut user = User::opens("a | b");
    user.clicks("→ b").sees("▸2").sees("0 done").clicks("→ b").sees("b[1]");
    user.clicks("Causes").sees("[Causes]").clicks("u undo").sees("0 done");
    user.clicks("Net").clicks("→a ]").clicks("→a ]").sees("1 done");
}

#[test]
fn a_file_with_several_processes_asks_which() {
    User::opens("A = a.A; B = b.B").sees("Which process?").presses("Down Enter").sees("B = b.B");
}

#[test]
fn what_is_committed_and_what_never_happened_show() {
    let with = |text, reversal| User::with(Setup { reversal, ..setup(text) });
    let mut user =
        with("a.pay", Reversal { irreversible: ["pay".to_owned()].into(), ..Reversal::default() });
    user.presses("1")
        .sees("irreversible")
        .presses("1")
        .sees("■ pay [2]")
        .sees("[2] is irreversible");
    let mut user =
        with("a | 'a", Reversal { key_places: KeyPlaces::Dropped, ..Reversal::default() });
    user.presses("1 1").sees("no keys").sees("never happened!");
}

#[test]
fn without_colour_the_selection_still_shows_and_ascii_is_ascii() {
    let mut user = User::opens("philosophers");
    (user.app.settings.look.colour, user.app.settings.look.notation) =
        (Colour::Off, Notation::Ascii);
    user.presses("1 1 1");
    for key in ["Tab", "Tab", "Tab", "Tab", "Tab", "?", "e", "Esc", "L", "Enter"] {
        let (text, frame) = (user.presses(key).text(), user.frame());
        assert!(text.is_ascii() && text.matches('?').count() <= 1, "{text}");
        assert!(
            frame.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
        );
        assert!(
            key != "Tab"
                || frame.content.iter().any(|cell| cell.modifier.contains(Modifier::REVERSED))
        );
    }
}

#[test]
fn a_step_past_a_limit_is_a_message_and_the_run_is_kept() {
    let doubling = String::from_iter((0..20).map(|i| format!("A{i} = A{0} | A{0};", i + 1)));
    let mut user = User::opens(&format!("{doubling} A20 = x; a.b.A0"));
    user.presses("1 1")
        .sees("limit of 100,000")
        .sees("1 done")
        .presses("Tab Tab Tab Tab u")
        .sees("0 done");
}

#[test]
fn actions_are_made_irreversible_and_reversible_again() {
    let mut user = User::opens("a.pay | b");
    user.presses("1 1 I").pastes("pay").presses("Enter").sees("Made pay irreversible");
    user.sees("2 done").sees("■ pay");
    user.presses("I").pastes("py").presses("Enter").sees("cannot make").sees("■ pay");
    user.presses("I ^u Enter").sees("Made no action irreversible").sees("← pay");
}
