//! The paper's theorems, checked on one model by exploring RCCS and the net in lockstep.

use std::collections::BTreeMap;

use super::arcs::{Arcs, Firing, Tokens};
use super::witness::Witness;
use crate::analysis::rows::Rows;
use crate::analysis::{Bound, Fuel, Watch};
use crate::engine::Run;
use crate::id::{Id, IndexSet};
use crate::limit::Limit;
use crate::net::{Direction, Extent, Move, Net, Piece, Place, PlaceId, Transition};
use crate::rccs::Process;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    /// μ is a forward-reverse bisimulation.
    Bisimulation,
    /// Every step of RCCS has its opposite.
    Loop,
    /// Reversing reaches no marking that going forward does not.
    NoNewMarking,
    Safe,
    /// Every transition has a key place.
    Complete,
    /// The subnet of each execution is a causal net.
    Causal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    OnlyInNet(Move),
    OnlyInRccs(Option<Move>),
    /// μ of the process is not the marking.
    Apart,
    NoOpposite,
    NewMarking,
    TwoTokens(Place),
    NoKeyPlace(Transition),
    MarkedAgain(Place),
}

impl Flaw {
    fn property(self) -> Property {
        match self {
            Self::OnlyInNet(_) | Self::OnlyInRccs(_) | Self::Apart => Property::Bisimulation,
            Self::NoOpposite => Property::Loop,
            Self::NewMarking => Property::NoNewMarking,
            Self::TwoTokens(_) => Property::Safe,
            Self::NoKeyPlace(_) => Property::Complete,
            Self::MarkedAgain(_) => Property::Causal,
        }
    }
}

/// A flaw, and a shortest way to it from the initial marking.
#[derive(Clone, Debug)]
pub struct Violation {
    pub flaw: Flaw,
    pub steps: Vec<Move>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub violations: BTreeMap<Property, Violation>,
    pub markings: usize,
    /// Forward, and in reverse.
    pub firings: [usize; 2],
    pub executions: usize,
    pub transitions: usize,
    /// Whether there is a term, and so an RCCS process to compare with.
    pub has_witness: bool,
    pub cut: Option<Bound>,
}

/// Checks the net of `run` from its initial marking. Without a depth, an infinite net is checked
/// as deep as is quick.
pub fn verify(run: &Run, depth: Option<usize>, most: usize, watch: Watch) -> Result<Report, Bound> {
    const DEEPEST: usize = 12;
    const ENOUGH: usize = 1_000;
    let mut game = run.game().duplicate();
    game.reset();
    // Past the limit, taking a piece fails below.
    let initial = Vec::from_iter(game.marked().0.take(Limit::NetSize.most() + 1));
    let is_finite = game.is_finite();
    let mut check_to = |depth: Option<usize>, most| {
        let piece = game.piece(depth.map_or(Extent::Whole, Extent::Depth))?;
        let witness = game.process().map(|marking| Witness::new(&marking.net, &piece));
        let mut report = check(game.net(), &piece, &initial, witness, most, watch);
        report.cut = report.cut.or(depth.filter(|_| piece.is_cut).map(Bound::Depth));
        Ok((report, piece.size()))
    };
    if depth.is_some() || is_finite {
        return check_to(depth, most).map(|(report, _)| report);
    }
    let quick = most.min(30 * ENOUGH);
    let (mut report, mut size) = check_to(Some(1), quick)?;
    for depth in 2..=DEEPEST {
        if report.markings >= ENOUGH
            || size >= 10 * ENOUGH
            || !matches!(report.cut, Some(Bound::Depth(_)))
        {
            break;
        }
        let Ok((deeper, grown)) = check_to(Some(depth), quick) else { break };
        // A whole check to a lesser depth says more than part of a deeper one.
        if matches!(deeper.cut, Some(Bound::States(_) | Bound::Work))
            && deeper.violations.is_empty()
        {
            break;
        }
        (report, size) = (deeper, grown);
    }
    Ok(report)
}

/// Checks one piece of a net, in at most `most` markings.
pub fn check(
    net: &dyn Net,
    piece: &Piece,
    initial: &[Place],
    witness: Option<Witness>,
    most: usize,
    watch: Watch,
) -> Report {
    let report = Report {
        transitions: piece.flows.len(),
        has_witness: witness.is_some(),
        ..Report::default()
    };
    let mut search = Search {
        net,
        arcs: Arcs::new(net, piece),
        witness,
        markings: Rows::default(),
        states_at: Vec::new(),
        states: Vec::new(),
        marked_on_way: vec![usize::MAX; piece.places.len()],
        unreturned: IndexSet::default(),
        unmatched: Vec::new(),
        most,
        fuel: Fuel::new(most.max(1_000).saturating_mul(400)),
        report,
    };
    if let Some(transition) = without_key_place(piece) {
        search.fail(Flaw::NoKeyPlace(transition), None, None);
    }
    let cut = search.explore(initial, watch).err();
    Report {
        markings: search.markings.len(),
        executions: search.states.len(),
        cut,
        ..search.report
    }
}

/// A transition t that has no place s with •s = {t} and s• = ∅, or no other place in t•.
fn without_key_place(piece: &Piece) -> Option<Transition> {
    let mut arcs = vec![0_u32; piece.places.len()];
    let beyond =
        piece.frontier.iter().filter_map(|&prefix| piece.places.find(&Place::Process(prefix)));
    let ends = piece.flows.iter().flat_map(|flow| flow.pre.iter().chain(&flow.post)).copied();
    ends.chain(beyond).for_each(|place| arcs[place.index()] += 1);
    let is_own = |place: &PlaceId| arcs[place.index()] == 1;
    let lacking =
        piece.flows.iter().find(|flow| flow.post.len() < 2 || !flow.post.iter().any(is_own));
    lacking.map(|flow| flow.transition)
}

/// A marking, with the process that took the same steps.
struct State {
    marking: u32,
    process: Option<Process>,
    /// The state before, and the flow that fired there.
    origin: Option<(usize, usize)>,
}

struct Search<'a> {
    net: &'a dyn Net,
    arcs: Arcs<'a>,
    witness: Option<Witness>,
    markings: Rows<u32>,
    /// Without key places, several processes can share a marking.
    states_at: Vec<Vec<usize>>,
    states: Vec<State>,
    /// For each place, the last state on whose way it was marked.
    marked_on_way: Vec<usize>,
    /// Forward steps of RCCS whose opposite has not been seen yet: from, by, to.
    unreturned: IndexSet<(usize, usize, usize)>,
    /// Reverse firings to a marking that no forward firing has reached yet.
    unmatched: Vec<(usize, Firing, Tokens)>,
    most: usize,
    fuel: Fuel,
    report: Report,
}

impl Search<'_> {
    fn explore(&mut self, initial: &[Place], watch: Watch) -> Result<(), Bound> {
        let tokens = self.arcs.tokens(initial.iter().copied()).unwrap_or_default();
        let process = self.witness.as_mut().map(Witness::initial);
        let process = self.related(process, &tokens, None, None);
        self.reach(&tokens, process, None)?;
        let mut next = 0;
        while next < self.states.len() {
            watch(self.markings.len())?;
            self.expand(next)?;
            next += 1;
        }
        if let Some(&(from, flow, _)) = self.unreturned.iter().min() {
            self.fail(Flaw::NoOpposite, Some(from), Some((flow, Direction::Forward)));
        }
        let new = self.unmatched.iter().find(|(.., tokens)| self.markings.find(tokens).is_none());
        if let Some(&(from, firing, _)) = new {
            self.fail(Flaw::NewMarking, Some(from), Some(firing));
        }
        Ok(())
    }

    fn expand(&mut self, state: usize) -> Result<(), Bound> {
        let here = Some(state);
        let tokens = self.markings.get(self.states[state].marking).to_vec();
        let both = self.witness.as_mut().zip(self.states[state].process.as_ref());
        let mut offer = both.map(|(witness, process)| witness.offer(process)).transpose()?;
        self.retrace(state)?;
        for firing @ (flow, direction) in self.arcs.enabled(&tokens) {
            let (step, target) = (self.arcs.step(firing), self.arcs.fire(&tokens, firing));
            let threads = self.states[state].process.as_ref().map_or(0, |process| process.0.len());
            self.fuel.burn(1 + target.len() + tokens.len() + threads)?;
            self.report.firings[direction as usize] += 1;
            let label = self.net.label(step.transition);
            let both = self.witness.as_mut().zip(offer.as_mut());
            let process = both.and_then(|(witness, offer)| witness.answer(offer, step, label));
            if offer.is_some() && process.is_none() {
                self.fail(Flaw::OnlyInNet(step), here, None);
            }
            let process = self.related(process, &target, here, Some(firing));
            let crowded = self.arcs.crowded(&target);
            crowded
                .into_iter()
                .for_each(|place| self.fail(Flaw::TwoTokens(place), here, Some(firing)));
            match direction {
                Direction::Reverse => self.go_back(state, firing, target, process),
                Direction::Forward => {
                    let post = &self.arcs.piece.flows[flow].post;
                    match post.iter().find(|place| self.marked_on_way[place.index()] == state) {
                        // Beyond such a step a net may have no end.
                        Some(&again) => {
                            self.fail(
                                Flaw::MarkedAgain(self.arcs.piece.places[again]),
                                here,
                                Some(firing),
                            );
                        }
                        None => {
                            let returns =
                                process.is_some() && self.net.is_reversible(step.transition);
                            let reached = self.reach(&target, process, Some((state, flow)))?;
                            self.unreturned.extend(returns.then_some((state, flow, reached)));
                        }
                    }
                }
            }
        }
        if let Some(offer) = offer.filter(|offer| offer.has_stray || !offer.unanswered.is_empty()) {
            self.fail(Flaw::OnlyInRccs(offer.unanswered.keys().min().copied()), here, None);
        }
        Ok(())
    }

    /// An execution's subnet is causal exactly when no place is marked twice on its way.
    fn retrace(&mut self, state: usize) -> Result<(), Bound> {
        let flows = self.way(state);
        let given = flows.iter().flat_map(|&flow| &self.arcs.piece.flows[flow].post);
        let initial = self.markings.get(0).iter().map(|&place| place as usize);
        for place in given.map(|place| place.index()).chain(initial) {
            self.fuel.burn(1)?;
            self.marked_on_way[place] = state;
        }
        Ok(())
    }

    fn go_back(&mut self, state: usize, firing: Firing, target: Tokens, process: Option<Process>) {
        let marking = self.markings.find(&target);
        if process.is_some() {
            let earlier = marking.and_then(|marking| self.find(marking, process.as_ref()));
            if !earlier.is_some_and(|from| self.unreturned.swap_remove(&(from, firing.0, state))) {
                self.fail(Flaw::NoOpposite, Some(state), Some(firing));
            }
        }
        if marking.is_none() {
            self.unmatched.push((state, firing, target));
        }
    }

    /// The process, if μ takes it to `tokens`.
    fn related(
        &mut self,
        process: Option<Process>,
        tokens: &[u32],
        from: Option<usize>,
        by: Option<Firing>,
    ) -> Option<Process> {
        let places = self.witness.as_mut()?.mu(process.as_ref()?);
        if places.and_then(|places| self.arcs.tokens(places)).is_some_and(|mu| mu == tokens) {
            return process;
        }
        self.fail(Flaw::Apart, from, by);
        None
    }

    fn find(&self, marking: u32, process: Option<&Process>) -> Option<usize> {
        self.states_at.get(marking as usize)?.iter().copied().find(|&known| {
            match (&self.witness, &self.states[known].process, process) {
                (Some(witness), Some(one), Some(other)) => witness.same(one, other),
                (.., process) => process.is_none(),
            }
        })
    }

    fn reach(
        &mut self,
        tokens: &[u32],
        process: Option<Process>,
        origin: Option<(usize, usize)>,
    ) -> Result<usize, Bound> {
        if self.markings.len() >= self.most && self.markings.find(tokens).is_none() {
            return Err(Bound::States(self.most));
        }
        let marking = self.markings.intern(tokens)?;
        if let Some(known) = self.find(marking, process.as_ref()) {
            return Ok(known);
        }
        // Memory is dearer than time.
        self.fuel.burn(4 * tokens.len() + process.as_ref().map_or(0, |kept| 8 * kept.0.len()))?;
        self.states_at.resize(self.markings.len(), Vec::new());
        self.states_at[marking as usize].push(self.states.len());
        self.states.push(State { marking, process, origin });
        Ok(self.states.len() - 1)
    }

    /// The flows that lead to a state, the last first.
    fn way(&self, state: usize) -> Vec<usize> {
        let origins = std::iter::successors(self.states[state].origin, |&(before, _)| {
            self.states[before].origin
        });
        origins.map(|(_, flow)| flow).collect()
    }

    fn fail(&mut self, flaw: Flaw, state: Option<usize>, last: Option<Firing>) {
        if !self.report.violations.contains_key(&flaw.property()) {
            let flows = state.map(|state| self.way(state)).unwrap_or_default();
            let firings = flows.into_iter().rev().map(|flow| (flow, Direction::Forward));
            let steps = firings.chain(last).map(|firing| self.arcs.step(firing)).collect();
            self.report.violations.insert(flaw.property(), Violation { flaw, steps });
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::net::KeyPlaces;
    use crate::testing::{model, open, reversed, seeded};

    fn report(run: &Run, depth: Option<usize>) -> Report {
        verify(run, depth, 400, &mut |_| Ok(())).unwrap()
    }

    #[test]
    fn without_key_places_the_net_undoes_what_never_happened() {
        let report = report(&reversed("a | 'a", &[], KeyPlaces::Dropped), None);
        let violation = &report.violations[&Property::Bisimulation];
        assert!(
            matches!(violation.flaw, Flaw::OnlyInNet(step) if step.direction == Direction::Reverse)
        );
        assert_eq!(violation.steps.len(), 1);
        assert!(report.violations.contains_key(&Property::Complete));
    }

    #[test]
    fn removing_any_one_arc_is_caught() {
        let mut run = open("a.b | ('a + c)");
        let whole = run.game_mut().piece(Extent::Whole).unwrap();
        let (net, initial) = (&run.process().unwrap().net, Vec::from_iter(run.marking()));
        let violations = |piece: &Piece| {
            check(net, piece, &initial, Some(Witness::new(net, piece)), 100, &mut |_| Ok(()))
                .violations
        };
        assert!(violations(&whole).is_empty());
        for (index, flow) in whole.flows.iter().enumerate() {
            for place in flow.pre.iter().chain(&flow.post) {
                let mut piece = whole.clone();
                piece.flows[index].pre.retain(|other| other != place);
                piece.flows[index].post.retain(|other| other != place);
                assert!(
                    violations(&piece).contains_key(&Property::Bisimulation),
                    "{flow:?} {place:?}"
                );
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_theorems_hold_on_random_terms(text in model(), commits: bool) {
            let irreversible: &[&str] = if commits && text.contains('b') { &["b"] } else { &[] };
            let report = report(&reversed(&text, irreversible, KeyPlaces::Kept), Some(3));
            prop_assert!(report.violations.is_empty(), "{report:?}");
            prop_assert_eq!(report.markings, report.executions);
        }
    }
}
