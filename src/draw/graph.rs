//! The nodes and arcs that a layout is asked for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// All its arcs meet at one column.
    Place,
    /// Each of its arcs has a column of its own.
    Transition,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub class: Class,
    /// The columns that it takes, with its label, on either side of its middle.
    pub left: i32,
    pub right: i32,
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
pub struct Link {
    pub upper: usize,
    pub lower: usize,
    pub head: Arrowhead,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub shapes: Vec<Shape>,
    pub links: Vec<Link>,
}
