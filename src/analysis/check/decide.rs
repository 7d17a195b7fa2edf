//! From a game to a verdict, on the fly.
//!
//! The game grows in stages, and is solved after each. A player who wins even if all that is still
//! open goes to the other has won for good. So a verdict is final, on an infinite model too.

use super::equations::{Equations, Player};
use super::frame::Frame;
use super::parity::solve;
use super::product::Product;
use super::witness::{Leg, Plays, legs};
use crate::analysis::space::{Observation, StateGraph};
use crate::base::id::{Id, IndexMap};
use crate::base::search::{Adjacency, Bound, Bounds, Watch};
use crate::syntax::logic::{Formula, KeyId};
use crate::syntax::term::KeyName;

#[derive(Clone, Debug)]
pub struct Finding {
    pub holds: Result<bool, Bound>,
    pub legs: Vec<Leg>,
    /// Whether a bound hid states that might have given a shorter first leg.
    pub may_be_shorter: bool,
}

/// Each stage has this many times the positions of the last. So all the earlier stages together
/// cost a small part of the last, unless that is barely larger.
const GROWTH: usize = 8;

/// What a graph must tell for `formula`. One that tells more cannot be compared with another.
pub fn observation_for(formula: &Formula) -> Observation {
    if formula.names_synchronisations() { Observation::Inside } else { Observation::Outside }
}

/// Whether `formula` holds of the run that `graph` starts from. The bound on states is the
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
        Finding { holds: Err(bound.traced([&graph.run])), legs: Vec::new(), may_be_shorter: false }
    })
}

fn decide(
    graph: &mut StateGraph,
    formula: &Formula,
    bounds: Bounds,
    watch: Watch,
) -> Result<Finding, Bound> {
    graph.observe(observation_for(formula))?;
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
    let (frame, world) = Frame::of(graph, &equations, named, bounds)?;
    let mut product = Product::new(&equations, frame, world, bounds.work)?;
    let mut stage = 32;
    loop {
        stage *= GROWTH;
        let cut = match product.grow(stage, watch) {
            Err(bound @ (Bound::Interrupted | Bound::Halt(_))) => return Err(bound),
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
            return Ok(Finding { holds: Ok(winner == Player::Verifier), legs, may_be_shorter });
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
