//! Levels on the screen: what each shows, how it is changed, and what carries it.

use super::User;
use crate::base::text::Named;
use crate::engine::Level;
use crate::read::examples::Example;
use crate::ui::app::Document;
use crate::work::setup::Setup;
use crate::work::view::View;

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
    let net = Example::named("letters").unwrap().source();
    user.app.open(Document::new(Setup::new(net))).unwrap();
    user.sees("is a net or").sees("Marking").presses("V").sees("The level stays net");
    user.presses("o Enter").sees("level ccs").sees_no("Marking");
}

#[test]
fn the_stored_work_keeps_the_level_and_a_link_without_one_has_the_default() {
    for model in ["a.b", "philosophers"] {
        let work =
            User::opens_at(Level::Ccsk, model).presses("Enter").app.link_with_edits().unwrap();
        let mut later = User::new();
        later.pastes(work.fragment().unwrap()).sees("level ccsk").sees("1 done");
        assert_eq!(later.app.link_with_edits().unwrap(), work);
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

#[test]
fn plain_ccs_hides_the_questions_about_undoing_and_keeps_them() {
    let mut user = User::opens("P = a | b; Q = a.b + b.a; compare P, Q; P");
    user.presses("a").pastes("<a><undo a>tt").presses("Enter").sees("by fr");
    user.presses("V").sees("3 more at the level ccsk").sees("by strong").sees_no("by fr");
    assert_eq!(user.sees_no("undo").app.link().unwrap().questions, ["<a><undo a>tt"]);
    user.presses("a").pastes("[undo b]ff").presses("Enter").sees("needs the level ccsk");
    user.presses("V").sees("by fr").sees("<a><undo a>tt").sees_no("[undo b]");
}

/// The words and signs that come in with each level.
#[rustfmt::skip]
const TERMS: [(Level, &[&str], &[&str]); 3] = [
    (
        Level::Ccsk,
        &["key", "keyed", "undo", "undoe", "undone", "undid", "undoing", "roll", "rollback", "cause",
            "causal", "consequence", "reversible", "reverse", "reversing", "backward", "history"],
        &["[1]", "[2]", "← ", "✗", "◁", "↝", "CCSK"],
    ),
    (Level::Rccs, &["memory", "memorie"], &["⟨⟩", "⟨*", "⟨m", "RCCS"]),
    (Level::Net, &["token", "place", "marking", "petri", "arc"], &["◆", "◇", "(●", " Net "]),
];

impl User {
    /// Presses each of `keys`, and finds nothing of a later level on the screen after any.
    #[track_caller]
    fn stays_within(&mut self, level: Level, keys: &str) {
        for key in keys.split(' ') {
            let screen = self.presses(key).gets_answers().text();
            let lower = screen.to_lowercase();
            let words = lower.split(|c: char| !c.is_alphabetic());
            let words = Vec::from_iter(words.map(|word| word.strip_suffix('s').unwrap_or(word)));
            for (_, terms, signs) in TERMS.iter().filter(|(since, ..)| *since > level) {
                let term = terms.iter().find(|term| words.contains(term));
                let found = term.or(signs.iter().find(|&sign| screen.contains(sign)));
                assert_eq!(found, None, "at {level}, after {key}:\n{screen}");
            }
        }
    }
}

const LOWER_LEVELS: [Level; 3] = [Level::Ccs, Level::Ccsk, Level::Rccs];

#[test]
fn no_view_speaks_of_a_later_level() {
    let models = [
        "a.b | 'a.c + d",
        "(a.'b | 'a.c) \\ {a, b}",
        "vending",
        "philosophers",
        "in(x:0..1).'out(x)",
    ];
    for (level, model) in LOWER_LEVELS.into_iter().flat_map(|at| models.map(|model| (at, model))) {
        for view in View::NAMES.iter().map(|&(view, _)| view).filter(|view| view.level() <= level) {
            let mut user = User::opens_at(level, model);
            user.app.settings.view = view;
            user.stays_within(level, "u r n n m Enter End b w w v v K R M C C u g Enter 9 0 r P n");
            user.presses("d").waits();
            user.size = (150, 44);
            user.stays_within(level, "+ End");
        }
    }
}

#[test]
fn no_help_list_question_or_game_speaks_of_a_later_level() {
    let each = |key: &str, count| vec![key; count].join(" ");
    for level in LOWER_LEVELS {
        let mut user = User::opens_at(level, "P = a.(b + c); Q = a.b + a.c; P");
        user.size = (100, 130);
        user.stays_within(level, "Enter ? Tab Tab Esc");
        user.size = (80, 24);
        user.stays_within(level, &format!("s Esc f Esc / Esc x {} Esc", each("Down", 8)));
        user.stays_within(level, &format!("o {} Esc 0 a Esc", each("Down", 24)));
        for question in
            ["always not deadlock", "always <->tt", "[a]<d>tt", "compare P, Q by strong"]
        {
            user.presses("0 a").pastes(question).stays_within(level, "Enter Enter");
        }
        user.sees("Your attacks").stays_within(level, "1 u t 1 b Esc");
    }
}
