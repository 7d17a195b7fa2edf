//! `unravel mark`: the marks of a whole class. It exits with 0 once all is marked, whatever the marks.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use unicode_width::UnicodeWidthStr;

use super::class_list::{ClassArgs, csv_text};
use super::file;
use super::hand_ins::Collector;
use super::output::{Console, Exit, OutputArgs};
use super::progress::{counting, in_parallel};
use super::sheet::{MarkingArgs, template};
use crate::base::text::{counted, display, head};
use crate::export::FileType;
use crate::export::sheets::{feedback, marks_json, marks_table};
use crate::work::sheet::{ClassHandIns, ClassMarker, ClassMarks, StudentId};
use crate::work::store::Existing;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel mark week3.sheet answers.txt
  unravel mark week3.sheet handins.zip --students class.csv -o marks.csv --feedback feedback")]
pub struct MarkCommand {
    /// Your own sheet, and not a handout. Or a lesson
    sheet: PathBuf,

    /// What the students have handed in: files, links, emails, folders or zip files
    #[arg(value_name = "PATH", required = true)]
    answers: Vec<PathBuf>,

    #[command(flatten)]
    class: ClassArgs,

    /// Write a file for each student into this folder, with the reason for each mark
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,

    /// Print the marks and their reasons as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    marking: MarkingArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn main(args: MarkCommand, console: Console) -> Result<Exit> {
    // `-o marks.csv --json` asks for both.
    let is_csv = args.output.file().and_then(FileType::promised_by) == Some(FileType::Csv);
    let offered = [FileType::Text, FileType::Csv, FileType::Json].map(|form| (form, form));
    let form =
        args.output.format((args.json && !is_csv).then_some(FileType::Json), &offered, console)?;
    let template = template(&args.sheet)?;
    let sheet = template.sheet(&template.variant_of(&StudentId::example()))?;
    console.note_all(&sheet.notes);
    if let Some(student) = &sheet.student {
        console.note(format!(
            "{} is the handout of {student}, so it has no hidden lines and no other variant. Mark with your own sheet",
            sheet.file.name
        ));
    }
    let list = args.class.read(console)?;
    let mut collector = Collector::new(template.is_lesson());
    let bar = counting("files read", None);
    args.answers.iter().try_for_each(|path| collector.add(path, &|| bar.inc(1)))?;
    bar.finish_and_clear();
    collector.sources.iter().try_for_each(|source| args.output.check_spares(source))?;

    let ClassHandIns { entrants, unread } =
        ClassHandIns::gather(collector.received, list.as_deref());
    let marker = ClassMarker::new(&template, args.marking.bounds());
    let students = in_parallel("students marked", &entrants, |entrant| {
        marker
            .mark(entrant)
            .with_context(|| format!("the variant of {} has an error", entrant.student))
    });
    let marks = ClassMarks::new(&sheet, students.into_iter().collect::<Result<_>>()?, unread);
    if let Some(folder) = &args.feedback {
        collector.sources.extend(args.class.students.iter().cloned().chain([args.sheet.clone()]));
        write_feedback(&marks, folder, &collector.sources)?;
    }
    match form {
        FileType::Csv => args.output.write(csv_text(&marks_table(&marks))?)?,
        FileType::Json => args.output.write_json(&marks_json(&marks))?,
        _ => args.output.write(aligned(marks_table(&marks)))?,
    }
    if args.json && is_csv {
        OutputArgs::to(None).write_json(&marks_json(&marks))?;
    }
    report(&marks, &args, console);
    Ok(Exit::Done)
}

/// `inputs` are never replaced.
fn write_feedback(marks: &ClassMarks, folder: &Path, inputs: &[PathBuf]) -> Result<()> {
    let inputs = BTreeSet::from_iter(inputs.iter().filter_map(|input| input.canonicalize().ok()));
    let paths = marks.students.iter().map(|own| folder.join(own.student.file_stem() + ".txt"));
    let paths = Vec::from_iter(paths);
    for path in &paths {
        let is_input = path.canonicalize().is_ok_and(|path| inputs.contains(&path));
        ensure!(
            !is_input,
            "--feedback would replace {}, which this command reads; name another folder",
            path.display()
        );
    }
    file::make_folder(folder)?;
    for (path, own) in paths.iter().zip(&marks.students) {
        file::write(path, feedback(marks, own), Existing::Replace)?;
    }
    Ok(())
}

/// The ids on the left, the points on the right of their columns, and `?` for an undecided mark.
fn aligned(mut rows: Vec<Vec<String>>) -> impl Display {
    let notes = Vec::from_iter(rows.iter_mut().map(|row| row.pop().unwrap_or_default()));
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths = Vec::from_iter((0..rows[0].len()).map(width));
    display(move |f| {
        for (row, note) in rows.iter().zip(&notes) {
            let mut line = format!("{}{}", row[0], " ".repeat(widths[0] - row[0].width()));
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                let cell = if cell.is_empty() { "?" } else { cell };
                line += &format!("  {}{cell}", " ".repeat(width.saturating_sub(cell.width())));
            }
            writeln!(f, "{}", format!("{line}  {note}").trim_end())?;
        }
        Ok(())
    })
}

/// What needs the lecturer's eye.
fn report(marks: &ClassMarks, args: &MarkCommand, console: Console) {
    for (file, why) in &marks.unread {
        console.note(format!(
            "{} is not marked: {}",
            head(file, 300),
            why.lines().next().unwrap_or_default()
        ));
    }
    let answers = marks.students.iter().flat_map(|own| &own.answers);
    let open = answers.filter(|answer| answer.mark.points.is_none()).count();
    if open > 0 {
        let reasons = if args.feedback.is_some() {
            "The feedback files say"
        } else {
            "--feedback or --json says"
        };
        console.note(format!(
            "{} must be marked by hand. {reasons} why",
            counted(open, "undecided answer")
        ));
    }
    if let Some(path) = args.output.file() {
        let noted =
            marks.students.iter().filter(|own| !own.notes.is_empty() || !own.likenesses.is_empty());
        let students = counted(marks.students.len(), "student");
        console.note(format!(
            "wrote the marks of {students} to {}, {} with a note",
            path.display(),
            noted.count()
        ));
    }
}
