//! `unravel causes`: the actions that are done, as a partial order.
//!
//! Two interleavings of one computation give the same figure.

use anyhow::Result;

use super::input::{NO_COMPONENTS, RunArgs};
use super::output::{Console, Exit, OutputArgs};
use crate::base::text::listed;
use crate::engine::Naming;
use crate::export::{self, DiagramFormat};
use crate::syntax::term::Notation;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel causes fork --do \"tau; b; d; c\"
  unravel causes philosophers --random 12 --seed 1 --short -o causes.svg")]
pub struct CausesCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The format of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<DiagramFormat>,
    /// Name the components that take part in each action, as the screen does
    #[arg(long)]
    short: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: CausesCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format, console)?;
    let (_, run) = args.run.start(console)?;

    if run.done().len() == 0 {
        console.note(
            "nothing is done yet, so there are no causes to show; take steps with --do or --random",
        );
    }
    if args.short && !run.game().has_components() {
        console.note(NO_COMPONENTS);
    }
    let words = run.words(Notation::Ascii);
    let finals = run.actions().filter(|&done| run.pinned_by(done).is_some());
    let finals = listed(finals.map(|done| words.action(done)), 8);
    if !finals.is_empty() {
        console.note(format!("{finals} can never be undone"));
    }
    let naming = if args.short { Naming::Components } else { Naming::Exact };
    let written = export::causes(&run, format, naming)?;
    args.output.write_figure(&written, format == DiagramFormat::Tikz, console)?;
    Ok(Exit::Done)
}
