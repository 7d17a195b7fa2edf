//! `unravel verify`: the paper's theorems, on one model.
//!
//! It exits with 1 if a property is violated.

use anyhow::Result;

use super::input::{self, ModelArgs, ReversalArgs};
use super::output::{Console, Exit, FileType, OutputArgs};
use super::progress::watched;
use crate::export::Findings;
use crate::verify::verify;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel verify \"a.b | 'a.c\"
  unravel verify philosophers --depth 6
  unravel verify handshake --no-keys")]
pub struct VerifyCommand {
    #[command(flatten)]
    model: ModelArgs,
    /// Check the prefixes that stand under fewer than N prefixes
    /// [default: all of a finite net; of an infinite one, as many as is quick]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after so many markings
    #[arg(long, value_name = "N", default_value_t = 500_000)]
    max_states: usize,
    #[command(flatten)]
    reversal: ReversalArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: VerifyCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let run = input::open(&args.model.required(args.reversal)?, console)?;
    let report = watched("markings", |watch| verify(&run, args.depth, args.max_states, watch))
        .map_err(|bound| bound.traced([&run]))?;
    let findings = Findings { report: &report, signs: console.look.notation };
    if form == FileType::Json {
        args.output.write_json(&findings.json())?;
    } else {
        args.output.write(findings)?;
    }
    Ok(if report.violations.is_empty() { Exit::Done } else { Exit::No })
}
