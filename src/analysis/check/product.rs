//! The positions of the game, each a clause in a world, found breadth first from the start.
//!
//! Only what the formula leads to is ever expanded, and it can stop and go on at any position.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::equations::{Choices, Clause, ClauseRule, Equations, Player};
use super::frame::{Frame, KeyedMarking, Stride, World};
use crate::base::id::{Id, IndexSet, Table, id, make_room};
use crate::base::search::{Adjacency, Bound, Budget, Lease, State, Watch, hashed, indexed};

id!(
    /// A position. The first three stand for either player's victory, and for what lies beyond the
    /// depth.
    Vertex
);

pub struct Product<'a> {
    pub equations: &'a Equations,
    pub frame: Frame<'a>,
    pub clauses: Table<Vertex, Clause>,
    /// A state's number, or a position in `markings`.
    worlds: Table<Vertex, u32>,
    markings: IndexSet<KeyedMarking>,
    /// The moves of the positions that are expanded, which are the first.
    pub moves: Adjacency<Vertex>,
    pub start: Vertex,
    lookups: Table<Clause, Lookup>,
    hashed: FxHashMap<(Clause, u32), Vertex>,
    pub is_cut_by_depth: bool,
    budget: Budget,
    /// What solving will take is set aside as the game grows, so that all that is found is solved.
    pub for_solving: Lease,
}

/// How the position of a clause in a state is found again.
enum Lookup {
    /// It never is: only one position leads there, and that is expanded once.
    Never,
    /// A clause on a cycle meets most states, so it has a table of them.
    Table(Vec<Option<Vertex>>),
    Hashed,
}

fn lookups(equations: &Equations) -> Table<Clause, Lookup> {
    let rules = &equations.rules;
    let sources = Adjacency::reversed(rules.len(), |clause| rules[clause].next().iter().copied());
    let stays = |rule: &ClauseRule| matches!(rule.choices, Choices::Clauses(_)) && !rule.undoes;
    let lookup = |clause| match *sources.targets(clause) {
        [only] if clause != equations.root && stays(&rules[only]) => Lookup::Never,
        _ if equations.is_on_cycle(clause) => Lookup::Table(Vec::new()),
        _ => Lookup::Hashed,
    };
    rules.ids().map(lookup).collect()
}

/// Set in the number of a world that is a marking.
const MARKING: u32 = 1 << 31;

impl<'a> Product<'a> {
    pub fn new(
        equations: &'a Equations,
        frame: Frame<'a>,
        world: World,
        work: usize,
    ) -> Result<Self, Bound> {
        let ends = [Player::Verifier, Player::Refuter, Player::Refuter].map(Player::victory);
        let mut moves = Adjacency::default();
        for _ in ends {
            moves.push(&[]);
        }
        let mut product = Self {
            budget: frame.graph.budget().part(work),
            for_solving: frame.graph.budget().lease(),
            equations,
            frame,
            clauses: Table::from_iter(ends),
            worlds: Table::from_iter([0; 3]),
            markings: IndexSet::default(),
            moves,
            start: Self::beyond(),
            lookups: lookups(equations),
            hashed: FxHashMap::default(),
            is_cut_by_depth: false,
        };
        product.start = product.vertex(equations.root, world)?;
        Ok(product)
    }

    fn beyond() -> Vertex {
        Vertex::new(2)
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn rule(&self, vertex: Vertex) -> &'a ClauseRule {
        &self.equations.rules[self.clauses[vertex]]
    }

    /// The positions whose moves are not known.
    pub fn open(&self) -> impl Iterator<Item = Vertex> + use<> {
        [Self::beyond()].into_iter().chain((self.moves.len()..self.len()).map(Vertex::new))
    }

    pub fn is_expanded(&self) -> bool {
        self.moves.len() == self.len()
    }

    pub fn world(&self, vertex: Vertex) -> World {
        match self.worlds[vertex] {
            state @ ..MARKING => World::State(State::new(state as usize)),
            marking => World::Marking(self.markings[(marking - MARKING) as usize]),
        }
    }

    /// The position of a clause in a world, which is added if it is new.
    fn vertex(&mut self, clause: Clause, world: World) -> Result<Vertex, Bound> {
        if clause.index() < 2 {
            return Ok(Vertex::new(clause.index()));
        }
        let new = Vertex::new(self.len());
        let number = match world {
            World::State(state) => state.index() as u32,
            World::Marking(marking) => {
                let (number, is_new) = self.markings.insert_full(marking);
                if is_new {
                    self.budget.grow(indexed(8))?;
                }
                MARKING + number as u32
            }
        };
        let vertex = match &mut self.lookups[clause] {
            Lookup::Never => new,
            Lookup::Table(table) if number < MARKING => {
                if table.len() <= number as usize {
                    let more = number as usize + 1 - table.len();
                    self.budget.spend(more)?;
                    // There can be many such tables, each of which doubles while it is short.
                    self.budget.grow(if table.len() < 1 << 21 { 8 * more } else { 4 * more })?;
                    make_room(table, more);
                    table.resize(number as usize + 1, None);
                }
                *table[number as usize].get_or_insert(new)
            }
            _ => match self.hashed.entry((clause, number)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(free) => {
                    self.budget.grow(hashed(12))?;
                    *free.insert(new)
                }
            },
        };
        if vertex == new {
            self.clauses.push(clause);
            self.worlds.push(number);
        }
        Ok(vertex)
    }

    /// Tells `visit` each move of a position, in order: its step if it is one, and where it leads.
    pub fn each_move(
        &mut self,
        vertex: Vertex,
        mut visit: impl FnMut(Option<Stride>, Option<(Clause, World)>),
    ) -> Result<(), Bound> {
        let rules = &self.equations.rules;
        let (rule, world) = (self.rule(vertex), self.world(vertex));
        match &rule.choices {
            &Choices::Test(test) if self.frame.passes(test, world)? => {
                visit(None, Some((rule.mover.victory(), world)))
            }
            Choices::Test(_) => {}
            Choices::Clauses(clauses) => {
                for &next in clauses {
                    visit(None, Some((next, self.frame.enter(world, [rule, &rules[next]], None)?)));
                }
            }
            &Choices::Steps(ref modality, next) => {
                let stepped = |stride, world: Option<World>| {
                    visit(Some(stride), world.map(|world| (next, world)))
                };
                self.frame.steps(world, modality, [rule, &rules[next]], stepped)?;
            }
        }
        Ok(())
    }

    /// Expands positions until `most` of them are, or all.
    pub fn grow(&mut self, most: usize, watch: Watch) -> Result<(), Bound> {
        let (mut found, mut targets) = (Vec::new(), Vec::new());
        while self.moves.len() < most.min(self.len()) {
            watch(self.frame.graph.lts.len().max(self.frame.markings()))?;
            self.each_move(Vertex::new(self.moves.len()), |_, next| found.push(next))?;
            // In cells of four bytes, with those that solving takes.
            self.budget.spend(10 + 2 * found.len())?;
            let (known, moves) = (self.len(), found.len());
            for next in found.drain(..) {
                match next {
                    Some((clause, world)) => targets.push(self.vertex(clause, world)?),
                    None => {
                        self.is_cut_by_depth = true;
                        targets.push(Self::beyond());
                    }
                }
            }
            let new = self.len() - known;
            self.budget.grow(12 * new + 4 * moves)?;
            self.for_solving.grow(26 * new + 4 * moves)?;
            self.moves.push(&targets);
            targets.clear();
        }
        Ok(())
    }
}
