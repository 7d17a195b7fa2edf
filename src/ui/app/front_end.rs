//! What a front end calls, beside `update` and `tick`: how it starts the app, and how it
//! reports on the files and the work that the app asked for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::application::{App, Overlay, Subject};
use super::files::document::Document;
use super::files::open::{Opening, change, open};
use super::files::saving::{self, Snapshot};
use super::keys::Command;
use super::modes::{Editing, GameMode, Help, Simulation, Topic};
use super::questions::handover::Handover;
use super::questions::job::Job;
use super::request::{Contents, Effect, Export, Reply, Request, Writing, tell};
use super::settings::{Host, Settings};
use super::view_model::ViewModel;
use crate::analysis::compare::Game;
use crate::base::source::Source;
use crate::engine::Random;
use crate::export::ExportError;
use crate::export::draw::Figure;
use crate::export::panes::Room;
use crate::work::lesson::{Lesson, Solved};
use crate::work::setup::Setup;
use crate::work::store::WriteError;
use crate::work::view::View;

fn opening(path: PathBuf, read: Result<Source>) -> Reply {
    let document = Document { path: Some(path), ..Document::new(Setup::new(read?)) };
    Ok(Request::Open(Box::new(document)))
}

impl App {
    pub fn open(&mut self, document: Document) -> Result<()> {
        let request = self.grant(Request::Open(Box::new(document)))?;
        self.serve(Ok(request));
        Ok(())
    }

    pub fn start_lesson(&mut self, lesson: Lesson) -> Result<()> {
        let request = self.begin_lesson(lesson)?;
        self.serve(Ok(request));
        Ok(())
    }

    /// Takes the progress of earlier sittings, or why there is none. Someone who takes no lesson
    /// need not hear of that.
    pub fn resume_course(&mut self, progress: Result<Solved, String>) {
        match progress {
            Ok(solved) => self.solved.0.extend(solved.0),
            Err(warning) => self.lesson_warning = Some(warning),
        }
        let request = match &self.overlay {
            // The list is made again, with the lessons that are solved.
            Some(Overlay::Picker(list)) if list.lists_lessons() => {
                Request::Command(Command::Lessons)
            }
            _ => Request::Nothing,
        };
        self.serve(Ok(request));
    }

    /// Work on the questions that are in sight, for the front end to do beside the screen.
    pub fn job(&mut self) -> Option<Job> {
        let Subject::Model(simulation) = &mut self.subject else { return None };
        let Simulation { asking, document, session, .. } = &mut **simulation;
        if self.settings.view == View::Questions {
            return asking.questions.job(&document.setup, session, self.settings.look.notation);
        } else if asking.questions.awaited() > 0 {
            asking.questions.refresh(&document.setup, session);
        }
        None
    }

    /// The same work as text.
    pub fn handover(&self) -> Result<Handover> {
        Handover::of(self.simulation().context("no model is open")?)
    }

    /// Whether the copy of the run that a job takes would hold up a frame.
    pub fn has_long_run(&self) -> bool {
        const MOST_OPERATIONS: usize = 2_000;
        self.simulation()
            .is_some_and(|simulation| simulation.session.run.log().len() > MOST_OPERATIONS)
    }

    /// How many answers the jobs still owe. The screen changes when this does.
    pub fn awaited(&self) -> usize {
        self.simulation().map_or(0, |simulation| simulation.asking.questions.awaited())
    }

    pub fn start_game(&mut self, game: Box<dyn Game>) {
        self.turn_to(Subject::Game(GameMode::new(game, None)));
    }

    /// Opens the help, with the signs that `shown` has. Those come first in a lesson, and in a
    /// browser, which may have no keyboard.
    pub fn open_help(&mut self, shown: &ViewModel) {
        let needs_signs = self.lesson().is_some() || self.settings.host == Host::Browser;
        let first = if needs_signs { Topic::Signs } else { Topic::Keys };
        self.overlay = Some(Overlay::Help(Help::new(&shown.wording(), first, self.level())));
    }

    pub fn export(&mut self, what: Export, path: String, shown: Snapshot) -> Option<Effect> {
        let Subject::Model(simulation) = &mut self.subject else { return None };
        let reply = simulation.export(what, path, &self.settings, shown);
        self.serve(reply)
    }

    /// The view's figure in `room`, for a file. `None` if the view is text.
    pub fn figure(&mut self, view: View, room: Room) -> Option<Result<Figure, ExportError>> {
        let Subject::Model(simulation) = &mut self.subject else { return None };
        let depiction = simulation.depiction(view, &self.settings);
        simulation.views.figure(&mut simulation.session, depiction, room)
    }

    /// Another app, which shows what accepting the editor's text would run. `None` if the text has an
    /// error, or the steps would take too long to carry over at each key.
    pub fn preview(&self) -> Option<Self> {
        let Some(Overlay::Editor(editor)) = &self.overlay else { return None };
        let document = editor.sound_document()?;
        let opening = match self.simulation() {
            Some(before) if editor.editing == Editing::OpenModel && !self.has_long_run() => {
                change(before, document)
            }
            _ => open(document, &mut None, self.settings.host),
        };
        let (Opening::Run(simulation, _) | Opening::SameRun(simulation, _)) = opening.ok()? else {
            return None;
        };
        let mut preview = Self::new(self.settings.look, Random::new(0));
        let Settings { host, view, detail, history, system, level, .. } = self.settings;
        preview.settings =
            Settings { host, view, detail, history, system, level, ..preview.settings };
        (preview.subject, preview.overlay) = (Subject::Model(simulation), None);
        preview.set_level(level);
        Some(preview)
    }

    pub fn has_read(&mut self, path: PathBuf, read: Result<Source>) {
        self.serve(opening(path, read));
    }

    /// The same for a file that the app has not asked for, so that edits may be at stake.
    pub fn is_given(&mut self, path: PathBuf, read: Result<Source>) {
        self.dialog = None;
        self.serve(opening(path, read).map(Request::guarded));
    }

    /// Serves a request that comes from outside the screen, and so closes any question on it.
    pub fn interject(&mut self, request: Request) -> Option<Effect> {
        self.dialog = None;
        self.serve(Ok(request))
    }

    pub fn has_written(&mut self, writing: Writing, outcome: Result<(), WriteError>) {
        let reply = match (outcome, &mut self.sheet, &mut self.subject) {
            (Err(error), ..) => saving::unwritten(writing, error),
            (_, Some(sheet), _) if writing.contents == Contents::Answers => {
                sheet.kept = Some(writing.text);
                tell(format!(
                    "Your answers are in {}. Hand that file in, as your lecturer has asked.",
                    writing.path.display()
                ))
            }
            (.., Subject::Model(simulation)) => {
                if writing.contents == Contents::Run {
                    simulation.note_saved();
                }
                saving::written(&mut simulation.document, writing)
            }
            _ => return,
        };
        self.serve(reply);
    }

    /// The file to watch, and whether a change can be brought up now: not while the user types.
    pub fn watched(&self) -> Option<(&Path, bool)> {
        let is_busy = self.dialog.is_some() || matches!(self.overlay, Some(Overlay::Editor(_)));
        Some((self.document()?.path.as_deref()?, !is_busy))
    }

    /// Says whether there is anything to ask.
    pub fn offer_reload(&mut self, source: Source) -> bool {
        let Some(question) = self.document().and_then(|document| saving::reload(document, source))
        else {
            return false;
        };
        self.serve(Ok(question));
        true
    }
}
