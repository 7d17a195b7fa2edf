//! An exercise sheet and its marks, in words. The screen, a printed handout and the feedback of
//! `unravel mark` all say the same ones.

mod handout;
mod marks;
mod reasons;
mod statement;

pub use handout::latex_handout;
pub use marks::{feedback, marks_json, marks_table};
pub use reasons::{reasons, status_word};
pub use statement::{Passage, given, instructions};
