//! The nodes and arcs that a layout is asked for.
//!
//! In a net, a link joins a place and a transition. A state graph has its states for places, and an
//! event structure its events for transitions. Nodes are numbered by their position.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// All its arcs meet at one column.
    Place,
    /// Each of its arcs has a column of its own.
    Transition,
    /// A point on an arc between two places, with room for a label.
    Label,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub class: Class,
    /// The columns that it takes, with its label, on either side of its middle.
    pub left: i32,
    pub right: i32,
}

impl Shape {
    pub fn place(left: i32, right: i32) -> Self {
        Self { class: Class::Place, left, right }
    }

    pub fn label(left: i32, right: i32) -> Self {
        Self { class: Class::Label, left, right }
    }

    /// A transition of so many columns beside its middle, half on either side.
    pub fn transition(width: i32) -> Self {
        Self { class: Class::Transition, left: width / 2, right: width - width / 2 }
    }
}

/// Which end of a link has the arrowhead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrowhead {
    Lower,
    Upper,
    Neither,
}

/// An arc between a place and a transition. `upper` goes above `lower`, unless a cycle forbids it.
#[derive(Clone, Copy, Debug)]
pub struct GraphArc {
    pub upper: usize,
    pub lower: usize,
    pub head: Arrowhead,
}

impl GraphArc {
    /// The same arc, with its ends called the other way round.
    pub fn flipped(self) -> Self {
        let head = match self.head {
            Arrowhead::Lower => Arrowhead::Upper,
            Arrowhead::Upper => Arrowhead::Lower,
            Arrowhead::Neither => Arrowhead::Neither,
        };
        Self { upper: self.lower, lower: self.upper, head }
    }

    pub fn touches(self, node: usize) -> bool {
        self.upper == node || self.lower == node
    }

    /// The end that is not `end`.
    pub fn other(self, end: usize) -> usize {
        if end == self.upper { self.lower } else { self.upper }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub shapes: Vec<Shape>,
    pub links: Vec<GraphArc>,
}
