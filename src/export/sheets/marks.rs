//! The marks of a class: as a table, as JSON, and as a letter to each student.

use std::fmt::Display;

use serde::{Serialize, Serializer};

use super::reasons::{reasons, status_word};
use crate::base::text::{display, head, printable};
use crate::export::rich;
use crate::export::span::SpanRole;
use crate::work::sheet::{ClassMarks, MarkStatus, Points, StudentMarks};

/// The cells of the table, with its headings first. A mark that is undecided has an empty one.
pub fn marks_table(class: &ClassMarks) -> Vec<Vec<String>> {
    let headings = [
        vec!["student".to_owned()],
        class.questions.clone(),
        vec!["total".to_owned(), "note".to_owned()],
    ];
    let row = |marks: &StudentMarks| {
        let points =
            marks.answers.iter().map(|answer| answer.mark.points.map(|points| points.to_string()));
        let ends = vec![marks.total().to_string(), note(marks)];
        [vec![marks.student.to_string()], points.map(Option::unwrap_or_default).collect(), ends]
            .concat()
    };
    [headings.concat()].into_iter().chain(class.students.iter().map(row)).collect()
}

fn note(marks: &StudentMarks) -> String {
    printable(&[&marks.notes[..], &marks.likenesses].concat().join("; ")).replace('\n', " ")
}

#[derive(Serialize)]
struct ClassJson<'a> {
    students: Vec<StudentJson<'a>>,
    unread: Vec<UnreadJson<'a>>,
}

#[derive(Serialize)]
struct StudentJson<'a> {
    student: String,
    file: Option<&'a String>,
    total: Points,
    note: String,
    #[serde(serialize_with = "in_order")]
    questions: Vec<(&'a String, MarkJson)>,
}

#[derive(Serialize)]
struct MarkJson {
    points: Option<Points>,
    of: Points,
    status: MarkStatus,
    reason: String,
}

#[derive(Serialize)]
struct UnreadJson<'a> {
    file: &'a str,
    reason: &'a str,
}

fn in_order<S: Serializer>(
    entries: &[(&String, MarkJson)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(id, mark)| (id, mark)))
}

pub fn marks_json(class: &ClassMarks) -> impl Serialize {
    let mut students = Vec::new();
    for marks in &class.students {
        let answers = marks.answers.iter().map(|answer| MarkJson {
            points: answer.mark.points,
            of: answer.of,
            status: answer.mark.status,
            reason: reasons(&answer.mark).join("\n"),
        });
        students.push(StudentJson {
            student: marks.student.to_string(),
            file: marks.files.first(),
            total: marks.total(),
            note: note(marks),
            questions: class.questions.iter().zip(answers).collect(),
        });
    }
    let unread = class.unread.iter().map(|(file, reason)| UnreadJson { file, reason });
    ClassJson { students, unread: unread.collect() }
}

/// For one student. It names no other.
pub fn feedback(class: &ClassMarks, marks: &StudentMarks) -> impl Display {
    const WIDTH: usize = 90;
    const MOST_LINES: usize = 60;
    display(move |f| {
        let paragraph = |f: &mut std::fmt::Formatter, text: &str| {
            rich::prose(text, SpanRole::Plain, WIDTH).into_iter().try_for_each(|line| {
                writeln!(
                    f,
                    "  {}",
                    String::from_iter(line.into_iter().map(|span| span.text)).trim_end()
                )
            })
        };
        let of: Points = marks.answers.iter().map(|answer| answer.of).sum();
        writeln!(
            f,
            "{}\nStudent {}: {} of {}",
            printable(&class.title),
            marks.student,
            marks.total(),
            of.counted()
        )?;
        for note in &marks.notes {
            writeln!(f, "Note: {}.", printable(note))?;
        }
        for (id, answer) in class.questions.iter().zip(&marks.answers) {
            let points = answer.mark.points.map_or("?".to_owned(), |points| points.to_string());
            let word = status_word(answer.mark.status);
            writeln!(f, "\nQuestion {id}: {points} of {}. {word}.", answer.of.counted())?;
            paragraph(f, &answer.task)?;
            for text in answer.texts.iter().filter(|text| !text.is_empty()).take(4) {
                writeln!(f, "\n  Your answer:")?;
                text.lines()
                    .take(MOST_LINES)
                    .try_for_each(|line| writeln!(f, "  | {}", head(line, 200)))?;
                if text.lines().nth(MOST_LINES).is_some() {
                    writeln!(f, "  (and more lines)")?;
                }
            }
            for reason in reasons(&answer.mark) {
                writeln!(f)?;
                paragraph(f, &reason)?;
            }
        }
        Ok(())
    })
}
