//! `unravel learn`: guided lessons, a lesson to start from, and the marking of students' answers.
//!
//! The check exits with 0 only if every answer meets every task.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::grades::{Grade, GradeSheet};
use super::output::{Console, Exit, OutputArgs};
use super::{file, input, simulate};
use crate::base::text::{display, head, listed, quoted, when};
use crate::engine::Random;
use crate::export::{FileType, has_ending};
use crate::ui::app::{App, Command, Request};
use crate::work::lesson::{Lesson, Mismatch, Progress, TEMPLATE, course};
use crate::work::setup::Setup;
use crate::work::store::{Existing, FileKind, Link};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel learn                                   choose a lesson from the list
  unravel learn deadlock                          open one by its name, number or letter
  unravel learn --new week3.lesson                write an example lesson to edit
  unravel learn week3.lesson --check answer.run   mark one answer: exit code 0 if solved, else 1
  unravel learn week3.lesson --check answers/     mark every answer in a folder")]
pub struct LearnCommand {
    /// A built-in lesson (its name, number or letter), a lesson file, or a link
    lesson: Option<PathBuf>,

    /// Mark answers to the lesson: saved runs, links, or folders of them
    #[arg(long, value_name = "RUN", num_args = 1..)]
    check: Vec<PathBuf>,

    /// Print the result of --check as JSON
    #[arg(long, requires = "check")]
    json: bool,

    /// List the built-in lessons
    #[arg(long, conflicts_with_all = ["lesson", "check"])]
    list: bool,

    /// Write an example lesson with comments, for you to edit
    #[arg(long, value_name = "FILE", conflicts_with_all = ["lesson", "check", "list", "output"])]
    new: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(mut args: LearnCommand, console: Console) -> Result<Exit> {
    if args.json && args.check.is_empty() {
        console.note("--json applies only to --check");
    }
    if args.list {
        return write_course(&args.output, console);
    }
    if let Some(path) = &args.new {
        return write_example(path, ["lesson", "learn"], TEMPLATE, console);
    }
    if !args.check.is_empty() {
        // The lesson may also come last, after the answers.
        if args.lesson.is_none() && args.check.len() > 1 {
            args.lesson = args.check.pop();
        }
        let wanted = args.lesson.as_deref().context(
            "--check needs a lesson too, as in `unravel learn week3.lesson --check answer.run`",
        )?;
        return check(&lesson(wanted)?, &args, console);
    }
    if args.output.file().is_some() {
        console.note("-o applies only to --check and --list, so no file is written");
    }
    let mut app = App::new(console.look, Random::unseeded());
    match args.lesson.as_deref().map(find).transpose()? {
        Some(Found::Lesson(lesson)) => app.start_lesson(*lesson)?,
        Some(Found::Link(link)) => {
            let request = app.follow(*link, Setup::default())?;
            app.serve(Ok(request));
        }
        None => drop(app.serve(Ok(Request::Command(Command::Lessons)))),
    }
    simulate::show(app, "`unravel learn --list` lists the lessons")
}

fn write_course(output: &OutputArgs, console: Console) -> Result<Exit> {
    output.check_text(console)?;
    let lessons = Vec::from_iter((0..).map_while(Lesson::numbered).flatten());
    output.write(display(|f| {
        for (position, Lesson { file, title, .. }) in lessons.iter().enumerate() {
            if let Some(heading) = course::heading(position) {
                writeln!(f, "{}{heading}", when(position > 0, "\n"))?;
            }
            writeln!(f, "{:>2}  {:16} {title}", course::label(position), file.name)?;
        }
        Ok(())
    }))?;
    Ok(Exit::Done)
}

/// For `--new`: writes `text`, which is a lesson or a sheet, and names the command that opens it.
pub fn write_example(
    path: &Path,
    [kind, command]: [&str; 2],
    text: &str,
    console: Console,
) -> Result<Exit> {
    if path.as_os_str() == "-" {
        OutputArgs::to(None).write(text)?;
    } else {
        ensure!(
            has_ending(path, &[kind])
                || matches!(FileType::promised_by(path), None | Some(FileType::Text)),
            "--new cannot write a {kind} to {}. Use a name that ends in .{kind}",
            path.display()
        );
        file::write(path, text, Existing::Keep)?;
        console.note(format!("wrote {0}; `unravel {command} {0}` opens it", path.display()));
    }
    Ok(Exit::Done)
}

/// What the argument that names a lesson turns out to be.
enum Found {
    Lesson(Box<Lesson>),
    /// It may hold steps too.
    Link(Box<Link>),
}

/// A file wins over a built-in lesson of the same name.
fn find(wanted: &Path) -> Result<Found> {
    let name = wanted.to_string_lossy();
    if !wanted.is_file()
        && let Some(lesson) = Lesson::built_in(&name)
    {
        return Ok(Found::Lesson(lesson?.into()));
    }
    ensure!(
        wanted.exists() || name.contains(['.', '/', '-']),
        "there is no lesson {}; `unravel learn --list` lists the lessons",
        quoted(&name)
    );
    let file = input::read(wanted)?;
    Ok(if Link::is(&file.text) {
        Found::Link(Link::open(&file.text)?.into())
    } else {
        Found::Lesson(Lesson::read(&file)?.into())
    })
}

pub fn lesson(wanted: &Path) -> Result<Lesson> {
    match find(wanted)? {
        Found::Lesson(lesson) => Ok(*lesson),
        Found::Link(link) => {
            Ok(Lesson::of_link(&link.lesson.context("this link contains no lesson")?)?)
        }
    }
}

/// One file gets its verdict or its error. Of several, each gets a line, whatever is wrong with it.
fn check(lesson: &Lesson, args: &LearnCommand, console: Console) -> Result<Exit> {
    let form = args.output.text_or_json(args.json, console)?;
    console.note_all(&lesson.notes);
    ensure!(lesson.game.is_none(), "cannot check the run: {}", Mismatch::Game);
    if let [only] = &args.check[..]
        && !only.is_dir()
    {
        let grade = grade(lesson, only, console)?;
        match form {
            FileType::Json => args.output.write_json(&grade)?,
            _ => args.output.write(&grade)?,
        }
        return Ok(if grade.solved == Some(true) { Exit::Done } else { Exit::No });
    }
    let mut grades = Vec::new();
    for path in answers(&args.check, console)? {
        args.output.check_spares(&path)?;
        let unread = |error: anyhow::Error| {
            Grade::unread(&input::name(&path), lesson, &format!("{error:#}"))
        };
        grades.push(grade(lesson, &path, console).unwrap_or_else(unread));
    }
    let sheet = GradeSheet::of(grades);
    match form {
        FileType::Json => args.output.write_json(&sheet)?,
        _ => args.output.write(&sheet)?,
    }
    let has_unread = sheet.results.iter().any(|grade| grade.solved.is_none());
    Ok(if has_unread {
        Exit::BadInput
    } else if sheet.solved {
        Exit::Done
    } else {
        Exit::No
    })
}

/// The files that are named, and those in each folder by name. Whatever a student has called an
/// answer, it is marked; only hidden files and further folders are not.
fn answers(named: &[PathBuf], console: Console) -> Result<Vec<PathBuf>> {
    let mut answers = Vec::new();
    for path in named {
        if !path.is_dir() {
            answers.push(path.clone());
            continue;
        }
        let entries =
            path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> =
            entries.with_context(|| format!("cannot read {}", path.display()))?;
        entries.sort();
        let is_visible = |entry: &Path| {
            entry.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.'))
        };
        let (files, others): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| entry.is_file() && is_visible(entry));
        if !others.is_empty() {
            console.note(format!(
                "folders and hidden files are not checked: {}",
                listed(others.iter().map(|entry| entry.display()), 4)
            ));
        }
        ensure!(!files.is_empty(), "the folder {} has no files to check", path.display());
        answers.extend(files);
    }
    Ok(answers)
}

fn grade(lesson: &Lesson, path: &Path, console: Console) -> Result<Grade> {
    let answer = input::read(path)?;
    let file = answer.name.clone();
    let tasks = lesson.tasks.len();
    let answer = match FileKind::of(&answer.text) {
        None if Link::is_in(&answer.text) => Link::open(&answer.text)?.file,
        None => bail!("this is not a saved run, and it contains no link"),
        Some(_) => Some(answer),
    };
    let Some(answer) = answer else {
        let reason = Some("the link contains no steps".to_owned());
        return Ok(Grade { file, solved: Some(false), met: 0, tasks, reason });
    };
    let loaded = lesson.load_answer(&answer)?;
    console.note_all(&loaded.opened.notes);
    let (met, reason) = match Progress::of(lesson, &loaded.setup, &loaded.opened.run) {
        Ok(Progress { met, broken: Some(why) }) => {
            (met, Some(format!("the run takes a forbidden step: {why}")))
        }
        Ok(progress) => (
            progress.met,
            progress
                .task(lesson)
                .map(|task| format!("the next task is: {}", head(&task.text, 200))),
        ),
        Err(mismatch @ (Mismatch::Model | Mismatch::Options | Mismatch::Start)) => {
            (0, Some(mismatch.to_string()))
        }
        Err(error) => return Err(error).context("cannot check the run"),
    };
    Ok(Grade { file, solved: Some(reason.is_none()), met, tasks, reason })
}
