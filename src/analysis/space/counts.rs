//! The states of a file's net without history: the count of tokens in each of its own places.
//!
//! This is the plain token game, played on the arcs alone. A state is a row of places with their
//! counts, in ascending order, so it costs only as much as it has marked places.

use std::fmt;
use std::sync::Arc;

use super::state_space::{Edge, Holder, Observation, Space};
use crate::base::id::{Id, IndexSet};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, LabelId, Rows, Search, State};
use crate::base::text::when;
use crate::engine::{Event, Marking, NetMarking};
use crate::net::{Explicit, KeyPlaces, Move, Net, Place, Purpose, Spelling, Transition};
use crate::syntax::term::{Notation, Sink, Typeface};

/// The number of a place, and so many tokens.
type Tokens = [u32; 2];

struct Rule {
    label: LabelId,
    takes: Vec<Tokens>,
    gives: Vec<Tokens>,
}

pub struct Counts {
    net: Arc<Explicit>,
    rules: Vec<Rule>,
    /// Each transition is listed under the first place that it takes from, or else last of all.
    watchers: Vec<Vec<u32>>,
    labels: IndexSet<String>,
    states: Rows<u32>,
    /// The count of each place while a state is expanded, and otherwise 0.
    held: Vec<u32>,
    budget: Budget,
    may_be_concurrent: bool,
}

impl Counts {
    pub fn new(
        NetMarking { net, .. }: &NetMarking,
        observation: Observation,
        budget: &Budget,
    ) -> Self {
        let mut labels = IndexSet::from_iter(["tau".to_owned()]);
        let rule = |transition| {
            let (step, label) = (Move::forward(transition), net.label(transition));
            let label = if observation == Observation::Inside { label } else { label.observed() };
            let [takes, gives] =
                [net.inputs(step), net.outputs(step)].map(|side| row_of(net, side));
            Rule { label: LabelId(labels.insert_full(label.to_string()).0 as u32), takes, gives }
        };
        let rules = Vec::from_iter(net.transitions().map(rule));
        let numbers = net.places().map(|(place, _)| place.number() + 1);
        let held = vec![0; numbers.max().unwrap_or(0)];
        let mut watchers = vec![Vec::new(); held.len() + 1];
        for (rule, number) in rules.iter().zip(0..) {
            let watched = rule.takes.first().map_or(held.len(), |&[place, _]| place as usize);
            watchers[watched].push(number);
        }
        Self {
            net: Arc::clone(net),
            rules,
            watchers,
            labels,
            states: Rows::default(),
            held,
            budget: budget.part(Budget::EXPLORATION),
            may_be_concurrent: false,
        }
    }

    fn intern(&mut self, row: &[Tokens]) -> Result<State, Bound> {
        let number = self.states.intern(row.as_flattened())?;
        self.budget.cover(self.states.bytes())?;
        Ok(State::new(number as usize))
    }

    /// Whether all that is `enabled` takes more than half of the tokens of one place. Then no two
    /// events are concurrent, not even two of one transition.
    fn compete(&self, row: &[Tokens], enabled: &[u32]) -> bool {
        let takes_most = |number: u32, [place, count]: Tokens| {
            let takes = &self.rules[number as usize].takes;
            takes.iter().any(|&[from, weight]| from == place && 2 * weight > count)
        };
        let is_contested = |&tokens: &Tokens| enabled.iter().all(|&rule| takes_most(rule, tokens));
        enabled.is_empty() || row.iter().any(is_contested)
    }

    fn row(&self, state: State) -> &[Tokens] {
        self.states.get(state.index() as u32).as_chunks().0
    }

    fn tokens(&self, state: State) -> impl Iterator<Item = (Place, u32)> {
        self.row(state).iter().map(|&[place, count]| (Place::numbered(place as usize), count))
    }

    /// The numbers of the transitions that `row` enables, in the file's order. It looks only at
    /// those that watch a marked place.
    fn enabled(&mut self, row: &[Tokens]) -> Vec<u32> {
        for &[place, count] in row {
            self.held[place as usize] = count;
        }
        let lists = row.iter().map(|&[place, _]| place as usize).chain([self.held.len()]);
        let mut enabled = Vec::from_iter(lists.flat_map(|list| &self.watchers[list]).copied());
        enabled.retain(|&number| {
            let takes = &self.rules[number as usize].takes;
            takes.iter().all(|&[place, weight]| self.held[place as usize] >= weight)
        });
        enabled.sort_unstable();
        for &[place, _] in row {
            self.held[place as usize] = 0;
        }
        enabled
    }

    /// A place that some run from `start` fills without end, if one is found among the nearest
    /// states. A way from a marking to a larger one can be taken again and again (Karp and Miller,
    /// 1969), so each new state is held against the last ones on the way to it.
    pub fn growing_place(start: &dyn Marking) -> Option<Place> {
        const STATES: usize = 100_000;
        const ANCESTORS: usize = 200;
        // The search that this explains may still hold its own memory.
        let budget = Budget::of_bytes(Budget::USUAL_BYTES / 16);
        let mut space = Self::new(start.drawn()?, Observation::Outside, &budget);
        let mut search = Search::<()>::default();
        let mut parents: Vec<Option<State>> = vec![None];
        let mut edges = Vec::new();
        space.locate(start).ok()?;
        while space.len() < STATES
            && let Some(state) = search.pop()
        {
            let ancestors =
                std::iter::successors(parents[state.index()], |child| parents[child.index()]);
            for ancestor in ancestors.take(ANCESTORS) {
                space.budget.spend(space.row(state).len()).ok()?;
                if let Some(place) = surplus(space.row(ancestor), space.row(state)) {
                    return Some(Place::numbered(place as usize));
                }
            }
            space.moves(state, &mut edges).ok()?;
            search.reach(space.len(), state, ());
            parents.resize(space.len(), Some(state));
        }
        None
    }
}

/// Of some tokens, those on the places that the net's author drew, in order.
fn row_of(net: &Explicit, tokens: &[(Place, u32)]) -> Vec<Tokens> {
    let counted = tokens.iter().filter(|&&(place, _)| {
        net.purpose(place) == Purpose::Own
            || (matches!(place, Place::Process(_)) && net.may_be_taken(place))
    });
    let mut row = Vec::from_iter(counted.map(|&(place, count)| [place.number() as u32, count]));
    row.sort_unstable();
    row
}

/// Where a row has a place, or else where it would.
fn position(row: &[Tokens], wanted: u32) -> Result<usize, usize> {
    row.binary_search_by_key(&wanted, |&[place, _]| place)
}

/// A place on which `larger` has more tokens than `smaller`, if it has fewer on none.
fn surplus(smaller: &[Tokens], larger: &[Tokens]) -> Option<u32> {
    let count = |row: &[Tokens], place| position(row, place).map_or(0, |found| row[found][1]);
    if smaller.iter().any(|&[place, few]| count(larger, place) < few) {
        return None;
    }
    larger.iter().find(|&&[place, many]| many > count(smaller, place)).map(|&[place, _]| place)
}

/// m′ = m − •t + t•, for a transition that `row` enables.
fn fire(row: &[Tokens], rule: &Rule, next: &mut Vec<Tokens>) -> Result<(), Limit> {
    next.clear();
    next.extend(row);
    for &[place, weight] in &rule.takes {
        if let Ok(found) = position(next, place) {
            next[found][1] -= weight;
        }
    }
    for &[place, weight] in &rule.gives {
        match position(next, place) {
            Ok(found) => {
                next[found][1] += weight;
                Limit::Tokens.check(next[found][1] as usize)?;
            }
            Err(gap) => next.insert(gap, [place, weight]),
        }
    }
    next.retain(|&[_, count]| count > 0);
    Ok(())
}

impl Space for Counts {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let tokens: Vec<_> =
            game.drawn().map(|marking| marking.counts().collect()).unwrap_or_default();
        self.intern(&row_of(&self.net, &tokens))
    }

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        let (row, mut next) = (self.row(state).to_vec(), Vec::new());
        let enabled = self.enabled(&row);
        self.may_be_concurrent = self.may_be_concurrent || !self.compete(&row, &enabled);
        for number in enabled {
            let rule = &self.rules[number as usize];
            let known = self.states.len();
            // A net that passes the limit on tokens has more states than any search can hold.
            fire(&row, rule, &mut next).map_err(|_| Bound::Tokens)?;
            let label = rule.label;
            self.budget.spend(2 * next.len())?;
            let target = self.intern(&next)?;
            if self.states.len() > known {
                self.budget.spend_on_state(next.len())?;
            }
            edges.push(Edge { label, target, event: Event::Firing { number, way: 0 } });
        }
        Ok(())
    }

    fn may_be_concurrent(&self) -> bool {
        self.may_be_concurrent
    }

    fn is_terminated(&mut self, state: State) -> bool {
        self.net.stuck(self.tokens(state)).is_none()
    }

    fn label(&self, label: LabelId) -> String {
        self.labels[label.0 as usize].clone()
    }

    /// Only an undo that swaps the arcs needs no history.
    fn can_undo(&mut self, _: State, event: Event) -> bool {
        let Event::Firing { number, .. } = event else { return false };
        self.net.key_places() == KeyPlaces::Dropped
            && self.net.is_reversible(Transition::numbered(number as usize))
    }

    fn each_holder(&self, state: State, visit: &mut dyn FnMut(Holder, usize)) {
        self.tokens(state).for_each(|(place, count)| visit(Holder::Place(place), count as usize));
    }

    fn print(&self, state: State, room: usize, out: &mut dyn Sink) -> fmt::Result {
        let spelling = Spelling::Within(room, Notation::Ascii);
        self.tokens(state).enumerate().try_for_each(|(position, (place, count))| {
            out.signs(when(position > 0, " "))?;
            out.put(Typeface::Name, &self.net.place_name(place, spelling))?;
            if count == 1 {
                return Ok(());
            }
            out.signs(":")?;
            out.put(Typeface::Name, &count.to_string())
        })
    }
}
