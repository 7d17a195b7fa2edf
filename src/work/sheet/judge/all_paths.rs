//! A reason for a verdict that no single path shows, such as a `<<a>><<b>>F` that is false.
//!
//! The engine's evidence is one path, so it has none here. A student still needs to know where to look.

use crate::analysis::check::{Arrival, Finding, Leg, check};
use crate::analysis::space::StateGraph;
use crate::base::search::Bounds;
use crate::base::text::head;
use crate::syntax::logic::{Connective, Formula, Modality, Quantifier, Temporal};
use crate::syntax::term::Notation;

/// The most modalities in a row that are tried one by one.
const LONGEST: usize = 12;

/// `finding` is that of `formula` at the start of `graph`.
pub(super) fn reason(
    formula: &Formula,
    finding: &Finding,
    graph: &mut StateGraph,
    bounds: Bounds,
) -> Option<String> {
    let (part, value) = match &finding.legs[..] {
        [] => (formula.root, finding.holds.clone().ok()?),
        [Leg { steps, arrival: Arrival::Value(part, value), .. }] if steps.is_empty() => {
            (*part, *value)
        }
        _ => return None,
    };
    let shown =
        |formula: &Formula, part| format!("`{}`", head(formula.print(part, Notation::Ascii), 120));
    match (&formula[part], value) {
        (&Connective::Temporal(Temporal::Always, inner), true)
        | (&Connective::Temporal(Temporal::Possibly, inner), false) => {
            return Some(format!(
                "{} is {value} in every state that the process can reach.",
                shown(formula, inner)
            ));
        }
        (&Connective::Temporal(Temporal::Eventually, inner), true) => {
            return Some(format!(
                "Every run reaches a state where {} is true.",
                shown(formula, inner)
            ));
        }
        _ => {}
    }
    // A true box and a false diamond speak of all the paths with their labels.
    let about_all = if value { Quantifier::Every } else { Quantifier::Some };
    let (mut steps, mut rest) = (Vec::new(), part);
    while let Connective::Modal(
        quantifier,
        modality @ (Modality::Step(_, None) | Modality::Weak(_)),
        inner,
    ) = &formula[rest]
        && *quantifier == about_all
        && steps.len() < LONGEST
    {
        steps.push(modality.clone());
        rest = *inner;
    }
    // The engine says itself that one step is missing.
    if steps.is_empty() || (steps.len() == 1 && matches!(formula[rest], Connective::Truth(_))) {
        return None;
    }
    for length in 1..=steps.len() {
        let mut path = Formula::default();
        for step in steps[..length].iter().rev() {
            path.root = path.add(Connective::Modal(Quantifier::Some, step.clone(), path.root));
        }
        if !check(graph, &path, bounds, &mut |_| Ok(())).holds.ok()? {
            return Some(format!(
                "The process cannot take those steps: even {} is false.",
                shown(&path, path.root)
            ));
        }
    }
    Some(format!(
        "The process can take those steps, but after them {} is always {value}.",
        shown(formula, rest)
    ))
}
