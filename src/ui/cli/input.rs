//! The options that commands share: which model, how it is reversed, and where the run starts.
//!
//! Every command finds its model by the same rule: a file, then a link or an example, then a term.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::output::Console;
use super::{file, operand};
use crate::base::id::IndexSet;
use crate::base::source::Source;
use crate::base::text::{counted, listed, quoted, tail, when};
use crate::engine::{Level, Operation, Random, Run, Step};
use crate::net::{Direction, KeyPlaces, Reversal, Undoer};
use crate::read::examples::Example;
use crate::read::{ConstAssignment, Syntax};
use crate::work::setup::Setup;
use crate::work::store::{self, FileKind, Link, Loaded};

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct ModelArgs {
    /// A file, `-` for standard input, a link, an example's name, or a term
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,

    /// Read TERM as a process, even if a file or an example has this name
    #[arg(short = 'e', long = "term", value_name = "TERM", conflicts_with = "model")]
    term: Option<String>,

    /// The process to run, where the file defines several
    #[arg(short, long, value_name = "NAME")]
    process: Option<String>,

    /// The syntax of the model [default: recognised from its text]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,

    #[command(flatten)]
    assignments: SetArgs,

    /// For the notes on how the model is found.
    #[arg(from_global)]
    ascii: bool,
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct SetArgs {
    /// Give a `const` of the model another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<ConstAssignment>,
}

impl SetArgs {
    pub fn assignments(self) -> Result<Vec<ConstAssignment>> {
        let mut names = IndexSet::default();
        for ConstAssignment { name, .. } in &self.set {
            ensure!(names.insert(name), "--set gives {} a value twice", quoted(name));
        }
        Ok(self.set)
    }
}

#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct CommitArgs {
    /// Actions on these channels cannot be undone
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    irreversible: Vec<String>,

    /// The process undoes its silent steps by itself. A visible or irreversible action is a commit, and stays done
    #[arg(long)]
    backtrack: bool,
}

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct ReversalArgs {
    #[command(flatten)]
    commits: CommitArgs,

    /// Leave out the key places, to see why they are needed
    #[arg(long)]
    no_keys: bool,
}

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct StepArgs {
    /// Steps to take first, such as "a; tau(b); undo a"
    #[arg(long = "do", value_name = "STEPS")]
    steps: Vec<String>,

    /// A file of steps to take first; `-` for standard input
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,

    /// Then take up to N random steps
    #[arg(long, value_name = "N")]
    random: Option<usize>,

    /// The same seed gives the same random steps [default: a new one each time]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// The chance that a random step is an undo [default: 0; 0.25 if the process backtracks]
    #[arg(long, value_name = "PROBABILITY", requires = "random", value_parser = probability)]
    backward: Option<f64>,
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct LevelArgs {
    /// Show only as much theory as your class has met [default: net]
    #[arg(long, value_enum)]
    pub level: Option<Level>,
}

/// Refuses `what`, a flag or a step, if it is not part of `level`.
pub fn check_level(what: impl Display, needed: Level, level: Level) -> Result<()> {
    ensure!(
        needed <= level,
        "{what} is not part of the level {level}; leave it out, or give --level {needed}"
    );
    Ok(())
}

impl LevelArgs {
    /// Refuses the options of a model that the level does not have.
    pub fn check(self, reversal: &ReversalArgs) -> Result<()> {
        let level = self.level.unwrap_or_default();
        if reversal.no_keys {
            check_level("--no-keys", Level::Net, level)?;
        }
        if reversal.commits.backtrack {
            check_level("--backtrack", Level::Ccsk, level)?;
        }
        if !reversal.commits.irreversible.is_empty() {
            check_level("--irreversible", Level::Ccsk, level)?;
        }
        Ok(())
    }
}

/// A model, and the steps to take in it.
#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct RunArgs {
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub steps: StepArgs,
    #[command(flatten)]
    pub reversal: ReversalArgs,
}

impl RunArgs {
    pub fn start(self, console: Console) -> Result<(Setup, Run)> {
        let Loaded { setup, mut opened } = load(&self.model.required(self.reversal)?, console)?;
        self.steps.take(&mut opened.run, console)?;
        Ok((setup, opened.run))
    }

    /// The same for a command that has levels: that of the flag, or else of the link or the run.
    pub fn start_at(self, asked: LevelArgs, console: Console) -> Result<(Setup, Run)> {
        asked.check(&self.reversal)?;
        let (setup, linked) = self.model.required_with_level(self.reversal)?;
        let Loaded { setup, mut opened } = load(&setup, console)?;
        let wanted = asked.level.or(linked).or(opened.level).unwrap_or_default();
        console.note_all(opened.run.why_not_at(wanted));
        opened.run.level = opened.run.level_for(wanted);
        self.steps.take(&mut opened.run, console)?;
        Ok((setup, opened.run))
    }
}

pub const NO_MODEL: &str = "name a model: a file, a term, or one of `unravel examples`";

pub const NO_COMPONENTS: &str = "a net from a file has no components, so --short does not apply";

pub const PAGE_VARIABLE: &str = "UNRAVEL_PAGE";

/// Where the user has said that the page is hosted, for links to point there.
pub fn usual_page() -> Option<String> {
    std::env::var(PAGE_VARIABLE).ok().filter(|page| !page.is_empty())
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|chance| (0.0..=1.0).contains(chance))
        .ok_or("give a number from 0 to 1")
}

/// What messages call an argument. A link is too long for that, and its end tells it from others.
pub fn name(path: &Path) -> String {
    let name = path.display().to_string();
    if Link::is(&name) { format!("link {}", tail(&name, 8)) } else { name }
}

pub fn read(path: &Path) -> Result<Source> {
    Ok(match path.to_str() {
        Some("-") => Source::read("standard input".to_owned(), std::io::stdin().lock())?,
        Some(address) if Link::is(address) => Source::new(name(path), address),
        _ => file::read(path)?,
    })
}

/// The same for an argument that might have been meant as a term.
pub fn read_operand(path: &Path) -> Result<Source> {
    let name = path.to_string_lossy();
    let may_be_term = !path.exists() && name != "-" && !name.contains(['/', '\\']);
    let hint = when(may_be_term, "; if it is a term, end it in `.0`");
    read(path).map_err(|error| anyhow!("{error:#}{hint}"))
}

/// `source`, or if that is a link, the run or the model in it, with the model's typed questions. A
/// note names what else it holds.
pub fn unlinked(source: Source, console: Console) -> Result<Setup> {
    unlinked_with_level(source, console).map(|found| without_level(found, console))
}

fn without_level((setup, level): (Setup, Option<Level>), console: Console) -> Setup {
    if let Some(level) = level {
        console.note(format!(
            "the link's level, {level}, is ignored, because this command has no levels"
        ));
    }
    setup
}

fn unlinked_with_level(source: Source, console: Console) -> Result<(Setup, Option<Level>)> {
    let link = if Link::is(&source.text) { Link::open(&source.text)? } else { Link::default() };
    let mut setup = Setup::new(store::unlinked(source)?);
    let Link { lesson, view, level, mut questions, editor, draft, .. } = link;
    if FileKind::of(&setup.source.text).is_none() {
        setup.typed_questions = std::mem::take(&mut questions);
    }
    let parts = [
        ("lesson", lesson.is_some()),
        ("view", view.is_some()),
        ("typed questions", !questions.is_empty()),
        ("text in the editor", editor.is_some() || draft.is_some()),
    ];
    let held = parts.into_iter().filter(|&(_, is_held)| is_held);
    let unused = Vec::from_iter(held.map(|(part, _)| part));
    if !unused.is_empty() {
        console.note(format!(
            "this command does not use the link's {}; `unravel LINK` opens all of it",
            listed(unused, 4)
        ));
    }
    Ok((setup, level))
}

impl ModelArgs {
    /// `None` if no model was named.
    pub fn setup(self, reversal: ReversalArgs) -> Result<Option<Setup>> {
        let source = match (self.term, self.model) {
            (Some(term), _) => Source::new("term", &term),
            (None, Some(model)) => source(&model, Console::new(self.ascii))?,
            (None, None) => return Ok(None),
        };
        let Self { syntax, process, assignments, .. } = self;
        let (reversal, assignments) = (reversal.into(), assignments.assignments()?);
        Ok(Some(Setup { syntax, process, reversal, assignments, ..Setup::new(source) }))
    }

    /// Of a link, this is the model or the run in it.
    pub fn required(self, reversal: ReversalArgs) -> Result<Setup> {
        let console = Console::new(self.ascii);
        self.required_with_level(reversal).map(|found| without_level(found, console))
    }

    fn required_with_level(self, reversal: ReversalArgs) -> Result<(Setup, Option<Level>)> {
        let console = Console::new(self.ascii);
        let setup = self.setup(reversal)?.context(NO_MODEL)?;
        let (Setup { source, typed_questions, .. }, level) =
            unlinked_with_level(setup.source, console)?;
        Ok((Setup { source, typed_questions, ..setup }, level))
    }

    /// Whether `-p`, `--syntax` or `--set` is given.
    pub fn has_options(&self) -> bool {
        self.process.is_some() || self.syntax.is_some() || !self.assignments.set.is_empty()
    }

    /// Where `-e` gives the model, what stands in the model's place is the next argument.
    pub fn take_formula(&mut self) -> Option<String> {
        match self.term {
            Some(_) => Some(self.model.take()?.to_string_lossy().into_owned()),
            None => None,
        }
    }

    /// Takes `model` for the model, unless one is given. It says whether it has.
    pub fn name_if_missing(&mut self, model: &Path) -> bool {
        let is_missing = self.model.is_none() && self.term.is_none();
        if is_missing {
            self.model = Some(model.to_owned());
        }
        is_missing
    }

    /// The model's file, if it is in one.
    pub fn file(&self) -> Option<PathBuf> {
        self.model.clone().filter(|path| path.is_file())
    }
}

/// The text that the argument MODEL stands for.
pub fn source(model: &Path, console: Console) -> Result<Source> {
    let Some(text) = model.to_str() else { return read(model) };
    if let Some(example) = Example::named(text) {
        if !operand::exists(model) {
            return Ok(example.source());
        }
        console.note(format!("{} is both a file and an example; the file is used", quoted(text)));
    }
    if operand::is_file(text) {
        return read_operand(model);
    }
    if let Some(note) = operand::doubt(text) {
        console.note(note);
    }
    Ok(Source::new("term", text))
}

impl From<CommitArgs> for ReversalArgs {
    fn from(commits: CommitArgs) -> Self {
        Self { commits, no_keys: false }
    }
}

impl From<ReversalArgs> for Reversal {
    fn from(args: ReversalArgs) -> Self {
        Self {
            irreversible: Self::channels(args.commits.irreversible.iter().map(String::as_str)),
            key_places: if args.no_keys { KeyPlaces::Dropped } else { KeyPlaces::Kept },
            undoer: if args.commits.backtrack { Undoer::Process } else { Undoer::User },
        }
    }
}

/// Opens a model for a command that gives verdicts, and passes on what the user should know.
pub fn open(setup: &Setup, console: Console) -> Result<Run> {
    let opened = store::open(setup)?.opened.closed()?;
    console.note_all(&opened.notes);
    Ok(opened.run)
}

/// The same for a command that gives none.
pub fn load(setup: &Setup, console: Console) -> Result<Loaded> {
    let loaded = store::open(setup)?;
    console.note_all(&loaded.opened.notes);
    Ok(loaded)
}

impl StepArgs {
    pub fn random(&self) -> Random {
        self.seed.map_or_else(Random::unseeded, Random::new)
    }

    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty() || self.script.is_some() || self.random.is_some()
    }

    /// Says so if the seed has nothing to decide. On the screen it has: autoplay.
    pub fn note_idle_seed(&self, console: Console) {
        if self.seed.is_some() && self.random.is_none() {
            console
                .note("--seed does not apply, because no step is random. To take random steps, add --random N");
        }
    }

    /// Takes the steps for a command without a screen, and passes on what the user should know.
    pub fn take(&self, run: &mut Run, console: Console) -> Result<()> {
        if let Some(note) = self.perform(run)? {
            console.note(note);
        }
        self.note_idle_seed(console);
        Ok(())
    }

    /// Takes the steps. Returns a note if the random ones stopped early.
    pub fn perform(&self, run: &mut Run) -> Result<Option<String>> {
        if self.backward.is_some() {
            check_level("--backward", Level::Ccsk, run.level)?;
        }
        if let Some(path) = &self.script {
            let script = read(path)?;
            for step in Step::all(&script.text) {
                take(run, step).with_context(|| format!("{}:{}", script.name, step.line))?;
            }
        }
        for (step, number) in self.steps.iter().flat_map(|steps| Step::all(steps)).zip(1..) {
            take(run, step).with_context(|| format!("step {number}"))?;
        }
        let mut random = self.random();
        for taken in 0..self.random.unwrap_or(0) {
            let Some(step) = random.choose(run, self.backward.unwrap_or(run.usual_undo_chance()))
            else {
                let steps = counted(taken, "random step");
                let why = if run.game().enabled(Direction::Forward).is_empty() {
                    "no transition is enabled"
                } else {
                    "an input has too many ways to fire"
                };
                return Ok(Some(format!("stopped after {steps}: {why}")));
            };
            if let Err(obstacle) = run.perform(Operation::Fire(step)) {
                bail!("random step {}: {}", taken + 1, run.explain(&run.traced(step, obstacle)));
            }
        }
        Ok(None)
    }
}

/// In plain CCS the simulator can go back, by a bare `undo`. To choose what is undone is CCSK.
fn take(run: &mut Run, step: Step) -> Result<()> {
    if matches!(step.text.split_once(char::is_whitespace), Some(("undo" | "rollback", _))) {
        check_level(quoted(step.text), Level::Ccsk, run.level)?;
    }
    Ok(run.take(step)?)
}
