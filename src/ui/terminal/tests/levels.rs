//! Levels on the screen: what each shows, how it is changed, and what carries it.

use super::User;
use crate::engine::Level;
use crate::work::setup::Setup;

impl User {
    fn opens_at(level: Level, model: &str) -> Self {
        let mut user = Self::opens(model);
        user.app.set_level(level);
        user
    }
}

#[test]
fn plain_ccs_has_the_process_and_what_each_transition_leads_to() {
    insta::assert_snapshot!(User::opens_at(Level::Ccs, "vending").presses("Enter").text());
}

#[test]
fn v_goes_through_the_levels_and_keeps_the_run() {
    let mut user = User::opens("a.b | c");
    user.presses("Enter").sees_no("level net").sees("Marking");
    user.presses("V").sees("level ccs").sees("Level ccs: plain CCS").sees("b.0 | c.0");
    user.sees_no("[1]").sees_no("←").sees_no("Causes");
    user.presses("V").sees("level ccsk").sees("a[1].b.0").sees("← a [1]").sees_no("Memories");
    user.presses("V").sees("level rccs").sees("Memories").sees_no("Marking");
    user.presses("V").sees("Level net").sees("Marking").sees("1 done");
    // The level has no Net view, so the screen leaves that.
    user.presses("Tab").sees("[Net]").presses("V").sees("[Step]");
    user.presses("Tab").sees("Rule in CCS ").presses("Tab Tab Tab").sees("[Step]");
}

#[test]
fn in_plain_ccs_the_simulator_goes_back_and_there_is_no_rollback() {
    let mut user = User::opens_at(Level::Ccs, "a.b");
    user.presses("Enter Enter b").sees("only from the level ccsk").sees("2 done");
    user.presses("u").sees("1 done").presses("r").sees("2 done").presses("0").sees("0 done");
}

#[test]
fn a_petri_net_says_why_it_keeps_its_level_and_the_next_model_has_the_users() {
    let mut user = User::new();
    user.presses("V").sees("level ccs");
    let net = crate::read::examples::Example::named("letters").unwrap().source();
    user.app.open(crate::ui::app::Document::new(Setup::new(net))).unwrap();
    user.sees("is a Petri net").sees("Marking").presses("V").sees("The level stays net");
    user.presses("o Enter").sees("level ccs").sees_no("Marking");
}

#[test]
fn the_stored_work_keeps_the_level_and_a_link_without_one_has_the_default() {
    for model in ["a.b", "philosophers"] {
        let work = User::opens_at(Level::Ccsk, model).presses("Enter").app.work().unwrap();
        let mut later = User::new();
        later.pastes(work.fragment().unwrap()).sees("level ccsk").sees("1 done");
        assert_eq!(later.app.work().unwrap(), work);
        later.pastes(User::opens("c").app.link().unwrap().fragment().unwrap()).sees("Marking");
    }
}

#[test]
fn a_lesson_opens_at_its_level_and_its_link_has_another_only_if_the_user_chose_that() {
    let mut user = User::opens(include_str!("../../../../tests/formats/v4.lesson"));
    user.sees("level ccs").presses("Enter");
    assert_eq!(user.app.link().unwrap().level, None);
    let link = user.presses("V V").sees("Memories").app.link().unwrap();
    User::new().pastes(link.fragment().unwrap()).sees("Tea or coffee").sees("level rccs");
}
