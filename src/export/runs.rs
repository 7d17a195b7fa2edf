//! The complete runs of a net by their classes, as text and as JSON.
//!
//! Each run is written as the steps of a script, so that it replays.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::analysis::space::RunClass;
use crate::base::text::{Grouped, counted, when};

/// The default is for runs that could not be searched.
#[derive(Default, Serialize)]
pub struct RunsJson {
    /// `None` if there are too many to count, or if a bound cut the search.
    runs: Option<u64>,
    classes: Option<usize>,
    groups: Vec<GroupJson>,
}

#[derive(Serialize)]
struct GroupJson {
    runs: Option<u64>,
    deadlock: bool,
    listed: Vec<Vec<String>>,
}

impl RunsJson {
    pub fn of(classes: Vec<RunClass>) -> Self {
        let runs = classes.iter().try_fold(0_u64, |sum, class| sum.checked_add(class.count?));
        let count = classes.len();
        let shown = classes.into_iter().filter(|class| !class.listed.is_empty());
        let groups = shown.map(|class| GroupJson {
            runs: class.count,
            deadlock: class.is_deadlock,
            listed: class.listed,
        });
        Self { runs, classes: Some(count), groups: groups.collect() }
    }

    /// How many runs are listed, if they were counted and some are not.
    pub fn listed_in_part(&self) -> Option<usize> {
        let listed = self.groups.iter().map(|group| group.listed.len()).sum();
        (self.classes.is_some() && self.runs != Some(listed as u64)).then_some(listed)
    }
}

fn amount(count: Option<u64>, noun: &str) -> String {
    match count.and_then(|count| usize::try_from(count).ok()) {
        Some(count) => counted(count, noun),
        None => format!("more {noun}s than can be counted"),
    }
}

impl Display for RunsJson {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(classes) = self.classes else { return Ok(()) };
        let noun = if classes == 1 { "class" } else { "classes" };
        let runs = amount(self.runs, "complete run");
        writeln!(f, "\n{runs}, in {} {noun} of causally equivalent runs", Grouped(classes))?;
        for (number, GroupJson { runs, deadlock, listed }) in (1..).zip(&self.groups) {
            let end = when(*deadlock, ", ending in a deadlock");
            writeln!(f, "\nClass {number}, {}{end}:", amount(*runs, "run"))?;
            for steps in listed {
                writeln!(f, "  {}{}", steps.join("; "), when(steps.is_empty(), "(no step)"))?;
            }
            match runs.map(|runs| runs - listed.len() as u64) {
                Some(0) => {}
                Some(1) => writeln!(f, "  and one other run, which is not listed")?,
                _ => writeln!(f, "  and other runs, which are not listed")?,
            }
        }
        match classes - self.groups.len() {
            0 => Ok(()),
            _ if self.groups.is_empty() => writeln!(f, "\nNo run is listed."),
            1 => writeln!(f, "\nAnd 1 more class, which is not listed."),
            more => writeln!(f, "\nAnd {} more classes, which are not listed.", Grouped(more)),
        }
    }
}
