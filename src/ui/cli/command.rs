//! The commands, and how each one ends.
//!
//! Any error ends in exit code 2, with its message on standard error.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use super::causes::{self, CausesCommand};
use super::channels::{self, ChannelsCommand};
use super::check::{self, CheckCommand};
use super::compare::{self, CompareCommand};
use super::events::{self, EventsCommand};
use super::examples::{self, ExamplesCommand};
use super::explore::{self, ExploreCommand};
use super::learn::{self, LearnCommand};
use super::link::{self, LinkCommand};
use super::manual;
use super::mark::{self, MarkCommand};
use super::net::{self, NetCommand};
use super::output::{self, Console, Exit};
use super::run::{self, RunCommand};
use super::sheet::{self, SheetCommand};
use super::simulate::{self, SimulateCommand};
use super::theorems::{self, TheoremsCommand};

const EXAMPLES: &str = "\
Examples:
  unravel                                    choose one of the built-in examples
  unravel learn                              take a short course
  unravel \"a.b | 'a.c\"                       run a process step by step, and undo steps
  unravel model.ccs -p System                the same for the process System of a file
  unravel explore philosophers               count the states, and find the deadlocks
  unravel check mutex \"always not deadlock\"  is this formula true of the model?
  unravel compare \"a.tau.b\" \"a.b\" --by weak  are the two weakly bisimilar?
  unravel run handshake --do \"tau; b; undo\"  take these steps, and print the result
  unravel net handshake -o net.svg           draw the Petri net of a process

`unravel COMMAND --help` explains one command, with more examples.";

/// A simulator for reversible CCS: run a process, undo its steps, and see it as a Petri net
#[derive(Parser)]
#[command(name = "unravel", version, after_help = EXAMPLES, max_term_width = 100, arg = ascii_flag())]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,

    #[command(flatten)]
    simulate: SimulateCommand,
}

/// It is no field of [`Cli`], since a model's options read it too, and a field would use it up.
fn ascii_flag() -> Arg {
    let flag = Arg::new("ascii").long("ascii").action(ArgAction::SetTrue).global(true);
    flag.help("Draw and print with ASCII characters only").display_order(100)
}

#[derive(Subcommand)]
enum CliCommand {
    /// Take steps and print the state, without opening the simulator
    Run(RunCommand),
    /// Print or draw the reversible Petri net of a model
    Net(NetCommand),
    /// Print or draw the actions done so far, and which caused which
    Causes(CausesCommand),
    /// Print or draw which component knows which channel
    Channels(ChannelsCommand),
    /// Print or draw the event structure: causes, conflicts, and what prevents an undo
    Events(EventsCommand),
    /// Test the theorems of reversible CCS on a model; for your own formulas, use `check`
    #[command(visible_alias = "verify", long_about = theorems::ABOUT)]
    Theorems(TheoremsCommand),
    /// Count the states, and find the deadlocks with a shortest path to each
    Explore(ExploreCommand),
    /// Check whether a model satisfies a formula, or answer the questions in a file
    Check(CheckCommand),
    /// Check whether two processes are equivalent, for example bisimilar
    Compare(CompareCommand),
    /// List the built-in models, or print one
    Examples(ExamplesCommand),
    /// Take a guided lesson, or check an answer to one
    Learn(LearnCommand),
    /// Work on an exercise sheet, or write its handouts
    Sheet(SheetCommand),
    /// Mark the answers of a class to an exercise sheet
    Mark(MarkCommand),
    /// Print a link that opens a model, its run, a lesson or a sheet
    Link(LinkCommand),
    /// Print the licences of Unravel and of the software that it contains
    #[command(alias = "licenses", after_help = "Example:\n  unravel licences -o licences.txt")]
    Licences(output::OutputArgs),
    /// Print a script that lets your shell complete commands and flags
    Completions(manual::CompletionArgs),
    /// Print the man page
    #[command(after_help = "Example:\n  unravel man -o unravel.1 && man ./unravel.1")]
    Man(output::OutputArgs),
}

impl Cli {
    fn dispatch(self, console: Console) -> anyhow::Result<Exit> {
        let Some(command) = self.command else { return simulate::main(self.simulate, console) };
        match command {
            CliCommand::Run(args) => run::main(args, console),
            CliCommand::Net(args) => net::main(args, console),
            CliCommand::Causes(args) => causes::main(args, console),
            CliCommand::Channels(args) => channels::main(args, console),
            CliCommand::Events(args) => events::main(args, console),
            CliCommand::Theorems(args) => theorems::main(args, console),
            CliCommand::Explore(args) => explore::main(args, console),
            CliCommand::Check(args) => check::main(args, console),
            CliCommand::Compare(args) => compare::main(args, console),
            CliCommand::Learn(args) => learn::main(args, console),
            CliCommand::Sheet(args) => sheet::main(args, console),
            CliCommand::Mark(args) => mark::main(args, console),
            CliCommand::Link(args) => link::main(args, console),
            CliCommand::Completions(args) => manual::completions(Self::command(), args, console),
            CliCommand::Licences(output) => manual::licences(&output, console),
            CliCommand::Man(output) => manual::man(Self::command(), &output, console),
            CliCommand::Examples(args) => examples::main(args, console),
        }
    }
}

/// What stands before a command would go to the simulator, which does not run then.
fn check_order(matches: &ArgMatches) -> anyhow::Result<()> {
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let is_early = |arg: &Arg| !arg.is_global_set() && is_given(arg.get_id().as_str());
    anyhow::ensure!(
        matches.subcommand().is_none() || !Cli::command().get_arguments().any(is_early),
        "the command comes first: write its model and options after it, as in `unravel run MODEL --do STEPS`"
    );
    Ok(())
}

/// One name for a file that may not exist yet, however its folder is spelled.
fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// Refuses to write the result over a file that the command also reads or saves.
fn check_files(given: &ArgMatches) -> anyhow::Result<()> {
    let path = |id: &str| given.try_get_one::<PathBuf>(id).ok().flatten();
    let paths = |id: &str| given.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
    let others = Vec::from_iter(
        [
            "model",
            "script",
            "lesson",
            "check",
            "save",
            "properties",
            "sheet",
            "students",
            "answers",
        ]
        .into_iter()
        .flat_map(paths),
    );
    let from_input = others.iter().filter(|path| path.as_os_str() == "-").count();
    anyhow::ensure!(
        from_input < 2,
        "`-` is given twice, but only one thing can be read from standard input"
    );
    let [save, output] = ["save", "output"].map(|id| path(id).and_then(|path| resolved(path)));
    let is_twice = save.is_some() && save == output;
    anyhow::ensure!(!is_twice, "-o and --save name the same file; give -o another name");
    let output = output::OutputArgs::to(path("output").cloned());
    others.into_iter().try_for_each(|other| output.check_spares(other))
}

/// Runs the `unravel` command on the arguments of this process.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::new(matches.get_flag("ascii"));
    let given = matches.subcommand().map_or(&matches, |(_, given)| given);
    let outcome = check_order(&matches)
        .and_then(|()| check_files(given))
        .and_then(|()| cli.dispatch(console));
    let exit = outcome.unwrap_or_else(|error| {
        // The terminal has closed, so there is nobody to tell.
        let io = error.downcast_ref::<std::io::Error>();
        if io.is_some_and(|io| io.kind() == std::io::ErrorKind::BrokenPipe) {
            return Exit::Done;
        }
        console.error(format_args!("{error:#}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}
