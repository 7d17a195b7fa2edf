//! The games of strong and weak bisimilarity, on the states of both sides.
//!
//! They are solved by partition refinement. If two states part in round k, the attacker has a move
//! after which every answer leads to states that parted earlier, and so wins in k rounds.

use super::arena::{Answer, Arena, Ply, Win};
use super::weak;
use crate::engine::{Operation, Ready, Run};
use crate::id::{Id, IndexMap, IndexSet};
use crate::logic::Relation;
use crate::net::{Direction, Move};
use crate::search::{Bisimilarity, Bound, LabelId, Lts, Partition, State, Successor, Watch};
use crate::space::{Exploration, StateText};
use crate::term::{History, Side};

/// Both transition systems as one: the left's states, then the right's.
pub struct JointLts {
    lts: Lts,
    starts: [State; 2],
    labels: IndexSet<String>,
    /// Each side's own search, and its own id for each of the shared labels.
    sides: Vec<(Exploration, IndexMap<LabelId, LabelId>)>,
    /// If a side is not explored whole: why, and how many moves deep it is.
    cut: Option<(Bound, u32)>,
}

impl JointLts {
    pub fn of(runs: &[Run; 2], most: usize, watch: Watch) -> Result<Self, Bound> {
        let (mut lts, mut starts, mut sides) = (Lts::default(), [State::new(0); 2], Vec::new());
        let (mut labels, mut cut) = (IndexSet::from_iter(["tau".to_owned()]), None);
        for (run, start) in runs.iter().zip(&mut starts) {
            let (mut own, mut found) = (Lts::default(), Exploration::of(run, History::Forgotten)?);
            if let Err(bound) = found.run(most, Some(&mut own), watch) {
                let depth = found.depth() as u32;
                cut = Some((bound, cut.map_or(depth, |(_, other)| depth.min(other))));
                own.pad(found.census.states);
            }
            *start = State::new(lts.len());
            let mut shared = IndexMap::<LabelId, LabelId>::default();
            for state in own.states() {
                lts.push(own.edges(state).iter().map(|&(label, to)| {
                    let new = || LabelId(labels.insert_full(found.space.label(label)).0 as u32);
                    let target = State::new(start.index() + to.index());
                    (*shared.entry(label).or_insert_with(new), target)
                }));
            }
            sides.push((found, shared.into_iter().map(|(own, shared)| (shared, own)).collect()));
        }
        Ok(Self { lts, starts, labels, sides, cut })
    }
}

pub struct ForwardArena {
    pub joint: JointLts,
    relation: Relation,
    /// The state that stands for each in the partition.
    class: Vec<State>,
    partition: Partition,
}

/// The arena, or why there is none, with the systems given back for another relation to use.
type Built = Result<ForwardArena, (Bound, Box<JointLts>)>;

impl ForwardArena {
    pub fn new(joint: JointLts, relation: Relation, watch: Watch) -> Built {
        let lts = &joint.lts;
        let skips_tau =
            relation == Relation::Weak && lts.triples().any(|edge| edge.1 == LabelId::TAU);
        let refined = match (skips_tau, joint.cut) {
            // A weak step may lead through any state, so part of a system says nothing.
            (true, Some((bound, _))) => Err(bound),
            (true, None) => weak::saturated(lts, watch).and_then(|(saturated, class)| {
                Ok((Partition::of(&saturated, Bisimilarity::Strong, watch)?, class))
            }),
            (false, _) => Partition::of(lts, Bisimilarity::Strong, watch)
                .map(|all| (all, lts.states().collect())),
        };
        match refined {
            Ok((partition, class)) => Ok(Self { joint, relation, class, partition }),
            Err(bound) => Err((bound, Box::new(joint))),
        }
    }

    fn moves(&self, at: [State; 2], side: Side) -> Vec<Ply<State>> {
        let ply = |(label, subject)| Ply { side, direction: Direction::Forward, label, subject };
        match self.relation {
            Relation::Weak => {
                weak::steps(&self.joint.lts, at[side as usize]).0.into_iter().map(ply).collect()
            }
            _ => self.joint.lts.edges(at[side as usize]).iter().copied().map(ply).collect(),
        }
    }

    fn parting(&self, one: State, other: State) -> Option<u32> {
        self.partition.parting(self.class[one.index()], self.class[other.index()])
    }

    fn block(&self, state: State) -> usize {
        self.partition.block(self.class[state.index()])
    }

    /// The single steps that a move is made of.
    fn way(&self, at: [State; 2], ply: Ply<State>) -> Vec<Successor> {
        if self.relation == Relation::Strong {
            return vec![(ply.label, ply.subject)];
        }
        let (reached, search) = weak::steps(&self.joint.lts, at[ply.side as usize]);
        let goal = State::new(reached.get_index_of(&(ply.label, ply.subject)).unwrap_or(0));
        search.way(goal).into_iter().map(|(label, pair)| (label, reached[pair.index()].1)).collect()
    }

    fn own(&self, side: Side, shared: State) -> State {
        State::new(shared.index() - self.joint.starts[side as usize].index())
    }
}

impl Arena for ForwardArena {
    /// The state of the left side, and of the right.
    type Position = [State; 2];
    type Subject = State;

    fn relation(&self) -> Relation {
        self.relation
    }

    fn start(&self) -> [State; 2] {
        self.joint.starts
    }

    fn attacks(&mut self, at: [State; 2]) -> Result<Vec<Ply<State>>, Bound> {
        // The first weak step stays put, and attacks nothing.
        let idle = usize::from(self.relation == Relation::Weak);
        let [left, right] = Side::BOTH.map(|side| self.moves(at, side).into_iter().skip(idle));
        Ok(left.chain(right).collect())
    }

    fn answers(&mut self, at: [State; 2], attack: Ply<State>) -> Result<Vec<Answer<Self>>, Bound> {
        let alike =
            self.moves(at, attack.side.other()).into_iter().filter(|ply| ply.label == attack.label);
        Ok(alike.map(|ply| (ply, ply.side.order(ply.subject, attack.subject).into())).collect())
    }

    /// Of the attacks whose answers all part earlier, the one with the fewest answers, which
    /// keeps the formula small.
    fn winning(&mut self, at: [State; 2], _: Watch) -> Result<Option<Win<Self>>, Bound> {
        // Beyond so many rounds, a difference may be due only to where the exploration stopped.
        let trusted = self.joint.cut.map_or(u32::MAX, |(_, depth)| depth);
        let Some(round) = self.parting(at[0], at[1]).filter(|&round| round <= trusted) else {
            return Ok(None);
        };
        // One move for each class is enough, and there can be far fewer classes.
        let moves = Side::BOTH.map(|side| {
            let (mut seen, mut moves) = (IndexSet::default(), self.moves(at, side));
            moves.retain(|ply| seen.insert((ply.label, self.block(ply.subject))));
            moves
        });
        let answers = |attack: Ply<State>| {
            moves[attack.side.other() as usize].iter().filter(move |ply| ply.label == attack.label)
        };
        let parts_earlier =
            |one, other| self.parting(one, other).is_some_and(|parting| parting < round);
        let wins = |&attack: &Ply<State>| {
            answers(attack).all(|answer| parts_earlier(attack.subject, answer.subject))
        };
        let winning = moves.iter().flatten().copied().filter(wins);
        Ok(winning.min_by_key(|&attack| answers(attack).count()).map(|attack| (attack, round)))
    }

    fn doubt(&self) -> Option<Bound> {
        self.joint.cut.map(|(bound, _)| bound)
    }

    fn terms(&self, at: [State; 2]) -> Option<[StateText; 2]> {
        let [left, right] = Side::BOTH.map(|side| {
            self.joint.sides[side as usize].0.space.text(self.own(side, at[side as usize]))
        });
        Some([left?, right?])
    }

    /// A weak bisimulation need only answer single steps.
    fn challenges(&mut self, at: [State; 2]) -> Result<Vec<Ply<State>>, Bound> {
        let steps = Side::BOTH.into_iter().flat_map(|side| {
            let edges = self.joint.lts.edges(at[side as usize]).iter();
            edges.map(move |&(label, subject)| Ply {
                side,
                direction: Direction::Forward,
                label,
                subject,
            })
        });
        Ok(steps.collect())
    }

    fn representative(&self, at: [State; 2]) -> [State; 2] {
        at.map(|state| State::new(self.block(state)))
    }

    fn label(&self, label: LabelId) -> &str {
        &self.joint.labels[label.0 as usize]
    }

    fn detail(&self, at: [State; 2], ply: Ply<State>, room: usize) -> String {
        if self.way(at, ply).is_empty() {
            return "by standing still".to_owned();
        }
        let space = &self.joint.sides[ply.side as usize].0.space;
        format!("to {}", space.describe(self.own(ply.side, ply.subject), room.saturating_sub(3)))
    }

    fn enact(&mut self, at: [State; 2], ply: Ply<State>, run: &mut Run) -> Option<()> {
        let mut from = self.own(ply.side, at[ply.side as usize]);
        self.way(at, ply).into_iter().try_for_each(|(label, to)| {
            let to = self.own(ply.side, to);
            let (search, labels) = &mut self.joint.sides[ply.side as usize];
            let event = search
                .event(std::mem::replace(&mut from, to), labels.get(&label).copied(), to)
                .ok()?;
            let transition = Ready::of(run.game()).transition(run.game(), event)?;
            run.perform(Operation::Fire(Move::forward(transition))).ok()
        })
    }
}
