//! Nets that are run as their unfolding, held against a naive token game with individual tokens.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::analysis::space::growth;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::search::Bound;
use crate::base::source::Source;
use crate::engine::{Key, Obstacle, Operation, Random, Run, Standstill, UnfoldedMarking};
use crate::export::Panes;
use crate::net::{Direction, KeyPlaces, Move, Place, Reversal, Transition};
use crate::syntax::term::Notation;
use crate::testing::{
    self, PlainNet, after, plain_net, reversed, seeded, skip, small_system, take,
};
use crate::work::setup::Setup;
use crate::work::store;

/// A token is its place and its maker's key, 0 for the start. A bag holds each as often as it is
/// there.
type Bag = Vec<(usize, u32)>;

/// Every set of tokens that a transition could take from `bag`, with symmetric ones counted once.
fn ways(bag: &Bag, weights: &[u32]) -> BTreeSet<Bag> {
    let mut ways = BTreeSet::from([Bag::new()]);
    for &token in bag {
        let (place, _) = token;
        let has_room = |way: &&Bag| {
            way.iter().filter(|&&(other, _)| other == place).count() < weights[place] as usize
        };
        let longer =
            Vec::from_iter(ways.iter().filter(has_room).map(|way| [&way[..], &[token]].concat()));
        ways.extend(longer);
    }
    ways.retain(|way| way.len() == weights.iter().sum::<u32>() as usize);
    ways
}

fn bag(counts: &[u32], maker: u32) -> Bag {
    counts
        .iter()
        .enumerate()
        .flat_map(|(place, &count)| vec![(place, maker); count as usize])
        .collect()
}

fn taken(run: &Run, step: Move) -> Bag {
    let batches = run.game().batches_taken(step).into_iter();
    let key = |maker| run.key(maker).unwrap().0;
    let mut tokens = Bag::from_iter(batches.flat_map(|batch| {
        vec![(batch.place.number(), batch.maker.map_or(0, key)); batch.count as usize]
    }));
    tokens.sort_unstable();
    tokens
}

fn unfolded(net: &PlainNet) -> Option<Run> {
    Some(testing::open(&net.pnml())).filter(|run| run.game().can_repeat())
}

/// Each token with its whole history, and what can be done.
fn picture(run: &Run) -> String {
    Panes::of(run, Notation::Ascii).unwrap().to_string()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_moves_are_those_of_individual_tokens(net in plain_net(), seed: u64) {
        let Some(mut run) = unfolded(&net) else { return skip("an unravel net") };
        let mut tokens = bag(&net.initial, 0);
        let mut random = Random::new(seed);
        // Under the key of each done event: its transition, and what it took.
        let mut done = BTreeMap::<u32, (usize, Bag)>::new();
        for _ in 0..12 {
            tokens.sort_unstable();
            let moves = run.enabled();
            let number = |step: &Move| run.net().origin(step.transition).number();
            let forward = moves.iter().filter(|step| step.direction == Direction::Forward);
            let mut offered =
                Vec::from_iter(forward.map(|step| (number(step), taken(&run, *step))));
            offered.sort_unstable();
            let expected = net.arcs.iter().enumerate().flat_map(|(transition, [pre, _])| {
                ways(&tokens, pre).into_iter().map(move |way| (transition, way))
            });
            prop_assume!(run.game().crowded().is_empty());
            prop_assert_eq!(offered, Vec::from_iter(expected));

            // A transition without input is ordered by a token of its own.
            let is_free = |&(&key, (transition, took)): &(&u32, &(usize, Bag))| {
                let left = tokens.iter().filter(|&&(_, maker)| maker == key).count();
                let is_followed = done.range(key + 1..).any(|(_, (later, _))| later == transition);
                left == bag(&net.arcs[*transition][1], key).len() && !(took.is_empty() && is_followed)
            };
            let undos = moves.iter().filter(|step| step.direction == Direction::Reverse);
            prop_assert_eq!(
                BTreeSet::from_iter(undos.map(|step| run.key(step.transition).unwrap().0)),
                BTreeSet::from_iter(done.iter().filter(is_free).map(|(&key, _)| key))
            );

            let Some(&step) = moves.get(random.below(moves.len())) else { break };
            let (transition, gone) = (number(&step), taken(&run, step));
            let key = run.key(step.transition).unwrap_or(run.next_key()).0;
            for token in &gone {
                tokens.remove(tokens.iter().position(|other| other == token).unwrap());
            }
            if step.direction == Direction::Forward {
                tokens.extend(bag(&net.arcs[transition][1], key));
                done.insert(key, (transition, gone));
            } else {
                let (_, took) = done.remove(&key).unwrap();
                tokens.extend(took);
            }
            run.perform(Operation::Fire(step)).unwrap();
        }
    }

    #[test]
    fn any_mix_of_steps_ends_in_a_marking_that_is_reached_forward(net in plain_net(), seed: u64) {
        let Some(mut run) = unfolded(&net) else { return skip("an unravel net") };
        let mut random = Random::new(seed);
        for _ in 0..60 {
            let victim = run.actions().nth(random.below(run.done().len()));
            let operation = match random.below(12) {
                0 => victim.map(Operation::Rollback),
                1 => Some(Operation::Redo),
                2 if random.below(4) == 0 => Some(Operation::Reset),
                _ => random.choose(&mut run, 0.3).map(Operation::Fire),
            };
            let outcome = operation.map_or(Ok(()), |operation| run.perform(operation));
            prop_assert!(matches!(outcome, Ok(()) | Err(Obstacle::NothingToRedo)), "{outcome:?}");
            let mut numbers = run.actions().map(|event| run.net().origin(event).number());
            let forward =
                numbers.try_fold(net.initial.clone(), |tokens, number| net.fire(&tokens, number));
            prop_assert_eq!(forward, Some(net.tokens_of(&run)));
        }
        let saved = store::save(&testing::setup(&net.pnml()), &run, run.log()).unwrap();
        let loaded = store::open(&Setup::new(Source::new("saved", &saved))).unwrap().opened.run;
        prop_assert_eq!(picture(&loaded), picture(&run));
        for end in run.branch_ends() {
            let mut there = run.clone();
            run.way_to(end)
                .unwrap()
                .into_iter()
                .try_for_each(|step| there.perform(Operation::Fire(step)))
                .unwrap();
        }
    }

    #[test]
    fn the_states_are_those_of_the_plain_token_game(net in plain_net()) {
        let mut states = IndexSet::from_iter([net.initial.clone()]);
        let mut system = Vec::new();
        while system.len() < 200 && let Some(tokens) = states.get_index(system.len()).cloned() {
            let moves = (0..net.arcs.len()).filter_map(|transition| {
                let (state, _) = states.insert_full(net.fire(&tokens, transition)?);
                Some((PlainNet::label(transition).to_owned(), state))
            });
            system.push(BTreeSet::from_iter(moves));
        }
        let run = testing::open(&net.pnml());
        let found = small_system(&run, 200)
            .map(|all| Vec::from_iter(all.into_iter().map(BTreeSet::from_iter)));
        prop_assert_eq!(found, (states.len() <= 200).then_some(system));
        // These nets are so small that one with many states has infinitely many.
        prop_assert_eq!(growth(&run).is_some(), states.len() > 200);
    }

    #[test]
    fn without_keys_an_undo_only_swaps_the_arcs(net in plain_net(), seed: u64) {
        let mut run = reversed(&net.pnml(), &[], KeyPlaces::Dropped);
        if !run.game().can_repeat() {
            return skip("an unravel net");
        }
        let arcs = net.arcs.iter().map(|[pre, post]| [post.clone(), pre.clone()]).collect();
        let swapped = PlainNet { arcs, ..net.clone() };
        let mut random = Random::new(seed);
        for _ in 0..20 {
            let tokens = net.tokens_of(&run);
            let reached = |step: Move| {
                let played = if step.direction == Direction::Forward { &net } else { &swapped };
                played.fire(&tokens, step.transition.number())
            };
            let transitions = (0..net.arcs.len()).map(Transition::numbered);
            let all = transitions.flat_map(|transition| {
                [Move::forward(transition), Move::reverse(transition)]
            });
            let fold = |run: &Run, step: Move| Move { transition: run.net().origin(step.transition), ..step };
            prop_assert_eq!(
                BTreeSet::from_iter(run.enabled().into_iter().map(|step| fold(&run, step))),
                BTreeSet::from_iter(all.filter(|&step| reached(step).is_some()))
            );
            let Some(step) = random.choose(&mut run, 0.5) else { break };
            let expected = reached(fold(&run, step));
            run.perform(Operation::Fire(step)).unwrap();
            prop_assert_eq!(Some(net.tokens_of(&run)), expected);
        }
        let setup = Setup {
            reversal: Reversal { key_places: KeyPlaces::Dropped, ..Reversal::default() },
            ..testing::setup(&net.pnml())
        };
        let saved = Source::new("saved", &store::save(&setup, &run, run.log()).unwrap());
        prop_assert_eq!(
            picture(&store::open(&Setup::new(saved)).unwrap().opened.run),
            picture(&run)
        );
    }
}

fn one_transition(initial: &[u32], pre: &[u32], post: &[u32]) -> String {
    PlainNet { initial: initial.to_vec(), arcs: vec![[pre.to_vec(), post.to_vec()]] }.pnml()
}

#[test]
fn a_thousand_initial_tokens_offer_one_move() {
    let mut run = testing::open(&one_transition(&[1_000, 0], &[1, 0], &[0, 1]));
    for fired in 0..1_000 {
        assert_eq!((run.game().forward().len(), run.enabled().len()), (1, 1 + fired));
        take(&mut run, "a");
    }
    assert_eq!(run.game().tokens(Place::numbered(1)), 1_000);
}

#[test]
fn an_event_that_is_not_the_one_on_offer_can_be_redone() {
    let mut run = after(&one_transition(&[2, 0], &[1, 0], &[0, 1]), "a; a; undo a@2; undo");
    run.perform(Operation::Redo).unwrap();
    assert_eq!(Vec::from_iter(run.done().map(|(key, _)| key)), [Key(2)]);
    take(&mut run, "a");
    assert_eq!(run.standstill(), Some(Standstill::Finished));
}

#[test]
fn past_the_listed_ways_a_net_goes_on_and_says_so() {
    // The second transition takes any three of the tokens that the first has made.
    let arcs = vec![[vec![0], vec![1]], [vec![3], vec![0]]];
    let mut run = after(&PlainNet { initial: vec![0], arcs }.pnml(), &"a;".repeat(300));
    assert_eq!(run.game().forward().len(), 1 + UnfoldedMarking::MOST_WAYS);
    assert!(
        picture(&run)
            .contains("b can take tokens in too many ways. The list shows only the 1,000 ways")
    );
    assert_eq!(run.game().all_listed(), Err(Bound::Ways));
    take(&mut run, "b@1000; a");
}

#[test]
fn a_step_past_the_limit_on_tokens_is_refused() {
    let mut run = after(&one_transition(&[999_000_001], &[1], &[1_000_000]), "a");
    let step = Move::forward(run.game().forward()[0]);
    assert_eq!(run.perform(Operation::Fire(step)), Err(Obstacle::Halt(Limit::Tokens.into())));
    assert_eq!(run.game().tokens(Place::numbered(0)), 1_000_000_000);
}
