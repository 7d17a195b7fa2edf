//! Every marking of a subnet, breadth first, with RCCS and the engine in lockstep.
//!
//! A state pairs a marking with the RCCS process that took the same steps. The pairs are the
//! relation of the paper's theorem in section 4.3: each process R with the marking μ(R). Checking
//! at each pair that both have the same moves, and that μ takes the new process to the new marking,
//! is checking the definition "forward and reverse bisimulation", and so the lemmas "soundness"
//! and "completeness". Only forward firings add states; reverse ones must land on known ones.

use super::arcs::{Arcs, FlowFiring, TokenList};
use super::early::EarlyRules;
use super::prevention::Prevention;
use super::report::{Flaw, Report, Verified};
use super::rules::Rules;
use super::{axioms, engine};
use crate::base::id::{Id, IndexSet, Table};
use crate::base::search::{Bound, Budget, Lease, Rows, Search, State, Watch, boxed, indexed};
use crate::engine::Cursor;
use crate::net::{Direction, Move, Net, Place, PlaceId, Subnet, Transition};
use crate::rccs::Process;

/// The work that is allowed for each marking of the bound. Only very large states use it up.
pub const WORDS_A_MARKING: usize = 400;

/// The semantics that are held against the arcs.
#[derive(Default)]
pub struct Semantics {
    pub rules: Option<Rules>,
    /// For a term that passes channels, in place of the rules of RCCS.
    pub early: Option<EarlyRules>,
    /// At the initial marking, on a net that is unfolded past the subnet.
    pub engine: Option<Cursor>,
}

/// Checks one subnet, in at most `most` markings.
pub fn check(
    net: &dyn Net,
    subnet: &Subnet,
    initial: &[Place],
    Semantics { rules, early, engine }: Semantics,
    most: usize,
    budget: &Budget,
    watch: Watch,
) -> Report {
    let (transitions, is_subnet) = (subnet.flows.len(), subnet.is_cut);
    let model = match (&rules, &early) {
        (Some(_), _) => Verified::Term,
        (_, Some(_)) => Verified::Channels,
        _ => Verified::UnravelNet,
    };

    let mut lockstep = Lockstep {
        net,
        prevention: None,
        arcs: Arcs::new(net, subnet),
        engine,
        transitions: subnet.flows.iter().map(|flow| flow.transition).collect(),
        rules,
        early,
        search: Search::default(),
        markings: Rows::default(),
        states_at: Vec::new(),
        states: Table::default(),
        marked_on_way: vec![None; subnet.places.len()],
        unreturned: IndexSet::default(),
        unmatched: Vec::new(),
        most,
        budget: budget.part(most.max(1_000).saturating_mul(WORDS_A_MARKING)),
        stored: 0,
        subnet_lease: budget.lease(),
        report: Report { transitions, model, is_subnet, ..Report::default() },
    };
    if let Some(transition) = without_key_place(subnet) {
        lockstep.report.fail(Flaw::NoKeyPlace(transition), net, Vec::new);
    }
    let cut = lockstep.explore(initial, watch).err();
    let (markings, executions) = (lockstep.markings.len(), lockstep.states.len());
    Report { markings, executions, cut, ..lockstep.report }
}

/// Against the definition "complete unravel net" (section 3.2): a transition t that has no place s
/// with •s = {t} and s• = ∅, or no other place in t•.
fn without_key_place(subnet: &Subnet) -> Option<Transition> {
    let mut arcs = vec![0_u32; subnet.places.len()];
    let beyond =
        subnet.frontier.iter().filter_map(|&prefix| subnet.places.find(&Place::Process(prefix)));
    let ends = subnet.flows.iter().flat_map(|flow| flow.pre.iter().chain(&flow.post)).copied();
    for place in ends.chain(beyond) {
        arcs[place.index()] += 1;
    }
    let is_key = |place: &PlaceId| arcs[place.index()] == 1;
    let lacking =
        subnet.flows.iter().find(|flow| flow.post.len() < 2 || !flow.post.iter().any(is_key));
    lacking.map(|flow| flow.transition)
}

/// A marking, with the process that took the same steps.
struct JointState {
    marking: u32,
    process: Option<Process>,
}

/// A forward step of RCCS, with the flow that the net fires for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct ForwardStep {
    from: State,
    flow: usize,
    to: State,
}

/// A reverse firing to a marking that no forward firing has reached yet.
struct Unmatched {
    from: State,
    firing: FlowFiring,
    target: TokenList,
}

struct Lockstep<'a> {
    net: &'a dyn Net,
    arcs: Arcs<'a>,
    prevention: Option<Prevention>,
    /// `None` once it has gone astray.
    engine: Option<Cursor>,
    transitions: IndexSet<Transition>,
    rules: Option<Rules>,
    early: Option<EarlyRules>,
    markings: Rows<u32>,
    /// Without key places, several processes can share a marking.
    states_at: Vec<Vec<State>>,
    states: Table<State, JointState>,
    /// A step is the number of a flow.
    search: Search<usize>,
    /// For each place, the last state on whose way it was marked.
    marked_on_way: Vec<Option<State>>,
    /// Forward steps of RCCS whose opposite has not been seen yet.
    unreturned: IndexSet<ForwardStep>,
    unmatched: Vec<Unmatched>,
    most: usize,
    /// For the steps of the search, and the bytes that it stores.
    budget: Budget,
    /// The bytes of the states, and of the firings that are unmatched.
    stored: usize,
    /// For the subnet, with its arcs and its event structure.
    subnet_lease: Lease,
    report: Report,
}

impl Lockstep<'_> {
    fn explore(&mut self, initial: &[Place], watch: Watch) -> Result<(), Bound> {
        let tokens = self.arcs.tokens(initial.iter().copied());
        self.subnet_lease.grow(self.arcs.subnet.bytes() + 100 * self.arcs.subnet.size())?;
        // Where only the arcs are checked, nobody asks for the event structure.
        if self.engine.is_some()
            && let Some(start) = &tokens
        {
            self.prevention = Some(Prevention::new(&self.arcs, start, &mut self.subnet_lease)?);
        }
        let tokens = tokens.unwrap_or_default();
        let process = self.rules.as_mut().map(Rules::initial);
        let process = self.related(process, &tokens, State::new(0), None);
        self.reach(&tokens, process)?;
        loop {
            watch(self.markings.len())?;
            let Some(state) = self.search.pop() else { break };
            self.expand(state)?;
            self.follow_with_engine(state)?;
            self.report.expanded += 1;
        }
        // The loop lemma (section 2.1): each forward step must have met its opposite by now.
        if let Some(&ForwardStep { from, flow, .. }) = self.unreturned.iter().min() {
            self.fail(Flaw::NoOpposite, from, Some(FlowFiring::forward(flow)));
        }
        // The proposition on reachable markings (section 3.3): reversing adds none.
        let mut new = std::mem::take(&mut self.unmatched);
        self.report.returns +=
            new.extract_if(.., |undo| self.markings.find(&undo.target).is_some()).count();
        // A transition that the subnet of a file's net leaves out might reach the marking.
        let is_certain = !self.arcs.subnet.is_cut || self.rules.is_some();
        if is_certain && let Some(&Unmatched { from, firing, .. }) = new.first() {
            self.fail(Flaw::NewMarking, from, Some(firing));
        }
        Ok(())
    }

    /// Fires every enabled transition, and lets RCCS answer each by the step of the same name.
    fn expand(&mut self, state: State) -> Result<(), Bound> {
        let JointState { marking, process } = &self.states[state];
        let tokens = self.markings.get(*marking).to_vec();
        let threads = process.as_ref().map_or(0, |process| process.items.len());
        let mut offer = match (&mut self.rules, process) {
            (Some(rules), Some(process)) => Some(rules.offer(process)?),
            _ => None,
        };
        self.retrace(state)?;
        let enabled = self.arcs.enabled(&tokens);
        self.hold_event_structure(state, &enabled)?;
        if self.report.model == Verified::Channels {
            self.budget.spend(enabled.len() * (enabled.len() + tokens.len()))?;
            if let Err((flaw, last)) =
                axioms::check(self.net, &self.arcs, &tokens, &enabled, &mut self.report)
            {
                self.fail(flaw, state, last);
            }
        }
        for firing in enabled {
            let (step, target) = (self.arcs.step(firing), self.arcs.fire(&tokens, firing));
            self.budget.spend(1 + target.len() + tokens.len() + threads)?;
            self.report.firings[step.direction as usize] += 1;
            let mut process = None;
            if let (Some(rules), Some(offer)) = (&mut self.rules, &mut offer) {
                process = rules.answer(offer, step, self.net.label(step.transition));
                if process.is_none() {
                    self.fail(Flaw::OnlyInNet(step), state, None);
                }
            }
            let process = self.related(process, &target, state, Some(firing));
            if let Some(place) = self.arcs.crowded(&target) {
                self.fail(Flaw::TwoTokens(place), state, Some(firing));
            }
            match step.direction {
                Direction::Forward => self.go_forward(state, firing, &target, process)?,
                Direction::Reverse => self.go_back(state, firing, target, process),
            }
            let unreturned = indexed(16) * self.unreturned.len();
            self.budget.cover(self.stored + self.markings.bytes() + unreturned)?;
            if let Some(rules) = &mut self.rules {
                rules.charge(0)?;
            }
        }
        if let Some(offer) = offer.filter(|offer| offer.has_stray || !offer.unanswered.is_empty()) {
            self.fail(Flaw::OnlyInRccs(offer.unanswered.keys().min().copied()), state, None);
        }
        Ok(())
    }

    fn hold_event_structure(&mut self, state: State, enabled: &[FlowFiring]) -> Result<(), Bound> {
        let Some(prevention) = &self.prevention else { return Ok(()) };
        let done = Vec::from_iter(self.search.way(state).into_iter().map(|(flow, _)| flow));
        self.budget.spend(prevention.cost(&done) / 4)?;
        if let Err(flaw) = prevention.compare(self.net, &self.arcs, &done, enabled) {
            self.fail(flaw, state, None);
        }
        Ok(())
    }

    /// Adds the state that a forward firing leads to, unless it marks a place a second time.
    fn go_forward(
        &mut self,
        state: State,
        firing: FlowFiring,
        target: &[u32],
        process: Option<Process>,
    ) -> Result<(), Bound> {
        let flow = &self.arcs.subnet.flows[firing.flow];
        if let Some(&again) =
            flow.post.iter().find(|place| self.marked_on_way[place.index()] == Some(state))
        {
            // Beyond such a step a net may have no end, so the search does not go there.
            self.fail(Flaw::MarkedAgain(self.arcs.subnet.places[again]), state, Some(firing));
            return Ok(());
        }
        let must_return = process.is_some() && self.net.is_reversible(flow.transition);
        let reached = self.reach(target, process)?;
        self.search.reach(self.states.len(), state, firing.flow);
        if must_return {
            self.unreturned.insert(ForwardStep { from: state, flow: firing.flow, to: reached });
        }
        Ok(())
    }

    /// Takes the engine to a state, and through each move of it and back.
    fn follow_with_engine(&mut self, state: State) -> Result<(), Bound> {
        let Some(mut cursor) = self.engine.take() else { return Ok(()) };
        let way = self.search.way(state).into_iter().map(|(flow, _)| self.transitions[flow]);
        cursor.go_to(&Vec::from_iter(way))?;
        if let Some(early) = &mut self.early {
            let forward = cursor.every_forward()?;
            // A prefix with ways is listed once, so only here can each way be looked for among the arcs.
            let is_missing =
                |way: &&Transition| !self.arcs.subnet.is_cut && !self.transitions.contains(*way);
            let missing =
                forward.iter().find(is_missing).map(|&way| Flaw::EngineMove(Move::forward(way)));
            if let Some(flaw) = early.compare(&mut cursor, &forward)?.or(missing) {
                self.report
                    .fail(flaw, cursor.game.net(), || cursor.way().map(Move::forward).collect());
            }
        }
        let (game, tokens) = (&mut *cursor.game, self.markings.get(self.states[state].marking));
        let firings = self.arcs.enabled(tokens);
        let counts =
            tokens.iter().map(|&place| self.arcs.count(tokens, PlaceId::new(place as usize)));
        let moves = firings.iter().map(|&firing| self.arcs.step(firing));
        // An open input is no transition. That the arcs have all its values is for RCCS to say.
        let is_known = |step: Move| {
            if self.arcs.subnet.is_cut {
                self.transitions.contains(&step.transition)
            } else {
                !game.is_open(step.transition)
            }
        };
        let mut agreement = engine::compare_marking(game, &counts.collect())
            .and_then(|()| engine::compare_moves(game, &moves.collect(), is_known))
            .map_err(|flaw| (flaw, None));
        for firing in firings {
            if agreement.is_err() {
                break;
            }
            let (step, flow) = (self.arcs.step(firing), &self.arcs.subnet.flows[firing.flow]);
            let target = self.arcs.fire(tokens, firing);
            game.fire(step)?;
            let moved =
                flow.pre.iter().chain(&flow.post).map(|&place| self.arcs.count(&target, place));
            agreement = engine::compare_places(game, moved).map_err(|flaw| (flaw, Some(firing)));
            game.fire(step.inverse())?;
        }
        match agreement {
            Ok(()) => self.engine = Some(cursor),
            Err((flaw, firing)) => self.fail(flaw, state, firing),
        }
        Ok(())
    }

    /// Notes the places that the way to `state` has marked. The paper's definition of a causal net
    /// (section 3.2) asks that each place has at most one producer and one consumer, and that the
    /// arcs form no cycle. For the subnet of an execution, that is so exactly when it marks no
    /// place twice.
    fn retrace(&mut self, state: State) -> Result<(), Bound> {
        let way = self.search.way(state);
        let given = way.iter().flat_map(|&(flow, _)| &self.arcs.subnet.flows[flow].post);
        let initial = self.markings.get(0).iter().map(|&place| place as usize);
        let marked = given.map(|place| place.index()).chain(initial);
        for place in marked.clone() {
            self.marked_on_way[place] = Some(state);
        }
        self.budget.spend(marked.count())
    }

    /// A reverse firing must be the opposite of a forward step that has been seen.
    fn go_back(
        &mut self,
        state: State,
        firing: FlowFiring,
        target: TokenList,
        process: Option<Process>,
    ) {
        let marking = self.markings.find(&target);
        if process.is_some() {
            let earlier = marking.and_then(|marking| self.find(marking, process.as_ref()));
            let opposite = earlier.map(|from| ForwardStep { from, flow: firing.flow, to: state });
            if opposite.is_some_and(|opposite| self.unreturned.swap_remove(&opposite)) {
                self.report.round_trips += 1;
            } else {
                self.fail(Flaw::NoOpposite, state, Some(firing));
            }
        }
        match marking {
            Some(_) => self.report.returns += 1,
            None => {
                self.stored += 96 + boxed(4 * target.capacity());
                self.unmatched.push(Unmatched { from: state, firing, target });
            }
        }
    }

    /// The process, if μ takes it to `tokens`.
    fn related(
        &mut self,
        process: Option<Process>,
        tokens: &[u32],
        from: State,
        by: Option<FlowFiring>,
    ) -> Option<Process> {
        let places = self.rules.as_mut()?.mu(process.as_ref()?);
        if places.and_then(|places| self.arcs.tokens(places)).is_some_and(|mu| mu == tokens) {
            return process;
        }
        self.fail(Flaw::Apart, from, by);
        None
    }

    /// The known state that has this marking and this process.
    fn find(&self, marking: u32, process: Option<&Process>) -> Option<State> {
        self.states_at.get(marking as usize)?.iter().copied().find(|&known| {
            match (&self.rules, &self.states[known].process, process) {
                (Some(rules), Some(one), Some(other)) => rules.same(one, other),
                (.., process) => process.is_none(),
            }
        })
    }

    /// The state that has these tokens and this process. It is added if it is new.
    fn reach(&mut self, tokens: &[u32], process: Option<Process>) -> Result<State, Bound> {
        if self.markings.len() >= self.most && self.markings.find(tokens).is_none() {
            return Err(Bound::States(self.most));
        }
        let marking = self.markings.intern(tokens)?;
        if let Some(known) = self.find(marking, process.as_ref()) {
            return Ok(known);
        }
        // This weighs an item of a process as two tokens, and three tokens as one stored word.
        let items = process.as_ref().map_or(0, |kept| kept.items.len());
        self.budget.spend_on_table((tokens.len() + 2 * items) / 3)?;
        // With its way, and its place among the states of its marking.
        self.stored += 150 + boxed(12 * process.as_ref().map_or(0, |kept| kept.items.capacity()));
        let state = self.states.push(JointState { marking, process });
        self.states_at.resize(self.markings.len(), Vec::new());
        self.states_at[marking as usize].push(state);
        Ok(state)
    }

    /// Records a flaw that shows at `state`, or after the firing `last` from there.
    fn fail(&mut self, flaw: Flaw, state: State, last: Option<FlowFiring>) {
        self.report.fail(flaw, self.net, || {
            let way = self.search.way(state).into_iter().map(|(flow, _)| FlowFiring::forward(flow));
            way.chain(last).map(|firing| self.arcs.step(firing)).collect()
        });
    }
}
