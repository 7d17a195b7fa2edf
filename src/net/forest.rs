//! Trees that only grow at their leaves, and find an ancestor in logarithmic time.
//!
//! Recursion can deepen a term at every step, so walking to the root would make a step's cost
//! grow with the history. Each vertex keeps one extra pointer instead, whose lengths follow the
//! skew-binary numbers (Myers, *An applicative random-access stack*, 1983).

use std::ops::Index;

use crate::base::id::{Id, Table};

#[derive(Clone, Debug)]
struct Vertex<I, T> {
    /// A root is its own parent.
    parent: I,
    jump: I,
    depth: u32,
    value: T,
}

#[derive(Clone, Debug)]
pub struct Forest<I, T> {
    vertices: Table<I, Vertex<I, T>>,
}

impl<I, T> Default for Forest<I, T> {
    fn default() -> Self {
        Self { vertices: Table::default() }
    }
}

impl<I: Id + Eq, T> Forest<I, T> {
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// If the parent's jump and the one after it are equally long, the new vertex jumps over both,
    /// and otherwise only to its parent. So a jump's length depends on the depth alone, and is one
    /// less than a power of two.
    pub fn add(&mut self, parent: Option<I>, value: T) -> I {
        let Some(parent) = parent else {
            let root = I::new(self.len());
            return self.vertices.push(Vertex { parent: root, jump: root, depth: 0, value });
        };
        let above = &self.vertices[parent];
        let landing = &self.vertices[above.jump];
        let equal_jumps = above.depth - landing.depth == landing.depth - self.depth(landing.jump);
        let jump = if equal_jumps { landing.jump } else { parent };
        self.vertices.push(Vertex { parent, jump, depth: above.depth + 1, value })
    }

    /// The highest ancestor of `vertex` that is `within`, which must hold up to there and no
    /// further.
    pub fn highest(&self, mut vertex: I, within: impl Fn(I) -> bool) -> I {
        loop {
            let Vertex { parent, jump, depth, .. } = self.vertices[vertex];
            if depth == 0 || !within(parent) {
                return vertex;
            }
            vertex = if within(jump) { jump } else { parent };
        }
    }

    /// The ancestors of two vertices of one tree just below where their paths part; `None` if
    /// one is an ancestor of the other.
    pub fn parting(&self, one: I, other: I) -> Option<(I, I)> {
        let depth = self.depth(one).min(self.depth(other));
        let lift = |vertex| self.highest(vertex, |above| self.depth(above) >= depth);
        let (mut one, mut other) = (lift(one), lift(other));
        // At one depth all jumps are as long. One that lands on a common ancestor goes too far.
        while self.vertices[one].parent != self.vertices[other].parent {
            let (this, that) = (&self.vertices[one], &self.vertices[other]);
            debug_assert!(this.depth == that.depth && this.depth > 0, "they are in one tree");
            (one, other) = if this.jump == that.jump {
                (this.parent, that.parent)
            } else {
                (this.jump, that.jump)
            };
        }
        (one != other).then_some((one, other))
    }

    fn depth(&self, vertex: I) -> u32 {
        self.vertices[vertex].depth
    }
}

impl<I: Id, T> Index<I> for Forest<I, T> {
    type Output = T;

    fn index(&self, vertex: I) -> &T {
        &self.vertices[vertex].value
    }
}
