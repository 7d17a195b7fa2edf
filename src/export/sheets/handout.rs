//! A student's copy of a sheet, in LaTeX, to work on paper.

use std::fmt::{self, Display};

use super::statement::{Passage, instructions};
use crate::base::text::display;
use crate::export::tex::{Prose, Typewritten, either_way};
use crate::work::sheet::{AnswerKind, Exercise, Sheet};

const OPENING: &str = r"\usepackage[margin=2.5cm]{geometry}\begin{document}";

/// `handout` must have no secrets: this prints all its requirements.
pub fn latex_handout(handout: &Sheet) -> impl Display {
    let body = display(move |f| {
        writeln!(f, r"\begingroup\parindent0pt\parskip4pt\raggedright")?;
        writeln!(f, r"{{\Large\bfseries {}\par}}", Prose(&handout.title))?;
        if let Some(student) = &handout.student {
            write!(f, r"Student {}. ", Typewritten(&student.to_string()))?;
        }
        writeln!(f, r"{} in all.\par", handout.points().counted())?;
        let shared = shared_lines(&handout.exercises);
        write_given(f, handout.exercises[0].given.text.lines().take(shared))?;
        for (number, exercise) in (1..).zip(&handout.exercises) {
            let (id, points) = (Prose(&exercise.id), exercise.points.counted());
            write_heading(f, format_args!(r"\textbf{{{number}. {id}}} ({points})"))?;
            for paragraph in exercise.task.lines() {
                writeln!(f, r"{}\par", Prose(paragraph))?;
            }
            write_given(f, exercise.given.text.lines().skip(shared))?;
            instructions(exercise).iter().try_for_each(|passage| write_passage(f, passage))?;
            on_paper(exercise).map_or(Ok(()), |text| writeln!(f, r"{}\par", Prose(text)))?;
            if let Some(hint) = &exercise.hint {
                writeln!(f, r"\emph{{Hint.}} {}\par", Prose(hint))?;
            }
        }
        write_form(f, handout)?;
        write!(f, r"\filbreak\endgroup")
    });
    display(move |f| either_way(f, "amssymb", OPENING, &body, ""))
}

/// What the screen would say while the student works.
fn on_paper(exercise: &Exercise) -> Option<&'static str> {
    match exercise.kind {
        AnswerKind::Define(_) => Some("The marking may have more requirements."),
        AnswerKind::Run(_) => Some(
            "If several steps have one name, add the component that takes part, as in `a@Left`.",
        ),
        _ => None,
    }
}

/// How many lines of definitions all questions start with. They are printed once.
fn shared_lines(exercises: &[Exercise]) -> usize {
    let first = || exercises[0].given.text.lines();
    let common = |other: &Exercise| {
        first().zip(other.given.text.lines()).take_while(|(one, other)| one == other).count()
    };
    exercises.iter().map(common).min().unwrap_or(0)
}

/// `\filbreak` starts a new page unless all up to the next heading fits on this one.
fn write_heading(f: &mut fmt::Formatter, heading: impl Display) -> fmt::Result {
    writeln!(f, "\n\\filbreak\\bigskip {heading}\\par\\nobreak")
}

fn write_passage(f: &mut fmt::Formatter, passage: &Passage) -> fmt::Result {
    match passage {
        Passage::Prose(text) => writeln!(f, r"{}\par", Prose(text)),
        Passage::Code(text) => writeln!(
            f,
            r"{{\parskip0pt\leftskip2em\hangindent2em\leavevmode{}\par}}",
            Typewritten(text)
        ),
    }
}

fn write_given<'a>(f: &mut fmt::Formatter, lines: impl Iterator<Item = &'a str>) -> fmt::Result {
    let mut lines = lines.peekable();
    if lines.peek().is_some() {
        writeln!(f, r"Given:\par\nobreak")?;
    }
    lines.try_for_each(|line| write_passage(f, &Passage::Code(line.to_owned())))
}

/// How to type the answers.
fn write_form(f: &mut fmt::Formatter, handout: &Sheet) -> fmt::Result {
    write_heading(f, r"\textbf{How to hand in}")?;
    writeln!(
        f,
        r"Type your answers into one plain text file, like this. Write no sentences and no empty line inside an answer.\par\nobreak"
    )?;
    let student = handout.student.as_ref().map_or("(your id)".to_owned(), ToString::to_string);
    let mut lines = vec!["unravel answers 1".to_owned(), format!("student {student}")];
    for exercise in handout.exercises.iter().take(2) {
        lines.extend([format!("answer {}", exercise.id), "(your answer)".to_owned()]);
    }
    lines.into_iter().try_for_each(|line| write_passage(f, &Passage::Code(line)))
}
