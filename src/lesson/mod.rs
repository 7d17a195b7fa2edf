//! Lessons: a model, a few tasks, and goals that the engine checks. `docs/teaching.md` has the
//! format.
//!
//! A lesson is a text file, and the built-in ones are read as any other.

mod course;
mod goal;
mod progress;
mod reader;

pub use course::COURSE;
pub use progress::{Mismatch, Progress};
pub use reader::Lesson;
