//! `unravel net`: the reversible net, at the marking that the steps lead to.
//!
//! Where the net had to be cut, a note says so.

use anyhow::{Result, bail};

use super::input::{NO_COMPONENTS, RunArgs};
use super::output::{Console, Exit, OutputArgs};
use crate::analysis::events::{at_usual_depth, unfolding};
use crate::analysis::space::traced;
use crate::base::halt::Halt;
use crate::engine::{Naming, Run};
use crate::export::draw::{Detail, Shown};
use crate::export::{self, NetFormat};
use crate::net::{Extent, Subnet};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel net \"a.b | 'a.c\" --do tau --format svg
  unravel net recursion --depth 3 --forward-only --format json
  unravel net hyman --random 30 --near --short -o slide.svg")]
pub struct NetCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The format of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<NetFormat>,
    /// Show only the first N actions of each component. In a.b.c, --depth 2 shows a and b
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Show only the part around the tokens, as the Net view does
    #[arg(long, conflicts_with = "depth")]
    near: bool,
    /// For a net from a file: print its unfolding, where each firing is a transition of its own. An
    /// infinite unfolding is cut at --depth [default: 3]
    #[arg(long, conflicts_with = "near")]
    unfold: bool,
    /// Name places after their components, as the screen does. The places of one choice are drawn
    /// together
    #[arg(long)]
    short: bool,

    /// Leave out the reversing transitions, which undo steps
    #[arg(long)]
    forward_only: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: NetCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format, console)?;
    let (_, mut run) = args.run.start(console)?;
    let mut depth = args.depth;
    if args.unfold {
        match unfolded(&run, depth, console)? {
            Some(prefix) => (run, depth) = (prefix, None),
            None => console
                .note("--unfold does not apply: no transition of this net can fire twice, so it needs no unfolding"),
        }
    }
    if format == NetFormat::Pnml && run.game().can_repeat() && run.done().len() > 0 {
        console
            .note("PNML stores where the tokens are, but not the steps that led there. To keep the steps, use `unravel run --save`");
    }
    let subnet = if args.near {
        run.neighbourhood(None, &run.enabled())?
    } else {
        subnet(&mut run, depth, console).map_err(|halt| traced([&run], halt))?
    };
    if args.forward_only && run.game().can_repeat() {
        console.note(
            "--forward-only does not apply without --unfold: only the unfolding of this net has reversing transitions",
        );
    }
    let reverses = if args.forward_only { Shown::No } else { Shown::Yes };
    let naming = if args.short { Naming::Components } else { Naming::Exact };
    if args.short && matches!(format, NetFormat::Json | NetFormat::Pnml) {
        console.note("--short changes nothing here: JSON and PNML always use exact names");
    } else if args.short && !run.game().has_components() {
        console.note(NO_COMPONENTS);
    }
    let detail = Detail { reverses, naming, ..Detail::ALL };
    if format == NetFormat::Pnml && leaves_out_tokens(&subnet, &run) {
        bail!(
            "this part of the net leaves out some tokens, so it cannot be written as PNML. Use a larger --depth, or leave out --near"
        );
    }
    let figure = export::net(&run, &subnet, format, detail, console.look.notation)?;
    args.output.write_figure(&figure, format == NetFormat::Tikz, console)?;
    Ok(Exit::Done)
}

/// A run at the start of the net's unfolding, cut at `depth`. `None` if the net is run as it is.
fn unfolded(run: &Run, depth: Option<usize>, console: Console) -> Result<Option<Run>> {
    let Some(occurrences) = run.game().occurrences() else { return Ok(None) };
    let cut_at = |depth| unfolding(occurrences, depth).map(|found| (found, depth));
    let ((prefix, is_cut), reached) = match depth {
        Some(depth) => cut_at(depth)?,
        None if run.game().is_finite() => cut_at(usize::MAX)?,
        None => at_usual_depth(cut_at)?,
    };
    if is_cut && depth.is_none() {
        console.note(format!(
            "the unfolding is cut at depth {reached}. To see more, use a larger --depth"
        ));
    }
    if !run.log().is_empty() {
        console.note("the unfolding is printed with its initial marking, so the steps that you gave are not shown");
    }
    Ok(Some(prefix))
}

fn leaves_out_tokens(subnet: &Subnet, run: &Run) -> bool {
    run.marking().any(|place| subnet.places.find(&place).is_none())
}

/// The net to `depth`, or else the usual part of it, with a note on what is left out.
fn subnet(run: &mut Run, depth: Option<usize>, console: Console) -> Result<Subnet, Halt> {
    if let Some(depth) = depth {
        let subnet = run.game_mut().subnet(Extent::Depth(depth))?;
        if leaves_out_tokens(&subnet, run) {
            console.note(format!("some tokens are deeper than --depth {depth}, so they are not shown; raise --depth to see them"));
        } else if subnet.is_cut && run.game().drawn().is_some() {
            console.note(format!(
                "some transitions are deeper than --depth {depth}, so they are not shown; raise --depth to see them"
            ));
        }
        return Ok(subnet);
    }
    let (subnet, ahead) = export::usual_subnet(run)?;
    if let Some(ahead) = ahead {
        let is_infinite = if run.game().has_values() { "may be infinite" } else { "is infinite" };
        let from = if run.done().len() == 0 { "" } else { " after the steps that are done" };
        console.note(format!(
            "the net {is_infinite}, so it is cut at depth {ahead}{from}. Use --depth N to choose another depth"
        ));
    }
    Ok(subnet)
}
