//! Keys in, cells out.

mod backtracking;
mod branches;
mod channels;
mod files;
mod lessons;
mod levels;
mod links;
mod monkey;
mod picture;
mod questions;
mod replay;
mod sheets;
mod stepping;
mod tracing;
mod values;
mod view_model;
mod views;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::CellScreen;
use crate::engine::{Random, Run};
use crate::read::examples::Example;
use crate::syntax::term::Notation;
use crate::testing::setup;
use crate::ui::app::{App, Colour, Document, Look};
use crate::ui::cli::{disk, translate};
use crate::work::setup::Setup;

const LOOK: Look = Look { notation: Notation::Unicode, colour: Colour::On };

struct User {
    app: App,
    screen: CellScreen,
    size: (u16, u16),
    has_quit: bool,
}

impl User {
    fn new() -> Self {
        Self {
            app: App::new(LOOK, Random::new(1)),
            screen: CellScreen::default(),
            size: (80, 24),
            has_quit: false,
        }
    }

    /// An example's name, or a term.
    fn opens(model: &str) -> Self {
        Self::with(
            Example::named(model)
                .map_or_else(|| setup(model), |example| Setup::new(example.source())),
        )
    }

    fn with(setup: Setup) -> Self {
        let mut user = Self::new();
        user.app.open(Document::new(setup)).unwrap();
        user
    }

    fn sends(&mut self, event: Event) -> &mut Self {
        if let Some(effect) = translate(&event, &self.screen)
            .and_then(|input| self.screen.update(&mut self.app, &input))
        {
            self.has_quit |= disk::perform(effect, &mut self.app).is_break();
        }
        self.frame();
        self
    }

    /// Keys by name or as single characters; `^s` is Ctrl-S.
    fn presses(&mut self, keys: &str) -> &mut Self {
        use KeyCode::{BackTab, Char, Down, End, Enter, Esc, Home, Left, Right, Tab, Up};
        let named = [Enter, Esc, Tab, BackTab, Up, Down, Left, Right, Home, End];
        for key in keys.split_whitespace() {
            let code = named.into_iter().find(|code| format!("{code:?}") == key);
            let event = match (code, &Vec::from_iter(key.chars())[..]) {
                (Some(code), _) => code.into(),
                (_, &[c]) => Char(c).into(),
                (_, &['^', c]) => KeyEvent::new(Char(c), KeyModifiers::CONTROL),
                _ if key == "Space" => Char(' ').into(),
                _ => panic!("no key {key}"),
            };
            if key == "Enter" && self.app.lesson().is_some() {
                self.gets_answers();
            }
            self.sends(Event::Key(event));
        }
        self
    }

    fn pastes(&mut self, text: impl ToString) -> &mut Self {
        self.sends(Event::Paste(text.to_string()))
    }

    /// Clicks on the first place where `words` show.
    fn clicks(&mut self, words: &str) -> &mut Self {
        let text = self.text();
        let (row, before) = text
            .lines()
            .enumerate()
            .find_map(|(row, line)| Some((row, line.split_once(words)?.0)))
            .unwrap();
        let (column, row) = (before.chars().count() as u16, row as u16);
        self.sends(Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
    }

    /// One step of autoplay, or a slice of a search.
    fn ticks(&mut self) {
        let left = std::cell::Cell::new(100);
        self.app.tick(&|| left.replace(left.get() - 1) > 0);
    }

    /// Lets autoplay or a search run to its end.
    fn waits(&mut self) -> &mut Self {
        while self.app.pulse().is_some() {
            self.ticks();
        }
        self
    }

    /// Does the work on the questions, which the real screen leaves to a thread.
    fn gets_answers(&mut self) -> &mut Self {
        if let Some(job) = self.app.job() {
            job.run(|_, _| {});
        }
        self
    }

    fn frame(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.screen.draw(&mut self.app, &mut buffer);
        buffer
    }

    fn text(&mut self) -> String {
        let frame = self.frame();
        let rows = frame.content.chunks(usize::from(self.size.0).max(1));
        Vec::from_iter(rows.map(|row| {
            String::from_iter(row.iter().map(|cell| cell.symbol())).trim_end().to_owned()
        }))
        .join("\n")
    }

    #[track_caller]
    fn sees(&mut self, words: &str) -> &mut Self {
        let text = self.text();
        assert!(text.contains(words), "no `{words}` in:\n{text}");
        self
    }

    #[track_caller]
    fn sees_no(&mut self, words: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(words), "`{words}` in:\n{text}");
        self
    }

    fn run(&self) -> &Run {
        &self.app.simulation().unwrap().session.run
    }
}
