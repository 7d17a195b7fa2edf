//! `unravel compare`: whether two processes are the same, once you can undo.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::output::{Console, OutputArgs};
use super::progress::watched;
use super::{Exit, input, simulate};
use crate::analysis::Bound;
use crate::analysis::compare::{Bounds, Duel, Relation, Role, Verdict, compare};
use crate::engine::Dice;
use crate::export::verdicts::Verdicts;
use crate::id::IndexSet;
use crate::setup::Setup;
use crate::syntax::{Source, Syntax};
use crate::tui::App;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel compare \"a | b\" \"a.b + b.a\"
  unravel compare Buffer \"get.'put.0\" --model buffer --by weak
  unravel compare \"a | b\" \"a.b + b.a\" --play")]
pub struct Args {
    /// A term, which may use the definitions of --model
    p: String,
    /// The other term
    q: String,
    /// A file or an example that supplies definitions
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The syntax of the file, or without one of the terms [default: by content]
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
    let source = args.model.as_deref().map(input::source).transpose()?;
    let model = Setup {
        syntax: args.syntax,
        ..Setup::new(source.unwrap_or_else(|| Source::new("term", "")))
    };
    let (p, q) = (model.open_term("P", &args.p)?, model.open_term("Q", &args.q)?);
    let mut said = IndexSet::default();
    for note in p.notes.iter().chain(&q.notes).filter(|note| said.insert(note.message())) {
        console.note(note);
    }
    let runs = [p.run, q.run];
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
    if args.json {
        args.output.write_json(&table.json())?;
    } else {
        args.output.write(table)?;
    }
    Ok(exit)
}
