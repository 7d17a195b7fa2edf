//! A model's text, and the texts that are read with its definitions: a file of properties, a term.
//!
//! They share one run of positions, so a span alone says which it is in.

use super::diagnostic::{Diagnostic, Fault, Source};

#[derive(Clone, Debug)]
pub struct Texts {
    pub model: Source,
    /// The spans of each start past the end of the one before.
    pub appendices: Vec<Source>,
}

impl Texts {
    pub fn of(model: Source) -> Self {
        Self { model, appendices: Vec::new() }
    }

    /// Each text, with where its spans start.
    fn all(&self) -> impl Iterator<Item = (usize, &Source)> {
        std::iter::once(&self.model).chain(&self.appendices).scan(0, |next, source| {
            let start = *next;
            *next += source.text.len() + 1;
            Some((start, source))
        })
    }

    pub fn last(&self) -> (usize, &Source) {
        self.all().last().unwrap_or((0, &self.model))
    }

    pub fn locate(&self, fault: Fault) -> Diagnostic {
        let within = self.all().filter_map(|(start, source)| Some((source, fault.past(start)?)));
        let (source, fault) = within.last().unwrap_or((&self.model, fault.clone()));
        source.locate(fault)
    }
}
