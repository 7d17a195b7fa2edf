//! What an unfolding keeps about the instances of its prefixes. `inputs.rs` and `opening.rs` have the rules.

use rustc_hash::FxHashMap;

use super::channel_sets::{ChannelSet, ChannelSets};
use super::element::Node;
use crate::base::id::IndexSet;
use crate::syntax::term::{Action, Channel, Value, Values};

/// What tells an instance from the others of its prefix.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Distinctive {
    pub(super) prefix: Node,
    pub(super) values: Values,
    pub(super) opened: ChannelSet,
    pub(super) openers: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct InstanceTable {
    pub(super) all: FxHashMap<Distinctive, Node>,
    /// The rest is kept only where channels are passed. What each prefix is beside a partner.
    pub(super) facing: FxHashMap<(Node, Node), Node>,
    /// The prefix that each instance was first made to meet.
    pub(super) partners: FxHashMap<Node, Node>,
    /// For each prefix and each action, those that perform it, in the order of their first use.
    pub(super) variants: FxHashMap<(Node, Action), IndexSet<Node>>,
    /// The same for all actions of each prefix.
    pub(super) used: FxHashMap<Node, Vec<Node>>,
}

/// One way for a prefix to fire alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Way {
    /// What an open input takes. A new channel is a stand-in, numbered by its first variable.
    pub values: Vec<Value>,
    /// The openers that it reads, in the order in which it needs their channels.
    pub openers: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
pub struct Openings {
    pub(super) sets: ChannelSets,
    /// The way of each instance that fires alone in one, and the channels that it opens.
    pub(super) alone: FxHashMap<Node, (Way, Vec<Channel>)>,
    /// What the outside may send from the start, in the order of their names.
    pub free: Vec<Value>,
}
