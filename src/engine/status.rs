//! What the marking of a term's net stores at each node. All its tokens follow from that.

use crate::base::id::Table;
use crate::net::{Node, Transition};

#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// At a prefix: the transition that performed it, whose key place is marked.
    pub performer: Option<Transition>,
    /// At a sum: the summand that has started.
    pub chosen: Option<Node>,
    /// How many first prefixes have been performed: of a prefix's continuation, or of a sum.
    pub started: u32,
    /// At an opener: whether a done action reads its key place.
    pub is_read: bool,
}

/// It may be shorter than the net. Nothing has happened at the nodes past its end.
pub type Statuses = Table<Node, Status>;

impl Status {
    pub fn at(statuses: &Statuses, node: Node) -> Self {
        statuses.get(node).copied().unwrap_or_default()
    }
}
