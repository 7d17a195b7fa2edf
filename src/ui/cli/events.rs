//! `unravel events`: the bundle event structure, with the prevention relation for undoing.
//!
//! Where the net had to be cut, a note says so. It exits with 3 if some events may be missing.

use anyhow::{Context, Result, ensure};

use super::input::{self, CommitArgs, ModelArgs};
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
    #[command(flatten)]
    commits: CommitArgs,
    /// The format of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<EventsFormat>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Show only the first N actions of each component. For a net from a file, show chains of at
    /// most N events [default: everything if the model is finite, or else 3]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Do not show which events prevent the undo of others
    #[arg(long)]
    forward_only: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: EventsCommand, console: Console) -> Result<Exit> {
    let format =
        args.output.flagged(args.format.or(args.json.then_some(EventsFormat::Json)), console)?;
    let run = input::load(&args.model.required(args.commits.into())?, console)?.opened.run;
    ensure!(
        run.net().key_places() == KeyPlaces::Kept,
        "this run was saved with --no-keys, so it has no event structure; give the model itself instead"
    );
    if !run.log().is_empty() {
        console.note("the steps of this run are ignored: these are the events of the whole model");
    }
    let structure = match watched("events", |watch| EventStructure::of(&run, args.depth, watch)) {
        Err(Bound::Halt(halt)) => return Err(traced([&run], halt).into()),
        found => {
            found.context("the model has too many events at this depth; try a smaller --depth")?
        }
    };
    if args.depth.is_none()
        && let Some(depth) = structure.depth
    {
        console.note(format!(
            "the list of events is cut at depth {depth}. To see more, use a larger --depth"
        ));
    }
    if args.forward_only && structure.relations.bundles.is_empty() {
        console.note("--forward-only leaves nothing out, because no event here prevents an undo");
    }
    let prevention = if args.forward_only { Shown::No } else { Shown::Yes };
    let written = export::events(&structure, format, prevention, console.look.notation)?;
    args.output.write_figure(&written, format == EventsFormat::Tikz, console)?;
    let Some(bound) = structure.cut else { return Ok(Exit::Done) };
    console.note(format!("the search for events is incomplete, so some may be missing: {bound}"));
    Ok(Exit::Undecided)
}
