//! What a user has open: a model, its questions, a saved run or a lesson.

pub mod inquiry;
pub mod lesson;
pub mod setup;
pub mod store;
pub mod view;
