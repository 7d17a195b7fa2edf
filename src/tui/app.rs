//! The state of the screen, and where each event goes.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::dialog::Dialog;
use super::editor::Editor;
use super::files::{Document, Intent, Writing};
use super::game::GameMode;
use super::goal::GoalSearch;
use super::keys::{self, Command};
use super::lesson::LessonMode;
use super::panes::{Pane, Scroll};
use super::picker::Picker;
use super::session::Session;
use super::theme::Look;
use super::views::Views;
use crate::engine::{Random, Run};
use crate::net::Transition;
use crate::text::counted;
use crate::view::View;

type PreludeSteps = dyn FnOnce(&mut Run) -> anyhow::Result<()>;

/// The steps to take before the user's first. They wait while the user chooses a process.
pub struct Prelude {
    pub steps: Box<PreludeSteps>,
    /// Whether the run then goes back to its start, to be played back.
    pub is_recording: bool,
}

impl Prelude {
    pub fn new(steps: impl FnOnce(&mut Run) -> anyhow::Result<()> + 'static) -> Self {
        Self { steps: Box::new(steps), is_recording: false }
    }
}

/// What the outside world must do for the app.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    /// Sends the whole frame again, over whatever else has been written to the terminal.
    Redraw,
    Read(PathBuf),
    Write(Writing),
}

/// What the screen is about.
pub enum Subject {
    Nothing,
    Model(Box<Document>, Box<Session>),
    Game(Box<GameMode>),
}

pub enum Overlay {
    Help(Scroll),
    Picker(Picker),
    Editor(Box<Editor>),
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
    /// The picture of a view.
    Picture,
    View(View),
    Row(usize),
    Transition(Transition),
    Command(Command),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zoom {
    Out,
    In,
}

/// What goes on by itself.
pub enum Play {
    Paused,
    Stepping,
    Searching(Box<GoalSearch>),
}

/// What drawing reads and leaves behind for the next event.
pub struct Viewport {
    pub view: View,
    pub focus: Pane,
    pub zoom: Zoom,
    pub scrolls: [Scroll; Pane::ALL.len()],
    pub targets: Vec<(Rect, Target)>,
}

pub struct App {
    pub look: Look,
    pub subject: Subject,
    pub course: Option<LessonMode>,
    /// The lessons of the course that have been solved in this sitting.
    pub solved: BTreeSet<usize>,
    pub overlay: Option<Overlay>,
    pub dialog: Option<Dialog>,
    pub notice: Option<(Tone, String)>,
    pub viewport: Viewport,
    pub views: Views,
    pub play: Play,
    pub pace: Duration,
    pub random: Random,
    pub prelude: Option<Prelude>,
    /// The text of an edit that was cancelled.
    pub draft: Option<String>,
    /// The last run with steps in it that something else took the place of, with its lesson.
    pub earlier: Option<(Subject, Option<LessonMode>)>,
}

impl App {
    /// Opens on the list of examples.
    pub fn new(look: Look, random: Random) -> Self {
        Self {
            look,
            subject: Subject::Nothing,
            course: None,
            solved: BTreeSet::new(),
            overlay: Some(Overlay::Picker(Picker::examples(None))),
            earlier: None,
            dialog: None,
            notice: None,
            viewport: Viewport {
                view: View::Step,
                focus: Pane::Transitions,
                zoom: Zoom::Out,
                scrolls: Default::default(),
                targets: Vec::new(),
            },
            views: Views::default(),
            play: Play::Paused,
            pace: Duration::from_millis(800),
            random,
            prelude: None,
            draft: None,
        }
    }

    pub fn with_prelude(self, prelude: Prelude) -> Self {
        Self { prelude: Some(prelude), ..self }
    }

    pub fn show(&mut self, view: View) {
        self.viewport.view = view;
        self.views.follow();
    }

    pub fn session(&self) -> Option<&Session> {
        if let Subject::Model(_, session) = &self.subject { Some(session) } else { None }
    }

    pub fn session_mut(&mut self) -> Option<&mut Session> {
        if let Subject::Model(_, session) = &mut self.subject { Some(session) } else { None }
    }

    pub fn document(&self) -> Option<&Document> {
        if let Subject::Model(document, _) = &self.subject { Some(document) } else { None }
    }

    /// Puts something new on the screen. Of the old, only a run with steps in it is kept.
    pub fn turn_to(&mut self, subject: Subject) {
        let has_steps = self.session().is_some_and(|session| !session.operations().is_empty());
        let old = (std::mem::replace(&mut self.subject, subject), self.course.take());
        self.earlier = has_steps.then_some(old).or(self.earlier.take());
        self.play = Play::Paused;
        (self.course, self.overlay, self.notice, self.viewport.scrolls) = Default::default();
        self.views = self.views.renewed();
    }

    pub fn return_to_earlier(&mut self) {
        if let Some((subject, course)) = self.earlier.take() {
            self.turn_to(subject);
            self.course = course;
        }
    }

    pub fn offer_examples(&mut self) {
        let earlier = match &self.earlier {
            Some((Subject::Model(document, session), _)) => {
                let steps = counted(session.operations().len(), "step");
                Some(format!(
                    "{}, as you left it after {steps}.",
                    document.setup.source.short_name()
                ))
            }
            _ => None,
        };
        self.overlay = Some(Overlay::Picker(Picker::examples(earlier)));
    }

    /// How long until [`App::tick`] is due; `None` while nothing moves by itself.
    pub fn pulse(&self) -> Option<Duration> {
        match self.play {
            _ if self.overlay.is_some() || self.dialog.is_some() => None,
            Play::Paused => None,
            Play::Stepping => Some(self.pace),
            Play::Searching(_) => Some(Duration::ZERO),
        }
    }

    pub fn tick(&mut self) {
        match self.play {
            _ if self.pulse().is_none() => {}
            Play::Searching(_) => self.search_on(),
            _ => {
                self.notice = None;
                self.next_step();
            }
        }
    }

    pub fn update(&mut self, event: &Event) -> Option<Effect> {
        match *event {
            Event::Key(key) if key.kind == KeyEventKind::Release => None,
            Event::Key(key) if keys::is_control(key, 'c') => match self.dialog {
                Some(Dialog::Confirm(_, Intent::Quit)) => Some(Effect::Quit),
                _ => self.guarded(Intent::Quit),
            },
            Event::Key(key) if keys::is_control(key, 'l') => Some(Effect::Redraw),
            _ if self.dialog.is_some() => self.answer(event),
            _ if matches!(self.overlay, Some(Overlay::Editor(_))) => self.edit(event),
            // Where text is typed, this key undoes typing.
            Event::Key(key) if keys::is_control(key, 'z') => Some(Effect::Suspend),
            Event::Key(key) => self.command(keys::command(key)?),
            Event::Mouse(mouse) => self.mouse(mouse),
            Event::Paste(_) => {
                self.tell("To paste a model, press e first.");
                None
            }
            _ => None,
        }
    }

    fn command(&mut self, command: Command) -> Option<Effect> {
        self.notice = None;
        let leaves = [
            Command::Back,
            Command::Help,
            Command::Open,
            Command::Lessons,
            Command::OpenFile,
            Command::Edit,
        ];
        if leaves.contains(&command) && self.leave_processes().is_break() {
            return None;
        }
        match (&mut self.overlay, command) {
            (_, Command::Quit) => return self.guarded(Intent::Quit),
            (Some(_), Command::Back) | (Some(Overlay::Help(_)), Command::Help | Command::Fire) => {
                self.close_overlay()
            }
            (_, Command::Help) => self.overlay = Some(Overlay::Help(Scroll::default())),
            (_, Command::Open) => self.offer_examples(),
            (_, Command::Lessons) => self.offer_lessons(),
            (_, Command::OpenFile) => self.ask_for_file(),
            (_, Command::Edit) => self.open_editor(),
            (Some(Overlay::Help(scroll)), _) => scroll.command(command),
            (Some(Overlay::Picker(picker)), _) => {
                let choice = picker.command(command)?;
                return self.choose(choice);
            }
            (_, Command::Hint) => self.hint(),
            (_, Command::Continue) => self.continue_course(),
            _ if matches!(self.subject, Subject::Game(_)) => self.play_game(command),
            _ => self.simulate(command),
        }
        None
    }

    pub fn close_overlay(&mut self) {
        let is_empty = matches!(self.subject, Subject::Nothing);
        self.overlay = is_empty.then(|| Overlay::Picker(Picker::examples(None)));
    }

    pub fn tell(&mut self, message: impl Into<String>) {
        self.notice = Some((Tone::Plain, message.into()));
    }

    pub fn complain(&mut self, message: impl Into<String>) {
        self.notice = Some((Tone::Trouble, message.into()));
        self.play = Play::Paused;
    }

    pub fn report(&mut self, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            self.complain(format!("{error:#}"));
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<Effect> {
        let here = Position::new(mouse.column, mouse.row);
        let under = self.viewport.targets.iter().rev().filter(|(area, _)| area.contains(here));
        let mut under = under.map(|&(_, target)| target);
        let wheel = match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => return self.click(under.next()?),
            MouseEventKind::ScrollUp => Command::Up,
            MouseEventKind::ScrollDown => Command::Down,
            MouseEventKind::ScrollLeft => Command::Left,
            MouseEventKind::ScrollRight => Command::Right,
            _ => return None,
        };
        match under.find(|target| matches!(target, Target::Pane(_) | Target::Picture)) {
            Some(Target::Picture) => self.views.camera.pan(wheel),
            _ if matches!(wheel, Command::Left | Command::Right) => {}
            Some(Target::Pane(pane)) if pane != Pane::Transitions => {
                self.viewport.scrolls[pane as usize].command(wheel)
            }
            _ => return self.command(wheel),
        }
        None
    }

    /// A click selects a row, and a click on the selected row fires it.
    fn click(&mut self, target: Target) -> Option<Effect> {
        self.notice = None;
        match (target, &mut self.overlay, &mut self.subject) {
            (Target::Command(command), ..) => return self.command(command),
            (Target::Pane(pane), ..) => self.viewport.focus = pane,
            (Target::View(view), ..) => self.show(view),
            (Target::Picture, ..) => {}
            (Target::Transition(transition), ..) => {
                return self.click(Target::Row(self.session()?.row_of(transition)?));
            }
            (Target::Row(index), Some(Overlay::Picker(picker)), _) if picker.selected != index => {
                picker.selected = index
            }
            (Target::Row(index), None, Subject::Game(table)) if table.selected != index => {
                table.selected = index
            }
            (Target::Row(index), None, Subject::Model(_, session))
                if session.selected() != index =>
            {
                self.select(index)
            }
            (Target::Row(_), ..) => return self.command(Command::Fire),
        }
        None
    }
}
