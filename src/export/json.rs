//! JSON, as all commands print it.
//!
//! A key that a release has printed keeps its name and its meaning.

use serde::{Serialize, Serializer};

use crate::net::Direction;

pub fn json(value: &impl Serialize) -> serde_json::Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}

pub fn direction<S: Serializer>(direction: &Direction, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(direction.name())
}
