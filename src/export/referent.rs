//! What a mark of a figure stands for.
//!
//! A front end gives it back when the user points at the mark, so no position is ever interpreted.

use serde::{Deserialize, Serialize};

use crate::net::{Place, Transition};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Referent {
    Place(Place),
    /// A forward transition, or its reverse.
    Transition(Transition),
    /// A state of a chart, by its position there.
    State(usize),
    /// A step of a chart with its undo, by its position there.
    Step(usize),
}
