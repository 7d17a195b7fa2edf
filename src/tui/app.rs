//! The state of the screen, and what each event does to it.

use std::time::Duration;

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::keys::{self, Command};
use super::panes::{Pane, Scroll};
use super::picker::{Choice, Picker};
use super::session::{Row, Session};
use super::theme::Look;
use crate::engine::{Deed, Dice, Run};
use crate::net::Move;
use crate::setup::{OpenError, Opened, Setup};
use crate::syntax::ModelError;
use crate::text::counted;

/// The steps to take before the user's first. They wait while the user chooses a process.
pub type Prelude = Box<dyn FnOnce(&mut Run) -> anyhow::Result<()>>;

/// What the terminal must do for the app.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
}

pub enum Overlay {
    Help(Scroll),
    Picker(Picker),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Trouble,
}

/// What a click on some part of the last frame means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(Pane),
    Row(usize),
    Command(Command),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zoom {
    Out,
    In,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Play {
    Paused,
    Random,
}

/// What drawing reads and leaves behind for the next event.
pub struct Viewport {
    pub focus: Pane,
    pub zoom: Zoom,
    pub scrolls: [Scroll; Pane::ALL.len()],
    pub targets: Vec<(Rect, Target)>,
}

pub struct App {
    pub(super) look: Look,
    pub(super) session: Option<Session>,
    pub(super) overlay: Option<Overlay>,
    pub(super) notice: Option<(Tone, String)>,
    pub(super) viewport: Viewport,
    pub(super) play: Play,
    pace: Duration,
    dice: Dice,
    prelude: Option<Prelude>,
}

impl App {
    const PACES: (Duration, Duration) = (Duration::from_millis(25), Duration::from_millis(3200));

    /// Opens on the list of examples.
    pub fn new(look: Look, dice: Dice, prelude: Option<Prelude>) -> Self {
        Self {
            look,
            session: None,
            overlay: Some(Overlay::Picker(Picker::examples())),
            notice: None,
            viewport: Viewport {
                focus: Pane::Transitions,
                zoom: Zoom::Out,
                scrolls: Default::default(),
                targets: Vec::new(),
            },
            play: Play::Paused,
            pace: Duration::from_millis(800),
            dice,
            prelude,
        }
    }

    /// Starts a run, or asks for the process. On an error the run so far is kept.
    pub fn open(&mut self, setup: Setup) -> anyhow::Result<()> {
        let Opened { mut run, name, notes } = match setup.open() {
            Err(OpenError::Model(ModelError::Several { .. })) => {
                return self.ask_for_process(setup);
            }
            opened => opened?,
        };
        self.prelude.take().map_or(Ok(()), |prelude| prelude(&mut run))?;
        self.notice = notes.first().map(|note| (Tone::Plain, format!("Note: {}", note.message())));
        self.session = Some(Session::new(setup, name, run));
        (self.overlay, self.play, self.viewport.scrolls) = (None, Play::Paused, Default::default());
        Ok(())
    }

    fn ask_for_process(&mut self, setup: Setup) -> anyhow::Result<()> {
        let picker = Picker::processes(setup)?;
        anyhow::ensure!(!picker.entries.is_empty(), "this model has no definitions to choose from");
        self.overlay = Some(Overlay::Picker(picker));
        Ok(())
    }

    /// How long until [`App::tick`] is due; `None` while nothing moves by itself.
    pub fn pulse(&self) -> Option<Duration> {
        (self.play != Play::Paused && self.overlay.is_none()).then_some(self.pace)
    }

    pub fn tick(&mut self) {
        if self.pulse().is_some() {
            self.notice = None;
            self.random_step();
        }
    }

    pub fn update(&mut self, event: &Event) -> Option<Effect> {
        match *event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.command(keys::command(key)?)
            }
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => None,
        }
    }

    fn command(&mut self, command: Command) -> Option<Effect> {
        self.notice = None;
        match (&mut self.overlay, command) {
            (_, Command::Quit) => return Some(Effect::Quit),
            (Some(_), Command::Back) | (Some(Overlay::Help(_)), Command::Help | Command::Fire) => {
                self.overlay = self.session.is_none().then(|| Overlay::Picker(Picker::examples()));
            }
            (_, Command::Help) => self.overlay = Some(Overlay::Help(Scroll::default())),
            (Some(Overlay::Help(scroll)), _) => scroll.command(command),
            (Some(Overlay::Picker(picker)), _) => {
                let choice = picker.command(command)?;
                self.choose(choice);
            }
            (None, _) => self.simulate(command),
        }
        None
    }

    fn choose(&mut self, choice: Choice) {
        let (setup, about) = match choice {
            Choice::Example(example) => (Setup::new(example.source()), Some(example.summary())),
            Choice::Process(setup) => (setup, None),
        };
        let opened = self.open(setup);
        self.notice = self.notice.take().or(about.map(|about| (Tone::Plain, about.to_owned())));
        self.report(opened);
    }

    fn report(&mut self, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            self.complain(format!("{error:#}"));
        }
    }

    fn complain(&mut self, message: impl Into<String>) {
        self.notice = Some((Tone::Trouble, message.into()));
        self.play = Play::Paused;
    }

    fn simulate(&mut self, command: Command) {
        let Some(session) = &self.session else { return };
        match command {
            Command::Fire => match session.selection() {
                Some(row) => self.perform(Deed::Fire(row.step())),
                None => self.complain("Nothing can fire."),
            },
            Command::FireNumber(index) => match session.enabled.get(index) {
                Some(&step) => self.perform(Deed::Fire(step)),
                None => self.complain(format!("No transition has the number {}.", index + 1)),
            },
            Command::Undo => {
                let last = session.run.done().next_back().map(|(_, transition)| transition);
                match session.run.latest().or(last) {
                    Some(transition) => self.perform(Deed::Fire(Move::reverse(transition))),
                    None => self.complain("Nothing to undo: this is the start."),
                }
            }
            Command::Rollback => match session.selection().map(Row::transition) {
                Some(done) if session.run.key(done).is_some() => self.perform(Deed::Rollback(done)),
                _ => self.complain("Select an action that is done; b then rolls it back."),
            },
            Command::Redo => self.perform(Deed::Redo),
            Command::Reset => self.perform(Deed::Reset),
            Command::Random => self.random_step(),
            Command::Autoplay if self.play == Play::Paused => {
                self.play = Play::Random;
                self.random_step();
            }
            Command::Autoplay => self.play = Play::Paused,
            Command::Faster => self.set_pace(self.pace / 2),
            Command::Slower => self.set_pace(self.pace * 2),
            Command::Open => self.overlay = Some(Overlay::Picker(Picker::examples())),
            Command::Process => {
                let asked = self.ask_for_process(session.setup.clone());
                self.report(asked);
            }
            _ => self.navigate(command),
        }
    }

    fn navigate(&mut self, command: Command) {
        let Some(session) = &self.session else { return };
        let Viewport { focus, zoom, scrolls, .. } = &mut self.viewport;
        let (selected, page) = (session.selected(), scrolls[Pane::Transitions as usize].page());
        let on_list = *focus == Pane::Transitions;
        match command {
            Command::Left => *focus = focus.after(Pane::ALL.len() - 1),
            Command::Right => *focus = focus.after(1),
            Command::Zoom if *zoom == Zoom::Out => *zoom = Zoom::In,
            Command::Zoom | Command::Back => *zoom = Zoom::Out,
            Command::Up | Command::Down if *zoom == Zoom::In && !on_list => {
                scrolls[*focus as usize].command(command);
            }
            Command::Up => self.select(selected.saturating_sub(1)),
            Command::Down => self.select(selected + 1),
            Command::WhyNot if session.first_hindered() == session.row_count() => {
                self.notice =
                    Some((Tone::Plain, "Every prefix that is ready can fire.".to_owned()));
            }
            Command::WhyNot if selected >= session.first_hindered() => self.select(0),
            Command::WhyNot => {
                scrolls[Pane::Transitions as usize].offset = session.first_hindered();
                self.select(session.first_hindered());
            }
            _ if !on_list => scrolls[*focus as usize].command(command),
            Command::PageUp => self.select(selected.saturating_sub(page)),
            Command::PageDown => self.select(selected + page),
            Command::First => self.select(0),
            Command::Last => self.select(usize::MAX),
            _ => {}
        }
    }

    fn select(&mut self, index: usize) {
        self.session.iter_mut().for_each(|session| session.select(index));
        self.viewport.scrolls.iter_mut().for_each(Scroll::follow);
    }

    fn set_pace(&mut self, pace: Duration) {
        self.pace = pace.clamp(Self::PACES.0, Self::PACES.1);
        self.notice = Some((
            Tone::Plain,
            format!("Playing takes a step every {} ms.", self.pace.as_millis()),
        ));
    }

    fn random_step(&mut self) {
        let Some(Session { run, .. }) = &self.session else { return };
        let (play, words) = (self.play, run.words(self.look.notation));
        match (self.dice.choose(run, 0.0), run.standstill()) {
            (Some(step), _) => {
                self.perform(Deed::Fire(step));
                self.play = if self.notice.is_none() { play } else { Play::Paused };
            }
            (None, standstill) => {
                self.notice = standstill.map(|why| (Tone::Plain, words.standstill(&why)));
                self.play = Play::Paused;
            }
        }
    }

    /// Anything that the user does by hand stops autoplay.
    fn perform(&mut self, deed: Deed) {
        self.play = Play::Paused;
        let Some(session) = &mut self.session else { return };
        let before = session.run.done().len();
        if let Err(obstacle) = session.perform(deed) {
            let refusal = session.run.words(self.look.notation).refusal(deed, &obstacle);
            return self.complain(refusal);
        }
        let undone = before.saturating_sub(session.run.done().len());
        if matches!(deed, Deed::Rollback(_) | Deed::Reset) && undone > 0 {
            let back = if deed == Deed::Reset {
                "r replays them one by one"
            } else {
                "r brings that back"
            };
            self.notice =
                Some((Tone::Plain, format!("Undid {}; {back}.", counted(undone, "action"))));
        }
        self.viewport.scrolls = Default::default();
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<Effect> {
        let here = Position::new(mouse.column, mouse.row);
        let under = self.viewport.targets.iter().rev().filter(|(area, _)| area.contains(here));
        let mut under = under.map(|&(_, target)| target);
        let wheel = match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => return self.click(under.next()?),
            MouseEventKind::ScrollUp => Command::Up,
            MouseEventKind::ScrollDown => Command::Down,
            _ => return None,
        };
        match under.find(|target| matches!(target, Target::Pane(_))) {
            Some(Target::Pane(pane)) if pane != Pane::Transitions => {
                self.viewport.scrolls[pane as usize].command(wheel);
                None
            }
            _ => self.command(wheel),
        }
    }

    /// A click selects a row, and a click on the selected row fires it.
    fn click(&mut self, target: Target) -> Option<Effect> {
        self.notice = None;
        match (target, &mut self.overlay) {
            (Target::Command(command), _) => return self.command(command),
            (Target::Pane(pane), _) => self.viewport.focus = pane,
            (Target::Row(index), Some(Overlay::Picker(picker))) if picker.selected != index => {
                picker.selected = index;
            }
            (Target::Row(index), None) if self.session.as_ref()?.selected() != index => {
                self.select(index)
            }
            (Target::Row(_), _) => return self.command(Command::Fire),
        }
        None
    }
}
