//! `unravel run`: steps without a screen.

use anyhow::Result;

use super::Exit;
use super::input::{self, ModelArgs, ReversalArgs, StepArgs};
use super::output::{Console, OutputArgs};
use crate::export::state::{Panes, State, Summary};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel run \"a.b | 'a.c\" --do \"tau; b; undo b\"
  unravel run philosophers --random 1000 --seed 7 --backward 0.3 --summary --json")]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    steps: StepArgs,
    #[command(flatten)]
    reversal: ReversalArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print only counts, for long runs: names grow with the history
    #[arg(long)]
    summary: bool,
    /// Print the whole run, as a sequence of RCCS terms in LaTeX
    #[arg(long, conflicts_with_all = ["json", "summary"])]
    latex: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: Args, console: Console) -> Result<Exit> {
    let mut run = input::open(&args.model.required(args.reversal)?, console)?;
    args.steps.take(&mut run)?.iter().for_each(|note| console.note(note));
    match (args.summary, args.json) {
        _ if args.latex => args.output.write(crate::export::latex(&run)?)?,
        (true, true) => args.output.write_json(&Summary::of(&run))?,
        (true, false) => args.output.write(Summary::of(&run))?,
        (false, true) => args.output.write_json(&State::of(&run)?)?,
        (false, false) => args.output.write(Panes::of(&run, console.look.notation)?)?,
    }
    Ok(Exit::Done)
}
