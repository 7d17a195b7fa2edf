//! `unravel compare`: whether two processes are the same, once you can undo.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::output::{Console, Form, OutputArgs};
use super::progress::watched;
use super::{Exit, input, simulate};
use crate::analysis::Bound;
use crate::analysis::compare::{Bounds, Duel, Relation, Role, Verdict, compare};
use crate::engine::{Dice, Marking, Run};
use crate::export::verdicts::Verdicts;
use crate::id::IndexSet;
use crate::setup::{Opened, Setup};
use crate::store::document::Kind;
use crate::syntax::{Action, Side, Source, Syntax, quoted};
use crate::tui::App;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel compare \"a | b\" \"a.b + b.a\"
  unravel compare spec.ccs impl.ccs --by weak
  unravel compare Buffer \"get.'put.0\" --model buffer --by weak
  unravel compare \"a | b\" \"a.b + b.a\" --play")]
pub struct Args {
    /// A model's file, or a term, which may use the definitions of --model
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
    /// The equivalences to check [default: all four; with --play, fr]
    #[arg(long, value_enum, value_delimiter = ',')]
    by: Vec<Relation>,
    /// For hp and fr on two recursive terms: look at up to N actions done
    #[arg(long, value_name = "N", default_value_t = Bounds::default().depth)]
    depth: usize,
    /// For weak and strong: stop after so many states of either term
    #[arg(long, value_name = "N", default_value_t = Bounds::default().states)]
    max_states: usize,
    /// Play the bisimulation game against the machine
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

pub fn main(args: Args, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let source = args.model.as_deref().map(input::source).transpose()?;
    let model = Setup {
        syntax: args.syntax,
        ..Setup::new(source.unwrap_or_else(|| Source::new("term", "")))
    };
    let files = [&args.p, &args.q].into_iter().filter(|side| is_file(side)).count();
    ensure!(
        args.process.len() <= files,
        "-p picks a process from P or Q where that is a file; a term can name its own"
    );
    ensure!(args.p != "-" || args.q != "-", "only one thing can be read from standard input");
    if files == 2 && args.model.is_some() {
        console.note("P and Q are files, so the definitions of --model are not used");
    }
    let p = open(&args, &model, Side::Left, console)?;
    let q = open(&args, &model, Side::Right, console)?;
    let mut said = IndexSet::default();
    for note in p.notes.iter().chain(&q.notes).filter(|note| said.insert(note.message())) {
        console.note(note);
    }
    let runs = [p.run, q.run];
    plain_against_input(&runs).iter().for_each(|note| console.note(note));
    let usual = if args.play { Bounds::GAME } else { Bounds::default() };
    let bounds = Bounds { states: args.max_states, depth: args.depth, ..usual };
    if args.play {
        let relation = args.by.iter().max().copied().unwrap_or(Relation::Fr);
        // The screen handles signals itself, so this search is not watched.
        let duel = Duel::new(runs, relation, args.role, bounds, &mut |_| Ok(()));
        let mut app = App::new(console.look, Dice::unseeded());
        app.start_duel(duel.context("the machine cannot play this game perfectly")?);
        return simulate::show(app, "leave out --play to get the verdicts");
    }
    let asked = if args.by.is_empty() { &Relation::ALL[..] } else { &args.by };
    let verdicts = watched("states", |watch| compare(&runs, asked, bounds, watch));
    let mut exit = Exit::Done;
    for (_, verdict) in &verdicts {
        exit = match verdict {
            Verdict::Unknown(Bound::Limit(limit)) => return Err((*limit).into()),
            Verdict::Different(_) => Exit::No,
            Verdict::Unknown(_) if exit == Exit::Done => Exit::Undecided,
            _ => exit,
        };
    }
    let table = Verdicts {
        terms: [&args.p, &args.q],
        verdicts: &verdicts,
        notation: console.look.notation,
    };
    if form == Form::Json {
        args.output.write_json(&table.json())?;
    } else {
        args.output.write(table)?;
    }
    Ok(exit)
}

fn is_file(side: &str) -> bool {
    side == "-" || input::looks_like_a_path(side)
}

/// A file by itself, or a term with the definitions of `model`.
fn open(args: &Args, model: &Setup, side: Side, console: Console) -> Result<Opened> {
    let (name, text) = side.order(("P", &args.p), ("Q", &args.q)).0;
    if !is_file(text) {
        if Path::new(text).is_file() {
            console
                .note(format!("{} is read as a term; write ./{text} for the file", quoted(text)));
        }
        return Ok(model.open_term(name, text)?);
    }
    let source = input::read(Path::new(text))?;
    args.output.check_spares(Path::new(text))?;
    ensure!(
        Kind::of(&source.text).is_none(),
        "only processes are compared, and {text} is a saved run or a lesson"
    );
    let process = side.order(args.process.first(), args.process.last()).0.cloned();
    let syntax = args.syntax.filter(|_| args.model.is_none());
    let opened = Setup { process, syntax, ..Setup::new(source) }.open()?;
    ensure!(opened.run.done().len() == 0, "only processes are compared, and {text} holds a state");
    Ok(opened)
}

/// pseuCo tells the labels `a` and `a?` apart. We do not, so that its models can be held against
/// those of other tools.
fn plain_against_input(runs: &[Run; 2]) -> Option<String> {
    let [left, right] = runs.each_ref().map(|run| {
        let Marking { net, .. } = run.process()?;
        let actions = net.terms.sort(net[net.root()].written)?.visible.into_iter();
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
