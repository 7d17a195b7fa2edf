//! The simulator in a page: each event goes to the app, and each effect becomes a task.

use std::path::PathBuf;

use anyhow::Context;

use super::editing::{EditorSide, editor_of};
use super::frame::{PageFrame, view_model};
use super::keyboard::key;
use super::layout::PageWindow;
use super::messages::{BrowserTask, FigureFile, PageEvent, PageState, PieceCommand};
use super::workers::Workers;
use crate::base::source::Source;
use crate::base::text::Named;
use crate::engine::Random;
use crate::export::{self, FigureFormat};
use crate::syntax::term::Notation;
use crate::ui::app::view_model::PanelId;
use crate::ui::app::{
    App, Colour, Command, Document, Effect, EntryId, Host, Input, Look, Piece, PieceId, Request,
    Snapshot,
};
use crate::ui::terminal::CellScreen;
use crate::work::lesson::Solved;
use crate::work::view::View;

/// Firefox follows no address of more than 1,048,576 characters.
const LONGEST_FRAGMENT: usize = 1_000_000;

/// In bytes.
const LARGE_MODEL: usize = 64 << 10;

pub struct Page {
    app: App,
    window: PageWindow,
    side: EditorSide,
    workers: Workers,
    tasks: Vec<BrowserTask>,
    /// The progress that the browser has been given to store.
    stored: Solved,
    lists_work: bool,
    awaits_keeping: bool,
}

impl Page {
    /// `tab` is a name that no other tab has.
    pub fn new(seed: u64, tab: String) -> Self {
        let mut app =
            App::new(Look { notation: Notation::Unicode, colour: Colour::On }, Random::new(seed));
        (app.settings.host, app.shelf.now.tab) = (Host::Browser, tab);
        Self {
            app,
            window: PageWindow::default(),
            side: EditorSide::default(),
            workers: Workers::default(),
            tasks: Vec::new(),
            stored: Solved::default(),
            lists_work: false,
            awaits_keeping: false,
        }
    }

    /// In milliseconds since 1970. The simulator has no clock of its own.
    pub fn set_time(&mut self, time: u64) {
        self.app.shelf.now.time = time;
    }

    /// A file that was chosen or dropped.
    pub fn open_file(&mut self, name: &str, bytes: &[u8]) {
        let read = Source::read(name.to_owned(), bytes).map_err(Into::into);
        self.app.is_given(PathBuf::from(name), read);
    }

    pub fn tick(&mut self, has_time: &dyn Fn() -> bool) {
        self.app.tick(has_time);
        self.awaits_keeping = true;
    }

    pub fn handle(&mut self, event: PageEvent) {
        match event {
            PageEvent::Key(name) => self.input(&key(&name)),
            PageEvent::Shortcut(name) => match key(&name).command() {
                Some(Command::Back) => self.handle(PageEvent::CloseEditor),
                Some(command) => self.command(command),
                None => {}
            },
            PageEvent::Command(command) => self.command(command),
            PageEvent::On(target, Command::Select) => {
                let shown = self.side.preview.as_mut().unwrap_or(&mut self.app);
                shown.update(&Input::On(target, Command::Select));
            }
            PageEvent::On(target, command) => {
                if self.accept_edits() {
                    self.input(&Input::On(target, command));
                }
            }
            PageEvent::Text(text) => {
                self.side.take_text(&mut self.app, text);
                self.awaits_keeping = true;
            }
            PageEvent::CloseEditor => {
                if editor_of(&self.app).is_some() {
                    self.input(&Input::Command(Command::Cancel));
                }
                self.side.stays = false;
            }
            PageEvent::Answer(text) => {
                self.input(&Input::Text(text));
                self.input(&Input::Command(Command::Accept));
            }
            PageEvent::Paste(text) => self.input(&Input::Paste(text)),
            PageEvent::Link(address) => self.request(Request::follow(&address)),
            PageEvent::Figure(view, file) => {
                let outcome = self.download_figure(view, file);
                self.app.serve(outcome.map(|()| Request::Nothing));
            }
            PageEvent::Window(window) => self.window = window,
            PageEvent::Return { entry, text } => {
                let copy = Piece::read(&text).map(|copy| self.app.shelf.latest_of(copy));
                self.resume(copy.map_err(Into::into), Some(entry));
            }
            PageEvent::ResumeLatest => {
                if let Some(latest) = self.app.shelf.pieces().into_iter().next() {
                    self.resume(Ok(latest), None);
                }
            }
            PageEvent::ListWork(is_listed) => {
                self.keep();
                self.lists_work = is_listed;
            }
            PageEvent::Piece(id, command) => self.piece(&id, command),
            PageEvent::NewModel => self.request(Request::NewModel.guarded()),
            PageEvent::Stored(id, text) => self.app.shelf.read(id, text),
            PageEvent::Progress(stored) => self.resume_course(stored),
            PageEvent::Migrate(fragments) => {
                self.app.shelf.migrate(&fragments);
                self.pass_on_changes();
                self.tasks.push(BrowserTask::Migrated);
            }
            PageEvent::Refused(is_refused) => self.app.shelf.is_refused = is_refused,
            PageEvent::Report { job, report } => self.workers.receive(job, report),
            PageEvent::Keep => self.keep(),
            PageEvent::Idle => self.take_job(),
        }
    }

    pub fn frame(&mut self) -> PageFrame {
        let pieces = self.lists_work.then(|| self.app.shelf.list());
        PageFrame { pieces, ..PageFrame::of(&mut self.app, &mut self.side, &self.window) }
    }

    /// What the events since the last call have left for the browser to do.
    pub fn state(&mut self) -> PageState {
        // Handing a long run over takes as long as saving it, so that waits until it stands still.
        if !self.app.has_long_run() {
            self.take_job();
        }
        self.workers.drop_unwanted(&mut self.tasks);
        if self.app.solved != self.stored {
            self.stored = self.app.solved.clone();
            self.tasks.push(BrowserTask::StoreProgress(self.stored.to_string()));
        }
        self.pass_on_changes();
        let is_large = |document: &Document| document.setup.source.text.len() > LARGE_MODEL;
        PageState {
            tasks: std::mem::take(&mut self.tasks),
            awaits_keeping: self.awaits_keeping,
            is_costly: self.app.has_long_run() || self.app.document().is_some_and(is_large),
            is_too_large: self.app.shelf.is_too_large,
            pulse: self.app.pulse().map(|pulse| pulse.as_millis()),
        }
    }

    fn take_job(&mut self) {
        let shown = self.side.preview.as_mut().unwrap_or(&mut self.app);
        self.workers.take_job(shown, &mut self.tasks);
    }

    fn pass_on_changes(&mut self) {
        self.tasks.extend(self.app.shelf.take_changes().into_iter().map(BrowserTask::Shelf));
    }

    fn keep(&mut self) {
        self.app.keep();
        self.awaits_keeping = false;
    }

    /// Takes the progress that this tab or another has stored.
    fn resume_course(&mut self, stored: String) {
        let read = Solved::read(&stored);
        self.stored = read.clone().unwrap_or_else(|_| self.app.solved.clone());
        let read =
            read.map_err(|fault| format!("Your progress could not be read: {}.", fault.message()));
        if read.is_err() {
            self.tasks.push(BrowserTask::SetProgressAside(stored));
        }
        self.app.resume_course(read);
    }

    fn resume(&mut self, piece: anyhow::Result<Piece>, entry: Option<EntryId>) {
        match piece.context("This work is still stored, but it cannot be opened") {
            Ok(piece) => self.request(Request::Resume(Box::new(piece), entry).guarded()),
            Err(error) => _ = self.app.serve(Err(error)),
        }
    }

    fn piece(&mut self, id: &PieceId, command: PieceCommand) {
        let Some(piece) = self.app.shelf.piece(id) else { return };
        match command {
            PieceCommand::Open => {
                self.lists_work = false;
                if !self.app.shelf.is_open(id) {
                    self.resume(piece, None);
                }
            }
            PieceCommand::Rename(name) => self.app.shelf.rename(id, &name),
            PieceCommand::Download => {
                let as_stored =
                    || Source::new("unreadable.json", self.app.shelf.text(id).unwrap_or_default());
                let Source { name, text, .. } =
                    piece.map_or_else(|_| as_stored(), |piece| piece.file());
                self.tasks.push(BrowserTask::Download { name, text });
            }
            PieceCommand::Delete => self.app.shelf.remove(id),
        }
    }

    fn download_figure(&mut self, view: View, file: FigureFile) -> anyhow::Result<()> {
        let room = self.window.room(PanelId::Figure(view));
        let shown = self.side.preview.as_mut().unwrap_or(&mut self.app);
        let (Some(figure), Some(document)) = (shown.figure(view, room), shown.document()) else {
            return Ok(());
        };
        let format = if file == FigureFile::Tikz { FigureFormat::Tikz } else { FigureFormat::Svg };
        let text = export::figure(&figure?, format)?;
        let name = |ending| format!("{}-{}.{ending}", document.stem(), view.name());
        self.tasks.push(match file {
            FigureFile::Svg => BrowserTask::Download { name: name("svg"), text },
            FigureFile::Tikz => BrowserTask::Download { name: name("tex"), text },
            FigureFile::Png => BrowserTask::DownloadPng { name: name("png"), svg: text },
        });
        Ok(())
    }

    /// A button beside the editor is about the result that is shown, so the text is accepted first.
    /// Says whether the editor is now out of the way.
    fn accept_edits(&mut self) -> bool {
        if let Some(editor) = editor_of(&self.app).filter(|_| self.app.dialog.is_none()) {
            let command = if editor.is_changed() { Command::Accept } else { Command::Cancel };
            self.input(&Input::Command(command));
            return self.app.overlay.is_none()
                || (command == Command::Cancel && editor_of(&self.app).is_none());
        }
        true
    }

    fn command(&mut self, command: Command) {
        use Command as C;
        let is_editing = editor_of(&self.app).is_some();
        match command {
            C::Draft if !is_editing => {
                self.request(Request::Command(C::Edit));
                self.input(&Input::Command(command));
            }
            C::Edit if is_editing => {}
            C::Accept | C::Cancel | C::Draft => self.input(&Input::Command(command)),
            // These lead away from the model, so a text with an error does not hold them up.
            C::Open | C::Lessons | C::OpenFile | C::Help if is_editing && !self.accept_edits() => {
                if editor_of(&self.app).is_some() {
                    self.input(&Input::Command(C::Cancel));
                }
                self.input(&Input::Command(command));
            }
            _ if self.accept_edits() => self.input(&Input::Command(command)),
            _ => {}
        }
    }

    fn input(&mut self, input: &Input) {
        let effect = self.app.update(input);
        self.perform(effect);
    }

    fn request(&mut self, request: Request) {
        let effect = self.app.interject(request);
        self.perform(effect);
    }

    fn perform(&mut self, effect: Option<Effect>) {
        self.awaits_keeping = true;
        match effect {
            Some(Effect::Choose | Effect::Read(_)) => self.tasks.push(BrowserTask::ChooseFile),
            Some(Effect::Share(fragment)) if fragment.len() > LONGEST_FRAGMENT => {
                let offer = Box::new(Request::Command(Command::Save));
                let question = "This is too large for a link. Download it as a file instead?";
                self.request(Request::Confirm(question.to_owned(), offer));
            }
            Some(Effect::Share(fragment)) => {
                self.tasks.push(BrowserTask::Share { fragment, about: self.app.shared() });
            }
            // The browser finds a free name for a download, so nothing is ever replaced.
            Some(Effect::Write(writing)) => {
                let (name, text) = (writing.path.display().to_string(), writing.text.clone());
                self.tasks.push(BrowserTask::Download { name, text });
                self.app.has_written(writing, Ok(()));
            }
            Some(Effect::Help) => {
                let shown = view_model(&mut self.app, &self.window);
                self.app.open_help(&shown);
            }
            Some(Effect::Export(what, path)) => {
                let shown = self.snapshot(what.view().unwrap_or(self.app.settings.view));
                let effect = self.app.export(what, path, shown);
                self.perform(effect);
            }
            Some(Effect::Quit | Effect::Suspend | Effect::Redraw) | None => {}
        }
    }

    /// A view that is text is exported as a terminal shows it.
    fn snapshot(&mut self, view: View) -> Snapshot {
        let room = self.window.room(PanelId::Figure(view));
        match self.app.figure(view, room) {
            Some(Ok(figure)) => Snapshot { figure, room },
            _ => Snapshot { room, ..CellScreen::snapshot_at(&mut self.app, 90, 26) },
        }
    }
}
