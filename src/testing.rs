//! Random models and short ways to a run, for the tests.

mod harness;
pub mod pi;
mod translation;
pub mod valued;

use proptest::prelude::*;
use proptest::sample::select;

use crate::analysis::check::{check, for_run};
use crate::analysis::space::{Exploration, StateGraph};
use crate::base::id::Id;
use crate::base::search::{Bounds, Lts};
use crate::base::source::Source;
use crate::base::text::when;
use crate::engine::{Operation, Random, Run, Step};
use crate::export::marking;
use crate::net::{KeyPlaces, Move, Place, Reversal};
use crate::read::read_formula;
use crate::syntax::term::History;
use crate::work::setup::Setup;

pub use harness::{seeded, skip};
pub use valued::valued_model;

/// Terms with every operator, which end in one of `leaves`. Few channels make many partners.
pub fn term_over(leaves: &'static [&'static str], size: u32) -> BoxedStrategy<String> {
    let action = || select(&["a", "'a", "a", "'a", "b", "'b", "c", "tau", "%a"][..]);
    let scope =
        || select(&["\\a", "\\{a,b}", "\\b", "[b/a]", "[a/b,b/a]", "[tau/b]", "['a/b]"][..]);
    let leaf = prop_oneof![
        1 => Just("0".to_owned()),
        6 => (action(), select(leaves)).prop_map(|(action, leaf)| format!("{action}.{leaf}")),
    ];
    leaf.prop_recursive(4, size, 2, move |inner| {
        let two = || (inner.clone(), inner.clone());
        prop_oneof![
            3 => (action(), inner.clone()).prop_map(|(action, then)| format!("{action}.{then}")),
            4 => two().prop_map(|(left, right)| format!("({left} | {right})")),
            2 => two().prop_map(|(left, right)| format!("({left} + {right})")),
            2 => (inner.clone(), scope()).prop_map(|(term, scope)| format!("({term}){scope}")),
        ]
    })
    .boxed()
}

pub fn finite_term() -> BoxedStrategy<String> {
    let term = || term_over(&["0"], 8);
    prop_oneof![term(), (term(), term()).prop_map(|(left, right)| format!("{left} | {right}"))]
        .boxed()
}

/// A finite term, or one with two mutually recursive constants.
pub fn model() -> BoxedStrategy<String> {
    let body = || term_over(&["0", "X", "Y"], 4);
    let main = select(&["X", "X | Y", "(X | Y)\\a", "X + Y", "Y[b/a] | X"][..]);
    let recursive =
        (body(), body(), main).prop_map(|(x, y, main)| format!("X = {x}; Y = {y}; {main}"));
    prop_oneof![finite_term(), recursive].boxed()
}

/// A place/transition net, as plain lists. The label of transition `i` is `a` or `b`.
#[derive(Clone, Debug)]
pub struct PlainNet {
    pub initial: Vec<u32>,
    /// For each transition, the weight from each place and the weight to each.
    pub arcs: Vec<[Vec<u32>; 2]>,
}

/// Small nets with cycles, weights and crowded places, and now and then a source or a sink.
pub fn plain_net() -> BoxedStrategy<PlainNet> {
    let net = |places| {
        let counts = |choices: &'static [u32]| prop::collection::vec(select(choices), places);
        let side = || counts(&[0, 0, 0, 0, 1, 1, 1, 2]);
        let arcs = prop::collection::vec([side(), side()], 1..5);
        (counts(&[0, 1, 1, 2, 3]), arcs).prop_map(|(initial, arcs)| PlainNet { initial, arcs })
    };
    (2..5_usize).prop_flat_map(net).boxed()
}

impl PlainNet {
    pub fn label(transition: usize) -> &'static str {
        ["a", "b"][transition % 2]
    }

    pub fn pnml(&self) -> String {
        let mut text = "<pnml><net id='n'>".to_owned();
        for (place, tokens) in self.initial.iter().enumerate() {
            let (x, y) = (100 * place, 30 * (place % 2));
            text += &format!(
                "<place id='p{place}' initialMarking='{tokens}' positionX='{x}' positionY='{y}'/>"
            );
        }
        for (transition, [pre, post]) in self.arcs.iter().enumerate() {
            let (name, x) = (Self::label(transition), 90 * transition);
            text += &format!(
                "<transition id='t{transition}' name='{name}' positionX='{x}' positionY='150'/>"
            );
            for (place, (from, to)) in pre.iter().zip(post).enumerate() {
                text += when(
                    *from > 0,
                    &format!("<arc source='p{place}' target='t{transition}' weight='{from}'/>"),
                );
                text += when(
                    *to > 0,
                    &format!("<arc source='t{transition}' target='p{place}' weight='{to}'/>"),
                );
            }
        }
        text + "</net></pnml>"
    }

    /// The token game as it is defined.
    pub fn fire(&self, tokens: &[u32], transition: usize) -> Option<Vec<u32>> {
        let [pre, post] = &self.arcs[transition];
        (0..tokens.len()).map(|at| Some(tokens[at].checked_sub(pre[at])? + post[at])).collect()
    }

    /// The counts that `run` has on the places of this net.
    pub fn tokens_of(&self, run: &Run) -> Vec<u32> {
        (0..self.initial.len()).map(|place| run.game().tokens(Place::numbered(place))).collect()
    }
}

pub fn setup(text: &str) -> Setup {
    Setup::new(Source::new("test", text))
}

pub fn open(text: &str) -> Run {
    setup(text).open().unwrap().run
}

pub fn reversed(text: &str, irreversible: &[&str], key_places: KeyPlaces) -> Run {
    let irreversible = irreversible.iter().map(|&name| name.to_owned()).collect();
    Setup { reversal: Reversal { irreversible, key_places, ..Reversal::default() }, ..setup(text) }
        .open()
        .unwrap()
        .run
}

pub fn take(run: &mut Run, steps: &str) {
    for step in Step::all(steps) {
        run.take(step).unwrap();
    }
}

pub fn after(text: &str, steps: &str) -> Run {
    let mut run = open(text);
    take(&mut run, steps);
    run
}

/// Takes random steps, some of them back, and shows `check` the run after each.
pub fn wander(run: &mut Run, seed: u64, steps: usize, mut check: impl FnMut(&mut Run, Move)) {
    let mut random = Random::new(seed);
    for _ in 0..steps {
        let Some(step) = random.choose(run, 0.25) else { return };
        run.perform(Operation::Fire(step)).unwrap();
        check(run, step);
    }
}

pub fn wandered(text: &str, seed: u64, steps: usize) -> Run {
    let mut run = open(text);
    wander(&mut run, seed, steps, |_, _| {});
    run
}

/// Whether a formula in our syntax holds where `run` stands, if that is decided within small
/// bounds.
pub fn satisfies(run: &Run, formula: &str) -> Option<bool> {
    let formula = read_formula(formula).unwrap_or_else(|fault| panic!("{formula}: {fault:?}"));
    let formula = for_run(&formula, run).unwrap();
    let mut graph = StateGraph::of(run.clone(), 3_000).unwrap();
    let bounds = Bounds { work: 5_000_000, ..Bounds::default() };
    check(&mut graph, &formula, bounds, &mut |_| Ok(())).holds.ok()
}

/// The moves of each state of a process, if it has at most so many.
pub fn small_system(run: &Run, most: usize) -> Option<Vec<Vec<(String, usize)>>> {
    let (mut found, mut lts) = (Exploration::of(run, History::Forgotten).unwrap(), Lts::default());
    found.run(most, Some(&mut lts), &mut |_| Ok(())).ok()?;
    let moves = |state| {
        lts.edges(state).iter().map(|&(label, to)| (found.space.label(label), to.index())).collect()
    };
    Some(lts.states().map(moves).collect())
}

/// The names of the marked places, sorted.
pub fn tokens(run: &Run) -> Vec<String> {
    let mut names = marking(run).unwrap();
    names.sort();
    names
}
