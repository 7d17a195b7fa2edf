//! A whole class: whose each file is, and the marks of each student.
//!
//! Nothing in a hand-in is trusted but the id and the answers. Each variant is worked out again.

mod owners;

use std::sync::{Mutex, PoisonError};

use owners::Entrant;
pub use owners::{ClassHandIns, Received};
use rustc_hash::FxHashMap;

use super::exercise::{Exercise, Sheet};
use super::mark::{AnswerMark, MarkStatus, Points, Remark};
use super::student::StudentId;
use super::template::{SheetTemplate, Variant};
use crate::base::id::{IndexMap, IndexSet};
use crate::base::search::Bounds;
use crate::base::source::Diagnostic;
use crate::base::text::{counted, listed, quoted};

/// Many students give the same short answer. One of so many characters, without blanks, is worth a look.
const LONG_ANSWER: usize = 50;

pub struct ClassMarks {
    pub title: String,
    /// The ids of the questions.
    pub questions: Vec<String>,
    pub students: Vec<StudentMarks>,
    /// Each file that is nobody's or cannot be read, and why.
    pub unread: Vec<(String, String)>,
}

pub struct StudentMarks {
    pub student: StudentId,
    pub files: Vec<String>,
    /// One for each question.
    pub answers: Vec<MarkedAnswer>,
    /// About this student's own files.
    pub notes: Vec<String>,
    /// Who else has one of their long answers. That is not for the student to read.
    pub likenesses: Vec<String>,
}

pub struct MarkedAnswer {
    pub task: String,
    /// Several, if the student has handed in answers that differ.
    pub texts: Vec<String>,
    pub mark: AnswerMark,
    pub of: Points,
}

impl StudentMarks {
    /// Without the answers that are undecided.
    pub fn total(&self) -> Points {
        self.answers.iter().filter_map(|answer| answer.mark.points).sum()
    }
}

/// Several threads may use one, each for other students.
pub struct ClassMarker<'a> {
    template: &'a SheetTemplate,
    bounds: Bounds,
    /// A mark depends only on the variant, the question and the text, so each is worked out once.
    known: Mutex<FxHashMap<(Variant, usize, String), AnswerMark>>,
}

fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}

impl<'a> ClassMarker<'a> {
    pub fn new(template: &'a SheetTemplate, bounds: Bounds) -> Self {
        Self { template, bounds, known: Mutex::default() }
    }

    /// It fails only if the student's variant of the sheet cannot be read.
    pub fn mark(&self, entrant: &Entrant) -> Result<StudentMarks, Diagnostic> {
        let variant = self.template.variant_of(&entrant.student);
        let sheet = self.template.sheet(&variant)?;
        let mut notes = entrant.notes.clone();
        let mut answers = Vec::new();
        for (index, texts) in texts_by_question(&sheet, entrant, &mut notes).into_iter().enumerate()
        {
            let exercise = &sheet.exercises[index];
            let judge =
                |text: &String| self.judge((variant.clone(), index, text.clone()), exercise);
            let mark = match &texts[..] {
                [] if entrant.has_unread_file => AnswerMark::without_points(
                    MarkStatus::Unread,
                    Remark::new("The file cannot be read."),
                ),
                [] => AnswerMark::missing(),
                [only] => judge(only),
                several => of_several(several, Vec::from_iter(several.iter().take(4).map(judge))),
            };
            answers.push(MarkedAnswer {
                task: exercise.task.clone(),
                texts,
                mark,
                of: exercise.points,
            });
        }
        let mut note = |lead: &str, applies: fn(&AnswerMark) -> bool| {
            let marked = sheet.exercises.iter().zip(&answers);
            let ids =
                marked.filter(|(_, answer)| !answer.texts.is_empty() && applies(&answer.mark));
            let ids = Vec::from_iter(ids.map(|(exercise, _)| &exercise.id));
            notes.extend((!ids.is_empty()).then(|| format!("{lead}: {}", listed(ids, usize::MAX))));
        };
        note("cannot be read", |mark| {
            mark.status != MarkStatus::Right && mark.unread_part().is_some()
        });
        note("undecided, and not in the total", |mark| mark.points.is_none());
        let files = Vec::from_iter(IndexSet::from_iter(
            entrant.hand_ins.iter().map(|(file, _)| file.clone()),
        ));
        Ok(StudentMarks {
            student: entrant.student.clone(),
            files,
            answers,
            notes,
            likenesses: Vec::new(),
        })
    }

    fn judge(&self, key: (Variant, usize, String), exercise: &Exercise) -> AnswerMark {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(mark) = known().get(&key) {
            return mark.clone();
        }
        let mark = exercise.judge(&key.2, self.bounds);
        known().insert(key, mark.clone());
        mark
    }
}

/// The different answers to each question. If one hand-in lacks an answer that another has, it
/// counts as having an empty one.
fn texts_by_question(
    sheet: &Sheet,
    entrant: &Entrant,
    notes: &mut Vec<String>,
) -> Vec<Vec<String>> {
    let mut all = vec![IndexMap::<String, String>::default(); sheet.exercises.len()];
    let mut unknown = IndexSet::default();
    for (_, hand_in) in &entrant.hand_ins {
        let mut own = vec![Vec::new(); all.len()];
        for (id, text) in &hand_in.answers {
            match sheet.position(id) {
                Some(index) if !text.trim().is_empty() => own[index].push(text.as_str()),
                Some(_) => {}
                None => _ = unknown.insert(quoted(id)),
            }
        }
        if own.iter().any(Vec::is_empty) {
            notes.extend(hand_in.doubt.clone());
        }
        for (texts, own) in all.iter_mut().zip(own) {
            for text in if own.is_empty() { vec![""] } else { own } {
                let words = Vec::from_iter(
                    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")),
                );
                texts.entry(words.join("\n")).or_insert_with(|| text.to_owned());
            }
        }
    }
    if !unknown.is_empty() {
        notes.push(format!(
            "no question of the sheet is called {}",
            Vec::from_iter(unknown.into_iter().take(4)).join(" or ")
        ));
    }
    all.into_iter().map(|texts| texts.into_values().collect()).collect()
}

/// `marks` are those of the first few `texts`. Texts that differ only in their blanks may be one answer.
fn of_several(texts: &[String], mut marks: Vec<AnswerMark>) -> AnswerMark {
    if marks.len() == texts.len()
        && texts.iter().all(|text| without_blanks(text) == without_blanks(&texts[0]))
        && marks.iter().all(|mark| mark.points == marks[0].points)
    {
        return marks.swap_remove(0);
    }
    let points = marks
        .iter()
        .map(|mark| mark.points.map_or("an undecided mark".to_owned(), Points::counted));
    let text = format!(
        "There are several answers, and they differ. They would get {}.",
        listed(points, 4)
    );
    AnswerMark::without_points(MarkStatus::Undecided, Remark::new(text))
}

impl ClassMarks {
    /// `sheet` is any variant.
    pub fn new(sheet: &Sheet, students: Vec<StudentMarks>, unread: Vec<(String, String)>) -> Self {
        let questions = sheet.exercises.iter().map(|exercise| exercise.id.clone()).collect();
        let mut marks = Self { title: sheet.title.clone(), questions, students, unread };
        marks.note_likenesses();
        marks
    }

    fn note_likenesses(&mut self) {
        for (index, id) in self.questions.iter().enumerate() {
            let mut authors = IndexMap::<String, IndexSet<usize>>::default();
            for (position, marks) in self.students.iter().enumerate() {
                let texts = marks.answers[index].texts.iter().map(|text| without_blanks(text));
                for text in texts.filter(|text| text.chars().count() >= LONG_ANSWER) {
                    authors.entry(text).or_default().insert(position);
                }
            }
            for group in authors.values().filter(|group| group.len() > 1) {
                for &position in group {
                    let others = group.iter().filter(|&&other| other != position);
                    let who = match group.len() {
                        ..=4 => listed(others.map(|&other| &self.students[other].student), 3),
                        count => counted(count - 1, "other student"),
                    };
                    self.students[position]
                        .likenesses
                        .push(format!("{id}: the same answer as {who}"));
                }
            }
        }
    }
}
