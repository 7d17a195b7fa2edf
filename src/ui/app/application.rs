//! Which modes are on the screen, and where each input goes.
//!
//! Modes lie in up to three layers: the subject, an overlay on it, and a dialog on both. An input
//! goes to the topmost, and [`App::serve`] then does what that mode asks for. The app does no I/O
//! and reads no clock.

use std::time::Duration;

use super::files::document::Document;
use super::files::drafts::Drafts;
use super::files::open::Prelude;
use super::files::shelf::Shelf;
use super::input::Input;
use super::keys::Command;
use super::modes::{
    Dialog, Editor, GameMode, Help, LessonMode, Picker, PickerRow, Play, SheetMode, Simulation,
};
use super::request::{Effect, Prompt, Reply, Request, tell};
use super::settings::{Host, Look, Settings};
use super::target::Target;
use crate::engine::{Level, Random};
use crate::work::lesson::Solved;
use crate::work::store::Link;
use crate::work::view::Pane;

/// What the screen is about.
pub enum Subject {
    Nothing,
    Model(Box<Simulation>),
    Game(Box<GameMode>),
    /// The question of the open sheet, with its answer.
    Exercise,
}

pub enum Overlay {
    Help(Help),
    Picker(Picker),
    Editor(Box<Editor>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Trouble,
}

pub struct App {
    pub settings: Settings,
    pub subject: Subject,
    /// While one is open, the subject is its question, or a process or a game of that.
    pub sheet: Option<Box<SheetMode>>,
    pub overlay: Option<Overlay>,
    pub dialog: Option<Dialog>,
    pub notice: Option<(Tone, String)>,
    pub prelude: Option<Prelude>,
    pub solved: Solved,
    /// What to say when the lessons are next looked at.
    pub lesson_warning: Option<String>,
    pub drafts: Drafts,
    /// The runs that something else took the place of, the latest last.
    pub earlier: Vec<Simulation>,
    /// It stays empty in a terminal.
    pub shelf: Shelf,
}

impl App {
    /// Opens on the list of examples.
    pub fn new(look: Look, random: Random) -> Self {
        Self {
            settings: Settings::new(look, random),
            subject: Subject::Nothing,
            sheet: None,
            overlay: Some(Overlay::Picker(Picker::examples(Level::default(), Vec::new()))),
            dialog: None,
            notice: None,
            prelude: None,
            solved: Solved::default(),
            lesson_warning: None,
            drafts: Drafts::default(),
            earlier: Vec::new(),
            shelf: Shelf::default(),
        }
    }

    /// What is shown while nothing is open.
    pub fn first_screen(&self) -> Overlay {
        Overlay::Picker(Picker::examples(self.settings.level, Vec::new()))
    }

    pub fn simulation(&self) -> Option<&Simulation> {
        if let Subject::Model(simulation) = &self.subject { Some(simulation) } else { None }
    }

    pub fn document(&self) -> Option<&Document> {
        self.simulation().map(|simulation| &simulation.document)
    }

    /// A game that was opened from a question has the model behind it.
    pub fn model_in_use(&self) -> Option<&Simulation> {
        match &self.subject {
            Subject::Model(simulation) => Some(simulation),
            Subject::Game(game) if game.lesson.is_none() && self.sheet.is_none() => {
                self.earlier.last()
            }
            Subject::Game(_) | Subject::Exercise | Subject::Nothing => None,
        }
    }

    /// The model that waits for the user to choose one of its processes.
    pub fn unchosen(&self) -> Option<&Document> {
        if let Some(Overlay::Picker(picker)) = &self.overlay { picker.document() } else { None }
    }

    pub fn lesson(&self) -> Option<&LessonMode> {
        match &self.subject {
            Subject::Nothing | Subject::Exercise => None,
            Subject::Model(simulation) => simulation.lesson.as_ref(),
            Subject::Game(game) => game.lesson.as_ref(),
        }
    }

    pub fn update(&mut self, input: &Input) -> Option<Effect> {
        let reply = self.route(input);
        self.serve(reply)
    }

    /// How long until [`App::tick`] is due; `None` while nothing moves by itself.
    pub fn pulse(&self) -> Option<Duration> {
        if self.overlay.is_some() || self.dialog.is_some() {
            return None;
        }
        self.simulation()?.pulse(&self.settings)
    }

    /// Takes a step of autoplay, or searches for as long as the front end `has_time`.
    pub fn tick(&mut self, has_time: &dyn Fn() -> bool) {
        if let (Some(_), Subject::Model(simulation)) = (self.pulse(), &mut self.subject) {
            if matches!(simulation.play, Play::Stepping) {
                self.notice = None;
            }
            let reply = simulation.tick(&mut self.settings, has_time);
            self.serve(reply);
        }
    }

    fn route(&mut self, input: &Input) -> Reply {
        let quit = Request::Effect(Effect::Quit);
        match (input.control_key(), &mut self.dialog, &mut self.overlay) {
            (Some('c'), Some(Dialog::Confirm(_, Request::Effect(Effect::Quit))), _) => Ok(quit),
            (Some('c'), ..) => Ok(quit.guarded()),
            (Some('l'), ..) => Ok(Request::Effect(Effect::Redraw)),
            (_, Some(dialog), _) => {
                self.notice = None;
                let Some(request) = dialog.input(input) else { return Ok(Request::Nothing) };
                self.dialog = None;
                Ok(request)
            }
            (_, _, Some(Overlay::Editor(editor))) => {
                self.notice = None;
                match (&mut self.sheet, input.command()) {
                    (Some(sheet), Some(page @ (Command::PageUp | Command::PageDown))) => {
                        sheet.scroll(page);
                        Ok(Request::Nothing)
                    }
                    _ => Ok(editor.input(input, &mut self.drafts)),
                }
            }
            // Where text is typed, this key undoes typing.
            (Some('z'), ..) => Ok(Request::Effect(Effect::Suspend)),
            _ => match *input {
                Input::Key(_) | Input::Command(_) => {
                    Ok(input.command().map_or(Request::Nothing, Request::Command))
                }
                Input::Paste(ref text) if Link::is_in(text) => Ok(Request::follow(text)),
                Input::Paste(_) => tell("To paste a model, press e first."),
                Input::Text(_) => Ok(Request::Nothing),
                Input::On(Target::Level(level), _) => self.change_level(level),
                Input::On(target, Command::Pick) => Ok(self.pick(target)),
                Input::On(target, Command::Select) => {
                    self.select(target);
                    Ok(Request::Nothing)
                }
                Input::On(target, Command::Fire) => {
                    self.notice = None;
                    Ok(self.select(target).map_or(Request::Nothing, Request::Command))
                }
                Input::On(target, command) => Ok(self.command_on(target, command)),
            },
        }
    }

    /// Selects a row, and fires the row that is selected already.
    fn pick(&mut self, target: Target) -> Request {
        if target == Target::Background {
            return Request::Nothing;
        }
        self.notice = None;
        let was_selected = match (target, &mut self.overlay, &mut self.subject) {
            (Target::Row(row), Some(Overlay::Picker(picker)), _) => picker.pick(row),
            (Target::Row(row), None, Subject::Game(game)) => game.pick(row),
            (_, None, Subject::Model(simulation)) => simulation.pick(target, &mut self.settings),
            _ => false,
        };
        if was_selected { Request::Command(Command::Fire) } else { Request::Nothing }
    }

    /// Selects what `target` names, and gives the command that would fire it, if one would.
    fn select(&mut self, target: Target) -> Option<Command> {
        match (target, &mut self.overlay, &mut self.subject) {
            (Target::Row(row), Some(Overlay::Picker(picker)), _) => _ = picker.pick(row),
            (Target::Row(row), None, Subject::Game(game)) => _ = game.pick(row),
            (Target::Question(index), None, Subject::Model(simulation)) => {
                simulation.asking.select(index);
                self.notice = None;
                return None;
            }
            (_, None, Subject::Model(simulation)) => {
                let row = simulation.row_of(target)?;
                if row != simulation.session.selected() {
                    simulation.select(row);
                    self.notice = None;
                }
                return simulation.session.enabled_selection().map(|_| Command::FireNumber(row));
            }
            _ => return None,
        }
        Some(Command::Fire)
    }

    /// Moves what `target` names. In a list it moves the selection, as the arrow keys do.
    fn command_on(&mut self, target: Target, command: Command) -> Request {
        match (target, &mut self.subject) {
            (Target::Picture, Subject::Model(simulation)) => simulation.views.camera.pan(command),
            _ if matches!(command, Command::Left | Command::Right) => {}
            (Target::Reason, Subject::Model(simulation)) => {
                command.scroll(&mut simulation.asking.reason);
            }
            (Target::Pane(pane), Subject::Model(simulation)) if pane != Pane::Transitions => {
                command.scroll(&mut simulation.scrolls[pane as usize]);
            }
            _ => return Request::Command(command),
        }
        Request::Nothing
    }

    /// Some commands mean the same everywhere. The others belong to the topmost mode.
    pub fn command(&mut self, command: Command) -> Reply {
        use Command as C;
        self.notice = None;
        let leaves =
            matches!(command, C::Back | C::Help | C::Open | C::Lessons | C::OpenFile | C::Edit);
        if leaves && self.return_edits_to_editor() {
            return Ok(Request::Nothing);
        }
        if let Some(reply) = self.sheet_command(command) {
            return reply;
        }
        if self.overlay.is_none() && self.simulation().is_some() {
            self.check_level(command)?;
        }
        let overlay = match (command, &mut self.overlay, &mut self.subject) {
            (C::Quit, ..) if self.settings.host == Host::Browser => {
                return tell("To quit, close the tab. This browser keeps your work.");
            }
            (C::OpenFile, ..) if self.settings.host == Host::Browser => {
                return Ok(Request::Effect(Effect::Choose));
            }
            (C::Quit, ..) => return Ok(Request::Effect(Effect::Quit).guarded()),
            (C::Back, Some(_), _) | (C::Help | C::Fire, Some(Overlay::Help(_)), _) => {
                return Ok(Request::Close(None));
            }
            (C::OpenFile, ..) => return Ok(Request::Ask(Prompt::Open, String::new())),
            (C::Level, ..) => return self.change_level(self.level().next()),
            (C::Share, ..) => return self.share(),
            (C::Help, ..) => return Ok(Request::Effect(Effect::Help)),
            (C::Open, ..) => {
                Overlay::Picker(Picker::examples(self.settings.level, self.rows_of_earlier_work()))
            }
            (C::Lessons, ..) => Overlay::Picker(Picker::lessons(&self.solved)),
            // A browser stores the text with the work behind it, and a game is no place for it.
            (C::Edit, _, Subject::Game(_)) if self.settings.host == Host::Browser => {
                return Ok(Request::NewModel.guarded());
            }
            (C::Edit, ..) => Overlay::Editor(Editor::new(self.document())),
            (_, Some(Overlay::Picker(picker)), _) => return Ok(picker.command(command)),
            (_, Some(Overlay::Help(help)), _) => {
                help.command(command);
                return Ok(Request::Nothing);
            }
            (_, _, Subject::Model(simulation)) => {
                return simulation.command(command, &mut self.settings);
            }
            (C::Back, _, Subject::Game(game)) if game.lesson.is_none() => {
                return Ok(Request::Return(self.earlier.len().saturating_sub(1)));
            }
            (_, _, Subject::Game(game)) => return game.command(command),
            (_, _, Subject::Nothing | Subject::Exercise) => return Ok(Request::Nothing),
        };
        self.overlay = Some(overlay);
        Ok(Request::Nothing)
    }

    /// The ways back to the user's own work.
    fn rows_of_earlier_work(&self) -> Vec<PickerRow> {
        let mut rows = Vec::new();
        for (position, run) in self.earlier.iter().enumerate() {
            let is_latest = position + 1 == self.earlier.len();
            let name = if is_latest { "the earlier run" } else { "an older run" };
            let about = format!("* {}", run.summary());
            rows.push(PickerRow::new(name, &about, Request::Return(position).guarded()));
        }
        rows
    }

    /// The user leaves the choice of a process unmade. Edits that waited for it go back to the
    /// editor; says whether there were any.
    fn return_edits_to_editor(&mut self) -> bool {
        let Some(waiting) = self.unchosen() else { return false };
        let is_open = |open: &Document| open.setup.source.text == waiting.setup.source.text;
        let has_edits = waiting.is_unsaved() && !self.document().is_some_and(is_open);
        let is_other_file =
            waiting.path.is_some() && self.document().is_none_or(|open| open.path != waiting.path);
        if !has_edits {
            self.prelude = None;
            return false;
        }
        let editor = if is_other_file {
            Editor::of_other_file(waiting)
        } else {
            let mut editor = Editor::new(self.document());
            editor.restore(&waiting.setup.source.model_text());
            editor
        };
        self.prelude = None;
        self.overlay = Some(Overlay::Editor(editor));
        true
    }
}
