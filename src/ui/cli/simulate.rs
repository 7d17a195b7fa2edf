//! `unravel [MODEL]`: the simulator.
//!
//! The model is opened before the terminal is taken over, so its errors stay in sight.

use std::io::IsTerminal;
use std::sync::mpsc;

use anyhow::{Result, ensure};

use super::input::{LevelArgs, NO_MODEL, ReversalArgs, RunArgs, check_level};
use super::output::{Console, Exit};
use crate::base::text::Named;
use crate::engine::Run;
use crate::ui::app::{App, Document, Prelude, Request};
use crate::work::view::View;

#[derive(clap::Args)]
pub struct SimulateCommand {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    level: LevelArgs,
    /// The view to open in
    #[arg(long, value_enum)]
    view: Option<View>,
    /// Open at the start of the run, and replay its steps one at a time
    #[arg(long)]
    replay: bool,
}

pub fn main(
    SimulateCommand { run, level, view, replay }: SimulateCommand,
    console: Console,
) -> Result<Exit> {
    let has_start = replay || run.steps.has_steps();
    let mut app =
        prepare(run, level, console, |prelude| Prelude { is_recording: replay, ..prelude })?;
    if app.lesson().is_some() || app.sheet.is_some() {
        app.prelude = None;
        if has_start {
            console
                .note("a lesson or a sheet has its own start, so steps and --replay do not apply");
        }
    }
    if let Some(view) = usable_view(view, &app, console)? {
        app.settings.view = view;
    }
    show(app, "`unravel run MODEL --do STEPS` prints the same panes")
}

/// The screen that `run` asks for. `adjust` has a say in how its steps are taken.
pub fn prepare(
    run: RunArgs,
    asked: LevelArgs,
    console: Console,
    adjust: impl FnOnce(Prelude) -> Prelude,
) -> Result<App> {
    let RunArgs { model, steps, reversal } = run;
    asked.check(&reversal)?;
    let path = model.file();
    let has_reversal = reversal != ReversalArgs::default();
    let has_options = has_reversal || model.has_options();
    let setup = model.setup(reversal)?;
    ensure!(setup.is_some() || !has_reversal, NO_MODEL);
    let mut app = App::new(console.look, steps.random());
    app.set_level(asked.level.unwrap_or_default());
    // The steps may wait until the screen is up, and then nothing may be printed.
    let (sender, notes) = mpsc::channel();
    let take = move |run: &mut Run| {
        run.level = run.level_for(asked.level.unwrap_or(run.level));
        let _ = sender.send(steps.perform(run)?);
        Ok(())
    };
    app.prelude = Some(adjust(Prelude::new(take)));
    match setup {
        Some(setup) => app.open(Document { path, ..Document::new(setup) })?,
        None if has_options => {
            console.note("no model is named, so -p, --syntax and --set do not apply")
        }
        None => {}
    }
    // The flag wins over the level of a link, a lesson or a saved run.
    if let Some(level) = asked.level.filter(|&level| level != app.settings.level) {
        app.set_level(level);
        console.note_all(app.why_another_level());
    }
    console.note_all(notes.try_iter().flatten());
    if has_options && (app.lesson().is_some() || app.sheet.is_some()) {
        console.note(
            "-p, --syntax, --set, --irreversible, --backtrack and --no-keys do not apply, because a lesson or a sheet has its own options",
        );
    }
    Ok(app)
}

/// The view that was asked for, unless the screen has none.
pub fn usable_view(view: Option<View>, app: &App, console: Console) -> Result<Option<View>> {
    if view.is_some() && app.lesson().is_some_and(|mode| mode.lesson.game.is_some()) {
        console.note("--view does not apply, because this lesson is a game");
        return Ok(None);
    }
    if let Some(view) = view {
        check_level(format_args!("--view {}", view.name()), view.level(), app.level())?;
    }
    Ok(view)
}

/// `otherwise` says what to do without a terminal.
pub fn show(mut app: App, otherwise: &str) -> Result<Exit> {
    ensure!(
        std::io::stdout().is_terminal(),
        "the simulator needs a terminal; without one, {otherwise}"
    );
    let notes = Console::notes_so_far();
    if !notes.is_empty() {
        let notes = format!("Note: {}.", notes.join("; "));
        match &mut app.notice {
            Some((_, notice)) => *notice = format!("{notes} {notice}"),
            None => drop(app.serve(Ok(Request::Tell(notes)))),
        }
    }
    super::terminal::run(app)?;
    Ok(Exit::Done)
}
