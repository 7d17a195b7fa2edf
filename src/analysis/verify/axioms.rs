//! The axioms of reversible computation, at one marking of a net with read and inhibitor arcs.
//!
//! Lanese, Phillips and Ulidowski ("An axiomatic approach to reversible computation", FoSSaCS 2020) prove
//! causal consistency from the square property, the independence of undos, and that no run can be undone for
//! ever. The last holds in any net with key places, since each undo empties one.
//!
//! Two moves are *concurrent* unless they take one token, or one undoes a cause of the other. That is said
//! without the inhibitor arcs. So these checks fail if one of those is missing, or is too many.

use super::arcs::{Arcs, FlowFiring};
use super::report::{Flaw, Report};
use crate::net::{Direction, Net};

/// Checks the `enabled` moves of the marking `tokens`. A flaw may show only after one of them.
pub fn check(
    net: &dyn Net,
    arcs: &Arcs,
    tokens: &[u32],
    enabled: &[FlowFiring],
    report: &mut Report,
) -> Result<(), (Flaw, Option<FlowFiring>)> {
    for &firing in enabled {
        let (target, is_forward) =
            (arcs.fire(tokens, firing), firing.direction == Direction::Forward);
        if net.is_reversible(arcs.step(firing).transition) {
            let opposite = if is_forward { FlowFiring::reverse } else { FlowFiring::forward };
            if !arcs.is_enabled(&target, opposite(firing.flow)) {
                return Err((Flaw::NoOpposite, Some(firing)));
            }
            report.round_trips += usize::from(is_forward);
        }
        for &other in enabled.iter().filter(|&&other| other != firing) {
            if !are_concurrent(arcs, firing, other) {
                if !is_forward && other.direction == Direction::Reverse {
                    return Err((
                        Flaw::DependentUndos([firing, other].map(|undo| arcs.step(undo))),
                        None,
                    ));
                }
            } else if arcs.is_enabled(&target, other) {
                // Both orders move the same tokens, so they end in one marking.
                report.squares += usize::from(firing < other);
            } else {
                return Err((Flaw::NoSquare(arcs.step(other)), Some(firing)));
            }
        }
    }
    Ok(())
}

fn are_concurrent(arcs: &Arcs, one: FlowFiring, other: FlowFiring) -> bool {
    let flow = |firing: FlowFiring| &arcs.subnet.flows[firing.flow];
    let undoes_cause = |undo: FlowFiring, of: FlowFiring| {
        let mut needed = flow(of).pre.iter().chain(&flow(of).reads);
        undo.direction == Direction::Reverse && needed.any(|place| flow(undo).post.contains(place))
    };
    let [(takes, _), (other_takes, _)] =
        [one, other].map(|firing| flow(firing).sides(firing.direction));
    let compete = takes.iter().any(|place| other_takes.contains(place));
    !compete && !undoes_cause(one, other) && !undoes_cause(other, one)
}
