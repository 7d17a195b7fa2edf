//! `unravel [MODEL]`: the simulator.
//!
//! The model is opened before the terminal is taken over, so its errors stay in sight.

use std::io::IsTerminal;

use anyhow::{Result, ensure};

use super::input::{ReversalArgs, RunArgs};
use super::output::{Console, Exit};
use crate::tui::{App, Document, Prelude};
use crate::view::View;

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct SimulateCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The view to open in
    #[arg(long, value_enum)]
    view: Option<View>,
    /// Start at the beginning, with the steps as a recording to play back
    #[arg(long)]
    replay: bool,
}

pub fn main(
    SimulateCommand { run, view, replay }: SimulateCommand,
    console: Console,
) -> Result<Exit> {
    let mut app = prepare(run, console, |prelude| Prelude { is_recording: replay, ..prelude })?;
    app.settings.view = view.unwrap_or(app.settings.view);
    show(app, "`unravel run MODEL --do STEPS` prints the same four panes")
}

/// The screen that `run` asks for. `adjust` has a say in how its steps are taken.
pub fn prepare(
    run: RunArgs,
    console: Console,
    adjust: impl FnOnce(Prelude) -> Prelude,
) -> Result<App> {
    let RunArgs { model, steps, reversal } = run;
    let (path, needs_model) = (model.file(), reversal != ReversalArgs::default());
    let setup =
        if needs_model { Some(model.required(reversal)?) } else { model.setup(reversal)? };
    let mut app = App::new(console.look, steps.random());
    app.prelude = Some(adjust(Prelude::new(move |run| steps.take(run).map(drop))));
    setup.map_or(Ok(()), |setup| app.open(Document { path, ..Document::new(setup) }))?;
    Ok(app)
}

/// `otherwise` says what to do without a terminal.
pub fn show(app: App, otherwise: &str) -> Result<Exit> {
    ensure!(
        std::io::stdout().is_terminal(),
        "the simulator needs a terminal; without one, {otherwise}"
    );
    super::terminal::run(app)?;
    Ok(Exit::Done)
}
