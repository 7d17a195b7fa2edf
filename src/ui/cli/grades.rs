//! The marks of students' answers, as text and as JSON.
//!
//! A file that cannot be read is neither solved nor failed, and says why.

use std::fmt::{self, Display};

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::base::text::{counted, head, printable};
use crate::work::lesson::Lesson;

#[derive(Serialize)]
pub struct Grade {
    pub file: String,
    /// `None` if the file could not be read.
    pub solved: Option<bool>,
    pub met: usize,
    pub tasks: usize,
    pub reason: Option<String>,
}

impl Grade {
    pub fn unread(file: &str, lesson: &Lesson, error: &str) -> Self {
        let reason = error.lines().next().map(str::to_owned);
        Self { file: file.to_owned(), solved: None, met: 0, tasks: lesson.tasks.len(), reason }
    }
}

impl Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let score = format!("{} of {}", self.met, counted(self.tasks, "task"));
        match &self.reason {
            None => writeln!(f, "Solved: {score}."),
            Some(reason) => writeln!(f, "Not solved: {score}; {}", printable(reason)),
        }
    }
}

#[derive(Serialize)]
pub struct GradeSheet {
    /// Whether all are.
    pub solved: bool,
    pub results: Vec<Grade>,
}

impl GradeSheet {
    pub fn of(results: Vec<Grade>) -> Self {
        Self { solved: results.iter().all(|grade| grade.solved == Some(true)), results }
    }
}

/// A line for each answer.
impl Display for GradeSheet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let one_line = |text: &str| printable(text).replace('\n', " ");
        let column =
            self.results.iter().map(|grade| one_line(&grade.file).width()).max().unwrap_or(0);
        self.results.iter().try_for_each(|Grade { file, solved, met, tasks, reason }| {
            let (verdict, score) = match solved {
                Some(true) => ("solved", format!("{met}/{tasks}")),
                Some(false) => ("not solved", format!("{met}/{tasks}")),
                None => ("unreadable", "-".to_owned()),
            };
            let file = one_line(file);
            let padding = " ".repeat(column - file.width());
            let reason = head(one_line(reason.as_deref().unwrap_or_default()), 120);
            let line = format!("{file}{padding}  {verdict:10}  {score:5}  {reason}");
            writeln!(f, "{}", line.trim_end())
        })
    }
}
