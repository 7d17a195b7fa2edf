//! Nets, causes and channels as plain text.
//!
//! Names are in full, as scripts take them.

use std::fmt;

use super::listing::{ListedPlace, ListedTransition, Listing};
use super::signs::{arrow, place_sign};
use crate::base::text::{counted, listed, when};
use crate::engine::{Components, Grasp, Naming, Run};
use crate::export::draw::FlowGraph;
use crate::net::{Direction, TestArc, weighted};
use crate::syntax::term::Notation;

pub fn net_text(net: &Listing, notation: Notation, f: &mut fmt::Formatter) -> fmt::Result {
    let sign = |key, marked| place_sign(key, marked, notation);
    let [marked, empty, done, not_done] =
        [sign(false, true), sign(false, false), sign(true, true), sign(true, false)];
    let places = counted(net.places.len(), "place");
    let keys = format!("; {done} {not_done} key places");
    let is_as_drawn = net.transitions.iter().any(|transition| transition.drawn.is_some());
    writeln!(f, "{places} ({marked} marked, {empty} empty{})", when(!is_as_drawn, &keys))?;
    for (_, ListedPlace { name, key, marked, tokens, .. }) in net.all_places() {
        let crowd = format!("  ({tokens} tokens)");
        writeln!(f, "  {} {name}{}", sign(*key, *marked), when(*tokens > 1, &crowd))?;
    }
    let [forward, reverse] = Direction::BOTH.map(|direction| arrow(direction, notation));
    let transitions = counted(net.transitions.len(), "transition");
    writeln!(f, "\n{transitions} ({forward} forward, {reverse} reverse)")?;
    for ListedTransition { name, label, direction, enabled, pre, post, tests, .. } in
        &net.transitions
    {
        let (arrow, enabled) = (arrow(*direction, notation), when(*enabled, ", enabled"));
        writeln!(f, "  {arrow} {name}  ({label}{enabled})")?;
        let tested = match tests {
            ([], _) => None,
            (places, TestArc::Read) => Some(("reads", places)),
            (places, TestArc::Inhibitor) => Some(("inhibited by", places)),
        };
        for (verb, places) in [("takes", pre), ("gives", post)].into_iter().chain(tested) {
            let names = weighted(places).map(|(place, weight)| match &net.places[place].name {
                name if weight == 1 => name.clone(),
                name => format!("{weight} {} {name}", notation.pick("x", "×")),
            });
            writeln!(f, "      {verb}  {}", Vec::from_iter(names).join("   "))?;
        }
    }
    Ok(())
}

/// Each action with its direct causes. By components, it also says who takes part.
pub fn causes_text(run: &Run, naming: Naming, f: &mut fmt::Formatter) -> fmt::Result {
    let words = run.words(Notation::Ascii);
    let components = Components::of(run.term());
    run.actions().try_for_each(|done| {
        let mut causes = run.game().causes(done);
        // The events of an unfolding are numbered as they were looked at, which means nothing.
        if run.game().can_repeat() {
            causes.sort_by_key(|&cause| run.key(cause));
        }
        let causes = causes.into_iter().map(|cause| words.action(cause));
        let causes = listed(causes, usize::MAX);
        f.write_str(&words.action(done))?;
        if let (Naming::Components, Some(marking)) = (naming, run.term()) {
            write!(f, "  ({})", components.parties(&marking.net, done))?;
        }
        writeln!(f, "{}{causes}", when(!causes.is_empty(), "  after "))
    })
}

/// Each channel, with those that know it.
pub fn channels_text(graph: &FlowGraph, f: &mut fmt::Formatter) -> fmt::Result {
    let widest = graph.channels.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for (name, holders) in graph.channels.iter().zip(graph.topology.links.values()) {
        let holder = |(&party, &grasp): (&usize, &Grasp)| {
            format!("{}{}", graph.parties[party].name, when(grasp == Grasp::Ready, " (ready)"))
        };
        writeln!(f, "{name:widest$}  {}", Vec::from_iter(holders.iter().map(holder)).join(", "))?;
    }
    Ok(())
}
