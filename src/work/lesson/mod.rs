//! Lessons: a model, a few tasks, and goals that the engine checks. `docs/lessons.md` has the
//! format.
//!
//! A lesson is a text file, and the built-in ones are read as any other.

pub mod course;
mod goal;
mod guidance;
mod progress;
mod reader;
mod record;
mod taken;
#[cfg(test)]
mod tests;

pub use course::{COURSE, TEMPLATE};
pub use guidance::away;
pub use progress::{Mismatch, Progress};
pub use reader::{Lesson, LessonError, Presentation, Task};
pub use record::Solved;
