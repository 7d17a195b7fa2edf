//! A window on the internals for this crate's own benchmarks. It is no part of the public API.
//!
//! It drives the same engine and screen as the binary.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::base::source::Source;
use crate::engine::{Operation, Random, Run};
use crate::export::draw::{Detail, Element, Shape, Shown, Sketch};
use crate::net::{Extent, Move};
use crate::syntax::term::Notation;
use crate::ui::app::{App, Colour, Document, Input, Look, Prelude};
use crate::ui::terminal::CellScreen;
use crate::work::setup::Setup;

fn setup(model: &str) -> Setup {
    Setup::new(Source::new("benchmark", model))
}

/// A run that takes seeded random steps.
pub struct Walker {
    run: Run,
    random: Random,
}

impl Walker {
    /// Reads a model, and finds what is enabled.
    pub fn open(model: &str) -> anyhow::Result<Self> {
        Ok(Self { run: setup(model).open()?.run, random: Random::new(1) })
    }

    /// Takes so many steps forward.
    pub fn step(&mut self, steps: usize) -> Option<()> {
        walk(&mut self.run, &mut self.random, steps)
    }

    /// Undoes so many of the latest actions.
    pub fn undo(&mut self, steps: usize) -> Option<()> {
        for _ in 0..steps {
            let latest = self.run.latest()?;
            self.run.perform(Operation::Fire(Move::reverse(latest))).ok()?;
        }
        Some(())
    }

    /// Lays out and routes the whole net, as the Net view does. Returns its number of nodes.
    pub fn lay_out(&mut self) -> anyhow::Result<usize> {
        let subnet = self.run.game_mut().subnet(Extent::Whole)?;
        let detail = Detail { reverses: Shown::No, ..Detail::ALL };
        let sketch = Sketch::of(&self.run, &subnet, detail, |element| match element {
            Element::Place(_) => Shape::place(1, 8),
            Element::Transition(_) => Shape::transition(6),
        });
        Ok(sketch.graph.plan(usize::MAX)?.nodes.len())
    }
}

fn walk(run: &mut Run, random: &mut Random, steps: usize) -> Option<()> {
    for _ in 0..steps {
        let step = random.choose(run, 0.0)?;
        run.perform(Operation::Fire(step)).ok()?;
    }
    Some(())
}

/// The simulator, with its frames encoded for a terminal and then thrown away.
pub struct Screen {
    app: App,
    cells: CellScreen,
    terminal: Terminal<CrosstermBackend<std::io::Sink>>,
}

impl Screen {
    /// Opens a model after so many random steps.
    pub fn open(model: &str, steps: usize, (columns, rows): (u16, u16)) -> anyhow::Result<Self> {
        let prelude = move |run: &mut Run| {
            walk(run, &mut Random::new(1), steps).ok_or_else(|| anyhow::anyhow!("it stopped early"))
        };
        let mut app =
            App::new(Look { notation: Notation::Unicode, colour: Colour::On }, Random::new(1));
        app.prelude = Some(Prelude::new(prelude));
        app.open(Document::new(setup(model)))?;
        let options = TerminalOptions { viewport: Viewport::Fixed(Rect::new(0, 0, columns, rows)) };
        let terminal = Terminal::with_options(CrosstermBackend::new(std::io::sink()), options)?;
        Ok(Self { app, cells: CellScreen::default(), terminal })
    }

    /// From a keypress to the finished frame.
    pub fn press(&mut self, key: KeyCode) -> std::io::Result<()> {
        let Self { app, cells, terminal } = self;
        cells.update(app, &Input::Key(KeyEvent::from(key).into()));
        super::terminal::start_job(app, std::time::Duration::ZERO)?;
        terminal.draw(|frame| cells.draw(app, frame.buffer_mut())).map(drop)
    }
}
