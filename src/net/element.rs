//! Places, transitions and moves, as small ids.
//!
//! An id means something only in the net that gave it out, and in copies made of that net since.

use serde::{Deserialize, Serialize};

use crate::base::id::{Id, id};

id!(
    /// One occurrence of a subterm in the unfolded process: its path from the root.
    #[derive(Serialize, Deserialize)]
    Node
);

/// A forward transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Transition {
    /// A prefix, performed alone.
    Solo(Node),
    /// {t, t′}: two prefixes that synchronise, the left one first.
    Sync(Node, Node),
}

impl Transition {
    /// The transition that a file lists at this position. It performs one action alone, as a prefix
    /// does, so a run keeps the same records for both.
    pub fn numbered(number: usize) -> Self {
        Self::Solo(Node::new(number))
    }

    /// The position of a file's transition.
    pub fn number(self) -> usize {
        self.first().index()
    }

    /// The prefixes that it performs.
    pub fn prefixes(self) -> impl DoubleEndedIterator<Item = Node> + Clone {
        let second = match self {
            Self::Solo(_) => None,
            Self::Sync(_, right) => Some(right),
        };
        std::iter::once(self.first()).chain(second)
    }

    pub fn first(self) -> Node {
        let (Self::Solo(first) | Self::Sync(first, _)) = self;
        first
    }

    /// The prefix that synchronises with `prefix` here.
    pub fn partner(self, prefix: Node) -> Option<Node> {
        self.prefixes().find(|&other| other != prefix)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Place {
    /// Marked while a prefix, or `0`, is what remains to run there.
    Process(Node),
    /// A key place, as in the paper's definition of a complete unravel net (section 3.2): only its
    /// transition marks it, and no forward transition takes from it.
    Key(Transition),
    /// Shared by two first prefixes of different summands of a general sum.
    Choice(Node, Node),
}

impl Place {
    /// The place that a file lists at this position.
    pub fn numbered(number: usize) -> Self {
        Self::Process(Node::new(number))
    }

    /// The position of a file's place.
    pub fn number(self) -> usize {
        self.node().index()
    }

    /// Where in the term it belongs.
    pub fn node(self) -> Node {
        match self {
            Self::Process(node) | Self::Choice(node, _) => node,
            Self::Key(transition) => transition.first(),
        }
    }
}

/// Which of the two transitions of one name is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// The transition that performs an action.
    Forward,
    /// Its reversing transition, which undoes it.
    Reverse,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Reverse];

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Reverse => "reverse",
        }
    }
}

/// A transition of the reversible net: a forward one, or its reverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    pub transition: Transition,
    pub direction: Direction,
}

impl Move {
    pub fn forward(transition: Transition) -> Self {
        Self { transition, direction: Direction::Forward }
    }

    pub fn reverse(transition: Transition) -> Self {
        Self { transition, direction: Direction::Reverse }
    }

    pub fn inverse(self) -> Self {
        Self { direction: self.direction.opposite(), ..self }
    }
}
