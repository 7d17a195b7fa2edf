//! The fields of one part of a sheet. The reader takes those that it knows, and the rest are refused.

use crate::base::source::{Diagnostic, Source};
use crate::base::text::{Named, nearest, quoted};
use crate::work::store::Field;

/// The words that are for the whole sheet, and those of a question.
const OF_THE_SHEET: [&str; 5] = ["title", "level", "seed", "feedback", "student"];
#[rustfmt::skip]
const OTHERS: [&str; 36] = [
    "vary", "given", "question", "task", "hint", "points", "solution", "define", "uses", "no-prefixes",
    "require", "hidden", "formula", "holds", "fails", "allow", "modalities", "relation", "either",
    "graph", "minimal", "state", "verdict", "run", "goal", "never", "avoid", "wrong", "start",
    "irreversible", "view", "panes", "names", "rules", "game", "as",
];

pub struct Section<'a> {
    pub file: &'a Source,
    /// Those that have not been taken.
    fields: Vec<Field<'a>>,
}

impl<'a> Section<'a> {
    pub fn new(file: &'a Source, fields: &[Field<'a>]) -> Self {
        Self { file, fields: fields.to_vec() }
    }

    pub fn add(&mut self, field: Field<'a>) {
        self.fields.push(field);
    }

    /// Takes all that start with one of `words`, in their order.
    pub fn among(&mut self, words: &[&str]) -> Vec<Field<'a>> {
        self.fields.extract_if(.., |field| words.contains(&field.word)).collect()
    }

    pub fn all(&mut self, word: &str) -> Vec<Field<'a>> {
        self.among(&[word])
    }

    pub fn optional(&mut self, word: &str) -> Result<Option<Field<'a>>, Diagnostic> {
        match &self.all(word)[..] {
            [first, second, ..] => {
                let fault = second.span.fault(format!("`{word}` is given twice"));
                Err(self.file.locate(fault.also_at(first.span)))
            }
            fields => Ok(fields.first().cloned()),
        }
    }

    pub fn choice<T: Named>(&mut self, word: &str) -> Result<Option<T>, Diagnostic> {
        let Some(field) = self.optional(word)? else { return Ok(None) };
        let chosen = Field { value: &field.text(), ..field }.choice();
        chosen.map(Some).map_err(|fault| self.file.locate(fault))
    }

    /// Whether a line has just this word.
    pub fn flag(&mut self, word: &str) -> Result<bool, Diagnostic> {
        match self.optional(word)? {
            Some(field) if !field.text().is_empty() => {
                Err(self.file.locate(field.span.fault(format!("nothing may follow `{word}`"))))
            }
            field => Ok(field.is_some()),
        }
    }

    /// Refuses the first word that is none of a sheet's.
    pub fn check_spelling(&self) -> Result<(), Diagnostic> {
        let known = || OF_THE_SHEET.into_iter().chain(OTHERS);
        let Some(field) = self.fields.iter().find(|field| !known().any(|word| word == field.word))
        else {
            return Ok(());
        };
        let help = match nearest(field.word, known()) {
            _ if field.word.starts_with('|') => {
                "a `|` line continues the line above it. Remove the empty line or the comment between them".to_owned()
            }
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => "to continue the line above, start this one with `|`".to_owned(),
        };
        Err(self.file.locate(field.unknown().help(help)))
    }

    /// Refuses what has not been taken. `place` says where that is.
    pub fn finish(self, place: &str) -> Result<(), Diagnostic> {
        self.check_spelling()?;
        let Some(Field { word, span, .. }) = self.fields.first() else { return Ok(()) };
        let message = if OF_THE_SHEET.contains(word) {
            format!("`{word}` is for the whole sheet, so it must come before the first `question`")
        } else {
            format!("`{word}` has no meaning {place}")
        };
        Err(self.file.locate(span.fault(message)))
    }
}
