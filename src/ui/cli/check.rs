//! `unravel check`: whether a formula holds, or the answers to the questions in a file.
//!
//! It exits with 2 if a question is faulty, else with 1 if one fails, and else with 3 if one is unknown.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::builder::Resettable;

use super::input::{self, RunArgs, StepArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::watched;
use crate::analysis::compare::Unsuitable;
use crate::analysis::space::MOST_STATES;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Bounds};
use crate::base::source::Source;
use crate::base::text::listed;
use crate::engine::{Operation, Run};
use crate::export::{Answers, FileType};
use crate::net::{Direction, KeyPlaces, Reversal, Undoer};
use crate::read::{Properties, typed_formula};
use crate::syntax::logic::{Query, Question, Relation};
use crate::work::inquiry::{Answered, Inquiry, Response};
use crate::work::setup::{Opened, Setup};
use crate::work::store::{self, FileKind};

#[derive(clap::Args)]
#[command(mut_arg("term", |term| term.conflicts_with(Resettable::Reset).conflicts_with("formula")), after_help = "\
Examples:
  unravel check philosophers \"always not deadlock\"  is it free of deadlocks?
  unravel check \"a.b + a.c\" \"[a]<b>tt\"              is b possible after every a?
  unravel check \"a.b + a.c\" \"<b>tt\" --do a@1        ask after taking some steps
  unravel check \"a | b\" \"<a><b><undo a>tt\"          can a be undone after b?
  unravel check philosophers --backtrack            let the process undo by itself
  unravel check hyman                               answer the questions in the model
  unravel check model.ccs --properties safety.mu    answer those in another file

Formulas:
  tt  ff                  true, false
  not F  F and G  F or G  as in logic
  F implies G             if F is true, so is G
  <a>F                    some a step leads to a state where F is true
  [a]F                    every a step leads to a state where F is true
  <a,'b>F  <->F  <-a>F    a step a or 'b; any step; any step other than a
  <<a>>F  [[a]]F          the same, with any number of tau steps before and after
  <tau(a)>F  <put(_,2)>F  a synchronisation on a; an action with values, where _ is any
  at Wait(1)  at p3       a component is now Wait(1); the place p3 has a token
  count(Crit(_)) <= 1     how many components are now Crit; how many tokens a place has
  forall (x:0..3) F       F is true for every x; with exists, for some x
  deadlock                no step is possible, but the process has not terminated
  possibly F              F is true in some reachable state
  always F                F is true in every reachable state
  eventually F            every run reaches a state where F is true
  F until G               the same for G, and F is true in all states before
  <undo a>F               some undo of a leads to a state where F is true
  <a:1><undo 1>F          give this a the key 1, and then undo exactly that action
  min X. F  max X. F      the least and the greatest fixed point
  X max= <->tt and [-]X;  a fixed point as a definition

To replay a counterexample, pass its steps to the simulator: unravel MODEL --do \"STEPS\"

Exit code: 0 yes, 1 no, 2 error, 3 unknown.")]
pub struct CheckCommand {
    #[command(flatten)]
    run: RunArgs,
    /// The formula to check [default: all questions in the model's file]
    formula: Option<String>,
    /// Read the questions from this file: one for Unravel, CAAL or the Edinburgh Workbench, or a .mu file
    #[arg(long, value_name = "FILE", conflicts_with = "formula")]
    properties: Option<PathBuf>,
    /// For formulas with undo, and for hp and fr: look at most N actions ahead [default: no limit for a formula, 8 for hp and fr]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after N states of one process; a number above the default also allows more time and memory
    #[arg(long, value_name = "N", default_value_t = MOST_STATES)]
    max_states: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: CheckCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let RunArgs { mut model, steps, reversal } = args.run;
    let formula = args.formula.or_else(|| model.take_formula());
    ensure!(
        formula.is_none() || args.properties.is_none(),
        "give a formula or --properties, and not both"
    );
    let given = model.required(reversal)?;
    let saved =
        if FileKind::of(&given.source.text).is_some() { Some(store::open(&given)?) } else { None };
    let is_saved_run = saved.is_some();
    let (setup, mut opened) = match saved {
        Some(loaded) => (loaded.setup, Some(loaded.opened)),
        None => (given, None),
    };
    let questions = questions(&setup, formula, args.properties.as_deref(), console)?;
    // A file of definitions may have questions that each name their processes, and no chosen one.
    let needs_process = steps != StepArgs::default()
        || setup.process.is_some()
        || setup.source.is_net()
        || questions.iter().any(|question| question.follows(None));
    if opened.is_none() && needs_process {
        opened = Some(store::open(&setup)?.opened);
    }
    let present = match opened {
        Some(opened) => {
            let Opened { run, name, .. } = after_steps(opened, &steps, &questions, console)?;
            Some((run, name))
        }
        None => {
            console.note_all(setup.program()?.notes());
            None
        }
    };
    // The options of a saved run are no flags, and a step may have undone something.
    let undoes = |operation: &Operation| {
        operation.step().is_some_and(|step| step.direction == Direction::Reverse)
    };
    let has_undone = present.as_ref().is_some_and(|(run, _)| run.log().iter().any(undoes));
    let reversal = if is_saved_run || has_undone { &Reversal::default() } else { &setup.reversal };
    console.note_all(idle_flags(
        &questions,
        args.depth,
        reversal,
        present.as_ref().map(|(run, _)| run),
    ));

    let bounds = Bounds { states: args.max_states, depth: args.depth, ..Bounds::default() };
    let asked = Vec::from_iter(&questions);
    let mut rows = Vec::new();
    let mut inquiry = Inquiry::new(setup, present);
    watched("states", |watch| {
        inquiry.answer_all(&asked, bounds, watch, |index, answered| {
            rows.push((asked[index], answered))
        })
    });
    let is_faulty = report_faults(&rows, console)?;
    let answers = Answers { rows: &rows, notation: console.look.notation };
    match form {
        FileType::Json => args.output.write_json(&answers.json())?,
        _ => args.output.write(&answers)?,
    }
    let advice = rows.iter().filter_map(|(_, Answered { response, .. })| {
        let is_game = matches!(response, Response::Compared(_));
        let depth = if is_game { Some(bounds.game_depth()) } else { bounds.depth };
        response.bound()?.advice(bounds.states, MOST_STATES, depth)
    });
    console.note_all(IndexSet::from_iter(advice));
    Ok(match answers.holds() {
        _ if is_faulty => Exit::BadInput,
        Some(true) => Exit::Done,
        Some(false) => Exit::No,
        None => Exit::Undecided,
    })
}

/// What is asked: the formula, or else what the file of properties holds, or else the model's own.
fn questions(
    setup: &Setup,
    formula: Option<String>,
    properties: Option<&Path>,
    console: Console,
) -> Result<Vec<Question>> {
    let (mut questions, holder) = if let Some(text) = formula {
        let formula = typed_formula(&Source::new("formula", &text));
        (vec![formula.map_err(|error| setup.advised(error))?], String::new())
    } else if let Some(path) = properties {
        let file = input::read(path)?;
        let model = if file.is_project() { setup.program().ok() } else { None };
        let Properties { questions, notes } =
            Properties::read(&file, model.as_ref()).map_err(|error| setup.advised(error))?;
        console.note_all(notes);
        (questions, file.name)
    } else {
        (setup.questions()?, "the model".to_owned())
    };
    ensure!(
        !questions.is_empty(),
        "there is no question in {holder}; give a formula, such as \"always not deadlock\""
    );
    console.note_all(setup.leave_out_unsuitable(&mut questions).into_iter().map(Unsuitable::note));
    Ok(questions)
}

/// Takes the steps, and notes which questions they have no bearing on.
fn after_steps(
    opened: Opened,
    steps: &StepArgs,
    questions: &[Question],
    console: Console,
) -> Result<Opened> {
    let mut opened = opened.closed()?;
    console.note_all(&opened.notes);
    steps.take(&mut opened.run, console)?;
    let process = opened.name.as_deref();
    let others = (1..).zip(questions).filter(|(_, question)| !question.follows(process));
    let others = Vec::from_iter(others.map(|(number, _)| number));
    if others.len() == questions.len() {
        console.note(
            "-p and the steps change nothing, because no formula is about the chosen process. Every question is asked at the start",
        );
    } else if !others.is_empty() && !opened.run.log().is_empty() {
        let others = listed(others, 10);
        console.note(format!("the steps apply only to formulas about the chosen process. These questions are asked at the start instead: {others}"));
    }
    Ok(opened)
}

/// A note on each flag that no answer depends on.
fn idle_flags(
    questions: &[Question],
    depth: Option<usize>,
    reversal: &Reversal,
    present: Option<&Run>,
) -> Vec<&'static str> {
    let is_needed = |by_relation: fn(Relation) -> bool| {
        questions.iter().any(|question| match &question.query {
            Query::Check(_, formula) => formula.undoes(),
            Query::Compare(_, relation, _) => by_relation(*relation),
            Query::Unsupported(_) | Query::Unreadable(_) => false,
        })
    };
    let mut notes = Vec::new();
    if depth.is_some() && !is_needed(Relation::sees_history) {
        notes.push(
            "--depth does not apply, because no question uses undo steps. To limit the search, use --max-states N",
        );
    }
    if reversal.key_places == KeyPlaces::Dropped && !is_needed(Relation::sees_history) {
        notes.push("--no-keys changes no answer, because no question uses undo steps");
    }
    let backtracks = present.is_some_and(Run::backtracks)
        || reversal.undoer == Undoer::Process
        || questions.iter().any(|question| question.query.backtracks());
    if !reversal.irreversible.is_empty()
        && !backtracks
        && !is_needed(|relation| relation == Relation::Fr)
    {
        notes.push("--irreversible changes no answer, because no question uses undo steps");
    }
    notes
}

/// Passes on the notes and the errors, and says whether there were errors. That of a lone question
/// ends the command.
fn report_faults(rows: &[(&Question, Answered)], console: Console) -> Result<bool> {
    let mut is_faulty = false;
    for (number, (_, Answered { response, notes })) in (1..).zip(rows) {
        let lead = if rows.len() > 1 { format!("question {number}: ") } else { String::new() };
        console.note_all(notes.iter().map(|note| format!("{lead}{note}")));
        let error = match (response, response.bound()) {
            (Response::Refused(why), _) => why.clone(),
            (_, Some(Bound::Halt(limit))) => limit.to_string(),
            _ => continue,
        };
        ensure!(rows.len() > 1, error);
        console.error(format!("{lead}{error}"));
        is_faulty = true;
    }
    Ok(is_faulty)
}
