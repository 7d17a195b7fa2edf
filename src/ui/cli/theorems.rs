//! `unravel theorems`: the paper's theorems, on one model.
//!
//! It exits with 1 if a property is violated.

use anyhow::Result;

use super::input::{self, ModelArgs, ReversalArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::watched;
use crate::analysis::verify::{MOST_MARKINGS, QUICK_MARKINGS, is_checked_whole, verify};
use crate::base::text::Grouped;
use crate::export::{FileType, Findings};

pub const ABOUT: &str = "\
Test the theorems of reversible CCS on a model

For example, it tests that every step can be undone, and that the process and its Petri net have \
the same steps. The theorems are those of the paper \"A truly concurrent semantics for reversible \
CCS\".

This does not tell you whether your model is correct. To ask that, use `unravel check` with a \
formula, such as \"always not deadlock\".

`unravel verify` is the old name of this command, and does the same.";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel theorems \"a.b | 'a.c\"            test the whole net of a term
  unravel theorems philosophers --depth 6  test the first part of an infinite net
  unravel theorems handshake --no-keys     see what fails without key places

Signs:
  a tick, or ok     the property holds on the whole net
  ~                 it holds up to the depth that was checked
  ?                 the check reached a limit before it was finished
  a cross, or FAIL  it is violated; the exit code is then 1")]
pub struct TheoremsCommand {
    #[command(flatten)]
    model: ModelArgs,
    /// Check only the first N prefixes of each sequence: in a.b.c, depth 2 covers a and b
    /// [default: the whole net; if it is infinite, a depth that is quick to check]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after N markings; a number above the default also allows more time and memory [default: 500000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    #[command(flatten)]
    reversal: ReversalArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: TheoremsCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let run = input::open(&args.model.required(args.reversal)?, console)?;
    if args.depth.is_some() && run.game().is_without_history() {
        console.note("--depth changes nothing here, because with --no-keys this net records no history. To limit the check, use --max-states N");
    }
    let is_quick = args.depth.is_none() && !is_checked_whole(run.game());
    if is_quick && args.max_states.is_some_and(|most| most > QUICK_MARKINGS) {
        console.note(format!(
            "this net is infinite, so it gets only a quick check of at most {} markings. For a longer check, choose a depth with --depth N",
            Grouped(QUICK_MARKINGS)
        ));
    }
    if !run.log().is_empty() {
        console
            .note("the steps of this run are ignored: the check starts from the initial marking");
    }
    let most = args.max_states.unwrap_or(MOST_MARKINGS);
    let report = watched("markings", |watch| verify(&run, args.depth, most, watch))
        .map_err(|bound| bound.traced([&run]))?;
    let findings = Findings { report: &report, signs: console.look.notation };
    if form == FileType::Json {
        args.output.write_json(&findings.json())?;
    } else {
        args.output.write(findings)?;
    }
    Ok(if report.violations.is_empty() { Exit::Done } else { Exit::No })
}
