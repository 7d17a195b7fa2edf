//! `unravel learn`: guided lessons, and the check of a student's answer.
//!
//! The check exits with 0 only if every task is met.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::json;

use super::output::{Console, Exit, FileType, OutputArgs};
use super::{input, simulate};
use crate::engine::Random;
use crate::lesson::{COURSE, Lesson, Mismatch, Progress};
use crate::read::Edition;
use crate::store;
use crate::text::{counted, display, head, printable, quoted};
use crate::tui::{App, Command, Request};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel learn                                   choose among the lessons
  unravel learn deadlock
  unravel learn week3.lesson --check answer.run   exit 0 if the answer solves it, else 1")]
pub struct LearnCommand {
    /// A lesson's name or number, or a file
    lesson: Option<PathBuf>,
    /// Check a saved run against the lesson, without a screen
    #[arg(long, value_name = "RUN", requires = "lesson")]
    check: Option<PathBuf>,
    /// Print the result of --check as JSON
    #[arg(long, requires = "check")]
    json: bool,
    /// List the built-in lessons
    #[arg(long, conflicts_with = "lesson")]
    list: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: LearnCommand, console: Console) -> Result<Exit> {
    if args.list {
        args.output.check_text(console)?;
        let lessons = Vec::from_iter((0..).map_while(Lesson::numbered).flatten());
        args.output.write(display(|f| {
            (1..).zip(COURSE).zip(&lessons).try_for_each(|((number, (name, _)), lesson)| {
                writeln!(f, "{number:2}  {name:13} {}", lesson.title)
            })
        }))?;
        return Ok(Exit::Done);
    }
    let lesson = args.lesson.as_deref().map(lesson).transpose()?;
    if let (Some(lesson), Some(answer)) = (&lesson, &args.check) {
        return check(lesson, answer, &args, console);
    }
    let mut app = App::new(console.look, Random::unseeded());
    match lesson {
        Some(lesson) => app.start_lesson(lesson)?,
        None => drop(app.serve(Ok(Request::Command(Command::Lessons)))),
    }
    simulate::show(app, "`unravel learn --list` names the lessons")
}

fn lesson(wanted: &Path) -> Result<Lesson> {
    let name = wanted.to_string_lossy();
    match Lesson::built_in(&name).filter(|_| !wanted.is_file()) {
        Some(lesson) => Ok(lesson?),
        None if wanted.exists() || name.contains(['.', '/', '-']) => {
            Ok(Lesson::read(&input::read(wanted)?)?)
        }
        None => bail!("there is no lesson {}; `unravel learn --list` names them", quoted(&name)),
    }
}

fn check(lesson: &Lesson, answer: &Path, args: &LearnCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    let answer = input::read(answer)?;
    let loaded = match lesson.setup.edition {
        Edition::Current => store::load(&answer)?,
        Edition::First => {
            store::replay(&answer, Edition::First).or_else(|_| store::load(&answer))?
        }
    };
    lesson.notes.iter().chain(&loaded.opened.notes).for_each(|note| console.note(note));
    let (met, reason) = match Progress::of(lesson, &loaded.setup, &loaded.opened.run) {
        Ok(Progress { met, broken: Some(why) }) => {
            (met, Some(format!("it takes a forbidden step: {why}")))
        }
        Ok(progress) => (
            progress.met,
            progress.task(lesson).map(|task| format!("it stops at: {}", head(&task.text, 200))),
        ),
        Err(mismatch @ (Mismatch::Model | Mismatch::Options | Mismatch::Start)) => {
            (0, Some(mismatch.to_string()))
        }
        Err(error) => return Err(error).context("cannot check the run"),
    };
    let tasks = lesson.tasks.len();
    let score = format!("{met} of {}", counted(tasks, "task"));
    let summary = json!({"solved": reason.is_none(), "met": met, "tasks": tasks, "reason": reason});
    match &reason {
        _ if form == FileType::Json => args.output.write_json(&summary)?,
        None => args.output.write(format_args!("Solved: {score}.\n"))?,
        Some(reason) => {
            args.output.write(format!("Not solved: {score}; {}\n", printable(reason)))?
        }
    }
    Ok(if reason.is_none() { Exit::Done } else { Exit::No })
}
