//! What can be said of all runs of a model.

pub mod check;
pub mod compare;
pub mod events;
pub mod space;
pub mod verify;
