//! The row of each node: below all that lead to it, places on even rows.
//!
//! An arc points up only where it closes a cycle.

use super::graph::{Class, Graph};

/// Longest-path layering, in a topological order, in time linear in the arcs.
pub fn layers(graph: &Graph) -> Vec<usize> {
    let count = graph.shapes.len();
    let (mut below, mut awaited) = (vec![Vec::new(); count], vec![0_usize; count]);
    for link in &graph.links {
        below[link.upper].push(link.lower);
        awaited[link.lower] += 1;
    }
    let is_place = |node: usize| graph.shapes[node].class == Class::Place;
    // A label goes between places, or between transitions.
    let has_places = (0..count).any(is_place);
    let is_upper =
        |node: usize| is_place(node) || (!has_places && graph.shapes[node].class == Class::Label);
    let sources = Vec::from_iter((0..count).filter(|&node| awaited[node] == 0));
    let mut layer = Vec::from_iter((0..count).map(|node| usize::from(!is_upper(node))));
    let (mut ready, mut started, mut any) = (sources.clone(), Vec::new(), 0..count);
    let mut is_set = vec![false; count];
    // Synchronisations that can never fire may close a cycle. It is broken at a place that some
    // other transition marks, and the arc that closes it points up.
    while let Some(node) = ready.pop().or_else(|| started.pop()).or_else(|| any.next()) {
        if std::mem::replace(&mut is_set[node], true) {
            continue;
        }
        for &next in below[node].iter().filter(|&&next| !is_set[next]) {
            // Between two of one kind, a row of the other kind is passed.
            let rows = 1 + usize::from(is_upper(node) == is_upper(next));
            layer[next] = layer[next].max(layer[node] + rows);
            awaited[next] -= 1;
            match awaited[next] {
                0 => ready.push(next),
                _ => started.extend(is_place(next).then_some(next)),
            }
        }
    }
    // A token that waits long sits just above its first use.
    for source in sources {
        let above = |&next: &usize| {
            layer[next].saturating_sub(1 + usize::from(is_upper(source) == is_upper(next)))
        };
        layer[source] = below[source].iter().map(above).min().unwrap_or(0).max(layer[source]);
    }
    layer
}
