use super::User;
use super::views::game;
use crate::analysis::compare::Role;
use crate::read::examples::Example;
use crate::syntax::logic::Relation;

const TWO_OPENERS: &str = "(new x)('a(x) | 'b(x) | x)";

#[test]
fn a_link_appears_with_a_step_and_goes_with_its_undo() {
    let mut user = User::opens(Example::named("printer").unwrap().text);
    let picture =
        |screen: String| Vec::from_iter(screen.lines().skip(1).take(19).map(str::to_owned));
    let before = user.presses("Tab").text();
    insta::assert_snapshot!(format!("{before}\n{}", user.presses("1").text()));
    assert_eq!(picture(user.presses("u").text()), picture(before));
}

#[test]
fn only_a_model_that_passes_channels_has_their_view_and_their_signs() {
    User::opens("a.b | 'a").sees_no("Channels").presses("? Tab").sees_no("private channel");
    User::opens(TWO_OPENERS).sees("Channels").presses("? Tab").sees("x is a private channel");
}

#[test]
fn the_opener_shows_in_the_list_the_net_and_the_causes() {
    let mut user = User::opens(TWO_OPENERS);
    user.presses("w").sees("x is private, and not opened yet. 'a(x) can open it");
    user.presses("1 1").sees("after 'a(x) [1]").sees("after 'b(x) [2]").presses("2");
    user.size = (120, 40);
    insta::assert_snapshot!(user.presses("R").text());
    user.presses("Tab").sees("[3] x after [2]");
}

#[test]
fn the_game_says_what_it_calls_each_channel() {
    let mut user = game("(new x)'a(x).'x", "(new z)'a(z).z", Relation::Strong, Role::Attacker);
    user.presses("1").sees("Left, where c1 is x").sees("Right, where c1 is z");
}
