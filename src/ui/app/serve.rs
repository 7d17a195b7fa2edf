//! What the app does for each [`Request`]: it opens, replaces and closes the modes.
//!
//! A request that puts something new on the screen keeps the work that it takes the place of.

use anyhow::ensure;

use super::application::{App, Overlay, Subject, Tone};
use super::destinations::destinations;
use super::files::document::Document;
use super::files::open::{Opening, change, game_of, notes, open};
use super::files::unsaved::{guard, set_aside};
use super::keys::Command;
use super::modes::{Dialog, GameMode, LessonMode, Picker, Play, Simulation};
use super::request::{Effect, Prompt, Reply, Request, tell};
use super::settings::Zoom;
use crate::engine::Level;
use crate::work::lesson::{Lesson, Presentation};
use crate::work::session::Session;
use crate::work::setup::Setup;
use crate::work::store::{FileKind, Link, LinkedSheet};
use crate::work::view::Pane;

impl App {
    /// Does what a mode asks. One request may lead to another, until one ends in a notice, in a
    /// question, or in an effect for the front end.
    pub fn serve(&mut self, mut reply: Reply) -> Option<Effect> {
        let effect = loop {
            reply = match reply {
                Ok(Request::Nothing) => break None,
                Ok(Request::Effect(effect)) => break Some(effect),
                Ok(request) => self.grant(request),
                Err(error) => Ok(Request::Refuse(format!("{error:#}"))),
            };
        };
        self.note_answer();
        if self.shelf.awaits_update() {
            self.keep();
        }
        if let Some(number) = self.lesson().and_then(LessonMode::credit) {
            self.solved.add(number);
        }
        if self.is_learning()
            && let Some(warning) = self.lesson_warning.take()
        {
            self.notice = Some((Tone::Plain, warning));
        }
        effect
    }

    fn is_learning(&self) -> bool {
        match &self.overlay {
            Some(Overlay::Picker(picker)) => picker.lists_lessons(),
            _ => self.lesson().is_some_and(|mode| mode.lesson.number.is_some()),
        }
    }

    pub fn grant(&mut self, request: Request) -> Reply {
        match (request, &mut self.subject) {
            (Request::Tell(notice), _) => self.notice = Some((Tone::Plain, notice)),
            (Request::Refuse(notice), subject) => {
                self.notice = Some((Tone::Trouble, notice));
                if let Subject::Model(simulation) = subject {
                    simulation.play = Play::Paused;
                }
            }
            (Request::Command(command), _) => return self.command(command),
            (Request::Ask(question, suggestion), _) => {
                if question != Prompt::Open {
                    self.overlay = None;
                }
                self.dialog = Some(Dialog::ask(question, &suggestion));
            }
            (Request::Correct(question, answer, error), _) => {
                self.dialog = Some(Dialog::correct(question, &answer, &error));
            }
            (Request::Walk(Some(other), walk), _) => {
                self.grant(Request::Open(other))?;
                return Ok(Request::Walk(None, walk));
            }
            (Request::Walk(None, walk), Subject::Model(simulation)) => {
                return simulation.walk(*walk, &self.settings);
            }
            (Request::Play(question), Subject::Model(simulation)) => {
                let mut game = GameMode::new(game_of(&simulation.document.setup, &question)?, None);
                game.question = Some(question.text.clone());
                if let Subject::Model(left) =
                    std::mem::replace(&mut self.subject, Subject::Game(game))
                    && self.sheet.is_none()
                {
                    set_aside(&mut self.earlier, *left);
                }
                self.set_level(self.settings.level);
            }
            (Request::Confirm(question, then), _) => {
                self.dialog = Some(Dialog::Confirm(question, *then))
            }
            (Request::Leave(then), _) => return Ok(guard(self, *then)),
            (Request::Close(notice), subject) => {
                let is_empty = matches!(subject, Subject::Nothing);
                self.overlay = is_empty.then(|| self.first_screen());
                return notice.map_or(Ok(Request::Nothing), tell);
            }
            (Request::Example(example), _) => {
                let document = Document::new(Setup::new(example.source()));
                return match self.grant(Request::Open(Box::new(document)))? {
                    Request::Nothing if self.level().has_words_of(example.summary()) => {
                        tell(example.summary())
                    }
                    request => Ok(request),
                };
            }
            (Request::Follow(text), _) => return self.visit(Link::open(&text)?, Setup::default()),
            (Request::Open(document), _) if Link::is(&document.setup.source.text) => {
                return self.visit(Link::open(&document.setup.source.text)?, document.setup);
            }
            (Request::Open(document), _)
                if FileKind::of(&document.setup.source.text) == Some(FileKind::Sheet) =>
            {
                return self.open_sheet(LinkedSheet {
                    handout: document.setup.source,
                    ..LinkedSheet::default()
                });
            }
            (Request::Open(document), _)
                if FileKind::of(&document.setup.source.text) == Some(FileKind::Answers)
                    && self.sheet.is_some() =>
            {
                return self.offer_answers(document.setup.source);
            }
            (Request::Sheet(request), _) => return self.serve_sheet(request),
            (Request::Answer(Prompt::Student, id), _) => return self.take_id(id),
            (Request::Answer(Prompt::HandIn, path), _) => return self.save_answers(path),
            (Request::Change(document), Subject::Model(before))
                if FileKind::of(&document.setup.source.text).is_none() =>
            {
                let opening = change(before, *document)?;
                if let Opening::Run(after, _) | Opening::SameRun(after, _) = &opening {
                    self.drafts.pass_on(&before.document, &after.document);
                }
                return self.show(opening);
            }
            (Request::Open(document) | Request::Change(document), _) => {
                let opening = open(*document, &mut self.prelude, self.settings.host)?;
                return self.show(opening);
            }
            (Request::Learn(number), _) => match Lesson::numbered(number) {
                Some(lesson) => {
                    let lesson = lesson?;
                    return self
                        .resume_attempt(&lesson.linked())
                        .unwrap_or_else(|| self.begin_lesson(lesson));
                }
                None => return Ok(Request::Command(Command::Open)),
            },
            (Request::RestartLesson, _) => {
                if let Some(mode) = self.lesson() {
                    // A solution stays on the shelf, since it may be wanted to hand in.
                    let (lesson, is_solved) = (mode.lesson.clone(), mode.is_solved());
                    self.shelf.goes_on = !is_solved && !self.shelf.is_borrowed();
                    self.begin_lesson(lesson)?;
                }
                return tell("The lesson starts again, from its first task.");
            }
            (Request::Return(position), _) if position < self.earlier.len() => {
                // The model behind a game is a part of the same work.
                let is_behind = self.simulation().is_none() && self.model_in_use().is_some();
                self.shelf.goes_on = is_behind && position + 1 == self.earlier.len();
                let mut run = self.earlier.remove(position);
                let (level, piece) = (run.session.run.level, run.piece.take());
                self.turn_to(Subject::Model(run.resumed()));
                self.set_level(level);
                if let Some(piece) = piece {
                    self.return_to(piece);
                }
            }
            (Request::Resume(piece, entry), _) => return self.resume(*piece, entry),
            (Request::NewModel, _) => {
                self.clear();
                return Ok(Request::Command(Command::Edit));
            }
            (Request::ListProcesses, Subject::Model(simulation)) => {
                let picker = Picker::processes(simulation.document.clone(), Request::Open)?;
                self.overlay = Some(Overlay::Picker(picker));
            }
            (Request::ListExports, Subject::Model(simulation)) => {
                let picker = Picker::exports(
                    &simulation.document,
                    &simulation.session.run,
                    self.settings.view,
                );
                self.overlay = Some(Overlay::Picker(picker));
            }
            (Request::ListBranches, Subject::Model(simulation)) => {
                let rows = destinations(&mut simulation.session, self.settings.look.notation);
                ensure!(
                    !rows.is_empty(),
                    "There is no other state to go to yet. Press m to mark this state."
                );
                self.overlay = Some(Overlay::Picker(Picker::new("Go to", rows)));
            }
            (Request::ListTransactions, Subject::Model(simulation)) => {
                let all = simulation.list_transactions(Picker::MOST_TRANSACTIONS + 1)?;
                let (run, notation) = (&simulation.session.run, self.settings.look.notation);
                self.overlay = Some(Overlay::Picker(Picker::transactions(run, all, notation)));
            }
            (Request::Transaction(moves), Subject::Model(simulation)) => {
                self.overlay = None;
                return simulation.take_transaction(&moves, &self.settings);
            }
            (Request::GoTo(operations), Subject::Model(simulation)) => {
                self.overlay = None;
                return simulation.go_to(operations, &self.settings);
            }
            // A playback would meet the tasks again, so it goes on in a copy.
            (Request::Replay, Subject::Model(simulation)) if simulation.lesson.is_some() => {
                let mut copy = simulation.outside_lesson();
                copy.replay()?;
                self.turn_to(Subject::Model(copy));
                return tell(
                    "This replay is outside the lesson. Press n for a step, or o to go back.",
                );
            }
            (Request::Replay, Subject::Model(simulation)) => return simulation.replay(),
            (Request::Answer(Prompt::Export(what), path), _) => {
                return Ok(Request::Effect(Effect::Export(what, path)));
            }
            (Request::Answer(question, answer), Subject::Model(simulation)) => {
                return simulation.answer(question, answer, &self.settings);
            }
            // These need a model, or an earlier run, that is not there.
            (
                Request::Walk(..)
                | Request::Play(_)
                | Request::Return(_)
                | Request::ListProcesses
                | Request::ListExports
                | Request::ListBranches
                | Request::ListTransactions
                | Request::Transaction(_)
                | Request::GoTo(_)
                | Request::Replay
                | Request::Answer(..),
                _,
            ) => {}
            // `serve` ends at these.
            (Request::Nothing | Request::Effect(_), _) => {}
        }
        Ok(Request::Nothing)
    }

    fn show(&mut self, mut opening: Opening) -> Reply {
        if let Opening::Run(new, _) | Opening::SameRun(new, _) = &mut opening
            && let Some(old) = self.simulation()
            && old.document.setup.source.name == new.document.setup.source.name
        {
            let mut questions = old.asking.questions.carried_over();
            questions.adopt(&new.asking.questions.typed_lines())?;
            new.asking.questions = questions;
        }
        match opening {
            Opening::Lesson(lesson) => self.begin_lesson(*lesson),
            Opening::Choice(picker) => {
                (self.overlay, self.notice) = (Some(Overlay::Picker(picker)), None);
                Ok(Request::Nothing)
            }
            Opening::Faulty(editor) => {
                self.clear();
                (self.overlay, self.notice) = (Some(Overlay::Editor(editor)), None);
                Ok(Request::Nothing)
            }
            Opening::Run(simulation, request) => {
                // Only a saved run comes with a level of its own.
                let saved = simulation.session.run.level;
                self.turn_to(Subject::Model(simulation));
                if saved != Level::Net {
                    self.set_level(saved);
                }
                Ok(self.with_level_note(request))
            }
            Opening::SameRun(simulation, request) => {
                (self.subject, self.overlay) = (Subject::Model(simulation), None);
                self.set_level(self.settings.level);
                Ok(request)
            }
        }
    }

    pub fn begin_lesson(&mut self, lesson: Lesson) -> Reply {
        let Presentation { level, view, naming, history, system, .. } = lesson.presentation;
        let (subject, notes) = if let Some(game) = lesson.start_game()? {
            (Subject::Game(GameMode::new(game, Some(LessonMode::new(lesson)))), None)
        } else {
            let (document, opened) = (Document::new(lesson.setup.clone()), lesson.open()?);
            let notes = notes(&opened);
            let mut simulation = Simulation::new(document, Session::new(opened.name, opened.run));
            simulation.naming = naming;
            simulation.note_saved();
            simulation.lesson = Some(LessonMode::new(lesson));
            (Subject::Model(simulation), notes)
        };
        self.turn_to(subject);
        self.set_level(level);
        let settings = &mut self.settings;
        (settings.view, settings.history, settings.system) = (view, history, system);
        (settings.focus, settings.zoom) = (Pane::Transitions, Zoom::Out);
        notes.map_or(Ok(Request::Nothing), tell)
    }

    /// Puts something new on the screen. Of the old, only a run with work in it is kept.
    pub fn turn_to(&mut self, subject: Subject) {
        let (was_in_sheet, mut piece) = (self.sheet.is_some(), None);
        if !self.is_of_the_sheet(&subject) {
            piece = self.leave_work(&subject);
            self.sheet = None;
        }
        if let Subject::Model(old) = std::mem::replace(&mut self.subject, subject)
            && !was_in_sheet
            && (!old.session.operations().is_empty() || !old.unsaved_notes().is_empty())
        {
            set_aside(&mut self.earlier, Simulation { piece, ..*old });
        }
        (self.overlay, self.notice) = (None, None);
        self.set_level(self.settings.level);
    }
}
