//! From the text of one variant to a [`Sheet`].
//!
//! Every line must have an effect, or it is refused. A sheet that has been read can be marked: its
//! processes open, and its steps can be taken.

mod fields;
mod kinds;

use fields::Section;

use super::exercise::{Exercise, Feedback, Sheet};
use super::mark::Points;
use super::student::StudentId;
use crate::base::source::{Diagnostic, Source, Span};
use crate::base::text::{Named, quoted};
use crate::read::Given;
use crate::work::store::{Field, FileKind};

/// The other columns of the table of marks.
const COLUMNS: [&str; 3] = ["student", "total", "note"];

impl Named for Feedback {
    const NAMES: &[(Self, &str)] = &[(Self::Full, "full"), (Self::Withheld, "none")];
}

pub fn read(file: &Source) -> Result<Sheet, Diagnostic> {
    let fields = FileKind::Sheet.fields(&file.text).map_err(|fault| file.locate(fault))?;
    let fields = Vec::from_iter(fields.filter(|field| field.word != "vary"));
    let first = fields.iter().position(|field| field.word == "question");
    let lacking = || {
        let fault = Span::at(file.text.trim_end().len()).fault("this sheet has no question");
        file.locate(fault.help("start one with a line such as `question first`"))
    };
    let (header, rest) = fields.split_at(first.ok_or_else(lacking)?);
    let mut header = Section::new(file, header);
    header.optional("seed")?;
    let student = header.optional("student")?.map(|field| {
        StudentId::new(&field.text()).map_err(|why| file.locate(field.span.fault(why)))
    });
    let mut sheet = Sheet {
        file: file.clone(),
        title: header.optional("title")?.map_or(file.short_name(), |field| field.prose()),
        level: header.choice("level")?.unwrap_or_default(),
        feedback: header.choice("feedback")?.unwrap_or(Feedback::Full),
        student: student.transpose()?,
        exercises: Vec::new(),
        notes: Vec::new(),
    };
    let given = with_given(Given::default(), &mut header)?;
    header.finish("before the first `question`")?;
    for fields in rest.chunk_by(|_, next| next.word != "question") {
        let exercise = exercise(&mut sheet, &fields[0], Section::new(file, &fields[1..]), &given)?;
        sheet.exercises.push(exercise);
    }
    Ok(sheet)
}

fn with_given(mut given: Given, section: &mut Section) -> Result<Given, Diagnostic> {
    for field in section.all("given") {
        given = given.with(field.in_place(section.file))?;
        if let Some(at) = given.program.main_process() {
            let fault = at
                .fault("`given` can have only definitions")
                .help("give this process a name, as in `P = a.b;`");
            return Err(given.program.locate(fault));
        }
    }
    Ok(given)
}

fn exercise(
    sheet: &mut Sheet,
    heading: &Field,
    mut section: Section,
    shared: &Given,
) -> Result<Exercise, Diagnostic> {
    let (file, id) = (section.file, heading.text());
    let fault = |message: String| file.locate(heading.span.fault(message));
    if !id.starts_with(char::is_alphanumeric)
        || !id.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
    {
        return Err(fault(
            "a question needs an id of one word, as in `question buffer`".to_owned(),
        ));
    } else if sheet.position_of_id(&id).is_some() {
        return Err(fault(format!("two questions have the id {}", quoted(&id))));
    } else if COLUMNS.contains(&id.to_lowercase().as_str()) {
        return Err(fault(format!(
            "the table of marks has a column {} already. Choose another id",
            quoted(&id)
        )));
    }
    let task = section.optional("task")?.map(|field| field.prose()).filter(|task| !task.is_empty());
    let task = task.ok_or_else(|| fault("this question has no `task`".to_owned()))?;
    let points = match section.optional("points")? {
        None => Points::whole(1),
        Some(field) => Points::read(&field.text()).ok_or_else(|| {
            file.locate(field.span.fault("`points` needs a number, such as `2` or `0.25`"))
        })?,
    };
    let hint = section.optional("hint")?.map(|field| field.prose());
    let solution = section.optional("solution")?.map(|field| field.text());
    let given = with_given(shared.clone(), &mut section)?;
    let kind = kinds::KindReader { section, given: &given, sheet, task: &task }.read(heading)?;
    Ok(Exercise { id, task, hint, points, given, kind, solution })
}
