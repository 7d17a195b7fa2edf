//! From a game to a verdict, on the fly.
//!
//! The game grows in stages, and is solved after each. A player who wins even if all that is still
//! open goes to the other has won for good. So a verdict is final, on an infinite model too.

use std::borrow::Cow;

use super::counter::Counter;
use super::equations::{Equations, Player};
use super::frame::Frame;
use super::parity::solve;
use super::product::Product;
use super::witness::{Leg, Plays, legs};
use crate::analysis::space::{Observation, StateGraph};
use crate::base::id::{Id, IndexMap};
use crate::base::search::{Adjacency, Bound, Bounds, Watch};
use crate::base::source::{Diagnostic, Fault};
use crate::engine::Run;
use crate::read::{Vocabulary, for_model};
use crate::syntax::logic::{Formula, KeyId};
use crate::syntax::term::{Declarations, KeyName};

#[derive(Clone, Debug)]
pub struct Finding {
    /// The formula that the legs speak of.
    pub formula: Formula,
    pub holds: Result<bool, Bound>,
    pub legs: Vec<Leg>,
    /// Whether a bound hid states that might have given a shorter first leg.
    pub may_be_shorter: bool,
}

const NO_UNDO: &str = "a formula about a process that backtracks cannot use `undo`. Such a process undoes \
    its silent steps by itself, and never undoes a commit";

/// Each stage has this many times the positions of the last. So all the earlier stages together
/// cost a small part of the last, unless that is barely larger.
const GROWTH: usize = 8;

/// `formula` with the values that the model of `run` declares.
pub fn for_run<'a>(formula: &'a Formula, run: &Run) -> Result<Cow<'a, Formula>, Diagnostic> {
    let nothing = Declarations::default();
    let declared = run.term().map_or(&nothing, |marking| &marking.net.terms.declarations);
    for_model(formula, Vocabulary { declared, is_of_net: run.term().is_none() })
}

/// What a graph must tell for `formula`. One that tells more cannot be compared with another.
pub fn observation_for(formula: &Formula) -> Observation {
    if formula.names_synchronisations() || formula.counts() {
        Observation::Inside
    } else {
        Observation::Outside
    }
}

/// Whether `formula`, which is [no mere outline](for_run), holds of the run that `graph`
/// starts from. The bound on states is the
/// graph's own, since several questions may share it.
pub fn check(graph: &mut StateGraph, formula: &Formula, bounds: Bounds, watch: Watch) -> Finding {
    let bounds = Bounds { work: graph.budget().stretched(bounds.work), ..bounds };
    graph.grant(bounds.work);
    let was_burdened = graph.budget().is_burdened();
    let mut finding = decide(graph, formula, bounds, watch);
    if was_burdened && matches!(finding, Err(Bound::Memory)) {
        // The states that earlier questions found may be what is in the way.
        finding = graph.forget().and_then(|()| decide(graph, formula, bounds, watch));
    }
    finding.unwrap_or_else(|mut bound| {
        // The search for the way to an error needs the memory.
        let needs_memory = matches!(bound, Bound::Memory | Bound::Halt(_)) && !bound.is_internal();
        if needs_memory && graph.budget().is_burdened() {
            bound = graph.forget().err().unwrap_or(bound);
        }
        Finding {
            formula: formula.clone(),
            holds: Err(bound.traced([&graph.run])),
            legs: Vec::new(),
            may_be_shorter: false,
        }
    })
}

fn decide(
    graph: &mut StateGraph,
    formula: &Formula,
    bounds: Bounds,
    watch: Watch,
) -> Result<Finding, Bound> {
    if graph.run.backtracks() && formula.undoes() {
        return Err(Bound::Formula(formula.locate(Fault::general(NO_UNDO))));
    }
    graph.observe(observation_for(formula))?;
    let mut counter = Counter::new(formula, &graph.run, &mut *graph.space)?;
    loop {
        let finding = play(graph, formula, &mut counter, bounds, watch)?;
        counter.update(&mut *graph.space)?;
        if !std::mem::take(&mut counter.is_stale) {
            return Ok(finding);
        }
    }
}

fn play(
    graph: &mut StateGraph,
    formula: &Formula,
    counter: &mut Counter,
    bounds: Bounds,
    watch: Watch,
) -> Result<Finding, Bound> {
    // The keys of the state are numbered after those of the formula.
    let done = if formula.undoes() { graph.run.written_keys() } else { IndexMap::default() };
    let state_key = |word: &str| {
        Some(KeyId::new(formula.keys.len() + done.get_index_of(&KeyName::Word(word.to_owned()))?))
    };
    let named = |key: KeyId| match formula.keys.get(key) {
        Some(free) => done.get(&free.name).copied(),
        None => Some(done[key.index() - formula.keys.len()]),
    };
    let equations = Equations::of(formula, state_key)?;
    let (frame, world) = Frame::of(graph, formula, counter, &equations, named, bounds)?;
    let mut product = Product::new(&equations, frame, world, bounds.work)?;
    let mut stage = 32;
    loop {
        stage *= GROWTH;
        let cut = match product.grow(stage, watch) {
            Err(bound @ (Bound::Interrupted | Bound::Formula(_) | Bound::Halt(_))) => {
                return Err(bound);
            }
            Err(bound) => Some(reported(&product, bound)),
            Ok(()) if product.is_expanded() && product.is_cut_by_depth => {
                bounds.depth.map(Bound::Depth)
            }
            Ok(()) => None,
        };
        let is_whole = product.is_expanded() && !product.is_cut_by_depth;
        let sources = Adjacency::reversed(product.len(), |vertex| {
            product.moves.targets(vertex).iter().copied()
        });
        let mut solved = |assumed| solve(&product, &sources, assumed, bounds.work, watch);
        // The wary verifier takes all that is open as lost, and the bold one takes it as won.
        let wary = solved(Player::Refuter)?;
        let bold = if is_whole { None } else { Some(solved(Player::Verifier)?) };
        let (winner, certain, possible) = match (wary[product.start], &bold) {
            (Some(winner), None) => (winner, &wary, None),
            (Some(Player::Verifier), Some(bold)) => (Player::Verifier, &wary, Some(bold)),
            (_, Some(bold)) if bold[product.start] == Some(Player::Refuter) => {
                (Player::Refuter, bold, Some(&wary))
            }
            _ => match cut {
                Some(bound) => return Err(bound),
                None => continue,
            },
        };
        // The evidence gets the memory that solving took.
        drop(sources);
        let reserved = std::mem::take(&mut product.for_solving).release();
        let plays = |winners| Plays { product: &product, winner, winners };
        let may_be_shorter = possible.is_some_and(|possible| {
            let Some(known) = plays(certain).distance() else { return false };
            plays(possible).distance().is_some_and(|hoped| hoped < known)
        });
        if !may_be_shorter || cut.is_some() {
            let outline = plays(certain).outline();
            product.frame.allow_replay();
            let legs = match legs(&mut product, outline) {
                Err(fault) if fault.is_internal() => return Err(fault),
                // The verdict stands, even if a bound leaves it without evidence.
                legs => legs.unwrap_or_default(),
            };
            return Ok(Finding {
                formula: formula.clone(),
                holds: Ok(winner == Player::Verifier),
                legs,
                may_be_shorter,
            });
        }
        product.for_solving = product.frame.graph.budget().reserve(reserved)?;
    }
}

/// Where the markings of an infinite net ran out, the depth that was reached says more than why.
fn reported(product: &Product, bound: Bound) -> Bound {
    let depths = product.open().filter_map(|open| product.frame.depth_of(product.world(open)));
    let is_endless = bound != Bound::Ways && !product.frame.graph.run.game().is_finite();
    match depths.min() {
        Some(depth) if is_endless && (depth > 0 || !bound.is_allowance()) => Bound::Depth(depth),
        _ => bound,
    }
}
