//! `unravel channels`: which component knows which channel, where the run stands.

use anyhow::Result;

use super::input::RunArgs;
use super::output::{Console, Exit, OutputArgs};
use crate::export::{self, DiagramFormat, ExportError};
use crate::net::Reversal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel channels printer
  unravel channels phones --do \"tau@2; tau@1\" -o phones.svg")]
pub struct ChannelsCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The format of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<DiagramFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: ChannelsCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format, console)?;
    let (setup, run) = args.run.start(console)?;
    if setup.reversal != Reversal::default() {
        console.note("who knows a channel does not depend on what can be undone, or by whom");
    }
    let marking = run.term().ok_or(ExportError::NoChannels)?;
    let written = export::channels(marking, format)?;
    if written.is_empty() {
        console.note("no component knows a channel");
    }
    args.output.write_figure(&written, format == DiagramFormat::Tikz, console)?;
    Ok(Exit::Done)
}
