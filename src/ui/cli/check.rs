//! `unravel check`: whether a formula holds, or the answers to the questions in a file.
//!
//! It exits with 2 if a question is faulty, else with 1 if one fails, and else with 3 if one is unknown.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::Resettable;

use super::input::{self, RunArgs, StepArgs};
use super::output::{Console, Exit, OutputArgs};
use super::progress::{more_memory, watched};
use crate::analysis::check::CheckBounds;
use crate::analysis::compare::Bounds;
use crate::analysis::space::MOST_STATES;
use crate::base::search::Bound;
use crate::base::source::Source;
use crate::base::text::listed;
use crate::engine::Operation;
use crate::export::{Answers, FileType};
use crate::net::{Direction, KeyPlaces, Reversal};
use crate::read::{Properties, typed_formula};
use crate::syntax::logic::{Query, Question, Relation};
use crate::work::inquiry::{Answered, Inquiry, InquiryBounds, Response};
use crate::work::store::{self, FileKind, Loaded};

#[derive(clap::Args)]
#[command(mut_arg("term", |term| term.conflicts_with(Resettable::Reset).conflicts_with("formula")), after_help = "\
Examples:
  unravel check philosophers \"always not deadlock\"
  unravel check \"a | b\" \"<a:1><b><undo 1>tt\"
  unravel check vending \"X max= <->tt and [-]X;\" --random 3
  unravel check hyman
  unravel check model.ccs --properties safety.mu

Formulas:
  tt  ff  deadlock  not F  F and G  F or G
  <a,'b>F  [a]F        some, or every, such step leads to F; - is any action, and -a any but a
  <<a>>F  [[a]]F       the same, with any tau before and after
  <undo a>F  <a:1><undo 1>F    undoing, by label or by key
  possibly F  always F  eventually F  min X. F  max X. F")]
pub struct CheckCommand {
    #[command(flatten)]
    run: RunArgs,
    /// What to decide [default: every question that the model's file holds]
    formula: Option<String>,
    /// Take the questions from this file: ours, CAAL's, the Edinburgh Workbench's, or a .mu
    #[arg(long, value_name = "FILE", conflicts_with = "formula")]
    properties: Option<PathBuf>,
    /// Where something is undone: look at up to N more actions done [default: as far as is needed]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Stop after so many states of one process; more than the default also allows more memory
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
    let mut loaded = FileKind::of(&given.source.text).map(|_| store::open(&given)).transpose()?;
    let is_saved_run = loaded.is_some();
    let setup = loaded.as_ref().map_or(given, |own| own.setup.clone());
    let (mut questions, holder) =
        match (formula, args.properties.as_deref().map(input::read).transpose()?) {
            (Some(text), _) => {
                let formula = typed_formula(&Source::new("formula", &text));
                (vec![formula.map_err(|error| setup.advised(error))?], String::new())
            }
            (None, Some(file)) => {
                let model = file.is_project().then(|| setup.program().ok()).flatten();
                let Properties { questions, notes } = Properties::read(&file, model.as_ref())
                    .map_err(|error| setup.advised(error))?;
                notes.iter().for_each(|note| console.note(note));
                (questions, file.name)
            }
            (None, None) => (setup.questions()?, "the model".to_owned()),
        };
    ensure!(
        !questions.is_empty(),
        "there is no question in {holder}; give a formula, such as \"always not deadlock\""
    );

    if setup.leave_out_default_fr(&mut questions) {
        console.note("a channel is irreversible, so a `compare` without `by` leaves out `fr`");
    }
    let has_steps = steps != StepArgs::default();
    if loaded.is_none()
        && (has_steps
            || setup.process.is_some()
            || setup.source.is_pnml()
            || questions.iter().any(|own| own.follows(None)))
    {
        loaded = Some(store::open(&setup)?);
    }
    let present = match loaded {
        Some(Loaded { opened, .. }) => {
            let mut opened = opened.closed()?;
            opened.notes.iter().for_each(|note| console.note(note));
            steps.take(&mut opened.run)?.iter().for_each(|note| console.note(note));
            let others = (1..).zip(&questions).filter(|own| !own.1.follows(opened.name.as_deref()));
            let others = Vec::from_iter(others.map(|(number, _)| number));
            if others.len() == questions.len() {
                console.note("no formula is about the chosen process, so every question is asked at the start");
            } else if !others.is_empty() && !opened.run.log().is_empty() {
                console.note(format!(
                    "asked at the start, and not after the steps: {}",
                    listed(others, 10)
                ));
            }
            Some((opened.run, opened.name))
        }
        None => {
            setup.program()?.notes().iter().for_each(|note| console.note(note));
            None
        }
    };
    // The options of a saved run are no flags, and a step may have undone something.
    let undoes = |operation: &Operation| {
        operation.step().is_some_and(|step| step.direction == Direction::Reverse)
    };
    let has_undone = present.as_ref().is_some_and(|(run, _)| run.log().iter().any(undoes));
    let reversal = if is_saved_run || has_undone { &Reversal::default() } else { &setup.reversal };
    idle_flags(&questions, args.depth, reversal).iter().for_each(|note| console.note(note));

    let usual = Bounds::default();
    let bounds = InquiryBounds {
        check: CheckBounds { depth: args.depth, ..CheckBounds::default() },
        compare: Bounds {
            states: args.max_states,
            depth: args.depth.unwrap_or(usual.depth),
            ..usual
        },
    };
    let (asked, mut rows) = (Vec::from_iter(&questions), Vec::new());
    let mut inquiry = Inquiry::new(setup, present);
    watched("states", |watch| {
        inquiry.answer_all(&asked, bounds, watch, |index, answered| {
            rows.push((asked[index], answered))
        })
    });
    if rows.iter().any(|(_, answered)| answered.response.bound() == Some(Bound::Memory)) {
        console.note(more_memory(args.max_states, MOST_STATES));
    }
    let is_faulty = report_faults(&rows, console)?;
    let answers = Answers { rows: &rows, notation: console.look.notation };
    match form {
        FileType::Json => args.output.write_json(&answers.json())?,
        _ => args.output.write(&answers)?,
    }
    Ok(match answers.holds() {
        _ if is_faulty => Exit::BadInput,
        Some(true) => Exit::Done,
        Some(false) => Exit::No,
        None => Exit::Undecided,
    })
}

/// A note on each flag that no answer depends on.
fn idle_flags(
    questions: &[Question],
    depth: Option<usize>,
    reversal: &Reversal,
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
            "nothing is undone here, so --depth does not apply; --max-states N bounds the search",
        );
    }
    if reversal.key_places == KeyPlaces::Dropped && !is_needed(Relation::sees_history) {
        notes.push("nothing is undone here, so --no-keys changes no answer");
    }
    if !reversal.irreversible.is_empty() && !is_needed(|relation| relation == Relation::Fr) {
        notes.push("nothing is undone here, so --irreversible changes no answer");
    }
    notes
}

/// Passes on the notes and the errors, and says whether there were errors. That of a lone question
/// ends the command.
fn report_faults(rows: &[(&Question, Answered)], console: Console) -> Result<bool> {
    let mut is_faulty = false;
    for (number, (_, Answered { response, notes })) in (1..).zip(rows) {
        let lead = if rows.len() > 1 { format!("question {number}: ") } else { String::new() };
        notes.iter().for_each(|note| console.note(format!("{lead}{note}")));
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
