//! A net that is run as its unfolding, held against the plain token game on the file's own net.
//!
//! At each execution the engine must have the file's steps and counts of tokens, and every step
//! must have its opposite. An undo reaches no new marking if the other events, fired in their
//! order, give the same counts. Without keys that can fail, and then the marking must be among all
//! that going forward reaches.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exhaustive::WORDS_A_MARKING;
use super::report::{Flaw, Report, Verified};
use super::walk::{STEPS, WALKS};
use crate::base::id::{Id, IndexSet};
use crate::base::search::{Bound, Budget, Search, Watch, boxed, hashed, indexed};
use crate::engine::{Cursor, Marking, Operation, Random, Run};
use crate::net::{Batch, Direction, Explicit, Move, Place, Transition};

type PlainMarking = BTreeMap<Place, u32>;

/// A tree has room for eleven entries in each of its nodes.
fn plain_bytes(tokens: &PlainMarking) -> usize {
    220 + 36 * tokens.len()
}

/// The token game as it is defined. `None` if the file's transition is not enabled.
fn fired(net: &Explicit, mut tokens: PlainMarking, origin: Transition) -> Option<PlainMarking> {
    for &(place, weight) in net.inputs(Move::forward(origin)) {
        match tokens.get(&place)?.checked_sub(weight)? {
            0 => tokens.remove(&place),
            left => tokens.insert(place, left),
        };
    }
    for &(place, weight) in net.outputs(Move::forward(origin)) {
        tokens
            .entry(place)
            .and_modify(|count| *count = count.saturating_add(weight))
            .or_insert(weight);
    }
    Some(tokens)
}

/// The counts that the file's net has after the transitions of these events.
fn replayed(
    game: &dyn Marking,
    mut events: impl Iterator<Item = Transition>,
) -> Option<PlainMarking> {
    let net = &game.drawn()?.net;
    let start = net.initial.iter().copied().collect();
    events.try_fold(start, |tokens, event| fired(net, tokens, game.net().origin(event)))
}

/// All tokens with their makers, in an order that depends on nothing else.
fn batches(game: &dyn Marking) -> Vec<Batch> {
    let (marked, _) = game.marked();
    let mut batches = Vec::from_iter(marked.flat_map(|place| game.batches(place)));
    batches.sort_unstable();
    batches
}

fn counts(game: &dyn Marking) -> PlainMarking {
    let mut counts = PlainMarking::new();
    for batch in batches(game) {
        *counts.entry(batch.place).or_default() += batch.count;
    }
    counts
}

/// What differs from `plain` in the tokens, or in the transitions that can fire.
fn unlike_the_file(game: &dyn Marking, plain: &PlainMarking) -> Option<Flaw> {
    let net = &game.drawn()?.net;
    let folded = counts(game);
    let differs = |place: &&Place| {
        folded.get(place) != plain.get(place) || folded.get(place) != Some(&game.tokens(**place))
    };
    if let Some(&place) = folded.keys().chain(plain.keys()).find(differs) {
        return Some(Flaw::FoldedTokens(place));
    }
    let offered =
        FxHashSet::from_iter(game.forward().into_iter().map(|event| game.net().origin(event)));
    let is_enabled =
        |step| net.inputs(step).iter().all(|(place, weight)| plain.get(place) >= Some(weight));
    let mut steps = net.transitions().map(Move::forward);
    steps.find(|&step| is_enabled(step) != offered.contains(&step.transition)).map(Flaw::FoldedMove)
}

/// An undo that the engine allows and prevention does not, or the other way round. An event
/// prevents the undo of those whose tokens it takes.
fn against_prevention(game: &dyn Marking, done: &[Transition]) -> Option<Flaw> {
    let (is_done, undoable) = (FxHashSet::from_iter(done), game.enabled(Direction::Reverse));
    if let Some(&event) = undoable.iter().find(|event| !is_done.contains(event)) {
        return Some(Flaw::NeverHappened(Move::reverse(event)));
    }
    if !game.has_token_histories() {
        return None;
    }
    let prevented = FxHashSet::from_iter(done.iter().flat_map(|&event| game.causes(event)));
    done.iter().find_map(|event| {
        let is_free = game.net().is_reversible(*event) && !prevented.contains(event);
        let flaw = if is_free { Flaw::Unprovided } else { Flaw::Unprevented };
        (is_free != undoable.contains(event)).then(|| flaw(Move::reverse(*event)))
    })
}

struct FoldingCheck<'a> {
    report: &'a mut Report,
    budget: Budget,
    /// Undos that the other events do not explain, each with its way and where it leads.
    unmatched: Vec<(Vec<Move>, PlainMarking)>,
}

impl FoldingCheck<'_> {
    /// Checks the marking that `way` has led to, where the events `done` are done.
    fn inspect(
        &mut self,
        game: &mut (dyn Marking + 'static),
        way: &[Move],
        done: &[Transition],
    ) -> Result<(), Bound> {
        let before = batches(game);
        let size = game.drawn().map_or(0, |file| file.net.transition_count());
        self.budget.spend(size + 10 * done.len())?;
        let plain = replayed(game, done.iter().copied()).unwrap_or_default();
        for flaw in unlike_the_file(game, &plain).into_iter().chain(against_prevention(game, done))
        {
            self.fail(flaw, game, way);
        }
        let undos =
            Vec::from_iter(game.enabled(Direction::Reverse).iter().copied().map(Move::reverse));
        for step in game.all_listed()?.into_iter().map(Move::forward).chain(undos) {
            let is_undo = step.direction == Direction::Reverse;
            self.budget.spend(10 + 2 * before.len() + if is_undo { 4 * done.len() } else { 0 })?;
            let (can_return, after) =
                game.peek(&[step], |game| (game.is_enabled(step.inverse()), counts(game)))?;
            let onward = || [way, &[step]].concat();
            if batches(game) != before || can_return != game.net().is_reversible(step.transition) {
                self.fail(Flaw::NoOpposite, game, &onward());
            }
            if can_return && !is_undo {
                self.report.round_trips += 1;
            }
            let others = done.iter().copied().filter(|&event| event != step.transition);
            if is_undo && replayed(game, others).as_ref() == Some(&after) {
                self.report.returns += 1;
            } else if is_undo && self.report.model == Verified::SwappedArcs {
                self.budget.spend_on_table(way.len() + after.len())?;
                self.budget.grow(96 + boxed(16 * way.len()) + plain_bytes(&after))?;
                self.unmatched.push((onward(), after));
            } else if is_undo {
                self.fail(Flaw::NewMarking, game, &onward());
            }
        }
        Ok(())
    }

    /// A name stands for all the events of a transition, so the script numbers them.
    fn fail(&mut self, flaw: Flaw, game: &(dyn Marking + 'static), way: &[Move]) {
        if self.report.violations.contains_key(&flaw.property()) {
            return;
        }
        self.report.fail(flaw, game.net(), || way.to_vec());
        let mut run = Run::new(dyn_clone::clone_box(game)).rewound();
        let script = way.iter().map(|&step| {
            let text = run.step_for(step);
            // The way has been taken once.
            let _ = run.perform(Operation::Fire(step));
            text
        });
        self.report
            .violations
            .entry(flaw.property())
            .and_modify(|violation| violation.script = script.collect());
    }

    /// Every execution whose events have fewer than `depth` causes in a row, breadth first. Without
    /// keys there are no executions, and it takes every count of tokens.
    fn explore(
        &mut self,
        mut cursor: Cursor,
        depth: Option<usize>,
        most: usize,
        watch: Watch,
    ) -> Result<(), Bound> {
        let is_bare = self.report.model == Verified::SwappedArcs;
        let mut executions = IndexSet::from_iter([Vec::new()]);
        let mut reached = IndexSet::from_iter([counts(&*cursor.game)]);
        let mut search = Search::default();
        // For each event that has been met, the most causes in a row below it.
        let mut depths = FxHashMap::<Transition, usize>::default();
        let mut cut = None;
        while let Some(state) = search.pop() {
            self.report.markings = search.found().min(most);
            watch(search.found())?;
            let done = Vec::from_iter(search.way(state).into_iter().map(|(event, _)| event));
            cursor.go_to(&done)?;
            let game = &mut *cursor.game;
            let way = Vec::from_iter(done.iter().copied().map(Move::forward));
            self.inspect(game, &way, &done)?;
            let size =
                if is_bare { plain_bytes(&counts(game)) } else { boxed(12 * done.len() + 12) };
            let (known, events) = (search.found(), depths.len());
            for event in game.forward() {
                let below = game
                    .causes(event)
                    .iter()
                    .filter_map(|cause| depths.get(cause))
                    .max()
                    .map_or(0, |deepest| deepest + 1);
                depths.insert(event, below);
                if depth.is_some_and(|depth| below >= depth) && !is_bare {
                    cut = depth.map(Bound::Depth);
                    continue;
                }
                let found = if is_bare {
                    reached.insert(game.peek(&[Move::forward(event)], |game| counts(game))?);
                    reached.len()
                } else {
                    let mut execution = [&executions[state.index()][..], &[event]].concat();
                    execution.sort_unstable();
                    executions.insert(execution);
                    executions.len()
                };
                self.budget.spend(4 * done.len())?;
                search.reach(found, state, event);
                if found > most {
                    return Err(Bound::States(most));
                }
            }
            let new = (indexed(24) + 16 + size) * (search.found() - known);
            self.budget.grow(new + hashed(24) * (depths.len() - events))?;
            cursor.charge()?;
            self.report.expanded += 1;
        }
        let mut new = std::mem::take(&mut self.unmatched);
        self.report.returns += new.extract_if(.., |(_, tokens)| reached.contains(tokens)).count();
        if let Some((way, _)) = new.first() {
            self.fail(Flaw::NewMarking, &*cursor.game, way);
        }
        cut.map_or(Ok(()), Err)
    }
}

/// Checks `start`, which is at its initial marking, in at most `most` markings.
pub fn check(
    start: Box<dyn Marking>,
    depth: Option<usize>,
    most: usize,
    budget: &Budget,
    watch: Watch,
) -> Report {
    let has_history = start.has_token_histories();
    let model = if has_history { Verified::Unfolding } else { Verified::SwappedArcs };
    let mut report = Report { model, ..Report::default() };
    let steps = most.max(1_000).saturating_mul(WORDS_A_MARKING);
    let mut check =
        FoldingCheck { report: &mut report, budget: budget.part(steps), unmatched: Vec::new() };
    let cut = check.explore(Cursor::new(start, budget), depth, most, watch).err();
    Report { cut, ..report }
}

/// Adds seeded walks, forward and back, to the report on an unfolding. One ends early where its
/// markings grow too large to be quick.
pub fn walks(start: &Run, report: &mut Report, watch: Watch) -> Result<(), Bound> {
    const BACKWARD: f64 = 0.2;
    let mut walked = Report { model: report.model, ..Report::default() };
    for mut random in (0..WALKS as u64).map(Random::new) {
        let (mut run, mut way) = (Run::new(start.game().restarted()?), Vec::new());
        let mut check = FoldingCheck {
            report: &mut walked,
            budget: Budget::of_steps(20_000 * STEPS),
            unmatched: Vec::new(),
        };
        report.walked.walks += 1;
        while way.len() < STEPS
            && let Some(step) = random.choose(&mut run, BACKWARD)
        {
            watch(report.markings + report.walked.steps)?;
            way.push(step);
            if run.perform(Operation::Fire(step)).is_err() {
                break;
            }
            let done = Vec::from_iter(run.actions());
            match check.inspect(run.game_mut(), &way, &done) {
                Ok(()) => {}
                Err(bound) if bound.is_internal() => return Err(bound),
                Err(_) => break,
            }
            report.walked.steps += 1;
            report.walked.deepest = report.walked.deepest.max(run.done().len());
        }
    }
    for (property, violation) in walked.violations {
        report.violations.entry(property).or_insert(violation);
    }
    Ok(())
}
