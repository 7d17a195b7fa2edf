use insta::assert_snapshot;
use proptest::prelude::*;

use super::User;
use crate::analysis::compare::{Role, new_game};
use crate::base::search::Bounds;
use crate::net::Direction;
use crate::syntax::logic::{Relation, Symmetry};
use crate::testing::{model, open, seeded};

#[test]
fn the_net() {
    assert_snapshot!(User::opens("handshake").presses("Tab 3").text());
}

#[test]
fn the_net_of_a_real_model() {
    assert_snapshot!(User::opens("hyman").presses("1 2 1 1 Tab Down").text());
}

#[test]
fn a_net_as_its_author_drew_it() {
    assert_snapshot!(User::opens("letters").presses("1 1 Tab Down").text());
}

#[test]
fn the_panes_of_such_a_net() {
    assert_snapshot!(User::opens("turnstile").presses("1 1 1 1").text());
}

#[test]
fn the_causes() {
    assert_snapshot!(
        User::opens("a.(b | c.e) | 'a | d").presses("3 1 1 2 Tab Tab Down Down Down").text()
    );
}

#[test]
fn the_rule() {
    assert_snapshot!(User::opens("(a.(b | c) | 'a | d)\\a").presses("Tab Tab Tab").text());
}

#[test]
fn the_rule_backward() {
    assert_snapshot!(User::opens("a.b + c | d").presses("2 Tab Tab Tab Down").text());
}

#[test]
fn the_rule_of_a_real_model() {
    assert_snapshot!(User::opens("hyman").presses("1 2 1 1 Tab Tab Tab Down").text());
}

#[test]
fn the_rule_in_ccsk() {
    assert_snapshot!(User::opens("(a[k].(b + c) | 'b.P)\\b").presses("C").text());
}

#[test]
fn the_states() {
    assert_snapshot!(
        User::opens("A = a.(b.A + c.(d)\\d + e); A").presses("1 BackTab BackTab").text()
    );
}

#[test]
fn the_states_of_a_real_model() {
    assert_snapshot!(User::opens("hyman").presses("1 2 1 BackTab BackTab").text());
}

#[test]
fn the_diamond_holds_still_while_the_marker_walks_it() {
    let mut user = User::opens("a | b");
    let graph = |user: &mut User| {
        let lines = picture(user);
        lines[..lines.len() - 2].concat().replace('◉', "○").replace(['━', '─', '◁'], " ")
    };
    let at_the_start = graph(user.presses("BackTab BackTab").sees("◉ a.0 | b.0").sees_no("◁━"));
    assert_eq!(graph(user.presses("1").sees("◉ b.0").sees("◁━a━▶")), at_the_start);
    assert_eq!(graph(user.presses("1").sees("◉ 0").sees("◁━b━▶")), at_the_start);
    // The a can be undone along the side that was not taken.
    assert_eq!(graph(user.sees("◁ a ▶").presses("2").sees("◉ a.0")), at_the_start);
}

#[test]
fn markings_tell_a_parallel_from_its_interleavings() {
    let ends = |term, keys| User::opens(term).presses(keys).text().matches("○ 0").count();
    assert_eq!([ends("a | b", "BackTab BackTab"), ends("a.b + b.a", "BackTab BackTab")], [1, 1]);
    assert_eq!([ends("a | b", "M"), ends("a.b + b.a", "M")], [1, 2]);
}

#[test]
fn markings_are_told_apart_however_long_the_run_is() {
    let mut user = User::opens("A = a.A; A | b");
    user.presses(&"1 ".repeat(300)).presses("M").sees("Markings, near").sees("◁━a━▶");
    let here = |user: &mut User| {
        user.text()
            .lines()
            .find(|line| line.contains("here  M"))
            .unwrap()
            .split_whitespace()
            .nth(2)
            .unwrap()
            .to_owned()
    };
    let before = here(&mut user);
    assert_ne!(here(user.presses("2")), before);
    assert_eq!(here(user.presses("u")), before);
}

#[test]
fn the_game() {
    assert_snapshot!(
        game("a.(b + c)", "a.b + a.c", Relation::Strong, Role::Attacker).presses("2").text()
    );
}

/// The picture of a view, without the bars around it.
fn picture(user: &mut User) -> Vec<String> {
    user.text().lines().filter(|line| line.starts_with('│')).map(str::to_owned).collect()
}

#[test]
fn the_causes_of_a_real_model() {
    assert_snapshot!(User::opens("hyman").presses("1 2 1 1 2 Tab Tab Down Down Down").text());
}

#[test]
fn the_net_holds_still_and_its_toggles_work() {
    let mut user = User::opens("handshake");
    let lines =
        |user: &mut User| picture(user).concat().replace(|c| !"│─╭╮╰╯┬┴├┤▼".contains(c), " ");
    let before = lines(user.presses("Tab"));
    assert_eq!(lines(user.presses("3 1 1 u")), before);
    user.sees("◇").presses("K").sees_no("◇").sees_no("▲").presses("R").sees("▲");
}

#[test]
fn an_infinite_net_follows_the_marking_and_pans() {
    let mut user = User::opens("philosophers");
    user.presses("Tab 1 1 1 1 1 1 1").sees("close up").sees_no("▶");
    assert!(!picture(&mut user).concat().contains('…'));
    user.presses("v").sees("near the marking").sees("┊").sees("[→");
    user.size = (40, 24);
    let far_right = picture(user.presses(&"Right ".repeat(20)).sees("◀").sees_no("▶"));
    assert_ne!(picture(user.presses(&"Left ".repeat(20)).sees_no("◀").sees("▶")), far_right);
}

#[test]
fn a_search_walks_to_an_action_and_can_be_cancelled() {
    User::opens("philosophers")
        .presses("/")
        .pastes("eat2")
        .presses("Enter")
        .waits()
        .sees("Took 2 steps")
        .sees("▸")
        .presses("Enter")
        .sees("eat2 [3]");
    let stuck = include_str!("../../../../tests/cases/pnml/stuck.pnml");
    User::opens(stuck)
        .presses("d")
        .waits()
        .sees("Took 1 step")
        .sees("no step is possible")
        .sees("paid.");
    let sinks = include_str!("../../../../tests/cases/pnml/sinks.pnml");
    User::opens(sinks).presses("d").waits().sees("with no outgoing");
    User::opens("buffer")
        .presses("d")
        .waits()
        .sees("No deadlock can be reached from here (8 states");
    let mut user = User::opens("A = a.(A | A)");
    user.presses("d").ticks();
    user.sees("Looking for a deadlock").presses("Esc").sees("cancelled").sees("0 done");
    assert_eq!(user.app.pulse(), None);
}

#[test]
fn a_search_for_an_action_that_the_model_lacks_says_so() {
    for (model, action, answer) in [
        ("a.'bad", "bad", "the model has no action `bad`; did you mean `'bad`?"),
        ("a.b", "zebra", "the model has no action `zebra`"),
        ("(coin.tea)[chai/tea]", "tea", "the model has no action `tea`"),
        ("(a | 'a)\\a", "'a", "`'a` is restricted"),
        (include_str!("../../../../tests/cases/pnml/stuck.pnml"), "shop", "did you mean `ship`?"),
        ("(a.bad)\\a | 'a\\a", "bad", "No state that enables `bad` can be reached"),
    ] {
        User::opens(model).presses("/").pastes(action).presses("Enter").waits().sees(answer);
    }
}

pub(super) fn game(left: &str, right: &str, relation: Relation, role: Role) -> User {
    let mut user = User::new();
    user.app.start_game(
        new_game(
            [open(left), open(right)],
            relation,
            Symmetry::Equivalence,
            Some(role),
            Bounds::default(),
        )
        .unwrap(),
    );
    user
}

#[test]
fn the_machine_punishes_a_wrong_answer_and_concedes_to_right_ones() {
    game("a.(b + c)", "a.b + a.c", Relation::Strong, Role::Defender)
        .presses("1")
        .sees("The machine wins");
    game("a.b + a.c", "a.c + a.b", Relation::Fr, Role::Defender)
        .presses("1")
        .sees("The machine wins")
        .presses("u 2 1 1 1 1 1 1")
        .sees_no("The machine wins");
    game("a.tau.b", "a.b", Relation::Weak, Role::Defender).presses("1 1 1 1").sees("You win");
    game("a | b", "a.b + b.a", Relation::Hp, Role::Attacker)
        .presses("1 1")
        .sees("not with the same causes");
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_enabled_step_has_a_derivation(text in model(), steps in 0..8_usize) {
        let mut user = User::opens(&text);
        user.presses(&"n ".repeat(steps)).presses("Tab Tab Tab");
        for step in user.run().enabled().into_iter().take(10) {
let milner = if step.direction == Direction::Forward { "─ act" } else { "no backward rules" };
user.sees("r-act").presses("C").sees("─ act").presses("C").sees(milner).presses("C Down");
        }
    }
}

#[test]
fn a_name_of_emoji_is_cut_to_its_column_in_every_view() {
    let name = format!("<name><text>{}</text></name>", "⚠\u{fe0f}".repeat(12));
    let mut user = User::opens(&format!(
        r#"<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
        <place id="p">{name}<initialMarking><text>2</text></initialMarking></place>
        <transition id="t">{name}</transition><arc id="a" source="p" target="t"/></page></net></pnml>"#
    ));
    user.presses("Enter");
    for _ in 0..6 {
        user.presses("Tab").sees("⚠");
    }
}
