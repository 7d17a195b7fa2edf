//! An answer as the Questions view shows it: words, and the steps that Enter walks.
//!
//! It is plain data, so a front end can have it worked out anywhere and carry it back.

use serde::{Deserialize, Serialize};

use crate::analysis::check::{Arrival, Finding};
use crate::export::{arrival, explanation};
use crate::syntax::logic::Question;
use crate::syntax::term::Notation;
use crate::work::inquiry::{Answered, Outcome, Response};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShownAnswer {
    pub outcome: Outcome,
    pub notes: Vec<String>,
    pub reason: Vec<String>,
    pub way: Option<ShownWay>,
}

/// All the steps of the evidence. At the start of a loop, they go round it once.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShownWay {
    pub steps: Vec<String>,
    /// What is so at their end.
    pub arrival: String,
}

impl ShownAnswer {
    /// For a question whose job came to no end.
    pub fn failure(why: &str) -> Self {
        let reason = vec![format!("There is no answer, because the search failed: {why}.")];
        Self { outcome: Outcome::Refused, notes: Vec::new(), reason, way: None }
    }

    pub fn of(question: &Question, answered: Answered, notation: Notation) -> Self {
        let Answered { response, notes } = answered;
        let (outcome, reason) = (response.outcome(), explanation(question, &response, notation));
        Self { outcome, notes, reason, way: whole_way(&response) }
    }
}

pub fn whole_way(response: &Response) -> Option<ShownWay> {
    let Response::Checked(Finding { formula, legs, .. }) = response else { return None };
    let last = legs.last()?;
    let mut steps = Vec::from_iter(legs.iter().flat_map(|leg| &leg.steps).cloned());
    if steps.is_empty()
        && let Arrival::Loop(round) = &last.arrival
    {
        steps.clone_from(round);
    }
    let arrival = match last.arrival {
        Arrival::ByStep(..) | Arrival::Decided => {
            format!("The last step, {}, decides the answer.", steps.last()?)
        }
        _ => arrival(last, formula).unwrap_or_default(),
    };
    (!steps.is_empty()).then_some(ShownWay { steps, arrival })
}
