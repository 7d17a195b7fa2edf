//! `unravel sheet`: opens an exercise sheet, writes its handouts, and tests its variants.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::class_list::{ClassArgs, csv_text};
use super::output::{Console, Exit, OutputArgs};
use super::progress::in_parallel;
use super::{file, input, learn, link, simulate};
use crate::base::id::IndexSet;
use crate::base::search::Bounds;
use crate::base::source::Source;
use crate::base::text::{counted, display, printable};
use crate::engine::Random;
use crate::export::sheets::{latex_handout, reasons, status_word};
use crate::export::{FileType, has_ending, unspellable};
use crate::ui::app::{App, Document};
use crate::work::lesson::Lesson;
use crate::work::setup::Setup;
use crate::work::sheet::{MARKING, MarkStatus, Sheet, SheetTemplate, StudentId, Variant};
use crate::work::store::{Existing, FileKind, Link, LinkedSheet};

/// A commented sheet to start from.
const NEW_SHEET: &str = include_str!("../../../assets/new.sheet");

/// Sheets that are ready to be set, by their names.
const BUILT_IN: [(&str, &str); 3] = [
    ("bisimilarity", include_str!("../../../assets/sheets/bisimilarity.sheet")),
    ("protocol", include_str!("../../../assets/sheets/protocol.sheet")),
    ("reversibility", include_str!("../../../assets/sheets/reversibility.sheet")),
];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unravel sheet s001.sheet                             work on your handout
  unravel sheet --new week3.sheet                      write an example sheet to edit
  unravel sheet protocol --new week7.sheet             copy a built-in sheet to edit
  unravel sheet week3.sheet --test                     mark the solution of every variant
  unravel sheet week3.sheet --student s001             see what one student gets
  unravel sheet week3.sheet --student s001 -o s001.tex
  unravel sheet week3.sheet --students class.csv -o handouts --page https://example.org/unravel/")]
pub struct SheetCommand {
    /// A sheet, a handout, a lesson or a link. Or a built-in sheet: bisimilarity, protocol or reversibility
    #[arg(required_unless_present = "new")]
    sheet: Option<PathBuf>,

    /// Use the variant of this student
    #[arg(long, value_name = "ID", conflicts_with_all = ["students", "id", "page", "latex"])]
    student: Option<String>,

    #[command(flatten)]
    class: ClassArgs,

    /// Write the handout to this file, .sheet or .tex; with --students, write all into this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// With --students: also write links.csv, for the page at this address
    #[arg(long, value_name = "ADDRESS", requires = "students")]
    page: Option<String>,

    /// With --students: also write each handout as LaTeX
    #[arg(long, requires = "students")]
    latex: bool,

    /// Check that every variant can be read, and that its solutions get full marks
    #[arg(long, conflicts_with_all = ["student", "students", "id", "page", "latex", "output"])]
    test: bool,

    #[command(flatten)]
    marking: MarkingArgs,

    /// Write a sheet for you to edit: an example with comments, or a copy of SHEET
    #[arg(long, value_name = "FILE", conflicts_with_all = ["student", "students", "id", "page", "latex", "output", "test"])]
    new: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct MarkingArgs {
    /// Leave an answer undecided if it needs more states than this [default: 200000]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
}

impl MarkingArgs {
    /// More states get more time in proportion.
    pub fn bounds(&self) -> Bounds {
        let states = self.max_states.unwrap_or(MARKING.states);
        let work = (MARKING.work / MARKING.states).saturating_mul(states.max(MARKING.states));
        Bounds { states, work, ..MARKING }
    }
}

/// A sheet or a lesson, from a file or a link. A built-in one goes by its name, unless a file has that.
pub fn template(wanted: &Path) -> Result<SheetTemplate> {
    let name = wanted.to_string_lossy();
    if !wanted.is_file()
        && let Some((name, text)) = BUILT_IN.iter().find(|(known, _)| *known == name)
    {
        return Ok(SheetTemplate::read(&Source::new(*name, text))?);
    } else if !wanted.is_file() && Lesson::built_in(&name).is_some() {
        return Ok(SheetTemplate::of_lesson(learn::lesson(wanted)?));
    }
    let file = input::read(wanted)?;
    if Link::is(&file.text) {
        return Ok(match Link::open(&file.text)? {
            Link { sheet: Some(sheet), .. } => SheetTemplate::read(&sheet.handout)?,
            Link { lesson: Some(lesson), .. } => {
                SheetTemplate::of_lesson(Lesson::of_link(&lesson)?)
            }
            _ => bail!("this link contains no sheet"),
        });
    }
    Ok(match FileKind::of(&file.text) {
        Some(FileKind::Lesson) => SheetTemplate::of_lesson(Lesson::read(&file)?),
        _ => SheetTemplate::read(&file)?,
    })
}

pub fn main(args: SheetCommand, console: Console) -> Result<Exit> {
    if !args.test && args.marking.max_states.is_some() {
        console.note("--max-states applies only to --test");
    }
    if let Some(path) = &args.new {
        let copied = args.sheet.as_deref().map(template).transpose()?;
        let text = copied.as_ref().map_or(NEW_SHEET, |template| &template.file.text);
        return learn::write_example(path, ["sheet", "sheet"], text, console);
    }
    let wanted = args.sheet.as_deref().context("name a sheet, or use --new")?;
    let template = template(wanted)?;
    if args.test {
        return test(&template, args.marking.bounds(), console);
    }
    if let Some(students) = args.class.read(console)? {
        return write_handouts(&template, &students, &args, console);
    }
    let student = args.student.as_deref().map(StudentId::new).transpose()?;
    let handout = template.handout(student.as_ref())?;
    let Some(path) = &args.output else {
        console.note_all(&handout.notes);
        // A link may have answers too, and a sheet without a student says whose variant it shows.
        let is_whole =
            student.is_none() && (wanted.is_file() || wanted.to_str().is_some_and(Link::is));
        let source = if is_whole { input::read(wanted)? } else { handout.file };
        let mut app = App::new(console.look, Random::unseeded());
        app.open(Document::new(Setup::new(source)))?;
        return simulate::show(app, "`-o FILE` writes the handout");
    };
    ensure!(
        student.is_some() || !template.varies(),
        "this sheet has variants. Name a student with --student, or the class list with --students"
    );
    console.note_all(&handout.notes);
    let output = OutputArgs::to(Some(path.clone()));
    match output.format(None, &[FileType::Text, FileType::Tex].map(|form| (form, form)), console)? {
        FileType::Tex => {
            output.write_figure(&latex_handout(&handout).to_string(), true, console)?
        }
        _ => output.write(&handout.file.text)?,
    }
    Ok(Exit::Done)
}

/// No file is written until every handout has been made.
fn write_handouts(
    template: &SheetTemplate,
    students: &[StudentId],
    args: &SheetCommand,
    console: Console,
) -> Result<Exit> {
    let folder = args.output.as_deref().filter(|folder| folder.as_os_str() != "-");
    let folder =
        folder.context("--students needs a folder for the handouts, as in `-o handouts`")?;
    ensure!(
        !template.is_lesson(),
        "a lesson is the same for every student. Hand out its file, or use `unravel link`"
    );
    ensure!(
        !has_ending(folder, &["tex", "sheet"]),
        "with --students, -o names a folder. For LaTeX, add --latex"
    );
    args.page.as_deref().map(link::check_page).transpose()?;
    let (mut files, mut links) = (Vec::new(), vec![vec!["student".to_owned(), "link".to_owned()]]);
    let mut notes = IndexSet::default();
    for student in students {
        let handout = template
            .handout(Some(student))
            .with_context(|| format!("the variant of {student} has an error"))?;
        notes.extend(handout.notes.iter().map(|note| note.in_one_line()));
        if args.latex {
            let latex = latex_handout(&handout).to_string();
            notes.extend(unspellable(&latex));
            files.push((student.file_stem() + ".tex", latex));
        }
        files.push((student.file_stem() + ".sheet", handout.file.text.clone()));
        if let Some(page) = &args.page {
            let sheet = Some(LinkedSheet { handout: handout.file, ..LinkedSheet::default() });
            links.push(vec![
                student.to_string(),
                page.clone() + &Link { sheet, ..Link::default() }.fragment()?,
            ]);
        }
    }
    if args.page.is_some() {
        files.push(("links.csv".to_owned(), csv_text(&links)?));
    }
    for (name, _) in &files {
        let output = OutputArgs::to(Some(folder.join(name)));
        args.sheet
            .iter()
            .chain(&args.class.students)
            .try_for_each(|input| output.check_spares(input))?;
    }
    file::make_folder(folder)?;
    files
        .iter()
        .try_for_each(|(name, text)| file::write(&folder.join(name), text, Existing::Replace))?;
    console.note_all(notes);
    let and_links = if args.page.is_some() { " and links.csv" } else { "" };
    console.note(format!(
        "wrote {}{and_links} to {}",
        counted(students.len(), "handout"),
        folder.display()
    ));
    Ok(Exit::Done)
}

fn test(template: &SheetTemplate, bounds: Bounds, console: Console) -> Result<Exit> {
    const MOST_FAULTS: usize = 20;
    ensure!(!template.is_lesson(), "a lesson has no solution to test");
    let by_question = template.variants_by_question()?;
    if by_question.is_empty() {
        template.sheet(&template.variant_of(&StudentId::example()))?;
    }
    let numbered = by_question.iter().enumerate();
    let trials = Vec::from_iter(
        numbered.flat_map(|(index, variants)| variants.iter().map(move |variant| (index, variant))),
    );
    let results = in_parallel("solutions marked", &trials, |&(index, variant)| {
        trial(template, index, variant, bounds)
    });
    // One fault may show in many variants. It is told once, for the first of them.
    let (mut told, mut failures) = (IndexSet::default(), Vec::new());
    for (&(index, variant), (notes, failure)) in trials.iter().zip(results) {
        console.note_all(notes.into_iter().filter(|note| told.insert(note.clone())));
        if let Some(why) =
            failure.filter(|why| failures.len() < MOST_FAULTS && told.insert(why.clone()))
        {
            // A line that cannot be read may belong to any question.
            let is_read = template.sheet(variant).is_ok();
            let values = template.describe(
                variant,
                &if is_read { by_question[index].clone() } else { by_question.concat() },
            );
            failures.push(if values.is_empty() {
                why
            } else {
                format!("In the variant with {values}:\n{why}")
            });
        }
    }
    let questions = counted(by_question.len(), "question");
    OutputArgs::to(None).write(display(|f| {
        failures.iter().try_for_each(|failure| writeln!(f, "{}\n", printable(failure)))?;
        match failures.len() {
            0 => writeln!(
                f,
                "Every solution gets full marks: {questions}, {} in all.",
                counted(trials.len(), "variant")
            ),
            _ => writeln!(f, "The test fails."),
        }
    }))?;
    Ok(if failures.is_empty() { Exit::Done } else { Exit::No })
}

/// The notes on a variant, and what is wrong with the solution of one of its questions.
fn trial(
    template: &SheetTemplate,
    index: usize,
    variant: &Variant,
    bounds: Bounds,
) -> (Vec<String>, Option<String>) {
    let Sheet { exercises, notes, .. } = match template.sheet(variant) {
        Ok(sheet) => sheet,
        Err(error) => return (Vec::new(), Some(format!("error: {error}"))),
    };
    let failure = exercises.get(index).and_then(|exercise| {
        let id = &exercise.id;
        let mark = exercise.judge(exercise.solution.as_deref().unwrap_or_default(), bounds);
        match mark.status {
            MarkStatus::Right => None,
            MarkStatus::Missing => Some(format!("The question {id} has no `solution`.")),
            status => Some(format!(
                "The solution of {id} does not get full marks. {}.\n  {}",
                status_word(status),
                reasons(&mark).join("\n  ")
            )),
        }
    });
    (notes.iter().map(ToString::to_string).collect(), failure)
}
