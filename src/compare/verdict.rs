//! From games to verdicts.
//!
//! Two processes are different only with evidence, and equivalent only if no bound cut the game.

use super::arena::Arena;
use super::bounds::Bounds;
use super::causal::CausalArena;
use super::evidence::Evidence;
use super::forward::{ForwardArena, JointLts};
use super::past::matched_pasts;
use crate::engine::Run;
use crate::logic::Relation;
use crate::rccs::Keyed;
use crate::search::{Bound, Watch};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equivalent,
    Different(Evidence),
    Unknown(Bound),
}

fn decide(arena: &mut impl Arena, watch: Watch) -> Result<Verdict, Bound> {
    Ok(match arena.winning(arena.start(), watch)? {
        Some(_) => Verdict::Different(Evidence::of(arena, watch)?),
        None => arena.doubt().map_or(Verdict::Equivalent, Verdict::Unknown),
    })
}

/// `explored` keeps the states of both sides, or why there are none, for the next relation.
fn verdict(
    runs: &[Run; 2],
    relation: Relation,
    bounds: Bounds,
    explored: &mut Option<Result<JointLts, Bound>>,
    watch: Watch,
) -> Result<Verdict, Bound> {
    if relation >= Relation::Hp {
        return match matched_pasts(runs) {
            Ok(past) => decide(&mut CausalArena::new(runs, past, relation, bounds)?, watch),
            Err(mismatch) => Ok(Verdict::Different(Evidence::Past(mismatch))),
        };
    }
    let joint = explored.take().unwrap_or_else(|| JointLts::of(runs, bounds.states, watch));
    let (verdict, joint) = match joint.map(|joint| ForwardArena::new(joint, relation, watch)) {
        Ok(Ok(mut arena)) => (decide(&mut arena, watch), Ok(arena.joint)),
        Ok(Err((bound, joint))) => (Err(bound), Ok(*joint)),
        Err(bound) => (Err(bound), Err(bound)),
    };
    *explored = Some(joint);
    verdict
}

/// The verdicts on two processes or states, from the coarsest relation asked.
pub fn compare(
    runs: &[Run; 2],
    asked: &[Relation],
    bounds: Bounds,
    watch: Watch,
) -> Vec<(Relation, Verdict)> {
    let is_finite = runs.iter().all(|run| run.game().is_finite());
    let text = |run: &Run| Keyed::of(run).map(|keyed| keyed.to_string());
    let are_one = is_finite
        && matched_pasts(runs).is_ok()
        && text(&runs[0]).is_some_and(|one| Some(one) == text(&runs[1]));
    let (mut verdicts, mut explored) = (Vec::<(Relation, Verdict)>::new(), None);
    for relation in Relation::ALL.into_iter().filter(|relation| asked.contains(relation)) {
        // What a coarser relation tells apart, so does a finer one. But a weak formula means
        // something else to the others, so it is only the last resort.
        let coarser = verdicts.last().filter(|last| matches!(last.1, Verdict::Different(_)));
        let verdict = match coarser {
            _ if are_one => Verdict::Equivalent,
            Some((Relation::Strong | Relation::Hp, different)) => different.clone(),
            _ => match verdict(runs, relation, bounds, &mut explored, watch) {
                Err(bound) | Ok(Verdict::Unknown(bound)) => {
                    coarser.map_or(Verdict::Unknown(bound), |weak| weak.1.clone())
                }
                Ok(verdict) => verdict,
            },
        };
        // What a finer relation equates, so does a coarser one.
        if verdict == Verdict::Equivalent {
            verdicts.iter_mut().for_each(|coarser| coarser.1 = Verdict::Equivalent);
        }
        verdicts.push((relation, verdict));
    }
    verdicts
}
