//! Runs of processes: examples, and the laws that hold on random models.

mod channels;
mod file_nets;
mod lookahead;
mod obstacles;
mod unfolded;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::random::Random;
use super::run::{Operation, Run};
use super::script::Step;
use crate::net::{Direction, Extent, KeyPlaces, Move, Place, Transition};
use crate::syntax::term::Notation;
use crate::testing::{after, model, open, reversed, seeded, take, tokens, wander, wandered};

fn labels(run: &Run, direction: Direction) -> Vec<String> {
    let moves = run.enabled().into_iter().filter(|step| step.direction == direction);
    moves.map(|step| run.net().label(step.transition).to_string()).collect()
}

fn forward(run: &Run) -> Vec<String> {
    labels(run, Direction::Forward)
}

fn reverse(run: &Run) -> Vec<String> {
    labels(run, Direction::Reverse)
}

/// The first transition of a finite net that has this label, enabled or not.
fn transition(run: &mut Run, label: &str) -> Transition {
    let subnet = run.game_mut().subnet(Extent::Whole).unwrap();
    let mut all = subnet.flows.iter().map(|flow| flow.transition);
    all.find(|&transition| run.net().label(transition).to_string() == label).unwrap()
}

fn refusal(run: &mut Run, step: &str) -> String {
    run.take(Step::all(step).next().unwrap()).unwrap_err().to_string()
}

#[test]
fn a_synchronisation_waits_for_its_consequences_and_frees_both_partners() {
    let mut run = after("(p | 'p.q | 'q)\\{p,q}", "tau; tau");
    assert_eq!(reverse(&run), ["tau(q)"]);
    assert_eq!(
        refusal(&mut run, "undo tau(p)"),
        "cannot undo tau(p): undo tau(q) [2] first, because it depends on this action"
    );
    take(&mut run, "undo; undo tau(p)");
    assert_eq!(tokens(&run), tokens(&open("(p | 'p.q | 'q)\\{p,q}")));
}

#[test]
fn an_inner_restriction_does_not_block_an_outer_undo() {
    let run = after("x.((x.0)\\x)", "x");
    assert_eq!((forward(&run).len(), reverse(&run)), (0, vec!["x".to_owned()]));
}

#[test]
fn undoing_a_choice_offers_both_branches_again() {
    let mut run = after("tea + coffee", "tea");
    assert!(
        refusal(&mut run, "coffee").starts_with("cannot fire coffee: tea [1] was chosen instead")
    );
    take(&mut run, "undo");
    assert_eq!(forward(&run), ["tea", "coffee"]);
}

#[test]
fn only_complementary_prefixes_synchronise_and_each_pair_is_its_own_step() {
    assert_eq!(forward(&open("a | a")), ["a", "a"]);
    let model = "(a | 'a | 'a)\\a";
    assert_eq!(forward(&open(model)), ["tau(a)", "tau(a)"]);
    assert!(refusal(&mut open(model), "tau").starts_with("`tau` matches 2 transitions"));
    assert_ne!(tokens(&after(model, "tau@1")), tokens(&after(model, "tau@2")));
}

#[test]
fn relabelling_renames_all_at_once_and_only_inside() {
    assert_eq!(forward(&after("(a.b)[y/a, x/b]", "y")), ["x"]);
    assert_eq!(forward(&after("(a.b)[b/a, a/b]", "b")), ["a"]);
    wander(&mut open("C = a.C; S = C[b/a] | C"), 1, 20, |run, _| {
        assert_eq!(forward(run), ["b", "a"])
    });
}

#[test]
fn a_general_sum_keeps_the_rest_of_the_chosen_summand() {
    assert_eq!(forward(&after("(a | b) + c", "a")), ["b"]);
}

#[test]
fn a_standstill_says_who_waits() {
    let words = |run: Run| run.words(Notation::Ascii).standstill(&run.standstill().unwrap());
    let stuck = after("(req.'ack | 'req.akc)\\{req,ack,akc}", "tau");
    assert_eq!(words(stuck), "Deadlock: no partner is ready for 'ack and akc.");
    assert_eq!(words(after("a", "a")), "Terminated: nothing is left to run.");
}

#[test]
fn redo_brings_back_a_rollback_and_replays_a_reset() {
    let mut run = after("a.b.c | d", "a; d; b; c");
    let all = tokens(&run);
    take(&mut run, "rollback b");
    assert_eq!(tokens(&run), tokens(&after("a.b.c | d", "a; d")));
    run.perform(Operation::Redo).unwrap();
    assert_eq!(tokens(&run), all);
    run.perform(Operation::Reset).unwrap();
    assert_eq!(run.done().len(), 0);
    while run.perform(Operation::Redo).is_ok() {}
    assert_eq!(tokens(&run), all);
}

#[test]
fn an_irreversible_action_pins_its_causes_and_refuses_a_rollback_whole() {
    let mut run = reversed("a.(pay | b) | c", &["pay"], KeyPlaces::Kept);
    take(&mut run, "a; pay; b; c");
    assert_eq!(reverse(&run), ["c", "b"]);
    assert_eq!(refusal(&mut run, "undo pay"), "cannot undo pay: it is irreversible");
    let pinned = "cannot roll back a: it is a cause of pay [2], which is irreversible";
    assert_eq!(refusal(&mut run, "rollback a"), pinned);
    assert_eq!(run.done().len(), 4);
}

#[test]
fn without_key_places_one_can_undo_what_never_happened() {
    let mut run = reversed("a | 'a", &[], KeyPlaces::Dropped);
    take(&mut run, "a; 'a");
    assert_eq!(reverse(&run), ["'a", "a", "tau(a)"]);
}

#[test]
fn a_bare_undo_passes_over_what_is_committed() {
    let mut run = reversed("a | pay", &["pay"], KeyPlaces::Kept);
    take(&mut run, "a; pay; undo");
    assert_eq!(forward(&run), ["a"]);
}

#[test]
fn an_undo_puts_a_thread_back_where_it_stood() {
    for model in ["a.b.c", "a.(b.c | d)"] {
        let mut run = after(model, "a; b; undo");
        assert_eq!(tokens(&run), tokens(&after(model, "a")));
        let a = transition(&mut run, "a").first();
        assert!(!run.term().unwrap().has_continued(a));
        take(&mut run, "b");
        assert!(run.term().unwrap().has_continued(a));
    }
}

#[test]
fn the_past_of_a_state_keeps_its_keys_and_is_no_step_of_the_run() {
    let mut run = after("a[k].b", "b");
    let [a, b] = ["a", "b"].map(|label| transition(&mut run, label));
    assert_eq!(run.way_to(0).unwrap(), [Move::reverse(b)]);
    assert_eq!(run.rewound().key_name(a).to_string(), "k");
}

#[test]
fn the_journal_knows_the_last_firing_and_whether_the_run_has_turned() {
    let mut run = after("a.b", "a; b");
    let [a, b] = ["a", "b"].map(|label| transition(&mut run, label));
    assert_eq!([0, 1, 2].map(|count| run.journal().last_before(count)), [None, Some(a), Some(b)]);
    assert!(!run.journal().has_turned());
    take(&mut run, "undo");
    assert!(run.journal().has_turned());
}

#[test]
fn a_step_is_written_by_its_label_where_that_will_do() {
    let mut run = after("tau | get(x:0..1) | a | a | b", "b");
    let steps = run.every_move().unwrap().into_iter().map(|step| run.step_for(step));
    assert_eq!(Vec::from_iter(steps), ["tau", "get(0)", "get(1)", "a@1", "a@2", "undo b"]);
}

#[test]
fn the_parties_are_named_with_the_sender_first() {
    let run = open("Get = a; Put = 'a; (Get | Put)\\a | b");
    let parties = |step: Move| run.words(Notation::Ascii).parties(step.transition);
    let all = Vec::from_iter(run.enabled().into_iter().map(parties));
    assert_eq!(all, [Some("Put -> Get".to_owned()), None]);
}

/// With the key 0, the first words of ChaCha8 start with these bytes.
#[test]
fn a_seed_gives_the_stream_of_chacha8() {
    let mut random = Random::new(0);
    assert_eq!([(); 4].map(|()| random.below(256)), [0xd6, 0xa1, 0x3b, 0x1e]);
}

/// By the same stream: one draw for the transition, and one more if there are values.
#[test]
fn a_random_step_spends_a_draw_on_a_value_only_where_there_is_a_choice() {
    let mut run = open("a.get(x:0..255)");
    let mut random = Random::new(0);
    let mut next = || {
        let step = random.choose(&mut run, 0.0).unwrap();
        run.perform(Operation::Fire(step)).unwrap();
        run.net().label(step.transition).to_string()
    };
    assert_eq!([next(), next()], ["a".to_owned(), format!("get({})", 0x3b)]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_step_and_its_undo_restore_the_marking(text in model(), seed: u64) {
        let mut run = wandered(&text, seed, 8);
        let (before, enabled) = (tokens(&run), BTreeSet::from_iter(run.enabled()));
        for &step in enabled.iter().take(12) {
            run.perform(Operation::Fire(step)).unwrap();
            prop_assert_ne!(&tokens(&run), &before);
            run.perform(Operation::Fire(step.inverse())).unwrap();
            prop_assert_eq!(&tokens(&run), &before);
            prop_assert_eq!(&BTreeSet::from_iter(run.enabled()), &enabled);
        }
    }

    #[test]
    fn undoing_in_any_allowed_order_ends_in_the_initial_marking(text in model(), seed: u64) {
        let mut run = wandered(&text, seed, 20);
        let mut random = Random::new(!seed);
        while let Some(step) = random.choose(&mut run, 1.0).filter(|step| step.direction == Direction::Reverse) {
            run.perform(Operation::Fire(step)).unwrap();
        }
        prop_assert_eq!(tokens(&run), tokens(&open(&text)));
    }

    /// The engine stores only keys. Here tokens are counted arc by arc, as the paper has it.
    #[test]
    fn the_engine_plays_the_token_game_and_no_place_holds_two_tokens(text in model(), seed: u64, keyed: bool) {
        let mut run = reversed(&text, &[], if keyed { KeyPlaces::Kept } else { KeyPlaces::Dropped });
        let mut counts: BTreeMap<Place, i32> = run.marking().map(|place| (place, 1)).collect();
        wander(&mut run, seed, 10, |run, step| {
            run.net().takes(step).for_each(|place| *counts.entry(place).or_default() -= 1);
            run.net().gives(step).for_each(|place| *counts.entry(place).or_default() += 1);
            counts.retain(|_, count| *count != 0);
            assert!(counts.values().all(|&count| count == 1), "{counts:?}");
            assert_eq!(BTreeSet::from_iter(run.marking()), counts.keys().copied().collect());
            let subnet = run.game_mut().subnet(Extent::Ahead(1)).unwrap();
            for (_, place) in subnet.places.iter() {
                assert_eq!(run.game().tokens(*place) == 1, counts.contains_key(place));
            }
            let moves = subnet.flows.iter().flat_map(|flow| [Move::forward, Move::reverse].map(|to| to(flow.transition)));
            let marked = moves.filter(|&step| run.net().takes(step).all(|place| counts.contains_key(&place)));
            assert_eq!(BTreeSet::from_iter(marked), BTreeSet::from_iter(run.enabled()));
        });
    }

    #[test]
    fn a_name_and_a_short_step_each_find_their_transition(text in model(), seed: u64) {
        let mut run = wandered(&text, seed, 8);
        for step in run.enabled().into_iter().take(12) {
            let name = run.net().full_name(step.transition);
            prop_assert_eq!(run.game_mut().find(&name), Some(step.transition));
            let mut copy = run.clone();
            take(&mut copy, &run.step_for(step));
            prop_assert_eq!(copy.log().last().copied(), Some(Operation::Fire(step)));
        }
    }

    /// The future is found here from the arcs alone: whoever took a token that it gave.
    #[test]
    fn rollback_removes_exactly_the_causal_future(text in model(), seed: u64) {
        let run = wandered(&text, seed, 16);
        for (_, chosen) in run.done() {
            let mut given = BTreeSet::new();
            let mut kept = Vec::new();
            for (key, done) in run.done() {
                if done == chosen || run.net().preset(done).any(|place| given.contains(&place)) {
                    given.extend(run.net().postset(done));
                } else {
                    kept.push((key, done));
                }
            }
            let mut rolled = run.clone();
            rolled.perform(Operation::Rollback(chosen)).unwrap();
            prop_assert_eq!(Vec::from_iter(rolled.done()), kept);
            rolled.perform(Operation::Redo).unwrap();
            prop_assert_eq!(Vec::from_iter(rolled.done()), Vec::from_iter(run.done()));
        }
    }
}

#[test]
fn a_large_future_is_exactly_what_depends_on_the_action() {
    let run = wandered("A = a.A; B = 'a.b.B; C = c.C; (A | B | C)\\a", 1, 8_000);
    let first = run.actions().find(|&done| run.net().label(done).to_string() == "b").unwrap();
    let mut expected =
        Vec::from_iter(crate::base::id::closure([first], |done| run.game().consequences(done)));
    expected.sort_by_key(|&done| run.key(done));
    assert!((1_500..3_000).contains(&expected.len()));
    assert_eq!(run.future(first), expected);
}
