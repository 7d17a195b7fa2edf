//! Four equivalences, each as a game between an attacker and a defender.
//!
//! The attacker moves on either side, and the defender must answer on the other. Two processes are
//! equivalent when the defender can always answer. A winning attack gives the formula that tells
//! them apart, and the same strategies play against the user.

mod duel;
mod events;
mod evidence;
mod forward;
mod history;
#[cfg(test)]
mod tests;
mod weak;

use std::rc::Rc;

pub use duel::{Duel, Ending, Role, Shown};
pub use evidence::{Act, Evidence, Formula};

use super::{Bound, Watch};
use crate::engine::Run;
use crate::net::Direction;
use crate::rccs::keyed::Keyed;
use crate::syntax::Side;
use forward::{Forward, Systems};
use history::History;

/// From the coarsest to the finest.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// Milner's weak bisimilarity: tau is not seen
    Weak,
    /// Milner's strong bisimilarity
    Strong,
    /// History-preserving: matched actions have matching causes
    Hp,
    /// Forward-reverse: an undo is answered by undoing the matched action
    Fr,
}

impl Relation {
    pub const ALL: [Self; 4] = [Self::Weak, Self::Strong, Self::Hp, Self::Fr];

    /// Its name in flags and JSON, and in full.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Weak => ("weak", "weak bisimilarity"),
            Self::Strong => ("strong", "strong bisimilarity"),
            Self::Hp => ("hp", "history-preserving bisimilarity"),
            Self::Fr => ("fr", "forward-reverse bisimilarity"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equivalent,
    Different(Evidence),
    Unknown(Bound),
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// For weak and strong: the most states of either side.
    pub states: usize,
    /// For hp and fr on two infinite nets: the most actions done at once.
    pub depth: usize,
    /// For hp and fr: the fuel for one search.
    pub work: usize,
}

impl Bounds {
    /// A player waits for each move, so the machine thinks for a fraction of a second.
    pub const GAME: Self = Self { states: 2_000_000, depth: 8, work: 30_000_000 };
}

impl Default for Bounds {
    fn default() -> Self {
        Self { work: 20 * Self::GAME.work, ..Self::GAME }
    }
}

/// Where a game stands. What the two numbers mean is the game's own matter.
type Position = (u32, u32);

/// A move of one player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Ply {
    side: Side,
    direction: Direction,
    /// In the alphabet of the game.
    letter: u32,
    /// The state that it leads to, or the event that it does or undoes.
    subject: u32,
}

trait Game {
    fn start(&self) -> Position;

    fn attacks(&mut self, at: Position) -> Result<Vec<Ply>, Bound>;

    /// The moves of the other side that have the attack's label, and where each leads.
    fn answers(&mut self, at: Position, attack: Ply) -> Result<Vec<(Ply, Position)>, Bound>;

    /// Whether the rules let the defender answer into this position.
    fn allows(&self, _: Position) -> bool {
        true
    }

    /// An attack that wins, with a rank that is lower after every answer to it.
    fn winning(&mut self, at: Position, watch: Watch) -> Result<Option<(Ply, u32)>, Bound>;

    /// An answer that does not lose, or else the one that loses last.
    fn best_answer(
        &mut self,
        at: Position,
        attack: Ply,
        watch: Watch,
    ) -> Result<Option<(Ply, Position)>, Bound> {
        let mut best = None;
        for answer @ (_, next) in self.answers(at, attack)? {
            if self.allows(next) {
                let Some((_, rank)) = self.winning(next, watch)? else { return Ok(Some(answer)) };
                best = best.filter(|&(longest, _)| longest >= rank).or(Some((rank, answer)));
            }
        }
        Ok(best.map(|(_, answer)| answer))
    }

    /// Positions of one kind satisfy the same formulas.
    fn kind(&self, at: Position) -> Position {
        at
    }

    /// Why finding no winning attack from the start does not show that there is none.
    fn doubt(&self) -> Option<Bound>;

    fn label(&self, ply: Ply) -> &str;

    /// What tells a move from others with its label.
    fn detail(&self, at: Position, ply: Ply, room: usize) -> String;

    /// Makes the move in a run of its side.
    fn enact(&mut self, at: Position, ply: Ply, run: &mut Run) -> Option<()>;
}

/// The states of both sides, once they have been explored. Weak and strong share them.
type Explored = Option<Result<Rc<Systems>, Bound>>;

fn game(
    runs: &[Run; 2],
    relation: Relation,
    bounds: Bounds,
    explored: &mut Explored,
    watch: Watch,
) -> Result<Box<dyn Game>, Bound> {
    Ok(match relation {
        Relation::Weak | Relation::Strong => {
            let systems = explored
                .get_or_insert_with(|| Systems::of(runs, bounds.states, watch).map(Rc::new));
            Box::new(Forward::new(systems.clone()?, relation, watch)?)
        }
        Relation::Hp | Relation::Fr => Box::new(History::new(runs, relation, bounds)),
    })
}

/// The verdicts on two processes that have done nothing yet, from the coarsest relation asked.
pub fn compare(
    runs: &[Run; 2],
    asked: &[Relation],
    bounds: Bounds,
    watch: Watch,
) -> Vec<(Relation, Verdict)> {
    let is_finite = runs.iter().all(|run| run.game().is_finite());
    let text = |run: &Run| run.process().map(|marking| Keyed { run, marking }.to_string());
    let are_one = is_finite && text(&runs[0]).is_some_and(|one| Some(one) == text(&runs[1]));
    let (mut verdicts, mut explored) = (Vec::<(Relation, Verdict)>::new(), None);
    for relation in Relation::ALL.into_iter().filter(|relation| asked.contains(relation)) {
        let mut decide = || {
            let mut game = game(runs, relation, bounds, &mut explored, watch)?;
            Ok(match game.winning(game.start(), watch)? {
                Some(_) => Verdict::Different(Evidence::of(&mut *game, relation, watch)?),
                None => game.doubt().map_or(Verdict::Equivalent, Verdict::Unknown),
            })
        };
        let verdict = match verdicts.last() {
            _ if are_one => Verdict::Equivalent,
            // What a coarser relation tells apart, so does a finer one.
            Some((Relation::Strong | Relation::Hp, different @ Verdict::Different(_))) => {
                different.clone()
            }
            coarser => match (decide().unwrap_or_else(Verdict::Unknown), coarser) {
                (Verdict::Unknown(_), Some((_, different @ Verdict::Different(_)))) => {
                    different.clone()
                }
                (verdict, _) => verdict,
            },
        };
        if verdict == Verdict::Equivalent {
            verdicts.iter_mut().for_each(|coarser| coarser.1 = Verdict::Equivalent);
        }
        verdicts.push((relation, verdict));
    }
    verdicts
}
