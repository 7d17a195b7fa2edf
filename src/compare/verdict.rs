//! From games to verdicts.

use std::rc::Rc;

use super::arena::Arena;
use super::causal::CausalArena;
use super::evidence::Evidence;
use super::forward::{ForwardArena, JointLts};
use super::relation::{Bounds, Relation};
use crate::engine::Run;
use crate::rccs::Keyed;
use crate::search::{Bound, Watch};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equivalent,
    Different(Evidence),
    Unknown(Bound),
}

/// The states of both sides, once they have been explored. Weak and strong share them.
pub type Explored = Option<Result<Rc<JointLts>, Bound>>;

pub fn game(
    runs: &[Run; 2],
    relation: Relation,
    bounds: Bounds,
    explored: &mut Explored,
    watch: Watch,
) -> Result<Box<dyn Arena>, Bound> {
    Ok(match relation {
        Relation::Weak | Relation::Strong => {
            let systems = explored
                .get_or_insert_with(|| JointLts::of(runs, bounds.states, watch).map(Rc::new));
            Box::new(ForwardArena::new(systems.clone()?, relation, watch)?)
        }
        Relation::Hp | Relation::Fr => Box::new(CausalArena::new(runs, relation, bounds)),
    })
}

/// The verdicts on two processes that have done nothing yet, from the coarsest relation asked.
pub fn compare(
    runs: &[Run; 2],
    asked: &[Relation],
    bounds: Bounds,
    watch: Watch,
) -> Vec<(Relation, Verdict)> {
    let is_finite = runs.iter().all(|run| run.game().is_finite());
    let text = |run: &Run| run.process().map(|marking| Keyed { run, marking }.to_string());
    let are_one = is_finite && text(&runs[0]).is_some_and(|one| Some(one) == text(&runs[1]));
    let (mut verdicts, mut explored) = (Vec::<(Relation, Verdict)>::new(), None);
    for relation in Relation::ALL.into_iter().filter(|relation| asked.contains(relation)) {
        let mut decide = || {
            let mut game = game(runs, relation, bounds, &mut explored, watch)?;
            Ok(match game.winning(game.start(), watch)? {
                Some(_) => Verdict::Different(Evidence::of(&mut *game, relation, watch)?),
                None => game.doubt().map_or(Verdict::Equivalent, Verdict::Unknown),
            })
        };
        let verdict = match verdicts.last() {
            _ if are_one => Verdict::Equivalent,
            // What a coarser relation tells apart, so does a finer one.
            Some((Relation::Strong | Relation::Hp, different @ Verdict::Different(_))) => {
                different.clone()
            }
            coarser => match (decide().unwrap_or_else(Verdict::Unknown), coarser) {
                (Verdict::Unknown(_), Some((_, different @ Verdict::Different(_)))) => {
                    different.clone()
                }
                (verdict, _) => verdict,
            },
        };
        if verdict == Verdict::Equivalent {
            verdicts.iter_mut().for_each(|coarser| coarser.1 = Verdict::Equivalent);
        }
        verdicts.push((relation, verdict));
    }
    verdicts
}
