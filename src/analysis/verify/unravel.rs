//! Whether a file's net meets the paper's definition of an unravel net (section 3.2), and its run.
//!
//! A net that does not is run as its unfolding, with a note that names an execution which breaks
//! the definition. A net with too many executions to try counts as one, with a note that says so.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exhaustive::{Semantics, check};
use super::report::{Flaw, Property, Violation};
use crate::base::halt::Halt;
use crate::base::id::closure;
use crate::base::search::Budget;
use crate::base::source::{Fault, Span};
use crate::base::text::{Grouped, head, quoted};
use crate::engine::{NetMarking, Random, Run, TokenGame, UnfoldedMarking};
use crate::net::{
    Direction, Explicit, KeyPlaces, Move, Net, PetriNet, Place, Purpose, Reversal, Spelling,
    Subnet, Transition,
};
use crate::rccs::StartError;
use crate::read::Edition;

/// How many executions are tried, in all, before a net gets the benefit of the doubt.
const MOST_EXECUTIONS: usize = 200_000;

/// Checks a net, and reverses it in the way that suits it. Notes go to `drawn`.
pub fn open(
    drawn: &mut PetriNet,
    reversal: &Reversal,
    edition: Edition,
) -> Result<Run, StartError> {
    let mut start = drawn.clone();
    let mut done = rewind(&mut start)?;
    let checked = check_shape(&start).map_err(StartError::from).and_then(|()| {
        let forward = Explicit::completed(&start, &Reversal::default()).map_err(StartError::Net)?;
        check_executions(&forward, &start, edition)
    });
    match checked {
        Ok(doubt) => drawn.notes.extend(doubt),
        Err(StartError::Unreachable(why)) if edition > Edition::First => {
            let how = match reversal.key_places {
                KeyPlaces::Kept => {
                    "it is run as its unfolding, where each token has its own history"
                }
                KeyPlaces::Dropped => "with --no-keys an undo simply fires a transition backwards",
            };
            let why = why.message();
            drawn.notes.push(Fault::general(format!(
                "this is not an unravel net, because {why}. So {how}"
            )));
            let net = Explicit::new(drawn, reversal).map_err(StartError::Net)?;
            return Ok(Run::new(Box::new(UnfoldedMarking::initial(net))));
        }
        Err(error) => return Err(error),
    }
    let net = Explicit::completed(&start, reversal).map_err(StartError::Net)?;
    let mut run = Run::new(Box::new(NetMarking::initial(net)));
    while !done.is_empty() {
        let enabled = run.game().enabled(Direction::Forward);
        let next = enabled.iter().copied().find(|transition| done.contains(transition));
        let next = next.ok_or_else(|| inconsistent(Span::at(0)))?;
        done.remove(&next);
        run.assume(next, None).map_err(|_| inconsistent(Span::at(0)))?;
    }
    Ok(run)
}

/// A net that we exported in mid-run goes back to its start. Returns what its key places recorded.
fn rewind(drawn: &mut PetriNet) -> Result<FxHashSet<Transition>, Fault> {
    let PetriNet { places, transitions, .. } = drawn;
    let is_record = |&(place, _): &(usize, u32)| {
        places[place].purpose == Purpose::Key && places[place].tokens > 0
    };
    let done = Vec::from_iter(
        (0..transitions.len()).filter(|&index| transitions[index].post.iter().any(is_record)),
    );
    for &(place, weight) in done.iter().flat_map(|&index| &transitions[index].pre) {
        places[place].tokens = places[place].tokens.saturating_add(weight);
    }
    for &(place, weight) in done.iter().flat_map(|&index| &transitions[index].post) {
        let place = &mut places[place];
        place.tokens = place.tokens.checked_sub(weight).ok_or_else(|| inconsistent(place.span))?;
    }
    Ok(done.into_iter().map(Transition::numbered).collect())
}

fn inconsistent(span: Span) -> Fault {
    span.fault("this net's marking does not match its key places. Firing the transitions whose key places have a token gives a different marking")
}

/// What can be seen without firing: the start is safe, and as the definition "unravel net" asks,
/// no two transitions have the same preset and postset.
fn check_shape(drawn: &PetriNet) -> Result<(), Fault> {
    if let Some(place) = drawn.places.iter().find(|place| place.tokens > 1) {
        let message = format!("{} starts with {} tokens", quoted(&place.name), place.tokens);
        return Err(place.span.fault(message));
    }
    let mut seen = FxHashMap::default();
    for transition in &drawn.transitions {
        let name = quoted(&transition.title);
        if transition.pre.is_empty() {
            return Err(transition
                .span
                .fault(format!("{name} takes no token, so it can fire for ever")));
        }
        let mut arcs = transition.pre.iter().chain(&transition.post);
        if let Some((_, weight)) = arcs.find(|&&(_, weight)| weight > 1) {
            return Err(transition.span.fault(format!("an arc of {name} has the weight {weight}")));
        }
        if let Some(twin) = seen.insert((&transition.pre, &transition.post), &transition.title) {
            let message = format!("{} and {name} have the same preset and postset", quoted(twin));
            return Err(transition.span.fault(message));
        }
    }
    Ok(())
}

/// A net is safe, with causal executions, exactly when no execution marks a place twice. That is
/// plain for a place whose producers all compete for one token. For each other place, the
/// executions of the transitions that lead to it are tried. That is exponential at worst, and so it
/// is bounded. Returns a note if the bound was met.
fn check_executions(
    net: &Explicit,
    drawn: &PetriNet,
    edition: Edition,
) -> Result<Option<Fault>, StartError> {
    let initial = FxHashSet::from_iter(net.initial.iter().map(|&(place, _)| place));
    let doubtful = net.places().filter(|(place, around)| match &around.producers[..] {
        [] => false,
        _ if initial.contains(place) => true,
        [first, others @ ..] => !net.preset(*first).any(|shared| {
            others.iter().all(|&other| net.preset(other).any(|taken| taken == shared))
        }),
    });
    let mut left = MOST_EXECUTIONS;
    let mut covered = FxHashSet::default();
    for (place, _) in doubtful.collect::<Vec<_>>().into_iter().rev() {
        if covered.contains(&place) {
            continue;
        }
        let producers = |place| net.around(place).producers.iter().copied();
        let places = closure([place], |place| {
            producers(place).flat_map(|producer| net.preset(producer)).collect()
        });
        let cone = BTreeSet::from_iter(places.iter().copied().flat_map(producers));
        let subnet = Subnet::of(net, [], cone).map_err(Halt::from)?;
        let marked =
            Vec::from_iter(subnet.places.values().copied().filter(|place| initial.contains(place)));
        let report = check(
            net,
            &subnet,
            &marked,
            Semantics::default(),
            left,
            &Budget::default(),
            &mut |_| Ok(()),
        );
        let found =
            [Property::Safe, Property::Causal].map(|property| report.violations.get(&property));
        let is_forward = |violation: &&Violation| {
            violation.steps.iter().all(|step| step.direction == Direction::Forward)
        };
        if let Some(shortest) = found
            .into_iter()
            .flatten()
            .filter(is_forward)
            .min_by_key(|violation| violation.steps.len())
        {
            return Err(marked_twice(net, drawn, shortest.flaw, &shortest.steps).into());
        }
        left = left.saturating_sub(report.executions + subnet.size());
        if report.cut.is_some() || left == 0 {
            if edition > Edition::First
                && let Some((flaw, steps)) = long_runs(net)
            {
                return Err(marked_twice(net, drawn, flaw, &steps).into());
            }
            return Ok(Some(Fault::general(format!(
                "this net is treated as an unravel net, but it may not be one. It has too many executions to check them all: at most {} were checked",
                Grouped(MOST_EXECUTIONS)
            ))));
        }
        covered.extend(places);
    }
    Ok(None)
}

/// In a wide net, the shortest executions are too many to get round a cycle. A few seeded runs go
/// to the end instead, or to a place that is marked again.
fn long_runs(net: &Explicit) -> Option<(Flaw, Vec<Move>)> {
    const RUNS: u64 = 20;
    let mut game = NetMarking::initial(net.clone());
    for mut random in (0..RUNS).map(Random::new) {
        game.reset();
        let (initial, _) = game.marked();
        let mut marked = FxHashSet::from_iter(initial);
        let mut steps = Vec::new();
        while let Some(next) = game.any(Direction::Forward, &mut |bound| random.below(bound)) {
            steps.push(Move::forward(next));
            if let Some(again) = net.postset(next).find(|&place| !marked.insert(place)) {
                return Some((Flaw::MarkedAgain(again), steps));
            }
            game.fire(Move::forward(next)).ok()?;
        }
    }
    None
}

fn marked_twice(net: &Explicit, drawn: &PetriNet, flaw: Flaw, steps: &[Move]) -> Fault {
    let titles =
        steps.iter().map(|step| drawn.transitions[step.transition.number()].title.as_str());
    let execution = format!("the execution `{}`", head(Vec::from_iter(titles).join("; "), 160));
    let (Flaw::TwoTokens(place) | Flaw::MarkedAgain(place)) = flaw else {
        return Span::default().fault(format!("{execution} is not causal"));
    };
    let name = quoted(&net.place_name(place, Spelling::Exact));
    let message = match flaw {
        Flaw::TwoTokens(_) => format!("{execution} puts two tokens in {name}"),
        _ => format!("{execution} puts a token in {name} a second time"),
    };
    let span = match place {
        Place::Key(_) => Span::default(),
        _ => drawn.places.get(place.number()).map(|given| given.span).unwrap_or_default(),
    };
    span.fault(message)
        .help("in an unravel net, a place gets a token at most once in each execution")
}
