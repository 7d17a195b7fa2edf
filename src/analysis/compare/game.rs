//! A bisimulation game between the user and the machine, with the referee.
//!
//! The machine plays the arena's strategies, so it never loses a game that it can win.

use super::arena::{Arena, Ply};
use super::causal::{CausalArena, Horizon};
use super::early::EarlyArena;
use super::effort::{Effort, FEW_STATES};
use super::forward::solved_arena;
use super::past::{PastMismatch, matched_pasts};
use super::sides::{Coverage, Sides};
use super::suitable::Unsuitable;
use crate::base::search::{Bound, Bounds};
use crate::base::text::{Named, listed};
use crate::engine::Run;
use crate::net::Direction;
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Attacker,
    Defender,
}

impl Named for Role {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Attacker, "attacker"), (Self::Attacker, "attack"),
        (Self::Defender, "defender"), (Self::Defender, "defend"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    NoAnswer,
    /// There are moves with the label, but their causes do not match.
    OtherCauses,
    NoAttack,
    /// The defender can do this for ever.
    Repeated,
    /// The defender has answered for [`Board::ROUNDS`] rounds, and no winning attack is known.
    HeldOut,
}

impl Ending {
    pub fn winner(self) -> Role {
        match self {
            Self::NoAnswer | Self::OtherCauses => Role::Attacker,
            Self::NoAttack | Self::Repeated | Self::HeldOut => Role::Defender,
        }
    }
}

/// A move, as the screen shows it.
#[derive(Clone, Debug)]
pub struct ShownMove {
    pub side: Side,
    pub direction: Direction,
    pub label: String,
    pub detail: String,
}

/// Where a game stands.
#[derive(Clone)]
pub struct Board {
    pub runs: [Run; 2],
    /// What the moves call the fresh channels that each run shares with the outside, in its own order.
    pub common_names: [Vec<String>; 2],
    /// Attacks and answers in turn.
    pub moves: Vec<ShownMove>,
    /// What the user can play.
    pub choices: Vec<ShownMove>,
    /// The user's moves so far, each as [`Board::choice`] reads it.
    pub script: Vec<String>,
    pub ending: Option<Ending>,
    /// Who wins from here with perfect play, if that is known.
    pub favourite: Option<Role>,
    pub relation: Relation,
    pub symmetry: Symmetry,
    /// The user's.
    pub role: Role,
}

impl Board {
    /// With their pasts, recursive processes never come back to a position, and large ones only late.
    /// So a play that the attacker cannot win ends after so many rounds.
    pub const ROUNDS: usize = 12;

    /// How many attacks have been answered.
    pub fn rounds(&self) -> usize {
        self.moves.len() / 2
    }
}

pub trait Game {
    fn board(&self) -> &Board;
    /// Plays one of the user's choices, and the machine's reply.
    fn choose(&mut self, index: usize) -> Result<(), Bound>;
    fn take_back(&mut self) -> bool;
    fn restart(&mut self, role: Role) -> Result<(), Bound>;
}

#[derive(Debug, thiserror::Error)]
pub enum Unplayable {
    #[error("there is no game to play, because the two already differ in what they have done: {0}")]
    Past(PastMismatch),
    #[error("there is no game for {}; you can play {}", .0.name(), listed(Relation::all().filter(|relation| relation.is_playable()).map(Relation::name), 9))]
    Relation(Relation),
    #[error(transparent)]
    Unsuitable(#[from] Unsuitable),
    #[error("this game is too large for Unravel to find the best moves")]
    Bound(#[source] Bound),
    #[error(transparent)]
    Internal(Bound),
}

impl From<Bound> for Unplayable {
    fn from(bound: Bound) -> Self {
        if bound.is_internal() { Self::Internal(bound) } else { Self::Bound(bound) }
    }
}

/// Without a role, the user gets the one that can win.
pub fn new_game(
    runs: [Run; 2],
    relation: Relation,
    symmetry: Symmetry,
    role: Option<Role>,
    bounds: Bounds,
) -> Result<Box<dyn Game>, Unplayable> {
    if !relation.is_playable() {
        return Err(Unplayable::Relation(relation));
    }
    Unsuitable::check(relation, runs.each_ref())?;
    let runs = runs.map(|run| run.settled());
    let mut sides = Sides::of(runs, bounds)?;
    let (runs, watch) = (sides.runs().map(Run::clone), &mut |_| Ok(()));
    if relation.is_early() && sides.show_fresh(watch) {
        let arena = EarlyArena::new(sides, relation, Effort::full(bounds.work));
        return Ok(Referee::start(arena, runs, symmetry, role)?);
    }
    if !relation.sees_history() {
        let attacker = (symmetry == Symmetry::Preorder).then_some(Side::Left);
        let arena = solved_arena(sides, relation, attacker, bounds, watch)?;
        return Ok(Referee::start(arena, runs, symmetry, role)?);
    }
    let past = matched_pasts(sides.runs()).map_err(Unplayable::Past)?;
    let is_small = relation == Relation::Hp && sides.explore(FEW_STATES, watch)? == Coverage::Whole;
    let horizon = if is_small { Horizon::Summarised } else { Horizon::Depth(bounds.game_depth()) };
    let arena = CausalArena::new(&sides, past, relation, horizon, bounds.work)?;
    Ok(Referee::start(arena, runs, symmetry, role)?)
}

/// The board, and what it is in the arena.
#[derive(Clone)]
struct Round<Position, Subject> {
    board: Board,
    at: Position,
    visited: Vec<Position>,
    last: Option<Ply<Subject>>,
    choices: Vec<Ply<Subject>>,
}

struct Referee<A: Arena> {
    arena: A,
    now: Round<A::Position, A::Subject>,
    earlier: Vec<Round<A::Position, A::Subject>>,
}

impl<A: Arena> Game for Referee<A> {
    fn board(&self) -> &Board {
        &self.now.board
    }

    fn choose(&mut self, index: usize) -> Result<(), Bound> {
        let Some(&ply) = self.now.choices.get(index) else { return Ok(()) };
        self.earlier.push(self.now.clone());
        let written = self.now.board.written(index);
        self.now.board.script.push(written);
        let played = self.play_round(ply);
        if played.is_err() {
            self.take_back();
        }
        played
    }

    fn take_back(&mut self) -> bool {
        let Some(round) = self.earlier.pop() else { return false };
        self.now = round;
        true
    }

    fn restart(&mut self, role: Role) -> Result<(), Bound> {
        while self.take_back() {}
        let board = &mut self.now.board;
        board.runs = board.runs.each_ref().map(Run::rewound);
        board.role = role;
        board.moves.clear();
        board.script.clear();
        board.ending = None;
        self.now.visited.clear();
        self.begin_round()
    }
}

impl<A: Arena> Referee<A> {
    fn start(
        mut arena: A,
        runs: [Run; 2],
        symmetry: Symmetry,
        role: Option<Role>,
    ) -> Result<Box<dyn Game>, Bound>
    where
        A: 'static,
    {
        let (at, relation) = (arena.start(), arena.relation());
        let can_defend = arena.winning(at, &mut |_| Ok(()))?.is_none() && arena.doubt().is_none();
        let role = role.unwrap_or(if can_defend { Role::Defender } else { Role::Attacker });
        let board = Board {
            common_names: Default::default(),
            runs,
            moves: Vec::new(),
            script: Vec::new(),
            choices: Vec::new(),
            ending: None,
            favourite: None,
            relation,
            symmetry,
            role,
        };
        let now = Round { board, at, visited: Vec::new(), last: None, choices: Vec::new() };
        let mut referee = Self { arena, now, earlier: Vec::new() };
        referee.begin_round()?;
        Ok(Box::new(referee))
    }

    /// The user's move, and if that was an attack, the machine's answer.
    fn play_round(&mut self, ply: Ply<A::Subject>) -> Result<(), Bound> {
        let at = self.now.at;
        let last = self.now.last;
        self.make(ply)?;
        let answer = match (self.now.board.role, last) {
            (Role::Defender, Some(attack)) => {
                self.arena.answers(at, attack)?.into_iter().find(|&(answer, _)| answer == ply)
            }
            _ => {
                let best = self.arena.best_answer(at, ply, &mut |_| Ok(()))?;
                let Some((answer, _)) = best else { return self.end_unanswered(ply) };
                self.make(answer)?;
                best
            }
        };
        self.now.visited.extend(self.arena.canonical(at)?);
        self.now.at = answer.map_or(at, |(_, next)| next);
        self.begin_round()
    }

    /// Ends the game, or offers the user's attacks, or attacks and offers the user's answers.
    fn begin_round(&mut self) -> Result<(), Bound> {
        let at = self.now.at;
        let winning = self.arena.winning(at, &mut |_| Ok(()))?.map(|(attack, _)| attack);
        let is_sure = self.arena.doubt().is_none();
        self.now.board.favourite = match winning {
            Some(_) => Some(Role::Attacker),
            None if is_sure => Some(Role::Defender),
            None => None,
        };
        let attacks = self.arena.attacks(at)?;
        // A user who attacks may see further than the machine does.
        let is_hopeless = winning.is_none() && (is_sure || self.now.board.role == Role::Defender);
        // An attacker who can still win may go round as often as they like.
        if winning.is_none() && self.arena.can_repeat() && self.has_visited(at)? {
            return self.end(Ending::Repeated);
        } else if attacks.is_empty() {
            return self.end(Ending::NoAttack);
        } else if is_hopeless && self.now.board.rounds() >= Board::ROUNDS {
            return self.end(Ending::HeldOut);
        } else if self.now.board.role == Role::Attacker {
            return self.offer(attacks);
        }
        let attack = if winning.is_some() { winning } else { self.trap(attacks)? };
        let Some(attack) = attack else { return self.end(Ending::Repeated) };
        self.make(attack)?;
        let mut answers = self.arena.answers(at, attack)?;
        answers.retain(|&(_, next)| self.arena.allows(next));
        if answers.is_empty() {
            return self.end_unanswered(attack);
        }
        self.offer(answers.into_iter().map(|(answer, _)| answer).collect())
    }

    /// Without a win, the attack that leads somewhere new and has the most answers to get wrong.
    fn trap(&mut self, attacks: Vec<Ply<A::Subject>>) -> Result<Option<Ply<A::Subject>>, Bound> {
        let mut best = None;
        for attack in attacks {
            let answers = self.arena.answers(self.now.at, attack)?;
            let mut is_new = false;
            for &(_, next) in &answers {
                is_new |= !self.has_visited(next)?;
            }
            if is_new && best.is_none_or(|(most, _)| answers.len() > most) {
                best = Some((answers.len(), attack));
            }
        }
        Ok(best.map(|(_, attack)| attack))
    }

    fn has_visited(&mut self, at: A::Position) -> Result<bool, Bound> {
        Ok(self.arena.canonical(at)?.is_some_and(|canonical| self.now.visited.contains(&canonical)))
    }

    fn offer(&mut self, choices: Vec<Ply<A::Subject>>) -> Result<(), Bound> {
        self.now.board.choices = choices.iter().map(|&choice| self.shown(choice)).collect();
        self.now.choices = choices;
        Ok(())
    }

    fn end_unanswered(&mut self, attack: Ply<A::Subject>) -> Result<(), Bound> {
        let has_label = !self.arena.answers(self.now.at, attack)?.is_empty();
        self.end(if has_label { Ending::OtherCauses } else { Ending::NoAnswer })
    }

    fn end(&mut self, ending: Ending) -> Result<(), Bound> {
        self.now.board.ending = Some(ending);
        self.offer(Vec::new())
    }

    fn shown(&self, ply @ Ply { side, direction, label, .. }: Ply<A::Subject>) -> ShownMove {
        let label = self.arena.label(label).to_owned();
        let detail = self.arena.detail(self.now.at, ply, 60);
        ShownMove { side, direction, label, detail }
    }

    fn make(&mut self, ply: Ply<A::Subject>) -> Result<(), Bound> {
        let shown = self.shown(ply);
        let now = &mut self.now;
        self.arena.enact(now.at, ply, &mut now.board.runs[ply.side as usize])?;
        now.board.common_names[ply.side as usize] = self.arena.common_names(ply);
        now.board.moves.push(shown);
        now.last = Some(ply);
        Ok(())
    }
}
