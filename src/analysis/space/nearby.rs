//! A small part of a state graph, grown one state at a time by firing in the net.
//!
//! A search only goes forward, and knows a synchronisation as τ. A picture around a run also needs
//! the states that an undo leads to, and the channel of each step, so it asks the marking itself.

use std::collections::BTreeSet;

use super::exploration::space_of_steps;
use super::state_space::{Observation, Space};
use crate::base::halt::Halt;
use crate::base::id::{Id, IndexMap, IndexSet};
use crate::base::search::{Bound, Budget, State};
use crate::engine::{Marking, Run, Standstill};
use crate::net::{Direction, Move, Net, Transition};
use crate::syntax::term::History;

/// Tells which state a marking is in. A state keeps its number for as long as this lives.
pub struct Locator {
    pub history: History,
    /// The states without history.
    pub space: Box<dyn Space>,
    /// With history, a state is the transitions by which its execution differs from `base`. So its
    /// size does not grow with what was done before anyone looked.
    base: Vec<Transition>,
    /// Each with the number of its base, since two bases give one marking two descriptions.
    markings: IndexSet<(usize, BTreeSet<Transition>)>,
    bases: usize,
}

/// A marking: the moves that lead to it from an origin, and how the origin differs from the base.
#[derive(Clone, Default)]
pub struct Route {
    origin: BTreeSet<Transition>,
    moves: Vec<Move>,
}

impl Route {
    pub fn then(&self, step: Move) -> Self {
        Self { origin: self.origin.clone(), moves: [&self.moves[..], &[step]].concat() }
    }

    /// How many more actions are done at its end than at its origin.
    pub fn time(&self) -> i32 {
        self.moves
            .iter()
            .map(|step| if step.direction == Direction::Forward { 1 } else { -1 })
            .sum()
    }
}

fn toggle(set: &mut BTreeSet<Transition>, transition: Transition) {
    if !set.remove(&transition) {
        set.insert(transition);
    }
}

#[derive(Clone)]
pub struct NearState {
    /// The same without its history.
    pub process: State,
    pub standstill: Option<Standstill>,
    pub route: Route,
    /// Whether all its steps forward are in the graph.
    pub is_expanded: bool,
}

/// A step forward between two states of the graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NearStep {
    pub from: State,
    /// As a script has it: `a`, `'a` or `tau(a)`.
    pub label: String,
    pub to: State,
}

impl NearStep {
    /// The step that `step` takes from `here` to `there`, or takes back.
    pub fn of(net: &dyn Net, here: State, step: Move, there: State) -> Self {
        let (from, to) =
            if step.direction == Direction::Forward { (here, there) } else { (there, here) };
        Self { from, label: net.label(step.transition).to_string(), to }
    }
}

#[derive(Clone, Default)]
pub struct NearGraph {
    pub states: IndexMap<State, NearState>,
    /// Each with whether it has a reversing transition.
    pub steps: IndexMap<NearStep, bool>,
}

impl Locator {
    pub fn new(run: &Run, history: History) -> Result<Self, Bound> {
        let space =
            space_of_steps(run, History::Forgotten, Observation::Outside, &Budget::default())?;
        Ok(Self { history, space, base: Vec::new(), markings: IndexSet::default(), bases: 0 })
    }

    /// The route that stays where `run` is. If that is far from the base it becomes the base, and
    /// the markings that follow are all new ones.
    pub fn here(&mut self, run: &Run) -> Route {
        const FAR: usize = 256;
        let mut origin = BTreeSet::new();
        if self.history == History::Kept {
            let shared =
                run.actions().zip(&self.base).take_while(|(done, base)| done == *base).count();
            if run.done().len() + self.base.len() - 2 * shared > FAR {
                self.base = run.actions().collect();
                self.bases += 1;
            } else {
                let differing =
                    run.actions().skip(shared).chain(self.base[shared..].iter().copied());
                for transition in differing {
                    toggle(&mut origin, transition);
                }
            }
        }
        Route { origin, moves: Vec::new() }
    }

    /// Whether the initial marking is the end of the empty route.
    pub fn is_based_on_the_start(&self) -> bool {
        self.bases == 0
    }

    /// The state at the end of `route`, where `game` now is; and the same without history.
    fn locate(&mut self, game: &dyn Marking, route: &Route) -> Result<(State, State), Bound> {
        let process = self.space.locate(game)?;
        if self.history == History::Forgotten {
            return Ok((process, process));
        }
        let mut differing = route.origin.clone();
        for step in &route.moves {
            toggle(&mut differing, step.transition);
        }
        let (number, _) = self.markings.insert_full((self.bases, differing));
        Ok((State::new(number), process))
    }

    /// Looks at the end of `route`, which starts where `game` is.
    pub fn visit(
        &mut self,
        game: &mut dyn Marking,
        route: Route,
    ) -> Result<(State, NearState), Bound> {
        let (located, standstill) =
            game.peek(&route.moves, |game| (self.locate(game, &route), Standstill::of(game)))?;
        let (state, process) = located?;
        Ok((state, NearState { process, is_expanded: standstill.is_some(), standstill, route }))
    }

    /// The same, or `None` if the route meets an error in a value. No state lies there.
    pub fn try_visit(
        &mut self,
        game: &mut dyn Marking,
        route: Route,
    ) -> Result<Option<(State, NearState)>, Bound> {
        match self.visit(game, route) {
            Err(Bound::Halt(Halt::Value(_))) => Ok(None),
            found => found.map(Some),
        }
    }

    /// The steps of the latest actions, at most `most` of them, found by undoing in the mind.
    /// `route` stays where `run` is.
    pub fn way(
        &mut self,
        run: &mut Run,
        mut route: Route,
        most: usize,
    ) -> Result<Vec<NearStep>, Bound> {
        let back = Vec::from_iter(run.actions().rev().take(most).map(Move::reverse));
        let mut states = vec![self.locate(run.game(), &route)];
        let passing = |game: &dyn Marking| {
            route.moves.push(back[route.moves.len()]);
            states.push(self.locate(game, &route));
        };
        run.game_mut().walk(&back, passing, |_| ())?;
        let states = states.into_iter().map(|located| located.map(|(state, _)| state));
        let states: Vec<State> = states.collect::<Result<_, _>>()?;
        let steps = back.iter().zip(states.windows(2));
        Ok(steps.map(|(&undo, pair)| NearStep::of(run.net(), pair[0], undo, pair[1])).collect())
    }
}

impl NearGraph {
    pub fn of_one(
        locator: &mut Locator,
        game: &mut dyn Marking,
        route: Route,
    ) -> Result<Self, Bound> {
        Ok(Self { states: IndexMap::from_iter([locator.visit(game, route)?]), ..Self::default() })
    }

    /// All states ahead of `game`, unless that takes more than `most` steps.
    pub fn whole(
        locator: &mut Locator,
        game: &mut dyn Marking,
        most: usize,
    ) -> Result<Option<Self>, Bound> {
        let mut graph = Self::of_one(locator, game, Route::default())?;
        let (mut index, mut left) = (0, most);
        while index < graph.states.len() {
            let moves = graph.moves(game, index, Direction::Forward, left + 1)?;
            let Some(rest) = left.checked_sub(moves.len()) else { return Ok(None) };
            graph.expand(locator, game, index, &moves)?;
            left = rest;
            index += 1;
        }
        Ok(Some(graph))
    }

    /// At most so many of the moves of the state at `index`, forward ones in the term's order.
    pub fn moves(
        &self,
        game: &mut dyn Marking,
        index: usize,
        direction: Direction,
        most: usize,
    ) -> Result<Vec<Move>, Halt> {
        game.peek(&self.states[index].route.moves, |game| {
            let mut enabled = Vec::from_iter(game.enabled(direction).iter().copied().take(most));
            if direction == Direction::Forward {
                game.sort(&mut enabled);
            }
            let listed = Vec::from_iter(
                enabled.into_iter().map(|transition| Move { transition, direction }),
            );
            let mut moves = game.with_some_values(&listed, most);
            moves.truncate(most);
            moves
        })
    }

    /// Adds these moves of the state at `index`, and the states that they lead to.
    pub fn expand(
        &mut self,
        locator: &mut Locator,
        game: &mut dyn Marking,
        index: usize,
        moves: &[Move],
    ) -> Result<(), Bound> {
        let Some((&here, state)) = self.states.get_index(index) else { return Ok(()) };
        let route = state.route.clone();
        let mut forward = 0;
        for &step in moves {
            let Some((there, found)) = locator.try_visit(game, route.then(step))? else { continue };
            if step.direction == Direction::Forward {
                forward += 1;
            }
            self.states.entry(there).or_insert(found);
            let net = game.net();
            self.steps
                .insert(NearStep::of(net, here, step, there), net.is_reversible(step.transition));
        }
        let all = game.peek(&route.moves, |game| {
            game.enabled(Direction::Forward)
                .iter()
                .map(|&listed| game.choice_count(listed))
                .sum::<usize>()
        })?;
        self.states[index].is_expanded |= forward == all;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::analysis::space::Exploration;
    use crate::testing::{self, finite_term, seeded, skip};

    fn whole(run: &Run, history: History) -> Option<NearGraph> {
        let mut locator = Locator::new(run, history).unwrap();
        NearGraph::whole(&mut locator, &mut *run.copy_of_game(), 300).unwrap()
    }

    #[test]
    fn only_markings_tell_a_parallel_from_its_interleavings() {
        let count = |term, history| whole(&testing::open(term), history).unwrap().states.len();
        assert_eq!(
            [count("a | b", History::Forgotten), count("a.b + b.a", History::Forgotten)],
            [4, 4]
        );
        assert_eq!([count("a | b", History::Kept), count("a.b + b.a", History::Kept)], [4, 5]);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_whole_graph_has_the_states_of_an_exploration(
            text in finite_term(),
            history in select(&[History::Forgotten, History::Kept][..]),
        ) {
            let run = testing::open(&text);
            let Some(graph) = whole(&run, history) else { return skip("too many steps") };
            let mut search = Exploration::of(&run, history).unwrap();
            search.run(10_000, None, &mut |_| Ok(())).unwrap();
            prop_assert_eq!(graph.states.len(), search.census.states);
        }
    }
}
