//! From methods to verdicts: which method each relation gets, and what one verdict says of another.
//!
//! Two processes are different only with evidence, and equivalent only if no bound cut the search.
//! Each method first looks near the start, so a near difference costs nothing on a large model.

use std::collections::BTreeMap;

use super::arena::Arena;
use super::branching::BranchingGame;
use super::causal::{CausalArena, Horizon, Plainness};
use super::classes::Classes;
use super::early::EarlyArena;
use super::effort::{Effort, FEW_STATES};
use super::evidence::{Evidence, Manner};
use super::forward::ForwardArena;
use super::past::matched_pasts;
use super::same_tree::is_same_tree;
use super::sides::{Coverage, Reuse, Sides};
use super::traces::{Traces, traces};
use crate::base::halt::broken;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds, Watch};
use crate::base::text::when;
use crate::engine::Run;
use crate::rccs::Keyed;
use crate::syntax::logic::{Formula, Relation, Symmetry};
use crate::syntax::term::{Side, Terms};

#[derive(Clone, Debug)]
pub enum Verdict {
    Equivalent(Method),
    Different(Evidence),
    Unknown(Bound),
}

/// How an equivalence was shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    SameTree,
    /// By the classes of so many states on each side.
    Refinement([usize; 2]),
    /// By a defender's strategy with so many positions.
    Strategy(usize),
    /// The same, on summaries of the past.
    Summaries(usize),
    /// By so many pairs of sets of states.
    Subsets(usize),
    /// From strong, since neither side has two concurrent events.
    Sequential,
    /// From hp.
    Plain(Plainness),
    Implied(Relation),
}

impl Verdict {
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Equivalent(_) => Some(true),
            Self::Different(_) => Some(false),
            Self::Unknown(_) => None,
        }
    }

    fn is_internal(&self) -> bool {
        matches!(self, Self::Unknown(bound) if bound.is_internal())
    }
}

/// The numbers of states at which an exploration stops to look for a difference.
const STAGES: [usize; 3] = [FEW_STATES, 50_000, usize::MAX];

/// The work of a look for a difference, for each state of its stage.
const GLANCE: usize = 200;

struct Comparison<'a> {
    sides: &'a mut Sides,
    asked: &'a [Relation],
    symmetry: Symmetry,
    bounds: Bounds,
    known: BTreeMap<Relation, Verdict>,
    /// Whether the states alone are known not to fit into memory.
    overflows: bool,
    watch: Watch<'a>,
}

/// The verdicts on two processes or states, from the coarsest relation asked.
pub fn compare(
    sides: &mut Sides,
    asked: &[Relation],
    symmetry: Symmetry,
    bounds: Bounds,
    watch: Watch,
) -> Vec<(Relation, Verdict)> {
    let wanted = Vec::from_iter(Relation::all().filter(|relation| asked.contains(relation)));
    if are_one(sides.runs()) {
        return wanted
            .into_iter()
            .map(|relation| (relation, Verdict::Equivalent(Method::SameTree)))
            .collect();
    }
    let bounds = Bounds { work: sides.budget().stretched(bounds.work), ..bounds };
    for graph in &mut sides.graphs {
        graph.grant(bounds.work);
    }
    let known = BTreeMap::new();
    let mut comparison =
        Comparison { sides, asked, symmetry, bounds, known, overflows: false, watch };
    for &relation in &wanted {
        comparison.verdict(relation);
    }
    // After a fault of ours no verdict can be trusted, and none may hide it.
    if let Some(fault) = comparison.known.values().find(|verdict| verdict.is_internal()) {
        return wanted.into_iter().map(|relation| (relation, fault.clone())).collect();
    }
    let is_undecided = comparison.known.values().any(|verdict| verdict.holds().is_none());
    if is_undecided && comparison.sides.budget().is_burdened() {
        // The search for the cause needs the memory. Each side has been at its start before.
        let _ = comparison.sides.forget();
    }
    let runs = comparison.sides.runs();
    let mut mistake = None;
    let mut presented = |relation| match comparison.settled(relation) {
        Verdict::Unknown(bound @ Bound::Halt(_)) => {
            Verdict::Unknown(mistake.get_or_insert_with(|| bound.traced(runs)).clone())
        }
        Verdict::Different(Evidence::Formula(side, formula)) => {
            Verdict::Different(Evidence::Formula(side, with_exact_labels(formula, runs)))
        }
        verdict => verdict,
    };
    wanted.into_iter().map(|relation| (relation, presented(relation))).collect()
}

/// The verdict on one relation.
pub fn compare_by(
    sides: &mut Sides,
    relation: Relation,
    symmetry: Symmetry,
    bounds: Bounds,
    watch: Watch,
) -> Verdict {
    match compare(sides, &[relation], symmetry, bounds, watch).pop() {
        Some((_, verdict)) => verdict,
        None => Verdict::Unknown(broken("each relation that is asked for gets a verdict").into()),
    }
}

/// In a formula `get` is `get` with any value. So where that channel may carry one, the label
/// without a value is written `get()`.
fn with_exact_labels(mut formula: Formula, runs: [&Run; 2]) -> Formula {
    let terms = runs.into_iter().filter_map(Run::term).map(|marking| &marking.net.terms);
    let carriers = IndexSet::from_iter(terms.flat_map(Terms::carriers));
    let [left, right] =
        runs.map(|run| Some(Vec::from_iter(run.term()?.net.terms.declarations.enum_statements())));
    formula.has_named_values = left.is_some() && left == right;
    formula.respelled(|label| {
        format!("{label}{}", when(carriers.contains(label.trim_start_matches('\'')), "()"))
    })
}

/// Two states must also have done the same, in the same places.
fn are_one(runs: [&Run; 2]) -> bool {
    // One text has several graphs of transactions, since the commits may differ.
    if runs.iter().any(|run| run.backtracks()) {
        return false;
    }
    let text = |run: &Run| Keyed::of(run).map(|keyed| keyed.to_string());
    let is_fresh = runs.iter().all(|run| run.done().len() == 0);
    if is_fresh && is_same_tree(runs) {
        return true;
    }
    let [left, right] = runs;
    matched_pasts(runs).is_ok() && text(left).is_some_and(|left| Some(left) == text(right))
}

fn decide<A: Arena>(
    arena: &mut A,
    method: impl FnOnce(&A) -> Method,
    watch: Watch,
) -> Result<Verdict, Bound> {
    Ok(match (arena.winning(arena.start(), watch)?, arena.doubt()) {
        (Some(_), _) => Verdict::Different(Evidence::or_untold(Evidence::of(arena, watch))?),
        (None, Some(bound)) => Verdict::Unknown(bound),
        (None, None) => Verdict::Equivalent(method(arena)),
    })
}

impl Comparison<'_> {
    fn verdict(&mut self, relation: Relation) -> Verdict {
        if let Some(known) = self.known.get(&relation) {
            return known.clone();
        }
        // The reason of a coarser relation is borrowed only where it is as plain as its own would
        // be.
        let lends = |coarser: Relation| {
            coarser.implies(Relation::Strong) || (coarser == Relation::Weak && relation.is_weak())
        };
        let verdict = match self.implied(relation, lends) {
            Some(implied) => implied,
            None => self.search(relation).unwrap_or_else(Verdict::Unknown),
        };
        self.known.entry(relation).or_insert(verdict).clone()
    }

    /// A verdict that has been looked for. If none was found, one found since may imply it.
    fn settled(&self, relation: Relation) -> Verdict {
        match self.known[&relation].clone() {
            unknown @ Verdict::Unknown(_) => self.implied(relation, |_| true).unwrap_or(unknown),
            verdict => verdict,
        }
    }

    /// If the states that earlier questions found are in the way, it tries again without them.
    fn search(&mut self, relation: Relation) -> Result<Verdict, Bound> {
        let mut may_retry = self.sides.budget().is_burdened();
        loop {
            let verdict = match relation {
                Relation::Fr => self.forward_reverse(),
                Relation::Hp => self.history_preserving(),
                _ if Relation::PREORDERS.contains(&relation) => self.inclusion(relation),
                _ => match self.bisimilarity(relation) {
                    Err(Bound::Fresh(_)) if relation.is_early() => self.early(relation),
                    verdict => verdict,
                },
            };
            if !matches!(verdict, Err(Bound::Memory) | Ok(Verdict::Unknown(Bound::Memory))) {
                return verdict;
            }
            self.sides.forget()?;
            if !may_retry {
                return verdict;
            }
            may_retry = false;
        }
    }

    fn explore(&mut self, stage: usize) -> Result<Coverage, Bound> {
        if self.overflows && stage == usize::MAX {
            return Err(Bound::Memory);
        }
        let was_burdened = self.sides.budget().is_burdened();
        let coverage = self.sides.explore(stage, self.watch);
        self.overflows |= coverage == Err(Bound::Memory) && !was_burdened;
        coverage
    }

    /// Running out of memory here leaves the methods that need no states.
    fn is_whole_at(&mut self, stage: usize) -> Result<bool, Bound> {
        match self.explore(stage) {
            Err(Bound::Memory) => self.sides.forget().map(|()| false),
            coverage => Ok(coverage? == Coverage::Whole),
        }
    }

    /// If a finer relation holds, so does a coarser one. If the coarser fails, so does the finer.
    fn implied(&self, relation: Relation, lends: impl Fn(Relation) -> bool) -> Option<Verdict> {
        self.known.iter().rev().find_map(|(&other, verdict)| match verdict {
            Verdict::Equivalent(_) if other.implies(relation) => {
                Some(Verdict::Equivalent(Method::Implied(other)))
            }
            Verdict::Different(_) if relation.implies(other) && lends(other) => {
                Some(verdict.clone())
            }
            _ => None,
        })
    }

    /// Strong and weak bisimilarity, and the two between them, which differ wherever weak does.
    fn bisimilarity(&mut self, relation: Relation) -> Result<Verdict, Bound> {
        for stage in STAGES {
            let (cut, effort) = match self.explore(stage)? {
                Coverage::Whole => return self.refine(relation),
                Coverage::Paused => {
                    (None, Effort::glance(GLANCE.saturating_mul(stage).min(self.bounds.work)))
                }
                Coverage::Cut(bound) => (Some(bound), Effort::full(self.bounds.work / 10)),
            };
            // A larger bound would have led to a glance here, so a smaller one must not skip that.
            if cut.is_some() && relation.is_weak() {
                let glance = Effort::glance((GLANCE * FEW_STATES).min(effort.work));
                if let Some(different) = self.difference(relation, glance)? {
                    return Ok(different);
                }
            }
            if let Some(different) = self.difference(relation, effort)? {
                return Ok(different);
            }
            if let Some(bound) = cut {
                return Ok(Verdict::Unknown(bound));
            }
        }
        Err(broken("the last stage of an exploration never pauses").into())
    }

    /// Strong or weak bisimilarity, where a label shows a fresh channel.
    fn early(&mut self, relation: Relation) -> Result<Verdict, Bound> {
        let mut arena = EarlyArena::new(&mut *self.sides, relation, Effort::full(self.bounds.work));
        decide(&mut arena, |arena| Method::Strategy(arena.held()), self.watch)
    }

    /// A difference among the states that are explored, or for a weak relation within `effort`.
    fn difference(&mut self, relation: Relation, effort: Effort) -> Result<Option<Verdict>, Bound> {
        let mut arena = if relation.is_weak() {
            ForwardArena::local(&mut *self.sides, Relation::Weak, None, effort)
        } else {
            let classes = Classes::of(self.sides.joint(Reuse::Again)?, relation, self.watch)?;
            // States are missing, so to find no difference shows nothing.
            ForwardArena::refined(
                &mut *self.sides,
                relation,
                classes,
                Some(Bound::Work(effort.work)),
            )
        };
        let verdict = decide(&mut arena, |arena| Method::Strategy(arena.held()), self.watch)?;
        Ok(if verdict.holds() == Some(false) { Some(verdict) } else { None })
    }

    /// Both sides are explored whole.
    fn refine(&mut self, relation: Relation) -> Result<Verdict, Bound> {
        let method = Method::Refinement(self.sides.graphs.each_ref().map(|graph| graph.lts.len()));
        // A copy of the edges saves finding them again, if there is room to spare for it.
        let edges = self.sides.graphs.iter().map(|graph| graph.lts.bytes()).sum::<usize>();
        let spare =
            if self.sides.budget().bytes_left() / 5 > edges { Reuse::Again } else { Reuse::Never };
        if relation == Relation::Branching {
            let game = BranchingGame::of(self.sides.joint(spare)?, self.watch)?;
            if game.starts[0] == game.starts[1] {
                return Ok(Verdict::Equivalent(method));
            }
            return match self.verdict(Relation::Weak) {
                different @ Verdict::Different(_) => Ok(different),
                _ => {
                    let evidence = game.evidence(self.sides, self.bounds.work, self.watch);
                    Evidence::or_untold(evidence).map(Verdict::Different)
                }
            };
        }
        let reuse = if self.asked == [relation] && spare == Reuse::Again {
            self.sides.reuse
        } else {
            spare
        };
        let base = if relation.is_weak() { Relation::Weak } else { relation };
        let classes = Classes::of(self.sides.joint(reuse)?, base, self.watch)?;
        let mut arena = ForwardArena::refined(&mut *self.sides, base, classes, None);
        let verdict = decide(&mut arena, |_| method, self.watch)?;
        if base == Relation::Weak
            && self.asked.contains(&Relation::Congruence)
            && verdict.holds() == Some(true)
        {
            let rooted = match arena.unmatched_first_tau(self.watch) {
                Ok(Some((side, lost))) => {
                    let evidence = Evidence::of_first_tau(&mut arena, side, &lost, self.watch);
                    Verdict::Different(Evidence::or_untold(evidence)?)
                }
                Ok(None) => verdict.clone(),
                Err(bound) => Verdict::Unknown(bound),
            };
            self.known.insert(Relation::Congruence, rooted);
        }
        Ok(self.known.get(&relation).cloned().unwrap_or(verdict))
    }

    /// Traces and simulations. On large models that are alike, bisimilarity is the cheaper proof.
    fn inclusion(&mut self, relation: Relation) -> Result<Verdict, Bound> {
        let work = self.bounds.work;
        // The first look stays short, however far the user has raised the limit.
        let glance = Effort::glance(work.min(Bounds::default().work) / 100);
        match self.inclusion_within(relation, glance) {
            Err(bound) | Ok(Verdict::Unknown(bound)) if bound.is_allowance() => {}
            settled => return settled,
        }
        let finer = if relation.is_weak() { Relation::Weak } else { Relation::Strong };
        match self.verdict(finer) {
            Verdict::Equivalent(_) => Ok(Verdict::Equivalent(Method::Implied(finer))),
            _ => self.inclusion_within(relation, Effort::full(work)),
        }
    }

    fn inclusion_within(&mut self, relation: Relation, effort: Effort) -> Result<Verdict, Bound> {
        if relation.is_simulation() {
            let attacker = (self.symmetry == Symmetry::Preorder).then_some(Side::Left);
            let mut arena = ForwardArena::local(&mut *self.sides, relation, attacker, effort);
            return decide(&mut arena, |arena| Method::Strategy(arena.held()), self.watch);
        }
        Ok(match traces(self.sides, relation, self.symmetry, effort, self.watch)? {
            Traces::Same(pairs) => Verdict::Equivalent(Method::Subsets(pairs)),
            Traces::Only(side, trace) => {
                let labels = trace.into_iter().map(|label| self.sides.label(label).to_owned());
                let manner = if relation.is_weak() { Manner::Weak } else { Manner::Strong };
                Verdict::Different(Evidence::of_trace(side, manner, labels.collect()))
            }
        })
    }

    /// A verdict, and its arena unless the pasts differ.
    fn causal(
        &mut self,
        relation: Relation,
        horizon: Horizon,
    ) -> Result<(Verdict, Option<CausalArena>), Bound> {
        let past = match matched_pasts(self.sides.runs()) {
            Ok(past) => past,
            Err(mismatch) => return Ok((Verdict::Different(Evidence::Past(mismatch)), None)),
        };
        let mut arena = CausalArena::new(self.sides, past, relation, horizon, self.bounds.work)?;
        let method = |arena: &CausalArena| {
            if arena.can_repeat() {
                Method::Summaries(arena.held())
            } else {
                Method::Strategy(arena.held())
            }
        };
        Ok((decide(&mut arena, method, self.watch)?, Some(arena)))
    }

    fn are_recursive(&self) -> bool {
        self.sides.runs().iter().all(|run| !run.game().is_finite())
    }

    /// Two sequential processes need no history: each action is caused by all before it, and only the
    /// last can be undone. So hp and fr are strong bisimilarity. `None` if that does not settle it.
    fn without_history(&mut self) -> Result<Option<Verdict>, Bound> {
        // What is done already might be concurrent, or be undone into other states.
        if self.sides.runs().iter().any(|run| run.done().len() > 0) {
            return Ok(None);
        }
        match self.is_whole_at(STAGES[0]) {
            // The game may end before it meets the error.
            Err(halt @ Bound::Halt(_)) if !halt.is_internal() => return Ok(None),
            explored => explored?,
        };
        if !self.sides.seem_sequential() {
            return Ok(None);
        }
        Ok(match self.verdict(Relation::Strong) {
            different @ Verdict::Different(_) => Some(different),
            Verdict::Equivalent(_)
                if self.is_whole_at(usize::MAX)? && self.sides.seem_sequential() =>
            {
                Some(Verdict::Equivalent(Method::Sequential))
            }
            _ => None,
        })
    }

    /// On two infinite nets it is played to a depth, unless both have finitely many states.
    fn history_preserving(&mut self) -> Result<Verdict, Bound> {
        if let Some(verdict) = self.without_history()? {
            if verdict.holds() == Some(true) {
                self.known.insert(Relation::Fr, verdict.clone());
            }
            return Ok(verdict);
        }
        if !self.are_recursive() || !self.is_whole_at(STAGES[0])? {
            let (verdict, _) =
                self.causal(Relation::Hp, Horizon::Depth(self.bounds.game_depth()))?;
            if verdict.holds().is_some() || !self.are_recursive() || !self.is_whole_at(STAGES[1])? {
                return Ok(verdict);
            }
        }
        let (verdict, arena) = self.causal(Relation::Hp, Horizon::Summarised)?;
        // What is done already might be undone into pairs that the game has not seen.
        let is_fresh = self.sides.runs()[0].done().len() == 0;
        if is_fresh
            && verdict.holds() == Some(true)
            && let Some(mut arena) = arena
        {
            match arena.plain_side() {
                Ok(Some(plain)) => {
                    self.known.insert(Relation::Fr, Verdict::Equivalent(Method::Plain(plain)));
                }
                Err(fault) if fault.is_internal() => return Err(fault),
                // Whatever cuts this short leaves the verdict on hp as it is.
                Ok(None) | Err(_) => {}
            }
        }
        Ok(verdict)
    }

    /// It is undecidable for safe nets (Jurdziński and Nielsen). So on infinite nets it follows from hp
    /// where it can, and is otherwise played to a depth.
    fn forward_reverse(&mut self) -> Result<Verdict, Bound> {
        if let Some(verdict) = self.without_history()? {
            return Ok(verdict);
        }
        if self.are_recursive()
            && let different @ Verdict::Different(_) = self.verdict(Relation::Hp)
        {
            return Ok(different);
        }
        if let Some(from_hp) = self.known.get(&Relation::Fr) {
            return Ok(from_hp.clone());
        }
        let (verdict, _) = self.causal(Relation::Fr, Horizon::Depth(self.bounds.game_depth()))?;
        Ok(verdict)
    }
}
