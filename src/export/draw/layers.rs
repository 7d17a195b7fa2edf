//! The row of each node: below all that lead to it, places on even rows.
//!
//! An arc points up only where it closes a cycle.

use super::graph::{Class, Graph};

/// Longest-path layering, in a topological order, in time linear in the arcs.
pub fn layers(graph: &Graph) -> Vec<usize> {
    let count = graph.shapes.len();
    let mut below = vec![Vec::new(); count];
    // How many arcs lead to each node from nodes that have no row yet.
    let mut awaited = vec![0_usize; count];
    for link in &graph.links {
        below[link.upper].push(link.lower);
        awaited[link.lower] += 1;
    }
    let is_place = |node: usize| graph.shapes[node].class == Class::Place;
    // A label goes between places, or between transitions.
    let has_places = (0..count).any(is_place);
    let is_even =
        |node: usize| is_place(node) || (!has_places && graph.shapes[node].class == Class::Label);
    // Between two of one kind, a row of the other kind is passed.
    let least_drop = |from: usize, to: usize| if is_even(from) == is_even(to) { 2 } else { 1 };
    let sources = Vec::from_iter((0..count).filter(|&node| awaited[node] == 0));
    let mut layer = Vec::from_iter((0..count).map(|node| if is_even(node) { 0_usize } else { 1 }));
    let mut is_set = vec![false; count];
    let mut ready = sources.clone();
    // Synchronisations that can never fire may close a cycle. It is broken at a place that some
    // other transition marks, or else anywhere, and the arc that closes it points up.
    let mut reached_places = Vec::new();
    let mut any = 0..count;
    while let Some(node) = ready.pop().or_else(|| reached_places.pop()).or_else(|| any.next()) {
        if is_set[node] {
            continue;
        }
        is_set[node] = true;
        for &next in below[node].iter().filter(|&&next| !is_set[next]) {
            layer[next] = layer[next].max(layer[node] + least_drop(node, next));
            awaited[next] -= 1;
            if awaited[next] == 0 {
                ready.push(next);
            } else if is_place(next) {
                reached_places.push(next);
            }
        }
    }
    // A token that waits long sits just above its first use.
    for source in sources {
        let above = |&next: &usize| layer[next].saturating_sub(least_drop(source, next));
        layer[source] = below[source].iter().map(above).min().unwrap_or(0).max(layer[source]);
    }
    layer
}
