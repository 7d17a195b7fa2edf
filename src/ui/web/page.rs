//! The simulator in a page: each event goes to the app, and each effect becomes a task.

use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::keyboard::KeyMeaning;
use super::messages::{BrowserTask, Button, KeptWork, PageEvent, PageFrame, PageState, Turn};
use super::rows::rows;
use super::workers::Workers;
use crate::base::source::Source;
use crate::engine::Random;
use crate::syntax::term::Notation;
use crate::ui::app::{
    App, Colour, Command, Effect, Host, Input, Keypress, Keystroke, Look, Request,
};
use crate::ui::terminal::CellScreen;
use crate::work::lesson::Solved;
use crate::work::setup::Setup;
use crate::work::store::Link;

pub struct Page {
    app: App,
    screen: CellScreen,
    workers: Workers,
    tasks: Vec<BrowserTask>,
    /// The progress that the browser has been given to store.
    stored: Solved,
}

impl Page {
    pub fn new(seed: u64) -> Self {
        let mut app =
            App::new(Look { notation: Notation::Unicode, colour: Colour::On }, Random::new(seed));
        app.settings.host = Host::Browser;
        Self {
            app,
            screen: CellScreen::default(),
            workers: Workers::default(),
            tasks: Vec::new(),
            stored: Solved::default(),
        }
    }

    /// Takes the progress that this tab or another has stored, and says whether it could be read.
    pub fn resume_course(&mut self, stored: &str) -> bool {
        let read = Solved::read(stored);
        self.stored = read.clone().unwrap_or_else(|_| self.app.solved.clone());
        let read =
            read.map_err(|fault| format!("Your progress could not be read: {}.", fault.message()));
        let is_read = read.is_ok();
        self.app.resume_course(read);
        is_read
    }

    /// Takes the work that was stored before the page was loaded, and says whether it opened.
    pub fn resume_work(&mut self, stored: &str) -> bool {
        let opened = Link::open(stored)
            .map_err(Into::into)
            .and_then(|link| self.app.follow(link, Setup::default()));
        let is_open = opened.is_ok();
        self.app.serve(match opened {
            Ok(_) if self.app.is_typing() => Ok(Request::Nothing),
            Ok(_) => Ok(Request::Tell(
                "This is your work, as you left it. Press o for the examples.".to_owned(),
            )),
            Err(error) => Err(error.context(
                "Your earlier work is still stored in this browser, but it cannot be opened",
            )),
        });
        is_open
    }

    /// A file that was chosen or dropped.
    pub fn open_file(&mut self, name: &str, bytes: &[u8]) -> PageState {
        self.app.is_given(
            PathBuf::from(name),
            Source::read(name.to_owned(), bytes).map_err(Into::into),
        );
        self.state(true)
    }

    pub fn tick(&mut self, has_time: &dyn Fn() -> bool) -> PageState {
        self.app.tick(has_time);
        self.state(true)
    }

    pub fn handle(&mut self, event: PageEvent) -> PageState {
        match event {
            PageEvent::Key(key) => match key.meaning(self.app.is_typing()) {
                None => return self.state(false),
                Some(KeyMeaning::Input(input)) => self.input(input),
                Some(clipping) => self.clip(&clipping),
            },
            PageEvent::Text(text) => text.chars().for_each(|c| {
                self.press(match c {
                    '\n' => Keystroke::Enter,
                    c => Keystroke::Char(c),
                })
            }),
            PageEvent::Paste(text) => self.input(Input::Paste(text)),
            PageEvent::Click(x, y) => self.input(self.screen.targets.click(Position::new(x, y))),
            PageEvent::Wheel(x, y, turn) => {
                self.input(self.screen.targets.wheel(Position::new(x, y), turn.into()))
            }
            PageEvent::Button(_) if self.app.is_typing() => {}
            PageEvent::Button(button) => self.request(button.into()),
            PageEvent::Link(address) => self.request(Request::follow(&address)),
            PageEvent::Copied => {
                self.request(Request::Tell(format!("{} is on the clipboard.", self.app.shared())))
            }
            PageEvent::Answer { job, report } => self.workers.receive(job, report),
            PageEvent::Recent(stored) => self.app.recent.read(&stored),
            PageEvent::Keep => self.keep(),
            PageEvent::Idle => self.workers.take_job(&mut self.app, &mut self.tasks),
        }
        self.state(true)
    }

    pub fn frame(&mut self, columns: u16, height: u16) -> PageFrame {
        let mut buffer = Buffer::empty(Rect::new(0, 0, columns, height));
        self.screen.draw(&mut self.app, &mut buffer);
        let lesson = self.app.lesson().map(|mode| mode.lesson.title.clone());
        let name = lesson.or_else(|| Some(self.app.document()?.setup.source.short_name()));
        let title = name.map(|name| name + " · ").unwrap_or_default() + "Unravel";
        PageFrame { title, rows: rows(&buffer) }
    }

    /// Writing a long run out is costly, so the recent list and the reload get it from one link.
    fn keep(&mut self) {
        let work = self.app.work();
        let kept = match &work {
            Ok(work) if *work == Link::default() => KeptWork::Nothing,
            Ok(work) => work.fragment().map_or(KeptWork::TooLarge, KeptWork::Fragment),
            Err(_) => KeptWork::TooLarge,
        };
        self.app.recent.update(work);
        // If the browser refuses both, its warning about the work is the one that stays.
        self.store_recent();
        self.tasks.push(BrowserTask::StoreWork(kept));
    }

    fn store_recent(&mut self) {
        if let Some(text) = self.app.recent.take_change() {
            self.tasks.push(BrowserTask::StoreRecent(text));
        }
    }

    fn clip(&mut self, meaning: &KeyMeaning) {
        if let Some(text) = self.app.selected_text() {
            self.tasks.push(BrowserTask::Copy(text));
            if *meaning == KeyMeaning::Cut {
                self.press(Keystroke::Delete);
            }
        }
    }

    fn press(&mut self, key: Keystroke) {
        self.input(Input::Key(Keypress { key, ..Keypress::default() }));
    }

    fn input(&mut self, input: Input) {
        let effect = self.screen.update(&mut self.app, &input);
        self.perform(effect);
    }

    fn request(&mut self, request: Request) {
        let effect = self.app.interject(request);
        self.perform(effect);
    }

    fn perform(&mut self, effect: Option<Effect>) {
        match effect {
            Some(Effect::Choose | Effect::Read(_)) => self.tasks.push(BrowserTask::ChooseFile),
            Some(Effect::Share(fragment)) => self.tasks.push(BrowserTask::Share(fragment)),
            // The browser finds a free name for a download, so nothing is ever replaced.
            Some(Effect::Write(writing)) => {
                let (name, text) = (writing.path.display().to_string(), writing.text.clone());
                self.tasks.push(BrowserTask::Download { name, text });
                self.app.has_written(writing, Ok(()));
            }
            Some(
                Effect::Quit | Effect::Suspend | Effect::Redraw | Effect::Help | Effect::Export(..),
            )
            | None => {}
        }
    }

    fn state(&mut self, is_taken: bool) -> PageState {
        // Handing a long run over takes as long as saving it, so that waits until it stands still.
        if !self.app.has_long_run() {
            self.workers.take_job(&mut self.app, &mut self.tasks);
        }
        self.workers.drop_unwanted(&mut self.tasks);
        if self.app.solved != self.stored {
            self.stored = self.app.solved.clone();
            self.tasks.push(BrowserTask::StoreProgress(self.stored.to_string()));
        }
        self.store_recent();
        PageState {
            tasks: std::mem::take(&mut self.tasks),
            is_taken,
            is_typing: self.app.is_typing(),
            has_model: self.app.document().is_some(),
            awaits_answers: self.app.awaited() > 0,
            pulse: self.app.pulse().map(|pulse| pulse.as_millis()),
        }
    }
}

impl From<Turn> for Command {
    fn from(turn: Turn) -> Self {
        match turn {
            Turn::Up => Self::Up,
            Turn::Down => Self::Down,
            Turn::Left => Self::Left,
            Turn::Right => Self::Right,
        }
    }
}

impl From<Button> for Request {
    fn from(button: Button) -> Self {
        Self::Command(match button {
            Button::Recent => return Self::ListRecent,
            Button::Examples => Command::Open,
            Button::Lessons => Command::Lessons,
            Button::Edit => Command::Edit,
            Button::Open => Command::OpenFile,
            Button::Save => Command::Save,
            Button::Export => Command::Export,
            Button::Link => Command::Share,
        })
    }
}
