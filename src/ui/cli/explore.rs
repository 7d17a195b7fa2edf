//! `unravel explore`: the states of a process, its deadlocks, and a shortest way to each.
//!
//! It exits with 3 if a bound cut the search.

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::input::{self, ModelArgs, ReversalArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::{more_memory, watched};
use crate::analysis::space::{Deadlock, Exploration, MOST_STATES, MOST_WAYS, growth, run_classes};
use crate::base::id::Id;
use crate::base::limit::Limit;
use crate::base::search::{Bisimilarity, Bound, Lts, Partition, State, Watch};
use crate::base::text::{Grouped, counted, display, when};
use crate::engine::Run;
use crate::export::draw::Figure;
use crate::export::{self, Aut, Explored, FigureFormat, RunsJson};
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
  unravel explore \"a | b\" --runs
  unravel explore buffer --minimise --format aut
  unravel explore \"a | b\" --markings -o diamond.svg
  unravel explore \"a.b | 'a.c\" --markings --json")]
pub struct ExploreCommand {
    #[command(flatten)]
    model: ModelArgs,
    /// The form of the result [default: by the ending of -o, or else text]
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
    /// Explore the markings of the reversible net, which hold the history; pictures show undo edges
    #[arg(long)]
    markings: bool,
    /// Merge strongly bisimilar states
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// List the complete runs of a finite net, grouped by causal equivalence
    #[arg(long)]
    runs: bool,

    /// List at most so many runs; all are counted
    #[arg(long, value_name = "N", default_value_t = 10_000, requires = "runs")]
    max_runs: usize,

    /// Stop after so many states; more than the default also allows more memory
    #[arg(long, value_name = "N", default_value_t = MOST_STATES)]
    max_states: usize,
    /// Give a way to at most so many deadlocks, the nearest first [default: 100]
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

pub fn main(args: ExploreCommand, console: Console) -> Result<Exit> {
    let format = args.output.flagged(args.format.or(args.json.then_some(Format::Json)), console)?;
    let run = input::open(&args.model.required(ReversalArgs::default())?, console)?;
    let options = args.options;
    options.check(format, &run, console)?;
    // A figure of more states would be refused, so there is no need to find them.
    let most = match format.figure() {
        Some(_) if !options.minimise => options.max_states.min(Limit::StateFigure.most() + 1),
        _ => options.max_states,
    };
    let history = if options.markings { History::Kept } else { History::Forgotten };
    let mut found = Exploration::of(&run, history)?;
    let mut lts = Lts::within(found.budget());
    // If states have been merged, the first of each class.
    let mut members = None;
    let mut cut = watched("states", |watch| {
        let has_graph = options.minimise || !format.is_summary();
        found.run(most, has_graph.then_some(&mut lts), watch).map_err(Cut::States)?;
        if options.minimise {
            members = Some(minimise(&mut lts, watch).map_err(Cut::Merging)?);
        }
        Ok(())
    })
    .err();
    match cut {
        Some(Cut::States(Bound::Halt(halt))) => return Err(found.traced(&run, halt).into()),
        Some(Cut::Merging(fault)) if fault.is_internal() => return Err(fault.into()),
        _ => {}
    }
    if let Some(note) = run.stopped_call() {
        console.note(note);
    }
    let (states, transitions) = match members {
        Some(_) => (lts.len(), lts.edge_count()),
        None => (found.census.states, found.census.transitions),
    };
    if format.is_summary() {
        drop(lts);
        let most_ways = options.max_ways.unwrap_or(MOST_WAYS);
        let ways = found.deadlock_ways(&run, most_ways).context("on the way to a deadlock")?;
        let (deadlocks, terminated) = (found.census.deadlocks.len(), found.census.terminated);
        if terminated > 0
            && let Some(note) = run.sinks_note()
        {
            console.note(note);
        }
        if ways.len() < deadlocks.min(most_ways) {
            console.note(format!("some ways to deadlocks are left out: {}", Bound::Memory));
        }
        // The runs have a search of their own, which needs the memory.
        drop(found);
        let has_all_states = !matches!(cut, Some(Cut::States(_)));
        let runs =
            if options.runs { Some(options.list_runs(&run, &mut cut, console)?) } else { None };
        let complete = cut.is_none();
        let summary =
            ExploreJson { states, transitions, deadlocks, terminated, complete, ways, runs };
        match format {
            Format::Json => args.output.write_json(&summary)?,
            _ => args.output.write(text(&summary, has_all_states, most_ways))?,
        }
    } else if format == Format::Aut {
        lts.pad(states);
        let silent = if options.cadp { "i" } else { "tau" };
        args.output.write(Aut { lts: &lts, space: &*found.space, silent })?;
    } else {
        lts.pad(states);
        if format.figure().is_some() {
            Limit::StateFigure.check(states + transitions)?;
        }
        if options.markings && members.is_some() {
            console.note("merged markings have no one history, so no undo edges are drawn");
        }
        let has_undos = options.markings && members.is_none();
        let undoable = if has_undos { found.undoable(&lts) } else { Ok(Vec::new()) };
        let undoable =
            undoable.context("there are too many markings to draw; try a smaller --max-states")?;
        let members = members.unwrap_or_else(|| lts.states().collect());
        let mut graph = Explored { lts: &lts, found: &mut found, history, members, undoable };
        match format.figure() {
            None => args.output.write(graph.dot(&run)?)?,
            Some(kind) => {
                let figure = export::figure(&Figure::of_states(&graph.chart(&run)?)?, kind)?;
                args.output.write_figure(&figure, format == Format::Tikz, console)?;
            }
        }
    }
    let Some(cut) = cut else { return Ok(Exit::Done) };
    console.note(options.explain(&cut));
    if let Some(why) = growth(&run) {
        console.note(why);
    }
    Ok(Exit::Undecided)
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
        if self.runs {
            ensure!(format.is_summary(), "--runs lists runs as text or JSON, and in no graph");
            let why = if run.game().drawn().is_some() {
                "one has a cycle that may go on for ever"
            } else {
                "process is recursive"
            };
            ensure!(run.game().is_finite(), "--runs needs a finite net, and this {why}");
            ensure!(has_keys, "--runs needs the key places, which tell runs apart");
        }
        if self.cadp && format != Format::Aut {
            console.note("--cadp applies only to --format aut, so it changes nothing here");
        }
        if self.max_ways.is_some() && !format.is_summary() {
            console.note(
                "only text and JSON list the ways to deadlocks, so --max-ways changes nothing here",
            );
        }
        let is_bare_net = !has_keys && run.game().can_repeat();
        if self.markings && is_bare_net && (format.is_summary() || format == Format::Aut) {
            console.note("without keys, the markings of a net are its states, so --markings changes nothing here");
        }
        if self.max_states == 0 {
            console.note("the first state is always found, so --max-states 0 counts as 1");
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
                "all runs are counted, but the allowance of time and memory ended their list at {}",
                counted(listed, "run")
            )),
            Some(_) => console.note(format!(
                "all runs are counted, but --max-runs is {}; a larger one lists more",
                Grouped(self.max_runs)
            )),
            None => {}
        }
        Ok(runs)
    }

    /// What is missing and why, and how to get it.
    fn explain(&self, cut: &Cut) -> String {
        let (missing, bound) = match cut {
            Cut::States(bound) if self.minimise => {
                ("the exploration is incomplete, and so it is not minimised", bound)
            }
            Cut::States(bound) => ("the exploration is incomplete", bound),
            Cut::Merging(bound) => {
                ("all states were found, but the search for those to merge is incomplete", bound)
            }
            Cut::Runs(bound) => {
                ("the runs are not counted, since the search of the markings is incomplete", bound)
            }
        };
        let further = match bound {
            Bound::States(_) => "; --max-states N goes further".to_owned(),
            Bound::Memory => format!("; {}", more_memory(self.max_states, MOST_STATES)),
            _ => String::new(),
        };
        format!("{missing}: {bound}{further}")
    }
}

/// Returns the first member of each class.
fn minimise(lts: &mut Lts, watch: Watch) -> Result<Vec<State>, Bound> {
    let classes = Partition::of(lts, Bisimilarity::Strong, watch)?.classes();
    // Classes are numbered in the order of their first members.
    let mut members = Vec::new();
    for state in lts.states() {
        if classes[state.index()].index() == members.len() {
            members.push(state);
        }
    }
    *lts = lts.quotient(&classes)?;
    Ok(members)
}

fn text(summary: &ExploreJson, has_all_states: bool, most_ways: usize) -> impl std::fmt::Display {
    display(move |f| {
        let ExploreJson { states, transitions, deadlocks, terminated, ref ways, .. } = *summary;
        let so_far = when(!has_all_states, " (incomplete: only what was found so far)");
        let (states, transitions) = (counted(states, "state"), counted(transitions, "transition"));
        writeln!(f, "{states}, {transitions}{so_far}")?;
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
                writeln!(f, "\nNo way to a deadlock is shown, because --max-ways is 0.")?
            }
            // The memory has run out, and a note says so.
            _ if ways.len() < most_ways => {}
            1 => writeln!(f, "\nAnd 1 more; --max-ways N shows the way to it.")?,
            more => {
                writeln!(f, "\nAnd {} more; --max-ways N shows the ways to them.", Grouped(more))?
            }
        }
        match &summary.runs {
            Some(runs) => write!(f, "{runs}"),
            None => Ok(()),
        }
    })
}
