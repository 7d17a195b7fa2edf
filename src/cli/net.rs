//! `unravel net`: the reversible net, at the marking that the steps lead to.

use anyhow::Result;

use super::Exit;
use super::input::{self, ModelArgs, ReversalArgs, StepArgs};
use super::output::{Console, OutputArgs};
use crate::engine::Run;
use crate::export::listing::{Listing, Reverses};
use crate::export::text::Text;
use crate::limit::Limit;
use crate::net::{Extent, Piece};

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel net \"a.b | 'a.c\" --do tau
  unravel net recursion --depth 3 --forward-only --format json")]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The form of the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Keep only the prefixes that stand under fewer than N prefixes
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Leave out the reversing transitions
    #[arg(long)]
    forward_only: bool,
    #[command(flatten)]
    steps: StepArgs,
    #[command(flatten)]
    reversal: ReversalArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: Args, console: Console) -> Result<Exit> {
    let mut run = input::open(&args.model.required(args.reversal)?, console)?;
    args.steps.take(&mut run)?.iter().for_each(|note| console.note(note));
    let piece = piece(&mut run, args.depth, console)?;
    let reverses = if args.forward_only { Reverses::Omitted } else { Reverses::Included };
    let listing = Listing::of(&run, &piece, reverses)?;
    match args.format {
        Format::Text => args.output.write(Text(&listing, console.look.notation))?,
        Format::Json => args.output.write_json(&listing)?,
    }
    Ok(Exit::Done)
}

fn piece(run: &mut Run, depth: Option<usize>, console: Console) -> Result<Piece, Limit> {
    const AHEAD: usize = 3;
    if let Some(depth) = depth {
        let piece = run.game_mut().piece(Extent::Depth(depth))?;
        if run.marking().any(|place| piece.places.find(&place).is_none()) {
            console.note(format!("some tokens lie deeper than --depth {depth}, and are not shown"));
        }
        return Ok(piece);
    }
    if run.game().is_finite() {
        return run.game_mut().piece(Extent::Whole);
    }
    let mut ahead = AHEAD;
    let piece = loop {
        match run.game_mut().piece(Extent::Ahead(ahead)) {
            Err(_) if ahead > 1 => ahead -= 1,
            piece => break piece?,
        }
    };
    let cut = match run.done().len() {
        0 => format!("at depth {ahead}"),
        _ => format!("at depth {ahead} past what is done"),
    };
    console.note(format!("the net is infinite, so it is cut {cut}; --depth N chooses where"));
    Ok(piece)
}
