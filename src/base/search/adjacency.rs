//! A directed graph without labels, at four bytes an edge, and its strongly connected components.
//!
//! The edges of all vertices lie end to end, in order.

use crate::base::id::{Id, Table, make_room};

pub struct Adjacency<V> {
    /// Where the edges of each vertex start, and then where the last ones end.
    starts: Vec<u32>,
    targets: Vec<V>,
}

impl<V> Default for Adjacency<V> {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new() }
    }
}

impl<V: Id> Adjacency<V> {
    /// Adds the next vertex.
    pub fn push(&mut self, targets: &[V]) {
        make_room(&mut self.targets, targets.len());
        make_room(&mut self.starts, 1);
        self.targets.extend_from_slice(targets);
        self.starts.push(self.targets.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A vertex that has not been added has no edges.
    pub fn targets(&self, vertex: V) -> &[V] {
        match self.starts.get(vertex.index()..vertex.index() + 2) {
            Some(&[start, end]) => &self.targets[start as usize..end as usize],
            _ => &[],
        }
    }

    /// From each of `count` vertices to those that `targets` lead to it from. It is a counting
    /// sort, in two passes over the edges.
    pub fn reversed<I: Iterator<Item = V>>(count: usize, targets: impl Fn(V) -> I) -> Self {
        let vertices = (0..count).map(V::new);
        let mut starts = vec![0_u32; count + 1];
        for from in vertices.clone() {
            for to in targets(from) {
                starts[to.index()] += 1;
            }
        }
        let mut edges = 0;
        for start in &mut starts {
            edges += *start;
            *start = edges;
        }
        // Each vertex's share is filled from its end, which leaves its number at its start.
        let mut sources = vec![V::new(0); edges as usize];
        for from in vertices.rev() {
            for to in targets(from) {
                starts[to.index()] -= 1;
                sources[starts[to.index()] as usize] = from;
            }
        }
        Self { starts, targets: sources }
    }
}

/// The bytes that [`strong_components`] takes for each vertex.
pub const COMPONENT_BYTES: usize = 80;

/// The strongly connected component of each of `count` vertices, by Tarjan's algorithm, in linear
/// time. They are numbered from 0, so that no edge leads to a later one.
pub fn strong_components<V: Id, I: Iterator<Item = V>>(
    count: usize,
    targets: impl Fn(V) -> I,
) -> Table<V, usize> {
    const UNSEEN: usize = usize::MAX;
    // The vertices that have been entered, and have no component yet.
    let mut open = Vec::new();
    // For an open vertex, the lowest position in `open` that it is known to reach.
    let mut lowest = vec![UNSEEN; count];
    // The stack of the search: each vertex, its position in `open`, and the edges left to try.
    let mut path = Vec::new();
    let (mut component, mut components) = (vec![None; count], 0);
    for root in (0..count).map(V::new) {
        if lowest[root.index()] != UNSEEN {
            continue;
        }
        let mut entered = Some(root);
        loop {
            if let Some(vertex) = entered.take() {
                lowest[vertex.index()] = open.len();
                path.push((vertex.index(), open.len(), targets(vertex)));
                open.push(vertex.index());
            }
            let Some((vertex, position, edges)) = path.last_mut() else { break };
            let reached = match edges.next() {
                Some(next) if lowest[next.index()] == UNSEEN => {
                    entered = Some(next);
                    continue;
                }
                Some(next) => next.index(),
                None => {
                    let left = *vertex;
                    if lowest[left] == *position {
                        for member in open.drain(*position..) {
                            component[member] = Some(components);
                        }
                        components += 1;
                    }
                    path.pop();
                    left
                }
            };
            if let Some(&(vertex, ..)) = path.last()
                && component[reached].is_none()
            {
                lowest[vertex] = lowest[vertex].min(lowest[reached]);
            }
        }
    }
    component.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::id::closure;
    use crate::base::search::lts::State;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_component_is_what_reaches_each_other(edges in proptest::collection::vec((0..8_usize, 0..8_usize), 0..16)) {
            let targets = |from: State| edges.iter().filter(move |&&(source, _)| source == from.index()).map(|&(_, to)| State::new(to));
            let reaches = |from, to: State| closure([from], |state| targets(state).collect()).contains(&to);
            let (component, sources) = (strong_components(8, targets), Adjacency::reversed(8, targets));
            for (one, other) in (0..64).map(|pair| (State::new(pair / 8), State::new(pair % 8))) {
                prop_assert_eq!(component[one] == component[other], reaches(one, other) && reaches(other, one));
                prop_assert!(!reaches(one, other) || component[other] <= component[one]);
                prop_assert_eq!(sources.targets(other).contains(&one), targets(one).any(|to| to == other));
            }
        }
    }
}
