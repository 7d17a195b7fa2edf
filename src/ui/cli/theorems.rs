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
  unravel theorems \"a.b | 'a.c\"
  unravel theorems philosophers --depth 6
  unravel theorems handshake --no-keys")]
pub struct TheoremsCommand {
    #[command(flatten)]
    model: ModelArgs,
    /// Check the prefixes that stand under fewer than N prefixes
    /// [default: all of a finite net; of an infinite one, as many as is quick]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after so many markings; more than the default also allows more memory [default: 500000]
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
        console.note("without keys, the tokens of this net have no causes, so --depth changes nothing; --max-states N bounds the check");
    }
    let is_quick = args.depth.is_none() && !is_checked_whole(run.game());
    if is_quick && args.max_states.is_some_and(|most| most > QUICK_MARKINGS) {
        console.note(format!(
            "this net goes on, so without --depth at most {} markings are checked, whatever --max-states allows",
            Grouped(QUICK_MARKINGS)
        ));
    }
    if !run.log().is_empty() {
        console.note(
            "the check starts from the initial marking, so the steps of this run do not count",
        );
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
