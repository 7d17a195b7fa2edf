//! The bisimulation or the simulation that proves a relation: the positions of a defender's
//! strategy.
//!
//! Each challenge gets one answer that does not lose, and one that stays inside the relation if
//! there is one. So the relation is small, though not always the smallest.

use super::arena::Arena;
use super::causal::{CausalArena, Horizon};
use super::early::EarlyArena;
use super::effort::{Effort, FEW_STATES};
use super::forward::solved_arena;
use super::past::matched_pasts;
use super::sides::{Coverage, Sides};
use crate::analysis::space::StateText;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds, Watch};
use crate::base::text::Grouped;
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::Side;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unproved {
    #[error("it is larger than the limit of {} pairs or {} MiB", Grouped(MOST_PAIRS), MOST_BYTES >> 20)]
    TooLarge,
    #[error("a relation is written with CCS terms, and a net from a file has none")]
    NoTerms,
    #[error("--relation works only for strong, weak, hp, fr, sim and weak-sim")]
    NoRelation,
    #[error(
        "the relation is infinite for recursive processes, because each pair of states records the whole history"
    )]
    Infinite,
    #[error(transparent)]
    Bound(#[from] Bound),
}

impl Unproved {
    pub fn is_internal(&self) -> bool {
        matches!(self, Self::Bound(bound) if bound.is_internal())
    }
}

/// A relation that holds, and the pairs that prove it, each with P's term first.
#[derive(Clone, Debug)]
pub struct Proved {
    pub relation: Relation,
    /// Of a simulation, the side that is simulated.
    pub attacker: Option<Side>,
    pub pairs: Vec<[StateText; 2]>,
}

const MOST_PAIRS: usize = 10_000;
const MOST_BYTES: usize = 16 << 20;

/// The relation must hold. The first pair is that of the two sides. An equivalence by simulation
/// has a proof for each direction.
pub fn proof(
    sides: &mut Sides,
    relation: Relation,
    symmetry: Symmetry,
    bounds: Bounds,
    watch: Watch,
) -> Result<Vec<Proved>, Unproved> {
    let bounds = Bounds { work: sides.budget().stretched(bounds.work), ..bounds };
    let attackers: &[_] = match symmetry {
        _ if !relation.is_playable() => return Err(Unproved::NoRelation),
        _ if !relation.is_simulation() => &[None],
        Symmetry::Preorder => &[Some(Side::Left)],
        Symmetry::Equivalence => &Side::BOTH.map(Some),
    };
    let prove = |&attacker: &Option<Side>| {
        let pairs = if relation.is_early() && sides.show_fresh(watch) {
            strategy(&mut EarlyArena::new(&mut *sides, relation, Effort::full(bounds.work)), watch)?
        } else if !relation.sees_history() {
            strategy(&mut solved_arena(&mut *sides, relation, attacker, bounds, watch)?, watch)?
        } else if must_end(sides, watch)? {
            let past = matched_pasts(sides.runs()).unwrap_or_default();
            let horizon = Horizon::Depth(usize::MAX);
            strategy(&mut CausalArena::new(sides, past, relation, horizon, bounds.work)?, watch)?
        } else {
            return Err(Unproved::Infinite);
        };
        Ok(Proved { relation, attacker, pairs })
    };
    attackers.iter().map(prove).collect()
}

/// Whether every play is known to end.
fn must_end(sides: &mut Sides, watch: Watch) -> Result<bool, Bound> {
    if sides.runs().iter().any(|run| run.game().is_finite()) {
        return Ok(true);
    }
    Ok(sides.explore(FEW_STATES, watch)? == Coverage::Whole && sides.graphs[0].lts.is_acyclic())
}

/// The positions that a defender needs, breadth first. `texts` has those whose challenges have all
/// been answered within `pairs`, so when it has caught up they are a bisimulation.
fn strategy<A: Arena>(arena: &mut A, watch: Watch) -> Result<Vec<[StateText; 2]>, Unproved> {
    let mut pairs = IndexSet::from_iter([arena.start()]);
    let mut texts = Vec::new();
    let mut bytes = 0;
    arena.winning(arena.start(), watch)?;
    if let Some(bound) = arena.doubt() {
        return Err(bound.into());
    }
    while let Some(&at) = pairs.get_index(texts.len()) {
        let pair = arena.terms(at).ok_or(Unproved::NoTerms)?;
        bytes += pair
            .iter()
            .flat_map(|text| text.definitions.iter().chain([&text.term]))
            .map(String::len)
            .sum::<usize>();
        texts.push(pair);
        for challenge in arena.challenges(at)? {
            let answers =
                Vec::from_iter(arena.answers(at, challenge)?.into_iter().map(|(_, next)| next));
            let known = answers.iter().find(|&next| pairs.contains(next));
            if let Some(&next) = known.or_else(|| answers.iter().find(|&&next| arena.is_held(next)))
            {
                pairs.insert(next);
                continue;
            }
            // Without a doubt, an answer that is not known to lose does not.
            let answer = arena.best_answer(at, challenge, watch)?;
            if let Some(bound) = arena.doubt() {
                return Err(bound.into());
            }
            pairs.extend(answer.map(|(_, next)| next));
        }
        if pairs.len() > MOST_PAIRS || bytes > MOST_BYTES {
            return Err(Unproved::TooLarge);
        }
        watch(pairs.len())?;
    }
    Ok(texts)
}
