//! The options that commands share: which model, how it is reversed, and where the run starts.
//!
//! Every command finds its model by the same rule: a file, then a link or an example, then a term.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::file;
use super::output::Console;
use crate::engine::{Operation, Random, Run, Step};
use crate::examples::Example;
use crate::net::{KeyPlaces, Reversal};
use crate::read::Syntax;
use crate::setup::Setup;
use crate::source::Source;
use crate::store::{self, Link, Loaded};
use crate::text::{counted, tail};

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct ModelArgs {
    /// A file, `-` for standard input, a link, an example's name, or a term
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,

    /// A term, even if a file or an example has this name
    #[arg(short = 'e', long = "term", value_name = "TERM", conflicts_with = "model")]
    term: Option<String>,

    /// The process to run, where the file defines several
    #[arg(short, long, value_name = "NAME")]
    process: Option<String>,

    /// The syntax of the model [default: by its content]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,
}

#[derive(clap::Args, Debug, Default, PartialEq)]
pub struct ReversalArgs {
    /// Give no reverse to the transitions on these channels
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    irreversible: Vec<String>,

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

    /// The chance that a random step is an undo [default: 0]
    #[arg(long, value_name = "PROBABILITY", requires = "random", value_parser = probability)]
    backward: Option<f64>,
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
        self.steps.take(&mut opened.run)?.iter().for_each(|note| console.note(note));
        Ok((setup, opened.run))
    }
}

pub const PAGE_VARIABLE: &str = "UNRAVEL_PAGE";

/// Where the user has said that the page is hosted, for links to point there.
pub fn usual_page() -> Option<String> {
    std::env::var(PAGE_VARIABLE).ok().filter(|page| !page.is_empty())
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("give a number from 0 to 1")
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

/// Whether a word that names no file was meant to. `a.b` is a term; `model.ccs` is not.
pub fn looks_like_a_path(text: &str) -> bool {
    const ENDINGS: [&str; 10] =
        ["ccs", "caal", "cwb", "pseuco", "pnml", "xml", "txt", "json", "run", "lesson"];
    let ending = Path::new(text).extension().and_then(|ending| ending.to_str());
    ending.is_some_and(|ending| ENDINGS.contains(&ending.to_lowercase().as_str()))
        || (has_slash_outside_brackets(text)
            && !text.contains(['[', '\n', '|', '+', '=', '#', '*', '<'])
            && !text.contains("//"))
        || looks_like_a_windows_path(text)
}

/// Inside them, a slash divides.
fn has_slash_outside_brackets(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == '/' && depth <= 0
    })
}

/// `models\mutex` is also a term, but one that restricts a channel which it never uses.
fn looks_like_a_windows_path(text: &str) -> bool {
    let Some((first, rest)) = text.split_once('\\') else { return false };
    let is_name = |part: &str| part.chars().all(|c| c.is_alphanumeric() || "_-. ".contains(c));
    let is_folder = match first.as_bytes() {
        b"" | b"." | b".." | [_, b':'] => true,
        _ => first.len() > 2 && is_name(first) && !first.contains(['.', ' ']),
    };
    is_folder && rest.split('\\').all(|part| is_name(part) && (part != first || part.is_empty()))
}

impl ModelArgs {
    /// `None` if no model was named.
    pub fn setup(self, reversal: ReversalArgs) -> Result<Option<Setup>> {
        let source = match (self.term, self.model) {
            (Some(term), _) => Source::new("term", &term),
            (None, Some(model)) => source(&model)?,
            (None, None) => return Ok(None),
        };
        let Self { syntax, process, .. } = self;
        Ok(Some(Setup { syntax, process, reversal: reversal.into(), ..Setup::new(source) }))
    }

    /// Of a link, this is the model or the run in it.
    pub fn required(self, reversal: ReversalArgs) -> Result<Setup> {
        let missing = "name a model: a file, a term, or one of `unravel examples`";
        let setup = self.setup(reversal)?.context(missing)?;
        Ok(Setup { source: store::unlinked(setup.source)?, ..setup })
    }

    /// Where `-e` gives the model, what stands in the model's place is the next argument.
    pub fn take_formula(&mut self) -> Option<String> {
        self.model.take_if(|_| self.term.is_some()).map(|text| text.to_string_lossy().into_owned())
    }

    /// The model's file, if it is in one.
    pub fn file(&self) -> Option<PathBuf> {
        self.model.clone().filter(|path| path.is_file())
    }
}

pub fn source(model: &Path) -> Result<Source> {
    let is_file = model.exists() && !model.is_dir();
    let Some(text) = model.to_str().filter(|&text| text != "-" && !is_file) else {
        return read(model);
    };
    if let Some(example) = Example::named(text) {
        return Ok(example.source());
    }
    if Link::is(text) || looks_like_a_path(text) || (model.is_dir() && text.contains(['.', '/'])) {
        return read(model);
    }
    Ok(Source::new("term", text))
}

impl From<ReversalArgs> for Reversal {
    fn from(args: ReversalArgs) -> Self {
        let names = args.irreversible.iter().map(|name| name.trim().trim_start_matches('\''));
        Self {
            irreversible: names.filter(|name| !name.is_empty()).map(str::to_owned).collect(),
            key_places: if args.no_keys { KeyPlaces::Dropped } else { KeyPlaces::Kept },
        }
    }
}

/// Opens a model for a command that gives verdicts, and passes on what the user should know.
pub fn open(setup: &Setup, console: Console) -> Result<Run> {
    let opened = store::open(setup)?.opened.closed()?;
    opened.notes.iter().for_each(|note| console.note(note));
    Ok(opened.run)
}

/// The same for a command that gives none.
pub fn load(setup: &Setup, console: Console) -> Result<Loaded> {
    let loaded = store::open(setup)?;
    loaded.opened.notes.iter().for_each(|note| console.note(note));
    Ok(loaded)
}

impl StepArgs {
    pub fn random(&self) -> Random {
        self.seed.map_or_else(Random::unseeded, Random::new)
    }

    /// Takes the steps. Returns a note if the random ones stopped early.
    pub fn take(&self, run: &mut Run) -> Result<Option<String>> {
        if let Some(script) = self.script.as_deref().map(read).transpose()? {
            for step in Step::all(&script.text) {
                run.take(step).with_context(|| format!("{}:{}", script.name, step.line))?;
            }
        }
        for (step, number) in self.steps.iter().flat_map(|steps| Step::all(steps)).zip(1..) {
            run.take(step).with_context(|| format!("step {number}"))?;
        }
        let mut random = self.random();
        for taken in 0..self.random.unwrap_or(0) {
            let Some(step) = random.choose(run, self.backward.unwrap_or(0.0)) else {
                let steps = counted(taken, "random step");
                return Ok(Some(format!("stopped after {steps}: none is enabled")));
            };
            if let Err(obstacle) = run.perform(Operation::Fire(step)) {
                bail!("random step {}: {}", taken + 1, run.explain(&run.traced(step, obstacle)));
            }
        }
        Ok(None)
    }
}
