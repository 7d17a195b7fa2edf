//! `unravel causes`: the actions that are done, as a partial order.
//!
//! Two interleavings of one computation give the same figure.

use anyhow::Result;

use super::input::RunArgs;
use super::output::{Console, Exit, OutputArgs};
use crate::export::{self, CausesFormat};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel causes fork --do \"tau; b; d; c\"
  unravel causes philosophers --random 12 --seed 2 --format svg")]
pub struct CausesCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The form of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<CausesFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: CausesCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format, console)?;
    let (_, run) = args.run.start(console)?;

    if run.done().len() == 0 {
        console.note("nothing is done yet; take steps with --do or --random");
    }
    let written = export::causes(&run, format)?;
    args.output.write_figure(&written, format == CausesFormat::Tikz, console)?;
    Ok(Exit::Done)
}
