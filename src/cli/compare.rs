//! `unravel compare`: whether two processes are the same, once you can undo.
//!
//! It exits with 1 if they differ, and otherwise with 3 if a verdict is unknown.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::choices::relation_names;
use super::input;
use super::output::{Console, Exit, FileType, OutputArgs};
use super::progress::watched;
use super::simulate;
use crate::compare::{Bounds, Proved, Reuse, Role, Sides, Verdict, compare, new_game, proof};
use crate::engine::{Random, Run, TermMarking};
use crate::export::Verdicts;
use crate::id::IndexSet;
use crate::logic::{Relation, Symmetry};
use crate::read::Syntax;
use crate::search::Bound;
use crate::setup::{Opened, Setup};
use crate::source::Source;
use crate::space::growth;
use crate::store::{self, FileKind, Link};
use crate::term::{Action, Side};
use crate::text::{Named, quoted};
use crate::tui::App;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel compare \"a | b\" \"a.b + b.a\"
  unravel compare \"a[k] | b[k']\" \"a[k].b[k']\"
  unravel compare \"a.tau.b\" \"a.b\" --by weak --relation
  unravel compare \"a.b + a.c\" \"a.(b + c)\" --by sim,trace --preorder
  unravel compare spec.ccs impl.ccs --by weak
  unravel compare Buffer \"get.'put.0\" --model buffer --by weak
  unravel compare \"a | b\" \"a.b + b.a\" --play")]
pub struct CompareCommand {
    /// A model's file, or a term or a state, which may use the definitions of --model
    p: String,
    /// The other file or term
    q: String,
    /// The process to take from each file; give it twice for one from each
    #[arg(short = 'p', long, value_name = "NAME")]
    process: Vec<String>,
    /// A file or an example that supplies definitions
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The syntax of the file, or without one of P and Q [default: by content]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,
    /// The relations to check [default: weak,strong,hp,fr; with --play, fr]
    #[arg(long, value_parser = relation_names(), value_delimiter = ',')]
    by: Vec<String>,
    /// Ask only whether Q simulates P, or has its traces
    #[arg(long)]
    preorder: bool,
    /// For fr on two recursive terms, and hp on unboundedly many threads: look at up to N actions done
    #[arg(long, value_name = "N", default_value_t = Bounds::default().depth)]
    depth: usize,
    /// Stop after so many states of either term
    #[arg(long, value_name = "N", default_value_t = Bounds::default().states)]
    max_states: usize,
    /// Print a bisimulation or a simulation that proves each relation
    #[arg(long, conflicts_with = "play")]
    relation: bool,

    /// Play the bisimulation game, or the simulation game, against the machine
    #[arg(long, conflicts_with = "json")]
    play: bool,
    /// Your role in the game [default: the one that can win]
    #[arg(long = "as", value_enum, value_name = "ROLE", requires = "play")]
    role: Option<Role>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: CompareCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let symmetry = if args.preorder { Symmetry::Preorder } else { Symmetry::Equivalence };
    let asked = match (args.by.is_empty(), symmetry) {
        (true, Symmetry::Equivalence) => Relation::USUAL.to_vec(),
        (true, Symmetry::Preorder) => Relation::PREORDERS.to_vec(),
        (false, _) => Relation::chosen(args.by.iter().map(String::as_str), symmetry)?,
    };
    let source = args.model.as_deref().map(input::source).transpose()?;
    let source = source.map(store::unlinked).transpose()?;
    let files = [&args.p, &args.q].into_iter().filter(|side| is_file(side)).count();
    ensure!(
        args.process.len() <= files,
        "-p picks a process from P or Q where that is a file; a term can name its own"
    );
    ensure!(args.p != "-" || args.q != "-", "only one thing can be read from standard input");
    if files == 2 && args.model.is_some() {
        console.note("P and Q are files, so the definitions of --model are not used");
    }
    let sides = [read("P", &args.p, files, console)?, read("Q", &args.q, files, console)?];
    let model = Setup {
        syntax: args.syntax,
        beside: format!("{}\n{}", sides[0].text, sides[1].text),
        ..Setup::new(source.unwrap_or_else(|| Source::new("term", "")))
    };
    let [left, right] = sides;
    let (p, q) = (open(&args, &model, Side::Left, left)?, open(&args, &model, Side::Right, right)?);
    let mut said = IndexSet::default();
    for note in p.notes.iter().chain(&q.notes).filter(|note| said.insert(note.message())) {
        console.note(note);
    }
    let runs = [p.run, q.run];
    plain_against_input(&runs).iter().for_each(|note| console.note(note));
    let usual = if args.play { Bounds::GAME } else { Bounds::default() };
    let bounds = Bounds { states: args.max_states, depth: args.depth, ..usual };
    if args.play {
        let game = new_game(
            runs,
            asked.last().copied().unwrap_or(Relation::Fr),
            symmetry,
            args.role,
            bounds,
        );
        let mut app = App::new(console.look, Random::unseeded());
        app.start_game(game?);
        return simulate::show(app, "leave out --play to get the verdicts");
    }
    let mut sides = Sides::of(runs, bounds)?;
    sides.reuse = if args.relation { Reuse::Again } else { Reuse::Never };
    let verdicts = watched("states", |watch| compare(&mut sides, &asked, symmetry, bounds, watch));
    let mut exit = Exit::Done;
    for (_, verdict) in &verdicts {
        exit = match verdict {
            Verdict::Unknown(Bound::Halt(limit)) => return Err(limit.clone().into()),
            Verdict::Different(_) => Exit::No,
            Verdict::Unknown(_) if exit == Exit::Done => Exit::Undecided,
            _ => exit,
        };
    }
    if verdicts.iter().any(|(_, verdict)| verdict.holds().is_none()) {
        for (name, run) in ["P", "Q"].into_iter().zip(sides.runs()) {
            growth(run).iter().for_each(|why| console.note(format!("in {name}, {why}")));
        }
    }
    let terms = [&args.p, &args.q].map(|side| if Link::is(side) { "a link" } else { side });
    let notation = console.look.notation;
    let proofs = args.relation.then(|| proofs(&mut sides, &verdicts, symmetry, bounds, console));
    let table =
        Verdicts { terms, verdicts: &verdicts, symmetry, notation, proofs: proofs.as_deref() };
    if form == FileType::Json {
        args.output.write_json(&table.json())?;
    } else {
        args.output.write(table)?;
    }
    Ok(exit)
}

/// A proof of each relation that holds, or else a note on why there is none.
fn proofs(
    sides: &mut Sides,
    verdicts: &[(Relation, Verdict)],
    symmetry: Symmetry,
    bounds: Bounds,
    console: Console,
) -> Vec<Proved> {
    let holding = verdicts.iter().filter(|(_, verdict)| verdict.holds() == Some(true));
    let proved = holding.filter_map(|&(relation, _)| {
        let found = watched("pairs", |watch| proof(sides, relation, symmetry, bounds, watch));
        found
            .map_err(|why| {
                console.note(format!("the relation for {} is not printed: {why}", relation.name()))
            })
            .ok()
    });
    proved.flatten().collect()
}

/// `a | b.run` is a term, though it ends as a saved run does.
fn is_file(side: &str) -> bool {
    let has_operator = side.contains(['|', '+', '(', '=', '\'']) && !Path::new(side).is_file();
    side == "-" || Link::is(side) || (input::looks_like_a_path(side) && !has_operator)
}

/// The text of one side, of which `files` are files.
fn read(name: &str, side: &str, files: usize, console: Console) -> Result<Source> {
    if is_file(side) {
        let hint = |error| anyhow::anyhow!("{error}; if it is a term, end it in `.0`");
        return Ok(store::unlinked(input::read(Path::new(side)).map_err(hint)?)?);
    }
    let is_misspelt_file = files == 1
        && side.split_once('.').is_some_and(|(stem, ending)| {
            stem.len() > 2 && ending.len() > 1 && ending.chars().all(char::is_alphabetic)
        });
    if Path::new(side).is_file() || is_misspelt_file {
        console.note(format!("{} is read as a term; write ./{side} for the file", quoted(side)));
    }
    Ok(Source::new(name, side))
}

/// A file by itself, or a term with the definitions of `model`.
fn open(args: &CompareCommand, model: &Setup, side: Side, source: Source) -> Result<Opened> {
    let text = side.order(&args.p, &args.q).0;
    if !is_file(text) {
        return Ok(model.open_term(&source.name, text)?);
    }
    args.output.check_spares(Path::new(text))?;
    ensure!(
        FileKind::of(&source.text).is_none(),
        "{} is a saved run or a lesson; to compare a run's state, give the process that `unravel run` prints",
        source.name
    );
    let process = side.order(args.process.first(), args.process.last()).0.cloned();
    let syntax = args.syntax.filter(|_| args.model.is_none());
    let opened = Setup { process, syntax, beside: model.beside.clone(), ..Setup::new(source) }
        .open()?
        .closed()?;

    Ok(opened)
}

/// pseuCo tells the labels `a` and `a?` apart. We do not, so that its models can be held against
/// those of other tools.
fn plain_against_input(runs: &[Run; 2]) -> Option<String> {
    let [left, right] = runs.each_ref().map(|run| {
        let TermMarking { net, .. } = run.process()?;
        let actions = net.terms.sort(net.process())?.visible.into_iter();
        Some(IndexSet::from_iter(actions.filter_map(|action| match action {
            Action::In(channel) => Some((&net.terms.channels[channel], true)),
            Action::Plain(channel) => Some((&net.terms.channels[channel], false)),
            Action::Out(_) | Action::Tau => None,
        })))
    });
    let right = right?;
    let (name, _) =
        left?.into_iter().find(|&(name, is_input)| right.contains(&(name, !is_input)))?;
    Some(format!(
        "{} is a plain action on one side and an input on the other; they count as one label",
        quoted(name)
    ))
}
