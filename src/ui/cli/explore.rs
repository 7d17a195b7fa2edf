//! `unravel explore`: the states of a process, its deadlocks, and a shortest path to each.
//!
//! It exits with 3 if a bound cut the search.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use super::input::{self, CommitArgs, ModelArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::watched;
use crate::analysis::space::{Deadlock, Exploration, MOST_STATES, MOST_WAYS, growth, run_classes};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Lts, Minimisation, Quotient};
use crate::base::text::{Grouped, Named, counted, display, quoted, when};
use crate::engine::Run;
use crate::export::{self, Aut, Explored, FigureFormat, RunsJson, StateLabels};
use crate::net::KeyPlaces;
use crate::syntax::term::History;

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Json,
    /// Aldebaran, for mCRL2, CADP and LTSmin
    Aut,
    Dot,
    Svg,
    #[value(alias = "tex")]
    Tikz,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel explore philosophers
  unravel explore philosophers --backtrack
  unravel explore \"a | b\" --runs
  unravel explore mutex --labels numbers -o mutex.svg
  unravel explore buffer --minimise weak -o buffer.svg
  unravel explore buffer --minimise --format aut
  unravel explore \"a | b\" --markings -o diamond.svg
  unravel explore \"a.b | 'a.c\" --markings --json")]
pub struct ExploreCommand {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    commits: CommitArgs,
    /// The format of the result [default: by the ending of -o, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args)]
struct Options {
    /// Let each state remember its past: explore the markings of the reversible net. A figure then
    /// shows keys and undo steps
    #[arg(long)]
    markings: bool,
    /// Merge bisimilar states. MODE is strong, weak or branching [default: strong]
    #[arg(long, alias = "minimize", value_name = "MODE")]
    minimise: Option<Option<PathBuf>>,
    /// What a figure writes in each state [default: terms if they are short, or else numbers]
    #[arg(long, value_enum)]
    labels: Option<StateLabels>,
    /// List all runs from start to end. Runs that differ only in the order of concurrent steps form
    /// one class
    #[arg(long)]
    runs: bool,

    /// List at most N runs; all runs are still counted
    #[arg(long, value_name = "N", default_value_t = 10_000, requires = "runs")]
    max_runs: usize,

    /// Stop after N states. An N above the default also raises the memory limit
    #[arg(long, value_name = "N", default_value_t = MOST_STATES)]
    max_states: usize,
    /// Show a path to at most N deadlocks, the nearest first [default: 100]
    #[arg(long, value_name = "N")]
    max_ways: Option<usize>,
    /// In .aut, write the silent action as `i`, as CADP does
    #[arg(long)]
    cadp: bool,
}

#[derive(Serialize)]
struct ExploreJson {
    states: usize,
    transitions: usize,
    deadlocks: usize,
    terminated: usize,
    complete: bool,
    ways: Vec<Deadlock>,
    #[serde(flatten)]
    runs: Option<RunsJson>,
}

/// What a bound has left undone.
enum Cut {
    States(Bound),
    Merging(Bound),
    Runs(Bound),
}

pub fn main(mut args: ExploreCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format.or(args.json.then_some(Format::Json)), console)?;
    let minimisation = args.minimisation(console)?;
    let setup = args.model.required(args.commits.into())?;
    let run = input::open(&setup, console)?;
    let options = args.options;
    let draws_undos = options.markings && !format.is_summary() && format != Format::Aut;
    if !setup.reversal.irreversible.is_empty() && !run.backtracks() && !draws_undos {
        console.note("--irreversible changes nothing here, because no step is undone. To let the process undo by itself, add --backtrack");
    }
    options.check(format, &run, console)?;
    // A figure of more states would be refused, so there is no need to find them.
    let most = match format.figure() {
        Some(_) if minimisation.is_none() => options.max_states.min(Limit::StateFigure.most() + 1),
        _ => options.max_states,
    };
    let history = if options.markings { History::Kept } else { History::Forgotten };
    let mut found = Exploration::of(&run, history)?;
    let mut lts = Lts::within(found.budget());
    let (mut quotient, mut shows_fresh) = (None, false);
    let mut cut = watched("states", |watch| {
        let has_graph = minimisation.is_some() || !format.is_summary();
        found.run(most, has_graph.then_some(&mut lts), watch).map_err(Cut::States)?;
        // Whether two such labels match depends on the states that they start from.
        shows_fresh = minimisation.is_some()
            && lts.triples().any(|(_, label, _)| found.space.holds_fresh(label));
        if let Some(by) = minimisation.filter(|_| !shows_fresh) {
            quotient = Some(Quotient::of(&lts, by, watch).map_err(Cut::Merging)?);
        }
        Ok(())
    })
    .err();
    match cut {
        Some(Cut::States(Bound::Halt(halt))) => return Err(found.traced(&run, halt).into()),
        Some(Cut::Merging(fault)) if fault.is_internal() => return Err(fault.into()),
        _ => {}
    }
    ensure!(
        !shows_fresh,
        "--minimise does not work here, because a step sends a private channel to the outside, or receives a new one. To compare two such processes, use `unravel compare --by strong` or `--by weak`"
    );
    if let Some(note) = run.stopped_call() {
        console.note(note);
    }
    let (states, transitions) = match &quotient {
        Some(Quotient { lts, .. }) => (lts.len(), lts.edge_count()),
        None => (found.census.states, found.census.transitions),
    };
    if format.is_summary() {
        let remark = match (&quotient, &cut) {
            (Some(Quotient { by, .. }), _) => {
                let whole = size(found.census.states, found.census.transitions);
                format!(" (minimised by {} bisimilarity, from {whole})", by.name())
            }
            (None, Some(Cut::Merging(_))) => " (not minimised)".to_owned(),
            (None, Some(_)) => " (incomplete: only what was found so far)".to_owned(),
            (None, None) => {
                when(run.backtracks(), " (each transition is a transaction)").to_owned()
            }
        };
        drop((lts, quotient));
        let most_ways = options.max_ways.unwrap_or(MOST_WAYS);
        let ways = found.deadlock_ways(&run, most_ways).context("on the path to a deadlock")?;
        let (deadlocks, terminated) = (found.census.deadlocks.len(), found.census.terminated);
        if terminated > 0
            && let Some(note) = run.sinks_note()
        {
            console.note(note);
        }
        console.note_all(run.no_commit_note());
        if ways.len() < deadlocks.min(most_ways) {
            console.note(format!("the paths to some deadlocks are not shown: {}", Bound::Memory));
        }
        // The runs have a search of their own, which needs the memory.
        drop(found);
        let runs =
            if options.runs { Some(options.list_runs(&run, &mut cut, console)?) } else { None };
        let complete = cut.is_none();
        let summary =
            ExploreJson { states, transitions, deadlocks, terminated, complete, ways, runs };
        match format {
            Format::Json => args.output.write_json(&summary)?,
            _ => args.output.write(text(&summary, &remark, most_ways))?,
        }
    } else if format == Format::Aut {
        lts.pad(found.census.states);
        let lts = quotient.as_ref().map_or(&lts, |quotient| &quotient.lts);
        let silent = if options.cadp { "i" } else { "tau" };
        args.output.write(Aut { lts, space: &*found.space, silent })?;
    } else {
        lts.pad(found.census.states);
        if options.markings && quotient.is_some() {
            console.note(
                "no undo steps are drawn, because --minimise merges markings that have different histories",
            );
        }
        let (quotient, labels) = (quotient.as_ref(), options.labels);
        let graph =
            Explored { run: &run, found: &mut found, history, whole: &lts, quotient, labels };
        draw(graph, format.figure(), &args.output, console)?;
    }
    let Some(cut) = cut else { return Ok(Exit::Done) };
    console.note(options.explain(&cut));
    if let Some(why) = growth(&run) {
        console.note(why);
    }
    Ok(Exit::Undecided)
}

/// Writes `graph` as a figure of this kind, or else as DOT.
fn draw(
    mut graph: Explored,
    kind: Option<FigureFormat>,
    output: &OutputArgs,
    console: Console,
) -> Result<()> {
    let explained = |bound: Bound| match bound {
        Bound::Halt(_) => anyhow::Error::from(bound),
        _ => anyhow::Error::from(bound)
            .context("the graph is too large to draw; try a smaller --max-states"),
    };
    if let Some(kind) = kind {
        let figure = export::figure(&graph.figure().map_err(explained)?, kind)?;
        return output.write_figure(&figure, kind == FigureFormat::Tikz, console);
    }
    if graph.labels.is_some() && !graph.has_terms() {
        console.note(format!(
            "--labels changes nothing here. A graph with more than {} states shows only their numbers",
            Grouped(Limit::StateFigure.most())
        ));
    }
    output.write(graph.dot().map_err(explained)?)
}

impl ExploreCommand {
    /// The word after `--minimise` is a mode if a model is given too. Otherwise it is the model.
    fn minimisation(&mut self, console: Console) -> Result<Option<Minimisation>> {
        let Some(word) = &self.options.minimise else { return Ok(None) };
        let Some(word) = word else { return Ok(Some(Minimisation::Strong)) };
        let name = word.to_string_lossy();
        let mode = Minimisation::NAMES.iter().find(|&&(_, known)| known == name);
        if self.model.name_if_missing(word) {
            self.output.check_spares(word)?;
            if mode.is_some() && !word.exists() {
                console.note(format!(
                    "`{name}` is read as the name of the model. If you mean the mode of --minimise, write `--minimise {name} MODEL`"
                ));
            }
            return Ok(Some(Minimisation::Strong));
        }
        match mode {
            Some(&(mode, _)) => Ok(Some(mode)),
            None => bail!(
                "{} is not a mode of --minimise; use strong, weak or branching",
                quoted(&name)
            ),
        }
    }
}

impl Format {
    /// Whether it has the counts and the ways, and no graph.
    fn is_summary(self) -> bool {
        matches!(self, Self::Text | Self::Json)
    }

    fn figure(self) -> Option<FigureFormat> {
        match self {
            Self::Svg => Some(FigureFormat::Svg),
            Self::Tikz => Some(FigureFormat::Tikz),
            Self::Text | Self::Json | Self::Aut | Self::Dot => None,
        }
    }
}

impl Options {
    /// Refuses what cannot be done, and notes each flag that would change nothing.
    fn check(&self, format: Format, run: &Run, console: Console) -> Result<()> {
        let has_keys = run.net().key_places() == KeyPlaces::Kept;
        for (flag, is_given) in [("--markings", self.markings), ("--runs", self.runs)] {
            ensure!(
                !is_given || !run.backtracks(),
                "{flag} needs the history of a run, but a process that backtracks has no history"
            );
        }
        if self.runs {
            ensure!(
                format.is_summary(),
                "--runs works only with --format text or json, because a graph has no list of runs"
            );
            let why = if run.game().drawn().is_some() {
                "net has a cycle, so a run may never end"
            } else {
                "process is recursive, so a run may never end"
            };
            ensure!(run.game().is_finite(), "--runs needs a finite net, but this {why}");
            ensure!(has_keys, "--runs needs key places, but this run was saved with --no-keys");
        }
        if self.cadp && format != Format::Aut {
            console.note("--cadp changes nothing here. It applies only to --format aut");
        }
        if self.max_ways.is_some() && !format.is_summary() {
            console.note(
                "--max-ways changes nothing here. Paths to deadlocks are shown only with --format text or json",
            );
        }
        if self.labels.is_some() && (format.is_summary() || format == Format::Aut) {
            console.note("--labels changes nothing here. It applies only to SVG, TikZ and DOT");
        }
        let is_bare_net = !has_keys && run.game().can_repeat();
        if self.markings && is_bare_net && (format.is_summary() || format == Format::Aut) {
            console.note("--markings changes nothing here. This run was saved with --no-keys, so its markings record no history");
        }
        if self.max_states == 0 {
            console.note("the initial state is always found, so --max-states 0 counts as 1");
        }
        Ok(())
    }

    /// A bound that this search meets goes into `cut`, unless that has one.
    fn list_runs(&self, run: &Run, cut: &mut Option<Cut>, console: Console) -> Result<RunsJson> {
        let classes =
            watched("markings", |watch| run_classes(run, self.max_states, self.max_runs, watch));
        let runs = match classes {
            Ok(classes) => RunsJson::of(classes),
            Err(fault) if fault.is_internal() => return Err(fault.into()),
            Err(bound) => {
                cut.get_or_insert(Cut::Runs(bound));
                return Ok(RunsJson::default());
            }
        };
        match runs.listed_in_part() {
            Some(listed) if listed < self.max_runs => console.note(format!(
                "the list ends after {}, at the limit on time or memory. All runs are still counted",
                counted(listed, "run")
            )),
            Some(_) => console.note(format!(
                "some runs are counted but not listed, because --max-runs is {}. Raise it to list more",
                Grouped(self.max_runs)
            )),
            None => {}
        }
        Ok(runs)
    }

    /// What is missing and why, and how to get it.
    fn explain(&self, cut: &Cut) -> String {
        let (missing, bound) = match cut {
            Cut::States(bound) if self.minimise.is_some() => {
                ("the exploration is incomplete, so the graph is not minimised", bound)
            }
            Cut::States(bound) => ("the exploration is incomplete", bound),
            Cut::Merging(bound) => (
                "the graph is not minimised. All states were found, but the search for bisimilar states is incomplete",
                bound,
            ),
            Cut::Runs(bound) => (
                "the runs are not counted, because the search of the markings is incomplete",
                bound,
            ),
        };
        match bound.advice(self.max_states, MOST_STATES, None) {
            Some(advice) => format!("{missing}: {bound}; {advice}"),
            None => format!("{missing}: {bound}"),
        }
    }
}

/// `4 states, 5 transitions`.
fn size(states: usize, transitions: usize) -> String {
    format!("{}, {}", counted(states, "state"), counted(transitions, "transition"))
}

/// `remark` says what kind of graph the first line counts.
fn text(summary: &ExploreJson, remark: &str, most_ways: usize) -> impl std::fmt::Display {
    display(move |f| {
        let ExploreJson { states, transitions, deadlocks, terminated, ref ways, .. } = *summary;
        writeln!(f, "{}{remark}", size(states, transitions))?;
        writeln!(f, "{}, {} terminated", counted(deadlocks, "deadlock"), Grouped(terminated))?;
        for (number, Deadlock { steps, stuck }) in (1..).zip(ways) {
            writeln!(f, "\nDeadlock {number}, after {}:", counted(steps.len(), "step"))?;
            if !steps.is_empty() {
                writeln!(f, "  {}", steps.join("; "))?;
            }
            writeln!(f, "  {stuck}")?;
        }
        match deadlocks - ways.len() {
            0 => {}
            _ if most_ways == 0 => {
                writeln!(f, "\nNo path to a deadlock is shown, because --max-ways is 0.")?
            }
            // The memory has run out, and a note says so.
            _ if ways.len() < most_ways => {}
            1 => writeln!(f, "\nAnd 1 more deadlock. Raise --max-ways to see the path to it.")?,
            more => writeln!(
                f,
                "\nAnd {} more deadlocks. Raise --max-ways to see the paths to them.",
                Grouped(more)
            )?,
        }
        match &summary.runs {
            Some(runs) => write!(f, "{runs}"),
            None => Ok(()),
        }
    })
}
