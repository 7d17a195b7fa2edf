//! What everything else is built on: ids, limits, source texts and searches.

pub mod halt;
pub mod id;
pub mod limit;
pub mod search;
pub mod source;
pub mod text;
