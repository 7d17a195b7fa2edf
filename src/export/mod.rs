//! What leaves the program, one file a format.

pub mod listing;
pub mod report;
pub mod state;
pub mod text;

use serde::Serializer;

use crate::net::Direction;

fn direction<S: Serializer>(direction: &Direction, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(direction.name())
}
