//! Values on the screen.

use super::User;
use crate::testing::setup;

fn opening(model: &str) -> User {
    User::with(setup(model))
}

#[test]
fn an_open_input_is_one_row_that_asks_for_its_value() {
    let mut user = opening("get(x:1..1000000).'put(x * 2)");
    user.sees("1 → get(x:1..1000000)").sees_no("2 →");
    user.presses("Enter").sees("Which value does").presses("Esc").sees("0 done");
    user.presses("1 0 Enter").sees("cannot receive `0`").sees("0 done");
    user.presses("Home 2 End 1 Enter").sees("1 → 'put(402)").sees("2 ← get(201) [1]");
    user.presses("u").sees("1 → get(x:1..1000000)").presses("r").sees("1 → 'put(402)");
}

#[test]
fn a_rollback_puts_the_variable_back() {
    let mut user = opening(crate::read::examples::Example::named("lost-update").unwrap().text);
    user.presses("1 1").sees("τ(write(1))").sees("Var    Var(1)");
    user.presses("Down Down Down b").sees("0 done").sees("Var    Var(0)");
}

#[test]
fn an_error_in_a_value_keeps_the_run_and_every_view() {
    let mut user = opening("A(n) = a.'b(6 / n).A(n - 1); A(1)");
    user.presses("1 1 1").sees("division by zero in `6 / 0`, at test:1:15").sees("2 done");
    for _ in 0..5 {
        user.presses("Tab").sees_no("cannot be drawn");
    }
    user.presses("Tab u u d").ticks();
    user.sees("These steps lead there");
}

#[test]
fn each_picture_has_the_values_of_an_open_input() {
    let mut user = opening("get(x:0..1).'put(x)");
    user.presses("Tab").sees("get(0)").sees("get(1)").sees_no("too many arcs");
    user.presses("Tab Tab").sees("r-act").presses("Tab").sees("'put(0).0").sees("'put(1).0");
}

#[test]
fn a_search_for_an_action_selects_the_value_that_was_asked_for() {
    for (wanted, selected) in [
        ("p u t ( 2 )", "Enter fires put(2)"),
        ("g e t ( 1 )", "Enter asks for the value that get(x:0..1)"),
    ] {
        let mut user = opening("a.(put(1) + put(2) + get(x:0..1))");
        user.presses("/").presses(wanted).presses("Enter").ticks();
        user.sees("Took 1 step").presses("Esc").sees(selected);
    }
}
