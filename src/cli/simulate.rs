//! `unravel [MODEL]`: the simulator.

use std::io::IsTerminal;

use anyhow::{Result, ensure};

use super::Exit;
use super::input::{ModelArgs, ReversalArgs, StepArgs};
use super::output::Console;
use crate::tui::{self, App};

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    steps: StepArgs,
    #[command(flatten)]
    reversal: ReversalArgs,
}

pub fn main(Args { model, steps, reversal }: Args, console: Console) -> Result<Exit> {
    let needs_model = reversal != ReversalArgs::default();
    let setup =
        if needs_model { Some(model.required(reversal)?) } else { model.setup(reversal)? };
    let mut app =
        App::new(console.look, steps.dice(), Some(Box::new(move |run| steps.take(run).map(drop))));
    setup.map_or(Ok(()), |setup| app.open(setup))?;
    show(app)
}

pub fn show(app: App) -> Result<Exit> {
    ensure!(
        std::io::stdout().is_terminal(),
        "the simulator needs a terminal; without one, `unravel run MODEL --do STEPS` prints the same four panes"
    );
    tui::run(app)?;
    Ok(Exit::Done)
}
