//! The bisimulation game: the two processes side by side, the moves on offer, and the play so far.
//!
//! The referee decides what can be played. This mode only shows its board and passes on a choice.

use anyhow::{Context, anyhow, bail};

use super::lesson::LessonMode;
use crate::analysis::compare::{Board, Ending, Game, Role, ShownMove, side_name};
use crate::base::text::when;
use crate::engine::{Level, Naming};
use crate::export::panes::{self, Room, Scene, Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, move_arrow, span};
use crate::net::{Direction, Label};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::{Notation, Side};
use crate::ui::app::files::piece::PlayedGame;
use crate::ui::app::keys::Command;
use crate::ui::app::request::{Reply, Request, tell};
use crate::ui::app::view_model::panel::Panel;
use crate::work::session::Session;
use crate::work::view::Pane;

pub struct GameMode {
    pub game: Box<dyn Game>,
    pub lesson: Option<LessonMode>,
    pub level: Level,
    /// The text of the comparison that it was opened from, if it is no lesson.
    pub question: Option<String>,
    /// The user's moves so far, each as [`written`].
    chosen: Vec<String>,
    selected: usize,
    scroll: Scroll,
}

fn action(shown: &ShownMove, notation: Notation) -> String {
    let undo = when(shown.direction == Direction::Reverse, "undo ");
    format!("{undo}{}", Label::read(&shown.label).spelled(notation))
}

/// A move in words that do not depend on the order of the list.
fn written(shown: &ShownMove) -> String {
    format!("{} {} {}", side_name(shown.side), action(shown, Notation::Ascii), shown.detail)
}

fn move_line(
    mut spans: Spans,
    shown: &ShownMove,
    notation: Notation,
    role: SpanRole,
    room: usize,
) -> Spans {
    let side = span(format!("{:6}", side_name(shown.side)), SpanRole::Plain);
    spans.extend([side, span(action(shown, notation), role), gap(2), faint(shown.detail.clone())]);
    rich::clip(spans, room)
}

fn rules(Board { relation, symmetry, .. }: &Board) -> String {
    let side = match symmetry {
        Symmetry::Preorder => "only on the left",
        Symmetry::Equivalence if relation.is_simulation() => "on one side, always the same one",
        Symmetry::Equivalence => "on either side",
    };
    let answer = match relation {
        Relation::Hp => "with the same action, whose causes must match too.",
        Relation::Fr => "with the same action. An undo is answered by undoing the matched action.",
        _ if relation.is_weak() => "with the same action, and may add τ steps before and after it.",
        _ => "with the same action.",
    };
    format!(
        "The attacker moves {side}. The defender must answer on the other side, {answer} A player who cannot move loses. The defender also wins by answering {} attacks.",
        Board::ROUNDS
    )
}

impl GameMode {
    pub fn new(game: Box<dyn Game>, mut lesson: Option<LessonMode>) -> Box<Self> {
        if let Some(lesson) = &mut lesson {
            lesson.judge(game.board());
        }
        Box::new(Self {
            game,
            lesson,
            level: Level::default(),
            question: None,
            chosen: Vec::new(),
            selected: 0,
            scroll: Scroll::default(),
        })
    }

    pub fn command(&mut self, command: Command) -> Reply {
        let Self { game, lesson, selected, chosen, .. } = self;
        let (role, last) = (game.board().role, game.board().choices.len().saturating_sub(1));
        let index = if let Command::FireNumber(index) = command { index } else { *selected };
        let choice = game.board().choices.get(index).map(written);
        let played = match command {
            Command::Hint | Command::Continue => {
                return LessonMode::command(lesson.as_mut(), command);
            }
            Command::Fire | Command::FireNumber(_) => game.choose(index),
            Command::Reset if lesson.as_ref().is_some_and(LessonMode::is_solved) => {
                return Ok(Request::RestartLesson);
            }
            Command::Reset => game.restart(role),
            Command::Trade if role == Role::Attacker => game.restart(Role::Defender),
            Command::Trade => game.restart(Role::Attacker),
            Command::Undo if game.take_back() => Ok(()),
            Command::Undo => bail!("There is no move to take back."),
            Command::Up | Command::Down => {
                let down = if command == Command::Down { 1 } else { -1 };
                *selected = last.min(selected.saturating_add_signed(down));
                return Ok(Request::Nothing);
            }
            _ => {
                return tell(
                    "That does nothing in a game. The line below shows what you can press.",
                );
            }
        };
        *selected = 0;
        // The attacker has the even positions among the moves, and the defender the odd ones.
        let Board { moves, role, .. } = game.board();
        chosen.extend(choice);
        chosen.truncate((moves.len() + usize::from(*role == Role::Attacker)) / 2);
        if let Some(lesson) = lesson {
            lesson.judge(game.board());
        }
        played
            .map(|()| Request::Nothing)
            .map_err(|bound| anyhow!("The machine cannot go on: {bound}."))
    }

    pub fn played(&self) -> PlayedGame {
        let attacks = self.game.board().role == Role::Attacker;
        PlayedGame { question: self.question.clone(), attacks, moves: self.chosen.clone() }
    }

    /// Plays the user's moves again, from the start.
    pub fn resume(&mut self, played: &PlayedGame) -> anyhow::Result<()> {
        if self.played().attacks != played.attacks {
            self.command(Command::Trade)?;
        }
        for wanted in &played.moves {
            let index =
                self.game.board().choices.iter().position(|choice| written(choice) == *wanted);
            let lacking = || {
                format!("Your game stops here, because the move `{wanted}` is no longer possible.")
            };
            self.command(Command::FireNumber(index.with_context(lacking)?))?;
        }
        Ok(())
    }

    /// Selects a row, and says whether it was selected already.
    pub fn pick(&mut self, row: usize) -> bool {
        let was_selected = self.selected == row;
        self.selected = row.min(self.game.board().choices.len().saturating_sub(1));
        was_selected
    }

    pub fn status(&self, notation: Notation) -> Spans {
        let board @ Board { role, .. } = self.game.board();
        let last =
            board.moves.last().map(|last| (side_name(last.side.other()), action(last, notation)));
        let (side, last) = last.unwrap_or_default();
        let Some(ending) = board.ending else {
            let prompt = match role {
                Role::Attacker => attack_prompt(board),
                Role::Defender => format!("Answer {last} with a move on the {side}."),
            };
            let outlook = match board.favourite {
                Some(favourite) if favourite == *role => " You can win from here.",
                Some(_) if board.moves.len() < 2 => " The machine can win; press t to trade roles.",
                Some(_) => " The machine can win now; press u to go back.",
                None => " No winning attack was found.",
            };
            return vec![span(prompt, SpanRole::Strong), faint(outlook)];
        };
        let why = match ending {
            Ending::NoAnswer => format!("the {side} process cannot answer {last}."),
            Ending::OtherCauses => {
                format!("the {side} process can do {last}, but not with the same causes.")
            }
            Ending::NoAttack if board.relation.is_simulation() => {
                "the attacker has no move left.".to_owned()
            }
            Ending::NoAttack => "neither side has a move left.".to_owned(),
            Ending::Repeated => {
                "this position came up before, so the defender can always answer.".to_owned()
            }
            Ending::HeldOut => {
                format!(
                    "{} attacks were answered, and no winning attack was found.",
                    board.rounds()
                )
            }
        };
        if ending.winner() == *role {
            vec![span(format!("You win: {why}"), SpanRole::Good)]
        } else {
            vec![span(format!("The machine wins: {why}"), SpanRole::Bad)]
        }
    }

    /// A student may not have met names yet. So in a lesson or at a lower level, a move on offer has its name only where
    /// it must be told from another that looks the same, and a move that was played has none.
    fn detail(&self, shown: &ShownMove, rivals: &[ShownMove]) -> String {
        let looks_alike = |other: &&ShownMove| {
            (other.side, other.direction, &other.label)
                == (shown.side, shown.direction, &shown.label)
        };
        let is_name = self.game.board().relation.sees_history();
        let hides_names = self.lesson.is_some() || (is_name && self.level < Level::Net);
        let is_idle = hides_names && rivals.iter().filter(looks_alike).count() < 2;
        if is_idle { String::new() } else { shown.detail.clone() }
    }

    pub fn process_panel(&self, side: Side, notation: Notation, room: Room) -> Panel {
        let (title, run) = match (side, &self.game.board().runs) {
            (Side::Left, [left, _]) => ("Left", left),
            (Side::Right, [_, right]) => ("Right", right),
        };
        let mut shown = run.clone();
        shown.level = run.level_for(self.level);
        let scene = Scene { session: &Session::unselected(shown), notation, naming: Naming::Exact };
        let window = match run.term() {
            Some(_) => panes::window(Pane::Process, scene, &mut Scroll::default(), room),
            None => panes::without_term(room),
        };
        let own = run.term().into_iter().flat_map(|marking| marking.public_channels());
        let names = self.game.board().common_names[side as usize].iter().zip(own);
        let legend =
            Vec::from_iter(names.map(|(common, own)| format!("{common} is {own}"))).join(", ");
        Panel::rows(
            if legend.is_empty() { title.to_owned() } else { format!("{title}, where {legend}") },
            window,
            room,
        )
    }

    pub fn moves_panel(&mut self, notation: Notation, room: Room) -> Panel {
        let (board, mut scroll) = (self.game.board(), self.scroll);
        scroll.reveal(self.selected, self.selected, room.height);
        let line = |(index, choice): (usize, &ShownMove)| {
            let is_selected = index == self.selected;
            let sign = move_arrow(choice.direction);
            let lead = vec![panes::cursor(is_selected), panes::number(index), gap(1), sign, gap(1)];
            let role = if is_selected { SpanRole::Chosen } else { SpanRole::Strong };
            let named = ShownMove { detail: self.detail(choice, &board.choices), ..choice.clone() };
            vec![move_line(lead, &named, notation, role, room.width)]
        };
        let window = Window::of(board.choices.iter().enumerate(), &mut scroll, room.height, line);
        let title = if board.role == Role::Attacker { "Your attacks" } else { "Your answers" };
        self.scroll = scroll;
        Panel { has_focus: true, ..Panel::rows(title, window.selecting(scroll), room) }
    }

    /// The latest moves, or the rules while there are none to speak of.
    pub fn play_panel(&self, notation: Notation, room: Room) -> Panel {
        let board = self.game.board();
        if board.moves.len() < 2 && board.ending.is_none() {
            return Panel::prose("The rules", &rules(board), room);
        }
        let hidden = board.moves.len().saturating_sub(room.height);
        let lines = board.moves.iter().enumerate().skip(hidden).map(|(index, played)| {
            let is_attack = index % 2 == 0;
            let who = if is_attack == (board.role == Role::Attacker) { "you" } else { "machine" };
            let round = (index / 2 + 1).to_string();
            let lead = faint(format!("{:>2} {who:8}", when(is_attack, &round)));
            let named = ShownMove { detail: self.detail(played, &[]), ..played.clone() };
            move_line(vec![lead], &named, notation, SpanRole::Strong, room.width)
        });
        let window = Window { above: hidden > 0, ..Window::whole(lines.collect()) };
        Panel::rows("The moves so far", window, room)
    }
}

/// In a simulation game, the attacker keeps to one side.
fn attack_prompt(board: &Board) -> String {
    let has_moves = |side| board.choices.iter().any(|choice| choice.side == side);
    match Side::BOTH.map(has_moves) {
        [true, false] if board.relation.is_simulation() => "Attack on the left.",
        [false, true] if board.relation.is_simulation() => "Attack on the right.",
        _ => "Attack on either side.",
    }
    .to_owned()
}
