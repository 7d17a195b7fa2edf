//! `unravel compare`: whether two processes are the same, once you can undo.
//!
//! It exits with 1 if they differ, and otherwise with 3 if a verdict is unknown. If a relation
//! meets a limit or a mistake in a model, it exits with 2, but still prints the other verdicts.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::choices::relation_names;
use super::input::{CommitArgs, ReversalArgs, SetArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::watched;
use super::{input, operand, simulate};
use crate::analysis::compare::{
    Proved, Reuse, Role, Sides, Unsuitable, Verdict, compare, new_game, proof,
};
use crate::analysis::space::growth;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds};
use crate::base::source::Source;
use crate::base::text::{Named, quoted, when};
use crate::engine::{Random, Run, TermMarking};
use crate::export::{FileType, Verdicts};
use crate::net::{NetError, Reversal, Undoer};
use crate::read::{Program, Syntax};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::{Action, Side};
use crate::ui::app::App;
use crate::work::setup::{Opened, Setup};
use crate::work::store::{FileKind, Link};

#[derive(clap::Args)]
#[command(override_usage = "\
unravel compare [OPTIONS] <P> <Q>
       unravel compare [OPTIONS] <NAME> <NAME> --model <FILE>")]
#[command(after_help = "\
Examples:
  unravel compare \"a.tau.b\" \"a.b\" --by weak             are they weakly bisimilar?
  unravel compare \"a.tau.b\" \"a.b\" --by weak --relation  also print the bisimulation
  unravel compare Impl Spec --model m.ccs --by weak     two processes of one file
  unravel compare impl.ccs spec.ccs --by weak           two files
  unravel compare \"a.b\" \"a.b + c\" --by sim --preorder   does Q simulate P?
  unravel compare \"a | b\" \"a.b + b.a\"                   can undoing tell them apart?
  unravel compare \"a | b\" \"a.b + b.a\" --play            find out in the game
  unravel compare \"tau.a + b\" \"a + b\" --backtrack     let both undo by themselves
  unravel compare \"a[1] | b[2]\" \"a[1].b[2]\"             two states with a history

If they differ, you get a formula that only one of them satisfies.
`unravel check --help` explains the formulas.

Exit code: 0 equivalent, 1 different, 2 error, 3 unknown.")]
pub struct CompareCommand {
    /// The first process: a term, a file, or the name of a process in --model
    p: String,
    /// The second process
    q: String,
    /// If P and Q are files: the process to use from both; give it twice to name one for each
    #[arg(short = 'p', long, value_name = "NAME")]
    process: Vec<String>,
    /// A file or a built-in example whose definitions P and Q may use
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The syntax of --model, or else of P and Q [default: recognised from the text]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,
    #[command(flatten)]
    assignments: SetArgs,
    #[command(flatten)]
    commits: CommitArgs,
    /// The relations to check, separated by commas [default: those of weak,strong,hp,fr that can be asked; with --play, the last of them]
    #[arg(long, value_parser = relation_names(), value_delimiter = ',')]
    by: Vec<String>,
    /// Check one direction only: whether Q simulates P, or has all the traces of P
    #[arg(long)]
    preorder: bool,
    /// Where hp or fr cannot be decided on two recursive processes: look for a difference within N actions
    /// [default: 8]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after N states of either process; a number above the default also allows more time and memory
    #[arg(long, value_name = "N", default_value_t = Bounds::default().states)]
    max_states: usize,
    /// For each relation that holds, print a bisimulation or a simulation that proves it
    #[arg(long, conflicts_with = "play")]
    relation: bool,

    /// Play the bisimulation game, or the simulation game, against the computer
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
    args.output.check_spares(Path::new(&args.p))?;
    args.output.check_spares(Path::new(&args.q))?;
    let form = args.output.text_or_json(args.json, console)?;
    let symmetry = args.symmetry();
    let mut asked = match symmetry {
        _ if !args.by.is_empty() => Relation::chosen(args.by.iter().map(String::as_str), symmetry)?,
        Symmetry::Equivalence => Relation::USUAL.to_vec(),
        Symmetry::Preorder => Relation::PREORDERS.to_vec(),
    };
    let reversal = ReversalArgs::from(args.commits.clone()).into();
    let runs = with_commits(open_both(&args, console)?, &reversal, console)?;
    keep_suitable(&mut asked, &args, &runs, &reversal, console)?;
    let usual = if args.play { Bounds::GAME } else { Bounds::default() };
    let bounds = Bounds { states: args.max_states, depth: args.depth, ..usual };
    // A game is of one relation: the last, in their own order.
    let decided = if args.play { &asked[asked.len().saturating_sub(1)..] } else { &asked[..] };
    if args.depth.is_some()
        && let Some(note) = idle_depth(decided, &runs)
    {
        console.note(note);
    }
    if args.role.is_some() && !args.play {
        console.note("--as is your role in the game, so it does not apply without --play");
    }
    if args.play
        && let &[relation] = decided
    {
        if !args.by.is_empty() && asked.len() > 1 {
            console.note(format!(
                "a game is about one relation at a time, so only {} is played",
                relation.name()
            ));
        }
        if args.output.file().is_some() {
            console.note("a game writes no file, so -o does not apply");
        }
        let mut app = App::new(console.look, Random::unseeded());
        app.start_game(new_game(runs, relation, symmetry, args.role, bounds)?);
        return simulate::show(app, "leave out --play to get the verdicts");
    }

    let mut sides = Sides::of(runs, bounds)?;
    sides.reuse = if args.relation { Reuse::Again } else { Reuse::Never };
    let verdicts = watched("states", |watch| compare(&mut sides, &asked, symmetry, bounds, watch));
    let has = |holds| verdicts.iter().any(|(_, verdict)| verdict.holds() == holds);
    let halt = verdicts.iter().find_map(|(_, verdict)| match verdict {
        Verdict::Unknown(Bound::Halt(halt)) => Some(halt),
        _ => None,
    });
    if let Some(halt) = halt
        && !has(Some(true))
        && !has(Some(false))
    {
        return Err(halt.clone().into());
    }
    if args.relation && !has(Some(true)) {
        console.note("--relation has no proof to print, because no relation was shown to hold");
    }
    if let [p, q] = sides.runs()
        && p.has_underscore_as_value() != q.has_underscore_as_value()
        && has(Some(false))
    {
        console.note(
            "`_` in a formula below does not mean \"any value\". One process has a value called `_`, and only that value matches",
        );
    }
    console.note_all(IndexSet::from_iter(sides.runs().into_iter().filter_map(Run::stopped_call)));
    if has(None) {
        for (name, run) in ["P", "Q"].into_iter().zip(sides.runs()) {
            if let Some(why) = growth(run) {
                console.note(format!("in {name}, {why}"));
            }
        }
    }
    let terms = [&args.p, &args.q].map(|side| if Link::is(side) { "a link" } else { side });
    let notation = console.look.notation;
    let proofs = if args.relation {
        Some(proofs(&mut sides, &verdicts, symmetry, bounds, console)?)
    } else {
        None
    };
    let table =
        Verdicts { terms, verdicts: &verdicts, symmetry, notation, proofs: proofs.as_deref() };
    if form == FileType::Json {
        args.output.write_json(&table.json())?;
    } else {
        args.output.write(table)?;
    }
    let advice = verdicts.iter().filter_map(|(_, verdict)| match verdict {
        Verdict::Unknown(bound) => {
            bound.advice(bounds.states, usual.states, Some(bounds.game_depth()))
        }
        Verdict::Equivalent(_) | Verdict::Different(_) => None,
    });
    console.note_all(IndexSet::from_iter(advice));
    match halt {
        Some(halt) => Err(halt.clone().into()),
        None if has(Some(false)) => Ok(Exit::No),
        None if has(None) => Ok(Exit::Undecided),
        None => Ok(Exit::Done),
    }
}

/// Each side gets those of the irreversible channels that it has.
fn with_commits([p, q]: [Run; 2], reversal: &Reversal, console: Console) -> Result<[Run; 2]> {
    if let Some(name) =
        reversal.irreversible.iter().find(|name| !p.has_channel(name) && !q.has_channel(name))
    {
        return Err(NetError::unknown_action(name, []).into());
    }
    let runs = [p.with_commits(reversal)?, q.with_commits(reversal)?];
    if !reversal.irreversible.is_empty() {
        console.note_all(runs.iter().find_map(Run::renamed_commit_note));
    }
    console.note_all(runs.iter().find_map(Run::no_commit_note));
    Ok(runs)
}

/// Refuses a relation that was named and cannot be asked. One that was not named is left out.
fn keep_suitable(
    asked: &mut Vec<Relation>,
    args: &CompareCommand,
    runs: &[Run; 2],
    reversal: &Reversal,
    console: Console,
) -> Result<()> {
    // A net does not take the flags, so they speak for it.
    let check = |relation: Relation| {
        if relation.sees_history() && reversal.undoer == Undoer::Process {
            return Err(Unsuitable::Backtracking(relation));
        }
        Unsuitable::check(relation, runs.each_ref())?;
        if relation == Relation::Fr && !reversal.irreversible.is_empty() {
            return Err(Unsuitable::Irreversible);
        }
        Ok(())
    };
    match asked.iter().try_for_each(|&relation| check(relation)) {
        Err(why) if args.by.is_empty() => console.note(why.note()),
        Err(why) => return Err(why.into()),
        Ok(()) if !reversal.irreversible.is_empty() && !runs.iter().any(Run::backtracks) => {
            console.note("--irreversible changes no answer, because these relations undo nothing")
        }
        Ok(()) => {}
    }
    let refusal = asked.first().and_then(|&first| check(first).err());
    asked.retain(|&relation| check(relation).is_ok());
    if let Some(why) = refusal.filter(|_| asked.is_empty()) {
        return Err(why.into());
    }
    Ok(())
}

/// P and Q, with the notes on how they were read.
fn open_both(args: &CompareCommand, console: Console) -> Result<[Run; 2]> {
    let files = Side::BOTH.into_iter().filter(|&side| args.is_file(side)).count();
    ensure!(
        args.process.len() <= files,
        "-p is given too often: use at most one -p for each file. To compare two processes of one file, write `unravel compare A B --model FILE`"
    );
    let texts = [Path::new(&args.p), Path::new(&args.q)].into_iter().chain(args.model.as_deref());
    let from_input = texts.filter(|text| text.as_os_str() == "-").count();
    ensure!(
        from_input < 2,
        "`-` is given twice, but only one thing can be read from standard input"
    );
    let definitions = match &args.model {
        Some(model) => input::unlinked(input::source(model, console)?, console)?.source,
        None => Source::new("term", ""),
    };
    let left = read(args, Side::Left, console)?;
    let right = read(args, Side::Right, console)?;
    let beside = format!("{}\n{}", left.text, right.text);
    let assignments = args.assignments.clone().assignments()?;
    let model = Setup { syntax: args.syntax, beside, assignments, ..Setup::new(definitions) };
    let sources = [left, right];
    let open = |model: &Setup, side: Side| open(args, model, side, sources[side as usize].clone());
    let [p, q] = model.open_both(open, |opened| &opened.run)?;
    let mut said = IndexSet::default();
    for note in p.notes.iter().chain(&q.notes) {
        if said.insert(note.message()) {
            console.note(note);
        }
    }
    if args.model.is_some() {
        if files == 2 {
            console.note("P and Q are files, so the definitions of --model are not used");
        } else if !Side::BOTH.into_iter().any(|side| uses(args, &model, side)) {
            console.note("neither P nor Q uses a definition of --model");
        }
    }
    let runs = [p.run, q.run];
    let terms = runs.iter().filter_map(Run::term).map(|marking| &marking.net.terms);
    let constants = IndexSet::from_iter(terms.flat_map(|terms| terms.declarations.constants()));
    for assignment in &model.assignments {
        assignment.check(constants.iter().copied()).map_err(|fault| model.source.locate(fault))?;
    }
    if let Some(note) = plain_against_input(&runs) {
        console.note(note);
    }
    Ok(runs)
}

/// Why `--depth` bounds none of these relations, if so.
fn idle_depth(relations: &[Relation], runs: &[Run; 2]) -> Option<&'static str> {
    if !relations.iter().any(|relation| relation.sees_history()) {
        Some(
            "--depth does not apply, because it is for hp and fr only. To limit the search, use --max-states N",
        )
    } else if runs.iter().any(|run| run.game().is_finite()) {
        Some("--depth does not apply: one process has only finite runs, so all of them are checked")
    } else {
        None
    }
}

/// A proof of each relation that holds, or else a note on why there is none.
fn proofs(
    sides: &mut Sides,
    verdicts: &[(Relation, Verdict)],
    symmetry: Symmetry,
    bounds: Bounds,
    console: Console,
) -> Result<Vec<Proved>> {
    let mut proofs = Vec::new();
    for &(relation, _) in verdicts.iter().filter(|(_, verdict)| verdict.holds() == Some(true)) {
        match watched("pairs", |watch| proof(sides, relation, symmetry, bounds, watch)) {
            Ok(proved) => proofs.extend(proved),
            Err(fault) if fault.is_internal() => return Err(fault.into()),
            Err(why) => console.note(format!(
                "the relation that proves {} is not printed: {why}",
                relation.name()
            )),
        }
    }
    Ok(proofs)
}

impl CompareCommand {
    fn symmetry(&self) -> Symmetry {
        if self.preorder { Symmetry::Preorder } else { Symmetry::Equivalence }
    }

    fn text(&self, side: Side) -> &str {
        match side {
            Side::Left => &self.p,
            Side::Right => &self.q,
        }
    }

    /// The name of a process is one even if a file has it too. Beside `--model`, it need not have
    /// a capital.
    fn is_file(&self, side: Side) -> bool {
        let text = self.text(side);
        let is_process =
            is_bare(text) && (self.model.is_some() || text.starts_with(char::is_uppercase));
        operand::is_file(text) && !is_process
    }
}

/// Whether `text` is a single name.
fn is_bare(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The text of one side.
fn read(args: &CompareCommand, side: Side, console: Console) -> Result<Source> {
    let text = args.text(side);
    if args.is_file(side) {
        if operand::exists(Path::new(text)) && !operand::looks_like_a_path(text) {
            console.note(format!(
                "{} is read as a file; if you mean the term, write `({text})`",
                quoted(text)
            ));
        }
        return Ok(input::unlinked(input::read_operand(Path::new(text))?, console)?.source);
    }
    let is_misspelt_file = args.is_file(side.other())
        && text.split_once('.').is_some_and(|(stem, ending)| {
            stem.len() > 2 && ending.len() > 1 && ending.chars().all(char::is_alphabetic)
        });
    if let Some(note) = operand::doubt(text) {
        console.note(note);
    } else if is_misspelt_file {
        console.note(format!(
            "{} is read as a term, because there is no file with this name",
            quoted(text)
        ));
    }
    let (name, _) = side.order("P", "Q");
    Ok(Source::new(name, text))
}

/// Whether a side is a term that needs `model`. In some syntaxes a process's name would be read as an
/// action without it.
fn uses(args: &CompareCommand, model: &Setup, side: Side) -> bool {
    let text = args.text(side);
    let words = IndexSet::from_iter(text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let is_named = |program: Program| program.processes().any(|(name, _)| words.contains(name));
    let alone = Setup { syntax: model.syntax(), ..Setup::default() };
    !args.is_file(side)
        && (alone.open_term("", text).is_err() || model.program().is_ok_and(is_named))
}

/// A file by itself, or a term with the definitions of `model`.
fn open(args: &CompareCommand, model: &Setup, side: Side, source: Source) -> Result<Opened> {
    let text = args.text(side);
    if !args.is_file(side) {
        let lacks_model =
            args.model.is_none() && is_bare(text) && text.starts_with(char::is_uppercase);
        let hint = when(lacks_model, "\n  = if it is defined in a file, add --model FILE");
        return model
            .open_term(&source.name, text)
            .map_err(|error| anyhow!("{:#}{hint}", anyhow!(error)));
    }
    ensure!(
        FileKind::of(&source.text).is_none(),
        "{} is a saved run or a lesson, and not a model. To compare the state of a run, use the term that `unravel run` prints for it",
        source.name
    );
    let process = match side {
        Side::Left => args.process.first().cloned(),
        Side::Right => args.process.last().cloned(),
    };
    // Beside `--model`, the flag says the syntax of that.
    let syntax = if args.model.is_none() { args.syntax } else { None };
    let setup = Setup { process, syntax, source, ..model.clone() };
    Ok(setup.open()?.closed()?)
}

/// pseuCo tells the labels `a` and `a?` apart. We do not, so that its models can be compared with
/// those of other tools.
fn plain_against_input(runs: &[Run; 2]) -> Option<String> {
    let [left, right] = runs.each_ref().map(|run| {
        let TermMarking { net, .. } = run.term()?;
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
        "{} is a plain action in one process and an input in the other; they count as the same action",
        quoted(name)
    ))
}
