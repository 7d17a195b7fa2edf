//! Every marking of a subnet of the net, breadth first, with RCCS and the engine in lockstep.

use super::arcs::{Arcs, Firing, TokenList};
use super::engine;
use super::report::{Flaw, Report};
use super::rules::Rules;
use crate::engine::Cursor;
use crate::id::{Id, IndexSet};
use crate::net::{Direction, Move, Net, Place, PlaceId, Subnet, Transition};
use crate::rccs::Process;
use crate::search::{Bound, Fuel, Rows, Watch};

/// The semantics that are held against the arcs.
#[derive(Default)]
pub struct Semantics {
    pub rules: Option<Rules>,
    /// At the initial marking, on a net that is unfolded past the subnet.
    pub engine: Option<Cursor>,
}

/// Checks one subnet of a net, in at most `most` markings.
pub fn check(
    net: &dyn Net,
    subnet: &Subnet,
    initial: &[Place],
    Semantics { rules, engine }: Semantics,
    most: usize,
    watch: Watch,
) -> Report {
    let report = Report {
        transitions: subnet.flows.len(),
        has_rules: rules.is_some(),
        is_subnet: subnet.is_cut,
        ..Report::default()
    };
    let mut search = Lockstep {
        net,
        arcs: Arcs::new(net, subnet),
        engine,
        transitions: subnet.flows.iter().map(|flow| flow.transition).collect(),
        rules,
        markings: Rows::default(),
        states_at: Vec::new(),
        states: Vec::new(),
        marked_on_way: vec![usize::MAX; subnet.places.len()],
        unreturned: IndexSet::default(),
        unmatched: Vec::new(),
        most,
        fuel: Fuel::new(most.max(1_000).saturating_mul(400)),
        report,
    };
    if let Some(transition) = without_key_place(subnet) {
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
fn without_key_place(subnet: &Subnet) -> Option<Transition> {
    let mut arcs = vec![0_u32; subnet.places.len()];
    let beyond =
        subnet.frontier.iter().filter_map(|&prefix| subnet.places.find(&Place::Process(prefix)));
    let ends = subnet.flows.iter().flat_map(|flow| flow.pre.iter().chain(&flow.post)).copied();
    ends.chain(beyond).for_each(|place| arcs[place.index()] += 1);
    let is_own = |place: &PlaceId| arcs[place.index()] == 1;
    let lacking =
        subnet.flows.iter().find(|flow| flow.post.len() < 2 || !flow.post.iter().any(is_own));
    lacking.map(|flow| flow.transition)
}

/// A marking, with the process that took the same steps.
struct JointState {
    marking: u32,
    process: Option<Process>,
    /// The state before, and the flow that fired there.
    origin: Option<(usize, usize)>,
}

struct Lockstep<'a> {
    net: &'a dyn Net,
    arcs: Arcs<'a>,
    /// `None` once it has gone astray.
    engine: Option<Cursor>,
    transitions: IndexSet<Transition>,
    rules: Option<Rules>,
    markings: Rows<u32>,
    /// Without key places, several processes can share a marking.
    states_at: Vec<Vec<usize>>,
    states: Vec<JointState>,
    /// For each place, the last state on whose way it was marked.
    marked_on_way: Vec<usize>,
    /// Forward steps of RCCS whose opposite has not been seen yet: from, by, to.
    unreturned: IndexSet<(usize, usize, usize)>,
    /// Reverse firings to a marking that no forward firing has reached yet.
    unmatched: Vec<(usize, Firing, TokenList)>,
    most: usize,
    fuel: Fuel,
    report: Report,
}

impl Lockstep<'_> {
    fn explore(&mut self, initial: &[Place], watch: Watch) -> Result<(), Bound> {
        let tokens = self.arcs.tokens(initial.iter().copied()).unwrap_or_default();
        let process = self.rules.as_mut().map(Rules::initial);
        let process = self.related(process, &tokens, None, None);
        self.reach(&tokens, process, None)?;
        let mut next = 0;
        while next < self.states.len() {
            watch(self.markings.len())?;
            self.expand(next)?;
            self.follow_with_engine(next)?;
            next += 1;
            self.report.expanded = next;
        }
        if let Some(&(from, flow, _)) = self.unreturned.iter().min() {
            self.fail(Flaw::NoOpposite, Some(from), Some((flow, Direction::Forward)));
        }
        let mut new = std::mem::take(&mut self.unmatched);
        self.report.returns +=
            new.extract_if(.., |(.., tokens)| self.markings.find(tokens).is_some()).count();
        // A transition that the subnet of a file's net leaves out might reach the marking.
        let is_certain = !self.arcs.subnet.is_cut || self.rules.is_some();
        if let Some(&(from, firing, _)) = new.first().filter(|_| is_certain) {
            self.fail(Flaw::NewMarking, Some(from), Some(firing));
        }
        Ok(())
    }

    fn expand(&mut self, state: usize) -> Result<(), Bound> {
        let here = Some(state);
        let tokens = self.markings.get(self.states[state].marking).to_vec();
        let both = self.rules.as_mut().zip(self.states[state].process.as_ref());
        let mut offer = both.map(|(rules, process)| rules.offer(process)).transpose()?;
        self.retrace(state)?;
        for firing @ (flow, direction) in self.arcs.enabled(&tokens) {
            let (step, target) = (self.arcs.step(firing), self.arcs.fire(&tokens, firing));
            let threads = self.states[state].process.as_ref().map_or(0, |process| process.0.len());
            self.fuel.burn(1 + target.len() + tokens.len() + threads)?;
            self.report.firings[direction as usize] += 1;
            let label = self.net.label(step.transition);
            let both = self.rules.as_mut().zip(offer.as_mut());
            let process = both.and_then(|(rules, offer)| rules.answer(offer, step, label));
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
                    let post = &self.arcs.subnet.flows[flow].post;
                    match post.iter().find(|place| self.marked_on_way[place.index()] == state) {
                        // Beyond such a step a net may have no end.
                        Some(&again) => {
                            self.fail(
                                Flaw::MarkedAgain(self.arcs.subnet.places[again]),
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

    /// Takes the engine to a state, and through each move of it and back.
    fn follow_with_engine(&mut self, state: usize) -> Result<(), Bound> {
        let Some(mut cursor) = self.engine.take() else { return Ok(()) };
        let way =
            self.way(state).into_iter().rev().map(|flow| self.arcs.subnet.flows[flow].transition);
        cursor.go_to(&Vec::from_iter(way))?;
        let (game, tokens) = (&mut *cursor.game, self.markings.get(self.states[state].marking));
        let firings = self.arcs.enabled(tokens);
        let counts =
            tokens.iter().map(|&place| self.arcs.count(tokens, PlaceId::new(place as usize)));
        let moves = firings.iter().map(|&firing| self.arcs.step(firing));
        let is_known =
            |step: Move| !self.arcs.subnet.is_cut || self.transitions.contains(&step.transition);
        let mut agreement = engine::compare_marking(game, &counts.collect())
            .and_then(|()| engine::compare_moves(game, &moves.collect(), is_known))
            .map_err(|flaw| (flaw, None));
        for firing in firings {
            if agreement.is_err() {
                break;
            }
            let (step, flow) = (self.arcs.step(firing), &self.arcs.subnet.flows[firing.0]);
            let target = self.arcs.fire(tokens, firing);
            game.fire(step)?;
            let moved =
                flow.pre.iter().chain(&flow.post).map(|&place| self.arcs.count(&target, place));
            agreement = engine::compare_places(game, moved).map_err(|flaw| (flaw, Some(firing)));
            game.fire(step.inverse())?;
        }
        match agreement {
            Ok(()) => self.engine = Some(cursor),
            Err((flaw, firing)) => self.fail(flaw, Some(state), firing),
        }
        Ok(())
    }

    /// An execution's subnet is causal exactly when no place is marked twice on its way.
    fn retrace(&mut self, state: usize) -> Result<(), Bound> {
        let flows = self.way(state);
        let given = flows.iter().flat_map(|&flow| &self.arcs.subnet.flows[flow].post);
        let initial = self.markings.get(0).iter().map(|&place| place as usize);
        for place in given.map(|place| place.index()).chain(initial) {
            self.fuel.burn(1)?;
            self.marked_on_way[place] = state;
        }
        Ok(())
    }

    fn go_back(
        &mut self,
        state: usize,
        firing: Firing,
        target: TokenList,
        process: Option<Process>,
    ) {
        let marking = self.markings.find(&target);
        if process.is_some() {
            let earlier = marking.and_then(|marking| self.find(marking, process.as_ref()));
            match earlier.is_some_and(|from| self.unreturned.swap_remove(&(from, firing.0, state)))
            {
                true => self.report.round_trips += 1,
                false => self.fail(Flaw::NoOpposite, Some(state), Some(firing)),
            }
        }
        match marking {
            Some(_) => self.report.returns += 1,
            None => self.unmatched.push((state, firing, target)),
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
        let places = self.rules.as_mut()?.mu(process.as_ref()?);
        if places.and_then(|places| self.arcs.tokens(places)).is_some_and(|mu| mu == tokens) {
            return process;
        }
        self.fail(Flaw::Apart, from, by);
        None
    }

    fn find(&self, marking: u32, process: Option<&Process>) -> Option<usize> {
        self.states_at.get(marking as usize)?.iter().copied().find(|&known| {
            match (&self.rules, &self.states[known].process, process) {
                (Some(rules), Some(one), Some(other)) => rules.same(one, other),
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
        self.states.push(JointState { marking, process, origin });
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
            self.report.fail(flaw, || steps);
        }
    }
}
