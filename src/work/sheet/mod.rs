//! Exercise sheets. `docs/teaching.md` has the format, and what a mark promises.
//!
//! A lecturer writes a [`SheetTemplate`]. A student's id picks a variant of it, which reads as a
//! [`Sheet`] of [`Exercise`]s. The student writes a [`HandIn`], and `judge` marks each answer in it.
//! The screen and `unravel mark` use that same judge.
//!
//! A lesson is a sheet of one question, and a question that asks for a run or a game is a lesson.

mod class;
mod exercise;
mod hand_in;
mod judge;
mod mark;
mod reader;
mod student;
mod template;
#[cfg(test)]
mod tests;

pub use class::{ClassHandIns, ClassMarker, ClassMarks, Received, StudentMarks};
pub use exercise::{AnswerKind, Exercise, Feedback, Logic, RelationClaim, Sheet, Specification};
pub use hand_in::HandIn;
pub use judge::MARKING;
pub use mark::{AnswerMark, Grounds, MarkStatus, Points};
pub use student::StudentId;
pub use template::{SheetTemplate, Variant, sheet_identity};
