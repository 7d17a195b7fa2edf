//! Who wins each position of the game, which is a parity game.
//!
//! What is decided is passed back along the moves, and the formula's cycles are taken innermost
//! first. That takes linear time, unless a cycle has fixed points of both kinds. Such a one goes to
//! Zielonka's algorithm, whose time can be exponential in how often they alternate.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::equations::{Player, Priority};
use super::product::{Product, Vertex};
use crate::base::id::Table;
use crate::base::search::{Adjacency, Bound, Budget, Watch, hashed};

struct Solver<'a> {
    product: &'a Product<'a>,
    sources: &'a Adjacency<Vertex>,
    tallies: Table<Vertex, Tally>,
    /// The positions that are decided, and whose sources have not yet heard of it.
    news: VecDeque<Vertex>,
}

/// All that passing a verdict back reads of a position, in one place.
#[derive(Clone, Copy)]
struct Tally {
    winner: Option<Player>,
    mover: Player,
    /// How many of its moves are not yet known to lose.
    escapes: u32,
}

/// The winner of each position, if the positions that are still open go to `assumed`. So what the
/// other player wins is certain.
pub fn solve(
    product: &Product,
    sources: &Adjacency<Vertex>,
    assumed: Player,
    work: usize,
    watch: Watch,
) -> Result<Table<Vertex, Option<Player>>, Bound> {
    let mut budget = product.frame.graph.budget().part(work);
    let vertices = product.clauses.ids();
    let tally = |vertex| Tally {
        winner: None,
        mover: product.rule(vertex).mover,
        escapes: product.moves.targets(vertex).len() as u32,
    };
    let tallies = vertices.clone().map(tally).collect();
    let mut solver = Solver { product, sources, tallies, news: VecDeque::new() };
    for open in product.open() {
        solver.decide(open, assumed);
    }
    for stuck in vertices.clone().filter(|&vertex| product.moves.targets(vertex).is_empty()) {
        solver.decide(stuck, product.rule(stuck).mover.other());
    }
    solver.pass_back();
    let mut undecided = vec![Vec::new(); product.equations.rules.len()];
    for vertex in vertices.clone().filter(|&vertex| solver.tallies[vertex].winner.is_none()) {
        undecided[product.equations.cycle[product.clauses[vertex]]].push(vertex);
    }
    for mut cycle in undecided.into_iter().filter(|cycle| !cycle.is_empty()) {
        solver.pass_back();
        cycle.retain(|&vertex| solver.tallies[vertex].winner.is_none());
        if let (favoured, None) = solver.outermost(&cycle) {
            for vertex in cycle {
                solver.decide(vertex, favoured);
            }
            continue;
        }
        for (vertex, winner) in solver.zielonka(cycle, &mut budget, watch)? {
            solver.decide(vertex, winner);
        }
    }
    Ok(vertices.map(|vertex| solver.tallies[vertex].winner).collect())
}

/// One call of Zielonka's recursion.
struct Subgame {
    /// What is not yet won by anyone, and what is.
    rest: Vec<Vertex>,
    won: Vec<(Vertex, Player)>,
}

impl Solver<'_> {
    fn decide(&mut self, vertex: Vertex, winner: Player) {
        if self.tallies[vertex].winner.is_none() {
            self.tallies[vertex].winner = Some(winner);
            self.news.push_back(vertex);
        }
    }

    /// The mover wins if one move does, and loses if all do. Each move is looked at once in all.
    fn pass_back(&mut self) {
        while let Some(vertex) = self.news.pop_front() {
            let winner = self.tallies[vertex].winner;
            for &source in self.sources.targets(vertex) {
                let tally = &mut self.tallies[source];
                if tally.winner.is_none() {
                    tally.escapes -= 1;
                    if Some(tally.mover) == winner || tally.escapes == 0 {
                        tally.winner = winner;
                        self.news.push_back(source);
                    }
                }
            }
        }
    }

    /// The player whom the outermost fixed point among `vertices` favours, and the highest rank
    /// that favours the other, if any does.
    fn outermost(&self, vertices: &[Vertex]) -> (Player, Option<usize>) {
        let mut highest = [None, None];
        for priority in vertices.iter().filter_map(|&vertex| self.product.rule(vertex).priority) {
            highest[priority.favours as usize] =
                highest[priority.favours as usize].max(Some(priority.rank));
        }
        match highest {
            [verifier, refuter] if verifier >= refuter => (Player::Verifier, refuter),
            [verifier, _] => (Player::Refuter, verifier),
        }
    }

    /// Solves the undecided positions of one cycle of the formula. Every move that leaves them
    /// loses for its mover, so they are a game by themselves.
    ///
    /// The favoured player could win by coming back to the outermost fixed point for ever. So what
    /// does not lead there is solved first. If the other wins nothing of that, they win nothing.
    /// Otherwise they get it, with all that leads to it, and the rest is taken again.
    fn zielonka(
        &self,
        cycle: Vec<Vertex>,
        budget: &mut Budget,
        watch: Watch,
    ) -> Result<Vec<(Vertex, Player)>, Bound> {
        // One attractor at a time, and the positions of each open call.
        let mut lease = budget.lease();
        let size = cycle.len();
        let mut calls = vec![Subgame { rest: cycle, won: Vec::new() }];
        // The winners that the call which has just ended has found.
        let mut returned: Option<Vec<(Vertex, Player)>> = None;
        loop {
            let open = calls.iter().map(|call| 8 * call.rest.len() + 16 * call.won.len());
            lease.cover(hashed(16) * size + open.sum::<usize>())?;
            let Some(Subgame { rest, won }) = calls.last_mut() else { break };
            let (favoured, below) = self.outermost(rest);
            let lost = returned.take().map(|inner| {
                let lost = inner.into_iter().filter(|&(_, winner)| winner != favoured);
                Vec::from_iter(lost.map(|(vertex, _)| vertex))
            });
            match lost {
                None if below.is_some() => {
                    watch(self.product.frame.graph.lts.len())?;
                    let is_outermost =
                        |Priority { rank, favours }| favours == favoured && Some(rank) >= below;
                    let goal = rest.iter().copied().filter(|&vertex| {
                        self.product.rule(vertex).priority.is_some_and(is_outermost)
                    });
                    let (_, inner) = self.attract(rest, goal.collect(), favoured, budget)?;
                    calls.push(Subgame { rest: inner, won: Vec::new() });
                }
                Some(lost) if !lost.is_empty() => {
                    let (taken, left) = self.attract(rest, lost, favoured.other(), budget)?;
                    won.extend(taken.into_iter().map(|vertex| (vertex, favoured.other())));
                    *rest = left;
                }
                _ => {
                    won.extend(rest.iter().map(|&vertex| (vertex, favoured)));
                    returned = calls.pop().map(|call| call.won);
                }
            }
        }
        Ok(returned.unwrap_or_default())
    }

    /// Splits a subgame into the positions from which `player` can force the play into `goal`, and
    /// the others. It looks at each of their moves twice.
    fn attract(
        &self,
        within: &[Vertex],
        mut goal: Vec<Vertex>,
        player: Player,
        budget: &mut Budget,
    ) -> Result<(Vec<Vertex>, Vec<Vertex>), Bound> {
        // For each position that is not yet attracted, how many more of its moves must be.
        let mut outside = FxHashMap::from_iter(within.iter().map(|&vertex| (vertex, 0)));
        for &vertex in within {
            let moves = self.product.moves.targets(vertex);
            budget.spend(8 + 2 * moves.len())?;
            let is_mover = self.product.rule(vertex).mover == player;
            let needed = if is_mover {
                1
            } else {
                moves.iter().filter(|&target| outside.contains_key(target)).count()
            };
            outside.insert(vertex, needed);
        }
        for vertex in &goal {
            outside.remove(vertex);
        }
        let mut visited = 0;
        while let Some(&vertex) = goal.get(visited) {
            for source in self.sources.targets(vertex) {
                let Some(needed) = outside.get_mut(source) else { continue };
                *needed -= 1;
                if *needed == 0 {
                    outside.remove(source);
                    goal.push(*source);
                }
            }
            visited += 1;
        }
        Ok((goal, within.iter().copied().filter(|vertex| outside.contains_key(vertex)).collect()))
    }
}
