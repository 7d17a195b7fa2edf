//! `unravel run`: steps without a screen.
//!
//! It prints only once all steps have been taken, so a refused step prints no state.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::file;
use super::input::{LevelArgs, NO_COMPONENTS, RunArgs, check_level};
use super::output::{Console, Exit, OutputArgs};
use crate::base::limit::spelled;
use crate::base::text::Named;
use crate::engine::{Level, Naming};
use crate::export::{FileType, Panes, ProofFormat, StateJson, Summary, derivations, latex};
use crate::rccs::ProofSystem;
use crate::work::store::{self, Existing, WriteError};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel run \"a.b | 'a.c\" --do \"tau; b; undo b\"
  unravel run \"(a.P + b) | 'a.Q\" --do \"tau; undo\" --rules ccsk
  unravel run vending --level ccs --do \"tau(coin)\"
  unravel run philosophers --random 1000 --seed 7 --backward 0.3 --summary --json")]
pub struct RunCommand {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    level: LevelArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print only the number of steps; useful for long runs, whose names get very long
    #[arg(long)]
    summary: bool,
    /// Print a line for each component when exact names are long [default on a terminal]
    #[arg(long, overrides_with = "full")]
    short: bool,

    /// Print exact names, however long
    #[arg(long, overrides_with = "short")]
    full: bool,

    /// Print the whole run, as a sequence of terms in LaTeX
    #[arg(long, conflicts_with_all = ["json", "summary"])]
    latex: bool,
    /// Print the derivation of each step in this calculus; with --latex, as proof trees
    #[arg(long, value_enum, value_name = "CALCULUS", conflicts_with_all = ["json", "summary"])]
    rules: Option<ProofSystem>,

    /// Also save the run, so that `unravel FILE` reopens it
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Let --save replace a file
    #[arg(long, requires = "save")]
    force: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: RunCommand, console: Console) -> Result<Exit> {
    let form = args.form(console)?;
    if let Some(path) = &args.save {
        check_name_of_run(path)?;
    }
    let (setup, run) = args.run.start_at(args.level, console)?;
    if let Some(system) = args.rules {
        check_level(format_args!("--rules {}", system.name()), system.level(), run.level)?;
    }
    if args.summary && args.level.level.is_some() && args.save.is_none() {
        console.note("a summary is the same at every level, so --level does not change it");
    } else if form == FileType::Json && !args.summary && run.level != Level::Net {
        console.note("the JSON is the same at every level, so that scripts can rely on it");
    }
    if let Some(path) = &args.save {
        let existing = if args.force { Existing::Replace } else { Existing::Keep };
        match file::write(path, store::save(&setup, &run, run.log())?, existing) {
            Err(exists @ WriteError::Exists(_)) => bail!("{exists}; --force replaces it"),
            written => written?,
        }
    }
    let is_short =
        args.short || (!args.full && form == FileType::Text && args.output.is_terminal());
    let short = if is_short { Panes::by_components(&run, console.look.notation) } else { None };
    if args.summary && (args.short || args.full) {
        console.note("a summary has no names, so --short and --full do not apply");
    } else if args.short && !run.game().has_components() {
        console.note(NO_COMPONENTS);
    }
    if let Some(system) = args.rules {
        if run.log().is_empty() {
            console.note("there is no derivation to show, because no step was taken. Take steps with --do or --random");
        }
        let naming = if short.is_some() { Naming::Components } else { Naming::Exact };
        let format = if form == FileType::Tex { ProofFormat::Latex } else { ProofFormat::Text };
        let proofs = derivations(&run, system, naming, format)?;
        args.output.write_figure(&proofs, form == FileType::Tex, console)?;
        return Ok(Exit::Done);
    }
    if args.short && !args.summary && form != FileType::Text {
        console.note("--short changes nothing here: JSON and LaTeX always use exact names");
    }
    match form {
        FileType::Tex => args.output.write_figure(&latex(&run)?, true, console)?,
        FileType::Json if args.summary => args.output.write_json(&Summary::of(&run))?,
        FileType::Json => args.output.write_json(&StateJson::of(&run)?)?,
        _ if args.summary => args.output.write(Summary::of(&run))?,
        _ => args.output.write(match short {
            Some(short) => spelled(short)?,
            None => spelled(Panes::of(&run, console.look.notation)?)?,
        })?,
    }
    Ok(Exit::Done)
}

impl RunCommand {
    /// Derivations have no JSON, and a summary has no LaTeX.
    fn form(&self, console: Console) -> Result<FileType> {
        let asked =
            if self.json { Some(FileType::Json) } else { self.latex.then_some(FileType::Tex) };
        let mut offered = vec![(FileType::Text, FileType::Text)];
        if self.rules.is_none() {
            offered.push((FileType::Json, FileType::Json));
        }
        if !self.summary {
            offered.push((FileType::Tex, FileType::Tex));
        }
        self.output.format(asked, &offered, console)
    }
}

fn check_name_of_run(path: &Path) -> Result<()> {
    ensure!(path.as_os_str() != "-", "--save needs the name of a file, such as answer.run");
    ensure!(
        matches!(FileType::promised_by(path), None | Some(FileType::Run | FileType::Text)),
        "--save cannot write a run to {}. Use a name that ends in .run",
        path.display()
    );
    Ok(())
}
