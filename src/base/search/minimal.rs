//! The smallest transition system that is equivalent to a given one: a state for each class.
//!
//! A class has the steps of all its members. Where τ is not seen, a τ within a class says nothing
//! and is left out. Under weak bisimilarity, so is each step that a path of other steps implies.

use rustc_hash::FxHashSet;

use super::bound::{Bound, Watch};
use super::lts::{LabelId, Lts, State};
use super::refine::{Bisimilarity, Partition};
use super::sizes::hashed;
use super::weak;
use crate::base::id::Id;
use crate::base::text::Named;

/// The bisimilarity whose classes become states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Minimisation {
    Strong,
    Weak,
    Branching,
}

impl Named for Minimisation {
    const NAMES: &[(Self, &str)] =
        &[(Self::Strong, "strong"), (Self::Weak, "weak"), (Self::Branching, "branching")];
}

pub struct Quotient {
    pub by: Minimisation,
    pub lts: Lts,
    /// The class of each of the given states. Classes are numbered in the order of their first
    /// members, so the initial state is in the first.
    pub class: Vec<State>,
}

impl Quotient {
    /// All edges of `whole` must be known.
    pub fn of(whole: &Lts, by: Minimisation, watch: Watch) -> Result<Self, Bound> {
        // Without τ the three are the same, and strong bisimilarity is the cheapest.
        let method = if whole.has_tau() { by } else { Minimisation::Strong };
        let class = classes(whole, method, watch)?;
        let merged = whole.quotient(&class)?;
        let lts = match method {
            Minimisation::Strong => merged,
            Minimisation::Branching => without_tau_loops(&merged)?,
            Minimisation::Weak => without_implied_steps(&without_tau_loops(&merged)?, watch)?,
        };
        Ok(Self { by, lts, class })
    }
}

fn classes(lts: &Lts, by: Minimisation, watch: Watch) -> Result<Vec<State>, Bound> {
    match by {
        Minimisation::Strong => Ok(Partition::of(lts, Bisimilarity::Strong, watch)?.classes()),
        Minimisation::Branching => {
            let classes = |acyclic: &Lts| {
                Ok(Partition::of(acyclic, Bisimilarity::Branching, watch)?.classes())
            };
            let (_, class) = weak::quotient_without_tau_cycles(lts, classes)?;
            Ok(in_order(class))
        }
        Minimisation::Weak => {
            let (saturated, merged) = weak::saturated(lts, watch)?;
            let class = Partition::of(&saturated, Bisimilarity::Strong, watch)?.classes();
            Ok(in_order(merged.into_iter().map(|state| class[state.index()]).collect()))
        }
    }
}

/// The same classes, numbered in the order of their first members.
fn in_order(mut classes: Vec<State>) -> Vec<State> {
    let (mut numbers, mut count) = (vec![None; classes.len()], 0);
    for class in &mut classes {
        *class = *numbers[class.index()].get_or_insert_with(|| {
            count += 1;
            State::new(count - 1)
        });
    }
    classes
}

fn without_tau_loops(lts: &Lts) -> Result<Lts, Bound> {
    let mut kept = Lts::within(lts.budget());
    for state in lts.states() {
        let mut edges = lts.edges(state).to_vec();
        edges.retain(|&edge| edge != (LabelId::TAU, state));
        kept.push(edges.into_iter())?;
    }
    Ok(kept)
}

/// Drops each step p -a-> q for which there is a longer path p =a=> q.
///
/// `lts` has no cycle of τ, since the states on one are weakly bisimilar. So a longest path for a
/// weak step exists, and none of its steps is dropped: the weak steps all stay. Each edge costs as
/// much as its target has weak steps.
fn without_implied_steps(lts: &Lts, watch: Watch) -> Result<Lts, Bound> {
    let work = lts.budget().stretched(weak::MOST_WORK);
    let saturated = weak::saturate(lts, work, watch)?;
    let mut budget = lts.budget().part(work);
    let mut kept = Lts::within(lts.budget());
    for state in lts.states() {
        watch(lts.len())?;
        let mut implied = FxHashSet::default();
        for &(first, between) in lts.edges(state) {
            budget.spend(saturated.edges(between).len())?;
            // The first weak step is the idle one, which makes no path longer.
            for &(second, to) in saturated.edges(between).iter().skip(1) {
                if first == LabelId::TAU {
                    implied.insert((second, to));
                } else if second == LabelId::TAU {
                    implied.insert((first, to));
                }
            }
            budget.cover(hashed(8) * implied.len())?;
        }
        let mut edges = lts.edges(state).to_vec();
        edges.retain(|edge| !implied.contains(edge));
        kept.push(edges.into_iter())?;
    }
    Ok(kept)
}
