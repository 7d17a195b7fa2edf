//! Seeded walks, forward and back, with the arcs, RCCS and the engine in lockstep.
//!
//! The markings of an infinite net multiply so fast that an exhaustive search stays near the
//! start. A fault that needs a long history shows only on a walk.

use super::engine::{self, Counts};
use super::report::{Flaw, Report};
use super::rules::{RccsMoves, Rules};
use crate::base::id::{IndexMap, IndexSet};
use crate::base::search::{Bound, Budget, Watch};
use crate::engine::{Operation, Random, Run};
use crate::net::{Direction, Move, Net, Offers, Operator, Place, Transition, Unfolding};
use crate::rccs::Process;

pub const WALKS: usize = 4;
pub const STEPS: usize = 600;

/// Adds the walks, and the first flaw of each, to `report`.
pub fn walks(start: &Run, report: &mut Report, watch: Watch) -> Result<(), Bound> {
    for seed in 0..WALKS {
        // The engine goes first, which unfolds the net. Only then do all three share its ids.
        let mut run = start.clone();
        let moves = choose_moves(&mut run, &mut Random::new(seed as u64));
        if moves.is_empty() {
            break;
        }
        let Some(mut walk) = Walk::start(run) else { return Ok(()) };
        report.walked.walks += 1;
        let mut outcome = walk.compare();
        let mut taken = 0;
        while let (Ok(offer), Some(&step)) = (outcome.as_mut(), moves.get(taken)) {
            watch(report.markings + report.walked.steps + taken)?;
            outcome = walk.take(step, offer);
            taken += 1;
            report.walked.deepest = report.walked.deepest.max(walk.done.len());
        }
        report.walked.steps += taken;
        match outcome {
            Err(Stop::Flaw(flaw)) => report.fail(flaw, &walk.net, || moves[..taken].to_vec()),
            Err(Stop::Bound(bound)) if bound.is_internal() => return Err(bound),
            Ok(_) | Err(Stop::Bound(_)) => {}
        }
    }
    Ok(())
}

/// A walk from the initial marking. It ends early where the states grow too large to be quick.
fn choose_moves(run: &mut Run, random: &mut Random) -> Vec<Move> {
    const BACKWARD: f64 = 0.2;
    let mut moves = Vec::new();
    let mut budget = Budget::of_steps(1_000 * STEPS);
    // How many of the next steps go back.
    let mut retreat = 0;
    let _ = run.perform(Operation::Reset);
    while moves.len() < STEPS {
        // Undoing one step would mostly lead back into the same dead end.
        let enabled = run.game().enabled(Direction::Forward).len();
        retreat = if enabled == 0 { 1 + random.below(8) } else { retreat.max(1) - 1 };
        let Some(step) = random.choose(run, if retreat > 0 { 1.0 } else { BACKWARD }) else {
            break;
        };
        // Comparing costs the length of the history, and up to the square of the term's width.
        let choices = run
            .game()
            .enabled(Direction::Forward)
            .iter()
            .map(|&transition| run.game().choice_count(transition));
        let width = choices.sum::<usize>().max(run.game().marked().0.take(STEPS * STEPS).count());
        let cost = run.marking().take(1_000 * STEPS).count() + width.saturating_mul(width) / 8;
        if budget.spend(cost).is_err() || run.perform(Operation::Fire(step)).is_err() {
            break;
        }
        moves.push(step);
    }
    moves
}

/// Why a walk does not go on.
enum Stop {
    Flaw(Flaw),
    Bound(Bound),
}

impl From<Flaw> for Stop {
    fn from(flaw: Flaw) -> Self {
        Self::Flaw(flaw)
    }
}

struct Walk {
    run: Run,
    net: Unfolding,
    /// The marking as the arcs have it, and the transitions that led there.
    counts: Counts,
    done: IndexSet<Transition>,
    /// The initial places, and all that `done` has marked.
    ever_marked: IndexSet<Place>,
    rules: Rules,
    process: Process,
}

impl Walk {
    /// `None` for a net that comes from no term.
    fn start(mut run: Run) -> Option<Self> {
        run.perform(Operation::Reset).ok()?;
        let net = run.term()?.net.clone();
        let ever_marked = IndexSet::from_iter(net.initial_marking(net.root()));
        let counts = ever_marked.iter().map(|&place| (place, 1)).collect();
        let mut rules = Rules::new(&net, &[], &Budget::default());
        let process = rules.initial();
        Some(Self { run, net, counts, done: IndexSet::default(), ever_marked, rules, process })
    }

    /// Takes one step in all three semantics, and compares them after it.
    fn take(&mut self, step: Move, offer: &mut RccsMoves) -> Result<RccsMoves, Stop> {
        let label = self.net.label(step.transition);
        let next = self.rules.answer(offer, step, label).ok_or(Flaw::OnlyInNet(step))?;
        let before = std::mem::replace(&mut self.process, next);
        self.fire(step)?;
        self.run.perform(Operation::Fire(step)).map_err(|_| Flaw::EngineMove(step))?;
        let mut offer = self.compare()?;
        if self.net.is_reversible(step.transition) {
            let label = self.net.label(step.transition);
            let kept = offer.unanswered.clone();
            let back = self.rules.answer(&mut offer, step.inverse(), label);
            if !back.is_some_and(|back| self.rules.same(&back, &before)) {
                return Err(Flaw::NoOpposite.into());
            }
            offer.unanswered = kept;
        }
        Ok(offer)
    }

    /// The token game. An undo reaches no new marking if it takes back a firing whose tokens
    /// nobody has used, since the other firings are then a forward run by themselves.
    fn fire(&mut self, step: Move) -> Result<(), Flaw> {
        for place in self.net.takes(step) {
            self.counts.swap_remove(&place);
        }
        for place in self.net.gives(step) {
            if self.counts.insert(place, 1).is_some() {
                return Err(Flaw::TwoTokens(place));
            }
        }
        let postset = self.net.postset(step.transition);
        match step.direction {
            Direction::Forward => {
                self.done.insert(step.transition);
                for place in postset {
                    if !self.ever_marked.insert(place) {
                        return Err(Flaw::MarkedAgain(place));
                    }
                }
            }
            Direction::Reverse => {
                for place in postset {
                    self.ever_marked.swap_remove(&place);
                }
                if !self.done.swap_remove(&step.transition) {
                    return Err(Flaw::NewMarking);
                }
            }
        }
        Ok(())
    }

    /// Holds the engine and RCCS against the arcs, at the present marking.
    fn compare(&mut self) -> Result<RccsMoves, Stop> {
        let listed = self.enabled_by_arcs();
        engine::compare_marking(self.run.game(), &self.counts)?;
        engine::compare_moves(self.run.game(), &listed, |_| true)?;
        let shown = IndexSet::from_iter(self.run.marking());
        if let Some(&place) = self.counts.keys().find(|&place| !shown.contains(place)) {
            return Err(Flaw::EngineTokens(place).into());
        }
        let mu = self.rules.mu(&self.process).ok_or(Flaw::Apart)?;
        if mu.len() != self.counts.len() || IndexSet::from_iter(mu) != shown {
            return Err(Flaw::Apart.into());
        }
        let offer = self.rules.offer(&self.process).map_err(Stop::Bound)?;
        // The steps of RCCS that each enabled move stands for.
        let mut answers = IndexMap::<Move, usize>::default();
        for &step in offer.unanswered.keys() {
            *answers.entry(self.rules.listed(step)).or_default() += 1;
        }
        let count = |step: &Move| self.net.choice_count(step.transition).unwrap_or(0);
        if let Some(&step) = listed.iter().find(|&step| answers.get(step) != Some(&count(step))) {
            return Err(Flaw::OnlyInNet(step).into());
        }
        match answers.into_keys().find(|step| !listed.contains(step)) {
            None if !offer.has_stray => Ok(offer),
            stray => Err(Flaw::OnlyInRccs(stray).into()),
        }
    }

    /// The moves whose presets are marked. A transition takes the places of its own prefixes, and
    /// its reverse some place that they guard, so no other needs to be tried.
    fn enabled_by_arcs(&mut self) -> IndexSet<Move> {
        let net = &mut self.net;
        let (mut forward, mut reverse) = (Offers::default(), Offers::default());
        for place in self.counts.keys() {
            let &Place::Process(node) = place else { continue };
            if let Operator::Prefix(_) = net[node].kind {
                forward.offer(net, node);
            }
            if let Some(guard) = net[node].guard {
                reverse.offer(net, guard);
            }
        }
        let undos = reverse.transitions().iter().copied().filter(|&done| net.is_reversible(done));
        let steps = forward.transitions().iter().copied().map(Move::forward);
        let is_marked =
            |&step: &Move| net.takes(step).all(|place| self.counts.contains_key(&place));
        steps.chain(undos.map(Move::reverse)).filter(is_marked).collect()
    }
}
