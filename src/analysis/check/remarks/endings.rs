//! Runs that end where the user may have expected a deadlock, or more steps.
//!
//! Both kinds count as terminated, which is right by the definitions, and easy to overlook.

use super::labels::{small_graph, survey};
use crate::analysis::space::StateGraph;
use crate::base::halt::{Halt, Mistake};
use crate::base::search::Bound;
use crate::engine::{Run, TermMarking};
use crate::net::{Reversal, Termination, Unfolding};
use crate::syntax::logic::Formula;

impl Run {
    /// A note on a call outside its range, if a search of this model has passed one. It costs
    /// nothing if none was made, and otherwise a short search, which shows whether a step leads there.
    pub fn stopped_call(&self) -> Option<String> {
        const MOST_STATES: usize = 20_000;
        let net = &self.term()?.net;
        let made = net.terms.stops.anywhere.get()?;
        let mut terms = net.first_terms().clone();
        if let Some(at_the_start) = terms.stops.here {
            return Some(at_the_start);
        }
        terms.stops.are_errors = true;
        let net = Unfolding::new(terms, net.process(), &Reversal::default()).ok()?;
        let start = Run::new(Box::new(TermMarking::initial(net).ok()?));
        let mut graph = small_graph(start, MOST_STATES)?;
        if let Err(Bound::Halt(Halt::Value(error))) = graph.explore(MOST_STATES, &mut |_| Ok(()))
            && let Mistake::OutsideRange(reached) = &error.mistake
        {
            return Some(reached.clone());
        }
        if graph.lts.is_whole() { None } else { Some(made.clone()) }
    }

    /// What to say where a state counts as terminated, if this is a net that names no final marking.
    pub fn sinks_note(&self) -> Option<&'static str> {
        let is_drained = self.game().drawn().is_some()
            && matches!(self.net().termination(Box::new(std::iter::empty())), Termination::Drained);
        is_drained.then_some(
            "this net can stop with all its tokens on places that have no outgoing arc. Such a state \
             counts as terminated, although other tools call it a deadlock. To find every state \
             without a step, use the formula `[-]ff`",
        )
    }
}

/// The note on sinks, if `formula` speaks of deadlocks and its check has met a terminated state.
pub fn sinks(formula: &Formula, graph: &mut StateGraph) -> Option<String> {
    let note = graph.run.sinks_note()?;
    let has_terminated = |graph: &mut StateGraph| {
        let StateGraph { lts, space, .. } = graph;
        lts.states().any(|state| {
            lts.is_known(state) && lts.edges(state).is_empty() && space.is_terminated(state)
        })
    };
    // A formula that undoes is judged on markings, which the graph does not hold.
    let is_met = formula.has_deadlock()
        && (has_terminated(graph)
            || (formula.undoes() && has_terminated(&mut survey(&graph.run)?)));
    is_met.then(|| note.to_owned())
}
