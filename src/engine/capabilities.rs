//! What a model offers, so that a caller need not know its kind.
//!
//! A new kind of model answers each of these questions here, once, and the callers follow.

use super::individuals::Individuals;
use super::marking::{Marking, ModelKind};
use super::net_marking::NetMarking;
use super::term_marking::TermMarking;
use super::unfolded_marking::UnfoldedMarking;
use crate::base::halt::Halt;
use crate::base::id::Id;
use crate::base::search::Bound;
use crate::net::{Batch, Direction, Move, Occurrences, Place, Transition};
use crate::syntax::term::Matching;

/// Where the net comes from.
impl dyn Marking + '_ {
    /// The term with its marking, if the net is the encoding of one.
    pub fn term(&self) -> Option<&TermMarking> {
        match self.kind() {
            ModelKind::Term(marking) => Some(marking),
            ModelKind::UnravelNet(_) | ModelKind::Unfolded(_) => None,
        }
    }

    /// The net as a file drew it, with the count of tokens in each place.
    pub fn drawn(&self) -> Option<&NetMarking> {
        match self.kind() {
            ModelKind::Term(_) => None,
            ModelKind::UnravelNet(marking) => Some(marking),
            ModelKind::Unfolded(marking) => Some(&marking.folded),
        }
    }

    /// Whether this net has given out the id. One that a front end sends back may be another net's.
    pub fn has_transition(&self, transition: Transition) -> bool {
        let count = match self.kind() {
            ModelKind::Term(marking) => marking.net.len(),
            ModelKind::UnravelNet(marking) => marking.net.transition_count(),
            ModelKind::Unfolded(marking) => {
                marking.folded.net.transition_count() + marking.net.event_count()
            }
        };
        transition.prefixes().all(|prefix| prefix.index() < count)
    }

    /// Whether labels are CCS actions, and names are in our notation. Otherwise both are any text
    /// that a file chose.
    pub fn has_ccs_labels(&self) -> bool {
        match self.kind() {
            ModelKind::Term(_) => true,
            ModelKind::UnravelNet(_) | ModelKind::Unfolded(_) => false,
        }
    }

    /// Whether the tokens belong to parallel components, after which things can be named.
    pub fn has_components(&self) -> bool {
        self.term().is_some()
    }

    /// Whether the net that is shown is finite, so that a subnet can hold all of it. Its runs need
    /// not end.
    pub fn can_be_shown_whole(&self) -> bool {
        self.drawn().is_some() || self.is_finite()
    }
}

/// Transitions that fire more than once, and places with several tokens.
impl dyn Marking + '_ {
    fn as_unfolded(&self) -> Option<&UnfoldedMarking> {
        match self.kind() {
            ModelKind::Term(_) | ModelKind::UnravelNet(_) => None,
            ModelKind::Unfolded(marking) => Some(marking),
        }
    }

    /// Whether a transition of the net that is shown may fire more than once in a run, and a place
    /// may rightly hold several tokens. An action is then one of the `occurrences`.
    pub fn can_repeat(&self) -> bool {
        self.as_unfolded().is_some()
    }

    /// Where transitions can repeat, the events that tell their firings apart.
    pub fn occurrences(&self) -> Option<&Occurrences> {
        Some(&self.as_unfolded()?.net)
    }

    /// The tokens of a place, the oldest first. Empty unless transitions can repeat.
    pub fn batches(&self, place: Place) -> impl DoubleEndedIterator<Item = Batch> {
        self.as_unfolded().into_iter().flat_map(move |marking| marking.batches(place))
    }

    /// The tokens that `step` takes, by place and then by age. Empty unless transitions can repeat.
    pub fn batches_taken(&self, step: Move) -> Vec<Batch> {
        self.as_unfolded().map_or_else(Vec::new, |marking| marking.taken(step))
    }

    /// The individual tokens, if each knows the event that made it.
    pub fn token_histories(&self) -> Option<&Individuals> {
        self.as_unfolded()?.individuals()
    }

    pub fn has_token_histories(&self) -> bool {
        self.token_histories().is_some()
    }

    /// Whether the counts of tokens are the whole state, so that an undo only swaps the arcs.
    pub fn is_without_history(&self) -> bool {
        self.can_repeat() && !self.has_token_histories()
    }

    /// The transitions of the net as drawn that can fire in more ways than are listed.
    pub fn crowded(&self) -> &[Transition] {
        self.as_unfolded().map_or(&[], UnfoldedMarking::crowded)
    }

    /// The transitions that are enabled forward, unless some are too many to be listed.
    pub fn all_listed(&self) -> Result<Vec<Transition>, Bound> {
        if !self.crowded().is_empty() {
            return Err(Bound::Ways);
        }
        Ok(self.forward())
    }
}

/// Values. An *open* input is listed once among the enabled transitions, and stands for one
/// transition for each value that it may receive.
impl dyn Marking + '_ {
    pub fn has_values(&self) -> bool {
        self.term().is_some_and(|marking| marking.net.terms.has_values())
    }

    pub fn passes_channels(&self) -> bool {
        self.term().is_some_and(|marking| marking.net.terms.passes_channels())
    }

    /// `moves`, with each prefix that has only a few ways replaced by these. So a list can show them.
    pub fn with_few_ways(&mut self, moves: Vec<Move>) -> Vec<Move> {
        const FEW: usize = 12;
        let Some(marking) = self.term_mut().filter(|marking| marking.net.terms.passes_channels())
        else {
            return moves;
        };
        let mut all = Vec::new();
        for step in moves {
            let is_crowded = |prefix| {
                marking.openers.opened().len() > FEW
                    && marking.net.terms.takes_channels(marking.net.action(prefix))
            };
            let count = match marking.with_ways(step.transition) {
                Some(prefix) if step.direction == Direction::Forward && !is_crowded(prefix) => {
                    marking.choice_count(step.transition).ok()
                }
                _ => None,
            };
            match count {
                Some(count @ ..=FEW) => all.extend(
                    (0..count)
                        .filter_map(|way| marking.choice(step.transition, way))
                        .map(Move::forward),
                ),
                _ => all.push(step),
            }
        }
        all
    }

    pub fn is_open(&self, transition: Transition) -> bool {
        self.term().is_some_and(|marking| marking.net.as_open(transition).is_some())
    }

    /// `transitions`, with each open input replaced by a transition for each of its values.
    pub fn with_each_value(
        &mut self,
        transitions: Vec<Transition>,
    ) -> Result<Vec<Transition>, Halt> {
        match self.term_mut() {
            Some(marking) => marking.with_each_value(transitions),
            None => Ok(transitions),
        }
    }

    /// `moves`, with each open input replaced by its least values, of which all share about `most`.
    pub fn with_some_values(&mut self, moves: &[Move], most: usize) -> Vec<Move> {
        let mut all = Vec::new();
        for &step in moves {
            let room = most.saturating_sub(all.len()).max(1);
            let choices = 0..self.choice_count(step.transition).min(room);
            let transitions = choices.filter_map(|number| self.choice(step.transition, number));
            all.extend(transitions.map(|transition| Move { transition, ..step }));
        }
        all
    }

    /// How many transitions one that is enabled stands for: an open input, one for each value.
    pub fn choice_count(&self, transition: Transition) -> usize {
        self.term().and_then(|marking| marking.choice_count(transition).ok()).unwrap_or(1)
    }

    /// The one of them with this number, from 0.
    pub fn choice(&mut self, transition: Transition, number: usize) -> Option<Transition> {
        self.term_mut().map_or(Some(transition), |marking| marking.choice(transition, number))
    }

    /// What stands for `transition` among those that are enabled forward.
    pub fn listed(&self, transition: Transition) -> Transition {
        self.term().map_or(transition, |marking| marking.net.listed(transition))
    }

    /// How the labels that a user writes are matched against this model's.
    pub fn matching(&self) -> Matching {
        if self.has_values() { Matching::ByChannel } else { Matching::Verbatim }
    }
}
