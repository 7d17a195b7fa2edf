//! All that a relation leads to.

use crate::id::IndexSet;

/// `start`, and all that `next` leads to from there.
pub fn closure<T: Copy + Eq + std::hash::Hash>(
    start: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> IndexSet<T> {
    let mut reached = IndexSet::from_iter(start);
    let mut visited = 0;
    while let Some(&item) = reached.get_index(visited) {
        reached.extend(next(item));
        visited += 1;
    }
    reached
}
