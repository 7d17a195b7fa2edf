//! The games of strong and weak bisimilarity, on the states of both sides.

use std::cell::RefCell;
use std::rc::Rc;

use super::arena::{Arena, Ply, Position};
use super::relation::Relation;
use super::weak;
use crate::engine::{Operation, Ready, Run};
use crate::id::{Id, IndexMap, IndexSet};
use crate::net::{Direction, Move};
use crate::search::{Bound, LabelId, Lts, Partition, State, Successor, Watch};
use crate::space::{Exploration, Space, event_between, space};
use crate::term::{History, Side};

/// One side's own space, and its letter for each of the shared ones.
type OwnSpace = (Box<dyn Space>, IndexMap<LabelId, LabelId>);

/// Both transition systems as one: the left's states, then the right's.
pub struct JointLts {
    lts: Lts,
    starts: [usize; 2],
    labels: IndexSet<String>,
    spaces: RefCell<Vec<OwnSpace>>,
    /// If a side is not explored whole: why, and how many moves deep it is.
    cut: Option<(Bound, u32)>,
}

impl JointLts {
    pub fn of(runs: &[Run; 2], most: usize, watch: Watch) -> Result<Self, Bound> {
        let labels = IndexSet::from_iter(["tau".to_owned()]);
        let mut both = Self {
            lts: Lts::default(),
            starts: [0; 2],
            labels,
            spaces: RefCell::default(),
            cut: None,
        };
        for (side, run) in runs.iter().enumerate() {
            let (mut own, start) = (Lts::default(), both.lts.len());
            let found =
                Exploration::of(space(run, History::Forgotten)?, most, Some(&mut own), watch);
            if let Some(bound) = found.cut {
                let depth =
                    found.search.depth(State::new(found.expanded.min(found.states - 1))) as u32;
                both.cut = Some((bound, both.cut.map_or(depth, |(_, other)| depth.min(other))));
            }
            let (space, mut letters) =
                (found.search.space, IndexMap::<LabelId, LabelId>::default());
            for state in own.states() {
                both.lts.push(own.edges(state).iter().map(|&(letter, to)| {
                    let shared = || LabelId(both.labels.insert_full(space.label(letter)).0 as u32);
                    (*letters.entry(letter).or_insert_with(shared), State::new(start + to.index()))
                }));
            }
            both.starts[side] = start;
            both.spaces
                .get_mut()
                .push((space, letters.into_iter().map(|(own, shared)| (shared, own)).collect()));
        }
        Ok(both)
    }
}

pub struct ForwardArena {
    systems: Rc<JointLts>,
    relation: Relation,
    /// The state that stands for each in the partition.
    class: Vec<State>,
    partition: Partition,
    /// Beyond so many rounds, a difference may be due only to where the exploration stopped.
    trusted: u32,
}

fn state(at: Position, side: Side) -> State {
    State::new(side.order(at.0, at.1).0 as usize)
}

impl ForwardArena {
    pub fn new(systems: Rc<JointLts>, relation: Relation, watch: Watch) -> Result<Self, Bound> {
        let lts = &systems.lts;
        let skips_tau = relation == Relation::Weak
            && lts.triples().any(|(_, letter, _)| letter == LabelId::TAU);
        let (partition, class) = match (skips_tau, systems.cut) {
            // A weak step may lead through any state, so part of a system says nothing.
            (true, Some((bound, _))) => return Err(bound),
            (true, None) => {
                let (saturated, class) = weak::saturated(lts, watch)?;
                (Partition::of(&saturated, watch)?, class)
            }
            (false, _) => (Partition::of(lts, watch)?, lts.states().collect()),
        };
        let trusted = systems.cut.map_or(u32::MAX, |(_, depth)| depth);
        Ok(Self { systems, relation, class, partition, trusted })
    }

    fn moves(&self, from: State) -> Vec<Successor> {
        if self.relation == Relation::Strong {
            return self.systems.lts.edges(from).to_vec();
        }
        Vec::from_iter(weak::steps(&self.systems.lts, from).0)
    }

    fn parting(&self, one: State, other: State) -> Option<u32> {
        self.partition.parting(self.class[one.index()], self.class[other.index()])
    }

    /// The single steps that a move is made of.
    fn way(&self, at: Position, ply: Ply) -> Vec<Successor> {
        let goal = (LabelId(ply.letter), State::new(ply.subject as usize));
        if self.relation == Relation::Strong {
            return vec![goal];
        }
        let (reached, before) = weak::steps(&self.systems.lts, state(at, ply.side));
        let back = std::iter::successors(reached.get_index_of(&goal), |&step| Some(before[step].0));
        let mut way = Vec::from_iter(
            back.take_while(|&step| step > 0).map(|step| (before[step].1, reached[step].1)),
        );
        way.reverse();
        way
    }

    fn own(&self, side: Side, shared: State) -> State {
        State::new(shared.index() - self.systems.starts[side as usize])
    }
}

fn ply(side: Side, (letter, to): Successor) -> Ply {
    Ply { side, direction: Direction::Forward, letter: letter.0, subject: to.index() as u32 }
}

impl Arena for ForwardArena {
    fn start(&self) -> Position {
        (0, self.systems.starts[1] as u32)
    }

    fn attacks(&mut self, at: Position) -> Result<Vec<Ply>, Bound> {
        // The first weak step stays put, and attacks nothing.
        let idle = usize::from(self.relation == Relation::Weak);
        let on = |side| {
            self.moves(state(at, side)).into_iter().skip(idle).map(move |edge| ply(side, edge))
        };
        Ok(on(Side::Left).chain(on(Side::Right)).collect())
    }

    fn answers(&mut self, at: Position, attack: Ply) -> Result<Vec<(Ply, Position)>, Bound> {
        let side = attack.side.other();
        let moves =
            self.moves(state(at, side)).into_iter().filter(|edge| edge.0.0 == attack.letter);
        Ok(moves
            .map(|edge| ply(side, edge))
            .map(|answer| (answer, side.order(answer.subject, attack.subject)))
            .collect())
    }

    fn winning(&mut self, at: Position, _: Watch) -> Result<Option<(Ply, u32)>, Bound> {
        let sides = [Side::Left, Side::Right];
        let parting = self.parting(state(at, Side::Left), state(at, Side::Right));
        let Some(round) = parting.filter(|&round| round <= self.trusted) else { return Ok(None) };
        // One move for each class is enough, and there can be far fewer classes.
        let moves = sides.map(|side| {
            let mut seen = IndexSet::default();
            let mut moves = self.moves(state(at, side));
            moves.retain(|&(letter, to)| {
                seen.insert((letter, self.partition.block(self.class[to.index()])))
            });
            moves
        });
        let attacks = sides
            .into_iter()
            .flat_map(|side| moves[side as usize].iter().map(move |&edge| (side, edge)));
        let winning = attacks.filter_map(|(side, edge)| {
            let mut answers =
                moves[side.other() as usize].iter().filter(|answer| answer.0 == edge.0);
            let count = answers.try_fold(0, |count, answer| {
                (self.parting(edge.1, answer.1)? < round).then_some(count + 1)
            });
            Some((count?, ply(side, edge)))
        });
        Ok(winning.min_by_key(|&(answers, _)| answers).map(|(_, attack)| (attack, round)))
    }

    fn doubt(&self) -> Option<Bound> {
        self.systems.cut.map(|(bound, _)| bound)
    }

    fn kind(&self, at: Position) -> Position {
        let block = |side| self.partition.block(self.class[state(at, side).index()]) as u32;
        (block(Side::Left), block(Side::Right))
    }

    fn label(&self, ply: Ply) -> &str {
        &self.systems.labels[ply.letter as usize]
    }

    fn detail(&self, at: Position, ply: Ply, room: usize) -> String {
        if self.way(at, ply).is_empty() {
            return "by standing still".to_owned();
        }
        let target = self.own(ply.side, State::new(ply.subject as usize));
        format!(
            "to {}",
            self.systems.spaces.borrow()[ply.side as usize]
                .0
                .describe(target, room.saturating_sub(3))
        )
    }

    fn enact(&mut self, at: Position, ply: Ply, run: &mut Run) -> Option<()> {
        let (space, letters) = &mut self.systems.spaces.borrow_mut()[ply.side as usize];
        let mut from = self.own(ply.side, state(at, ply.side));
        self.way(at, ply).into_iter().try_for_each(|(letter, to)| {
            let to = self.own(ply.side, to);
            let from = std::mem::replace(&mut from, to);
            let event =
                event_between(&mut **space, from, letters.get(&letter).copied(), to).ok()?;
            let transition = Ready::of(run.game()).transition(run.game(), event)?;
            run.perform(Operation::Fire(Move::forward(transition))).ok()
        })
    }
}
