//! The Questions view: the questions about the open model, and their answers as they come.
//!
//! `list` keeps them, `asking` says what the keys do there, and `panels` shows them. The answers are
//! worked out beside the screen, by a `job`.

pub mod answer;
pub mod asking;
pub mod handover;
pub mod job;
pub mod list;
pub mod panels;
