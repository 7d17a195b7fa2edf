//! Commits and transactions on the screen.

use super::User;

/// Ann has the seat, and Bob has the room.
fn at_the_dead_end() -> User {
    let mut user = User::opens("travellers");
    user.presses("1 2");
    user
}

#[test]
fn a_deadlock_is_only_a_dead_end_while_the_process_backtracks() {
    let mut user = at_the_dead_end();
    user.sees("Deadlock").presses("T").sees("Press B first");
    user.presses("B").sees("backtracking").sees("2 done").sees_no("Deadlock");
    insta::assert_snapshot!(user.text());
    user.presses("B").sees("Deadlock").sees("2 done");
}

#[test]
fn a_transaction_undoes_what_is_in_its_way_and_makes_its_causes_final() {
    let mut user = at_the_dead_end();
    insta::assert_snapshot!(user.presses("B T").text());
    user.presses("Enter").sees("annTravels and its causes are now final").sees("3 done");
    insta::assert_snapshot!(user.text());
    user.presses("Tab Tab").sees("[1] ■τ(seat)").presses("BackTab BackTab");
    user.presses("u").sees("it is a commit").presses("T").sees("No transaction is possible");
}

#[test]
fn autoplay_backtracks_out_of_a_dead_end_and_stops_after_the_last_commit() {
    let mut user = at_the_dead_end();
    user.presses("B Space").waits().sees("Travels").sees("■");
    let mut user = User::opens("backtracking tau.tau");
    user.presses("Space").waits().sees("No transaction is possible");
}

#[test]
fn the_search_for_a_deadlock_follows_transactions() {
    User::opens("philosophers").presses("d").waits().sees("eadlock").sees("3 done");
    User::opens("philosophers").presses("B d").waits().sees("0 done").sees("No deadlock");
}

#[test]
fn what_the_model_says_cannot_be_switched_off() {
    let mut user = User::opens("irreversible a; backtracking a.b");
    user.presses("B").sees("The model itself says `backtracking`");
    user.presses("I , b Enter").presses("I ^u Enter").sees("`a` stays irreversible");
}

#[test]
fn two_commits_with_one_label_say_who_takes_part() {
    let mut user = User::opens("A = go.x; B = go.y; backtracking A | B | stop");
    user.presses("T").sees("1 go A").sees("2 go B").sees("3 stop  ");
}
