//! `unravel events`: the bundle event structure, with the prevention relation for undoing.
//!
//! Where the net had to be cut, a note says so. It exits with 3 if some events may be missing.

use anyhow::{Context, Result, ensure};

use super::input::{self, ModelArgs, ReversalArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::watched;
use crate::analysis::events::EventStructure;
use crate::analysis::space::traced;
use crate::base::search::Bound;
use crate::export::draw::Shown;
use crate::export::{self, EventsFormat};
use crate::net::KeyPlaces;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel events \"a.b | 'a.c\"
  unravel events or-causality -o events.svg
  unravel events turnstile --depth 5 --format json")]
pub struct EventsCommand {
    #[command(flatten)]
    model: ModelArgs,
    /// The form of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<EventsFormat>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Keep only the events that stand under fewer than N prefixes, or in a net after fewer than N
    /// causes in a row [default: all of a finite net; otherwise 3]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Leave out the prevention relation
    #[arg(long)]
    forward_only: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: EventsCommand, console: Console) -> Result<Exit> {
    let format =
        args.output.flagged(args.format.or(args.json.then_some(EventsFormat::Json)), console)?;
    let run = input::load(&args.model.required(ReversalArgs::default())?, console)?.opened.run;
    ensure!(
        run.net().key_places() == KeyPlaces::Kept,
        "this run was saved without keys, and then no event structure says what can be undone"
    );
    if !run.log().is_empty() {
        console
            .note("these are the events of the whole model, so the steps of this run do not count");
    }
    let structure = match watched("events", |watch| EventStructure::of(&run, args.depth, watch)) {
        Err(Bound::Halt(halt)) => return Err(traced([&run], halt).into()),
        found => found.context("the net cannot be unfolded so far; try a smaller --depth")?,
    };
    if args.depth.is_none()
        && let Some(depth) = structure.depth
    {
        console.note(format!(
            "the net goes on, so it is cut at depth {depth}; --depth N chooses where"
        ));
    }
    if args.forward_only && structure.relations.bundles.is_empty() {
        console.note("no event here prevents an undo, so --forward-only leaves nothing out");
    }
    let prevention = if args.forward_only { Shown::No } else { Shown::Yes };
    let written = export::events(&structure, format, prevention, console.look.notation)?;
    args.output.write_figure(&written, format == EventsFormat::Tikz, console)?;
    let Some(bound) = structure.cut else { return Ok(Exit::Done) };
    console.note(format!("the search for events is incomplete, so there may be more: {bound}"));
    Ok(Exit::Undecided)
}
