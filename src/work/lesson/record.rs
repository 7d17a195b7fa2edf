//! The lessons of the course that a student has solved, as a text that outlives a sitting.
//!
//! Lessons are recorded by name, and a name that this version does not know is kept for one that
//! does.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::course::{COURSE, FIRST_NUMBERED};
use crate::base::source::Fault;
use crate::work::store::{Field, FileKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solved(pub BTreeSet<String>);

impl Solved {
    pub fn read(text: &str) -> Result<Self, Fault> {
        let name = |field: Field| match field.word {
            "solved" if !field.value.is_empty() && field.more.is_empty() => {
                Ok(field.value.to_owned())
            }
            _ => Err(field.unknown()),
        };
        Ok(Self(FileKind::Progress.fields(text)?.map(name).collect::<Result<_, _>>()?))
    }

    /// Whether the lesson at this place in the course is solved, counted from 0.
    pub fn has(&self, number: usize) -> bool {
        COURSE.get(number).is_some_and(|&(name, _)| self.0.contains(name))
    }

    /// The position of the lesson to take next. A student who has solved a numbered lesson is past
    /// the part on plain CCS, and is not sent back to it.
    pub fn next(&self) -> usize {
        let has_numbered = (FIRST_NUMBERED..COURSE.len()).any(|position| self.has(position));
        let first = if has_numbered { FIRST_NUMBERED } else { 0 };
        (first..COURSE.len()).find(|&position| !self.has(position)).unwrap_or(first)
    }

    pub fn add(&mut self, number: usize) {
        if let Some(&(name, _)) = COURSE.get(number) {
            self.0.insert(name.to_owned());
        }
    }
}

impl Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", FileKind::Progress.header(1))?;
        self.0.iter().try_for_each(|name| writeln!(f, "solved {name}"))
    }
}
