//! The mark of one answer, and the reasons for it.

use std::fmt::{self, Display};
use std::iter::Sum;

use serde::{Serialize, Serializer};

use crate::analysis::compare::Verdict;
use crate::base::source::Diagnostic;
use crate::syntax::logic::Question;
use crate::work::inquiry::Response;

/// In hundredths, so that a total is exactly the sum of what is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

impl Points {
    pub fn whole(points: usize) -> Self {
        Self(100 * points as u64)
    }

    /// `2` or `0.25`.
    pub fn read(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = format!("{whole}{fraction:0<2}");
        let is_plain = !whole.is_empty()
            && fraction.len() <= 2
            && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<u32>().ok().filter(|_| is_plain).map(|hundredths| Self(hundredths.into()))
    }

    /// So many of `all` equal shares, to the nearest hundredth.
    pub fn share(self, met: usize, all: usize) -> Self {
        let (met, all) = (met as u64, all.max(1) as u64);
        Self((2 * self.0 * met + all) / (2 * all))
    }

    /// `1 point`, `2.5 points`.
    pub fn counted(self) -> String {
        format!("{self} {}", if self == Self::whole(1) { "point" } else { "points" })
    }
}

impl Sum for Points {
    fn sum<All: Iterator<Item = Self>>(all: All) -> Self {
        Self(all.map(|points| points.0).sum())
    }
}

impl Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 % 100 {
            0 => serializer.serialize_u64(self.0 / 100),
            _ => serializer.serialize_f64(self.0 as f64 / 100.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkStatus {
    Right,
    Partly,
    Wrong,
    Missing,
    /// It cannot be read.
    Unread,
    /// A person must mark it.
    Undecided,
}

#[derive(Clone, Debug)]
pub struct AnswerMark {
    pub status: MarkStatus,
    /// `None` exactly if it is undecided.
    pub points: Option<Points>,
    pub remarks: Vec<Remark>,
}

/// A sentence for the student, and what backs it.
#[derive(Clone, Debug)]
pub struct Remark {
    pub text: String,
    pub grounds: Grounds,
}

#[derive(Clone, Debug)]
pub enum Grounds {
    None,
    /// A place in the answer.
    Error(Diagnostic),
    Asked(Box<EngineAnswer>),
    /// How the student's graph differs from the process.
    Graph(Box<Verdict>),
    /// The comparison of two states that the student has paired.
    Pair(Box<Question>),
    /// A step that cannot be read. The steps before it still count.
    Unclear,
    /// What a goal asks for. That could give the answer away, so the screen leaves it out.
    Goal,
}

/// What the engine found when it was asked a question about an answer.
#[derive(Clone, Debug)]
pub struct EngineAnswer {
    pub question: Question,
    pub response: Response,
    /// A sentence that goes beyond the engine's evidence.
    pub more: Option<String>,
}

impl Remark {
    pub fn new(text: impl Into<String>) -> Self {
        Self::on(Grounds::None, text)
    }

    pub fn on(grounds: Grounds, text: impl Into<String>) -> Self {
        Self { text: text.into(), grounds }
    }
}

impl AnswerMark {
    /// A mark that gives no points.
    pub fn without_points(status: MarkStatus, remark: Remark) -> Self {
        let points = (status != MarkStatus::Undecided).then(Points::default);
        Self { status, points, remarks: vec![remark] }
    }

    /// Why some of the answer cannot be read, if that is so.
    pub fn unread_part(&self) -> Option<&Remark> {
        let is_unread = self.status == MarkStatus::Unread;
        self.remarks.iter().find(|remark| is_unread || matches!(remark.grounds, Grounds::Unclear))
    }

    pub fn missing() -> Self {
        Self { status: MarkStatus::Missing, points: Some(Points::default()), remarks: Vec::new() }
    }
}
