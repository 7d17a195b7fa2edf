//! A bisimulation game between the user and the machine, with the referee.

use super::arena::{Arena, Ply, Position};
use super::relation::{Bounds, Relation};
use super::verdict::game;
use crate::engine::Run;
use crate::net::Direction;
use crate::search::{Bound, Watch};
use crate::term::Side;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Wants to show that the two differ
    #[value(alias = "attack")]
    Attacker,
    /// Wants to answer every move
    #[value(alias = "defend")]
    Defender,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    NoAnswer,
    /// There are moves with the label, but their causes do not match.
    OtherCauses,
    NoAttack,
    /// The defender can do this for ever.
    Repeated,
}

impl Ending {
    pub fn winner(self) -> Role {
        match self {
            Self::NoAnswer | Self::OtherCauses => Role::Attacker,
            Self::NoAttack | Self::Repeated => Role::Defender,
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
    ply: Ply,
}

/// Where a game stands.
#[derive(Clone)]
pub struct Board {
    pub runs: [Run; 2],
    /// Attacks and answers in turn.
    pub moves: Vec<ShownMove>,
    /// What the user can play.
    pub choices: Vec<ShownMove>,
    pub ending: Option<Ending>,
    /// Who wins from here with perfect play, if that is known.
    pub favourite: Option<Role>,
    position: Position,
    visited: Vec<Position>,
}

pub struct Game {
    pub relation: Relation,
    pub role: Role,
    pub board: Board,
    game: Box<dyn Arena>,
    earlier: Vec<Board>,
}

impl Game {
    /// Without a role, the user gets the one that can win.
    pub fn new(
        runs: [Run; 2],
        relation: Relation,
        role: Option<Role>,
        bounds: Bounds,
        watch: Watch,
    ) -> Result<Self, Bound> {
        let mut game = game(&runs, relation, bounds, &mut None, watch)?;
        if let Some(bound) = game.doubt() {
            return Err(bound);
        }
        let position = game.start();
        let can_defend = game.winning(position, watch)?.is_none() && game.doubt().is_none();
        let role = role.unwrap_or(if can_defend { Role::Defender } else { Role::Attacker });
        let board = Board {
            runs,
            moves: Vec::new(),
            choices: Vec::new(),
            ending: None,
            favourite: None,
            position,
            visited: Vec::new(),
        };
        let mut game = Self { relation, role, board, game, earlier: Vec::new() };
        game.begin_round()?;
        Ok(game)
    }

    /// Plays one of the user's choices, and the machine's reply.
    pub fn choose(&mut self, index: usize) -> Result<(), Bound> {
        let Some(ply) = self.board.choices.get(index).map(|choice| choice.ply) else {
            return Ok(());
        };
        self.earlier.push(self.board.clone());
        let played = self.play_round(ply);
        if played.is_err() {
            self.take_back();
        }
        played
    }

    pub fn take_back(&mut self) -> bool {
        self.earlier.pop().map(|board| self.board = board).is_some()
    }

    pub fn restart(&mut self, role: Role) -> Result<(), Bound> {
        while self.take_back() {}
        let runs = self.board.runs.each_ref().map(Run::rewound);
        self.board = Board {
            runs,
            moves: Vec::new(),
            visited: Vec::new(),
            ending: None,
            ..self.board.clone()
        };
        self.role = role;
        self.begin_round()
    }

    fn play_round(&mut self, ply: Ply) -> Result<(), Bound> {
        let at = self.board.position;
        let pending = self.board.moves.last().map(|attack| attack.ply);
        self.make(ply)?;
        let next = match pending.filter(|_| self.role == Role::Defender) {
            Some(attack) => {
                self.game.answers(at, attack)?.into_iter().find(|answer| answer.0 == ply)
            }
            None => {
                let Some(answer) = self.game.best_answer(at, ply, &mut |_| Ok(()))? else {
                    return self.end_unanswered(ply);
                };
                self.make(answer.0)?;
                Some(answer)
            }
        };
        self.board.visited.push(at);
        self.board.position = next.map_or(at, |(_, next)| next);
        self.begin_round()
    }

    fn begin_round(&mut self) -> Result<(), Bound> {
        let at = self.board.position;
        let winning = self.game.winning(at, &mut |_| Ok(()))?;
        let defender = self.game.doubt().is_none().then_some(Role::Defender);
        self.board.favourite = winning.map(|_| Role::Attacker).or(defender);
        let attacks = self.game.attacks(at)?;
        // An attacker who can still win may go round as often as they like.
        let is_repeated =
            winning.is_none() && self.board.visited.contains(&at) && self.relation < Relation::Hp;
        if attacks.is_empty() || is_repeated {
            return self.end(if is_repeated { Ending::Repeated } else { Ending::NoAttack });
        }
        if self.role == Role::Attacker {
            self.board.choices = attacks.into_iter().map(|attack| self.shown(attack)).collect();
            return Ok(());
        }
        let attack = match winning {
            Some((attack, _)) => attack,
            None => match self.trap(attacks)? {
                Some(attack) => attack,
                None => return self.end(Ending::Repeated),
            },
        };
        self.make(attack)?;
        let answers =
            self.game.answers(at, attack)?.into_iter().filter(|&(_, next)| self.game.allows(next));
        self.board.choices = answers.map(|(answer, _)| self.shown(answer)).collect();
        if self.board.choices.is_empty() { self.end_unanswered(attack) } else { Ok(()) }
    }

    /// Without a win, the attack that leads somewhere new and has the most answers to get wrong.
    fn trap(&mut self, attacks: Vec<Ply>) -> Result<Option<Ply>, Bound> {
        let (at, mut best) = (self.board.position, None);
        for attack in attacks {
            let answers = self.game.answers(at, attack)?;
            let is_new = answers.iter().any(|(_, next)| !self.board.visited.contains(next));
            if is_new && best.is_none_or(|(most, _)| answers.len() > most) {
                best = Some((answers.len(), attack));
            }
        }
        Ok(best.map(|(_, attack)| attack))
    }

    fn end_unanswered(&mut self, attack: Ply) -> Result<(), Bound> {
        let has_label = !self.game.answers(self.board.position, attack)?.is_empty();
        self.end(if has_label { Ending::OtherCauses } else { Ending::NoAnswer })
    }

    fn end(&mut self, ending: Ending) -> Result<(), Bound> {
        (self.board.ending, self.board.choices) = (Some(ending), Vec::new());
        Ok(())
    }

    fn shown(&self, ply: Ply) -> ShownMove {
        let detail = self.game.detail(self.board.position, ply, 60);
        ShownMove {
            side: ply.side,
            direction: ply.direction,
            label: self.game.label(ply).to_owned(),
            detail,
            ply,
        }
    }

    fn make(&mut self, ply: Ply) -> Result<(), Bound> {
        let shown = self.shown(ply);
        self.game
            .enact(self.board.position, ply, &mut self.board.runs[ply.side as usize])
            .ok_or(Bound::Work)?;
        self.board.moves.push(shown);
        Ok(())
    }
}
